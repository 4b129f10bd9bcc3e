//! A `Resolved` grammar to one DFA for each mode, with the checks on tokens and modes.
//!
//! If it gives a result, no token matches the empty string, and each that has a pattern wins on some
//! text in some mode.

mod compiled;
pub mod diagnostics;
mod mode_flow;
mod states;

use crate::Limits;
use crate::grammar::{CloserPart, Grammar, ModeAction, ModeId, Token, TokenId, TokenOrigin};
use crate::resolve::Resolved;
use ellkay_automata::states::Machine;
use ellkay_automata::{Compiler, Settings, TokenPattern, TokenStatus};
use ellkay_syntax::Diagnostic;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

pub use self::compiled::{AutomatonId, Lexers};
pub use ellkay_automata::Construction;

/// All modes together may have this many times the states of one. Without a bound, a line of
/// `extends` could cost tens of megabytes again and again.
const FULL_MODES: usize = 5;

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

    let mut lexers = match compile_modes(resolved, &machines, limits, options) {
        Ok(lexers) => lexers,
        Err(overflow) => {
            diagnostics.push(*overflow);
            return None;
        }
    };
    take_samples(grammar, &mut lexers);
    report_losers(grammar, &lexers, diagnostics);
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

/// Stops at the first mode that passes a limit, since the next would take as long to refuse.
fn compile_modes(
    resolved: &Resolved,
    machines: &[Machine],
    limits: &Limits,
    Options { construction, minimize }: Options,
) -> Result<Lexers, Box<Diagnostic>> {
    let grammar = &resolved.grammar;
    let (max_states, max_size) = (limits.max_dfa_states, limits.max_size);
    let settings = Settings { construction, minimize, max_states, max_size };
    let mut compiler = Compiler::new(&resolved.patterns, settings);
    let mut blocks: IndexVec<ModeId, Vec<usize>> = index_vec![Vec::new(); grammar.modes.len()];
    for (index, block) in resolved.states.iter().enumerate() {
        for &mode in &block.modes {
            blocks[mode].push(index);
        }
    }

    let mut lexers = Lexers {
        automata: IndexVec::new(),
        modes: IndexVec::new(),
        samples: index_vec![None; grammar.tokens.len()],
    };
    let mut known = FxHashMap::default();
    let max_total = max_states.max(Limits::default().max_dfa_states).saturating_mul(FULL_MODES);
    let mut total = 0;
    for (mode, blocks) in grammar.modes.iter().zip(&blocks) {
        if let Some(&automaton) = known.get(&(&mode.tokens, blocks)) {
            lexers.modes.push(automaton);
            continue;
        }
        let tokens = mode.tokens.iter().filter_map(|&token| {
            let written = resolved.token_patterns[token]?;
            Some(TokenPattern { token: token.raw(), pattern: written.pattern, next: written.next })
        });
        let machines: Vec<&Machine> = blocks.iter().map(|&index| &machines[index]).collect();
        let compiled = compiler
            .compile(&tokens.collect::<Vec<_>>(), &machines)
            .map_err(|overflow| diagnostics::overflow(grammar, mode, &overflow, limits))?;
        total += compiled.sizes.subset_states;
        if total > max_total {
            return Err(diagnostics::too_many_in_all(mode, max_total).into());
        }
        let automaton = lexers.automata.push(compiled);
        lexers.modes.push(automaton);
        known.insert((&mode.tokens, blocks), automaton);
    }
    Ok(lexers)
}

fn take_samples(grammar: &Grammar, lexers: &mut Lexers) {
    for (&token, status) in lexers.automata.iter().flat_map(|automaton| &automaton.statuses) {
        let TokenStatus::Wins { sample } = status else { continue };
        let token = TokenId::from_raw(token);
        let sample = with_closer(&grammar.tokens[token], sample);
        let best = &mut lexers.samples[token];
        if best.as_ref().is_none_or(|best| sample.len() < best.len()) {
            *best = Some(sample);
        }
    }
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
    for (mode, &automaton) in lexers.modes.iter_enumerated() {
        for (&token, status) in &lexers.automata[automaton].statuses {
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
