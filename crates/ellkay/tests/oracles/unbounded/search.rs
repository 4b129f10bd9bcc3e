//! Finds the winning derivation by trying every choice, and shares nothing with the generator.
//!
//! It first works out each place at which a term can end, with the fewest soft keywords read as
//! names on the way. It then goes top-down and left to right, and takes the first choice that can
//! still end the input at the least cost.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use super::terms::{Term, Terms};
use crate::earley::Symbol;

/// A place in the input, and which operators may come next.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Place {
    at: usize,
    /// Operators that bind tighter than this belong to the operand that has just ended.
    floor: usize,
    barred: Option<usize>,
}

/// For each place, how many soft keywords are read as names before it, or after it.
type Costs = BTreeMap<Place, usize>;

fn offer(costs: &mut Costs, place: Place, cost: usize) {
    costs.entry(place).and_modify(|least| *least = cost.min(*least)).or_insert(cost);
}

#[derive(Default)]
pub struct Winner {
    /// In preorder, with each token as the letter that it is read as.
    pub tree: Vec<Symbol>,
    /// The label of each token.
    pub labels: Vec<Option<usize>>,
    pub cost: usize,
    pub has_rivals: bool,
    /// Whether a lesser derivation lost by reading more soft keywords as names.
    pub won_by_cost: bool,
}

/// The first token at which no reading goes on, and the letters that could stand there. 0 is the end.
#[derive(Debug, PartialEq, Eq)]
pub struct Refusal {
    pub at: usize,
    pub expected: BTreeSet<u8>,
}

struct Search<'a> {
    terms: &'a Terms,
    text: &'a [u8],
    calls: HashMap<(usize, Place), Rc<Costs>>,
    furthest: Refusal,
    fuel: usize,
    winner: Winner,
    /// Where each open node begins in the tree, and where the one that closed last does.
    open: Vec<usize>,
    closed: usize,
}

/// Nothing if it takes more steps than `fuel`.
pub fn search(
    terms: &Terms,
    rule: usize,
    text: &[u8],
    fuel: usize,
) -> Option<Result<Winner, Refusal>> {
    let (calls, winner, open) = Default::default();
    let furthest = Refusal { at: 0, expected: BTreeSet::new() };
    let mut search = Search { terms, text, calls, furthest, fuel, winner, open, closed: 0 };
    let (start, root) = (Place::default(), Term::Call(rule));
    let mut ends = search.ends(&root, start)?;
    ends.keys().for_each(|end| search.expect(end.at, 0));
    ends.retain(|end, _| end.at == text.len());
    let Some(&cost) = ends.values().min() else { return Some(Err(search.furthest)) };
    search.derive(&root, start, &ends.into_keys().map(|end| (end, 0)).collect())?;
    Some(Ok(Winner { cost, ..search.winner }))
}

impl Search<'_> {
    fn expect(&mut self, at: usize, letter: u8) {
        if at > self.furthest.at {
            self.furthest = Refusal { at, expected: BTreeSet::new() };
        }
        if at == self.furthest.at {
            self.furthest.expected.insert(letter);
        }
    }

    fn ends(&mut self, term: &Term, start: Place) -> Option<Costs> {
        let mut ends = Costs::new();
        self.add_ends(term, start, 0, &mut ends)?;
        Some(ends)
    }

    fn after(&mut self, term: &Term, starts: &Costs) -> Option<Costs> {
        let mut ends = Costs::new();
        starts
            .iter()
            .try_for_each(|(&start, &cost)| self.add_ends(term, start, cost, &mut ends))?;
        Some(ends)
    }

    fn add_ends(&mut self, term: &Term, start: Place, cost: usize, ends: &mut Costs) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        let (here, next) = (Place { at: start.at, ..Place::default() }, self.text.get(start.at));
        match *term {
            Term::Letter(letter, _) => {
                let keyword = (self.terms.has_soft_keyword && letter == b'a').then_some(b'b');
                for (price, letter) in [letter].into_iter().chain(keyword).enumerate() {
                    self.expect(start.at, letter);
                    if next == Some(&letter) {
                        offer(ends, Place { at: start.at + 1, ..here }, cost + price);
                    }
                }
            }
            Term::Call(rule) => {
                if !self.calls.contains_key(&(rule, start)) {
                    let found = self.ends(&self.terms.rules[rule], start)?;
                    self.calls.insert((rule, start), found.into());
                }
                let found = &self.calls[&(rule, start)];
                self.fuel = self.fuel.checked_sub(found.len())?;
                found.iter().for_each(|(&end, more)| offer(ends, end, cost + more));
            }
            Term::Sequence(ref items) => {
                let mut places = Costs::from([(start, cost)]);
                for item in items {
                    places = self.after(item, &places)?;
                    if places.is_empty() {
                        break;
                    }
                }
                places.into_iter().for_each(|(end, cost)| offer(ends, end, cost));
            }
            Term::Choice(ref all) => {
                all.iter().try_for_each(|it| self.add_ends(it, start, cost, ends))?
            }
            Term::Star(ref body) => {
                let mut todo = Costs::from([(start, cost)]);
                while let Some((place, cost)) = todo.pop_first() {
                    offer(ends, place, cost);
                    self.add_ends(body, place, cost, &mut todo)?;
                }
            }
            Term::Operator(level) if level < start.floor || start.barred == Some(level) => {}
            Term::Operator(_) | Term::EndExpression => offer(ends, here, cost),
            Term::Bar(level) => offer(ends, Place { barred: Some(level), ..start }, cost),
            Term::EndOperand(limit) => {
                offer(ends, Place { floor: start.floor.max(limit), ..here }, cost)
            }
            Term::Enter(_) | Term::Wrap(_) | Term::Exit => offer(ends, start, cost),
        }
        Some(())
    }

    /// The least cost of `term` and all after it, if it can end at one of `goals`.
    fn price(&mut self, term: &Term, start: Place, goals: &Costs) -> Option<Option<usize>> {
        let ends = self.ends(term, start)?;
        Some(ends.iter().filter_map(|(end, cost)| Some(cost + goals.get(end)?)).min())
    }

    fn pick(&mut self, prices: &[Option<usize>]) -> usize {
        let possible = || (0..prices.len()).filter(|&choice| prices[choice].is_some());
        let best = possible().min_by_key(|&choice| prices[choice]).unwrap();
        self.winner.has_rivals |= possible().count() > 1;
        self.winner.won_by_cost |= possible().next() != Some(best);
        best
    }

    /// Adds the winning way from `start` to one of `goals` to the tree, and gives its end.
    fn derive(&mut self, term: &Term, start: Place, goals: &Costs) -> Option<Place> {
        let tree = &mut self.winner.tree;
        match term {
            Term::Call(rule) => return self.derive(&self.terms.rules[*rule], start, goals),
            Term::Sequence(items) => return self.derive_sequence(items, start, goals),
            Term::Star(body) => return self.derive_loop(term, body, start, goals),
            Term::Choice(all) => {
                let prices: Option<Vec<_>> =
                    all.iter().map(|it| self.price(it, start, goals)).collect();
                let choice = self.pick(&prices?);
                return self.derive(&all[choice], start, goals);
            }
            Term::Letter(letter, label) => {
                tree.push(Symbol::Letter(*letter));
                self.winner.labels.push(*label);
            }
            Term::Enter(kind) | Term::Wrap(kind) => {
                let at = if matches!(term, Term::Wrap(_)) { self.closed } else { tree.len() };
                tree.insert(at, Symbol::Open(kind.clone()));
                self.open.push(at);
            }
            Term::Exit => {
                tree.push(Symbol::Close);
                self.closed = self.open.pop().unwrap();
            }
            _ => {}
        }
        Some(self.ends(term, start)?.pop_first().unwrap().0)
    }

    fn derive_sequence(&mut self, items: &[Term], start: Place, goals: &Costs) -> Option<Place> {
        let mut starts = vec![Costs::from([(start, 0)])];
        for item in &items[..items.len().saturating_sub(1)] {
            starts.push(self.after(item, &starts[starts.len() - 1])?);
        }
        let mut all_goals = vec![goals.clone()];
        for (item, starts) in items.iter().zip(starts).skip(1).rev() {
            let mut before = Costs::new();
            for start in starts.into_keys() {
                let price = self.price(item, start, &all_goals[all_goals.len() - 1])?;
                before.extend(price.map(|price| (start, price)));
            }
            all_goals.push(before);
        }
        let mut steps = items.iter().zip(all_goals.iter().rev());
        steps.try_fold(start, |place, (item, goals)| self.derive(item, place, goals))
    }

    fn derive_loop(
        &mut self,
        whole: &Term,
        body: &Term,
        mut place: Place,
        goals: &Costs,
    ) -> Option<Place> {
        let mut again = Costs::new();
        for start in self.ends(whole, place)?.into_keys().rev() {
            let prices = [self.price(body, start, &again)?, goals.get(&start).copied()];
            again.extend(prices.into_iter().flatten().min().map(|price| (start, price)));
        }
        loop {
            let ends = self.ends(body, place)?.into_keys();
            let near: Costs = ends.filter_map(|end| Some((end, *again.get(&end)?))).collect();
            let prices = [self.price(body, place, &near)?, goals.get(&place).copied()];
            if self.pick(&prices) == 1 {
                return Some(place);
            }
            place = self.derive(body, place, &near)?;
        }
    }
}
