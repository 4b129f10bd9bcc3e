//! Thompson's construction: each operator becomes a few forks, so the NFA is linear in the pattern.
//!
//! It works from the top down. A task says that a pattern leads from one state to another, and
//! either places a leaf or hands on smaller tasks.

use super::automaton::NfaStateId;
use super::builder::{Builder, TokenPattern, TooLarge};
use crate::graph::{Graph, Mark};
use crate::pattern::{Pattern, PatternId, Patterns};

struct Task {
    pattern: PatternId,
    /// Reserved for this task to link.
    entry: NfaStateId,
    exit: NfaStateId,
}

pub(super) fn add_tokens(builder: &mut Builder, tokens: &[TokenPattern]) -> Result<(), TooLarge> {
    let mut literals = Vec::new();
    let mut longest = (0, 0);
    for token in tokens {
        if let Some(texts) = literal_texts(builder.patterns, token.pattern) {
            longest = longest.max((builder.patterns.size(token.pattern), token.token));
            let mark = Mark::Accept(token.token, token.next);
            literals.extend(texts.into_iter().map(|text| (text, mark)));
            continue;
        }
        let exit = builder.begin(token);
        let entry = builder.nfa.reserve();
        builder.nfa.starts.push(entry);
        let mut tasks = vec![Task { pattern: token.pattern, entry, exit }];
        while let Some(task) = tasks.pop() {
            expand(builder, task, &mut tasks)?;
        }
    }
    if !literals.is_empty() {
        builder.add_accepting_graph(longest.1, &Graph::trie(literals));
    }
    Ok(())
}

/// The texts of a literal, or of a choice among literals.
fn literal_texts(patterns: &Patterns, pattern: PatternId) -> Option<Vec<&str>> {
    let text = |&id: &PatternId| match &patterns[id] {
        Pattern::Literal(text) => Some(text.as_str()),
        _ => None,
    };
    match &patterns[pattern] {
        Pattern::Choice(alternatives) => alternatives.iter().map(text).collect(),
        _ => Some(vec![text(&pattern)?]),
    }
}

fn expand(builder: &mut Builder, task: Task, tasks: &mut Vec<Task>) -> Result<(), TooLarge> {
    let Task { pattern, entry, exit } = task;
    let patterns = builder.patterns;
    let mut before = |builder: &mut Builder, pattern, exit| {
        let entry = builder.nfa.reserve();
        tasks.push(Task { pattern, entry, exit });
        entry
    };
    match &patterns[pattern] {
        Pattern::Literal(text) if text.is_empty() => builder.nfa.link(entry, [exit]),
        Pattern::Literal(_) | Pattern::Class(_) | Pattern::Bytes(_) | Pattern::Avoid(_) => {
            let leaf = builder.leaf(pattern, exit)?;
            let skip = patterns.matches_empty(pattern).then_some(exit);
            builder.nfa.link(entry, [leaf].into_iter().chain(skip));
        }
        Pattern::Sequence(parts) => {
            let first = parts.iter().rev().fold(exit, |next, &part| before(builder, part, next));
            builder.nfa.link(entry, [first]);
        }
        Pattern::Choice(alternatives) => {
            let entries: Vec<_> =
                alternatives.iter().map(|&other| before(builder, other, exit)).collect();
            builder.nfa.link(entry, entries);
        }
        &Pattern::Repeat { body, min, max } => {
            let mut next = exit;
            let mut required = min;
            if let Some(max) = max {
                // `x{0,3}` is `(x (x x?)?)?`: with `x? x? x?`, every subset would hold all later copies.
                for _ in min..max {
                    let copy = before(builder, body, next);
                    next = builder.nfa.reserve();
                    builder.nfa.link(next, [copy, exit]);
                }
            } else {
                let again = builder.nfa.reserve();
                let copy = before(builder, body, again);
                builder.nfa.link(again, [copy, exit]);
                next = if min == 0 { again } else { copy };
                required = min.saturating_sub(1);
            }
            let first = (0..required).fold(next, |next, _| before(builder, body, next));
            builder.nfa.link(entry, [first]);
        }
    }
    Ok(())
}
