//! A `Language` to a pattern, by taking out one state after another.
//!
//! The pattern may be exponentially larger than the automaton, so the caller gives a limit.

use std::collections::{BTreeMap, BTreeSet};

use super::language::Language;
use crate::chars::Chars;
use crate::g4::ast::{Repeat, Suffix};
use crate::pattern::{Form, Pattern};

/// Each level of a pattern may need brackets.
const MAX_HEIGHT: usize = crate::MAX_NESTING / 2;

/// The states, and then a start and an end that are never taken out.
struct Graph {
    edges: Vec<BTreeMap<usize, Pattern>>,
    sources: Vec<BTreeSet<usize>>,
}

impl Language {
    /// Gives nothing if the pattern would have more than `most_parts`.
    pub fn to_pattern(&self, most_parts: usize) -> Option<Pattern> {
        let (start, end) = (self.states.len(), self.states.len() + 1);
        let mut graph = Graph {
            edges: vec![BTreeMap::new(); end + 1],
            sources: vec![BTreeSet::new(); end + 1],
        };
        graph.add(start, 0, Pattern::empty());
        for (from, row) in self.states.iter().enumerate() {
            for (chars, to) in &row.edges {
                graph.add(from, to.index(), Pattern::set(chars.clone()));
            }
            if row.accepts {
                graph.add(from, end, Pattern::empty());
            }
        }
        let mut left: Vec<usize> = (0..start).rev().collect();
        while let Some(cheapest) = (0..left.len()).min_by_key(|&index| graph.cost(left[index])) {
            graph.take_out(left.remove(cheapest), most_parts)?;
        }
        Some(graph.edges[start].remove(&end).unwrap_or_else(Pattern::never))
    }
}

impl Graph {
    fn add(&mut self, from: usize, to: usize, pattern: Pattern) -> &Pattern {
        let pattern = match self.edges[from].remove(&to) {
            Some(earlier) => either(earlier, pattern),
            None => pattern,
        };
        self.sources[to].insert(from);
        self.edges[from].entry(to).or_insert(pattern)
    }

    /// The edges that taking the state out would make.
    fn cost(&self, state: usize) -> usize {
        let own = usize::from(self.sources[state].contains(&state));
        (self.sources[state].len() - own) * (self.edges[state].len() - own)
    }

    fn take_out(&mut self, state: usize, most_parts: usize) -> Option<()> {
        let mut exits = std::mem::take(&mut self.edges[state]);
        let round = exits.remove(&state).map_or(Pattern::empty(), |it| it.greedy(Repeat::Star));
        exits.keys().for_each(|&to| _ = self.sources[to].remove(&state));
        for from in std::mem::take(&mut self.sources[state]) {
            let Some(entry) = self.edges[from].remove(&state) else { continue };
            for (&to, exit) in &exits {
                let added = self.add(from, to, joined([&entry, &round, exit]));
                if added.forms().count() > most_parts || height(added) > MAX_HEIGHT {
                    return None;
                }
            }
        }
        Some(())
    }
}

fn height(pattern: &Pattern) -> usize {
    1 + match &pattern.form {
        Form::Sequence(parts) | Form::Choice(parts) => parts.iter().map(height).max().unwrap_or(0),
        Form::Repeat(body, _) => height(body),
        _ => 0,
    }
}

/// A flat sequence, with `x+` for `x x*`.
fn joined<'a>(parts: impl IntoIterator<Item = &'a Pattern>) -> Pattern {
    let mut row: Vec<Pattern> = Vec::new();
    for part in parts.into_iter().flat_map(Pattern::elements) {
        match &part.form {
            Form::Repeat(body, Suffix { repeat: Repeat::Star, .. })
                if row.ends_with(body.elements()) =>
            {
                row.truncate(row.len() - body.elements().len());
                row.push(Pattern::clone(body).greedy(Repeat::Plus));
            }
            _ => row.push(part.clone()),
        }
    }
    Pattern::sequence(row)
}

/// A choice, with what both begin or end with taken out.
fn either(first: Pattern, second: Pattern) -> Pattern {
    let (a, b) = (first.elements(), second.elements());
    let head = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (rest_a, rest_b) = (a[head..].iter().rev(), b[head..].iter().rev());
    let tail = rest_a.zip(rest_b).take_while(|(a, b)| a == b).count();
    let middles = [a, b].map(|all| joined(&all[head..all.len() - tail]));
    let is_optional = middles.iter().any(Pattern::is_empty);

    let (mut chars, mut others) = (Chars::default(), Vec::new());
    for part in middles.iter().filter(|it| !it.is_empty()).flat_map(Pattern::alternatives) {
        match &part.form {
            Form::Set(set, _) => chars = chars.union(set),
            Form::Literal(letter) => chars = letter.sets().fold(chars, |all, it| all.union(&it)),
            _ => others.push(part.clone()),
        }
    }
    let middle = Pattern::choice([Pattern::set(chars)].into_iter().chain(others));
    let middle = match middle.form {
        _ if !is_optional => middle,
        Form::Repeat(body, Suffix { repeat: Repeat::Plus, .. }) => body.greedy(Repeat::Star),
        Form::Repeat(..) => middle,
        _ => middle.greedy(Repeat::Optional),
    };
    joined(a[..head].iter().chain([&middle]).chain(&a[a.len() - tail..]))
}
