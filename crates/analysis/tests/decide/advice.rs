use crate::advice;

const WORDS: &str = r#"@soft(NAME) USE = "use"; NAME = "use" | "n"; COLON = ":"; END = ";";"#;

#[track_caller]
fn assert_loses(grammar: &str, code: &str, input: &str) {
    let shown = advice(grammar);
    assert!(
        shown.matches("]: ").count() == 1
            && shown.contains(&format!("[{code}]"))
            && shown.contains(&format!("the parser rejects it: `{input}`")),
        "{shown}"
    );
}

#[test]
fn prefer_that_loses_input_is_shown_with_one() {
    for (grammar, input) in [
        (r#"s = "a" #short | @prefer "a" "b" #long;"#, "a"),
        (r#"e = "1" | e "between" e "and" e | @prefer e "and" e;"#, "1 between 1 and 1"),
        (r#"s = (@prefer "a")* "a";"#, "a"),
        (r#"s = ("a" "b" | @prefer "a" "c")+;"#, "a b"),
        (r#"s = @prefer(2) "a" "b" "c" | "a" "b" "d" | "a" "e";"#, "a b d"),
        (r#"s = "<" _x ">"; _x = @prefer "a" "b" | _y; _y = "c" | "a" "d";"#, "< a d >"),
        // The shortest input that is overruled still parses.
        (r#"s = @prefer "a" "b" | "a" ("b" | "c" "d");"#, "a c d"),
        (r#"s = @prefer ("a" | "b" "c") | ("a" | "b");"#, "b"),
        (r#"s = (@prefer "a")* ("a" "b"?)?;"#, "a b"),
        // Without either mark the other would lose it too.
        (r#"s = (@prefer "a")* _more "a"; _more = (@prefer "a")*;"#, "a"),
    ] {
        assert_loses(grammar, "A0301", input);
    }
}

#[test]
fn prefer_that_only_picks_a_tree_gets_no_advice() {
    for grammar in [
        r#"s = "if" s (@prefer "else" s)? | "x";"#,
        r#"s = (@prefer "a")* "a"*;"#,
        r#"s = @prefer x | y; x = "a" "b"?; y = "a";"#,
        r#"s = @prefer(2) "a" "b" | "a" "c";"#,
    ] {
        assert_eq!(advice(grammar), "");
    }
}

#[test]
fn a_harmless_prefer_is_not_blamed_for_what_another_loses() {
    let shown = advice(r#"s = "if" s (@prefer "else" s)? | t; t = "a" | @prefer "a" "b" | "x";"#);
    assert!(shown.contains("rule `t`") && !shown.contains("rule `s`"), "{shown}");
}

#[test]
fn a_longest_match_that_leaves_every_alternative_usable_gets_no_advice() {
    let calls = r#"s = (_e ("=" "n")?)*; _e = ("n" | "(" _e ")") (@prefer "(" _e ")")*;"#;
    assert_eq!(advice(calls), "");
}

#[test]
fn a_soft_keyword_that_loses_long_input_is_shown_with_one() {
    let rules = r#"s = "use" NAME+ ";" | NAME NAME+ "!";"#;
    assert_loses(&format!("{WORDS} {rules}"), "A0302", "use n n n n n n n !");
    let rules = r#"s = "use" _e ":" | NAME _e ";"; _e = "(" _e ")" | "[" _e "]" | "1";"#;
    assert!(advice(&format!("{WORDS} {rules}")).contains("[A0302]"));
}

#[test]
fn an_ending_is_held_to_its_word() {
    let words = WORDS.replace("(NAME)", "(NAME, COLON before END)");
    assert_eq!(advice(&format!(r#"{words} s = "use" NAME+ ":" ";" | NAME NAME+ ";";"#)), "");
    let rules = r#"s = "use" NAME+ ":"? "!"? ";" | NAME NAME+ "?" ";";"#;
    assert_loses(&format!("{words} {rules}"), "A0302", "use n ;");
}

#[test]
fn a_soft_keyword_that_loses_nothing_gets_no_advice() {
    for rules in [
        r#"s = "use" NAME ";" | NAME NAME "!";"#,
        // Whatever it could be as a name, it can be as the keyword.
        r#"s = "use" NAME* ";" | NAME NAME* ";";"#,
        // It is reserved here on purpose.
        r#"s = @prefer "use" | NAME "." NAME;"#,
    ] {
        assert_eq!(advice(&format!("{WORDS} {rules}")), "");
    }
}
