import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** The files of a deployment, by paths with "!/" for each level of archive. */
final class Archives {
    private final Path directory;
    private final Map<String, byte[]> entries = new HashMap<>();

    Archives(Path directory) {
        this.directory = directory;
    }

    byte[] read(String source) {
        try {
            int split = source.lastIndexOf("!/");
            if (split < 0) {
                return Files.readAllBytes(directory.resolve(source));
            } else if (!entries.containsKey(source)) {
                unpack(source.substring(0, split));
            }
            return entries.get(source);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void unpack(String archive) throws IOException {
        try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(read(archive)))) {
            for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
                entries.put(archive + "!/" + entry.getName(), zip.readAllBytes());
            }
        }
    }
}
