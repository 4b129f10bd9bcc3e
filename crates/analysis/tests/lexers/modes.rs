//! Which modes can be active where: alarms on broken grammars, and none on working ones.

use crate::assert_codes;

const STRINGS: &str = r#"
    NAME = /[a-z]+/; OPEN = "\"" -> push(text); RBRACE = "}" -> pop;
    @mode(text) { TEXT = /[a-z]+/; HOLE = "${" -> push(default); CLOSE = "\"" -> pop; }
"#;

#[track_caller]
fn assert_rules(rules: &str, codes: &[&str]) {
    assert_codes(&format!("{STRINGS} {rules}"), codes);
}

#[test]
fn a_rule_that_works_only_inside_a_mode_is_normal() {
    assert_rules("value = NAME | OPEN part* CLOSE; part = TEXT | HOLE value RBRACE;", &[]);
    assert_rules("value = NAME; unused = TEXT CLOSE;", &[]);
    assert_rules("part = TEXT | OPEN part CLOSE; string = OPEN part CLOSE;", &[]);
}

#[test]
fn modes_flow_into_and_out_of_rules() {
    assert_rules("value = OPEN part CLOSE; part = NAME;", &["E0209"]);
    assert_rules("value = open NAME; open = OPEN;", &["E0209"]);
    assert_rules("value = open TEXT; open = OPEN;", &[]);
    assert_rules("value = TEXT;", &["E0209"]);
}

#[test]
fn a_pop_uncovers_only_what_can_lie_beneath() {
    assert_rules("value = OPEN CLOSE TEXT;", &["E0209"]);
    assert_rules("value = OPEN HOLE RBRACE TEXT;", &[]);
    assert_rules("value = RBRACE NAME;", &[]);
}

#[test]
fn a_later_turn_of_a_loop_counts() {
    assert_rules("value = (TEXT | OPEN)*;", &[]);
    assert_rules("value = (TEXT | NAME)*;", &["W0203"]);
}

#[test]
fn one_use_of_a_fragment_with_parameters_is_enough() {
    assert_rules("value = _or<NAME> OPEN _or<CLOSE>; _or<other> = TEXT | other;", &[]);
}

#[test]
fn a_switch_keeps_what_lies_beneath() {
    let tokens = r#"A = "a" -> push(b); @mode(b) B = "b" -> switch(c); @mode(c) C = "c" -> pop;"#;
    assert_codes(&format!("{tokens} s = A B C A;"), &[]);
    assert_codes(&format!("{tokens} s = A B C C;"), &["E0209"]);
}

#[test]
fn trivia_may_change_the_mode() {
    assert_codes(r#"GAP = " " -> skip, switch(m); @mode(m) X = "x"; s = X;"#, &[]);
}

#[test]
fn a_soft_keyword_may_stand_in() {
    let tokens = r#"GO = "!" -> switch(m); NAME = /[a-z]+/; @mode(m) @soft(NAME) IF = "if";"#;
    assert_codes(&format!("{tokens} s = GO NAME;"), &[]);
}

#[test]
fn a_wildcard_may_be_any_token_that_changes_the_mode() {
    assert_rules("value = . TEXT;", &[]);
    assert_rules("value = @new_line !(OPEN | RBRACE) TEXT;", &["E0209"]);
}

#[test]
fn more_and_as_change_the_mode_for_the_token_that_is_reported() {
    let inner = r#"@mode(m) X = "x" -> pop; Y = "y";"#;
    assert_codes(&format!(r#"GO = "!" -> more, push(m); {inner} s = X Y;"#), &[]);
    assert_codes(&format!(r#"GO = "!" -> as(Y), push(m); {inner} s = Y X;"#), &[]);
    assert_codes(&format!(r#"GO = "!" -> as(Y), push(m); {inner} s = X Y;"#), &["E0209"]);
}

#[test]
fn a_token_that_is_scanned_for_again_has_its_modes_and_actions() {
    let tokens = r#"GO = "yy" -> instead_of(Y), push(m); @mode(m) X = "x" -> pop; Y = "y";"#;
    assert_codes(&format!("{tokens} s = GO X Y;"), &[]);
    assert_codes(&format!("{tokens} s = GO GO Y;"), &["E0209"]);
}

#[test]
fn layout_tokens_need_no_mode() {
    let tokens = r#"@layout(NL, IN, OUT); NL = "\n"; X = "x" -> push(m); @mode(m) Y = "y" -> pop;"#;
    assert_codes(&format!("{tokens} s = X Y NL IN X Y NL OUT;"), &[]);
}

#[test]
fn a_mode_that_only_enters_itself_is_unreachable() {
    assert_codes(r#"X = "x"; @mode(m) Y = "y" -> push(m);"#, &["W0201"]);
}
