import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Finds out whether a loader constraint on one name is violated (JVMS 5.3.4), and where.
 *
 * <p>The JVM throws at the reference or at the second load, whichever comes later. To have it throw at the
 * reference, the name is first loaded by each loader that was seen to load it.
 */
final class ConstraintTest {
    /** Linking a class, and then running one of its probes unless that is empty. */
    private record Step(Plan.ClassFile file, String probe) {}

    private static final Pattern JOINED_LOADER = Pattern.compile("the class loader '([^']+)'");

    private final LoaderOracle oracle;
    private final String name;
    private final Map<String, String> definersByLoader;

    ConstraintTest(LoaderOracle oracle, String name, Map<String, String> definersByLoader) {
        this.oracle = oracle;
        this.name = name;
        this.definersByLoader = definersByLoader;
    }

    void run() throws IOException, ClassNotFoundException {
        if (Set.copyOf(definersByLoader.values()).size() < 2) {
            return;
        }
        LoaderTree together = afterLoading();
        List<Step> silent = new ArrayList<>();
        // A class that cannot be prepared hides its further constraints, and a transitive violation has many parts.
        boolean maySilentStepsShareBlame = false;
        for (Step step : steps()) {
            if (violation(step, withDistinctClasses()) == null) {
                continue;
            }
            String alone = violation(step, afterLoading());
            // Two wars may be joined only through their parent. Then it takes two steps, and the later throws.
            String message = alone != null ? alone : violation(step, together);
            if (message == null) {
                silent.add(step);
            } else {
                boolean isDirect = alone != null && isOwn(step, alone);
                print(isDirect ? "violates" : "suffers", step, message);
                maySilentStepsShareBlame |= !isDirect || step.probe.isEmpty() || joinsLoaderWithoutClass(message);
            }
        }
        if (maySilentStepsShareBlame) {
            silent.forEach(step -> print("constrains", step, ""));
        }
    }

    private void print(String kind, Step step, String message) {
        oracle.print(kind, step.file.source(), step.probe, name, message);
    }

    /** Classes are prepared before any probe runs, since a probe may load a name that would stop that. */
    private List<Step> steps() {
        List<Step> classes = new ArrayList<>(), probes = new ArrayList<>();
        for (Plan.ClassFile file : oracle.plan.classes) {
            if (oracle.isFound(file) && !file.name().equals(name)) {
                classes.add(new Step(file, ""));
                file.probes().forEach(probe -> probes.add(new Step(file, probe)));
            }
        }
        classes.addAll(probes);
        return classes;
    }

    private LoaderTree afterLoading() throws ClassNotFoundException {
        LoaderTree loaders = oracle.freshLoaders();
        for (String loader : definersByLoader.keySet()) {
            Class.forName(name, false, loaders.loader(loader));
        }
        return loaders;
    }

    /** In these loaders a step throws if it imposes any constraint at all on the name. */
    private LoaderTree withDistinctClasses() throws IOException {
        LoaderTree loaders = oracle.freshLoaders();
        for (LoaderTree.Node loader : loaders.loaders()) {
            loader.defineEmpty(name);
        }
        return loaders;
    }

    /** Whether a step fails by itself, and not because another class cannot be prepared. */
    private boolean isOwn(Step step, String message) {
        String cause = step.probe.isEmpty() ? "for class " + step.file.name() + ":" : "when resolving";
        return message.contains(cause);
    }

    /** Such a loader has got its class by an earlier constraint, as from the preparation of a superclass. */
    private boolean joinsLoaderWithoutClass(String message) {
        return JOINED_LOADER.matcher(message).results().anyMatch(it -> !definersByLoader.containsKey(it.group(1)));
    }

    /** Takes a step, and returns the JVM's message if that violates a constraint on the name. */
    private String violation(Step step, LoaderTree loaders) throws ClassNotFoundException {
        try {
            Class<?> linked = Execution.link(step.file.name(), loaders.loader(step.file.loader()));
            if (!step.probe.isEmpty()) {
                Execution.call(linked, step.probe, null);
            }
            return null;
        } catch (LinkageError error) {
            return Execution.violatesConstraint(error, name) ? Execution.messageOf(error) : null;
        }
    }
}
