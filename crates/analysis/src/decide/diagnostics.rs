//! The diagnostics about rules and decisions. `docs/diagnostics/rules.md` has an entry for each.

use ellkay_syntax::{Code, Diagnostic, Span};

use super::conflict::Factoring;
use super::graph::DecisionKind;
use crate::grammar::{Repeat, Rule};

/// A message names this many rules of a cycle, at most.
const MOST_NAMED: usize = 8;

fn names<'a>(rules: impl IntoIterator<Item = &'a Rule>) -> String {
    let mut names: Vec<String> = rules.into_iter().map(|rule| format!("`{}`", rule.name)).collect();
    names.dedup();
    if names.len() > MOST_NAMED {
        let more = names.len() - MOST_NAMED;
        names.truncate(MOST_NAMED);
        names.push(format!("{more} more"));
    }
    match names.pop() {
        Some(last) if !names.is_empty() => format!("{} and {last}", names.join(", ")),
        last => last.unwrap_or_default(),
    }
}

fn is_within(inner: Span, outer: Span) -> bool {
    inner.file == outer.file && outer.start <= inner.start && inner.end <= outer.end
}

/// What lookahead beyond `--max-k` would do for a conflict.
pub(super) enum Outlook {
    SettledAt(usize),
    Never,
    NotUpTo(usize),
    Unknown,
}

pub(super) struct Conflict<'a> {
    pub rule: &'a Rule,
    pub kind: DecisionKind,
    /// The two choices. If the second is to go on after a repeat or an operand, `leaves` is set.
    pub spans: [Span; 2],
    pub leaves: bool,
    /// Where the first token is read if the second choice is taken.
    pub rival: Option<Span>,
    /// The name of the first token that both can read, and the text of all of them.
    pub first: &'a str,
    pub shared: String,
    /// An entry rule, and an input for it with the conflict marked.
    pub example: Option<(&'a Rule, String)>,
    pub max_k: usize,
    pub outlook: Outlook,
    pub factoring: Factoring,
}

pub(super) fn conflict(conflict: Conflict<'_>) -> Diagnostic {
    let Conflict { rule, kind, spans, leaves, first, shared, max_k, .. } = conflict;
    let (what, taken, left) = match kind {
        DecisionKind::Repeat(Repeat::Optional) => (
            "whether to match an option",
            "could be matched here",
            "or the option could be left out",
        ),
        DecisionKind::Repeat(_) => {
            ("whether to repeat", "could be matched here", "or the repeat could end")
        }
        DecisionKind::Operators if leaves => {
            ("whether an operator follows", "could begin this operator", "or the operand could end")
        }
        DecisionKind::Operators => {
            ("between two operators", "could begin this operator", "or this one")
        }
        DecisionKind::Alternatives => {
            ("between two alternatives", "could go this way", "or this way")
        }
    };
    let mut diagnostic = Diagnostic::new(
        Code("E0301"),
        format!("rule `{}` cannot decide {what} at {first}", rule.name),
    )
    .label(spans[0], format!("{first} {taken}"));
    diagnostic = match conflict.rival.filter(|_| leaves) {
        Some(rival) if !is_within(rival, spans[0]) => {
            diagnostic.label(rival, format!("{left}, with {first} matched from here"))
        }
        _ => diagnostic.label(spans[1], left),
    };
    if let Some((entry, text)) = conflict.example {
        diagnostic = diagnostic
            .note(format!("a shortest input for `{}` that gets here: `{text}`", entry.name));
    }
    diagnostic = diagnostic.note(format!("both choices can go on with `{shared}`"));
    diagnostic = match conflict.outlook {
        Outlook::SettledAt(k) => {
            diagnostic.help(format!("`--max-k {k}` would settle it; the limit is now {max_k}"))
        }
        Outlook::Never => {
            diagnostic.note("no larger `--max-k` would settle it: the same input fits both choices")
        }
        Outlook::NotUpTo(k) => diagnostic.note(format!(
            "a larger `--max-k` would not settle it: {k} tokens are not enough either"
        )),
        Outlook::Unknown => diagnostic
            .note("a larger `--max-k` is unlikely to settle it: the cases grow too fast to try"),
    };
    let rewrite = match (conflict.factoring, kind) {
        (Factoring::NodesDiffer, _) => {
            "give both the same `#name`, or make what they share one node, so that they can be factored"
        }
        (Factoring::LevelsDiffer, _) => {
            "put both on one level with `@same`, so that they can be factored"
        }
        (_, DecisionKind::Repeat(_)) => {
            "rewrite the rules so that a token tells where this part ends"
        }
        _ => "rewrite the rules so that what both choices share is written once, before the choice",
    };
    let place = if matches!(kind, DecisionKind::Repeat(_)) {
        "a group around the repeated part, as in `(@prefer x)`,"
    } else {
        "the alternative that should win,"
    };
    diagnostic
        .help(format!("put `@prefer` at the start of {place} to take it whenever it can begin"))
        .help(format!("or {rewrite}"))
}

/// Each step is a rule, the rule that it can begin with, and where.
pub(super) fn left_recursion(steps: &[(&Rule, &Rule, Span)]) -> Diagnostic {
    let message = format!("left recursion in {}", names(steps.iter().map(|step| step.0)));
    let label = |diagnostic: Diagnostic, (caller, callee, span): &(&Rule, &Rule, Span)| {
        diagnostic.label(*span, format!("`{}` can begin with `{}`", caller.name, callee.name))
    };
    steps.iter().take(MOST_NAMED).fold(Diagnostic::new(Code("E0302"), message), label)
        .note("the parser would come back to where it was without reading a token")
        .help("only a rule that names itself first in an alternative may be left-recursive: move the recursion into one rule, or use `*`")
}

pub(super) fn never_ends(rules: &[&Rule]) -> Diagnostic {
    let message = format!("no finite input matches {}", names(rules.iter().copied()));
    let label =
        |diagnostic: Diagnostic, rule: &&Rule| diagnostic.label(rule.span, "this rule never ends");
    rules
        .iter()
        .take(MOST_NAMED)
        .fold(Diagnostic::new(Code("E0303"), message), label)
        .note("every alternative needs the recursion again")
        .help("add an alternative without it, or make the recursive part optional with `?`")
}

/// `callee` is the rule that the repeated part begins with, if any.
pub(super) fn loop_over_nothing(
    callee: Option<&Rule>,
    rule: &Rule,
    kind: DecisionKind,
    span: Span,
) -> Diagnostic {
    let what =
        if kind == DecisionKind::Operators { "has an operator" } else { "repeats something" };
    let cause = callee.map(|callee| format!(", as `{}` may", callee.name)).unwrap_or_default();
    Diagnostic::new(Code("E0304"), format!("rule `{}` {what} that may be empty{cause}", rule.name))
        .label(span, "this can match without reading a token")
        .note("it could match any number of times at one place, so the input would have no single tree")
        .help("make it need a token: `x*` in place of `(x?)*`")
}

pub(super) fn operand_is_not_one_node(rule: &Rule, span: Span) -> Diagnostic {
    Diagnostic::new(Code("E0305"), format!("an operand of `{}` is not exactly one node", rule.name))
        .label(span, "this alternative makes no node of its own")
        .note("an operator's node wraps the one node before it, so each alternative of its rule must make one")
        .help("give the alternative a `#name`")
}

pub(super) fn mark_on_no_operator(rule: &Rule, span: Span) -> Diagnostic {
    Diagnostic::new(
        Code("E0306"),
        format!("this alternative of `{}` is not an operator", rule.name),
    )
    .label(span, "this mark is for operators")
    .note(format!(
        "an operator begins with `{0}`, or ends with `{0}` in a rule where another begins with it",
        rule.name
    ))
    .help("remove the mark")
}

pub(super) fn same_as_nothing(rule: &Rule, span: Span) -> Diagnostic {
    Diagnostic::new(
        Code("E0307"),
        format!("`@same` stands on the first operator of `{}`", rule.name),
    )
    .label(span, "there is no level above to share")
    .note("`@same` gives an operator the level and associativity of the one before it")
    .help("move it to the second operator of the level")
}

pub(super) fn out_of_work(rule: &Rule, span: Span, limit: usize) -> Diagnostic {
    Diagnostic::new(Code("E0420"), format!("lookahead in rule `{}` passes the limit of {limit} steps", rule.name))
        .label(span, "the limit was reached at this decision")
        .note("its choices stay alike in too many ways")
        .help("settle it with `@prefer`, factor it, lower `--max-k`, or raise the limit with `--max-lookahead-work`")
}
