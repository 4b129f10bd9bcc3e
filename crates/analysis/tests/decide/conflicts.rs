use ellkay_analysis::Limits;

use crate::{advice, refused, run_with};

#[test]
fn each_example_in_the_manual_gives_its_diagnostic_alone() {
    let mut all = String::new();
    for entry in include_str!("../../../../docs/diagnostics/rules.md").split("\n### ").skip(1) {
        let Some(example) = entry.split("```\n").nth(1) else { continue };
        let (analysed, shown) = run_with(example, &Limits::default());
        assert_eq!(analysed.is_some(), !entry.starts_with('E'), "{shown}");
        assert!(
            shown.contains(&format!("[{}]", &entry[..5])) && shown.matches("]: ").count() == 1,
            "{shown}"
        );
        all += &shown;
    }
    insta::assert_snapshot!(all);
}

#[test]
fn conflicts_say_where_they_come_from_and_what_would_help() {
    let grammars = [
        r#"s = l "x" | r "y"; l = "a" "a" "a" "a" "a" "a" "a" "a" "a"; r = "a" "a" "a" "a" "a" "a" "a" "a" "a";"#,
        r#"NAME = /[a-z]+/; s = "begin" t; t = l "x" | r "y"; l = NAME*; r = NAME+;"#,
        r#"A = "a"; twice = A* A*;"#,
        r#"s = "a"? | "b"?;"#,
        r#"s = "let" p "=" #set | "let" p ";" #declare; p = "n"+;"#,
        r#"s = e "-" e; e = "n" | e "-" e;"#,
        r#"e = "n" | e "?" e "!" | e "?" e "." e;"#,
    ];
    insta::assert_snapshot!(grammars.map(refused).concat());
}

#[test]
fn hidden_left_recursion_is_found() {
    for grammar in
        [r#"a = "x"? a "y" | "z";"#, r#"e = "n" | e "+" e | "-"? e;"#, r#"a = (a "x")?;"#]
    {
        assert!(refused(grammar).starts_with("error[E0302]"), "{grammar}");
    }
}

#[test]
fn only_the_rules_at_fault_never_end() {
    let shown = refused(r#"top = a; a = "(" b; b = a ")"; lone = lone "x";"#);
    assert!(
        shown.contains("matches `a` and `b`")
            && shown.contains("matches `lone`")
            && !shown.contains("`top`"),
        "{shown}"
    );
}

#[test]
fn an_ambiguity_is_shown_by_a_shortest_complete_input() {
    for (grammar, input) in [
        (r#"s = x | y; x = "a"* "b"; y = "a"* "b";"#, "• b"),
        (r#"s = t | e; t = "c" t | "x"; e = "c" e | "x" | "y";"#, "• x"),
        (
            r#"s = "(" _t ")"; _t = l | r; l = "a"+ "b" "c"?; r = "a" "a" "a"* "b" "c";"#,
            "( • a a b c )",
        ),
        (r#"s = "if" s ("else" s)? | "x";"#, "if if x • else x"),
    ] {
        let shown = refused(grammar);
        assert!(
            shown.contains(&format!("the same input fits both choices, from `s`: `{input}`")),
            "{shown}"
        );
    }
}

#[test]
fn choices_that_differ_at_last_get_an_input_each_without_needless_keywords() {
    let shown = refused(
        r#"@soft(ID) KW = "exports"; ID = "n" | "m"; m = KW;
        s = a | b; a = ID ("." ID)* ";"; b = ID ("." ID)* "!";"#,
    );
    assert!(shown.contains(". m ;`") && shown.contains(". m !`"), "{shown}");
    assert!(!shown.contains("exports") && !shown.contains("KW"), "{shown}");
}

#[test]
fn the_alternatives_that_compete_are_marked() {
    let grammars = [
        // The first two are factored, and only the second of them is ambiguous with the third.
        r#"s = p "!" | p "?" | q; p = "n"+; q = "n"+ "?";"#,
        // All three begin alike for any length, and only two have an input in common.
        r#"s = a | b | c; a = "n"+ "!"; b = "n"+ "?"; c = "n"+ "?";"#,
        r#"s = ("a" | "b" | "c")* "b"?;"#,
    ];
    insta::assert_snapshot!(grammars.map(refused).concat());
}

#[test]
fn prefer_is_suggested_only_where_it_loses_nothing() {
    for grammar in [
        r#"s = l "x" | r "y"; l = "a"*; r = "a"+;"#,
        r#"e = "1" | e "between" e "and" e | e "and" e;"#,
        // The mark would win over the third alternative too, with which the others are factored.
        r#"s = "a" "b" | "a" "b" | "a" "c";"#,
        r#"s = "a"* "a"+;"#,
    ] {
        let shown = refused(grammar);
        assert!(!shown.contains("@prefer") && shown.contains("would reject"), "{shown}");
    }
    let shown = refused(r#"s = x | y; x = "a"; y = "a" "b"?;"#);
    assert!(shown.contains("`@prefer` at the start of the second of"), "{shown}");
    assert_eq!(advice(r#"s = x | @prefer y; x = "a"; y = "a" "b"?;"#), "");
}
