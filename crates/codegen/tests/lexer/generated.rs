//! Compiles scanners for written and for random grammars, and runs `program.rs` on them.

use crate::compile;
use ellkay_codegen::rust::lexer::{self, ParserNeeds};
use ellkay_codegen::writer::Writer;
use ellkay_lowering::lexer::{LexerEncoding, LexerTable};
use ellkay_runtime::machine::context::ContextTables;
use std::path::Path;
use std::process::Command;

/// A grammar, the pieces of its inputs, and ordinary text on which no scan may miss.
type Case<'a> = (&'a str, &'a [&'a str], &'a str);

const CASES: &[Case] = &[
    (
        include_str!("../../../../grammars/json.grammar"),
        &[
            "\"",
            "\\",
            "u00e9",
            "n",
            "-",
            "0",
            "12",
            ".",
            "e",
            "true",
            "nul",
            "l",
            " ",
            "[",
            ",",
            "some longer text",
        ],
        r#"{"a\n": [1.5e+3, -0, true, null], "é€😀": "\u00e9"}"#,
    ),
    (
        r#"IF = "if"; IN = "in"; LONG = "implementation"; IS_NOT = "is not"; R = "r'" !"'"* "'";
           OF = "of" -> not_before('('); ET = "ét"; NAME = /[\p{XID_Start}_]\p{XID_Continue}*/; S = " "+ -> skip;"#,
        &["i", "f", "n", "implementation", "is", " not", "r", "'", "of", "(", " ", "ét", "_", "1"],
        "if iffy implementation implementations is not is r'é' été ét 名前",
    ),
    (
        r#"KEY = "key"i; SELECT = "select"i; A_1 = "a_1"i; NAME = /[a-zA-Z_][a-zA-Z_0-9]*/; S = " ";"#,
        &["K", "\u{212a}", "ey", "EY", "sEl", "ect", "A", "_1", " "],
        "Key SELECT selects a_1",
    ),
    (
        r#"DO = "do"; UP = "up"i; WORD = /[^ ]+/; S = " ";"#,
        &["d", "o", "D", "U", "p", " ", "\0"],
        "do uP dé é",
    ),
    (
        r#"FLOAT = /[0-9]+\.[0-9]+(e-?[0-9]+)?/; INT = /[0-9]+/; DOT = "."; DOTS = "..."; W = /[a-z]+/;
           END = "!" -> before(EOF | ' '); S = " ";"#,
        &["1", ".", "e", "-", "x", "!", " "],
        "1.max 2.5em 1..2 ! ",
    ),
    (
        r#"TEXT = /[^<&\x{fffe}\x{ffff}]+/; OPEN = "<" -> push(tag); NOTE = "<!--" !"-->"* "-->";
           @mode(tag) { NAME = /[a-z]+/; CLOSE = ">" -> pop; RAW = "[" f:"="* "[" -> until("]" f "]"); }"#,
        &["<", ">", "!--", "-", "a", "\u{fffe}", "\u{ff01}", "[", "]", "=", "some longer text"],
        "日本語 <a>\u{ff01} x<!-- a - é -->",
    ),
    (
        r#"@layout(NL, IN, DE); @mode(p) extends default; @mode(p) BREAK = "\n" -> skip;
           NL = "\n"; S = " "+ -> skip; X = "x"+; L = "(" -> push(p); R = ")" -> pop;"#,
        &["\n", " ", "x", "(", ")"],
        "x (x\n x) ",
    ),
    ("A = /(ab|ba)*c/;", &["a", "b", "c"], "abbacc"),
    ("A = /a*b/;", &["a", "b"], "aabb"),
    ("WIDE = /[ab]*a[ab]{8}/; C = 'c';", &["a", "b", "ab", "c"], "babbbbbbbbc"),
    ("E = 'é'+;", &["a"], "éé"),
    // Most of the time its automaton has no token.
    ("A = 'a' -> after('b');", &["a", "b"], ""),
    (
        r##"NOTE = "#" /(?-u:[^\n])*/; TEXT = '"' (/(?-u:[^"\\])/ | "\\" /(?-u:.)/)* '"';
            NAME = /(?-u:[a-z\x80-\xff])+/; IF = "IF"; S = "\n";"##,
        &["#", "\n", "\"", "\\", "a", "IF", "some longer text"],
        "# é\n\"a\\é\"IF",
    ),
    (
        r##"TITLE = "#" -> after('\n' | START); HASH = "#"; END = "\n" -> follows(NAME);
            S = /[ \n]/ -> skip; NAME = /[a-z]+/; OPEN = "<" -> push(tag);
            @mode(tag) { TAG = /[a-z-]+/ -> as(NAME), not_follows(NAME); CLOSE = ">" -> pop, follows(NAME); }"##,
        &["#", "\n", " ", "a", "-", "<", ">"],
        "",
    ),
    (
        r#"OPEN = "'" -> more, push(text); NAME = /[a-z]+/;
           @mode(text) { ESCAPE = "\\" /(?s-u:.)/ -> more; TEXT = /[^'\\]+/ -> more;
                         BYTE = /(?-u:[\x80-\xff])/ -> more; STRING = "'" -> pop; }"#,
        &["'", "\\", "a", "some longer text"],
        "",
    ),
];

/// Xorshift: the same grammars on every run.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 32) as usize % bound
    }

    fn pattern(&mut self, depth: usize) -> String {
        const ATOMS: [&str; 10] = [
            "'a'",
            "'b'",
            "'c'",
            "'é'",
            "\"ab\"",
            "'a'..'c'",
            "!'a'",
            "!('b' | 'é')",
            "!('a' | 'c')",
            "/(?-u:[^b])+/",
        ];
        let choice = if depth == 0 { 0 } else { self.below(7) };
        let mut inner = || self.pattern(depth - 1);
        match choice {
            0 => ATOMS[self.below(ATOMS.len())].to_owned(),
            1 | 2 => format!("{} {}", inner(), inner()),
            3 => format!("({} | {})", inner(), inner()),
            4 => format!("({})+", inner()),
            5 => format!("{} ({})*", inner(), inner()),
            _ => format!("({})? {}", inner(), inner()),
        }
    }

    fn grammar(&mut self) -> String {
        const ACTIONS: [&str; 11] = [
            "",
            "",
            "",
            "",
            " -> skip",
            " -> not_before('a')",
            " -> before('b' | EOF)",
            " -> after('a' | START)",
            " -> not_follows(T0)",
            " -> more",
            " -> as(T0)",
        ];
        let mut grammar = String::new();
        let has_words = self.below(2) == 0;
        for index in 0..if has_words { 3 } else { 0 } {
            let word: String =
                (0..=self.below(4)).map(|_| ['a', 'b', 'c'][self.below(3)]).collect();
            grammar += &format!("K{index} = \"{word}\";\n");
        }
        for index in 0..=self.below(3) {
            let action = ACTIONS[self.below(ACTIONS.len())];
            grammar += &format!("T{index} = {}{action};\n", self.pattern(3));
        }
        if has_words {
            grammar += ["W = /[a-c]+/;", "W = /[^ ]+/;", "W = /[abé][a-cé]*/;"][self.below(3)];
        }
        grammar
    }
}

/// Those of a parser that tests no gap, so that each kind as reported is its own symbol.
fn needs(table: &LexerTable) -> ParserNeeds {
    let context = table.has_context().then(|| {
        let reported = table.kinds.iter_enumerated().map(|(id, token)| token.alias.unwrap_or(id));
        let symbols = reported.flat_map(|kind| [kind.raw().into(); 4]).collect();
        let kinds = table.kinds.indices().flat_map(|kind| [kind.raw().into(), 0]).collect();
        ContextTables { symbols, kinds, ..table.pack_context() }
    });
    ParserNeeds { is_watched: context.is_some(), context, ..ParserNeeds::default() }
}

/// A module around one scanner, with the least that it needs of a generated parser.
fn module(out: &mut Writer, index: usize, table: &LexerTable) {
    let variants: Vec<String> = (0..table.kinds.len()).map(|id| format!("K{id}")).collect();
    out.open(format!("mod case{index} {{"));
    out.line(format!("language!({});", variants.join(", ")));
    lexer::print(out, table, &variants, &needs(table));
    out.close("}");
}

fn program(random_grammars: usize) -> String {
    use LexerEncoding::{Bitmap, Comb, Direct, Flat, Packed};
    let mut cases = Vec::new();
    for (index, &(grammar, pieces, ordinary)) in CASES.iter().enumerate() {
        let table = |choice| compile(grammar, choice).unwrap_or_else(|errors| panic!("{errors:?}"));
        cases.push((grammar.to_owned(), table(Direct), pieces, ordinary));
        cases.push((
            grammar.to_owned(),
            table([Flat, Comb, Bitmap, Packed][index % 4]),
            pieces,
            "",
        ));
    }
    let mut random = Random(0x2545_f491_4f6c_dd1d);
    let pieces = &["a", "b", "c", "ab", " "][..];
    let valid = std::iter::repeat_with(|| random.grammar())
        .filter_map(|grammar| Some((grammar.clone(), compile(&grammar, Direct).ok()?, pieces, "")));
    cases.extend(valid.take(random_grammars));

    let mut out = Writer::new("    ");
    out.line(include_str!("program.rs"));
    for (index, (_, table, ..)) in cases.iter().enumerate() {
        module(&mut out, index, table);
    }
    out.open("fn main() {");
    for (index, (grammar, _, pieces, ordinary)) in cases.iter().enumerate() {
        out.line(format!("check(case{index}::Language, {grammar:?}, &{pieces:?}, {ordinary:?});"));
    }
    out.close("}");
    out.finish()
}

fn run(command: &mut Command) {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
}

fn build_and_run(compiler: &str, flags: &[&str], random_grammars: usize) {
    let folder = tempfile::tempdir().unwrap();
    let runtime = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../runtime/src/lib.rs");
    std::fs::write(folder.path().join("main.rs"), program(random_grammars)).unwrap();
    let library =
        ["--edition=2021", "--crate-type=rlib", "--crate-name=ellkay_runtime", "--cap-lints=allow"];
    run(Command::new("rustc").current_dir(&folder).args(library).arg(runtime));
    let binary = ["main.rs", "-Dwarnings", "--extern=ellkay_runtime=libellkay_runtime.rlib"];
    run(Command::new(compiler).current_dir(&folder).args(binary).args(flags));
    run(&mut Command::new(folder.path().join("main")));
}

#[test]
fn generated_scanners_agree_with_the_general_lexer() {
    build_and_run("rustc", &["--edition=2024"], 25);
}

#[test]
#[ignore = "needs clippy"]
fn many_scanners_agree_and_pass_clippy() {
    build_and_run("clippy-driver", &["--edition=2021"], 120);
}

#[test]
fn the_code_of_a_huge_automaton_stays_small() {
    let table = compile("WIDE = /[ab]*a[ab]{11}/;", LexerEncoding::Direct).unwrap();
    let variants = vec!["Kind".to_owned(); table.kinds.len()];
    assert!(table.automata[0].dfa.state_count() > 4000);
    assert!(lexer::print(&mut Writer::new("    "), &table, &variants, &Default::default()) < 1000);
}
