//! The lexer's table and its dumps, from a grammar's text.

use ellkay_analysis::Limits;
use ellkay_analysis::lexers::{self, Construction, Options};
use ellkay_analysis::resolve::resolve_text;
use ellkay_lowering::dump::lexer as dump;
use ellkay_lowering::lexer::{Encoding, LexerEncoding, LexerTable, ModeId};
use ellkay_syntax::Sources;
use std::path::Path;

const GRAMMAR: &str = r#"
    /// A number with a point.
    FLOAT = /[0-9]+\./ -> not_before('.');
    INT = /[0-9]+/;
    WS = /[ \n]/ -> skip;
    OPEN = "\"" -> push(text);
    LONG = "[" fence:"="* "[" -> until("]" fence "]");
    @mode(text) { TEXT = /[é\\&]+/; CLOSE = "\"" -> pop; }
    value = FLOAT | INT ".." INT | LONG | OPEN TEXT CLOSE;
"#;

fn build(text: &str, construction: Construction, choice: LexerEncoding) -> LexerTable {
    let (limits, mut diagnostics) = (Limits::default(), Vec::new());
    let table = resolve_text(text, &limits, &mut Sources::new(), &mut diagnostics).and_then(|it| {
        let options = Options { construction, minimize: true };
        let lexers = lexers::build(&it, &limits, options, &mut diagnostics)?;
        LexerTable::new(&it.grammar, lexers, choice, &mut diagnostics)
    });
    table.unwrap_or_else(|| panic!("{diagnostics:#?}"))
}

fn table(text: &str) -> LexerTable {
    build(text, Construction::Thompson, LexerEncoding::Flat)
}

#[test]
fn text_dumps() {
    let lexer = table(GRAMMAR);
    let dumps = [dump::tokens_text, dump::dfa_text, dump::stats_text].map(|it| it(&lexer, None));
    insta::assert_snapshot!(dumps.join("\n"));
}

#[test]
fn dumps_of_one_mode_keep_its_text_escaped() {
    let lexer = table(GRAMMAR);
    let mode = lexer.mode_named("text");
    let json = [dump::tokens_json, dump::dfa_json, dump::stats_json].map(|it| it(&lexer, mode));
    let json = json.map(|value| value.to_string()).join("\n");
    insta::assert_snapshot!(dump::dfa_dot(&lexer, mode) + &json);
}

#[test]
fn a_mode_has_layout_where_newline_can_win() {
    let lexer = table(
        r#"@layout(NEWLINE, INDENT, DEDENT);
        @mode(paren) extends default; @mode(block) extends default;
        @mode(paren) BREAK = "\n" -> skip;
        NEWLINE = /\n/; L = "(" -> push(paren); B = "{" -> push(block); Q = "'" -> push(text);
        @mode(text) END = "'" -> pop;"#,
    );
    let has_layout = |name| lexer.pack().modes[lexer.mode_named(name).unwrap().index()].layout;
    assert_eq!(["default", "paren", "block", "text"].map(has_layout), [true, false, true, false]);
}

#[test]
fn a_grammars_own_bom_replaces_the_built_in_one() {
    assert_eq!(table(r#"X = "x";"#).pack().bom, Some(2));
    assert_eq!(table(r#"BOM = "\u{FEFF}";"#).pack().bom, None);
}

#[test]
fn each_choice_gives_its_encoding() {
    let choices =
        [LexerEncoding::Flat, LexerEncoding::Comb, LexerEncoding::Bitmap, LexerEncoding::Packed];
    for (choice, encoding) in choices.into_iter().zip(Encoding::ALL) {
        let lexer = build(GRAMMAR, Construction::Thompson, choice);
        assert!(lexer.automata.iter().all(|it| it.encoding == encoding && !it.direct));
    }
    let direct = build(GRAMMAR, Construction::Thompson, LexerEncoding::Direct);
    assert!(direct.automaton(ModeId::DEFAULT).direct);
}

#[test]
fn both_constructions_agree_on_every_shipped_grammar() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../grammars");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> =
        paths.filter(|it| it.extension().is_some_and(|it| it == "grammar")).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let [thompson, followpos] = [Construction::Thompson, Construction::Followpos]
            .map(|construction| build(&text, construction, LexerEncoding::Flat).pack());
        assert!(thompson == followpos, "{}", path.display());
    }
}
