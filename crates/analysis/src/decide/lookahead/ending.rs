//! Decides a soft keyword that has an [`Ending`], as in `@soft(NAME, COLON before NEWLINE)`.
//!
//! The choices that read it as the keyword, and those that read it as a name, are each decided on
//! their own. Their tests then run in step with a search for the end, which picks between the two.
//! The search is a pair of tests that lead to each other, so it needs no instruction of its own.
//! The runtime bounds how far any decision looks, which keeps parsing linear.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Failure, Outcome, Solver, Test, TestId, Thread};
use crate::decide::token_set::TokenSet;
use crate::grammar::{Ending, TokenId};

/// Where the decision stands under each reading.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Readings {
    keyword: Outcome,
    name: Outcome,
}

/// The test for each state of a search: the readings, and whether `Ending::last` was just read.
type Searches = FxHashMap<(Readings, bool), Outcome>;

impl Solver<'_> {
    /// What `threads` decide when they have just read a keyword with this ending, and how many
    /// more tokens that takes apart from the search. Nothing if the ending has no say.
    pub(super) fn by_ending(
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
        let [keyword_next, name_next] = [&keywords, &names].map(|threads| {
            let mut tokens = TokenSet::new(self.sets.accepts.len());
            threads.iter().for_each(|thread| self.add_next(thread, &mut tokens));
            tokens
        });
        let (keyword, keyword_depth) = self.outcome(keywords)?;
        let (name, name_depth) = self.outcome(names)?;
        let (readings, mut searches) = (Readings { keyword, name }, Searches::default());
        // Most uses are told by the next token, and an error after it is then the right reading's.
        let outcome = self.test_each(readings, |solver, token, after| {
            match (keyword_next.contains(token), name_next.contains(token)) {
                (true, true) => solver.search_on(after, false, token, ending, &mut searches),
                (true, false) => Ok(after.keyword),
                (false, _) => Ok(after.name),
            }
        })?;
        Ok(Some((outcome, keyword_depth.max(name_depth).max(1))))
    }

    /// Where a search stands after `token`, which has brought the readings to `readings`.
    fn search_on(
        &mut self,
        readings: Readings,
        follows_last: bool,
        token: TokenId,
        ending: Ending,
        searches: &mut Searches,
    ) -> Result<Outcome, Failure> {
        if self.sets.accepts[ending.end].contains(token) && follows_last {
            return Ok(readings.keyword);
        }
        if self.sets.accepts[ending.end].contains(token) || token == TokenId::EOF {
            return Ok(readings.name);
        }
        let is_last = self.sets.accepts[ending.last].contains(token);
        if let Some(&known) = searches.get(&(readings, is_last)) {
            return Ok(known);
        }
        if let Readings { keyword: Outcome::Choice(_), name: Outcome::Choice(_) } = readings {
            // Only the search is left. Its tests are numbered ahead, since each leads to both.
            let ids = [0, 1].map(|offset| Outcome::Test(TestId::new(self.tests.len() + offset)));
            searches.extend([((readings, true), ids[0]), ((readings, false), ids[1])]);
            for follows_last in [true, false] {
                let test = self.cases_for_each(readings, |solver, token, after| {
                    solver.search_on(after, follows_last, token, ending, searches)
                })?;
                self.tests.insert(test);
            }
        } else {
            let outcome = self.test_each(readings, |solver, token, after| {
                solver.search_on(after, is_last, token, ending, searches)
            })?;
            searches.insert((readings, is_last), outcome);
        }
        Ok(searches[&(readings, is_last)])
    }

    /// Adds the test that `next` describes, unless the readings already agree.
    fn test_each(
        &mut self,
        readings: Readings,
        next: impl FnMut(&mut Self, TokenId, Readings) -> Result<Outcome, Failure>,
    ) -> Result<Outcome, Failure> {
        if readings.keyword == readings.name {
            return Ok(readings.name);
        }
        let test = self.cases_for_each(readings, next)?;
        Ok(Outcome::Test(TestId::new(self.tests.insert_full(test).0)))
    }

    /// A test with a case for every token. `next` gets the token and the readings after it.
    fn cases_for_each(
        &mut self,
        readings: Readings,
        mut next: impl FnMut(&mut Self, TokenId, Readings) -> Result<Outcome, Failure>,
    ) -> Result<Test, Failure> {
        let kinds = self.sets.accepts.len();
        self.spend(kinds)?;
        let mut cases = IndexMap::<Outcome, TokenSet, FxBuildHasher>::default();
        for token in self.sets.accepts.indices() {
            let after = Readings {
                keyword: self.after(readings.keyword, token),
                name: self.after(readings.name, token),
            };
            let outcome =
                if after.keyword == after.name { after.name } else { next(self, token, after)? };
            cases.entry(outcome).or_insert_with(|| TokenSet::new(kinds)).insert(token);
        }
        let fallback = match readings.name {
            Outcome::Choice(choice) => choice,
            Outcome::Test(test) => self.tests[test.index()].fallback,
        };
        let cases = cases.into_iter().map(|(outcome, tokens)| (tokens, outcome)).collect();
        Ok(Test { cases, fallback, is_exact: false })
    }

    fn after(&self, outcome: Outcome, token: TokenId) -> Outcome {
        let Outcome::Test(test) = outcome else { return outcome };
        let test = &self.tests[test.index()];
        let case = test.cases.iter().find(|(tokens, _)| tokens.contains(token));
        case.map_or(Outcome::Choice(test.fallback), |case| case.1)
    }
}
