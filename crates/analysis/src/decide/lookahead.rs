//! Separates one decision's choices with the fewest tokens.
//!
//! Each choice is run as a set of *threads*, all in step. A token that only one choice can take is
//! settled; only the others are followed further, and tokens that lead to the same threads are
//! followed once. A thread that comes to the end of the decision's own rule goes on in every use
//! of that rule, which is strong LL(k); `contexts` undoes the merging where it matters.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::conflict::{Failure, Witness};
use super::emptiness::Empty;
use super::ending::{EndingSearch, Readings};
use super::form::PlaceId;
use super::graph::{Place, Site};
use super::prediction::{Outcome, Prediction, Test, TestId};
use super::sets::Sets;
use super::token_set::TokenSet;
use crate::grammar::{Ending, TokenId};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Thread {
    pub lane: u32,
    /// Lower for a thread that has read a soft keyword as the keyword where others read a name.
    pub rank: u32,
    place: PlaceId,
    /// 0, or 1 + an index of `Solver::stacks`.
    stack: u32,
    /// Whether it has left the decision's rule, and so stands for only some of its uses.
    pub has_left: bool,
}

/// The threads after a token, and that token's ending.
type Arrival = (Vec<Thread>, Option<Ending>);

#[derive(Clone, Copy)]
pub(super) struct Depths {
    pub max_k: usize,
    /// After this many tokens a soft keyword is the keyword.
    pub soft_k: usize,
}

pub(super) struct Solver<'a> {
    sets: &'a Sets,
    site: &'a Site,
    depths: Depths,
    pub work: &'a mut usize,
    /// A return place, and the stack under it.
    stacks: IndexSet<(PlaceId, u32), FxBuildHasher>,
    pub tests: IndexSet<Test, FxBuildHasher>,
    known: FxHashMap<(usize, Vec<Thread>), (Outcome, usize)>,
    pub path: Vec<TokenId>,
    /// Where `@prefer` or a soft keyword won only on tokens from beyond the rule, which not every
    /// use may have. The winning lane is the first.
    pub doubts: Vec<Witness>,
    /// Whether `soft_k` cut a search short.
    pub was_cut: bool,
    guesses_keyword: bool,
}

impl<'a> Solver<'a> {
    /// `work` is the number of steps that may still be spent.
    pub fn new(sets: &'a Sets, site: &'a Site, depths: Depths, work: &'a mut usize) -> Self {
        let (stacks, tests, known) = Default::default();
        Solver {
            sets,
            site,
            depths,
            work,
            stacks,
            tests,
            known,
            path: Vec::new(),
            doubts: Vec::new(),
            was_cut: false,
            guesses_keyword: false,
        }
    }

    /// A thread at the start of each lane.
    pub fn first_threads(&self) -> Vec<Thread> {
        let start = |(lane, place): (usize, PlaceId)| Thread {
            lane: lane as u32,
            rank: 0,
            place,
            stack: 0,
            has_left: false,
        };
        self.site.lanes.iter().map(|lane| lane.start).enumerate().map(start).collect()
    }

    pub fn solve(&mut self) -> Result<Prediction, Failure> {
        let (cases, k) = self.cases(&self.first_threads())?;
        let tests = std::mem::take(&mut self.tests).into_iter().collect();
        Ok(Prediction { cases, tests, forks: Vec::new(), k, guesses_keyword: self.guesses_keyword })
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Failure> {
        *self.work = self.work.checked_sub(steps).ok_or(Failure::OutOfWork)?;
        Ok(())
    }

    pub fn is_at_end(&self) -> bool {
        self.path.last().is_some_and(|&last| self.sets.alphabet.is_end(last))
    }

    pub fn choice(&self, thread: &Thread) -> usize {
        self.site.lanes[thread.lane as usize].choice
    }

    /// Adds the tokens that `thread` can read next.
    fn add_next(&self, thread: &Thread, tokens: &mut TokenSet) {
        let (mut place, mut stack) = (thread.place, thread.stack);
        let mut passed = Empty::Always;
        loop {
            passed.as_ref().pass(self.sets.first(place), tokens);
            passed = passed.as_ref().then(self.sets.passes(place));
            if passed.is_never() || stack == 0 {
                passed.as_ref().pass(&self.sets.follow[self.sets.graph.owner[place]], tokens);
                return;
            }
            (place, stack) = self.stacks[stack as usize - 1];
        }
    }

    /// The tokens that each choice can read next.
    pub fn next_by_choice(&self, threads: &[Thread]) -> BTreeMap<usize, TokenSet> {
        let mut by_choice = BTreeMap::new();
        for thread in threads {
            let tokens = by_choice.entry(self.choice(thread));
            self.add_next(thread, tokens.or_insert_with(|| self.sets.alphabet.none()));
        }
        by_choice
    }

    /// What each next token decides, and the most tokens that any needs.
    fn cases(&mut self, threads: &[Thread]) -> Result<(Vec<(TokenSet, Outcome)>, usize), Failure> {
        let kinds = self.sets.alphabet.size();
        self.spend(threads.len() * (2 + kinds / 256))?;
        let by_choice = self.next_by_choice(threads);
        let mut shared = TokenSet::shared(kinds, by_choice.values());
        let mut cases = IndexMap::<Outcome, TokenSet, FxBuildHasher>::default();
        cases.extend(
            by_choice
                .iter()
                .map(|(&choice, tokens)| (Outcome::Choice(choice), tokens.difference(&shared))),
        );
        if !(self.path.is_empty() && self.sets.may_be_first[self.site.place]) {
            shared = shared.difference(&self.sets.only_first);
        }
        let mut k = 1;
        // After an earlier soft keyword, the ranks would not be about this token alone.
        let is_unranked = threads.iter().all(|thread| thread.rank == threads[0].rank);
        for ((threads, ending), tokens) in self.advance(threads, &shared)? {
            self.path.push(tokens[0]);
            let ended = match ending.filter(|_| is_unranked) {
                Some(ending) => self.by_ending(&threads, ending)?,
                None => None,
            };
            let (outcome, depth) = ended.map_or_else(|| self.outcome(threads), Ok)?;
            self.path.pop();
            k = k.max(depth + 1);
            cases
                .entry(outcome)
                .or_insert_with(|| TokenSet::new(kinds))
                .add(&TokenSet::of(kinds, tokens));
        }
        Ok((
            cases
                .into_iter()
                .filter(|(_, tokens)| !tokens.is_empty())
                .map(|(outcome, tokens)| (tokens, outcome))
                .collect(),
            k,
        ))
    }

    /// The threads after each of `tokens`, with the tokens that lead to them.
    pub fn advance(
        &mut self,
        threads: &[Thread],
        tokens: &TokenSet,
    ) -> Result<IndexMap<Arrival, Vec<TokenId>, FxBuildHasher>, Failure> {
        let (sets, graph) = (self.sets, &self.sets.graph);
        let mut after = BTreeMap::<TokenId, Vec<Thread>>::new();
        // Each thread goes with those of `tokens` that have passed its tests so far.
        let mut passed = IndexSet::<_, FxBuildHasher>::from_iter([tokens.clone()]);
        let mut todo: Vec<_> =
            threads.iter().filter(|_| !tokens.is_empty()).map(|&thread| (thread, 0)).collect();
        let mut seen = FxHashSet::default();
        while let Some((thread, set)) = todo.pop() {
            self.spend(1)?;
            let (place, owner, tokens) = (thread.place, graph.owner[thread.place], &passed[set]);
            let may_pass = sets.passes(place).passes_any(tokens)
                && (thread.stack != 0 || sets.follow[owner].intersects(tokens));
            if !(may_pass || sets.first(place).intersects(tokens)) || !seen.insert((thread, set)) {
                continue;
            }
            // Kept threads are what takes memory, so they cost more than steps.
            self.spend(3)?;
            match graph.places[place] {
                Place::Token(wanted, next, _) => {
                    for token in
                        sets.alphabet.accepts[wanted].iter().filter(|&token| tokens.contains(token))
                    {
                        let rank =
                            2 * thread.rank + u32::from(sets.alphabet.reads_as_name(wanted, token));
                        after.entry(token).or_default().push(Thread {
                            place: next,
                            rank,
                            ..thread
                        });
                    }
                }
                Place::Test(condition, place, _) => {
                    let left = tokens.intersection(&sets.alphabet.conditions[condition]);
                    todo.push((Thread { place, ..thread }, passed.insert_full(left).0));
                }
                Place::Call { callee, next, .. } => {
                    let is_tail = thread.stack != 0 && matches!(graph.places[next], Place::End);
                    let stack = if is_tail {
                        thread.stack
                    } else {
                        self.stacks.insert_full((next, thread.stack)).0 as u32 + 1
                    };
                    todo.push((Thread { place: graph.starts[callee], stack, ..thread }, set));
                }
                Place::Fork(_) | Place::Operand(_) => {
                    todo.extend(
                        graph
                            .successors(place)
                            .iter()
                            .map(|&place| (Thread { place, ..thread }, set)),
                    );
                }
                Place::End if thread.stack != 0 => {
                    let (place, stack) = self.stacks[thread.stack as usize - 1];
                    todo.push((Thread { place, stack, ..thread }, set));
                }
                Place::End => {
                    let thread = Thread { has_left: true, ..thread };
                    todo.extend(
                        sets.returns[owner].iter().map(|&place| (Thread { place, ..thread }, set)),
                    );
                    if sets.is_entry[owner] {
                        let thread = Thread { rank: 2 * thread.rank, ..thread };
                        let ends = tokens.intersection(&sets.alphabet.accepts[TokenId::EOF]);
                        ends.iter().for_each(|end| after.entry(end).or_default().push(thread));
                    }
                }
            }
        }
        let mut groups = IndexMap::<_, Vec<TokenId>, FxBuildHasher>::default();
        for (token, mut threads) in after {
            let mut ranks: Vec<u32> = threads.iter().map(|thread| thread.rank).collect();
            ranks.sort_unstable();
            ranks.dedup();
            threads.iter_mut().for_each(|thread| {
                thread.rank = ranks.partition_point(|&rank| rank < thread.rank) as u32
            });
            threads.sort_unstable();
            threads.dedup();
            groups.entry((threads, sets.endings[token])).or_default().push(token);
        }
        Ok(groups)
    }

    /// What the tokens of `path` decide, and how many more it takes at most.
    fn outcome(&mut self, mut threads: Vec<Thread>) -> Result<(Outcome, usize), Failure> {
        let (depth, at_end) = (self.path.len(), self.is_at_end());
        let is_last = at_end || depth >= self.depths.max_k;
        self.apply_prefer(&mut threads, at_end);
        if let Some(choice) = self.only_choice(threads.iter()) {
            return Ok((Outcome::Choice(choice), 0));
        }
        let best = threads.iter().map(|thread| thread.rank).min();
        let keyword = self.only_choice(threads.iter().filter(|thread| Some(thread.rank) == best));
        let awaits_prefer =
            threads.iter().any(|thread| self.site.lanes[thread.lane as usize].prefer.is_some());
        match keyword {
            Some(choice) if is_last || (depth >= self.depths.soft_k && !awaits_prefer) => {
                self.was_cut |= !is_last;
                self.guesses_keyword |= !at_end;
                let mut keywords = threads.iter().filter(|thread| Some(thread.rank) == best);
                if is_last && keywords.clone().all(|thread| thread.has_left) {
                    self.doubt(&threads, keywords.next().map_or(0, |thread| thread.lane));
                }
                return Ok((Outcome::Choice(choice), 0));
            }
            None if is_last => {
                threads.retain(|thread| Some(thread.rank) == best);
                return Err(Failure::Conflict(self.witness(&threads)));
            }
            _ => {}
        }
        let key = (depth, threads);
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let (cases, k) = self.cases(&key.1)?;
        let surest = key
            .1
            .iter()
            .min_by_key(|thread| (thread.has_left, thread.rank))
            .expect("two choices are live");
        let (fallback, is_exact) = (self.choice(surest), !surest.has_left);
        let result = match cases[..] {
            [(_, Outcome::Choice(choice))] if choice == fallback => (Outcome::Choice(choice), 0),
            _ => (
                Outcome::Test(TestId::new(
                    self.tests.insert_full(Test { cases, fallback, is_exact }).0,
                )),
                k,
            ),
        };
        self.known.insert(key, result);
        Ok(result)
    }

    /// What `threads` decide when they have just read a keyword with this ending, and how many
    /// more tokens that takes apart from the search. Nothing if the ending has no say.
    fn by_ending(
        &mut self,
        threads: &[Thread],
        ending: Ending,
    ) -> Result<Option<(Outcome, usize)>, Failure> {
        let (keywords, names): (Vec<Thread>, Vec<Thread>) =
            threads.iter().partition(|thread| thread.rank == 0);
        let prefers = |thread: &Thread| self.site.lanes[thread.lane as usize].prefer.is_some();
        if names.is_empty() || threads.iter().any(prefers) {
            return Ok(None);
        }
        let next = [&keywords, &names].map(|threads| {
            let mut tokens = self.sets.alphabet.none();
            threads.iter().for_each(|thread| self.add_next(thread, &mut tokens));
            tokens
        });
        let (keyword, keyword_depth) = self.outcome(keywords)?;
        let (name, name_depth) = self.outcome(names)?;
        self.guesses_keyword |= keyword != name;
        let mut search = EndingSearch { sets: self.sets, tests: &mut self.tests, work: self.work };
        let outcome = search.pick(Readings { keyword, name }, next, ending)?;
        Ok(Some((outcome, keyword_depth.max(name_depth).max(1))))
    }

    pub fn only_choice<'t>(&self, mut threads: impl Iterator<Item = &'t Thread>) -> Option<usize> {
        let choice = self.choice(threads.next()?);
        threads.all(|thread| self.choice(thread) == choice).then_some(choice)
    }

    /// Once a preferred lane has read its tokens, only an earlier preferred lane can still beat it.
    pub fn apply_prefer(&mut self, threads: &mut Vec<Thread>, at_end: bool) {
        let prefer = |thread: &Thread| self.site.lanes[thread.lane as usize].prefer;
        let has_read = |thread: &&Thread| {
            prefer(thread).is_some_and(|n| at_end || usize::from(n) <= self.path.len())
        };
        let Some(winner) = threads.iter().find(has_read).map(|thread| thread.lane) else { return };
        if threads.iter().all(|thread| thread.lane != winner || thread.has_left) {
            self.doubt(threads, winner);
        }
        threads.retain(|thread| thread.lane <= winner && prefer(thread).is_some());
    }

    fn doubt(&mut self, threads: &[Thread], winner: u32) {
        let mut doubt = self.witness(threads);
        doubt.lanes.sort_by_key(|&lane| lane != winner as usize);
        self.doubts.push(doubt);
    }

    pub fn witness(&self, threads: &[Thread]) -> Witness {
        let mut lanes: Vec<usize> = threads.iter().map(|thread| thread.lane as usize).collect();
        lanes.dedup();
        let mut choice_at = FxHashMap::default();
        let meets = |thread: &Thread| {
            *choice_at.entry((thread.place, thread.stack)).or_insert(self.choice(thread))
                != self.choice(thread)
        };
        let has_merged = self.is_at_end() || threads.iter().any(meets);
        Witness { tokens: self.path.clone(), lanes, has_merged }
    }
}
