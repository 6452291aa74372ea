import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Runs app.Client in a fresh loader on request. The fields are the class path. */
public final class ClientRunner {
    public static void main(String[] args) throws Exception {
        Server.serve(ClientRunner::run);
    }

    private static Verdict run(List<String> directories) throws IOException, ReflectiveOperationException {
        ClassPath classPath = new ClassPath();
        for (String directory : directories) {
            classPath.append(Path.of(directory));
        }
        try {
            Class<?> client = new Loader(Map.of(), classPath).loadOwn("app/Client");
            client.getMethod("main", String[].class).invoke(null, (Object) new String[0]);
            return Server.OK;
        } catch (InvocationTargetException wrapper) {
            return Server.threw(wrapper.getCause());
        } catch (LinkageError thrown) {
            return Server.threw(thrown);
        }
    }
}
