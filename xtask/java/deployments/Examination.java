import java.io.IOException;
import java.io.PrintStream;
import java.lang.reflect.Modifier;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * Links each class of a deployment, runs its probes and calls its methods, and prints what is thrown.
 *
 * <p>A JVM is started for each modular deployment. So this code has no lambda and joins no strings
 * with +, since the first of either costs more than all the rest.
 */
abstract class Examination {
    final Plan plan;
    private final PrintStream observations;

    Examination(Plan plan, PrintStream observations) {
        this.plan = plan;
        this.observations = observations;
    }

    /** Whether the loader of this copy finds it by its name. */
    abstract boolean isFound(Plan.ClassFile file) throws IOException;

    /** Loads and links a class, as far as possible untouched by what has run before. */
    abstract Class<?> link(Plan.ClassFile file) throws ClassNotFoundException;

    /** The file that a class was defined from, or null for a class of the platform. */
    abstract Plan.ClassFile fileOf(Class<?> loaded) throws IOException;

    final void examineAll() throws IOException, ClassNotFoundException {
        for (Plan.ClassFile file : plan.classes) {
            if (isFound(file)) {
                examine(file);
            } else {
                print("shadowed", file.source());
            }
        }
    }

    private void examine(Plan.ClassFile file) throws IOException, ClassNotFoundException {
        Class<?> linked;
        try {
            linked = link(file);
        } catch (LinkageError | SecurityException error) {
            print("class", file, "", error);
            return;
        }
        if (!Modifier.isAbstract(linked.getModifiers())) {
            selectEachMethod(file, linked);
        }
        for (String probe : file.probes()) {
            try {
                Execution.call(link(file), probe, null);
            } catch (LinkageError error) {
                print("probe", file, probe, error);
            }
        }
    }

    /** Has every supertype call each of its methods on an instance of the class (JVMS 5.4.6). */
    private void selectEachMethod(Plan.ClassFile file, Class<?> concrete) throws IOException, ClassNotFoundException {
        Object receiver = Execution.call(concrete, "create", null);
        for (Class<?> supertype : addSupertypes(concrete, new LinkedHashSet<>())) {
            Plan.ClassFile declaring = fileOf(supertype);
            if (declaring == null) {
                continue;
            }
            for (String caller : declaring.callers()) {
                try {
                    Execution.call(supertype, caller, receiver);
                } catch (LinkageError error) {
                    print("selection", file, caller, error);
                }
            }
        }
    }

    private static Set<Class<?>> addSupertypes(Class<?> type, Set<Class<?>> found) {
        if (type != null && found.add(type)) {
            addSupertypes(type.getSuperclass(), found);
            for (Class<?> superinterface : type.getInterfaces()) {
                addSupertypes(superinterface, found);
            }
        }
        return found;
    }

    final void print(String kind, Plan.ClassFile file, String method, Throwable error) {
        print(kind, file.source(), method, error.getClass().getSimpleName(), Execution.messageOf(error));
    }

    /** Prints one line, without the dumps that follow the first line of a VerifyError. */
    final void print(String... fields) {
        observations.println(String.join("\t", fields).split("\n")[0]);
    }
}
