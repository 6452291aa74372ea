import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.util.Iterator;
import java.util.ServiceLoader;

/** Runs generated code without reflection, which would load the types in every descriptor of a class. */
final class Execution {
    private static final Lookup TRUSTED = trustedLookup();

    /** Every method that is run from here is static, and of this type. */
    private static final MethodType ENTRY_POINT = MethodType.methodType(Object.class, Object.class);

    /** No generated class has an initialiser, so to initialise one is only to link it. */
    static Class<?> link(String name, ClassLoader loader) throws ClassNotFoundException {
        return Class.forName(name, true, loader);
    }

    static Object call(Class<?> owner, String method, Object argument) {
        try {
            return TRUSTED.findStatic(owner, method, ENTRY_POINT).invokeExact(argument);
        } catch (NullPointerException | ClassCastException resolved) {
            // A probe has no proper operands, which its instruction finds out after resolution.
            return null;
        } catch (LinkageError error) {
            throw error;
        } catch (Throwable unexpected) {
            throw new IllegalStateException(unexpected);
        }
    }

    /** As for a caller that may use the service, which need be neither public nor exported. */
    static Iterator<?> providersOf(Class<?> service) {
        MethodType type = MethodType.methodType(ServiceLoader.class, Class.class, ClassLoader.class, Module.class);
        try {
            MethodHandle load = TRUSTED.findStatic(ServiceLoader.class, "load", type);
            Object loader = load.invoke(service, ClassLoader.getSystemClassLoader(), Execution.class.getModule());
            return ((ServiceLoader<?>) loader).iterator();
        } catch (Throwable unexpected) {
            throw new IllegalStateException(unexpected);
        }
    }

    /** With the cause, since a method handle wraps the error of its resolution in an IllegalAccessError. */
    static String messageOf(Throwable thrown) {
        String message = String.valueOf(thrown.getMessage());
        return thrown.getCause() == null ? message : String.join(": ", message, thrown.getCause().toString());
    }

    static boolean violatesConstraint(LinkageError error, String name) {
        String message = messageOf(error);
        return message.contains("loader constraint") && message.replace('/', '.').contains(name);
    }

    private static Lookup trustedLookup() {
        try {
            Field field = Lookup.class.getDeclaredField("IMPL_LOOKUP");
            field.setAccessible(true);
            return (Lookup) field.get(null);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
