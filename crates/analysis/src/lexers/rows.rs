//! Compiles an automaton for each set of tokens that can be active together: those of a mode in one
//! context, or a token with `instead_of` by itself.

use super::compiled::{Automaton, AutomatonId, Row, RowOwner};
use super::context::Contexts;
use super::{Options, diagnostics};
use crate::Limits;
use crate::grammar::{ModeId, TokenId};
use crate::resolve::Resolved;
use ellkay_automata::states::Machine;
use ellkay_automata::{Compiler, Settings, TokenPattern};
use ellkay_syntax::Diagnostic;
use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

/// All automata together may have this many times the states of one. Without a bound, a line of
/// `extends` could cost tens of megabytes again and again.
const FULL_MODES: usize = 5;

/// The most automata beyond one for each mode. Each independent condition can double their number.
const MAX_EXTRA_AUTOMATA: usize = 500;

/// The most contexts in all rows together.
const MAX_CELLS: usize = 1 << 18;

type Automata = IndexVec<AutomatonId, Automaton>;

/// Stops at the first automaton that passes a limit, since the next would take as long to refuse.
pub(super) fn compile(
    resolved: &Resolved,
    machines: &[Machine],
    contexts: &Contexts,
    limits: &Limits,
    Options { construction, minimize }: Options,
) -> Result<(Automata, Vec<Row>), Box<Diagnostic>> {
    let grammar = &resolved.grammar;
    let mut mode_blocks: IndexVec<ModeId, Vec<usize>> = index_vec![Vec::new(); grammar.modes.len()];
    for (index, states) in resolved.states.iter().enumerate() {
        states.modes.iter().for_each(|&mode| mode_blocks[mode].push(index));
    }
    let is_rescanned = |token: &TokenId| !grammar.tokens[*token].instead_of.is_empty();
    let rescanned: Vec<TokenId> = grammar.tokens.indices().filter(is_rescanned).collect();
    if contexts.count().saturating_mul(grammar.modes.len() + rescanned.len()) > MAX_CELLS {
        return Err(diagnostics::too_many_contexts(grammar, contexts, MAX_CELLS).into());
    }

    let (max_states, max_size) = (limits.max_dfa_states, limits.max_size);
    let settings = Settings { construction, minimize, max_states, max_size };
    let mut builder = Builder {
        resolved,
        machines,
        contexts,
        limits,
        compiler: Compiler::new(&resolved.patterns, settings),
        automata: IndexVec::new(),
        known: FxHashMap::default(),
        total_states: 0,
    };
    let mut rows = Vec::new();
    for (id, mode) in grammar.modes.iter_enumerated() {
        let tokens: Vec<_> = mode.tokens.iter().copied().filter(|it| !is_rescanned(it)).collect();
        rows.push(builder.row(RowOwner::Mode(id), &tokens, &mode_blocks[id])?);
    }
    for token in rescanned {
        rows.push(builder.row(RowOwner::Rescan(token), &[token], &[])?);
    }
    Ok((builder.automata, rows))
}

struct Builder<'a> {
    resolved: &'a Resolved,
    machines: &'a [Machine],
    contexts: &'a Contexts,
    limits: &'a Limits,
    compiler: Compiler<'a>,
    automata: Automata,
    /// By tokens and `@states` blocks.
    known: FxHashMap<(Vec<TokenId>, Vec<usize>), AutomatonId>,
    total_states: usize,
}

impl Builder<'_> {
    fn row(
        &mut self,
        owner: RowOwner,
        tokens: &[TokenId],
        blocks: &[usize],
    ) -> Result<Row, Box<Diagnostic>> {
        let contexts = self.contexts;
        let condition = |token: &TokenId| contexts.conditional().binary_search(token).ok();
        let present: FixedBitSet = tokens.iter().filter_map(condition).collect();
        let mut by_allowed = FxHashMap::default();
        let mut automata = Vec::new();
        for context in 0..contexts.count() {
            let mut allowed = contexts.allowed(context);
            allowed.intersect_with(&present);
            if !by_allowed.contains_key(&allowed) {
                let is_active = |token: &TokenId| condition(token).is_none_or(|it| allowed[it]);
                let active = tokens.iter().copied().filter(is_active).collect();
                by_allowed.insert(allowed.clone(), self.automaton(owner, active, blocks)?);
            }
            automata.push(by_allowed[&allowed]);
        }
        Ok(Row { owner, automata })
    }

    fn automaton(
        &mut self,
        owner: RowOwner,
        tokens: Vec<TokenId>,
        blocks: &[usize],
    ) -> Result<AutomatonId, Box<Diagnostic>> {
        let key = (tokens, blocks.to_vec());
        if let Some(&automaton) = self.known.get(&key) {
            return Ok(automaton);
        }
        let (grammar, tokens) = (&self.resolved.grammar, &key.0);
        if self.automata.len() >= grammar.modes.len() + MAX_EXTRA_AUTOMATA {
            return Err(diagnostics::too_many_automata(grammar, MAX_EXTRA_AUTOMATA).into());
        }
        let patterns = tokens.iter().filter_map(|&token| {
            let written = self.resolved.token_patterns[token]?;
            Some(TokenPattern { token: token.raw(), pattern: written.pattern, next: written.next })
        });
        // The tokens of a block can have no condition, so all of it takes part.
        let machines = Vec::from_iter(blocks.iter().map(|&index| &self.machines[index]));
        let mode = &grammar.modes[owner.mode(grammar)];
        let compiled = (self.compiler)
            .compile(&Vec::from_iter(patterns), &machines)
            .map_err(|overflow| diagnostics::overflow(grammar, mode, &overflow, self.limits))?;

        let max_states = self.limits.max_dfa_states.max(Limits::default().max_dfa_states);
        let max_total = max_states.saturating_mul(FULL_MODES);
        self.total_states += compiled.sizes.subset_states;
        if self.total_states > max_total {
            return Err(diagnostics::too_many_in_all(mode, max_total).into());
        }
        let automaton = self.automata.push(Automaton { tokens: tokens.clone(), compiled });
        self.known.insert(key, automaton);
        Ok(automaton)
    }
}
