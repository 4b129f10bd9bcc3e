//! Symbols to the `conflicts` that tree-sitter will ask for.
//!
//! Where one token does not decide, tree-sitter tries every choice at once, but only if the exact
//! set of rules involved is declared. Those sets cannot be read off the LL(k) decisions: some
//! with k > 1 need none, and a soft keyword needs several. So this builds the canonical LR(1) item
//! sets as tree-sitter does, applies precedence as it does, and collects what is left. A set too
//! many costs only a warning from tree-sitter.

use std::collections::{BTreeMap, BTreeSet};

use ellkay_analysis::decide::TokenSet;
use ellkay_analysis::grammar::TokenId;
use indexmap::IndexSet;

use super::facts::Facts;
use super::items::{Item, Items, Kernel};
use super::judge::{Judge, Verdicts};
use super::productions::{Element, expand};
use super::rules::Translation;
use super::term::{SymbolId, Term};
use super::{Refusal, diagnostics};

/// Items over all states. Tree-sitter itself takes minutes well before this.
pub const MOST_ITEMS: usize = 20_000_000;

pub type Conflict = BTreeSet<SymbolId>;

pub struct Findings {
    pub conflicts: BTreeSet<Conflict>,
    pub verdicts: Verdicts,
    /// The items of the tangled repeats.
    pub tangled: Vec<Term>,
}

pub fn find(facts: &Facts, translation: &Translation) -> Result<Findings, Refusal> {
    let (grammar, symbols) = (facts.source.grammar, &translation.symbols);
    let (productions, repeats) = expand(symbols, &facts.tokens);
    let kinds = grammar.tokens.len();
    let items = &Items::new(symbols, productions, kinds);
    let judge = Judge { facts, items, greed: &translation.greed, verdicts: Verdicts::default() };
    let mut search = Search { items, judge, kinds, users: BTreeMap::new(), work: 0 };
    let conflicts = search.explore().and_then(|()| search.in_symbols());
    let conflicts = conflicts.ok_or_else(|| Box::new(diagnostics::large_grammar(grammar)))?;
    let verdicts = search.judge.verdicts;
    let tangled = verdicts.tangled.iter().map(|id| repeats[id.index() - symbols.len()].clone());
    Ok(Findings { conflicts, tangled: tangled.collect(), verdicts })
}

struct Search<'a> {
    items: &'a Items<'a>,
    judge: Judge<'a>,
    kinds: usize,
    /// For each repeat, the sets of symbols that wait for it in some state.
    users: BTreeMap<SymbolId, BTreeSet<Conflict>>,
    work: usize,
}

impl Search<'_> {
    fn spend(&mut self, items: usize) -> Option<()> {
        self.work = self.work.saturating_add(items);
        (self.work <= MOST_ITEMS).then_some(())
    }

    fn explore(&mut self) -> Option<()> {
        let end = TokenSet::of(self.kinds, [TokenId::EOF]);
        let start: Kernel =
            self.items.starts(SymbolId::new(0)).map(|item| (item, end.clone())).collect();
        let (mut states, mut done) = (IndexSet::from([start]), 0);
        while let Some(kernel) = states.get_index(done) {
            self.judge.judge(kernel);
            let items = self.close(kernel);
            self.spend(items.len())?;
            let mut successors = BTreeMap::<Element, Kernel>::new();
            for (item, follow) in items {
                if let Some(step) = self.items.next(item) {
                    let moved = Item { done: item.done + 1, ..item };
                    successors.entry(step.element).or_default().push((moved, follow));
                }
            }
            for (element, kernel) in successors {
                if let Element::Variable(repeat) = element
                    && self.items.is_repeat(repeat)
                {
                    let users = kernel.iter().map(|(item, _)| item.variable);
                    let users = users.filter(|&user| !self.items.is_repeat(user)).collect();
                    self.users.entry(repeat).or_default().insert(users);
                }
                states.insert(kernel);
            }
            done += 1;
        }
        Some(())
    }

    /// The kernel, and the starts of every variable that may come next.
    fn close(&self, kernel: &Kernel) -> BTreeMap<Item, TokenSet> {
        let mut items: BTreeMap<Item, TokenSet> = kernel.iter().cloned().collect();
        let (mut follows, mut pending) = (BTreeMap::<SymbolId, TokenSet>::new(), BTreeSet::new());
        let mut visit = |item: Item, follow: &TokenSet, pending: &mut BTreeSet<SymbolId>| {
            let Element::Variable(variable) = self.items.next(item)?.element else { return None };
            let known = follows.entry(variable).or_insert_with(|| TokenSet::new(self.kinds));
            let grows =
                match self.items.next(Item { done: item.done + 1, ..item }).map(|it| it.element) {
                    None => known.add(follow),
                    Some(Element::Token(token)) => known.add(&TokenSet::of(self.kinds, [token])),
                    Some(Element::Variable(after)) => known.add(&self.items.first[after]),
                };
            grows.then(|| {
                pending.insert(variable);
                (variable, known.clone())
            })
        };
        let mut latest: BTreeMap<SymbolId, TokenSet> =
            kernel.iter().filter_map(|(item, follow)| visit(*item, follow, &mut pending)).collect();
        while let Some(variable) = pending.pop_first() {
            let follow = latest[&variable].clone();
            latest.extend(
                self.items.starts(variable).filter_map(|item| visit(item, &follow, &mut pending)),
            );
        }
        for (variable, follow) in latest {
            for item in self.items.starts(variable) {
                items.entry(item).or_insert_with(|| TokenSet::new(self.kinds)).add(&follow);
            }
        }
        items
    }

    /// Tree-sitter names a repeat by the symbols that waited for it on the way by which it happened
    /// to reach the state first. Every such way is covered.
    fn in_symbols(&mut self) -> Option<BTreeSet<Conflict>> {
        let mut conflicts = BTreeSet::new();
        for open in std::mem::take(&mut self.judge.verdicts.open) {
            let (repeats, symbols): (Conflict, Conflict) =
                open.iter().partition(|&&it| self.items.is_repeat(it));
            let mut sets = BTreeSet::from([symbols]);
            for repeat in repeats {
                self.spend(sets.len() * self.users[&repeat].len() * self.items.symbols.len())?;
                let with =
                    |set: &Conflict| Vec::from_iter(self.users[&repeat].iter().map(|it| set | it));
                sets = sets.iter().flat_map(with).collect();
            }
            conflicts.append(&mut sets);
        }
        Some(conflicts)
    }
}
