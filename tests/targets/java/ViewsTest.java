import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Typed views and their visitor. The grammar's class is {@code Ast}, so that of its views is {@code Ast_}. */
final class ViewsTest {
    private static final String WHOLE = "o o h g b l 1 2 , . . . a s 7 n p m + - p q ;";

    private ViewsTest() {}

    public static void main(String[] arguments) {
        accessors();
        visitor();
        depthAndIndices();
    }

    private static void accessors() {
        Ast.Node node = Ast.parse(WHOLE).root();
        Ast.Ast_.Ast__ root = (Ast.Ast_.Ast__) Ast.Ast_.of(node);
        same(root, Ast.Ast_.of(node));
        same(List.of(root.class_().object(), root.staticToken()), List.of(Optional.empty(), Optional.empty()));
        same(root.list().get(0).list().stream().map(Ast.Token::text).toList(), List.of("1", "2"));
        same(((Ast.Ast_.Terminal) root.type()).syntax().text(), "7");
        Ast.Ast_.Any wider = root.l();
        same(wider instanceof Ast.Ast_.Leaf && root.r() instanceof Ast.Ast_.Element, true);
        same(((Ast.Ast_.Node) root.accept_()).mixed().syntax().text(), "m");

        Ast.Ast_.Ast__ cut = (Ast.Ast_.Ast__) Ast.Ast_.of(Ast.parse("o o h g b a s").root());
        same(cut.syntax_().text(), "s");
        same(cut.type(), null);
    }

    /** Spells the tokens, but for those of groups. */
    private static final class Speller extends Sums.Ast.Visitor<String> {
        @Override
        public String visitGroup(Sums.Ast.Group group) {
            return "[" + visit(group.inner()) + "]";
        }

        @Override
        public String visitTerminal(Sums.Ast.Terminal terminal) {
            return terminal.syntax().text();
        }

        @Override
        protected String defaultResult() {
            return "";
        }

        @Override
        protected String aggregateResult(String aggregate, String next) {
            return aggregate + next;
        }
    }

    private static void visitor() {
        same(Sums.Ast.of(Sums.parse("1 * (2 + 3) $").root()).accept(new Speller()), "1*[2+3]");
        same(new Speller().visit(null), "");
    }

    private static void depthAndIndices() {
        Sums.Tree tree = Sums.parse("1+".repeat(50_000) + "1");
        same(tree.tokenAt(0).orElseThrow().parent().orElseThrow().kind(), Sums.NodeKind.NUMBER);
        int[] count = {0};
        tree.root().walk().forEach(element -> count[0]++);
        same(count[0], 200_003);

        String text = "\ufeff\u00e9\ud83d\ude00\ud800x";
        Sums.LineIndex lines = new Sums.LineIndex(text);
        same(List.of(text.charAt(lines.stringIndex(10)), lines.offsetOfIndex(5)), List.of('x', 10));
        same(lines.offset(new Sums.Position(1, Integer.MAX_VALUE)).getAsInt(), 11);
        same(lines.offset(new Sums.Position(1, 0)).isPresent() || tree.tokenAt(-1).isPresent(), false);
    }

    private static void same(Object actual, Object expected) {
        if (!Objects.equals(actual, expected)) {
            throw new AssertionError(actual + " is not " + expected);
        }
    }
}
