use ellkay_analysis::grammar::{ExprKind, OperatorMark, Repeat};

use crate::{accepted, rule_names, run};

#[test]
fn each_distinct_use_of_a_fragment_is_one_rule() {
    let resolved = accepted(
        r#"s = _list<a, ","> _list<(a), ','> _list<x:a | a a?, ";"> _pair<_pair<a>>; a = "a";
           _list<item, sep> = item (sep _list<item, sep>)?;
           _pair<a> = a a;"#,
    );
    let uses = [r#"_list<a, ",">"#, r#"_list<x:a | a a?, ";">"#, "_pair<a>", "_pair<_pair<a>>"];
    assert_eq!(rule_names(&resolved)[2..], uses);
    let ExprKind::Sequence(both) = &resolved.grammar.rules[5].alternatives[0].alternative.expr.kind
    else {
        panic!()
    };
    assert!(both.iter().all(|expr| matches!(expr.kind, ExprKind::Rule(rule) if rule == 4)));
}

#[test]
fn only_growth_on_a_cycle_is_refused() {
    let swapping = r#"s = _f<"a", "b">; _f<x, y> = x _f<y, x>? _g<(x x)>; _g<z> = z _g<"c">?;"#;
    assert_eq!(accepted(swapping).grammar.rules.len(), 6);
    for endless in [
        r#"s = _f<"a">; _f<x> = x _g<x>?; _g<y> = _f<y?>;"#,
        r#"s = _f<"a">; _f<x> = x _f<_g<x>>?; _g<y> = y;"#,
    ] {
        assert_eq!(run(endless).codes(), ["E0170"]);
    }
}

#[test]
fn a_fragment_is_checked_once_however_often_it_is_used() {
    assert_eq!(run(r#"s = _f<"a"> _f<"b">; _f<x> = x nothing;"#).codes(), ["E0102"]);
    assert_eq!(run(r#"s = "a"; _f<x> = x nothing;"#).codes(), ["E0102"]);
}

#[test]
fn alternatives_share_node_kinds_by_name() {
    let grammar = accepted(
        r#"_e = n | @right _e "^" _e #binary | @same _e "+" _e #binary | "-" #n;
           /// A number.
           n = "1";
           all = "a" #first | "b" #second;"#,
    )
    .grammar;
    let kinds: Vec<_> = grammar.node_kinds.iter().map(|k| (&*k.name, k.doc.as_deref())).collect();
    assert_eq!(
        kinds,
        [("binary", None), ("n", Some("A number.")), ("first", None), ("second", None)]
    );
    let alternatives = grammar.rules[0].alternatives.iter();
    let found: Vec<_> =
        alternatives.map(|a| (a.node.map(|n| n.raw()), a.operator.map(|o| o.0))).collect();
    let (right, same) = (Some(OperatorMark::Right), Some(OperatorMark::Same));
    assert_eq!(found, [(None, None), (Some(0), right), (Some(0), same), (Some(1), None)]);
    assert_eq!(grammar.entries, [1, 2]);
}

#[test]
fn a_group_survives_only_for_a_choice_or_a_preference() {
    let grammar = accepted(r#"a = (("x")); b = (@prefer(2) "x" "y")?; c = ;"#).grammar;
    let body = |rule: usize| &grammar.rules[rule].alternatives[0].alternative.expr.kind;
    assert!(matches!(body(0), ExprKind::Token(_)));
    let ExprKind::Repeat(Repeat::Optional, group) = body(1) else { panic!() };
    assert!(
        matches!(&group.kind, ExprKind::Choice(only) if only.len() == 1 && only[0].prefer == Some(2))
    );
    assert!(matches!(body(2), ExprKind::Sequence(nothing) if nothing.is_empty()));
}

#[test]
fn a_near_spelling_may_differ_in_case_or_underscore() {
    for (written, meant) in
        [("expr", "_expr"), ("Name", "NAME"), ("NAEM", "NAME"), ("name", "NAME")]
    {
        let outcome = run(&format!("NAME = 'n'; _expr = NAME; s = {written};"));
        assert_eq!(outcome.diagnostics[0].helps, [format!("did you mean `{meant}`?")]);
    }
    assert!(!run("A = 'a'; s = B;").rendered().contains("did you mean"));
}
