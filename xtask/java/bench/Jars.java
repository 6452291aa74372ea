import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** The classes of some jars, where the first of a name wins. Any thread may read them. */
final class Jars {
    private static final String SUFFIX = ".class";

    private record Location(JarFile jar, JarEntry entry) {
        String className() {
            return entry.getName().substring(0, entry.getName().length() - SUFFIX.length());
        }
    }

    private final Map<String, Location> classes = new LinkedHashMap<>();

    Jars(String[] paths) {
        for (List<Location> jar : Stream.of(paths).parallel().map(Jars::list).toList()) {
            jar.forEach(location -> classes.putIfAbsent(location.className(), location));
        }
    }

    private static List<Location> list(String path) {
        try {
            JarFile jar = new JarFile(new File(path), false, JarFile.OPEN_READ, Runtime.version());
            return jar.versionedStream().filter(Jars::isClass).map(entry -> new Location(jar, entry)).toList();
        } catch (IOException e) {
            throw new UncheckedIOException(path, e);
        }
    }

    private static boolean isClass(JarEntry entry) {
        String path = entry.getName();
        return path.endsWith(SUFFIX) && !path.startsWith("META-INF/") && !path.endsWith("module-info.class");
    }

    /** The bytes of a class, or null if there is none of that internal name. */
    byte[] read(String name) {
        Location location = classes.get(name);
        if (location == null) {
            return null;
        }
        try (InputStream in = location.jar().getInputStream(location.entry())) {
            byte[] bytes = new byte[Math.toIntExact(location.entry().getSize())];
            in.readNBytes(bytes, 0, bytes.length);
            return bytes;
        } catch (IOException e) {
            throw new UncheckedIOException(name, e);
        }
    }

    /** Puts the internal name of every class to a check, on all cores, and prints the counts. */
    void checkAll(Predicate<String> check) {
        // A list splits evenly, and into runs of neighbours, which share their supertypes.
        long passed = new ArrayList<>(classes.keySet()).parallelStream().filter(name -> passes(check, name)).count();
        System.out.println(passed + " passed, " + (classes.size() - passed) + " failed");
    }

    private static boolean passes(Predicate<String> check, String name) {
        try {
            return check.test(name);
        } catch (RuntimeException | LinkageError rejection) {
            return false;
        }
    }
}
