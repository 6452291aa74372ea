/** Has the JVM load and link every class of the given jars. */
public final class HotSpotPeer {
    public static void main(String[] paths) {
        Jars jars = new Jars(paths);
        ClassLoader loader = new SharedLoader(jars);
        jars.checkAll(name -> !Verdict.of(() -> loader.loadClass(name.replace('/', '.'))).isFailure());
    }
}
