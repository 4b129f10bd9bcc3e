//! Works out a decision of an `@unbounded` rule: what lookahead settles exactly, and what it defers.
//!
//! Nothing here is a conflict, and no soft keyword is guessed at. Where looking further does not
//! tell the choices apart, or costs too much, the decision is deferred for that token. So the limits
//! change how fast a parser is and not what it gives. Only `@prefer` must be followed to its end.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::conflict::{Failure, Witness};
use super::graph::Site;
use super::lookahead::{Depths, Solver, Thread};
use super::prediction::{Fork, Outcome, Prediction, Test, TestId};
use super::sets::Sets;
use super::token_set::TokenSet;
use crate::grammar::TokenId;

/// The fractions of `--max-lookahead-work` for one decision's filters, for all its attempts to
/// settle a token, and for one of those. They are not taken from the limit.
const FILTER_SHARE: usize = 100;
const ATTEMPTS_SHARE: usize = 500;
const ATTEMPT_SHARE: usize = 2500;
/// Tests that settle only some inputs have an allowance for the whole grammar. These are the
/// fractions of what is left of it for one decision, and of that for one token.
const PARTIAL_TESTS_SHARE: usize = 50;
const PARTIAL_TEST_SHARE: usize = 5;

/// An outcome, and how many more tokens it takes at most.
type Decided = Result<(Outcome, usize), Failure>;
type Cases = IndexMap<Outcome, TokenSet, FxBuildHasher>;

/// What a test does with a token that several choices can read.
enum Deeper<'a> {
    /// It is deferred.
    No,
    By(fn(&mut Deferrer<'a>, Vec<Thread>) -> Decided),
    /// Each is followed on an equal share of the work, and deferred if that runs out. So a chain of
    /// names is followed far, and the inside of an expression hardly at all.
    OnShares,
}

pub(super) struct Deferrer<'a> {
    sets: &'a Sets,
    site: &'a Site,
    solver: Solver<'a>,
    max_k: usize,
    limit: usize,
    for_filters: usize,
    for_attempts: usize,
    for_partial_tests: usize,
    for_partial_test: usize,
    allowance: &'a mut usize,
    known: FxHashMap<(usize, Vec<Thread>), (Outcome, usize)>,
}

impl<'a> Deferrer<'a> {
    /// `work` is what is left of `limit`, and only `@prefer` spends it. `allowance` is what is left
    /// for partial tests.
    pub fn new(
        sets: &'a Sets,
        site: &'a Site,
        max_k: usize,
        limit: usize,
        work: &'a mut usize,
        allowance: &'a mut usize,
    ) -> Self {
        Deferrer {
            sets,
            site,
            solver: Solver::new(sets, site, Depths { max_k, soft_k: max_k }, work),
            max_k,
            limit,
            for_filters: limit / FILTER_SHARE,
            for_attempts: limit / ATTEMPTS_SHARE,
            for_partial_tests: *allowance / PARTIAL_TESTS_SHARE,
            for_partial_test: *allowance / PARTIAL_TESTS_SHARE / PARTIAL_TEST_SHARE,
            allowance,
            known: FxHashMap::default(),
        }
    }

    /// The prediction and its doubts, or nothing if `@prefer` takes more work than is left. The
    /// last lane is left out at the `greedy` tokens.
    pub fn solve(mut self, greedy: &TokenSet) -> Option<(Prediction, Vec<Witness>)> {
        let (mut cases, mut forks, mut k) = (Cases::default(), Vec::new(), 1);
        for (threads, tokens) in self.by_next_token(greedy) {
            if let Some(choice) = self.solver.only_choice(threads.iter()) {
                self.add(&mut cases, Outcome::Choice(choice), &tokens);
                continue;
            }
            let arrivals = match self.awaits_prefer(&threads) {
                true => Some(self.advance(&threads, &tokens).ok()?),
                false => {
                    let steps = self.for_filters;
                    let (arrivals, spent) = self.within(steps, |it| it.advance(&threads, &tokens));
                    self.for_filters -= spent;
                    arrivals
                }
            };
            let Some(arrivals) = arrivals else {
                let all = self.sets.alphabet.all();
                let arms = self
                    .solver
                    .next_by_choice(&threads)
                    .into_keys()
                    .map(|choice| (choice, all.clone()));
                self.add(&mut cases, Outcome::Deferred, &tokens);
                forks.push(Fork { tokens, arms: arms.collect() });
                continue;
            };
            for (threads, tokens) in arrivals {
                let arms = self.solver.next_by_choice(&threads).into_iter().collect();
                let (outcome, depth) = self.after(&tokens, threads, Self::outcome).ok()?;
                k = k.max(depth + 1);
                self.add(&mut cases, outcome, &tokens);
                if !matches!(outcome, Outcome::Choice(_)) {
                    forks.push(Fork { tokens, arms });
                }
            }
        }
        let cases = cases.into_iter().map(|(outcome, tokens)| (tokens, outcome)).collect();
        let tests = self.solver.tests.into_iter().collect();
        let forks = merged(forks);
        Some((Prediction { cases, tests, forks, k, guesses_keyword: false }, self.solver.doubts))
    }

    fn kinds(&self) -> usize {
        self.sets.alphabet.size()
    }

    fn add(&self, cases: &mut Cases, outcome: Outcome, tokens: &TokenSet) {
        if !tokens.is_empty() {
            cases.entry(outcome).or_insert_with(|| TokenSet::new(self.kinds())).add(tokens);
        }
    }

    /// Parts the next tokens by the lanes that can read them.
    fn by_next_token(&self, greedy: &TokenSet) -> IndexMap<Vec<Thread>, TokenSet, FxBuildHasher> {
        let mut readers = BTreeMap::<TokenId, Vec<Thread>>::new();
        for (at, (lane, thread)) in
            self.site.lanes.iter().zip(self.solver.first_threads()).enumerate()
        {
            let is_last = at + 1 == self.site.lanes.len();
            for token in self.sets.next(lane.start).iter() {
                if !(is_last && greedy.contains(token)) {
                    readers.entry(token).or_default().push(thread);
                }
            }
        }
        let mut parts = IndexMap::<_, TokenSet, FxBuildHasher>::default();
        for (token, threads) in readers {
            parts.entry(threads).or_insert_with(|| TokenSet::new(self.kinds())).insert(token);
        }
        parts
    }

    /// Runs `job` on `steps` of its own. Gives its result, if it has one, and what it spent.
    fn within<T>(
        &mut self,
        steps: usize,
        job: impl FnOnce(&mut Self) -> Result<T, Failure>,
    ) -> (Option<T>, usize) {
        let left = std::mem::replace(self.solver.work, steps);
        let result = job(self).ok();
        (result, steps - std::mem::replace(self.solver.work, left))
    }

    fn awaits_prefer(&self, threads: &[Thread]) -> bool {
        threads.iter().any(|thread| self.site.lanes[thread.lane as usize].prefer.is_some())
    }

    /// As `Solver::advance`, with no rank for reading a soft keyword as the keyword.
    fn advance(
        &mut self,
        threads: &[Thread],
        tokens: &TokenSet,
    ) -> Result<IndexMap<Vec<Thread>, TokenSet, FxBuildHasher>, Failure> {
        let mut arrivals = IndexMap::<_, TokenSet, FxBuildHasher>::default();
        for ((mut threads, _), tokens) in self.solver.advance(threads, tokens)? {
            // Where the parser may refuse the token, a thread stands for only some uses of its rule.
            let may_refuse = !self.awaits_prefer(&threads)
                && tokens.iter().any(|&token| self.sets.non_associative.contains(token));
            for thread in &mut threads {
                (thread.rank, thread.has_left) = (0, thread.has_left || may_refuse);
            }
            threads.sort_unstable();
            threads.dedup();
            let all = arrivals.entry(threads).or_insert_with(|| TokenSet::new(self.kinds()));
            tokens.into_iter().for_each(|token| all.insert(token));
        }
        Ok(arrivals)
    }

    /// What `decide` makes of the threads that have just read one of `tokens`.
    fn after(
        &mut self,
        tokens: &TokenSet,
        threads: Vec<Thread>,
        decide: fn(&mut Self, Vec<Thread>) -> Decided,
    ) -> Decided {
        self.solver.path.extend(tokens.iter().next());
        let key = (self.solver.path.len(), threads);
        let decided = match self.known.get(&key) {
            Some(&known) => Ok(known),
            None => decide(self, key.1.clone()),
        };
        self.known.extend(decided.as_ref().map(|&decided| (key, decided)));
        self.solver.path.pop();
        decided
    }

    /// Follows `@prefer`, and once that has no say, tries to settle the rest.
    fn outcome(&mut self, mut threads: Vec<Thread>) -> Decided {
        let at_end = self.solver.is_at_end();
        self.solver.apply_prefer(&mut threads, at_end);
        if let Some(choice) = self.solver.only_choice(threads.iter()) {
            return Ok((Outcome::Choice(choice), 0));
        }
        if self.awaits_prefer(&threads) {
            return self.test(&threads, Deeper::By(Self::outcome));
        }
        let (steps, tests) =
            (self.for_attempts.min(self.limit / ATTEMPT_SHARE), self.solver.tests.len());
        let (settled, spent) = self.within(steps, |it| it.settle(threads.clone()));
        self.for_attempts -= spent;
        if let Some(settled) = settled {
            return Ok(settled);
        }
        self.solver.tests.truncate(tests);
        self.known
            .retain(|_, known| !matches!(known.0, Outcome::Test(test) if test.index() >= tests));
        // Most uses are told by a few more tokens, even if some are not.
        let steps = self.for_partial_tests.min(self.for_partial_test);
        let (partly, spent) = self.within(steps, |it| it.partly(threads.clone()));
        self.for_partial_tests -= spent;
        *self.allowance -= spent;
        // One more token costs next to nothing, whatever is left.
        let may_look = self.solver.path.len() < self.max_k.min(2) && !at_end;
        let glance = || self.within(usize::MAX, |it| it.test(&threads, Deeper::No)).0;
        Ok(partly.or_else(|| may_look.then(glance)?).unwrap_or((Outcome::Deferred, 0)))
    }

    /// Tells the choices apart where a few tokens do, and defers the rest.
    fn partly(&mut self, threads: Vec<Thread>) -> Decided {
        let has_left = threads.iter().all(|thread| thread.has_left);
        if has_left || self.solver.is_at_end() || self.solver.path.len() >= self.max_k {
            return Ok((Outcome::Deferred, 0));
        }
        self.test(&threads, Deeper::OnShares)
    }

    /// Tells the choices apart within `max_k` tokens, or fails.
    fn settle(&mut self, threads: Vec<Thread>) -> Decided {
        if threads.iter().all(|thread| thread.has_left) {
            return Ok((Outcome::Deferred, 0));
        }
        let witness = self.solver.witness(&threads);
        if witness.has_merged || self.solver.path.len() >= self.max_k {
            return Err(Failure::Conflict(witness));
        }
        self.test(&threads, Deeper::By(Self::settle))
    }

    /// A test of one more token.
    fn test(&mut self, threads: &[Thread], deeper: Deeper<'a>) -> Decided {
        self.solver.spend(threads.len() * (2 + self.kinds() / 256))?;
        let by_choice = self.solver.next_by_choice(threads);
        let shared = TokenSet::shared(self.kinds(), by_choice.values());
        let (mut cases, mut k, is_bound) = (Cases::default(), 1, self.awaits_prefer(threads));
        for (&choice, tokens) in &by_choice {
            // A choice that has read tokens from beyond the rule may fail on one of those in this
            // use of it, and the error would then come too soon.
            let is_sure =
                |thread: &Thread| !thread.has_left && self.solver.choice(thread) == choice;
            let is_exact = is_bound || threads.iter().any(is_sure);
            let outcome = if is_exact { Outcome::Choice(choice) } else { Outcome::Deferred };
            self.add(&mut cases, outcome, &tokens.difference(&shared));
        }
        match deeper {
            Deeper::By(deeper) => {
                for (threads, tokens) in self.advance(threads, &shared)? {
                    let (outcome, depth) = self.after(&tokens, threads, deeper)?;
                    k = k.max(depth + 1);
                    self.add(&mut cases, outcome, &tokens);
                }
            }
            Deeper::OnShares => {
                let arrivals = self.advance(threads, &shared)?;
                for (left, (threads, tokens)) in (1..=arrivals.len()).rev().zip(arrivals) {
                    let share = *self.solver.work / left;
                    let (decided, spent) =
                        self.within(share, |it| it.after(&tokens, threads, Self::partly));
                    *self.solver.work -= spent;
                    let (outcome, depth) = decided.unwrap_or((Outcome::Deferred, 0));
                    k = k.max(depth + 1);
                    self.add(&mut cases, outcome, &tokens);
                }
            }
            Deeper::No => self.add(&mut cases, Outcome::Deferred, &shared),
        }
        if cases.keys().all(|&outcome| outcome == Outcome::Deferred) {
            return Ok((Outcome::Deferred, 0));
        }
        let surest =
            threads.iter().min_by_key(|thread| thread.has_left).expect("two choices are live");
        let cases = cases.into_iter().map(|(outcome, tokens)| (tokens, outcome)).collect();
        let test = Test { cases, fallback: self.solver.choice(surest), is_exact: !surest.has_left };
        Ok((Outcome::Test(TestId::new(self.solver.tests.insert_full(test).0)), k))
    }
}

/// Joins the forks that have the same arms.
fn merged(forks: Vec<Fork>) -> Vec<Fork> {
    let mut by_arms = IndexMap::<_, TokenSet, FxBuildHasher>::default();
    for Fork { tokens, arms } in forks {
        by_arms.entry(arms).and_modify(|all| _ = all.add(&tokens)).or_insert(tokens);
    }
    by_arms.into_iter().map(|(arms, tokens)| Fork { tokens, arms }).collect()
}
