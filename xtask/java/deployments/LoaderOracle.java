import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Examines deployments with loaders on request. The fields are a deployment's directory, and the file
 * for the observations.
 *
 * <p>Each probe gets fresh loaders, so that no loader constraint hides another error.
 */
public final class LoaderOracle extends Examination {
    private final Archives archives;

    /** For each name, the loaders that another class has made load it, each with the defining loader. */
    private final Map<String, Map<String, String>> loads = new HashMap<>();

    public static void main(String[] args) throws Exception {
        Server.serve(LoaderOracle::answer);
    }

    private static Verdict answer(List<String> fields) {
        try (PrintStream observations = new PrintStream(fields.get(1))) {
            LoaderOracle oracle = new LoaderOracle(new File(fields.get(0)), observations);
            oracle.examineAll();
            for (String name : oracle.plan.descriptorTypes) {
                new ConstraintTest(oracle, name, oracle.loads.getOrDefault(name, Map.of())).run();
            }
            return Server.OK;
        } catch (Exception | LinkageError unexpected) {
            return Server.threw(unexpected);
        }
    }

    private LoaderOracle(File directory, PrintStream observations) throws IOException {
        super(new Plan(directory), observations);
        archives = new Archives(directory.toPath());
    }

    LoaderTree freshLoaders() {
        return new LoaderTree(plan, archives, (name, loader, definer) -> {});
    }

    @Override
    boolean isFound(Plan.ClassFile file) {
        return freshLoaders().loader(file.loader()).find(file.name()) == file;
    }

    @Override
    Class<?> link(Plan.ClassFile file) throws ClassNotFoundException {
        LoaderTree loaders = new LoaderTree(plan, archives, (name, loader, definer) -> {
            if (!name.equals(file.name())) {
                loads.computeIfAbsent(name, absent -> new HashMap<>()).put(loader, definer);
            }
        });
        return Execution.link(file.name(), loaders.loader(file.loader()));
    }

    @Override
    Plan.ClassFile fileOf(Class<?> loaded) {
        return loaded.getClassLoader() instanceof LoaderTree.Node definer ? definer.find(loaded.getName()) : null;
    }
}
