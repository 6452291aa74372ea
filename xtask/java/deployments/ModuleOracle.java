import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleDescriptor.Provides;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.Set;

/** Examines the deployment in the working directory, which the launcher has made this JVM's own. */
public final class ModuleOracle extends Examination {
    private final Map<String, Module> modulesByPackage = new HashMap<>();
    private final Map<String, Plan.ClassFile> found = new HashMap<>();

    /** A main module starts the oracle by initialising this class, for which it need not read it. */
    static {
        try {
            ModuleOracle oracle = new ModuleOracle(new Plan(new File(".")));
            oracle.examineAll();
            oracle.examineProviders();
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

    private void examineProviders() {
        for (Plan.ClassFile file : found.values()) {
            ModuleDescriptor descriptor = moduleOf(file.name()).getDescriptor();
            for (Provides provides : descriptor == null ? Set.<Provides>of() : descriptor.provides()) {
                if (provides.providers().contains(file.name())) {
                    examineProvider(file, provides.service());
                }
            }
        }
    }

    private void examineProvider(Plan.ClassFile file, String service) {
        Iterator<?> providers;
        try {
            link(file);
            providers = Execution.providersOf(Class.forName(service, false, ClassLoader.getSystemClassLoader()));
        } catch (ClassNotFoundException | LinkageError alreadyUnusable) {
            // That is the class's own error, or else no code can ask for the service.
            return;
        }
        while (providers.hasNext()) {
            try {
                providers.next();
            } catch (ServiceConfigurationError error) {
                if (error.getMessage().contains(file.name())) {
                    print("provider", file, "", error);
                }
            }
        }
    }

    private Module moduleOf(String name) {
        String packageName = name.substring(0, Math.max(0, name.lastIndexOf('.')));
        return modulesByPackage.getOrDefault(packageName, ModuleOracle.class.getModule());
    }

    /** Tells the copies of a class apart even if they do not load, since each holds its own source. */
    private String bytesOf(String name) throws IOException {
        try (InputStream file = moduleOf(name).getResourceAsStream(name.replace('.', '/').concat(".class"))) {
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
