//! Decisions and their choices in words, for dumps, profiles, the explorer and the language server.

use std::collections::BTreeMap;

use ellkay_analysis::decide::{
    Analysis, Branch, Decision, DecisionId, DecisionKind, Item, ItemKind, Outcome, TokenSet,
};
use ellkay_analysis::grammar::{Grammar, Repeat, RuleId};
use ellkay_syntax::{Sources, Span};
use index_vec::{IndexVec, index_vec};

use crate::parser::build::instance_name;

/// A deferred decision as it is written, however many times it is compiled.
#[derive(Clone)]
pub struct DeferredDecision {
    /// Its sign, such as `|`, or the word `operators`.
    pub kind: &'static str,
    pub span: Span,
    /// The kinds of next token at which it may be deferred.
    pub tokens: TokenSet,
}

pub(super) fn kind(decision: &Decision) -> &'static str {
    match decision.kind {
        DecisionKind::Alternatives => "|",
        DecisionKind::Operators => "operators",
        DecisionKind::Repeat(Repeat::Optional) => "?",
        DecisionKind::Repeat(Repeat::Star) => "*",
        DecisionKind::Repeat(Repeat::Plus) => "+",
    }
}

/// Each rule's, in the order of the source.
pub fn deferred_decisions(
    grammar: &Grammar,
    analysis: &Analysis,
) -> IndexVec<RuleId, Vec<DeferredDecision>> {
    let mut by_place = BTreeMap::new();
    for decision in analysis.decisions.iter().flatten().filter(|it| it.prediction.defers()) {
        let place = (analysis.instances[decision.instance].rule, decision.span, kind(decision));
        let tokens = by_place.entry(place).or_insert_with(|| TokenSet::new(grammar.tokens.len()));
        let mut tests = IndexVec::new();
        let defers = |outcome: Outcome, tests: &IndexVec<_, bool>| match outcome {
            Outcome::Choice(_) => false,
            Outcome::Test(test) => tests.get(test) == Some(&true),
            Outcome::Deferred => true,
        };
        for test in &decision.prediction.tests {
            tests.push(test.cases.iter().any(|case| defers(case.1, &tests)));
        }
        let cases = decision.prediction.cases.iter().filter(|case| defers(case.1, &tests));
        cases.for_each(|case| _ = tokens.add(&analysis.alphabet.kinds(&case.0)));
    }
    let mut by_rule = index_vec![Vec::new(); grammar.rules.len()];
    for ((rule, span, kind), tokens) in by_place {
        by_rule[rule].push(DeferredDecision { kind, span, tokens });
    }
    by_rule
}

/// A decision's rule, its kind and its place. Some entry must reach it.
pub fn describe_decision(
    sources: &Sources,
    grammar: &Grammar,
    analysis: &Analysis,
    id: DecisionId,
) -> String {
    let decision = analysis.decisions[id].as_ref().expect("an entry reaches it");
    let (span, rule) = (decision.span, instance_name(grammar, analysis, decision.instance));
    let (line, column) = sources.line_column(span.file, span.start);
    format!("{rule} `{}` at {}:{line}:{column}", kind(decision), sources.name(span.file))
}

/// What one choice of that decision does.
pub fn describe_choice(
    sources: &Sources,
    analysis: &Analysis,
    id: DecisionId,
    choice: usize,
) -> String {
    let decision = analysis.decisions[id].as_ref().expect("an entry reaches it");
    let instance = &analysis.instances[decision.instance];
    let tails = instance.operators.as_ref().map_or(&[][..], |operators| &operators.tails);
    let (noun, branch) = match (decision.kind, choice) {
        (DecisionKind::Repeat(Repeat::Optional), 0) => return "taking the option".into(),
        (DecisionKind::Repeat(Repeat::Optional), _) => return "leaving the option out".into(),
        (DecisionKind::Repeat(_), 0) => return "going on with the loop".into(),
        (DecisionKind::Repeat(_), _) => return "leaving the loop".into(),
        (DecisionKind::Operators, _) => ("operator", tails.get(choice)),
        (DecisionKind::Alternatives, _) => {
            let mut items = tails.iter().map(|tail| &tail.item).chain([&instance.body]);
            let branch = items.find_map(|item| branches(item, id)).and_then(|all| all.get(choice));
            // The left-corner transform's choice to stop growing is no alternative of the source.
            let stops = |it: &&Branch| it.item.items().is_empty() && it.item.span == decision.span;
            ("alternative", branch.filter(|it| instance.part.is_none() || !stops(it)))
        }
    };
    branch.map_or("ending the rule".into(), |Branch { item, .. }| {
        let (line, column) = sources.line_column(item.span.file, item.span.start);
        format!("the {noun} at {}:{line}:{column}", sources.name(item.span.file))
    })
}

fn branches(item: &Item, id: DecisionId) -> Option<&[Branch]> {
    match &item.kind {
        ItemKind::Token(_) | ItemKind::Test(_) | ItemKind::Call(..) | ItemKind::Operand(_) => None,
        ItemKind::Sequence(items) => items.iter().find_map(|item| branches(item, id)),
        ItemKind::Choice(own, all) if *own == id => Some(all),
        ItemKind::Choice(_, all) => all.iter().find_map(|branch| branches(&branch.item, id)),
        ItemKind::Repeat(_, _, inner) | ItemKind::Node(_, _, inner) => branches(inner, id),
    }
}
