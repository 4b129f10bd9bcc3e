//! What is left of rules once `@never` has taken effect and tests have been joined.

use ellkay_analysis::grammar::{
    Alternative, Expr, ExprKind, Grammar, Repeat, Rule, TopAlternative,
};

use crate::accepted;

fn spell(grammar: &Grammar, expr: &Expr) -> String {
    match &expr.kind {
        ExprKind::Token(id) => grammar.tokens[*id].name.replace('"', ""),
        ExprKind::Rule(id) => stem(&grammar.rules[*id]).to_owned(),
        ExprKind::Wildcard(id) => grammar.wildcards[*id].text.clone(),
        ExprKind::Test(id) => format!("[{}]", grammar.conditions[*id].text),
        ExprKind::Sequence(parts) => {
            format!("({})", Vec::from_iter(parts.iter().map(|it| spell(grammar, it))).join(" "))
        }
        ExprKind::Choice(parts) => {
            format!("({})", Vec::from_iter(parts.iter().map(|it| branch(grammar, it))).join(" | "))
        }
        ExprKind::Repeat(Repeat::Optional, inner) => spell(grammar, inner) + "?",
        ExprKind::Repeat(Repeat::Star, inner) => spell(grammar, inner) + "*",
        ExprKind::Repeat(Repeat::Plus, inner) => spell(grammar, inner) + "+",
        ExprKind::Label(label, inner) => format!("{label}:{}", spell(grammar, inner)),
    }
}

fn stem(rule: &Rule) -> &str {
    rule.name.split('<').next().unwrap()
}

fn branch(grammar: &Grammar, alternative: &Alternative) -> String {
    alternative.prefer.map_or("", |_| "@prefer ").to_owned() + &spell(grammar, &alternative.expr)
}

/// Every rule, with a pair of parentheses for each sequence and of brackets for each test.
fn simplified(text: &str) -> String {
    let grammar = accepted(text).grammar;
    let rule = |rule: &Rule| {
        let top = |top: &TopAlternative| {
            let mark = top.operator.map_or(String::new(), |(mark, _)| format!("{mark:?} "));
            let node = top.node.map(|kind| &grammar.node_kinds[kind].name);
            let node = node.filter(|node| **node != rule.name).map(|node| format!(" #{node}"));
            mark + &branch(&grammar, &top.alternative) + &node.unwrap_or_default()
        };
        format!(
            "{} = {};",
            stem(rule),
            Vec::from_iter(rule.alternatives.iter().map(top)).join(" | ")
        )
    };
    Vec::from_iter(grammar.rules.iter().map(rule)).join(" ")
}

#[test]
fn never_takes_with_it_what_needs_it() {
    for (written, left) in [
        ("s = 'a' (@never 'b' | 'c') (@never 'd')* 'e';", "s = (a c e);"),
        ("s = 'a' (@never 'b')? | ('c' @never)+;", "s = a;"),
        ("s = (@prefer 'a' | @never 'b')*;", "s = (@prefer a)*;"),
        ("s = 'a' | _f<@never>; _f<on> = 'b' x:on | '(' _f<on> ')';", "s = a;"),
        ("s = 'a' | @new_line _off? @same_line 'b'; _off = @never;", "s = a;"),
        ("s = 'a' | _f; _f = @new_line _g* @same_line; _g = 'b' !('a' | 'b');", "s = a;"),
        ("s = _f<()> @adjacent; _f<on> = on x:on on? ('a' on);", "s = (_f [@adjacent]); _f = a;"),
    ] {
        assert_eq!(simplified(written), left, "{written}");
    }
}

#[test]
fn what_is_left_is_numbered_again() {
    let text = "_gone = 'g' #gone; s = @never _gone #first | @never . @adjacent | t #second;
                t = !'g' @new_line 'x' #third; _unused = t;";
    assert_eq!(simplified(text), "s = t #second; t = (!\"g\" [@new_line] x) #third; _unused = t;");
    let grammar = accepted(text).grammar;
    assert_eq!(grammar.entries, [0, 1]);
    let counts = [grammar.node_kinds.len(), grammar.conditions.len(), grammar.wildcards.len()];
    assert_eq!(counts, [2, 1, 1]);
}

#[test]
fn a_rule_that_never_ends_anyway_stays_for_its_own_error() {
    assert_eq!(simplified("s = @never | _t; _t = 'a' _t;"), "s = _t; _t = (a _t);");
}

#[test]
fn only_like_neighbours_are_joined() {
    for (written, left) in [
        ("';' | @before(EOF) | @never | @new_line", "; | [(@before(EOF) | @new_line)]"),
        ("@before(EOF) | ';' | @new_line", "[@before(EOF)] | ; | [@new_line]"),
        ("@adjacent #a | @new_line", "[@adjacent] #a | [@new_line]"),
        ("@prefer @adjacent | @new_line", "@prefer [@adjacent] | [@new_line]"),
        ("'a' (@new_line | @same_line) 'b'", "(a b)"),
        ("('a' @same_line) () (@before(EOF) 'b')", "(a [@same_line @before(EOF)] b)"),
    ] {
        assert_eq!(simplified(&format!("s = {written};")), format!("s = {left};"));
    }
}

#[test]
fn operators_keep_their_levels() {
    for (written, left) in [
        ("e '*' e | @never e '+' e | @same e '-' e", "(e * e) | (e - e)"),
        ("e '*' e | @right e @never '+' e | 'y' | @same e '-' e", "(e * e) | y | Right (e - e)"),
        ("e '*' e | @same @never e '+' e | @same e '-' e", "(e * e) | Same (e - e)"),
        ("e '*' e | @never 'y' | @same e '-' e", "(e * e) | Same (e - e)"),
        (
            "@right @never '!' e | @same @never e '+' e | @same e '-' e | @same e '/' e",
            "Right (e - e) | Same (e / e)",
        ),
        ("@right @never e '^' e | e '-' e", "(e - e)"),
        ("e '*' e | @right '!' (@never e)?", "(e * e) | !"),
        ("@right '!' e | @same '-' e | @never e '+' e", "(! e) | (- e)"),
    ] {
        assert_eq!(simplified(&format!("e = 'x' | {written};")), format!("e = x | {left};"));
    }
    // The operand of the alternative that goes is another use of the same fragment.
    let text = "s = _e<@never>; _e<on> = 'x' #x | _e<on> '*' _e<on> #b | on '+' _e<()> #u
                | @same _e<on> '-' _e<on> #b;";
    assert_eq!(simplified(text), "s = _e; _e = x #x | (_e * _e) #b | (_e - _e) #b;");
}
