//! Symbols to the `conflicts` that tree-sitter will ask for.
//!
//! Where one token does not decide, tree-sitter tries every choice at once, but only if the exact
//! set of rules involved is declared. Those sets cannot be read off the LL(k) decisions: some
//! with k > 1 need none, and a soft keyword needs several. So this builds the canonical LR(1) item
//! sets as tree-sitter does, applies precedence as it does, and collects what is left. A set too
//! many costs only a warning from tree-sitter.

use std::collections::{BTreeMap, BTreeSet};

use ellkay_analysis::decide::{Analysis, Outcome, TokenSet};
use ellkay_analysis::grammar::{RuleId, TokenId};
use ellkay_syntax::Diagnostic;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;

use super::productions::{Element, Productions, Step, expand};
use super::term::{Precedence, SymbolId, Symbols};
use super::tokens::Tokens;
use super::{Refusal, Source, diagnostics};

/// Items over all states. Tree-sitter itself takes minutes well before this.
pub const MOST_ITEMS: usize = 20_000_000;

pub type Conflict = BTreeSet<SymbolId>;

pub fn find(
    Source { grammar, analysis, .. }: Source,
    symbols: &Symbols,
    tokens: &Tokens,
    found: &mut Vec<Diagnostic>,
) -> Result<BTreeSet<Conflict>, Refusal> {
    let productions = expand(symbols, tokens);
    let mut search = Search {
        symbols,
        kinds: grammar.tokens.len(),
        first: first_sets(&productions, grammar.tokens.len()),
        productions: &productions,
        contested: contested(analysis),
        open: BTreeSet::new(),
        users: BTreeMap::new(),
        misjudged: BTreeMap::new(),
        work: 0,
    };
    let conflicts = search.explore().and_then(|()| search.in_symbols());
    let conflicts = conflicts.ok_or_else(|| Box::new(diagnostics::large_grammar(grammar)))?;
    let misjudged =
        search.misjudged.iter().filter_map(|(&id, &token)| Some((symbols[id].rule?, token)));
    let misjudged: BTreeMap<_, _> = misjudged.collect();
    found.extend(
        misjudged.into_iter().map(|(rule, token)| diagnostics::misjudged(grammar, rule, token)),
    );
    Ok(conflicts)
}

/// Tokens that may begin an operator of a rule or follow it, so that only later ones tell.
fn contested(analysis: &Analysis) -> BTreeSet<(RuleId, TokenId)> {
    let mut contested = BTreeSet::new();
    for instance in &analysis.instances {
        let Some(operators) = &instance.operators else { continue };
        let Some(Some(decision)) = analysis.decisions.get(operators.decision) else { continue };
        let mut may_leave = IndexVec::new();
        for test in &decision.prediction.tests {
            let leaves = test.cases.iter().any(|(_, outcome)| match *outcome {
                Outcome::Choice(choice) => choice == operators.tails.len(),
                Outcome::Test(next) => may_leave.get(next) == Some(&true),
                Outcome::Deferred => true,
            });
            may_leave.push(leaves);
        }
        for (tokens, outcome) in &decision.prediction.cases {
            if matches!(*outcome, Outcome::Test(test) if may_leave[test]) {
                contested.extend(tokens.iter().map(|token| (instance.rule, token)));
            }
        }
    }
    contested
}

/// No variable is empty, but for a start that nothing uses.
fn first_sets(productions: &Productions, kinds: usize) -> IndexVec<SymbolId, TokenSet> {
    let mut first = index_vec![TokenSet::new(kinds); productions.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (variable, all) in productions.iter_enumerated().rev() {
            for step in all.iter().filter_map(|steps| steps.first()) {
                let more = match step.element {
                    Element::Token(token) => TokenSet::of(kinds, [token]),
                    Element::Variable(inner) => first[inner].clone(),
                };
                changed |= first[variable].add(&more);
            }
        }
    }
    first
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Item {
    variable: SymbolId,
    production: usize,
    done: usize,
}

/// Items in order, each with the tokens that may follow its production.
type Kernel = Vec<(Item, TokenSet)>;

struct Search<'a> {
    symbols: &'a Symbols,
    productions: &'a Productions,
    kinds: usize,
    first: IndexVec<SymbolId, TokenSet>,
    contested: BTreeSet<(RuleId, TokenId)>,
    /// The variables of each conflict that precedence leaves.
    open: BTreeSet<Conflict>,
    /// For each repeat, the sets of symbols that wait for it in some state.
    users: BTreeMap<SymbolId, BTreeSet<Conflict>>,
    /// Symbols whose precedence settles something that it was not meant for, and before which token.
    misjudged: BTreeMap<SymbolId, TokenId>,
    work: usize,
}

impl Search<'_> {
    fn next(&self, item: Item) -> Option<&Step> {
        self.productions[item.variable][item.production].get(item.done)
    }

    fn precedence(&self, item: Item) -> Option<Precedence> {
        self.productions[item.variable][item.production][item.done.checked_sub(1)?].precedence
    }

    fn is_repeat(&self, variable: SymbolId) -> bool {
        variable.index() >= self.symbols.len()
    }

    fn starts(&self, variable: SymbolId) -> impl Iterator<Item = Item> + use<> {
        (0..self.productions[variable].len()).map(move |production| Item {
            variable,
            production,
            done: 0,
        })
    }

    fn spend(&mut self, items: usize) -> Option<()> {
        self.work = self.work.saturating_add(items);
        (self.work <= MOST_ITEMS).then_some(())
    }

    fn explore(&mut self) -> Option<()> {
        let end = TokenSet::of(self.kinds, [TokenId::EOF]);
        let start: Kernel = self.starts(SymbolId::new(0)).map(|item| (item, end.clone())).collect();
        let (mut states, mut done) = (IndexSet::from([start]), 0);
        while let Some(kernel) = states.get_index(done) {
            self.judge(kernel);
            let items = self.close(kernel);
            self.spend(items.len())?;
            let mut successors = BTreeMap::<Element, Kernel>::new();
            for (item, follow) in items {
                if let Some(step) = self.next(item) {
                    let moved = Item { done: item.done + 1, ..item };
                    successors.entry(step.element).or_default().push((moved, follow));
                }
            }
            for (element, kernel) in successors {
                if let Element::Variable(repeat) = element
                    && self.is_repeat(repeat)
                {
                    let users = kernel.iter().map(|(item, _)| item.variable);
                    let users = users.filter(|&user| !self.is_repeat(user)).collect();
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
            let Element::Variable(variable) = self.next(item)?.element else { return None };
            let known = follows.entry(variable).or_insert_with(|| TokenSet::new(self.kinds));
            let grows = match self.next(Item { done: item.done + 1, ..item }).map(|it| it.element) {
                None => known.add(follow),
                Some(Element::Token(token)) => known.add(&TokenSet::of(self.kinds, [token])),
                Some(Element::Variable(after)) => known.add(&self.first[after]),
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
                self.starts(variable).filter_map(|item| visit(item, &follow, &mut pending)),
            );
        }
        for (variable, follow) in latest {
            for item in self.starts(variable) {
                items.entry(item).or_insert_with(|| TokenSet::new(self.kinds)).add(&follow);
            }
        }
        items
    }

    /// Looks at each token on which the state may reduce.
    fn judge(&mut self, kernel: &Kernel) {
        let (ended, going): (Vec<_>, Vec<_>) =
            kernel.iter().partition(|(it, _)| self.next(*it).is_none());
        if ended.is_empty() || kernel.len() == 1 {
            return;
        }
        let tokens: BTreeSet<TokenId> =
            ended.iter().flat_map(|(_, follow)| follow.iter()).collect();
        for token in tokens {
            let reducing = ended.iter().filter(|(_, follow)| follow.contains(token));
            let reducing = Vec::from_iter(reducing.map(|(item, _)| *item));
            let takes_token = |item: &Item| match self.next(*item).map(|step| step.element) {
                Some(Element::Variable(variable)) => self.first[variable].contains(token),
                other => other == Some(Element::Token(token)),
            };
            let shifting = Vec::from_iter(going.iter().map(|(item, _)| *item).filter(takes_token));
            if reducing.len() + shifting.len() > 1 {
                self.settle(&reducing, &shifting, token);
            }
        }
    }

    fn settle(&mut self, reducing: &[Item], shifting: &[Item], token: TokenId) {
        let all = || reducing.iter().chain(shifting).copied();
        let variable = reducing[0].variable;
        // The ambiguity of `r = r r` is tree-sitter's own.
        if !shifting.is_empty()
            && self.is_repeat(variable)
            && all().all(|it| it.variable == variable)
        {
            return;
        }
        let level = |item: Item| self.precedence(item).map_or(0, |it| it.level);
        let highest = reducing.iter().map(|&item| level(item)).max().unwrap_or(0);
        let best = Vec::from_iter(reducing.iter().copied().filter(|&item| level(item) == highest));
        let lean = |is_right| {
            best.iter().all(|&item| self.precedence(item).is_some_and(|it| it.is_right == is_right))
        };
        let is_higher = shifting.iter().any(|&item| level(item) > highest);
        let is_lower = shifting.iter().any(|&item| level(item) < highest);
        let (shifts, reduces) = match (is_higher, is_lower) {
            _ if shifting.is_empty() => (false, true),
            (false, false) => (!lean(false), !lean(true)),
            (true, true) => (true, true),
            _ => (is_higher, is_lower),
        };

        let rule = |item: Item| self.symbols.get(item.variable).and_then(|symbol| symbol.rule);
        let among_operators = all().all(|item| level(item) > 0 && rule(item) == rule(best[0]))
            && shifting.iter().all(|item| item.done == 1);
        let is_wrong = if among_operators {
            let orders = BTreeSet::from_iter(shifting.iter().map(|&it| level(it).cmp(&highest)));
            let is_contested =
                rule(best[0]).is_some_and(|it| self.contested.contains(&(it, token)));
            orders.len() > 1 || !reduces && is_contested
        } else if reduces {
            best.len() < reducing.len() || !shifts && !shifting.is_empty()
        } else {
            !all().any(|item| self.precedence(item).is_some_and(|it| it.is_preferred))
        };
        let culprit = all().filter(|it| !self.is_repeat(it.variable)).max_by_key(|&it| level(it));
        if let Some(culprit) = culprit.filter(|_| is_wrong) {
            self.misjudged.entry(culprit.variable).or_insert(token);
        }
        if reduces && best.len() + usize::from(shifts) > 1 {
            let involved = reducing.iter().chain(shifting.iter().filter(|_| shifts));
            self.open.insert(involved.map(|item| item.variable).collect());
        }
    }

    /// Tree-sitter names a repeat by the symbols that waited for it on the way by which it happened
    /// to reach the state first. Every such way is covered.
    fn in_symbols(&mut self) -> Option<BTreeSet<Conflict>> {
        let mut conflicts = BTreeSet::new();
        for open in std::mem::take(&mut self.open) {
            let (repeats, symbols): (Conflict, Conflict) =
                open.iter().partition(|&&it| self.is_repeat(it));
            let mut sets = BTreeSet::from([symbols]);
            for repeat in repeats {
                self.spend(sets.len() * self.users[&repeat].len() * self.symbols.len())?;
                let with =
                    |set: &Conflict| Vec::from_iter(self.users[&repeat].iter().map(|it| set | it));
                sets = sets.iter().flat_map(with).collect();
            }
            conflicts.append(&mut sets);
        }
        Some(conflicts)
    }
}
