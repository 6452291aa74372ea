import static java.util.stream.Collectors.toList;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.stream.Stream;

/**
 * Jars and directories in order, where the first class of a name wins. Unlike URLClassLoader it
 * ignores signatures and sealing, which are not the JVM's concern.
 */
final class ClassPath {
    private static final String SUFFIX = ".class";
    private static final int CACHED_CLASSES = 10_000;

    private interface Opener {
        InputStream open() throws IOException;
    }

    private static final class Location {
        final String source;
        final Opener opener;

        Location(String source, Opener opener) {
            this.source = source;
            this.opener = opener;
        }
    }

    private final Map<String, Location> given = new LinkedHashMap<>();

    /** What the Class-Path attributes of manifests add: consulted last, and never listed. */
    private final Map<String, Location> referred = new HashMap<>();

    private final Set<Path> visited = new HashSet<>();

    private final Map<String, byte[]> recentlyRead = new LinkedHashMap<>(16, 0.75f, true) {
        @Override
        protected boolean removeEldestEntry(Map.Entry<String, byte[]> eldest) {
            return size() > CACHED_CLASSES;
        }
    };

    void append(Path path) throws IOException {
        append(path, given);
    }

    private void append(Path path, Map<String, Location> locations) throws IOException {
        if (Files.isDirectory(path)) {
            appendDirectory(path, locations);
        } else {
            appendJar(path, locations);
        }
    }

    private void appendDirectory(Path root, Map<String, Location> locations) throws IOException {
        try (Stream<Path> files = Files.walk(root, FileVisitOption.FOLLOW_LINKS)) {
            for (Path file : files.filter(Files::isRegularFile).sorted().collect(toList())) {
                String entry = root.relativize(file).toString().replace(File.separatorChar, '/');
                add(locations, entry, new Location(file.toString(), () -> Files.newInputStream(file)));
            }
        }
    }

    private void appendJar(Path path, Map<String, Location> locations) throws IOException {
        JarFile jar = new JarFile(path.toFile(), false, JarFile.OPEN_READ, Runtime.version());
        for (JarEntry entry : jar.versionedStream().collect(toList())) {
            String source = path + "!/" + entry.getRealName();
            add(locations, entry.getName(), new Location(source, () -> jar.getInputStream(entry)));
        }
        visited.add(path.toRealPath());
        Manifest manifest = jar.getManifest();
        String references = manifest == null ? null : manifest.getMainAttributes().getValue("Class-Path");
        if (references != null && !references.isBlank()) {
            for (String reference : references.strip().split("\\s+")) {
                follow(path.toRealPath().toUri(), reference);
            }
        }
    }

    private void follow(URI jar, String reference) {
        try {
            Path path = Path.of(jar.resolve(reference)).toRealPath();
            // Only a final slash makes a reference name a directory.
            if (Files.isDirectory(path) == reference.endsWith("/") && visited.add(path)) {
                append(path, referred);
            }
        } catch (IOException | IllegalArgumentException | FileSystemNotFoundException unusable) {
            // java passes over such a reference in silence.
        }
    }

    private static void add(Map<String, Location> locations, String entry, Location location) {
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
        given.forEach((name, location) -> fields.addAll(List.of(name, location.source)));
        return fields;
    }

    /** The bytes of a class, or null if there is none of that internal name. */
    byte[] read(String name) {
        Location location = given.getOrDefault(name, referred.get(name));
        return location == null ? null : recentlyRead.computeIfAbsent(name, key -> read(location));
    }

    private static byte[] read(Location location) {
        try (InputStream in = location.opener.open()) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(location.source, e);
        }
    }
}
