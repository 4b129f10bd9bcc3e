import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Answers requests as crates/ellkay/tests/oracles/ports/transcript.rs describes. */
final class Probe {
    private static final PrintWriter OUT =
            new PrintWriter(new BufferedOutputStream(System.out), false, StandardCharsets.UTF_8);

    /** By node kind, the labels to ask for. */
    private static List<String> labels;

    private Probe() {}

    public static void main(String[] arguments) throws IOException {
        labels = Files.readAllLines(Path.of("labels"));
        for (int entry = number(System.in); entry >= 0; entry = number(System.in)) {
            int depth = number(System.in);
            int work = number(System.in);
            answer(entry, depth, work, System.in.readNBytes(number(System.in)));
        }
        OUT.flush();
    }

    /** Reads digits and the byte after them. Gives -1 at the end. */
    private static int number(InputStream in) throws IOException {
        int value = -1;
        for (int digit = in.read(); digit >= '0'; digit = in.read()) {
            value = Math.max(value, 0) * 10 + digit - '0';
        }
        return value;
    }

    private static void answer(int entry, int depth, int work, byte[] text) {
        Sample.LineIndex lines = new Sample.LineIndex(text);
        for (Sample.Token token : Sample.tokens(text).maxDepth(depth)) {
            show(token);
            Sample.Position middle = lines.position((token.start() + token.end()) / 2);
            row("middle", middle.line(), middle.column());
        }
        // A grammar without rules has no `Entry`.
        Sample.Events events = (entry == 0 ? Sample.events(text) : Sample.Entry.values()[entry].events(text))
                .maxDepth(depth).maxWork(work);
        events.forEach(Probe::show);
        events.skipTrivia().forEach(Probe::show);
        Sample.Tree tree = events.toTree();
        tree.root().parent().ifPresent(it -> row("wrong parent"));
        show(tree.root());
        List<Sample.Element> met = new ArrayList<>();
        tree.root().walk(it -> it == tree.root() || it.end() % 3 != 0).forEach(met::add);
        row("walk", met.size() - 1);
        for (int offset = 0; offset < text.length; offset += text.length / 16 + 1) {
            showPlace(offset, tree, lines);
        }
        showPlace(text.length, tree, lines);
        tree.errors().forEach(Probe::show);
        for (Sample.SyntaxError error : tree.errors()) {
            error.edit().ifPresent(it -> row("edit " + it.start() + " " + it.end() + " " + it.text()));
            OUT.print(lines.snippet(error));
        }
        if (depth == 1_000_000 && work == 1000) {
            showCompletion(entry, text, text.length % 512 / 2);
            showCompletion(entry, text, text.length % 512);
        }
        row("answered");
    }

    private static void showCompletion(int entry, byte[] text, int offset) {
        Sample.Completion found =
                entry == 0 ? Sample.complete(text, offset) : Sample.Entry.values()[entry].complete(text, offset);
        OUT.print("complete " + found.start() + " " + found.end());
        row("", found.tokens().stream().mapToInt(it -> it.ordinal()).toArray());
        row("rules", found.rules().stream().mapToInt(it -> it.ordinal()).toArray());
        found.literals().forEach(it -> row("literal " + it.kind().ordinal() + " " + it.text()));
    }

    private static void show(Object shown) {
        if (shown instanceof Sample.Token token) {
            showToken("token", token);
        } else if (shown instanceof Sample.Garbage garbage) {
            showToken("garbage", garbage.token());
        } else if (shown instanceof Sample.Enter enter) {
            row("enter", enter.kind().ordinal());
        } else if (shown instanceof Sample.Wrap wrap) {
            row("wrap", wrap.kind().ordinal());
        } else if (shown instanceof Sample.Exit exit) {
            row("exit", exit.kind().ordinal());
        } else if (shown instanceof Sample.Node node) {
            showNode(node);
        } else {
            showError((Sample.SyntaxError) shown);
        }
    }

    private static void showNode(Sample.Node node) {
        int kind = node.kind() == null ? 0 : node.kind().ordinal();
        row("node", kind, node.start(), node.end());
        for (String label : labels.get(kind).split(" ")) {
            List<Sample.Element> found = new ArrayList<>(node.fields(label));
            node.field(label).ifPresent(first -> found.add(0, first));
            if (!found.isEmpty()) {
                OUT.print("field " + label);
                found.forEach(it -> OUT.print(" " + it.start() + " " + it.end()));
                row("");
            }
        }
        for (Sample.Element child : node.children()) {
            show(child);
            if (child.parent().orElseThrow() != node) {
                row("wrong parent");
            }
        }
        row("close");
    }

    private static void showPlace(int offset, Sample.Tree tree, Sample.LineIndex lines) {
        tree.tokenAt(offset).ifPresent(token -> {
            Sample.Node parent = token.parent().orElseThrow();
            row("at", token.start(), token.end(), parent.start(), parent.end());
        });
        Sample.Position plain = lines.position(offset);
        Sample.Position wide = lines.utf16Position(offset);
        row("place", wide.line(), wide.column(),
                lines.utf16Offset(wide).orElse(-1),
                lines.offset(new Sample.Position(plain.line(), plain.column() + 1)).orElse(-1),
                lines.utf16Offset(new Sample.Position(wide.line(), wide.column() + 1)).orElse(-1),
                lines.offset(new Sample.Position(plain.line() + 1, plain.column())).orElse(-1));
        row("units", lines.stringIndex(offset), lines.offsetOfIndex(lines.stringIndex(offset) + 1));
    }

    private static void showToken(String tag, Sample.Token token) {
        row(tag, token.kind().ordinal(), token.start(), token.end(), token.isTrivia() ? 1 : 0);
    }

    private static void showError(Sample.SyntaxError error) {
        // Rust has one more kind before this one, for input that no array can hold.
        int kind = error.kind().ordinal() + (error.kind() == Sample.ErrorKind.TOO_AMBIGUOUS ? 1 : 0);
        OUT.print("error " + kind + " " + error.start() + " " + error.end());
        OUT.print(" " + error.found().map(it -> it.ordinal()).orElse(0));
        OUT.print(error.opener().map(it -> " " + it.kind().ordinal() + " " + it.start()).orElse(" 0 0"));
        row("", error.expected().stream().mapToInt(it -> it.ordinal()).toArray());
        row(error.message());
    }

    private static void row(String tag, int... numbers) {
        OUT.print(tag);
        for (int number : numbers) {
            OUT.print(" " + number);
        }
        OUT.print('\n');
    }
}
