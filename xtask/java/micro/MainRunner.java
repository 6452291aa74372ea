import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * Runs a program's Main in a fresh loader on request, and answers with what `micro run` should print.
 * The fields are the compiler that made the classes, and their directory.
 */
public final class MainRunner {
    public static void main(String[] args) throws Exception {
        Server.serve(MainRunner::run);
    }

    private static Verdict run(List<String> fields) throws IOException, ReflectiveOperationException {
        ClassPath classPath = new ClassPath();
        classPath.append(Path.of(fields.get(1)));
        try {
            Class<?> main = new Loader(Map.of(), classPath).loadOwn("Main");
            // Our classes make the line themselves. Their main would also end this JVM.
            Object line = fields.get(0).equals("javac") ? outcome(main) : main.getMethod("outcome-micro").invoke(null);
            return new Verdict("outcome", line.toString(), false);
        } catch (InvocationTargetException wrapper) {
            return Server.threw(wrapper.getCause());
        } catch (LinkageError thrown) {
            return Server.threw(thrown);
        }
    }

    private static String outcome(Class<?> main) throws ReflectiveOperationException {
        Constructor<?> constructor = main.getDeclaredConstructor();
        Method method = main.getDeclaredMethod("main");
        constructor.setAccessible(true);
        method.setAccessible(true);
        try {
            Object value = method.invoke(constructor.newInstance());
            if (value == null) {
                return method.getReturnType() == void.class ? "Unit" : "null";
            }
            return method.getReturnType().isPrimitive() ? value.toString() : "object " + value.getClass().getSimpleName();
        } catch (InvocationTargetException wrapper) {
            return "exception " + wrapper.getCause().getClass().getSimpleName().replace("Exception", "");
        }
    }
}
