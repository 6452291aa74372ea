import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;

/** Examines the deployment in the working directory, which the launcher has made this JVM's own. */
public final class ModuleOracle extends Examination {
    private final Map<String, Module> modulesByPackage = new HashMap<>();
    private final Map<String, Plan.ClassFile> found = new HashMap<>();

    /** A main module starts the oracle by initialising this class, for which it need not read it. */
    static {
        try {
            new ModuleOracle(new Plan(new File("."))).examineAll();
        } catch (IOException | ClassNotFoundException e) {
            throw new IllegalStateException(e);
        }
    }

    public static void main(String[] args) {}

    private ModuleOracle(Plan plan) throws IOException {
        super(plan, System.out);
        for (Module module : ModuleLayer.boot().modules()) {
            for (String name : module.getPackages()) {
                modulesByPackage.put(name, module);
            }
        }
        for (Plan.ClassFile file : plan.classes) {
            if (bytesOf(file.name()).contains("<".concat(file.source()).concat(">"))) {
                found.put(file.name(), file);
            }
        }
    }

    /** Tells the copies of a class apart even if they do not load, since each holds its own source. */
    private String bytesOf(String name) throws IOException {
        String packageName = name.substring(0, Math.max(0, name.lastIndexOf('.')));
        Module module = modulesByPackage.getOrDefault(packageName, ModuleOracle.class.getModule());
        try (InputStream file = module.getResourceAsStream(name.replace('.', '/').concat(".class"))) {
            return file == null ? "" : new String(file.readAllBytes(), ISO_8859_1);
        }
    }

    @Override
    boolean isFound(Plan.ClassFile file) {
        return found.get(file.name()) == file;
    }

    @Override
    Class<?> link(Plan.ClassFile file) throws ClassNotFoundException {
        return Execution.link(file.name(), ClassLoader.getSystemClassLoader());
    }

    @Override
    Plan.ClassFile fileOf(Class<?> loaded) {
        return found.get(loaded.getName());
    }
}
