//! Which tokens can win in their modes, by ANTLR's rules.

use ellkay_syntax::Diagnostic;
use index_vec::{IndexVec, index_vec};

use super::lexer::{DEFAULT_MODE, Lexer, ModeId, Role};
use super::traits::Survey;
use crate::automaton::{Alphabet, Dfa, Limits, Nfa, NodeId, State, StateId};
use crate::diagnostics;
use crate::pattern::LexerRuleId;

#[derive(Clone, Copy, Default)]
pub struct Standing {
    /// In how many states it wins on a text that is not empty.
    pub wins: usize,
    /// Whether taking `EOF` lets it win anywhere else.
    pub wins_at_end: bool,
    /// The first token that it so beats although that comes before it. Taking `EOF` counts as longer.
    pub overtakes: Option<LexerRuleId>,
    /// A token that it loses to.
    pub rival: Option<LexerRuleId>,
    pub matches_empty: bool,
}

pub struct Contest<'a> {
    pub standings: IndexVec<LexerRuleId, Standing>,
    modes: IndexVec<ModeId, Mode>,
    alphabet: &'a Alphabet,
}

struct Mode {
    tokens: Vec<LexerRuleId>,
    dfa: Dfa,
}

impl Standing {
    pub fn can_win(self) -> bool {
        self.wins > 0 || self.wins_at_end
    }
}

impl<'a> Contest<'a> {
    pub fn new(
        lexer: &Lexer,
        survey: &Survey,
        nfa: &Nfa,
        entries: &IndexVec<LexerRuleId, NodeId>,
        alphabet: &'a Alphabet,
    ) -> Result<Self, Box<Diagnostic>> {
        let mut members: IndexVec<ModeId, Vec<_>> = index_vec![Vec::new(); lexer.modes.len()];
        for (id, rule) in lexer.rules.iter_enumerated().filter(|it| it.1.role != Role::Fragment) {
            members[rule.mode].push(id);
        }
        let mut standings = index_vec![Standing::default(); lexer.rules.len()];
        let mut modes = IndexVec::new();
        for (mode, tokens) in members.into_iter_enumerated() {
            let entries: Vec<_> = tokens.iter().map(|&token| entries[token]).collect();
            // Recursion that goes deeper brings nothing new to the contest.
            let depths =
                if tokens.iter().any(|&it| survey.of_rule(it).is_recursive) { 2 } else { 1 };
            let mut tries = (1..=depths).rev().map(Limits::for_mode);
            let dfa =
                tries.find_map(|limits| nfa.determinize(&entries, limits)).ok_or_else(|| {
                    let what = format!("the mode `{}`", lexer.modes[mode]);
                    diagnostics::too_large(lexer.rules[tokens[0]].span, &what)
                })?;
            let mode = Mode { tokens, dfa };
            mode.score(&mut standings);
            modes.push(mode);
        }
        Ok(Contest { standings, modes, alphabet })
    }

    /// The token that wins on exactly `text` at the start of the input.
    pub fn winner(&self, text: &str) -> Option<LexerRuleId> {
        let Mode { tokens, dfa } = &self.modes[DEFAULT_MODE];
        dfa.states[dfa.run(text, self.alphabet)?].accepts.first().map(|&entry| tokens[entry])
    }

    /// Whether `opener` alone shows that valid text is `token`, so that the lexer may commit to it.
    pub fn is_settled_by(&self, token: LexerRuleId, mode: ModeId, opener: &str) -> bool {
        let Mode { tokens, dfa } = &self.modes[mode];
        let Some(opened) = dfa.run(opener, self.alphabet) else { return false };
        let others = |state: &State| -> Vec<LexerRuleId> {
            let entries = state.accepts.iter().chain(&state.accepts_at_end);
            entries.map(|&entry| tokens[entry]).filter(|&other| other != token).collect()
        };
        // A later catch-all such as `.` may lose the opener, since it has other texts to win on.
        let yields = |&other: &LexerRuleId| other > token && self.standings[other].wins > 1;
        others(&dfa.states[opened]).iter().all(yields)
            && dfa.beyond(&[opened]).all(|state| others(state).is_empty())
    }
}

impl Mode {
    fn score(&self, standings: &mut IndexVec<LexerRuleId, Standing>) {
        for (id, state) in self.dfa.states.iter_enumerated() {
            let mut matching = state.accepts.iter().map(|&entry| self.tokens[entry]);
            if id == StateId::START {
                matching.for_each(|token| standings[token].matches_empty = true);
                continue;
            }
            let winner = matching.next();
            winner.iter().for_each(|&token| standings[token].wins += 1);
            matching.for_each(|loser| standings[loser].rival = standings[loser].rival.or(winner));
            let at_end = state.accepts_at_end.first().map(|&entry| self.tokens[entry]);
            if let Some(token) = at_end.filter(|_| at_end != winner) {
                let standing = &mut standings[token];
                let beaten = [standing.overtakes, winner.filter(|&winner| winner < token)];
                (standing.wins_at_end, standing.overtakes) =
                    (true, beaten.into_iter().flatten().min());
            }
        }
    }
}
