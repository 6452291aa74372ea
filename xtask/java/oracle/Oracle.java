import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Answers requests on standard input, one at a time. src/oracle/wire.rs states the protocol. */
public final class Oracle {
    private static final int APPEND = 'A', LIST = 'L', JUDGE_CASE = 'C', JUDGE_NAME = 'N';

    /** A loader keeps its classes alive, so this bounds the metaspace. */
    private static final int JUDGEMENTS_PER_LOADER = 5_000;

    private final DataInputStream in =
            new DataInputStream(new BufferedInputStream(new FileInputStream(FileDescriptor.in)));
    private final DataOutputStream out =
            new DataOutputStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)));

    private final ClassPath classPath = new ClassPath();
    private Loader sharedLoader;
    private int judgementsLeft;

    public static void main(String[] args) throws IOException {
        new Oracle().serve();
    }

    private void serve() throws IOException {
        for (int request; (request = in.read()) != -1; out.flush()) {
            reply(answer(request, in.readInt()));
        }
    }

    private List<String> answer(int request, int fieldCount) throws IOException {
        switch (request) {
            case APPEND: return append(readString());
            case LIST: return classPath.namesAndSources();
            case JUDGE_CASE: return judgeCase(fieldCount / 2);
            case JUDGE_NAME: return judgeName(readString());
            default: throw new IOException("unknown request " + request);
        }
    }

    private List<String> append(String path) {
        try {
            classPath.append(Path.of(path));
            return List.of();
        } catch (IOException e) {
            return List.of(e.toString());
        }
    }

    private List<String> judgeCase(int classCount) throws IOException {
        String name = readString();
        byte[] bytes = readBytes();
        Map<String, byte[]> companions = new HashMap<>();
        for (int i = 1; i < classCount; i++) {
            companions.putIfAbsent(readString(), readBytes());
        }
        Loader loader = new Loader(companions, classPath);
        Verdict verdict = Verdict.of(() -> loader.defineJudged(name, bytes));
        return verdict.fields(loader.bytesDefined());
    }

    private List<String> judgeName(String name) {
        if (judgementsLeft == 0) {
            sharedLoader = new Loader(Map.of(), classPath);
            judgementsLeft = JUDGEMENTS_PER_LOADER;
        }
        Verdict verdict = Verdict.of(() -> sharedLoader.loadOwn(name));
        // A failure may leave this class or a supertype half linked, and a second attempt then
        // ends differently. Dropping the loader makes every failure that of a first attempt.
        judgementsLeft = verdict.isFailure() ? 0 : judgementsLeft - 1;
        return verdict.fields(sharedLoader.bytesDefined());
    }

    private byte[] readBytes() throws IOException {
        byte[] bytes = new byte[in.readInt()];
        in.readFully(bytes);
        return bytes;
    }

    private String readString() throws IOException {
        return new String(readBytes(), UTF_8);
    }

    private void reply(List<String> fields) throws IOException {
        out.writeInt(fields.size());
        for (String field : fields) {
            byte[] bytes = field.getBytes(UTF_8);
            out.writeInt(bytes.length);
            out.write(bytes);
        }
    }
}
