use crate::accepted;

/// Each rule's k, and how many times it is compiled.
fn facts(text: &str) -> String {
    let (grammar, analysis) = accepted(text);
    let rules = grammar.rules.iter().zip(&analysis.rules);
    rules
        .map(|(rule, facts)| format!("{}: k{} x{}", rule.name, facts.k, facts.instances))
        .collect::<Vec<_>>()
        .join(", ")
}

#[test]
fn each_decision_has_its_own_least_k() {
    assert_eq!(
        facts(r#"s = a b c; a = "1" | "2"; b = "x"* "x" ";"; c = "p" "q" "r" | "p" "q" "s";"#),
        "s: k0 x1, a: k1 x1, b: k2 x1, c: k3 x1"
    );
}

#[test]
fn only_the_tokens_that_conflict_are_deepened() {
    let (_, analysis) = accepted(r#"s = "a" "1" | "a" "2" | "b" "1" | "c" "1";"#);
    let prediction = &analysis.decisions.iter().flatten().next().unwrap().prediction;
    assert_eq!((prediction.cases.len(), prediction.tests.len()), (3, 1));
}

#[test]
fn tokens_that_behave_alike_are_followed_once() {
    let any = ('a'..='z').map(|letter| format!("\"{letter}\"")).collect::<Vec<_>>().join("|");
    let (_, analysis) = accepted(
        &format!(r#"s = l "!" | r "?"; l = _7; r = _7; _7 = _x _x _x _x _x _x _x; _x = {any};"#)
            .replace("_7", "_seven"),
    );
    assert_eq!(
        (
            analysis.k(),
            analysis.decisions.iter().flatten().map(|it| it.prediction.tests.len()).sum()
        ),
        (8, 7)
    );
}

#[test]
fn a_rule_is_compiled_apart_only_where_it_must_be() {
    assert_eq!(
        facts(r#"s = many "a" other; many = "a"*; other = "b"*;"#),
        "s: k0 x1, many: k2 x2, other: k1 x1"
    );
    // Three uses need only two copies, and the caller between must be copied too.
    assert_eq!(
        facts(r#"s = "1" _via "b" | "2" _via | "3" _x "c"; _via = "v" _x; _x = "b"?;"#),
        "s: k1 x1, _via: k0 x2, _x: k2 x2"
    );
    // A copy of a recursive rule calls itself.
    assert_eq!(facts(r#"s = list "a"; list = "a" list | ;"#), "s: k0 x1, list: k2 x2");
}

#[test]
fn prefer_and_soft_keywords_do_not_win_on_what_follows_another_use() {
    assert_eq!(
        facts(r#"s = "1" _x "b" | "2" _x; _x = @prefer(2) "a" | "a" "b";"#),
        "s: k1 x1, _x: k2 x2"
    );
    assert_eq!(facts(r#"@soft(N) K = "k"; N = /[a-z]/; s = x K; x = N?;"#), "s: k0 x1, x: k2 x2");
}

#[test]
fn alternatives_are_factored_only_where_lookahead_fails() {
    assert_eq!(facts(r#"s = "a" "b" | "a" "c";"#), "s: k2 x1");
    assert_eq!(
        facts(r#"s = p "=" p | p ":" "x" | p ":" "y" | p; p = "n"+;"#),
        "s: k2 x1, p: k1 x1"
    );
    assert_eq!(facts(r#"e = "n" | e "[" e "]" | e "[" e ":" e "]";"#), "e: k1 x1");
}
