import static java.util.stream.Collectors.toList;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.tools.JavaCompiler;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/**
 * Compiles on request, with the options that it was started with. The fields are an output
 * directory, a library directory and source files.
 */
public final class SourceCompiler {
    private final List<String> options = new ArrayList<>(List.of("-proc:none", "-nowarn"));
    private final JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    private final StandardJavaFileManager files = javac.getStandardFileManager(null, null, null);

    public static void main(String[] args) throws Exception {
        SourceCompiler compiler = new SourceCompiler();
        compiler.options.addAll(List.of(args));
        Server.serve(compiler::compile);
    }

    private Verdict compile(List<String> fields) throws IOException {
        List<Path> paths = fields.stream().map(Path::of).collect(toList());
        files.setLocationFromPaths(StandardLocation.CLASS_OUTPUT, paths.subList(0, 1));
        // The output directory already holds the classes that were assembled.
        files.setLocationFromPaths(StandardLocation.CLASS_PATH, paths.subList(0, 2));
        List<Source> sources = paths.stream().skip(2).map(Source::new).collect(toList());
        StringWriter diagnostics = new StringWriter();
        boolean compiled = javac.getTask(diagnostics, files, null, options, null, sources).call();
        return compiled ? Server.OK : new Verdict("error", diagnostics.toString(), false);
    }

    /** A file that may declare any number of public classes. */
    private static final class Source extends SimpleJavaFileObject {
        Source(Path path) {
            super(path.toUri(), Kind.SOURCE);
        }

        @Override
        public String getCharContent(boolean ignoreEncodingErrors) throws IOException {
            return Files.readString(Path.of(uri));
        }

        @Override
        public boolean isNameCompatible(String simpleName, Kind kind) {
            return !simpleName.endsWith("-info");
        }
    }
}
