import java.lang.classfile.Attributes;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.attribute.CodeAttribute;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** Tells on request what this JVM throws at the place of a finding. The arguments are the class path. */
public final class Prober {
    private final ClassPath classPath = new ClassPath();

    public static void main(String[] args) throws Exception {
        Prober prober = new Prober();
        for (String path : args) {
            prober.classPath.append(Path.of(path));
        }
        Server.serve(fields -> prober.probe(Finding.of(fields)));
    }

    private Verdict probe(Finding finding) {
        byte[] bytes = classPath.read(finding.className());
        if (bytes == null) {
            return unprobed("the class path has no such class");
        }
        Verdict linked = link(finding.className(), bytes);
        if (finding.method().isEmpty()) {
            boolean lacksBody = !linked.isFailure() && !finding.member().isEmpty();
            return lacksBody ? BodyProbe.run(new Sandbox(classPath), finding) : linked;
        }
        if (linked.isFailure()) {
            // The JVM stops at the first method that fails, which may be another.
            return link(finding.className(), Edits.keepCodeOf(bytes, finding::isIn));
        }
        ClassModel caller = ClassFile.of().parse(bytes);
        Optional<CodeAttribute> code = caller.methods().stream()
                .filter(finding::isIn)
                .findFirst()
                .flatMap(method -> method.findAttribute(Attributes.code()));
        if (code.isEmpty()) {
            return unprobed("the class has no such code");
        }
        Site site = Site.at(code.get(), finding.pc());
        if (site.instruction() == null && site.caught().isEmpty()) {
            return unprobed("there is no reference at that offset");
        }
        return new ReferenceProbe(new Sandbox(classPath), caller, finding.method(), site).run();
    }

    private Verdict link(String name, byte[] bytes) {
        return Verdict.of(() -> new Loader(Map.of(name, bytes), classPath).loadOwn(name));
    }

    private static Verdict unprobed(String reason) {
        return new Verdict("unprobed", reason, false);
    }
}
