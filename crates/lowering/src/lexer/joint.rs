//! Stores the automata of many modes as one, where generated code would otherwise repeat their states.

use ellkay_analysis::lexers::AutomatonId;
use ellkay_automata::{Dfa, StateId, join};
use index_vec::{IndexVec, index_vec};

use super::table::{LexerAutomaton, LexerTable};

/// Automata with fewer transitions than this stay apart, each with its own narrower rows.
const LEAST_JOINED_CELLS: usize = 500_000;

pub struct JointAutomaton {
    pub dfa: Dfa,
    /// Nothing for an automaton that keeps its own table.
    pub starts: IndexVec<AutomatonId, Option<StateId>>,
}

fn cells(dfa: &Dfa) -> usize {
    dfa.state_count() * dfa.class_count()
}

impl LexerTable {
    /// The automata that `may_join` as one, if they are large and that at least halves them.
    pub fn joint(&self, may_join: impl Fn(&LexerAutomaton) -> bool) -> Option<JointAutomaton> {
        let members = self.automata.iter_enumerated().filter(|(_, it)| may_join(it));
        let (ids, dfas): (Vec<AutomatonId>, Vec<&Dfa>) =
            members.map(|(id, it)| (id, &it.dfa)).unzip();
        let apart: usize = dfas.iter().copied().map(cells).sum();
        if dfas.len() < 2 || apart < LEAST_JOINED_CELLS {
            return None;
        }
        let (dfa, found) = join(&dfas);
        let mut starts = index_vec![None; self.automata.len()];
        ids.into_iter().zip(found).for_each(|(id, start)| starts[id] = Some(start));
        (2 * cells(&dfa) <= apart).then_some(JointAutomaton { dfa, starts })
    }
}
