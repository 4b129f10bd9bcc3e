//! Decides a soft keyword that has an [`Ending`], as in `@soft(NAME, COLON before NEWLINE)`.
//!
//! The choices that read it as the keyword, and those that read it as a name, are each decided on
//! their own. Their tests then run in step with a search for the end, which picks between the two.
//! The search is a pair of tests that lead to each other, so it needs no instruction of its own.
//! The runtime bounds how far any decision looks, which keeps parsing linear.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::conflict::Failure;
use super::prediction::{Outcome, Test, TestId};
use super::sets::Sets;
use super::token_set::TokenSet;
use crate::grammar::{Ending, TokenId};

/// Where the decision stands under each reading.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Readings {
    pub keyword: Outcome,
    pub name: Outcome,
}

/// The test for each state of a search: the readings, and whether `Ending::last` was just read.
type Searches = FxHashMap<(Readings, bool), Outcome>;

/// Adds a search to the tests of one decision.
pub(super) struct EndingSearch<'a> {
    pub sets: &'a Sets,
    pub tests: &'a mut IndexSet<Test, FxBuildHasher>,
    /// The number of steps that may still be spent.
    pub work: &'a mut usize,
}

impl EndingSearch<'_> {
    /// What picks between the readings of a keyword that has just been read. `next` holds the
    /// tokens that can come after it as the keyword, and as a name.
    pub fn pick(
        &mut self,
        readings: Readings,
        [keyword_next, name_next]: [TokenSet; 2],
        ending: Ending,
    ) -> Result<Outcome, Failure> {
        let mut searches = Searches::default();
        // Most uses are told by the next token, and an error after it is then the right reading's.
        self.test_each(readings, |search, token, after| {
            match (keyword_next.contains(token), name_next.contains(token)) {
                (true, true) => search.search_on(after, false, token, ending, &mut searches),
                (true, false) => Ok(after.keyword),
                (false, _) => Ok(after.name),
            }
        })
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
        if self.sets.alphabet.accepts[ending.end].contains(token) && follows_last {
            return Ok(readings.keyword);
        }
        if self.sets.alphabet.accepts[ending.end].contains(token)
            || self.sets.alphabet.is_end(token)
        {
            return Ok(readings.name);
        }
        let is_last = self.sets.alphabet.accepts[ending.last].contains(token);
        if let Some(&known) = searches.get(&(readings, is_last)) {
            return Ok(known);
        }
        if let Readings { keyword: Outcome::Choice(_), name: Outcome::Choice(_) } = readings {
            // Only the search is left. Its tests are numbered ahead, since each leads to both.
            let ids = [0, 1].map(|offset| Outcome::Test(TestId::new(self.tests.len() + offset)));
            searches.extend([((readings, true), ids[0]), ((readings, false), ids[1])]);
            for follows_last in [true, false] {
                let test = self.cases_for_each(readings, |search, token, after| {
                    search.search_on(after, follows_last, token, ending, searches)
                })?;
                self.tests.insert(test);
            }
        } else {
            let outcome = self.test_each(readings, |search, token, after| {
                search.search_on(after, is_last, token, ending, searches)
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
        let kinds = self.sets.alphabet.size();
        *self.work = self.work.checked_sub(kinds).ok_or(Failure::OutOfWork)?;
        let mut cases = IndexMap::<Outcome, TokenSet, FxBuildHasher>::default();
        for token in (0..kinds).map(TokenId::new) {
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
            Outcome::Deferred => unreachable!("an `@unbounded` rule has no use for an ending"),
        };
        let cases = cases.into_iter().map(|(outcome, tokens)| (tokens, outcome)).collect();
        Ok(Test { cases, fallback, is_exact: false })
    }

    fn after(&self, outcome: Outcome, token: TokenId) -> Outcome {
        let Outcome::Test(test) = outcome else { return outcome };
        self.tests[test.index()].outcome(token)
    }
}
