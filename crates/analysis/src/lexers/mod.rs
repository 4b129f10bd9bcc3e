//! A `Resolved` grammar to a DFA for each mode and context, with the checks on tokens and modes.
//!
//! If it gives a result, no token matches the empty string, and each that has a pattern wins on some
//! text in some mode. On valid UTF-8, every token is whole characters.

mod characters;
mod compiled;
mod context;
pub mod diagnostics;
mod mode_flow;
mod rows;
mod states;

use crate::Limits;
use crate::grammar::{CloserPart, Grammar, ModeAction, ModeId, Token, TokenId, TokenOrigin};
use crate::resolve::Resolved;
use ellkay_automata::TokenStatus;
use ellkay_syntax::Diagnostic;
use index_vec::{IndexVec, index_vec};
use std::collections::BTreeSet;

pub use self::compiled::{Automaton, AutomatonId, Lexers, Row, RowOwner};
pub use self::context::Contexts;
pub use ellkay_automata::Construction;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub construction: Construction,
    pub minimize: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options { construction: Construction::default(), minimize: true }
    }
}

/// Gives `None` exactly when it reports an error.
pub fn build(
    resolved: &Resolved,
    limits: &Limits,
    options: Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Lexers> {
    let grammar = &resolved.grammar;
    let earlier = diagnostics.len();
    let is_clean = |all: &[Diagnostic]| !all[earlier..].iter().any(Diagnostic::is_error);

    for (id, pattern) in resolved.token_patterns.iter_enumerated() {
        if pattern.is_some_and(|it| resolved.patterns.matches_empty(it.pattern)) {
            diagnostics.push(diagnostics::empty_token(&grammar.tokens[id]));
        }
    }
    let machines = states::compile_all(resolved, limits, diagnostics);
    if !is_clean(diagnostics) {
        return None;
    }

    let contexts = Contexts::new(grammar);
    let (automata, rows) = match rows::compile(resolved, &machines, &contexts, limits, options) {
        Ok(compiled) => compiled,
        Err(overflow) => {
            diagnostics.push(*overflow);
            return None;
        }
    };
    let samples = take_samples(grammar, &automata);
    let winners = find_winners(grammar, &automata, &rows, &samples);
    let lexers = Lexers { automata, contexts, rows, samples, winners };
    report_losers(grammar, &lexers, diagnostics);
    characters::check(resolved, &lexers, diagnostics);
    if !is_clean(diagnostics) {
        return None;
    }

    let reachable = reachable_modes(grammar, &lexers);
    for (id, mode) in grammar.modes.iter_enumerated() {
        if !reachable[id] {
            diagnostics.push(diagnostics::unreachable_mode(mode));
        }
    }
    mode_flow::check(grammar, &lexers, &reachable, diagnostics);
    is_clean(diagnostics).then_some(lexers)
}

fn take_samples(
    grammar: &Grammar,
    automata: &IndexVec<AutomatonId, Automaton>,
) -> IndexVec<TokenId, Option<String>> {
    let mut samples: IndexVec<TokenId, Option<String>> = index_vec![None; grammar.tokens.len()];
    for (token, sample) in automata.iter().flat_map(wins) {
        let sample = with_closer(&grammar.tokens[token], sample);
        if samples[token].as_ref().is_none_or(|best| sample.len() < best.len()) {
            samples[token] = Some(sample);
        }
    }
    samples
}

/// Each token that can win, with a text on which it does.
fn wins(automaton: &Automaton) -> impl Iterator<Item = (TokenId, &str)> {
    automaton.compiled.statuses.iter().filter_map(|(&token, status)| match status {
        TokenStatus::Wins { sample } => Some((TokenId::from_raw(token), sample.as_str())),
        TokenStatus::Shadowed { .. } => None,
    })
}

fn find_winners(
    grammar: &Grammar,
    automata: &IndexVec<AutomatonId, Automaton>,
    rows: &[Row],
    samples: &IndexVec<TokenId, Option<String>>,
) -> IndexVec<ModeId, Vec<TokenId>> {
    // A token with `instead_of` has no rivals, so it wins wherever it lives if it matches at all.
    let wins_alone =
        |&token: &TokenId| !grammar.tokens[token].instead_of.is_empty() && samples[token].is_some();
    let winners = grammar.modes.iter().zip(rows).map(|(mode, row)| {
        let own = row.distinct().into_iter().flat_map(|id| wins(&automata[id]));
        let alone = mode.tokens.iter().copied().filter(wins_alone);
        Vec::from_iter(own.map(|(token, _)| token).chain(alone).collect::<BTreeSet<_>>())
    });
    winners.collect()
}

/// A fenced token's whole text, given its opener's.
fn with_closer(token: &Token, opener: &str) -> String {
    let mut text = opener.to_owned();
    if let Some(fence) = &token.fence {
        let label = opener.get(fence.before..opener.len().saturating_sub(fence.after));
        text.extend(fence.closer.iter().map(|part| match part {
            CloserPart::Text(literal) => literal,
            CloserPart::Label => label.unwrap_or_default(),
        }));
    }
    text
}

fn report_losers(grammar: &Grammar, lexers: &Lexers, diagnostics: &mut Vec<Diagnostic>) {
    let mut defeats: IndexVec<TokenId, Vec<_>> = index_vec![Vec::new(); grammar.tokens.len()];
    for (mode, row) in grammar.modes.indices().zip(&lexers.rows) {
        let automata = row.distinct().into_iter();
        for (&token, status) in automata.flat_map(|id| &lexers.automata[id].compiled.statuses) {
            if let TokenStatus::Shadowed { defeats: here } = status {
                defeats[TokenId::from_raw(token)].extend(here.iter().map(|defeat| (mode, defeat)));
            }
        }
    }
    for (id, token) in grammar.tokens.iter_enumerated() {
        let has_pattern = matches!(token.origin, TokenOrigin::Literal | TokenOrigin::Declared);
        if has_pattern && lexers.sample(id).is_none() {
            diagnostics.push(match defeats[id].is_empty() {
                true => diagnostics::impossible_token(token),
                false => diagnostics::never_wins(grammar, token, &defeats[id]),
            });
        }
    }
}

fn reachable_modes(grammar: &Grammar, lexers: &Lexers) -> IndexVec<ModeId, bool> {
    let mut reachable = index_vec![false; grammar.modes.len()];
    let mut stack = vec![ModeId::DEFAULT];
    while let Some(mode) = stack.pop() {
        if std::mem::replace(&mut reachable[mode], true) {
            continue;
        }
        for action in lexers.winners(mode).flat_map(|token| &grammar.tokens[token].actions) {
            if let ModeAction::Push(next) | ModeAction::Switch(next) = *action {
                stack.push(next);
            }
        }
    }
    reachable
}
