//! Symbols to the `conflicts` that tree-sitter will ask for.
//!
//! Where one token does not decide, tree-sitter tries every choice at once, but only if the exact
//! set of rules involved is declared. Those sets cannot be read off the LL(k) decisions: some
//! with k > 1 need none, and a soft keyword needs several. So this builds the canonical LR(1) item
//! sets as tree-sitter does, applies precedence as it does, and collects what is left. A set too
//! many costs only a warning from tree-sitter.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use ellkay_analysis::decide::TokenSet;
use ellkay_analysis::grammar::TokenId;
use indexmap::IndexSet;

use super::facts::Facts;
use super::items::{FollowId, Follows, Item, Items, Kernel};
use super::judge::{Judge, Verdicts};
use super::productions::{Element, expand};
use super::rules::Translation;
use super::term::{SymbolId, Term};
use super::{Refusal, diagnostics};

/// Items over all kernels and distinct closures. Tree-sitter itself takes minutes well before this.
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
    let (follows, users) = Default::default();
    let mut search = Search { items, judge, kinds, follows, users, work: 0 };
    let conflicts = search.explore().and_then(|()| search.in_symbols());
    let conflicts = conflicts.ok_or_else(|| Box::new(diagnostics::large_grammar(grammar)))?;
    let verdicts = search.judge.verdicts;
    let tangled = verdicts.tangled.iter().map(|id| repeats[id.index() - symbols.len()].clone());
    Ok(Findings { conflicts, tangled: tangled.collect(), verdicts })
}

/// The variables that a kernel waits for, each with what may follow it there.
type Awaited = Vec<(SymbolId, FollowId)>;

/// What the starts of some awaited variables lead to. Every state that waits for a name has all the
/// soft keywords among those, so this is worked out once for all such states.
struct Closure {
    successors: BTreeMap<Element, Kernel>,
    /// The elements whose successor has so far always been joined with a kernel's own items.
    unvisited: BTreeSet<Element>,
}

struct Search<'a> {
    items: &'a Items<'a>,
    judge: Judge<'a>,
    kinds: usize,
    follows: Follows,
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
        let end = self.follows.intern(TokenSet::of(self.kinds, [TokenId::EOF]));
        let start: Kernel = self.items.starts(SymbolId::new(0)).map(|item| (item, end)).collect();
        let (mut states, mut done) = (IndexSet::from([start]), 0);
        let mut closures = HashMap::<Awaited, Closure>::new();
        while let Some(kernel) = states.get_index(done) {
            self.judge.judge(kernel, &self.follows);
            self.spend(kernel.len())?;
            let closure = match closures.entry(self.awaited(kernel)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(place) => {
                    let closure = self.close(place.key())?;
                    place.insert(closure)
                }
            };
            let mut successors = self.successors(kernel.iter().copied());
            for (element, own) in &mut successors {
                let more = closure.successors.get(element).map_or(&[][..], Vec::as_slice);
                self.spend(more.len())?;
                *own = self.joined(own, more);
            }
            closure.unvisited.retain(|element| {
                let is_joined = successors.contains_key(element);
                successors.entry(*element).or_insert_with(|| closure.successors[element].clone());
                is_joined
            });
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

    fn successors(
        &self,
        items: impl Iterator<Item = (Item, FollowId)>,
    ) -> BTreeMap<Element, Kernel> {
        let mut successors = BTreeMap::<Element, Kernel>::new();
        for (item, follow) in items {
            if let Some(step) = self.items.next(item) {
                let moved = Item { done: item.done + 1, ..item };
                successors.entry(step.element).or_default().push((moved, follow));
            }
        }
        successors
    }

    fn joined(&mut self, one: &[(Item, FollowId)], other: &[(Item, FollowId)]) -> Kernel {
        let mut kernel = [one, other].concat();
        kernel.sort();
        kernel.dedup_by(|(item, follow), (kept, all)| {
            if item == kept {
                let mut tokens = self.follows[*all].clone();
                tokens.add(&self.follows[*follow]);
                *all = self.follows.intern(tokens);
            }
            item == kept
        });
        kernel
    }

    /// Notes what may follow the variable that `item` waits for. Gives that variable if it is news.
    fn note(
        &self,
        item: Item,
        follow: &TokenSet,
        known: &mut BTreeMap<SymbolId, TokenSet>,
    ) -> Option<SymbolId> {
        let Element::Variable(variable) = self.items.next(item)?.element else { return None };
        let known = known.entry(variable).or_insert_with(|| TokenSet::new(self.kinds));
        let grows = match self.items.next(Item { done: item.done + 1, ..item }).map(|it| it.element)
        {
            None => known.add(follow),
            Some(Element::Token(token)) => known.add(&TokenSet::of(self.kinds, [token])),
            Some(Element::Variable(after)) => known.add(&self.items.first[after]),
        };
        grows.then_some(variable)
    }

    fn awaited(&mut self, kernel: &Kernel) -> Awaited {
        let mut known = BTreeMap::new();
        for &(item, follow) in kernel {
            self.note(item, &self.follows[follow], &mut known);
        }
        let known = known.into_iter().filter(|(_, follow)| !follow.is_empty());
        known.map(|(variable, follow)| (variable, self.follows.intern(follow))).collect()
    }

    /// The starts of every variable that may come next.
    fn close(&mut self, awaited: &Awaited) -> Option<Closure> {
        let mut known: BTreeMap<SymbolId, TokenSet> =
            awaited.iter().map(|&(it, follow)| (it, self.follows[follow].clone())).collect();
        let mut pending: BTreeSet<SymbolId> = known.keys().copied().collect();
        while let Some(variable) = pending.pop_first() {
            let follow = known[&variable].clone();
            let starts = self.items.starts(variable);
            pending.extend(starts.filter_map(|item| self.note(item, &follow, &mut known)));
        }
        let mut items = Vec::new();
        for (variable, follow) in known.into_iter().filter(|(_, follow)| !follow.is_empty()) {
            let follow = self.follows.intern(follow);
            items.extend(self.items.starts(variable).map(|item| (item, follow)));
        }
        self.spend(items.len())?;
        let successors = self.successors(items.into_iter());
        Some(Closure { unvisited: successors.keys().copied().collect(), successors })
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
