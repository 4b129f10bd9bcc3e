import com.sun.source.util.JavacTask;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticListener;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/**
 * Runs javac's parser, and no later phase, on the files that standard input names, one on each
 * line. Prints a line for each file: its first error, or nothing.
 */
public final class JavacParse {
    // By default javac is silent after 100 errors, and the later files would seem valid.
    private static final List<String> OPTIONS =
            List.of("-proc:none", "-Xmaxerrs", String.valueOf(Integer.MAX_VALUE));

    private JavacParse() {}

    public static void main(String[] arguments) throws IOException {
        var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        List<Path> paths = input.lines().map(Path::of).toList();

        Map<JavaFileObject, String> firstErrors = new HashMap<>();
        DiagnosticListener<JavaFileObject> listener =
                diagnostic -> {
                    if (diagnostic.getKind() == Diagnostic.Kind.ERROR) {
                        firstErrors.computeIfAbsent(
                                diagnostic.getSource(), file -> describe(diagnostic));
                    }
                };

        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        try (StandardJavaFileManager manager =
                compiler.getStandardFileManager(listener, Locale.ROOT, StandardCharsets.UTF_8)) {
            var files = manager.getJavaFileObjectsFromPaths(paths);
            ((JavacTask) compiler.getTask(null, manager, listener, OPTIONS, null, files)).parse();
            if (firstErrors.containsKey(null)) {
                throw new IOException(firstErrors.get(null));
            }
            var output = new PrintStream(System.out, true, StandardCharsets.UTF_8);
            files.forEach(file -> output.println(firstErrors.getOrDefault(file, "")));
        }
    }

    private static String describe(Diagnostic<?> diagnostic) {
        return diagnostic.getMessage(Locale.ROOT).lines().findFirst().orElse(diagnostic.getCode());
    }
}
