//! The rules as their author wrote them, as JSON for the railroad diagrams. `page/script/data.ts`
//! has the shapes.

use ellkay_analysis::decide::TokenSet;
use ellkay_analysis::grammar::{
    Alternative, Expr, ExprKind, OperatorMark, Repeat, Rule, RuleId, Token, TokenOrigin,
    TopAlternative,
};
use ellkay_lowering::dump::{DeferredDecision, Subject, deferred_decisions, ranges};
use serde_json::{Value, json};

/// What to call each token: its name, or its literal as the first rule to mention it has it.
pub fn spellings(Subject { sources, grammar, .. }: Subject<'_>) -> Value {
    let spelling = |token: &Token| match token.span.filter(|_| token.origin == TokenOrigin::Literal)
    {
        Some(span) => json!(sources.text(span.file)[span.start..span.end]),
        None => json!(token.name),
    };
    grammar.tokens.iter().map(spelling).collect()
}

pub fn describe(subject @ Subject { sources, grammar, analysis, .. }: Subject<'_>) -> Value {
    let ids = |set: &TokenSet| ranges(set.iter());
    let top = |top: &TopAlternative| {
        let mark = top.operator.map(|(mark, _)| match mark {
            OperatorMark::Right => "@right",
            OperatorMark::NonAssoc => "@nonassoc",
            OperatorMark::Same => "@same",
        });
        let node = top.node.map(|node| &grammar.node_kinds[node].name);
        json!({ "node": node, "mark": mark, "body": alternative(subject, &top.alternative) })
    };
    let deferred = deferred_decisions(grammar, analysis);
    let decision = |DeferredDecision { kind, span, tokens }: &DeferredDecision| {
        let (line, column) = sources.line_column(span.file, span.start);
        json!({ "kind": kind, "line": line, "column": column, "tokens": ids(tokens) })
    };
    let rule = |(id, rule): (RuleId, &Rule)| {
        let facts = &analysis.rules[id];
        json!({
            "name": rule.name,
            "doc": rule.doc,
            "fragment": rule.is_fragment,
            "unbounded": rule.is_unbounded,
            "k": facts.k,
            "deferred": Vec::from_iter(deferred[id].iter().map(decision)),
            "first": ids(&facts.first),
            "follow": ids(&facts.follow),
            "alternatives": Vec::from_iter(rule.alternatives.iter().map(top)),
        })
    };
    grammar.rules.iter_enumerated().map(rule).collect()
}

fn alternative(subject: Subject<'_>, alternative: &Alternative) -> Value {
    let body = expression(subject, &alternative.expr);
    match alternative.prefer {
        Some(tokens) => object("prefer", "item", body, Some(("tokens", tokens.into()))),
        None => body,
    }
}

fn expression(subject @ Subject { sources, grammar, .. }: Subject<'_>, expr: &Expr) -> Value {
    let expression = |expr| expression(subject, expr);
    let alternative = |it| alternative(subject, it);
    match &expr.kind {
        ExprKind::Token(id) => {
            // A literal may stand for a declared token, whose name the reader would not find in the rule.
            let text = &sources.text(expr.span.file)[expr.span.start..expr.span.end];
            json!({ "type": "token", "id": id.index(), "text": text })
        }
        ExprKind::Rule(id) => json!({ "type": "rule", "id": id.index() }),
        ExprKind::Wildcard(id) => {
            json!({ "type": "wildcard", "text": grammar.wildcards[*id].text })
        }
        ExprKind::Test(id) => json!({ "type": "test", "text": grammar.conditions[*id].text }),
        ExprKind::Sequence(items) => {
            object("sequence", "items", items.iter().map(expression).collect(), None)
        }
        ExprKind::Choice(items) => {
            object("choice", "items", items.iter().map(alternative).collect(), None)
        }
        ExprKind::Repeat(repeat, item) => {
            let name = match repeat {
                Repeat::Optional => "optional",
                Repeat::Star => "star",
                Repeat::Plus => "plus",
            };
            object(name, "item", expression(item), None)
        }
        ExprKind::Label(name, item) => {
            object("label", "item", expression(item), Some(("name", name.as_str().into())))
        }
    }
}

/// `json!` would copy `inner` at each level of nesting.
fn object(kind: &str, key: &str, inner: Value, more: Option<(&str, Value)>) -> Value {
    [("type", kind.into()), (key, inner)].into_iter().chain(more).collect()
}
