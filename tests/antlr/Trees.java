import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import org.antlr.v4.Tool;
import org.antlr.v4.parse.ANTLRParser;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.LexerInterpreter;
import org.antlr.v4.runtime.ParserInterpreter;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.ParseTree;
import org.antlr.v4.tool.Grammar;
import org.antlr.v4.tool.LexerGrammar;
import org.antlr.v4.tool.Rule;
import org.antlr.v4.tool.ast.GrammarAST;

/**
 * Prints what ANTLR's interpreter makes of some inputs, as a line of JSON for the grammar and one
 * for each input. The arguments are the seconds allowed for an input, a file that lists the
 * inputs, the start rule or "", and a combined grammar or else a parser and a lexer.
 */
public final class Trees {
    private final Grammar grammar;
    private final LexerInterpreter lexer;
    private final ParserInterpreter parser;
    private long deadline;

    /** The first syntax error, which ends a parse. */
    private static final class Rejected extends RuntimeException {
        private static final long serialVersionUID = 1;

        Rejected(String message) {
            super(message);
        }
    }

    private Trees(Grammar grammar, LexerGrammar tokens) {
        this.grammar = grammar;
        lexer = tokens.createLexerInterpreter(CharStreams.fromString(""));
        ParserInterpreter plain = grammar.createParserInterpreter(new CommonTokenStream(lexer));
        List<String> rules = List.of(plain.getRuleNames());
        parser = new ParserInterpreter("", plain.getVocabulary(), rules, plain.getATN(), plain.getTokenStream()) {
            /** The interpreter takes a set's token as a wildcard, and so refuses the EOF that generated code takes. */
            @Override
            public Token matchWildcard() {
                boolean isInSet = getATNState().transition(0).matches(Token.EOF, 1, Integer.MAX_VALUE);
                return isInSet && _input.LA(1) == Token.EOF ? match(Token.EOF) : super.matchWildcard();
            }
        };
        for (Recognizer<?, ?> recognizer : List.of(lexer, parser)) {
            recognizer.removeErrorListeners();
            recognizer.addErrorListener(new BaseErrorListener() {
                @Override
                public void syntaxError(
                        Recognizer<?, ?> source, Object token, int line, int column, String message,
                        RecognitionException cause) {
                    throw new Rejected(line + ":" + (column + 1) + " " + message);
                }
            });
        }
    }

    public static void main(String[] arguments) throws InterruptedException {
        Thread roomy = new Thread(null, () -> run(arguments), "trees", 1L << 30);
        roomy.start();
        roomy.join();
    }

    private static void run(String[] arguments) {
        PrintStream out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
        Tool tool = new Tool();
        tool.grammarEncoding = "UTF-8";
        tool.libDirectory = Path.of(arguments[3]).toAbsolutePath().getParent().toString();
        LexerGrammar tokens = arguments.length > 4 ? (LexerGrammar) load(tool, arguments[4], null) : null;
        Grammar grammar = load(tool, arguments[3], tokens);
        tokens = tokens == null ? grammar.implicitLexer : tokens;
        if (tool.getNumErrors() > 0) {
            return;
        }
        String start = arguments[2].isEmpty() ? likeliestStart(grammar) : arguments[2];
        boolean hasHostCode = hasHostCode(grammar) || hasHostCode(tokens);
        out.println("{\"start\":" + quote(start) + ",\"host_code\":" + hasHostCode
                + ",\"labels\":" + labels(grammar) + "}");
        if (hasHostCode) {
            return;
        }
        Trees trees = new Trees(grammar, tokens);
        try {
            for (String input : Files.readAllLines(Path.of(arguments[1]))) {
                trees.deadline = System.nanoTime() + (long) (Double.parseDouble(arguments[0]) * 1e9);
                out.println(trees.parse(Path.of(input), grammar.getRule(start).index));
            }
        } catch (IOException error) {
            throw new IllegalStateException(error);
        }
    }

    private static Grammar load(Tool tool, String file, LexerGrammar tokens) {
        Grammar grammar = tool.createGrammar(tool.parseGrammar(file));
        grammar.fileName = file;
        if (tokens != null) {
            // No `.tokens` file has been written for the option to read.
            grammar.ast.getOptions().remove("tokenVocab");
            grammar.importVocab(tokens);
        }
        tool.process(grammar, false);
        return grammar;
    }

    private static boolean hasHostCode(Grammar grammar) {
        // The rewriting of left recursion adds actions and predicates, so look at rules as written.
        for (Rule rule : grammar.rules.values()) {
            GrammarAST written =
                    rule instanceof org.antlr.v4.tool.LeftRecursiveRule it ? it.getOriginalAST() : rule.ast;
            if (!written.getNodesWithType(ANTLRParser.ACTION).isEmpty()
                    || !written.getNodesWithType(ANTLRParser.SEMPRED).isEmpty()) {
                return true;
            }
        }
        return grammar.getOptionString("superClass") != null;
    }

    /** Of the rules that name EOF, or else of all, the one that leads to the most others. */
    private static String likeliestStart(Grammar grammar) {
        Comparator<Rule> byEnd = Comparator.comparing(
                rule -> rule.ast.getNodesWithType(ANTLRParser.TOKEN_REF).stream()
                        .anyMatch(token -> token.getText().equals("EOF")));
        return grammar.rules.values().stream()
                .max(byEnd.thenComparing(rule -> reach(grammar, rule)).thenComparing(rule -> -rule.index))
                .orElseThrow().name;
    }

    private static int reach(Grammar grammar, Rule from) {
        Set<String> seen = new HashSet<>(Set.of(from.name));
        Deque<Rule> pending = new ArrayDeque<>(List.of(from));
        while (!pending.isEmpty()) {
            for (GrammarAST use : pending.pop().ast.getNodesWithType(ANTLRParser.RULE_REF)) {
                if (seen.add(use.getText()) && grammar.getRule(use.getText()) != null) {
                    pending.push(grammar.getRule(use.getText()));
                }
            }
        }
        return seen.size();
    }

    /** The rule of each alternative's label. The interpreter's nodes have only the rule. */
    private static String labels(Grammar grammar) {
        List<String> pairs = new ArrayList<>();
        for (Rule rule : grammar.rules.values()) {
            if (rule.getAltLabels() != null) {
                rule.getAltLabels().keySet().forEach(label -> pairs.add(quote(label) + ":" + quote(rule.name)));
            }
        }
        return "{" + String.join(",", pairs) + "}";
    }

    private String parse(Path input, int start) throws IOException {
        lexer.setInputStream(CharStreams.fromPath(input));
        CommonTokenStream stream = new CommonTokenStream(lexer) {
            @Override
            public void consume() {
                if (System.nanoTime() > deadline) {
                    throw new CancellationException();
                }
                super.consume();
            }
        };
        parser.setTokenStream(stream);
        try {
            ParseTree tree = parser.parse(start);
            if (stream.LA(1) != Token.EOF) {
                return "{\"unfinished\":" + stream.LT(1).getLine() + "}";
            }
            List<String> steps = new ArrayList<>();
            flatten(tree, steps);
            return "{\"tree\":[" + String.join(",", steps) + "]}";
        } catch (CancellationException | OutOfMemoryError | StackOverflowError tooMuch) {
            return "{\"slow\":true}";
        } catch (RuntimeException error) {
            return "{\"error\":" + quote(String.valueOf(error.getMessage())) + "}";
        }
    }

    /** A node is `(name`, its children and `)`. A token is its name if it has one, a space and its text. */
    private void flatten(ParseTree tree, List<String> steps) {
        if (tree instanceof ParserRuleContext node) {
            steps.add(quote("(" + grammar.getRule(node.getRuleIndex()).name));
            for (int child = 0; child < node.getChildCount(); child++) {
                flatten(node.getChild(child), steps);
            }
            steps.add(quote(")"));
        } else if (tree.getPayload() instanceof Token token && token.getType() != Token.EOF) {
            String name = parser.getVocabulary().getSymbolicName(token.getType());
            steps.add(quote((name == null ? "" : name) + " " + token.getText()));
        }
    }

    private static String quote(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        for (char unit : text.toCharArray()) {
            boolean isPlain = unit >= ' ' && unit <= '~' && unit != '"' && unit != '\\';
            if (isPlain) {
                quoted.append(unit);
            } else {
                quoted.append("\\u").append(Integer.toHexString(0x10000 | unit), 1, 5);
            }
        }
        return quoted.append('"').toString();
    }
}
