use ellkay_analysis::Limits;

use crate::{accepted, refused, run_with};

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

#[test]
fn exploding_lookahead_is_refused_by_name() {
    let grammar = format!(
        r#"s = l "!" | r "?"; l = _f40; r = _f40; _f0 = "a"; {}"#,
        chain(40, |last| format!("{last} \"x\" | {last} \"y\" {last}"))
    );
    let shown = run_with(&grammar, &Limits { max_lookahead_work: 100_000, ..Limits::default() })
        .err()
        .unwrap();
    assert!(shown.starts_with("error[E0420]") && shown.contains("--max-lookahead-work"), "{shown}");
}
