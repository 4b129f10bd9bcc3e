//! The lexer's table and its dumps, from a grammar's text.

use ellkay_analysis::Limits;
use ellkay_analysis::lexers::{self, Construction, Options};
use ellkay_analysis::resolve::{SourceFile, resolve};
use ellkay_lowering::dump::lexer as dump;
use ellkay_lowering::lexer::{Encoding, LexerEncoding, LexerTable, ModeId};
use ellkay_runtime::machine::context::{MORE, ORDINARY, START_COLUMN};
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

fn read(path: &Path) -> Result<SourceFile, String> {
    let bytes = std::fs::read(path).map_err(|error| error.to_string())?;
    Ok(SourceFile { path: path.into(), identity: path.into(), bytes })
}

fn build(text: &str, construction: Construction, choice: LexerEncoding) -> LexerTable {
    let root =
        SourceFile { path: "grammar".into(), identity: "grammar".into(), bytes: text.into() };
    build_file(root, construction, choice)
}

fn build_file(root: SourceFile, construction: Construction, choice: LexerEncoding) -> LexerTable {
    let (limits, mut diagnostics) = (Limits::default(), Vec::new());
    let resolved = resolve(root, &mut read, &limits, &mut Sources::new(), &mut diagnostics);
    let table = resolved.and_then(|it| {
        let options = Options { construction, minimize: true };
        let lexers = lexers::build(&it, &limits, options, &mut diagnostics)?;
        LexerTable::new(&it.grammar, lexers, choice, &mut diagnostics)
    });
    table.unwrap_or_else(|| panic!("{diagnostics:#?}"))
}

fn table(text: &str) -> LexerTable {
    build(text, Construction::Thompson, LexerEncoding::Flat)
}

fn dfa_json(lexer: &LexerTable, mode: Option<ModeId>) -> serde_json::Value {
    serde_json::from_str(&dump::dfa_json(lexer, mode)).unwrap()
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
    let json = [dump::tokens_json, dfa_json, dump::stats_json].map(|it| it(&lexer, mode));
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
        let file = read(&path).unwrap();
        let [thompson, followpos] = [Construction::Thompson, Construction::Followpos]
            .map(|construction| build_file(file.clone(), construction, LexerEncoding::Flat).pack());
        assert!(thompson == followpos, "{}", path.display());
    }
}

const WITH_CONTEXT: &str = r##"
    LINE = "#" -> after('\n' | START), skip;
    END = "\n" -> follows(NAME);
    NAME = "n";
    ALIAS = "a" -> as(NAME);
    PIECE = "p" -> more;
    PATH = "nn" -> instead_of(NAME), not_after('n');
    line = (NAME | PATH) END;
"##;

#[test]
fn dumps_give_each_automaton_with_its_condition() {
    let lexer = table(WITH_CONTEXT);
    let stats = dump::stats_text(&lexer, None);
    let headings = stats.lines().filter(|line| !line.starts_with(' ') || line.contains("tokens"));
    let stats = Vec::from_iter(headings).join("\n");
    let json = dfa_json(&lexer, Some(ModeId::DEFAULT));
    let keys = |it: &serde_json::Value| format!("{} {} {}", it["name"], it["rescan"], it["when"]);
    let json = Vec::from_iter(json["modes"].as_array().unwrap().iter().map(keys)).join("\n");
    let dumps = [dump::tokens_text(&lexer, None), dump::dfa_text(&lexer, None), stats, json];
    insta::assert_snapshot!(dumps.join("\n"));
}

#[test]
fn context_tables_name_an_entry_for_each_context() {
    let lexer = table(WITH_CONTEXT);
    let (packed, context) = (lexer.pack(), lexer.pack_context());
    let kind = |name: &str| lexer.kinds.position(|it| it.name == name).unwrap().index();
    let words = |name: &str| &context.tokens[3 * kind(name)..][..3];
    let active = |row: u32, last: u32, column: usize| {
        let entry = context.scans[(row * context.width + last + context.bytes[column]) as usize];
        let automaton = &lexer.automata[usize::from(packed.modes[entry as usize].automaton)];
        Vec::from_iter(automaton.tokens.iter().map(|&id| &*lexer.kinds[id].name)).join(" ")
    };
    let (name, letter) = (words("NAME")[1], usize::from(b'n'));
    assert_eq!(active(0, 0, START_COLUMN), "LINE NAME ALIAS PIECE");
    assert_eq!(active(0, name, letter), "END NAME ALIAS PIECE");
    assert_eq!([active(1, 0, START_COLUMN), active(1, name, letter)], ["PATH", ""]);

    assert_eq!(words("ALIAS"), words("NAME"));
    assert_eq!([words("PIECE")[2], words("PATH")[2], words("END")[2]], [MORE, ORDINARY, ORDINARY]);
    assert_eq!(context.rescans[words("NAME")[2] as usize..], [1, 0, kind("PATH") as u32, 1]);
}

#[test]
fn without_conditions_each_row_names_its_mode() {
    let lexer = table(r#"@mode(m) extends default; X = "x" -> push(m);"#);
    let context = lexer.pack_context();
    assert!(!lexer.has_context() && !context.has_rescans());
    assert_eq!((context.width, &*context.scans), (1, &[0, 1][..]));
}

#[test]
fn an_automaton_for_the_start_alone_gets_no_code() {
    let text = r##"SHEBANG = "#!" -> after(START); X = "x";"##;
    let lexer = build(text, Construction::Thompson, LexerEncoding::Auto);
    assert_eq!(Vec::from_iter(lexer.automata.iter().map(|it| it.direct)), [false, true]);
    assert!(lexer.automaton(ModeId::DEFAULT).direct);
}
