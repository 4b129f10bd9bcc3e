//! A rule that matches the empty string in order to leave its mode, as `OTHER : -> popMode, skip` does.
//!
//! ANTLR takes it where nothing else in the mode matches, and then scans the same text in the next mode.
//! No token is empty here, so the mode gets a copy of each token of the next one, which leaves it first.

use std::collections::BTreeSet;

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use super::commands::{Commands, ModeAction};
use super::declaration::{Body, Declaration, Plan};
use super::lexer::{ModeId, Role};
use super::plan::{MOST_PARTS, Planner};
use crate::automaton::{Language, Limits, State, StateId};
use crate::pattern::{Form, LexerRuleId};

impl Planner<'_> {
    fn tokens_of(&self, mode: ModeId) -> impl Iterator<Item = LexerRuleId> {
        let rules = self.lexer.rules.iter_enumerated();
        rules.filter(move |(_, it)| it.mode == mode && it.role != Role::Fragment).map(|it| it.0)
    }

    fn first_empty(&self, mode: ModeId) -> Option<LexerRuleId> {
        self.tokens_of(mode).find(|&id| self.contest.standings[id].matches_empty)
    }

    /// The mode that the actions of `exit` lead to, if there is only one.
    fn next_mode(&self, exit: LexerRuleId) -> Option<ModeId> {
        let own = self.lexer.rules[exit].mode;
        match *self.lexer.rules[exit].commands.modes {
            [ModeAction::Switch(next)] => Some(next),
            [ModeAction::Pop] => {
                let enters = |action: &ModeAction| action.target() == Some(own);
                let entries =
                    self.lexer.rules.iter().filter(|it| it.commands.modes.iter().any(enters));
                let mut beneath = entries.map(|rule| match *rule.commands.modes {
                    [ModeAction::Push(_)] => Some(rule.mode),
                    _ => None,
                });
                beneath.next()?.filter(|&first| beneath.all(|other| other == Some(first)))
            }
            _ => None,
        }
    }

    /// The copies that stand for the empty match of `exit`, if it is such a rule.
    pub(super) fn copies_for(
        &self,
        exit: LexerRuleId,
        plans: &IndexVec<LexerRuleId, Plan>,
    ) -> Option<Vec<Declaration>> {
        let rule = &self.lexer.rules[exit];
        let is_unseen = rule.commands.is_trivia || rule.commands.kind.is_none();
        if !is_unseen || !self.contest.standings[exit].matches_empty {
            return None;
        }
        let next = self.next_mode(exit).filter(|&next| self.first_empty(next).is_none())?;
        let own_count = self.tokens_of(rule.mode).count();
        let tokens: Vec<_> = self.tokens_of(rule.mode).chain(self.tokens_of(next)).collect();
        let entries: Vec<_> = tokens.iter().map(|&id| self.originals.entry(id)).collect();
        let mut dfa = self.originals.determinize(&entries, Limits::for_mode(1))?;
        if dfa.is_cut_short || self.first_empty(rule.mode) != Some(exit) {
            return None;
        }

        // A copy may not match any text that begins with a token of the mode itself.
        let is_own = |state: &State| state.accepts.first().is_some_and(|&entry| entry < own_count);
        let mut taken: Vec<_> = dfa.states.indices().skip(1).collect();
        taken.retain(|&id| is_own(&dfa.states[id]));
        let lost = dfa.beyond(&taken).chain(taken.iter().map(|&id| &dfa.states[id]));
        let narrowed: FxHashSet<usize> = lost.flat_map(|it| it.accepts.iter().copied()).collect();
        taken.iter().for_each(|&id| dfa.states[id] = State::default());
        let winners = dfa.beyond(&[StateId::START]).filter_map(|it| it.accepts.first().copied());

        let copy = |entry: usize| {
            let token = tokens[entry];
            let pattern = if plans[token].own().is_some() && !narrowed.contains(&entry) {
                Form::Rule(token).into()
            } else {
                let language = Language::new(&dfa, self.alphabet, |it| it.accepts.contains(&entry));
                language?.to_pattern(MOST_PARTS)?
            };
            let own = &self.lexer.rules[token].commands;
            let modes = [&*rule.commands.modes, &own.modes].concat();
            let commands = Commands { modes, ..own.clone() };
            let copy = Declaration::new(token, Body::Pattern(pattern), commands);
            Some(Declaration { purpose: "_ON_EXIT", ..copy })
        };
        winners.collect::<BTreeSet<_>>().into_iter().map(copy).collect()
    }
}
