//! The diagnostics about rules and decisions. `docs/diagnostics/rules.md` has an entry for each.

use ellkay_syntax::{Code, Diagnostic, Span};

use super::conflict::Factoring;
use super::graph::DecisionKind;
use crate::grammar::{Repeat, Rule, Token};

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

pub(super) fn is_within(inner: Span, outer: Span) -> bool {
    inner.file == outer.file && outer.start <= inner.start && inner.end <= outer.end
}

/// What lookahead beyond `--max-k` would do for a conflict.
pub(super) enum Outlook {
    SettledAt(usize),
    /// One complete input fits both choices.
    Ambiguous,
    Never,
    NotUpTo(usize),
    Unknown,
}

/// A complete input for each choice of a conflict, with the decision marked.
pub(super) struct Examples<'a> {
    pub entry: &'a Rule,
    pub inputs: [String; 2],
}

/// What `@prefer` on one choice of a conflict would do.
pub(super) enum Preference<'a> {
    Harmless,
    /// An entry rule, and an input that it would reject.
    Loses(&'a Rule, String),
    Doubtful,
}

pub(super) struct Conflict<'a> {
    pub rule: &'a Rule,
    pub kind: DecisionKind,
    /// The two choices. If the second is to go on after a repeat or an operand, `leaves` is set.
    pub spans: [Span; 2],
    pub leaves: bool,
    /// Where the first token is read if the second choice is taken.
    pub rival: Option<Span>,
    /// The name of the first token that both can read.
    pub first: &'a str,
    pub examples: Option<Examples<'a>>,
    pub max_k: usize,
    pub outlook: Outlook,
    pub factoring: Factoring,
    pub preferences: [Preference<'a>; 2],
}

pub(super) fn conflict(conflict: Conflict<'_>) -> Diagnostic {
    let Conflict { rule, kind, spans, leaves, first, max_k, .. } = conflict;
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
    diagnostic = match conflict.rival {
        Some(rival) if !is_within(rival, spans[0]) => {
            diagnostic.label(rival, format!("{left}, with {first} matched from here"))
        }
        _ => diagnostic.label(spans[1], left),
    };
    if let Some(Examples { entry, inputs: [a, b] }) = conflict.examples {
        let entry = &entry.name;
        diagnostic = match conflict.outlook {
            Outlook::Ambiguous => {
                diagnostic.note(format!("the same input fits both choices, from `{entry}`: `{a}`"))
            }
            _ => diagnostic
                .note(format!("an input for the first choice, from `{entry}`: `{a}`"))
                .note(format!("an input for the second choice, from `{entry}`: `{b}`")),
        };
    }
    diagnostic = match conflict.outlook {
        Outlook::SettledAt(k) => {
            diagnostic.help(format!("`--max-k {k}` would settle it; the limit is now {max_k}"))
        }
        Outlook::Ambiguous => {
            diagnostic.note("the grammar is ambiguous, so no larger `--max-k` would settle it")
        }
        Outlook::Never => diagnostic.note("no larger `--max-k` would settle it"),
        Outlook::NotUpTo(k) => diagnostic.note(format!(
            "a larger `--max-k` would not settle it: {k} tokens are not enough either"
        )),
        Outlook::Unknown => diagnostic
            .note("a larger `--max-k` is unlikely to settle it: the cases grow too fast to try"),
    };
    let unbounded = format!(
        "or put `@unbounded` before `{}` to follow both choices until the input tells{}; {PRICE}",
        rule.name.split('<').next().unwrap_or_default(),
        if matches!(conflict.outlook, Outlook::Ambiguous) {
            ", where the first wins a tie"
        } else {
            ""
        },
    );
    // Factoring moves an ambiguity, and does not remove it.
    let is_ambiguous = matches!(conflict.outlook, Outlook::Ambiguous);
    let factoring = if is_ambiguous { Factoring::BeginDifferently } else { conflict.factoring };
    let rewrite = match (factoring, kind) {
        (Factoring::NodesDiffer, _) => {
            "give both the same `#name`, or make what they share one node, so that they can be factored"
        }
        (Factoring::LevelsDiffer, _) => {
            "put both on one level with `@same`, so that they can be factored"
        }
        (_, DecisionKind::Alternatives | DecisionKind::Operators) if is_ambiguous => {
            "rewrite the rules so that only one choice matches this input"
        }
        (_, DecisionKind::Repeat(_)) => {
            "rewrite the rules so that a token tells where this part ends"
        }
        _ => "rewrite the rules so that what both choices share is written once, before the choice",
    };
    let place = match (&conflict.preferences, kind) {
        ([Preference::Harmless, _], DecisionKind::Repeat(_)) => {
            "a group around the repeated part, as in `(@prefer x)`,"
        }
        ([Preference::Harmless, Preference::Harmless], _) => "the alternative that should win,",
        ([Preference::Harmless, _], _) if leaves => "this operator's alternative,",
        ([Preference::Harmless, _], _) => "the first of the two alternatives,",
        ([_, Preference::Harmless], _) => "the second of the two alternatives,",
        (preferences, _) => {
            for (preference, which) in preferences.iter().zip(["first", "second"]) {
                if let Preference::Loses(entry, input) = preference {
                    diagnostic = diagnostic.note(format!(
                        "if the {which} choice always won, `{}` would reject `{input}`",
                        entry.name
                    ));
                }
            }
            let or = if diagnostic.helps.is_empty() { "" } else { "or " };
            return diagnostic.help(format!("{or}{rewrite}")).help(unbounded);
        }
    };
    diagnostic
        .help(format!("put `@prefer` at the start of {place} to take it whenever it can begin"))
        .help(format!("or {rewrite}"))
        .help(unbounded)
}

/// An input that the grammar derives, and that a decision in `rule` makes the parser reject.
pub(super) struct Lost<'a> {
    pub rule: &'a Rule,
    /// The choice that the parser takes, and the one that the input needs. If that is to go on after
    /// a repeat or an operand, `leaves` is set, and `rival` is where the next token is then read.
    pub taken: Span,
    pub needed: Span,
    pub leaves: bool,
    pub rival: Option<Span>,
    pub entry: &'a Rule,
    pub input: String,
}

impl Lost<'_> {
    fn describe(self, advice: Diagnostic, taken: &str) -> Diagnostic {
        let advice = advice.label(self.taken, taken);
        let advice = match self.rival.filter(|&rival| !is_within(rival, self.taken)) {
            Some(rival) => advice.label(rival, "but the input needs to go on from here"),
            None if self.leaves => advice,
            None => advice.label(self.needed, "but the input needs this"),
        };
        advice.note(format!(
            "`{}` derives this input, and the parser rejects it: `{}`",
            self.entry.name, self.input
        ))
    }
}

pub(super) fn lost_to_prefer(lost: Lost<'_>) -> Diagnostic {
    let message =
        format!("`@prefer` in rule `{}` makes the parser reject valid input", lost.rule.name);
    lost.describe(Diagnostic::new(Code("A0301"), message), "this is taken whenever it can begin")
        .help("remove `@prefer` if lookahead can tell the choices apart, or rewrite the rules so that it can")
}

/// `name` is the token that `keyword` may stand in for.
pub(super) fn lost_to_keyword(lost: Lost<'_>, keyword: &Token, name: &Token) -> Diagnostic {
    let message = format!(
        "rule `{}` does not always tell the soft keyword {} from {}",
        lost.rule.name, keyword.name, name.name
    );
    let advice = lost.describe(Diagnostic::new(Code("A0302"), message), "the parser takes this");
    match keyword.ending {
        Some(_) => advice.note("the keyword's ending picks the wrong reading here").help(
            "choose an ending that the keyword's reading always has, and the name's never has",
        ),
        None => advice
            .note(
                "where lookahead stops before the two readings differ, it is taken for the keyword",
            )
            .help(format!(
                "say what ends the keyword's reading, with `@soft({}, LAST before END)`",
                name.name
            ))
            .help("or raise `--max-k`, if the readings differ within a fixed number of tokens")
            .help(format!(
                "or put `@unbounded` before the rule to tell them apart at any distance; {PRICE}"
            )),
    }
}

/// What is given up with `@unbounded`, which every offer of it says.
const PRICE: &str = "`check` then no longer proves that the grammar is unambiguous";

/// Why a left recursion cannot be compiled.
pub(super) enum Recursion<'a> {
    /// These of its rules are not `@unbounded`.
    Bounded(Vec<&'a Rule>),
    /// This call is part of it, and comes after something that may be empty.
    Hidden(Span),
    DerivesItself,
}

/// Each step is a rule, the rule that it can begin with, and where.
pub(super) fn left_recursion(
    steps: &[(&Rule, &Rule, Span)],
    recursion: Recursion<'_>,
) -> Diagnostic {
    let message = format!("left recursion in {}", names(steps.iter().map(|step| step.0)));
    let label = |diagnostic: Diagnostic, (caller, callee, span): &(&Rule, &Rule, Span)| {
        let how = match recursion {
            Recursion::DerivesItself => "can be just",
            Recursion::Hidden(hidden) if hidden == *span => {
                "can leave out what is before this, and begin with"
            }
            _ => "can begin with",
        };
        diagnostic.label(*span, format!("`{}` {how} `{}`", caller.name, callee.name))
    };
    let diagnostic =
        steps.iter().take(MOST_NAMED).fold(Diagnostic::new(Code("E0302"), message), label);
    let goes_round = "the parser would come back to where it was without reading a token";
    match recursion {
        Recursion::Bounded(rules) => diagnostic
            .note(goes_round)
            .help("move the recursion into one rule that names itself first in an alternative, or use `*`")
            .help(format!("or put `@unbounded` before {} to parse it as it is written; {PRICE}", names(rules))),
        Recursion::Hidden(_) => diagnostic
            .note(goes_round)
            .note("recursion behind something that may be empty is an error in an `@unbounded` rule too")
            .help("write two alternatives: one in which that part is there, and one that begins with the rule"),
        Recursion::DerivesItself => diagnostic
            .note("a rule that derives itself gives one input any number of trees, so it is an error in an `@unbounded` rule too")
            .help("remove one of these uses, or make it need a token"),
    }
}

pub(super) fn two_heads(one: &Rule, other: &Rule) -> Diagnostic {
    let message = format!(
        "{} both have operators, and are left-recursive through each other",
        names([one, other])
    );
    Diagnostic::new(Code("E0308"), message)
        .label(other.span, "this rule's alternatives give an order of operators")
        .label(one.span, "and so do this one's")
        .note("nothing says how an operator of one binds against an operator of the other")
        .help("put all the operators in one rule, or write one of the two as a rule for each level")
}

pub(super) fn corner_is_not_one_node(fragment: &Rule, span: Span) -> Diagnostic {
    Diagnostic::new(
        Code("E0305"),
        format!("the left operand `{}` is not exactly one node", fragment.name),
    )
    .label(span, "this fragment can grow to the left without making a node")
    .note("a left-recursive rule's node wraps the one node before it")
    .help("give the fragment's alternatives a `#name`")
}

pub(super) fn cycle_too_large(rule: &Rule, limit: usize) -> Diagnostic {
    Diagnostic::new(
        Code("E0422"),
        format!("the left recursion of `{}` passes the size limit of {limit}", rule.name),
    )
    .label(rule.span, "this rule")
    .note("each rule of a cycle is compiled with the alternatives of all the others")
    .help("make the cycle smaller, or raise the limit with `--max-size`")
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
        .label(span, "this decision takes too much of it")
        .note("its choices stay alike in too many ways")
        .help("write what they share once, lower `--max-k`, or raise the limit with `--max-lookahead-work`")
        .help(match rule.is_unbounded {
            true => "a preference must be followed to its end even in an `@unbounded` rule, so give it fewer tokens".into(),
            false => format!("or put `@unbounded` before the rule to defer what is too dear; {PRICE}"),
        })
}

pub(super) fn with_more_unseen(last: Diagnostic) -> Diagnostic {
    last.note("the work ran out before every decision was checked, so there may be more errors")
}

pub(super) fn too_many_symbols(span: Span, limit: usize) -> Diagnostic {
    Diagnostic::new(
        Code("E0425"),
        format!("tests of spacing make more than {limit} kinds of token"),
    )
    .label(span, "one of the tests")
    .note("a token that can come after such a test counts once for each outcome")
    .help("put `@before(…)` beside the test, with the tokens that it is meant for")
}

pub(super) fn hopeless_test(span: Span) -> Diagnostic {
    Diagnostic::new(Code("W0301"), "this test never passes")
        .label(span, "no token that can come next passes it")
        .help("to switch an alternative off on purpose, write `@never`")
}
