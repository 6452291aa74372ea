import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.constant.ClassDesc;
import java.util.concurrent.ConcurrentHashMap;

/** Runs ClassFile.verify on every class of the given jars. */
public final class ClassFilePeer {
    public static void main(String[] paths) {
        Jars jars = new Jars(paths);
        ClassHierarchyResolver resolver = ClassHierarchyResolver.ofResourceParsing(type -> open(jars, type))
                .orElse(ClassHierarchyResolver.ofResourceParsing(ClassLoader.getPlatformClassLoader()))
                .cached(ConcurrentHashMap::new);
        ClassFile context = ClassFile.of(ClassFile.ClassHierarchyResolverOption.of(resolver));
        jars.checkAll(name -> context.verify(jars.read(name)).isEmpty());
    }

    private static InputStream open(Jars jars, ClassDesc type) {
        String descriptor = type.descriptorString();
        byte[] bytes = jars.read(descriptor.substring(1, descriptor.length() - 1));
        return bytes == null ? null : new ByteArrayInputStream(bytes);
    }
}
