import java.io.BufferedOutputStream;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;

/** Writes the given jars into the directory of the property "output", with ASM's COMPUTE_FRAMES. */
public final class AsmFramesPeer {
    private static final LongAdder recomputed = new LongAdder();
    private static final LongAdder failed = new LongAdder();

    public static void main(String[] paths) {
        ClassLoader loader = new SharedLoader(new Jars(paths));
        // The largest first, so that no core is left alone with one at the end.
        File[] jars = Arrays.stream(paths).map(File::new).sorted((a, b) -> Long.compare(b.length(), a.length())).toArray(File[]::new);
        AtomicInteger next = new AtomicInteger();
        IntStream.range(0, jars.length).parallel().forEach(unused -> rewrite(jars[next.getAndIncrement()], loader));
        System.out.println(recomputed + " recomputed, " + failed + " failed");
    }

    private static void rewrite(File jar, ClassLoader loader) {
        File copy = new File(System.getProperty("output"), jar.getName());
        try (ZipFile in = new ZipFile(jar);
                ZipOutputStream out = new ZipOutputStream(new BufferedOutputStream(new FileOutputStream(copy), 1 << 16))) {
            // As classproof does.
            out.setLevel(Deflater.BEST_SPEED);
            for (ZipEntry entry : Collections.list(in.entries())) {
                byte[] bytes = in.getInputStream(entry).readAllBytes();
                out.putNextEntry(new ZipEntry(entry.getName()));
                out.write(entry.getName().endsWith(".class") ? withFrames(bytes, loader) : bytes);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(jar.toString(), e);
        }
    }

    private static byte[] withFrames(byte[] bytes, ClassLoader loader) {
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES) {
            @Override
            protected ClassLoader getClassLoader() {
                return loader;
            }
        };
        try {
            new ClassReader(bytes).accept(writer, ClassReader.SKIP_FRAMES);
            bytes = writer.toByteArray();
            recomputed.increment();
        } catch (RuntimeException | LinkageError failure) {
            failed.increment();
        }
        return bytes;
    }
}
