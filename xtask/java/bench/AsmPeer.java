import java.io.PrintWriter;
import java.io.StringWriter;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.util.CheckClassAdapter;

/** Runs ASM's CheckClassAdapter.verify on every class of the given jars. */
public final class AsmPeer {
    public static void main(String[] paths) {
        Jars jars = new Jars(paths);
        // ASM learns the hierarchy by loading classes, which does not link them.
        ClassLoader loader = new SharedLoader(jars);
        jars.checkAll(name -> {
            StringWriter complaints = new StringWriter();
            CheckClassAdapter.verify(new ClassReader(jars.read(name)), loader, false, new PrintWriter(complaints));
            return complaints.getBuffer().isEmpty();
        });
    }
}
