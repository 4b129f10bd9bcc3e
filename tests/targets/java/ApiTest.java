import com.example.json.Json;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Uses the whole API, with several parsers in one program. */
final class ApiTest {
    private ApiTest() {}

    public static void main(String[] arguments) {
        tokens();
        events();
        errors();
        trees();
        limits();
        deferrals();
        lines();
        names();
    }

    private static void tokens() {
        List<Json.Token> tokens = all(Json.tokens("\"\u00e9\" #"));
        same(tokens, "[0..4 STRING, 4..5 WS, 5..6 ?]");
        same(tokens.stream().map(Json.Token::text).collect(Collectors.joining()), "\"\u00e9\" #");
        same(tokens.stream().map(Json.Token::isTrivia).toList(), "[false, true, false]");
        same(tokens.equals(all(Json.tokens("\"\u00e9\" #".getBytes(StandardCharsets.UTF_8)))), "true");
    }

    private static void events() {
        Json.Events events = Json.Entry.MEMBER.events("\"a\": 1");
        same(all(events.skipTrivia()), "[Enter[kind=MEMBER], 0..3 STRING, 3..4 \":\", 5..6 NUMBER, Exit[kind=MEMBER]]");
        same(all(events).size(), "6");
        same(all(events).equals(all(events)), "true");
        same(all(List_.events("a+b")).get(4), "Wrap[kind=SUM]");
    }

    private static void errors() {
        Json.SyntaxError error = Json.parse(" [1").errors().get(0);
        same(List.of(error.kind(), error.start(), error.end(), error.found().get()), "[UNEXPECTED, 3, 3, EOF]");
        same(error.expected(), "[COMMA, R_BRACKET]");
        same(error.opener().get(), "Opener[kind=L_BRACKET, start=1]");
        same(error.message(), "missing `]` before end of input; `[` is not closed");
        same(List_.parse("a <").errors().get(0).kind(), "UNCLOSED_TRIVIA");
    }

    private static void trees() {
        List_.Node root = List_.parse(" a+b+c ? ").root();
        same(outline(root), "(class _ (sum (sum (name a) + (name b)) + (name c)) _ !? _)");
        same(root.text(), " a+b+c ? ");
        same(root.children().get(1), "1..6 sum");
        same(outline(List_.Entry.NAME.parse("").root()), "(name)");
        Words.Tree flat = Words.parse("a b");
        same(flat.root().kind() + " " + flat.root().children(), "null [0..1 WORD, 1..2 WS, 2..3 WORD]");
    }

    private static void limits() {
        String deep = "[".repeat(200_000) + "]".repeat(200_000);
        same(Json.parse(deep).errors(), "[]");
        Json.Tree cut = Json.events(deep).maxDepth(50).toTree();
        same(cut.errors().stream().map(Json.SyntaxError::kind).toList(), "[TOO_DEEP]");
        same(cut.root().end(), "400000");
        same(all(List_.tokens("<<a>>").maxDepth(2)), "[0..1 OPEN, 1..5 ?]");
    }

    private static void deferrals() {
        String deep = "a(".repeat(100_000) + "a" + ")".repeat(100_000);
        Readings.Tree assigned = Readings.parse(deep + "=b;");
        same(assigned.errors() + " " + assigned.root().children().get(0), "[] 0..300003 assignment");
        same(ReadingsLog.parse(deep + "b;").errors(), "[300001..300002 missing `=` before NAME]");

        Readings.Events dots = Readings.Entry.MIDDLE.events(".".repeat(101));
        same(dots.toTree().errors(), "[]");
        same(dots.maxWork(Integer.MAX_VALUE).toTree().errors(), "[]");
        Readings.SyntaxError error = dots.maxWork(5).maxDepth(999).skipTrivia().toTree().errors().get(0);
        same(error.kind() + " " + error.found(), "TOO_AMBIGUOUS Optional.empty");
        same(error.message(), "`middle` has more readings here than the limit on work allows (max work)");
        same(Json.events("[1]").maxWork(0).toTree().errors(), "[]");
        try {
            dots.maxWork(-1);
            throw new AssertionError("a negative limit was accepted");
        } catch (IllegalArgumentException refusal) {
            same(refusal.getMessage(), "the maximum work is negative: -1");
        }
    }

    private static void lines() {
        Json.LineIndex index = new Json.LineIndex("\ufeffa\r\n\u00e9\r\ud83d\ude00b\n" + "\u00e9".repeat(1000));
        List<Integer> offsets = List.of(0, 4, 5, 7, 8, 13, 15, 1015, 9999);
        same(offsets.stream().map(index::position).toList(), "[1:1, 1:2, 1:3, 2:1, 2:2, 3:2, 4:1, 4:501, 4:1001]");
        same(new Json.LineIndex(new byte[] {(byte) 0xED, (byte) 0xA0, (byte) 0x80, (byte) 0xC3}).position(4), "1:5");
        same(new Json.LineIndex("\ud800a").position(9), "1:3");
    }

    private static void names() {
        for (String literal : List.of("\\u0022\"\r\n", "*/", "\u00e9\ud83d\ude00\u2028", "mylang", "ellkay:end")) {
            same(List_.parse(literal).errors(), "[]");
        }
        same(List_.NodeKind.DEFAULT_MAX_DEPTH_.grammarName(), "default_max_depth");
        same(Large.parse("k3900").root().children(), "[0..5 \"k3900\"]");
        same(Large.tokens("\u8a9e".repeat(25_000)).iterator().next().kind().grammarName().length(), "25002");
    }

    private static String outline(List_.Element element) {
        if (element instanceof List_.Node node) {
            String inside = node.children().stream().map(child -> " " + outline(child)).collect(Collectors.joining());
            return "(" + node.kind().grammarName() + inside + ")";
        }
        return (element instanceof List_.Garbage ? "!" : "") + element.text().replace(' ', '_');
    }

    private static <T> List<T> all(Iterable<T> items) {
        List<T> list = new ArrayList<>();
        items.forEach(list::add);
        return list;
    }

    private static void same(Object got, String wanted) {
        if (!got.toString().equals(wanted)) {
            throw new AssertionError("got " + got + ", wanted " + wanted);
        }
    }
}
