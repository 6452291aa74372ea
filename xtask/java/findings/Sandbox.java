import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** A loader for one probe, over a class path whose static initialisers never run. */
final class Sandbox extends ClassLoader {
    private static final String NAME = "sandbox";

    interface Action {
        void run() throws Throwable;
    }

    private final ClassPath classPath;
    private final Map<String, byte[]> replaced = new HashMap<>();

    Sandbox(ClassPath classPath) {
        super(NAME, getPlatformClassLoader());
        this.classPath = classPath;
    }

    /** Adds a class, or hides that of the class path. It must not have been loaded yet. */
    void put(String name, byte[] bytes) {
        replaced.put(name, bytes);
    }

    /** The bytes that this loader would define, or null. */
    byte[] read(String name) {
        byte[] bytes = classPath.read(name);
        try {
            return bytes == null ? null : Edits.disarmInitialiser(bytes);
        } catch (IllegalArgumentException malformed) {
            // It is for the JVM to say what is wrong.
            return bytes;
        }
    }

    @Override
    protected Class<?> findClass(String binaryName) throws ClassNotFoundException {
        String name = binaryName.replace('.', '/');
        byte[] bytes = replaced.containsKey(name) ? replaced.get(name) : read(name);
        if (bytes == null) {
            throw new ClassNotFoundException(binaryName);
        }
        return defineClass(binaryName, bytes, 0, bytes.length);
    }

    Class<?> load(String name) throws ClassNotFoundException {
        return loadClass(name.replace('/', '.'));
    }

    Lookup lookupIn(String name) throws ReflectiveOperationException {
        return MethodHandles.privateLookupIn(load(name), MethodHandles.lookup());
    }

    /** An instance on which no constructor has run. */
    Object allocate(String name) throws ReflectiveOperationException {
        // Naming this class in source draws a warning that cannot be suppressed.
        Class<?> unsafe = Class.forName("sun.misc.Unsafe");
        Field instance = unsafe.getDeclaredField("theUnsafe");
        instance.setAccessible(true);
        return unsafe.getMethod("allocateInstance", Class.class).invoke(instance.get(null), load(name));
    }

    /** Runs a probe. Only an error that its own instruction throws counts. */
    static Verdict observe(Action probe) {
        try {
            probe.run();
            return Server.OK;
        } catch (Throwable thrown) {
            long depth = Stream.of(thrown.getStackTrace())
                    .filter(frame -> NAME.equals(frame.getClassLoaderName()))
                    .count();
            if (depth == 0) {
                return new Verdict("unprobed", "the probe did not start: " + thrown, false);
            }
            boolean isOwn = depth == 1 || depth == 2 && mayComeFromStub(thrown);
            return isOwn && thrown instanceof LinkageError
                    ? Server.threw(thrown)
                    : new Verdict("ok", "it resolved, and then threw " + thrown, false);
        }
    }

    /** Where defaults conflict or are abstract again, the error has a frame of the called method. */
    private static boolean mayComeFromStub(Throwable thrown) {
        return thrown instanceof AbstractMethodError || thrown.getClass() == IncompatibleClassChangeError.class;
    }
}
