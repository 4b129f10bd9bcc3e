use ellkay_analysis::Limits;

use crate::{accepted, refused, refused_with};

/// `_f0` to `_fN`, each made from the one before.
fn chain(count: usize, body: impl Fn(&str) -> String) -> String {
    (1..=count).map(|n| format!("_f{n} = {};", body(&format!("_f{}", n - 1)))).collect()
}

#[test]
fn fragments_that_double_cost_nothing() {
    let (_, analysis) = accepted(&format!(
        r#"s = _f60; _f0 = "a"; {}"#,
        chain(60, |last| format!("{last} {last}"))
    ));
    assert_eq!(analysis.instances.len(), 62);
}

#[test]
fn an_example_too_long_to_print_is_cut() {
    let shown = refused(&format!(
        r#"s = _f60 "b" "c"? "c"?; _f0 = "a"; {}"#,
        chain(60, |last| format!("{last} {last}"))
    ));
    assert!(shown.contains("`… b • c`"), "{shown}");
}

#[test]
fn a_long_chain_of_rules_needs_no_stack() {
    accepted(&format!(r#"s = _f5000 "a"; _f0 = "b"?; {}"#, chain(5000, str::to_owned)));
}

/// `_f40` begins in more ways than lookahead can follow.
fn explosive() -> String {
    format!(r#"_f0 = "a"; {}"#, chain(40, |last| format!("{last} \"x\" | {last} \"y\" {last}")))
}

/// The code and the rule of each error, with little work allowed.
fn errors(grammar: &str) -> Vec<String> {
    let shown = refused_with(grammar, &Limits { max_lookahead_work: 100_000, ..Limits::default() });
    let headings = shown.lines().filter(|line| line.starts_with("error["));
    headings.map(|line| format!("{} {}", &line[6..11], line.split('`').nth(1).unwrap())).collect()
}

/// A rule whose choices stay alike in 12^7 ways.
fn dear(name: &str) -> String {
    let nest = |own: &str, middle: &str| {
        let brackets: String = (0..12).map(|n| format!(r#""({n}" {own} "){n}" | "#)).collect();
        format!(r#"{own} = {brackets} "{middle}";"#)
    };
    let [left, right] = ["l", "r"].map(|side| format!("_{name}_{side}"));
    format!("{name} = @prefer(8) {left} | {right};\n{}\n{}\n", nest(&left, "l"), nest(&right, "r"))
}

#[test]
fn exploding_lookahead_is_refused_by_name() {
    let grammar = format!(r#"s = l "!" | r "?"; l = _f40; r = _f40; {}"#, explosive());
    let shown =
        refused_with(&grammar, &Limits { max_lookahead_work: 100_000, ..Limits::default() });
    assert!(shown.starts_with("error[E0420]") && shown.contains("--max-lookahead-work"), "{shown}");
    assert!(!shown.contains("@prefer"), "{shown}");
}

#[test]
fn running_out_of_work_hides_no_other_error() {
    let (first, last) = (r#"first = "x" | "x";"#, r#"last = "y"* "y"*;"#);
    assert_eq!(
        errors(&format!("{first} {} {} {last}", dear("one"), dear("two"))),
        ["E0301 first", "E0420 one", "E0420 two", "E0301 last"]
    );
}

#[test]
fn many_dear_decisions_starve_no_cheap_one() {
    let rules: String = (0..12).map(|n| dear(&format!("d{n}"))).collect();
    let errors =
        errors(&format!(r#"{rules} fine = @prefer(2) "a" "b" | "a" "c"; last = "x" | "x";"#));
    assert_eq!((errors.len(), errors[12].as_str()), (13, "E0301 last"), "{errors:?}");
}

#[test]
fn every_conflict_is_reported_without_using_up_the_work() {
    let rules: String = (0..300).map(|n| format!("r{n} = \"x{n}\" | \"x{n}\";\n")).collect();
    assert_eq!(errors(&rules), (0..300).map(|n| format!("E0301 r{n}")).collect::<Vec<_>>());
}

#[test]
fn a_conflict_that_shows_only_once_a_rule_is_copied_is_counted() {
    let grammar = r#"first = "x" | "x"; s = "1" _many "a" | "2" _many | "3" _many "b"*; _many = ("a" | "b")*;"#;
    assert_eq!(errors(grammar), ["E0301 first", "E0301 _many"]);
}
