//! The driver: one mode's patterns and `@states` blocks to its canonical `Dfa`.

use crate::fates::{Fate, fates};
use crate::nfa::{self, Graphs};
use crate::states::Machine;
use crate::{Dfa, NextSet, PatternId, Patterns, minimize, subset};
use std::collections::BTreeMap;

/// How patterns become a DFA. Once it is minimized, both give the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Construction {
    /// The faster on real grammars, if only just: see `docs/lexers.md`.
    #[default]
    Thompson,
    Followpos,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub construction: Construction,
    pub minimize: bool,
    /// The most DFA states in a mode, before minimizing.
    pub max_states: usize,
    /// The most elements in a mode's patterns, by `Patterns::size`.
    pub max_size: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TokenPattern {
    /// From 1 up to 32,767.
    pub token: u16,
    /// It must not match the empty string.
    pub pattern: PatternId,
    /// What has to follow.
    pub next: NextSet,
}

#[derive(Clone, Debug)]
pub struct Compiled {
    pub dfa: Dfa,
    pub sizes: Sizes,
    /// By token. One that matches nothing has no entry.
    pub fates: BTreeMap<u16, Fate>,
}

/// How large the stages before the `Dfa` were.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sizes {
    pub nfa_states: usize,
    /// DFA states before minimizing.
    pub subset_states: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overflow {
    pub limit: Limit,
    /// The tokens most to blame, the worst first.
    pub culprits: Vec<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// `max_size`.
    Size,
    /// `max_states`.
    States,
    /// The work that `max_states` allows, spent on fewer but very large states.
    Work,
}

/// Compiles the modes of one grammar, spelling each class in UTF-8 only once.
pub struct Compiler<'a> {
    patterns: &'a Patterns,
    settings: Settings,
    graphs: Graphs,
}

impl<'a> Compiler<'a> {
    pub fn new(patterns: &'a Patterns, settings: Settings) -> Self {
        Compiler { patterns, settings, graphs: Graphs::default() }
    }

    pub fn compile(
        &mut self,
        tokens: &[TokenPattern],
        machines: &[&Machine],
    ) -> Result<Compiled, Overflow> {
        let Settings { construction, minimize, max_states, max_size } = self.settings;
        let nfa =
            nfa::build(self.patterns, &mut self.graphs, tokens, machines, construction, max_size)?;
        let subsets = subset::determinize(&nfa, max_states)?;
        let sparse = &subsets.dfa;
        let sizes = Sizes { nfa_states: nfa.states.len(), subset_states: sparse.state_count() };
        drop(nfa);

        let incoming = sparse.incoming();
        let mut stand_ins = sparse.useful(&incoming);
        if minimize {
            stand_ins = minimize::stand_ins(sparse, &incoming, &stand_ins);
        }
        drop(incoming);
        Ok(Compiled { dfa: sparse.finish(&stand_ins), sizes, fates: fates(&subsets) })
    }
}
