import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/**
 * Jars and directories in order, where the first class of a name wins. Unlike URLClassLoader it
 * ignores signatures, sealing and Class-Path attributes, none of which are the JVM's concern.
 */
final class ClassPath {
    private static final String SUFFIX = ".class";
    private static final int CACHED_CLASSES = 10_000;

    private interface Opener {
        InputStream open() throws IOException;
    }

    private record Location(String source, Opener opener) {}

    private final Map<String, Location> locations = new LinkedHashMap<>();

    private final Map<String, byte[]> recentlyRead = new LinkedHashMap<>(16, 0.75f, true) {
        @Override
        protected boolean removeEldestEntry(Map.Entry<String, byte[]> eldest) {
            return size() > CACHED_CLASSES;
        }
    };

    void append(Path path) throws IOException {
        if (Files.isDirectory(path)) {
            appendDirectory(path);
        } else {
            appendJar(path);
        }
    }

    private void appendDirectory(Path root) throws IOException {
        try (Stream<Path> files = Files.walk(root, FileVisitOption.FOLLOW_LINKS)) {
            for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
                String entry = root.relativize(file).toString().replace(File.separatorChar, '/');
                add(entry, new Location(file.toString(), () -> Files.newInputStream(file)));
            }
        }
    }

    private void appendJar(Path path) throws IOException {
        JarFile jar = new JarFile(path.toFile(), false, JarFile.OPEN_READ, Runtime.version());
        for (JarEntry entry : jar.versionedStream().toList()) {
            String source = path + "!/" + entry.getRealName();
            add(entry.getName(), new Location(source, () -> jar.getInputStream(entry)));
        }
    }

    private void add(String entry, Location location) {
        // What is still under META-INF belongs to a release that this JVM does not select.
        if (!entry.endsWith(SUFFIX) || entry.startsWith("META-INF/versions/")) {
            return;
        }
        String name = entry.substring(0, entry.length() - SUFFIX.length());
        // No class name leads a loader to a path with a dot in it.
        if (!name.contains(".") && !("/" + name).endsWith("/module-info")) {
            locations.putIfAbsent(name, location);
        }
    }

    /** The internal name of each class, followed by the place that it is read from. */
    List<String> namesAndSources() {
        List<String> fields = new ArrayList<>();
        locations.forEach((name, location) -> fields.addAll(List.of(name, location.source())));
        return fields;
    }

    /** The bytes of a class, or null if there is none of that internal name. */
    byte[] read(String name) {
        Location location = locations.get(name);
        return location == null ? null : recentlyRead.computeIfAbsent(name, key -> read(location));
    }

    private static byte[] read(Location location) {
        try (InputStream in = location.opener().open()) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(location.source(), e);
        }
    }
}
