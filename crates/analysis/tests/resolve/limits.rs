use ellkay_analysis::Limits;

use crate::{accepted, run, run_with};

fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|n| line(n, n + 1) + "\n").collect()
}

#[track_caller]
fn assert_refused(text: &str, limits: Limits, code: &str, words: &[&str]) {
    let outcome = run_with(text, limits);
    assert_eq!(outcome.codes(), [code]);
    let diagnostic = &outcome.diagnostics[0];
    let said = format!("{} {:?} {:?}", diagnostic.message, diagnostic.notes, diagnostic.helps);
    assert!(words.iter().all(|word| said.contains(word)), "{said}");
}

/// Grammars that nest `depth` levels, each in another way.
fn nested(depth: usize) -> Vec<String> {
    let wrap =
        |open: &str, core: &str, close: &str| open.repeat(depth) + core + &close.repeat(depth);
    vec![
        format!("s = {};", wrap("'a' x:(", "'b'", " | 'c')*")),
        format!("s = 'a'?{};", "?".repeat(depth)),
        format!("T = 'a'{{1}}{};", "{1}".repeat(depth)),
        format!("T = {};", wrap("!(", "'b'", ")")),
        format!("s = {}; _f<x> = x;", wrap("_f<", "'b'", ">")),
        wrap("@mode(default) {", "T = 'a';", "}"),
        format!("T = /{}/;", wrap("a(", "b", "|c)*")),
        format!("T = /a+{}/;", "+".repeat(depth)),
        format!("T = /[{}]/;", wrap("[a", "b", "]")),
        format!(
            "@states {{ s = {} -> ^A; }}",
            "(".repeat(depth - 1) + "'a'" + &")".repeat(depth - 1)
        ),
    ]
}

#[test]
fn every_way_to_nest_meets_the_same_limit() {
    for text in nested(256) {
        accepted(&text);
    }
    for text in [nested(257), nested(20_000)].concat() {
        assert_refused(&text, Limits::default(), "E0401", &["256", "--max-nesting"]);
    }
}

#[test]
fn the_stack_grows_with_the_nesting_limit() {
    for text in nested(2_000) {
        assert_eq!(
            run_with(&text, Limits { max_nesting: 2_000, ..Limits::default() }).rendered(),
            ""
        );
    }
}

#[test]
fn repeats_stacked_on_groups_add_up() {
    let text = format!("s = {}'a'{};", "(".repeat(100), ")???".repeat(100));
    assert_refused(&text, Limits::default(), "E0401", &["`s`"]);
}

#[test]
fn arguments_cannot_nest_past_the_limit() {
    let chain = lines(100, |n, next| format!("_f{n}<x> = _f{next}<x?>;"));
    let limits = Limits { max_nesting: 8, ..Limits::default() };
    assert_refused(&format!("s = _f0<'a'>; {chain} _f100<x> = x;"), limits, "E0401", &["_f"]);
}

#[test]
fn long_chains_resolve() {
    const LENGTH: usize = 20_000;
    let tokens = lines(LENGTH, |n, next| format!("_T{n} = 'a' _T{next};"));
    let rules = lines(LENGTH, |n, next| format!("_r{n}<x> = _r{next}<x>;"));
    let text =
        format!("s = _r0<T>; T = _T0; {tokens} {rules} _T{LENGTH} = 'b'; _r{LENGTH}<x> = x;");
    assert_eq!(accepted(&text).grammar.rules.len(), LENGTH + 2);
}

#[test]
fn a_long_cycle_gives_a_short_message() {
    let outcome = run(&lines(2_000, |n, next| format!("_T{n} = _T{};", next % 2_000)));
    assert_eq!(outcome.codes(), ["E0120"]);
    assert!(outcome.diagnostics[0].message.contains("`_T5` and 1994 more"));
}

#[test]
fn what_doubles_is_refused_by_name() {
    let small = Limits { max_size: 10_000, ..Limits::default() };
    let fragments = lines(80, |n, next| format!("_T{n} = _T{next} _T{next};"));
    let arguments = lines(80, |n, next| format!("_f{n}<x> = _f{next}<(x x)>;"));
    let uses = lines(80, |n, next| format!("_f{n}<x> = _f{next}<_a<x>> _f{next}<_b<x>>;"));
    for (text, culprit) in [
        (format!("T = _T0; {fragments} _T80 = 'a';"), "`T`"),
        (format!("T = _T0; {fragments} _T80 = \"ab\" !\"ab\"*;"), "`T`"),
        (format!("s = _f0<'a'>; {arguments} _f80<x> = x;"), "`_f"),
        (format!("s = _f0<'a'>; {uses} _f80<x> = x; _a<x> = x; _b<x> = x;"), "`_"),
        ("T = /(a{4000000000}){4000000000}/;".to_owned(), "`T`"),
        (format!("T = /{}/;", r"\w".repeat(1_000)), "`T`"),
    ] {
        assert_refused(&text, small, "E0402", &[culprit, "10000", "--max-size"]);
    }
    let heirs =
        lines(200, |n, next| format!("@mode(m{next}) extends m{n}; @mode(m{n}) T{n} = 'a';"));
    assert_refused(&heirs, small, "E0403", &["--max-size"]);
}

#[test]
fn copied_labels_and_docs_count_towards_the_size() {
    let small = Limits { max_size: 1_000, ..Limits::default() };
    let grammar = |label: &str, doc: &str| {
        format!("s = _f<{label}:'a'> _f<'b'> _f<'c'>;\n/// {doc}\n_f<x> = x x x;")
    };
    assert_eq!(run_with(&grammar("short", "short"), small).rendered(), "");
    let long = "a".repeat(20_000);
    assert_refused(&grammar(&long, "short"), small, "E0402", &["`_f`"]);
    assert_refused(&grammar("short", &long), small, "E0402", &["`s`"]);
}

#[test]
fn ids_cannot_overflow() {
    let tokens = format!("s = {};", lines(29_998, |n, _| format!("\"{n}\"")));
    let nodes = format!("s = {};", lines(30_000, |n, _| format!("#n{n} |")));
    let modes = format!("@mode({} last) A = 'a';", lines(29_999, |n, _| format!("m{n},")));
    for (text, what) in [(tokens, "token"), (nodes, "node"), (modes, "modes")] {
        assert_refused(&text, Limits::default(), "E0404", &["30000", what]);
    }
}
