import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** What came of loading and linking a class: "ok", "platform" or the simple name of an error. */
final class Verdict {
    private static final Verdict OK = new Verdict("ok", "", false);
    private static final Verdict PLATFORM = new Verdict("platform", "", false);

    private static final Lookup TRUSTED = trustedLookup();
    private static final MethodType NO_ARGUMENTS = MethodType.methodType(void.class);

    private final String label, message;
    private final boolean supertypeFailed;

    Verdict(String label, String message, boolean supertypeFailed) {
        this.label = label;
        this.message = message;
        this.supertypeFailed = supertypeFailed;
    }

    String label() {
        return label;
    }

    String message() {
        return message;
    }

    /** Loads a class and links it. A null class stands for one that the platform hides. */
    static Verdict of(Callable<Class<?>> load) {
        try {
            Class<?> loaded = load.call();
            return loaded == null ? PLATFORM : link(loaded);
        } catch (Throwable thrown) {
            return failure(thrown, false);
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
            Throwable thrown = Objects.requireNonNullElse(wrapper.getCause(), wrapper);
            return failure(thrown, anySupertypeFails(loaded));
        }
    }

    private static boolean anySupertypeFails(Class<?> loaded) {
        return Stream.concat(Stream.ofNullable(loaded.getSuperclass()), Stream.of(loaded.getInterfaces()))
                .filter(supertype -> supertype.getClassLoader() == loaded.getClassLoader())
                .anyMatch(supertype -> link(supertype).isFailure());
    }

    private static Verdict failure(Throwable thrown, boolean supertypeFailed) {
        String message = Objects.requireNonNullElse(thrown.getMessage(), "");
        return new Verdict(thrown.getClass().getSimpleName(), message, supertypeFailed);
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

    List<String> fields(long bytesLoaded) {
        return List.of(label, message, String.valueOf(supertypeFailed), String.valueOf(bytesLoaded));
    }
}
