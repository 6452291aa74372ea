import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;

/** What came of loading and linking a class: "ok", "platform" or the simple name of an error. */
record Verdict(String label, String message) {
    private static final Verdict OK = new Verdict("ok", "");
    private static final Verdict PLATFORM = new Verdict("platform", "");

    private static final Lookup TRUSTED = trustedLookup();
    private static final MethodType NO_ARGUMENTS = MethodType.methodType(void.class);

    /** Loads a class and links it. A null class stands for one that the platform hides. */
    static Verdict of(Callable<Class<?>> load) {
        try {
            Class<?> loaded = load.call();
            return loaded == null ? PLATFORM : link(loaded);
        } catch (Throwable thrown) {
            return failure(thrown);
        }
    }

    /** Looking for a method links its class, but runs none of its code and resolves nothing. */
    private static Verdict link(Class<?> loaded) {
        try {
            TRUSTED.findStatic(loaded, "no such method", NO_ARGUMENTS);
            return OK;
        } catch (NoSuchMethodException linked) {
            return OK;
        } catch (IllegalAccessException wrapper) {
            return failure(Objects.requireNonNullElse(wrapper.getCause(), wrapper));
        }
    }

    private static Verdict failure(Throwable thrown) {
        String message = Objects.requireNonNullElse(thrown.getMessage(), "");
        return new Verdict(thrown.getClass().getSimpleName(), message);
    }

    /** Any other lookup would refuse a class that is not public before linking it. */
    private static Lookup trustedLookup() {
        try {
            Field field = Lookup.class.getDeclaredField("IMPL_LOOKUP");
            field.setAccessible(true);
            return (Lookup) field.get(null);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    boolean isFailure() {
        return this != OK && this != PLATFORM;
    }

    List<String> fields() {
        return List.of(label, message);
    }
}
