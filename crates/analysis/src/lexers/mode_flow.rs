//! Finds the places where a rule needs a token that no mode active there can give.
//!
//! It follows the set of modes that may be on top of the stack through the rules, to a fixpoint. The
//! sets only ever err on the large side: a rule's uses are merged, a `pop` may uncover any mode that
//! can lie beneath, and trivia and `more` may come anywhere. So a token that finds none of its modes truly can
//! never be there.
//!
//! Every entry rule may start in `default`. One that the first rule does not lead to may start in
//! any mode, since its author may have meant it for use from inside one.

use super::compiled::Lexers;
use super::diagnostics;
use crate::grammar::{Expr, ExprKind, Grammar, ModeAction, ModeId, Repeat, RuleId, TokenId};
use ellkay_syntax::{Diagnostic, Span};
use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use indexmap::{IndexMap, IndexSet};
use std::collections::BTreeSet;

/// The check takes memory quadratic in the modes, and is left out of grammars with more than this.
const MAX_MODES: usize = 1_000;

/// Likewise if it takes more steps than this. Nothing that parses depends on it.
const MAX_STEPS: usize = 5_000_000;

type Modes = FixedBitSet;

struct OutOfSteps;

pub(super) fn check(
    grammar: &Grammar,
    lexers: &Lexers,
    reachable: &IndexVec<ModeId, bool>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    if grammar.entries.is_empty() || !(2..=MAX_MODES).contains(&grammar.modes.len()) {
        return;
    }
    let mut flow = Flow::new(grammar, lexers);
    let mut anywhere = flow.no_modes();
    anywhere.extend(reachable.indices().filter(|&mode| reachable[mode]).map(ModeId::index));
    if flow.stack_modes(lexers, &anywhere).and_then(|()| flow.follow_rules(&anywhere)).is_err() {
        return;
    }
    for (&(span, token), place) in flow.places.iter().filter(|(_, place)| !place.is_met) {
        let active: Vec<ModeId> = place.active.ones().map(ModeId::new).collect();
        let homes: Vec<ModeId> = flow.homes[token].ones().map(ModeId::new).collect();
        // If the rule can still end some other way, only a part of it is dead.
        let is_needed = flow.ends[place.rule].is_clear();
        let mention = diagnostics::Mention { rule: place.rule, token, span };
        diagnostics.push(diagnostics::wrong_mode(grammar, mention, &active, &homes, is_needed));
    }
}

/// One mention of a token. The uses of a fragment with parameters share theirs.
struct Place {
    rule: RuleId,
    active: Modes,
    is_met: bool,
}

struct Flow<'a> {
    grammar: &'a Grammar,
    /// The modes in which each token can win, or be scanned for in the place of another.
    homes: IndexVec<TokenId, Modes>,
    /// The soft keywords that may stand in for each token, and the tokens that are reported as either.
    stand_ins: IndexVec<TokenId, Vec<TokenId>>,
    /// The tokens that can change the mode unseen by the rules.
    moving_trivia: Vec<TokenId>,
    /// What a `pop` in each mode can leave on top: a mode beneath it, or itself at the bottom.
    beneath: IndexVec<ModeId, Modes>,
    at_bottom: Modes,
    /// The modes in which each rule can start, and end.
    starts: IndexVec<RuleId, Modes>,
    ends: IndexVec<RuleId, Modes>,
    callers: IndexVec<RuleId, IndexSet<RuleId>>,
    pending: BTreeSet<RuleId>,
    places: IndexMap<(Span, TokenId), Place>,
    steps: usize,
}

impl<'a> Flow<'a> {
    fn new(grammar: &'a Grammar, lexers: &Lexers) -> Self {
        let none = Modes::with_capacity(grammar.modes.len());
        let mut homes = index_vec![none.clone(); grammar.tokens.len()];
        for mode in grammar.modes.indices() {
            lexers.winners(mode).for_each(|token| homes[token].insert(mode.index()));
        }
        let mut stand_ins = index_vec![Vec::new(); grammar.tokens.len()];
        let mut moving_trivia = Vec::new();
        for (id, token) in grammar.tokens.iter_enumerated() {
            let reported = token.alias.unwrap_or(id);
            for kind in token.alias.into_iter().chain(grammar.tokens[reported].soft) {
                stand_ins[kind].push(id);
            }
            let is_newline = grammar.layout.is_some_and(|it| it.newline == reported);
            if (token.trivia || token.is_more || is_newline) && !token.actions.is_empty() {
                moving_trivia.push(id);
            }
        }
        Flow {
            grammar,
            homes,
            stand_ins,
            moving_trivia,
            beneath: index_vec![none.clone(); grammar.modes.len()],
            at_bottom: none.clone(),
            starts: index_vec![none.clone(); grammar.rules.len()],
            ends: index_vec![none; grammar.rules.len()],
            callers: index_vec![IndexSet::new(); grammar.rules.len()],
            pending: BTreeSet::new(),
            places: IndexMap::new(),
            steps: 0,
        }
    }

    fn no_modes(&self) -> Modes {
        Modes::with_capacity(self.grammar.modes.len())
    }

    fn only(&self, mode: ModeId) -> Modes {
        let mut modes = self.no_modes();
        modes.insert(mode.index());
        modes
    }

    fn spend(&mut self, steps: usize) -> Result<(), OutOfSteps> {
        self.steps += steps;
        if self.steps > MAX_STEPS { Err(OutOfSteps) } else { Ok(()) }
    }

    /// Works out how modes can lie on one another, from the tokens alone.
    fn stack_modes(&mut self, lexers: &Lexers, reachable: &Modes) -> Result<(), OutOfSteps> {
        self.at_bottom.insert(ModeId::DEFAULT.index());
        loop {
            let known = (self.beneath.clone(), self.at_bottom.clone());
            for mode in reachable.ones().map(ModeId::new) {
                for token in lexers.winners(mode) {
                    self.act(token, self.only(mode))?;
                }
            }
            if (&known.0, &known.1) == (&self.beneath, &self.at_bottom) {
                return Ok(());
            }
        }
    }

    /// The modes on top after a token's actions, which are noted in `beneath` and `at_bottom`.
    fn act(&mut self, token: TokenId, mut top: Modes) -> Result<Modes, OutOfSteps> {
        self.spend(1)?;
        if top.is_clear() {
            return Ok(top);
        }
        for &action in &self.grammar.tokens[token].actions {
            self.spend(top.count_ones(..))?;
            let mut uncovered = self.no_modes();
            top.ones().for_each(|mode| uncovered.union_with(&self.beneath[mode]));
            top = match action {
                ModeAction::Push(mode) => {
                    self.beneath[mode].union_with(&top);
                    self.only(mode)
                }
                ModeAction::Switch(mode) => {
                    self.beneath[mode].union_with(&uncovered);
                    if !top.is_disjoint(&self.at_bottom) {
                        self.at_bottom.insert(mode.index());
                    }
                    self.only(mode)
                }
                ModeAction::Pop => &uncovered | &(&top & &self.at_bottom),
            };
        }
        Ok(top)
    }

    fn follow_rules(&mut self, anywhere: &Modes) -> Result<(), OutOfSteps> {
        let initial = self.after_trivia(self.only(ModeId::DEFAULT))?;
        let used = rules_used_by(self.grammar, self.grammar.entries[0]);
        for &entry in &self.grammar.entries {
            self.starts[entry].union_with(if used[entry] { &initial } else { anywhere });
            self.pending.insert(entry);
        }
        while let Some(rule) = self.pending.pop_last() {
            let mut ends = self.ends[rule].clone();
            for top in &self.grammar.rules[rule].alternatives {
                let start = self.starts[rule].clone();
                ends.union_with(&self.after(rule, &top.alternative.expr, start)?);
            }
            if ends != self.ends[rule] {
                self.ends[rule] = ends;
                self.pending.extend(&self.callers[rule]);
            }
        }
        Ok(())
    }

    /// The modes that may be active after `expr`, which is part of `rule`.
    fn after(&mut self, rule: RuleId, expr: &Expr, active: Modes) -> Result<Modes, OutOfSteps> {
        self.spend(1)?;
        if active.is_clear() {
            return Ok(active);
        }
        match &expr.kind {
            &ExprKind::Token(token) => {
                let next = self.after_token(token, &active)?;
                let place = Place { rule, active: self.no_modes(), is_met: false };
                let place = self.places.entry((expr.span, token)).or_insert(place);
                place.active.union_with(&active);
                place.is_met |= !next.is_clear();
                Ok(next)
            }
            &ExprKind::Wildcard(wildcard) => {
                let tokens = &self.grammar.wildcards[wildcard].tokens;
                tokens.iter().try_fold(self.no_modes(), |all, &token| {
                    Ok(&all | &self.after_token(token, &active)?)
                })
            }
            ExprKind::Test(_) => Ok(active),
            &ExprKind::Rule(callee) => {
                self.callers[callee].insert(rule);
                if !active.is_subset(&self.starts[callee]) {
                    self.starts[callee].union_with(&active);
                    self.pending.insert(callee);
                }
                Ok(self.ends[callee].clone())
            }
            ExprKind::Sequence(parts) => {
                parts.iter().try_fold(active, |active, part| self.after(rule, part, active))
            }
            ExprKind::Choice(alternatives) => {
                alternatives.iter().try_fold(self.no_modes(), |all, alternative| {
                    Ok(&all | &self.after(rule, &alternative.expr, active.clone())?)
                })
            }
            ExprKind::Repeat(repeat, body) => {
                let mut before = active.clone();
                let mut after = self.after(rule, body, active.clone())?;
                while *repeat != Repeat::Optional && !after.is_subset(&before) {
                    before.union_with(&after);
                    after = self.after(rule, body, before.clone())?;
                }
                Ok(if *repeat == Repeat::Plus { after } else { &after | &active })
            }
            ExprKind::Label(_, body) => self.after(rule, body, active),
        }
    }

    fn after_token(&mut self, token: TokenId, active: &Modes) -> Result<Modes, OutOfSteps> {
        // The end of input, and the layout tokens that it brings, can come in any mode.
        let layout = self.grammar.layout.map(|it| [it.newline, it.indent, it.dedent]);
        let is_free = token == TokenId::EOF || layout.is_some_and(|all| all.contains(&token));
        let mut next = if is_free { active.clone() } else { self.no_modes() };
        for lexed in [token].into_iter().chain(self.stand_ins[token].clone()) {
            next.union_with(&self.act(lexed, active & &self.homes[lexed])?);
        }
        self.after_trivia(next)
    }

    fn after_trivia(&mut self, mut active: Modes) -> Result<Modes, OutOfSteps> {
        loop {
            let known = active.count_ones(..);
            for index in 0..self.moving_trivia.len() {
                let token = self.moving_trivia[index];
                let next = self.act(token, &active & &self.homes[token])?;
                active.union_with(&next);
            }
            if active.count_ones(..) == known {
                return Ok(active);
            }
        }
    }
}

/// Marks `root` and every rule that it leads to.
fn rules_used_by(grammar: &Grammar, root: RuleId) -> IndexVec<RuleId, bool> {
    let body =
        |rule: RuleId| grammar.rules[rule].alternatives.iter().map(|it| &it.alternative.expr);
    let mut used = index_vec![false; grammar.rules.len()];
    used[root] = true;
    let mut stack: Vec<&Expr> = body(root).collect();
    while let Some(expr) = stack.pop() {
        match &expr.kind {
            ExprKind::Token(_) | ExprKind::Wildcard(_) | ExprKind::Test(_) => {}
            &ExprKind::Rule(rule) => {
                if !std::mem::replace(&mut used[rule], true) {
                    stack.extend(body(rule));
                }
            }
            ExprKind::Sequence(parts) => stack.extend(parts),
            ExprKind::Choice(alternatives) => stack.extend(alternatives.iter().map(|it| &it.expr)),
            ExprKind::Repeat(_, inner) | ExprKind::Label(_, inner) => stack.push(inner),
        }
    }
    used
}
