import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.util.List;
import java.util.Objects;

/** Answers each line of tab-separated fields on standard input with a label, a tab and a message. */
final class Server {
    static final Verdict OK = new Verdict("ok", "", false);

    interface Handler {
        Verdict answer(List<String> fields) throws Exception;
    }

    static void serve(Handler handler) throws Exception {
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        PrintStream replies = new PrintStream(System.out, true, UTF_8);
        // What the code under test prints must not pass for a reply.
        System.setOut(System.err);
        for (String request; (request = requests.readLine()) != null; ) {
            Verdict verdict = handler.answer(List.of(request.split("\t", -1)));
            replies.println(verdict.label() + "\t" + verdict.message().replaceAll("\\s+", " "));
        }
    }

    static Verdict threw(Throwable thrown) {
        String message = Objects.requireNonNullElse(thrown.getMessage(), "");
        String cause = thrown.getCause() == null ? "" : " (" + thrown.getCause() + ")";
        return new Verdict(thrown.getClass().getSimpleName(), message + cause, false);
    }
}
