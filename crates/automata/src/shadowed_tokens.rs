//! Finds a mode's shadowed tokens: those that another token beats on every text that they match, as
//! `NAME = /[a-z]+/` does to a later `IF = "if"`.
//!
//! It reads the DFA before that is minimized, and gives for each token a shortest text on which it
//! wins, or else the tokens that beat it. In these texts U+FFFD stands for what is not UTF-8.

use crate::dfa::{Accept, StateId};
use crate::next::NextSet;
use crate::sparse::Sparse;
use crate::subset::Subsets;
use index_vec::{IndexVec, index_vec};
use std::collections::BTreeMap;

/// The most rivals kept for a token that never wins.
const MAX_DEFEATS: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TokenStatus {
    /// A shortest text that gives the token, and the most readable of those.
    Wins { sample: String },
    /// One for each of the first few winners.
    Shadowed { defeats: Vec<Defeat> },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Defeat {
    /// What the loser matches.
    pub text: String,
    pub winner: u16,
    /// Whether the winner also takes the character that the loser's condition asks for, rather than
    /// having the lower id.
    pub is_longer: bool,
}

/// A token that matches nothing has no entry.
pub fn find(subsets: &Subsets) -> BTreeMap<u16, TokenStatus> {
    let dfa = &subsets.dfa;
    let paths = Paths::new(dfa);
    let mut best: BTreeMap<u16, StateId> = BTreeMap::new();
    let mut outrun = Vec::new();
    for (state, accept) in dfa.accepts.iter_enumerated() {
        for (token, next) in accept.cases() {
            if let Some(winner) = always_longer(dfa, state, next) {
                outrun.push((state, token, winner, true));
                continue;
            }
            let known = best.entry(token).or_insert(state);
            if paths.steps[state].cost < paths.steps[*known].cost {
                *known = state;
            }
        }
    }

    let mut statuses: BTreeMap<u16, TokenStatus> = BTreeMap::new();
    let outranked = subsets.losers.iter().filter(|(_, token)| !best.contains_key(token));
    let outranked = outranked.flat_map(|&(state, token)| {
        let winners = dfa.accepts[state].cases().filter(move |&(winner, _)| winner < token);
        winners.map(move |(winner, _)| (state, token, winner, false))
    });
    for (state, token, winner, is_longer) in outranked.chain(outrun) {
        if let TokenStatus::Shadowed { defeats } =
            statuses.entry(token).or_insert(TokenStatus::Shadowed { defeats: Vec::new() })
            && defeats.len() < MAX_DEFEATS
            && defeats.iter().all(|defeat| defeat.winner != winner)
        {
            defeats.push(Defeat { text: paths.text(state), winner, is_longer });
        }
    }
    let samples = best.into_iter().map(|(token, state)| (token, paths.text(state)));
    statuses.extend(samples.map(|(token, sample)| (token, TokenStatus::Wins { sample })));
    statuses
}

/// A token that takes over, if everything in `next` would complete a longer match.
fn always_longer(dfa: &Sparse, state: StateId, next: NextSet) -> Option<u16> {
    if next.eof || next.non_ascii {
        return None;
    }
    let mut winner = None;
    for byte in (0..0x80).filter(|&byte| next.contains(Some(byte))) {
        let edge = dfa.edges(state).iter().find(|edge| (edge.low..=edge.high).contains(&byte))?;
        let Accept::Token(token) = dfa.accepts[edge.target] else { return None };
        winner.get_or_insert(token);
    }
    winner
}

#[derive(Clone, Copy)]
struct Step {
    /// The path's length, and then how hard it is to read.
    cost: (u32, u32),
    from: StateId,
    byte: u8,
}

/// The best path from the start to each state.
struct Paths {
    steps: IndexVec<StateId, Step>,
}

impl Paths {
    fn new(dfa: &Sparse) -> Self {
        let unreached = Step { cost: (u32::MAX, 0), from: StateId::DEAD, byte: 0 };
        let mut steps = index_vec![unreached; dfa.state_count()];
        steps[StateId::START].cost = (0, 0);
        // States are numbered breadth first, so each is settled before its own edges are tried.
        for from in dfa.accepts.indices() {
            let (length, ugliness) = steps[from].cost;
            for edge in dfa.edges(from) {
                let (rank, byte) = most_readable(edge.low, edge.high);
                let cost = (length + 1, ugliness + rank);
                if cost < steps[edge.target].cost {
                    steps[edge.target] = Step { cost, from, byte };
                }
            }
        }
        Paths { steps }
    }

    fn text(&self, mut state: StateId) -> String {
        let mut bytes = Vec::new();
        while state != StateId::START {
            bytes.push(self.steps[state].byte);
            state = self.steps[state].from;
        }
        bytes.reverse();
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

/// The byte of a range that reads best in a message, after its rank.
fn most_readable(low: u8, high: u8) -> (u32, u8) {
    const FAVOURITES: [(u8, u8); 7] = [
        (b'a', b'z'),
        (b'1', b'9'),
        (b'A', b'Z'),
        (b'!', b'~'),
        (b' ', b' '),
        (b'\n', b'\n'),
        (0xA1, 0xFF),
    ];
    let mut ranked = (0..).zip(FAVOURITES);
    let found = ranked.find(|&(_, (first, last))| low <= last && first <= high);
    found.map_or((FAVOURITES.len() as u32, low), |(rank, (first, _))| (rank, low.max(first)))
}
