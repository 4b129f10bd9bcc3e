import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import org.antlr.v4.runtime.CharStream;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.atn.PredictionMode;

/**
 * Races JSON events against ANTLR, and prints a Markdown row of ratios: {@code Race FILE...}.
 *
 * <p>Both sides skip white space. ANTLR builds no tree, predicts in its faster mode, and is given its
 * input already decoded. The two take turns, so that a slow spell of the machine falls on both.
 */
final class Race {
    private static final int WARM_UP = 15;
    private static final int ROUNDS = 31;
    private static final ThreadMXBean CLOCK = ManagementFactory.getThreadMXBean();

    /** Keeps the compiler from dropping the tokens' offsets. */
    static long checksum;

    private Race() {}

    public static void main(String[] files) throws IOException {
        for (String file : files) {
            race(Path.of(file), WARM_UP);
        }
        double best = 1;
        double median = 1;
        for (String file : files) {
            long[][] times = race(Path.of(file), ROUNDS);
            double ofBest = (double) times[1][0] / times[0][0];
            double ofMedian = (double) times[1][ROUNDS / 2] / times[0][ROUNDS / 2];
            System.err.printf(Locale.ROOT, "%s: best %.2fx, median %.2fx%n", Path.of(file).getFileName(), ofBest, ofMedian);
            best *= Math.pow(ofBest, 1.0 / files.length);
            median *= Math.pow(ofMedian, 1.0 / files.length);
        }
        System.out.printf(Locale.ROOT, "| Java | JSON events | ANTLR 4, no tree | %.2fx | %.2fx |%n", best, median);
    }

    /** Our times and the peer's, each sorted. */
    private static long[][] race(Path file, int rounds) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        CharStream characters = CharStreams.fromString(new String(bytes, StandardCharsets.UTF_8));
        long[][] times = new long[2][rounds];
        for (int round = 0; round < rounds; round++) {
            long began = CLOCK.getCurrentThreadCpuTime();
            int ours = ours(bytes);
            long between = CLOCK.getCurrentThreadCpuTime();
            int theirs = theirs(characters);
            times[1][round] = CLOCK.getCurrentThreadCpuTime() - between;
            times[0][round] = between - began;
            if (ours != theirs || ours < 0) {
                throw new IllegalStateException(file + ": " + ours + " tokens against " + theirs);
            }
        }
        Arrays.sort(times[0]);
        Arrays.sort(times[1]);
        return times;
    }

    /** The number of tokens, or -1 after an error. */
    private static int ours(byte[] bytes) {
        int tokens = 0;
        long ends = 0;
        for (Json.Event event : Json.events(bytes).skipTrivia()) {
            if (event instanceof Json.Token token) {
                tokens++;
                ends += token.end();
            } else if (event instanceof Json.SyntaxError) {
                return -1;
            }
        }
        checksum = ends;
        return tokens;
    }

    private static int theirs(CharStream characters) {
        characters.seek(0);
        CommonTokenStream tokens = new CommonTokenStream(new PeerLexer(characters));
        PeerParser parser = new PeerParser(tokens);
        parser.setBuildParseTree(false);
        parser.getInterpreter().setPredictionMode(PredictionMode.SLL);
        parser.document();
        return parser.getNumberOfSyntaxErrors() == 0 ? tokens.size() - 1 : -1;
    }
}
