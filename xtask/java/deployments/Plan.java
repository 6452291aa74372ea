import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** What a deployment holds, as its plan.txt says. It predicts nothing of what the JVM will do. */
final class Plan {
    /** A loader of the application. The parent of a topmost one is "platform". */
    record LoaderSpec(String name, String parent, boolean isChildFirst) {}

    /**
     * One copy of a class. Its probes make one reference each. Its callers call one of its instance
     * methods each, on the receiver that they are given.
     */
    record ClassFile(String loader, String source, String name, List<String> probes, List<String> callers) {}

    /** Parents come before their children. */
    final List<LoaderSpec> loaders = new ArrayList<>();

    /** In the order in which each loader searches them. */
    final List<ClassFile> classes = new ArrayList<>();

    /** The classes that descriptors mention, which alone can be under a loader constraint. */
    final List<String> descriptorTypes = new ArrayList<>();

    Plan(File directory) throws IOException {
        try (InputStream file = new FileInputStream(new File(directory, "plan.txt"))) {
            for (String line : new String(file.readAllBytes(), UTF_8).split("\n")) {
                add(line.split("\t", -1));
            }
        }
    }

    private void add(String[] fields) {
        switch (fields[0]) {
            case "loader" -> loaders.add(new LoaderSpec(fields[1], fields[2], fields[3].equals("child-first")));
            case "class" -> classes.add(
                    new ClassFile(fields[1], fields[2], fields[3], words(fields[4]), words(fields[5])));
            case "descriptor-type" -> descriptorTypes.add(fields[1]);
            default -> throw new IllegalArgumentException(fields[0]);
        }
    }

    private static List<String> words(String field) {
        return field.isEmpty() ? List.of() : List.of(field.split(" "));
    }
}
