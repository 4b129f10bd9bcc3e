import com.example.Calc;
import com.example.Calc.Element;
import com.example.Calc.Entry;
import com.example.Calc.ErrorKind;
import com.example.Calc.Event;
import com.example.Calc.NodeKind;
import com.example.Calc.SyntaxError;
import com.example.Calc.Token;
import com.example.Calc.TokenKind;
import com.example.Words;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** The Java API, item by item. */
final class Api {
    private static final String SUM = "1 + 2\n";
    private static final String BINDING = "let \u00e9 = 1\n";

    private Api() {}

    private static void same(Object actual, Object expected) {
        if (!Objects.equals(actual, expected)) {
            throw new AssertionError(actual + " is not " + expected);
        }
    }

    private static byte[] bytes(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    private static <T> List<T> list(Iterable<T> items) {
        List<T> all = new ArrayList<>();
        items.forEach(all::add);
        return all;
    }

    private static String describe(Element element) {
        return element.start() + ".." + element.end() + " " + element.text();
    }

    private static void kinds() {
        same(TokenKind.EOF.grammarName() + TokenKind.BOM.grammarName(), "EOFBOM");
        same(TokenKind.UNMATCHED.grammarName() + TokenKind.L_BRACKET.grammarName(), "?\"[\"");
        same(TokenKind.NOTE_START.grammarName(), "NOTE_START");
        same(NodeKind.FORMULA_LINE.grammarName(), "formula_line");
        same(List.of(Entry.values()), List.of(Entry.PROGRAM, Entry.FORMULA_LINE, Entry.LIST));

        // A user's switch over one of these needs no default.
        same(
            Set.of(Event.class.getPermittedSubclasses()),
            Set.of(Calc.Enter.class, Calc.Wrap.class, Calc.Exit.class, Token.class, Calc.Garbage.class,
                SyntaxError.class));
        same(
            Set.of(Element.class.getPermittedSubclasses()),
            Set.of(Calc.Node.class, Token.class, Calc.Garbage.class));
    }

    private static void tokens() {
        Calc.Tokens tokens = Calc.tokens(BINDING);
        List<Token> all = list(tokens);
        same(all.size(), 8);
        same(all.get(2).kind(), TokenKind.NAME);
        same(describe(all.get(2)), "4..6 \u00e9");
        same(all.get(2).toString(), "4..6 NAME");
        same(List.of(all.get(1).isTrivia(), all.get(2).isTrivia()), List.of(true, false));
        same(list(Calc.tokens(bytes(BINDING))), all);
        same(list(tokens).hashCode(), all.hashCode());
        same(list(Calc.tokens("{{{{{{").maxDepth(4)).get(3).toString(), "3..6 ?");
    }

    private static void events() {
        Calc.Events events = Entry.FORMULA_LINE.events(SUM);
        StringBuilder trail = new StringBuilder();
        for (Event event : events) {
            if (event instanceof Calc.Enter enter) {
                trail.append("(" + enter.kind().grammarName() + " ");
            } else if (event instanceof Calc.Wrap wrap) {
                trail.append("^" + wrap.kind().grammarName() + " ");
            } else if (event instanceof Calc.Exit exit) {
                trail.append(exit.kind().grammarName() + ") ");
            } else {
                trail.append(((Token) event).start() + " ");
            }
        }
        same(trail.toString(),
            "(formula_line (number 0 number) ^sum 1 2 3 (number 4 number) sum) 5 formula_line) ");
        List<Event> all = list(Entry.FORMULA_LINE.events(bytes(SUM)).skipTrivia());
        same(all.size(), 12);
        same(all.get(0), new Calc.Enter(NodeKind.FORMULA_LINE));
        same(all.subList(3, 5), List.of(new Calc.Exit(NodeKind.NUMBER), new Calc.Wrap(NodeKind.SUM)));
        same(events.skipTrivia().toTree().root().children().get(0).text(), "1 + 2");
        same(list(Calc.events(BINDING)), list(Entry.PROGRAM.events(BINDING)));
        same(list(Calc.events(bytes(BINDING))), list(Calc.events(BINDING)));
    }

    private static SyntaxError fault(Calc.Events events, ErrorKind kind, int start) {
        SyntaxError first = (SyntaxError)
            list(events).stream().filter(SyntaxError.class::isInstance).findFirst().orElseThrow();
        same(first.kind(), kind);
        same(first.start(), start);
        same(events.toTree().errors().get(0).start(), start);
        return first;
    }

    private static void errors() {
        SyntaxError error = fault(Calc.events("let x = (1\n"), ErrorKind.UNEXPECTED, 10);
        Optional<TokenKind> found = error.found();
        List<TokenKind> expected = error.expected();
        Calc.Opener opener = error.opener().orElseThrow();
        same(error.end(), 11);
        same(found, Optional.of(TokenKind.NEWLINE));
        same(expected, List.of(TokenKind.R_PAREN, TokenKind.PLUS, TokenKind.MINUS));
        same(opener, new Calc.Opener(TokenKind.L_PAREN, 8));
        same(opener.kind() + " " + opener.start(), "L_PAREN 8");
        same(error.message().lines().count(), 1L);
        same(error.toString(), "10..11 " + error.message());

        error = fault(Calc.events("do\n    let x = 1\n  let y = 2\n"), ErrorKind.BAD_DEDENT, 19);
        same(List.of(error.found(), error.opener()), List.of(Optional.empty(), Optional.empty()));
        fault(Calc.events("{ a"), ErrorKind.UNCLOSED_TRIVIA, 3);
        fault(Calc.events("{{{{{{").maxDepth(4), ErrorKind.TOO_DEEP, 3);
    }

    private static void trees() {
        Calc.Tree tree = Entry.FORMULA_LINE.parse(SUM);
        List<SyntaxError> errors = tree.errors();
        List<Element> children = tree.root().children();
        Calc.Node sum = (Calc.Node) children.get(0);
        same(errors, List.of());
        same(sum.kind(), NodeKind.SUM);
        same(sum.toString(), "0..5 sum");
        same(children.stream().map(Api::describe).toList(), List.of("0..5 1 + 2", "5..6 \n"));
        same(Entry.FORMULA_LINE.parse(bytes(SUM)).root().kind(), NodeKind.FORMULA_LINE);
        same(Calc.parse(BINDING).root().kind(), NodeKind.PROGRAM);
        same(Calc.parse(new byte[] {(byte) 0xff}).root().text(), "\ufffd");

        Words.Node root = Words.parse("a!").root();
        Words.Garbage garbage = (Words.Garbage) root.children().get(1);
        same(root.kind(), null);
        same(garbage.token().kind(), Words.TokenKind.UNMATCHED);
        same(garbage.start() + ".." + garbage.end() + " " + garbage.text(), "1..2 !");
        same(new Words.Garbage(garbage.token()), garbage);
    }

    private static void positions() {
        String text = "a\r\n\u00e9\ud83d\ude00b\rc";
        Calc.Position position = new Calc.LineIndex(text).position(9);
        same(position, new Calc.Position(2, 3));
        same(List.of(position.line(), position.column()), List.of(2, 3));
        same(new Calc.LineIndex(bytes(text)).position(99).toString(), "3:2");
    }

    public static void main(String[] arguments) {
        kinds();
        tokens();
        events();
        errors();
        trees();
        positions();
    }
}
