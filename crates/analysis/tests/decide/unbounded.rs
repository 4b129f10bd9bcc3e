//! What `@unbounded` allows, and each thing that it still refuses.

use ellkay_analysis::Limits;

use crate::{accepted, advice, refused, refused_with};

/// The grammar has one error, with all of these in it.
#[track_caller]
fn assert_error(shown: &str, parts: &[&str]) {
    assert_eq!(shown.matches("]: ").count(), 1, "{shown}");
    parts.iter().for_each(|part| assert!(shown.contains(part), "no {part} in {shown}"));
}

#[test]
fn left_recursion_needs_the_mark_on_each_of_its_rules() {
    let offer = |rules| format!("put `@unbounded` before {rules} to");
    let (a, b) = (r#"a = b "x" | "x";"#, r#"b = a "y";"#);
    assert_error(&refused(&format!("{a} {b}")), &["[E0302]", &offer("`a` and `b`"), "unambiguous"]);
    assert_error(&refused(&format!("@unbounded {a} {b}")), &["[E0302]", &offer("`b`")]);
    accepted(&format!("@unbounded {a} @unbounded {b}"));
    for rule in [r#"a = (a "y")? "x";"#, r#"a = (a | "y") "x";"#, r#"a = (a "y")* "x";"#] {
        assert_error(&refused(rule), &["[E0302]", &offer("`a`")]);
        accepted(&format!("@unbounded {rule}"));
    }
}

#[test]
fn left_recursion_behind_something_empty_is_refused() {
    for rules in [
        r#"a = "y"? a "x" | "x";"#,
        r#"a = e b "x" | "x"; b = a "y"; e = | "e";"#,
        r#"a = b "x" | "x"; b = "y"* a;"#,
        r#"a = | a a "x";"#,
    ] {
        for mark in ["", "@unbounded;"] {
            let shown = refused(&format!("{mark} {rules}"));
            assert_error(&shown, &["[E0302]", "can leave out what is before this"]);
            assert!(!shown.contains("put `@unbounded`"), "{shown}");
        }
    }
}

#[test]
fn a_rule_that_derives_itself_is_refused() {
    for rules in [
        r#"a = b | "x"; b = a;"#,
        r#"a = (a | "x");"#,
        r#"a = b "y"? | "x"; b = "z"? a;"#,
        r#"a = _f | "x"; _f = a+;"#,
    ] {
        assert_error(&refused(&format!("@unbounded; {rules}")), &["[E0302]", "can be just"]);
    }
}

#[test]
fn a_corner_must_come_to_one_node() {
    accepted(r#"@unbounded; a = _b "x"; _b = a "y" | "z" "z";"#);
    let shown = refused(r#"@unbounded; a = _b "x"; _b = _c "y" | a | "z"; _c = _b "w";"#);
    assert_error(&shown, &["[E0305]", "the left operand `_b`"]);
    accepted(r#"@unbounded; a = _b "x"; _b = _c "y" #y | a | "z" #z; _c = _b "w" #w;"#);
    let shown = refused(r#"@unbounded; s = _e; _e = "1" | _e "+" _e #sum;"#);
    assert_error(&shown, &["[E0305]", "`_e`"]);
}

#[test]
fn only_one_rule_of_a_cycle_may_order_operators() {
    let with = |operator| format!(r#"@unbounded; a = "1" | b | a "+" a; b = a "!" | {operator};"#);
    for operator in [r#"b "*" b"#, r#"b "*" | "-" b"#, r#"@nonassoc b "*""#] {
        assert_error(&refused(&with(operator)), &["[E0308]", "`a` and `b`"]);
    }
    accepted(&with(r#"b "*" | b "?""#));
}

#[test]
fn a_cycle_that_is_too_large_names_the_limit() {
    let rules: String =
        (0..40).map(|n| format!(r#"r{n} = r{} "x" | "y";"#, (n + 1) % 40)).collect();
    let source = format!("@unbounded; {rules}");
    let shown = refused_with(&source, &Limits { max_size: 2000, ..Limits::default() });
    assert_error(&shown, &["[E0422]", "2000", "--max-size"]);
    accepted(&source);
}

#[test]
fn only_a_preference_can_take_too_much_work() {
    let limits = Limits { max_lookahead_work: 1, ..Limits::default() };
    let with = |mark| format!(r#"@unbounded; s = {mark} t "a" | t "b"; t = "c" t? | "d" t t;"#);
    assert!(crate::run_with(&with(""), &limits).0.is_some());
    assert_error(&refused_with(&with("@prefer(4)"), &limits), &["[E0420]", "a preference"]);
}

#[test]
fn a_soft_keyword_loses_no_input() {
    let rules =
        r#"@soft(NAME) USE = "use"; NAME = /[a-z]+/; s = "use" NAME+ ";" | NAME NAME+ "!";"#;
    assert_error(&advice(rules), &["[A0302]", "`@unbounded`"]);
    assert_eq!(advice(&format!("@unbounded; {rules}")), "");
}
