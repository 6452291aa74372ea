import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** One loader above the platform: first a case's own classes, then the class path. */
final class Loader extends ClassLoader {
    private static final Set<String> PLATFORM_PACKAGES = ModuleLayer.boot().modules().stream()
            .flatMap(module -> module.getPackages().stream())
            .collect(Collectors.toSet());

    private final Map<String, byte[]> companions;
    private final ClassPath classPath;

    /** The judged class, for as long as it is being defined. */
    private Map<String, byte[]> pending = Map.of();

    private long bytesDefined;

    Loader(Map<String, byte[]> companions, ClassPath classPath) {
        super(getPlatformClassLoader());
        this.companions = companions;
        this.classPath = classPath;
    }

    /**
     * Defines a class under whatever name its bytes declare, after which the JVM lets it hide any
     * other of that name. {@code name} matters only until then, to supertypes that lead back to it.
     */
    Class<?> defineJudged(String name, byte[] bytes) {
        pending = Map.of(name, bytes);
        Class<?> judged = define(null, bytes);
        pending = Map.of();
        return judged;
    }

    /** Loads a class by its internal name. Returns null if the platform has its package. */
    Class<?> loadOwn(String name) throws ClassNotFoundException {
        String binaryName = name.replace('/', '.');
        return isInPlatformPackage(binaryName) ? null : loadClass(binaryName);
    }

    /** The loader of the class path leaves such a name to the module, and never looks for it. */
    private static boolean isInPlatformPackage(String binaryName) {
        return PLATFORM_PACKAGES.contains(binaryName.substring(0, Math.max(0, binaryName.lastIndexOf('.'))));
    }

    @Override
    protected Class<?> loadClass(String binaryName, boolean resolve) throws ClassNotFoundException {
        byte[] judged = pending.get(binaryName.replace('.', '/'));
        return judged != null ? define(binaryName, judged) : super.loadClass(binaryName, resolve);
    }

    @Override
    protected Class<?> findClass(String binaryName) throws ClassNotFoundException {
        String name = binaryName.replace('.', '/');
        byte[] bytes = companions.containsKey(name) ? companions.get(name) : classPath.read(name);
        if (bytes == null || isInPlatformPackage(binaryName)) {
            throw new ClassNotFoundException(binaryName);
        }
        return define(binaryName, bytes);
    }

    long bytesDefined() {
        return bytesDefined;
    }

    private Class<?> define(String binaryName, byte[] bytes) {
        bytesDefined += bytes.length;
        return defineClass(binaryName, bytes, 0, bytes.length);
    }
}
