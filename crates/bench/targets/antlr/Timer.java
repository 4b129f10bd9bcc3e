import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.antlr.v4.runtime.BailErrorStrategy;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.atn.PredictionMode;
import org.antlr.v4.runtime.misc.ParseCancellationException;

/**
 * Times trees: {@code Timer ours|antlr|sll FILE...}. See trees.py for what it answers, which also
 * puts the names of the generated classes and the start rule in the place of those with {@code Peer}.
 */
final class Timer {
    private Timer() {}

    public static void main(String[] arguments) throws IOException {
        List<byte[]> texts = new ArrayList<>();
        for (int at = 1; at < arguments.length; at++) {
            texts.add(Files.readAllBytes(Path.of(arguments[at])));
        }
        String side = arguments[0];
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        while (requests.readLine() != null) {
            long time = 0;
            long nodes = 0;
            for (byte[] text : texts) {
                long began = System.nanoTime();
                Object tree = side.equals("ours") ? ours(text) : antlr(text, side.equals("sll"));
                time += System.nanoTime() - began;
                nodes += count(tree);
            }
            System.out.println(time + " " + nodes);
        }
    }

    private static Object ours(byte[] text) {
        Ours.Tree tree = Ours.parse(text);
        if (!tree.errors().isEmpty()) {
            throw new IllegalStateException(tree.errors().get(0).toString());
        }
        return tree.root();
    }

    private static Object antlr(byte[] text, boolean triesSll) {
        PeerLexer lexer = new PeerLexer(CharStreams.fromString(new String(text, StandardCharsets.UTF_8)));
        PeerParser parser = new PeerParser(new CommonTokenStream(lexer));
        parser.setErrorHandler(new BailErrorStrategy());
        parser.removeErrorListeners();
        if (triesSll) {
            try {
                parser.getInterpreter().setPredictionMode(PredictionMode.SLL);
                return parser.PeerStart();
            } catch (ParseCancellationException failed) {
                parser.reset();
                parser.getInterpreter().setPredictionMode(PredictionMode.LL);
            }
        }
        return parser.PeerStart();
    }

    private static long count(Object element) {
        List<?> children;
        if (element instanceof Ours.Node node) {
            children = node.children();
        } else if (element instanceof ParserRuleContext node) {
            children = node.children == null ? List.of() : node.children;
        } else {
            return 0;
        }
        long nodes = 1;
        for (Object child : children) {
            nodes += count(child);
        }
        return nodes;
    }
}
