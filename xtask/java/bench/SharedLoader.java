/** One loader above the platform, in which all threads define classes at once. */
final class SharedLoader extends ClassLoader {
    static {
        registerAsParallelCapable();
    }

    private final Jars jars;

    SharedLoader(Jars jars) {
        super(getPlatformClassLoader());
        this.jars = jars;
    }

    @Override
    protected Class<?> findClass(String binaryName) throws ClassNotFoundException {
        byte[] bytes = jars.read(binaryName.replace('.', '/'));
        if (bytes == null) {
            throw new ClassNotFoundException(binaryName);
        }
        return defineClass(binaryName, bytes, 0, bytes.length);
    }
}
