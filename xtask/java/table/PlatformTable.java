import static java.lang.classfile.ClassFile.ACC_FINAL;
import static java.lang.classfile.ClassFile.ACC_PRIVATE;
import static java.lang.classfile.ClassFile.ACC_PROTECTED;
import static java.lang.classfile.ClassFile.ACC_PUBLIC;
import static java.lang.classfile.ClassFile.ACC_STATIC;

import java.io.IOException;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleDescriptor.Exports;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import java.util.stream.Stream;

/**
 * Prints what verification needs of the running JDK's API: its public classes and their supertypes,
 * with the members that a subclass must respect. Run as a source file, it sees the modules that an
 * application on the class path sees.
 */
public final class PlatformTable {
    record Member(String kind, int flags, String signature) {}

    record Declared(ModuleDescriptor module, ClassModel model) {}

    private final Map<String, Declared> all = new HashMap<>();
    private final SortedSet<String> kept = new TreeSet<>();

    public static void main(String[] arguments) throws IOException {
        PlatformTable table = new PlatformTable();
        List<ModuleDescriptor> modules =
                ModuleLayer.boot().modules().stream().map(Module::getDescriptor).sorted().toList();
        for (ModuleDescriptor module : modules) table.read(module);
        table.all.forEach((name, declared) -> {
            if (isApi(name, declared)) table.keep(name);
        });
        line("release", Runtime.version().feature());
        modules.forEach(table::print);
    }

    private void read(ModuleDescriptor module) throws IOException {
        try (Stream<Path> files = Files.walk(Path.of(URI.create("jrt:/" + module.name())))) {
            for (Path file : files.filter(it -> it.toString().endsWith(".class")).toList()) {
                ClassModel model = ClassFile.of().parse(file);
                all.put(model.thisClass().asInternalName(), new Declared(module, model));
            }
        }
    }

    private static boolean isApi(String name, Declared declared) {
        return (declared.model.flags().flagsMask() & ACC_PUBLIC) != 0
                && declared.module.exports().stream()
                        .anyMatch(it -> !it.isQualified() && contains(it, name));
    }

    private static boolean contains(Exports exported, String name) {
        return exported.source().equals(name.substring(0, name.lastIndexOf('/')).replace('/', '.'));
    }

    private void keep(String name) {
        if (!kept.add(name)) return;
        ClassModel model = all.get(name).model;
        Stream.concat(model.superclass().stream(), model.interfaces().stream())
                .forEach(it -> keep(it.asInternalName()));
    }

    private void print(ModuleDescriptor module) {
        List<String> names = kept.stream().filter(it -> all.get(it).module == module).toList();
        if (names.isEmpty()) return;
        line("module", module.name());
        for (Exports exported : new TreeSet<>(module.exports())) {
            if (names.stream().anyMatch(name -> contains(exported, name))) {
                String targets = String.join(" ", new TreeSet<>(exported.targets()));
                line("exports", exported.source().replace('.', '/'), targets);
            }
        }
        names.forEach(name -> print(name, all.get(name).model));
    }

    private void print(String name, ClassModel model) {
        int flags = model.flags().flagsMask();
        line("class", Integer.toHexString(flags), name);
        model.superclass().ifPresent(it -> line("extends", it.asInternalName()));
        if (!model.interfaces().isEmpty()) line("implements", names(model.interfaces()));
        model.findAttribute(Attributes.permittedSubclasses())
                .ifPresent(it -> line("permits", names(it.permittedSubclasses())));
        if ((flags & ACC_FINAL) != 0) return;
        members(model)
                .filter(it -> isFinalMethod(it) || isOrHidesProtected(model, it))
                .forEach(it -> line(it.kind, Integer.toHexString(it.flags), it.signature));
    }

    private String names(List<ClassEntry> classes) {
        Stream<String> names = classes.stream().map(ClassEntry::asInternalName);
        return String.join(" ", names.filter(kept::contains).toList());
    }

    private static Stream<Member> members(ClassModel model) {
        return Stream.concat(
                model.fields().stream().map(it -> new Member(
                        "field", it.flags().flagsMask(), it.fieldName() + " " + it.fieldType())),
                model.methods().stream().map(it -> new Member(
                        "method", it.flags().flagsMask(), it.methodName() + " " + it.methodType())));
    }

    private static boolean isFinalMethod(Member member) {
        int asked = ACC_FINAL | ACC_PRIVATE | ACC_STATIC;
        return member.kind.equals("method") && (member.flags & asked) == ACC_FINAL;
    }

    /** Without a public {@code clone}, a lookup would go on to the protected one above it. */
    private boolean isOrHidesProtected(ClassModel model, Member member) {
        return members(model).anyMatch(
                        it -> it.signature.equals(member.signature) && (it.flags & ACC_PROTECTED) != 0)
                || model.superclass().stream()
                        .anyMatch(it -> isOrHidesProtected(all.get(it.asInternalName()).model, member));
    }

    private static void line(Object... words) {
        System.out.print(String.join(" ", Stream.of(words).map(String::valueOf).toList()).strip() + "\n");
    }
}
