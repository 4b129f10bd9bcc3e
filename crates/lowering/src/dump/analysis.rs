//! `dump analysis`, and the parser's half of `dump stats`.

use ellkay_analysis::decide::{Decision, DecisionKind, Outcome, TokenSet};
use ellkay_analysis::grammar::RuleId;
use serde_json::{Value, json};

use super::decisions::kind;
use super::sets::SetNames;
use super::{Dump, Subject, object};
use crate::parser::build::instance_name;

/// How many decisions are deferred, and the words for that after `LL(k)`.
fn deferred(subject: Subject<'_>) -> (usize, String) {
    let count = subject.analysis.rules.iter().map(|facts| facts.deferred).sum();
    let words = match count {
        0 => String::new(),
        1 => ", 1 deferred decision".into(),
        _ => format!(", {count} deferred decisions"),
    };
    (count, words)
}

fn outcome(decision: &Decision, outcome: Outcome) -> String {
    match (outcome, decision.kind) {
        (Outcome::Deferred, _) => "deferred".into(),
        (Outcome::Test(test), _) => format!("test{}", test.index()),
        (Outcome::Choice(choice), DecisionKind::Alternatives) => format!("alt{choice}"),
        (Outcome::Choice(0), DecisionKind::Repeat(_)) => "match".into(),
        (Outcome::Choice(choice), DecisionKind::Operators) if Some(choice) != decision.empty => {
            format!("operator{choice}")
        }
        (Outcome::Choice(_), _) => "leave".into(),
    }
}

/// The decisions in the order of their rules, and of the source within one.
fn decisions<'a>(subject: Subject<'a>) -> Vec<(RuleId, &'a Decision)> {
    let with_rule =
        |decision: &'a Decision| (subject.analysis.instances[decision.instance].rule, decision);
    let mut decisions: Vec<_> =
        subject.analysis.decisions.iter().flatten().map(with_rule).collect();
    decisions.sort_by_key(|(rule, decision)| {
        (*rule, decision.instance, decision.span.start, std::cmp::Reverse(decision.span.end))
    });
    decisions
}

fn heading(subject: Subject<'_>, decision: &Decision) -> Dump {
    let (line, column) = subject.sources.line_column(decision.span.file, decision.span.start);
    let (rule, k) = (
        instance_name(subject.grammar, subject.analysis, decision.instance),
        decision.prediction.k,
    );
    let defers = decision.prediction.defers();
    let json = json!({ "rule": rule, "kind": kind(decision), "line": line, "column": column, "k": k, "deferred": defers });
    let deferred = if defers { ", deferred" } else { "" };
    Dump {
        text: format!("{rule} `{}` at {line}:{column}: k = {k}{deferred}\n", kind(decision)),
        json,
    }
}

fn cases(
    sets: &SetNames<'_>,
    decision: &Decision,
    cases: &[(TokenSet, Outcome)],
    indent: &str,
    text: &mut String,
) -> Value {
    let case = |(tokens, next): &(TokenSet, Outcome)| {
        let next = outcome(decision, *next);
        *text += &format!("{indent}{} -> {next}\n", sets.text(tokens));
        json!({ "tokens": sets.json(tokens), "then": next })
    };
    cases.iter().map(case).collect()
}

pub(super) fn dump(subject: Subject<'_>) -> Dump {
    let (deferred, words) = deferred(subject);
    let (mut text, mut rules) = (format!("LL({}){words}\n", subject.analysis.k()), Vec::new());
    let (mut decisions, sets) =
        (decisions(subject).into_iter().peekable(), &SetNames::new(subject));
    for (id, facts) in
        subject.analysis.rules.iter_enumerated().filter(|(_, facts)| facts.instances > 0)
    {
        let name = &subject.grammar.rules[id].name;
        let (first, follow) = (sets.symbols(&facts.first), sets.symbols(&facts.follow));
        let empty = if facts.may_be_empty { " (may be empty)" } else { "" };
        text += &format!(
            "\n{name}{empty}\n  FIRST  {}\n  FOLLOW {}\n",
            sets.text(&first),
            sets.text(&follow)
        );
        let mut own = Vec::new();
        while let Some((_, decision)) = decisions.next_if(|(rule, _)| *rule == id) {
            let Dump { text: line, mut json } = heading(subject, decision);
            text += &format!("  {line}");
            json["cases"] = cases(sets, decision, &decision.prediction.cases, "    ", &mut text);
            let mut tests = Vec::new();
            for (id, test) in decision.prediction.tests.iter_enumerated().rev() {
                let name = outcome(decision, Outcome::Test(id));
                text += &format!("    {name}, on the token after:\n");
                tests.push(json!({ "name": name, "cases": cases(sets, decision, &test.cases, "      ", &mut text) }));
            }
            json["tests"] = tests.into();
            let mut forks = Vec::new();
            for fork in decision.prediction.forks.iter().filter(|_| decision.prediction.defers()) {
                let choices: Vec<String> =
                    fork.arms.iter().map(|arm| outcome(decision, Outcome::Choice(arm.0))).collect();
                text += &format!(
                    "    if deferred at {}: {}\n",
                    sets.text(&fork.tokens),
                    choices.join(" | ")
                );
                forks.push(json!({ "tokens": sets.json(&fork.tokens), "choices": choices }));
            }
            json["forks"] = forks.into();
            own.push(json);
        }
        let (first, follow) = (sets.json(&first), sets.json(&follow));
        rules.push(json!({ "name": name, "may_be_empty": facts.may_be_empty, "first": first, "follow": follow, "k": facts.k, "decisions": own }));
    }
    let json = object([
        ("k", subject.analysis.k().into()),
        ("deferred", deferred.into()),
        ("rules", rules.into()),
    ]);
    sets.append_to(Dump { text, json })
}

pub(super) fn stats(subject: Subject<'_>) -> Dump {
    let table = subject.table;
    let (before, after) = (table.states_before_optimizing, table.machine.live_states().count());
    let headings: Vec<Dump> =
        decisions(subject).into_iter().map(|(_, decision)| heading(subject, decision)).collect();
    let ((deferred, words), steps) = (deferred(subject), table.machine.steps.len());
    let mut text = format!(
        "parser: LL({}){words}\n  states: {before} before optimizing, {after} after\n",
        table.k
    );
    text.extend((steps > 0).then(|| format!("  steps for threads: {steps}\n")));
    text += &format!("  decisions: {}\n", headings.len());
    headings.iter().for_each(|heading| text += &format!("    {}", heading.text));
    let decisions: Vec<Value> = headings.into_iter().map(|heading| heading.json).collect();
    Dump {
        text,
        json: json!({ "k": table.k, "states_before_optimizing": before, "states": after, "steps": steps, "deferred": deferred, "decisions": decisions }),
    }
}
