use crate::refused;

#[test]
fn each_example_in_the_manual_gives_its_diagnostic_alone() {
    let mut all = String::new();
    for entry in include_str!("../../../../docs/diagnostics/rules.md").split("\n### ").skip(1) {
        let Some(example) = entry.split("```\n").nth(1) else { continue };
        let shown = refused(example);
        assert!(
            shown.starts_with(&format!("error[{}]", &entry[..5]))
                && shown.matches("error[").count() == 1,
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
