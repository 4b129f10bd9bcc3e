//! The driver: one mode's patterns and `@states` blocks to its canonical `Dfa`.

use crate::dfa::Dfa;
use crate::nfa::{self, Construction, Graphs, TokenPattern};
use crate::overflow::Overflow;
use crate::pattern::Patterns;
use crate::shadowed_tokens::{self, TokenStatus};
use crate::states::Machine;
use crate::{classes, minimize, subset};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub construction: Construction,
    pub minimize: bool,
    /// The most DFA states in a mode, before minimizing.
    pub max_states: usize,
    /// The most elements in a mode's patterns, by `Patterns::size`.
    pub max_size: usize,
}

#[derive(Clone, Debug)]
pub struct Compiled {
    pub dfa: Dfa,
    pub sizes: Sizes,
    /// By token. One that matches nothing has no entry.
    pub statuses: BTreeMap<u16, TokenStatus>,
}

/// How large the stages before the `Dfa` were.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sizes {
    pub nfa_states: usize,
    /// DFA states before minimizing.
    pub subset_states: usize,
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
        let dfa = classes::tabulate(sparse.canonical(&stand_ins));
        Ok(Compiled { dfa, sizes, statuses: shadowed_tokens::find(&subsets) })
    }
}
