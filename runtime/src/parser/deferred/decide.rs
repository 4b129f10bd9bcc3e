//! A deferral from start to end: when it ends, what it may cost, and what it does at an error.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::profile::Profile;
use super::stacks::Thread;
use super::tables::Graph;
use super::threads::{Progress, Surroundings, Threads};
use crate::error::{ErrorKind, RawError};
use crate::parser::engine::Engine;
use crate::parser::general::General;
use crate::parser::trial::Position;

/// The steps that threads may take for each token, unless the user asks for another limit. The
/// grammars of specifications take a few dozen on real files.
pub const DEFAULT_MAX_WORK: usize = 1000;

/// A deferral may begin with the work of this many tokens, and of one more for each open rule.
const TOKENS_IN_ADVANCE: usize = 32;
/// A deferral lasts a token for each so many frames that it reads of the machine's stack. Otherwise
/// each `else` of a long chain would read all of them again.
const FRAMES_A_TOKEN: usize = 32;
/// After this many tokens, and each time that they double, a deferral looks for an agreement.
const FIRST_CHECKPOINT: usize = 1024;
/// A deferral may hold one record for each so many steps that its tokens may take, beyond one for
/// each step of `FIRST_CHECKPOINT` tokens.
const STEPS_A_RECORD: usize = 16;
/// Records go by 32-bit numbers.
const MOST_RECORDS: usize = 1 << 30;

/// As the state of a trial: the threads that have come to an error.
pub(crate) const PAUSED: u32 = u32::MAX;

/// What the deferrals of one parse share.
pub(crate) struct Deferrals {
    pub max_work: usize,
    /// Whether the limit on work has been passed.
    pub gave_up: bool,
    pub profile: Option<Box<Profile>>,
    /// Made at the first deferral.
    threads: Option<Box<Threads>>,
    /// The steps left over by the last deferral, and the offset at which it began.
    saved: i64,
    last_start: usize,
    /// The threads before a token that none can take, that token's place, and the log's length.
    paused: (Vec<Thread>, usize, usize),
    arms: Vec<u32>,
}

impl Deferrals {
    pub fn new() -> Self {
        Deferrals {
            max_work: DEFAULT_MAX_WORK,
            gave_up: false,
            profile: None,
            threads: None,
            saved: i64::MAX,
            last_start: 0,
            paused: Default::default(),
            arms: Vec::new(),
        }
    }

    /// The steps that threads have in hand when they start at this offset, above so many frames.
    fn credit_at(&mut self, start: usize, frames: usize) -> i64 {
        // The machine counts no tokens, so each byte that it has passed counts as one.
        let earned = self.work(start.saturating_sub(self.last_start));
        self.last_start = start;
        self.saved.saturating_add(earned).min(self.work(TOKENS_IN_ADVANCE + frames))
    }

    /// The steps for so many tokens. The bound keeps sums of them from overflowing.
    fn work(&self, tokens: usize) -> i64 {
        (self.max_work as u64).min(1 << 30).saturating_mul(tokens as u64).min(1 << 60) as i64
    }
}

/// How one run of the threads ended. The numbers are how many tokens were consumed.
enum Run {
    OneReading,
    Agreed(Vec<u32>),
    Stopped,
    Died(usize),
    OutOfWork(usize),
}

/// A run stops before the token `stop`, and does not filter from the token `unfiltered` on.
#[derive(Clone, Copy)]
struct Bounds {
    stop: usize,
    unfiltered: usize,
}

impl<'s> General<'s> {
    fn with_threads<T>(
        &mut self,
        graph: Graph<'s>,
        job: impl FnOnce(&mut Threads, &mut Deferrals, &mut Surroundings<'_, 's>) -> T,
    ) -> T {
        let Engine { stack, ahead, deferrals, .. } = &mut *self.engine;
        let (tables, frames) = (self.tables, stack.callers());
        let mut around = Surroundings { tables, graph, frames, ahead, supply: &mut self.supply };
        let mut threads = deferrals.threads.take().unwrap_or_else(|| Box::new(Threads::new(graph)));
        let result = job(&mut threads, deferrals, &mut around);
        deferrals.threads = Some(threads);
        result
    }

    /// Nothing settles the decision in `state`. Leaves choices for the machine, or repairs the
    /// input, and gives the state to go on from.
    ///
    /// Nothing means that there was no work for even one token, and the first choice must do. That
    /// one may fail at once, so it is not left for the fast machine, which would start `state` again.
    pub fn defer(&mut self, state: u32) -> Option<u32> {
        let graph = Graph::new(self.graph.expect("a grammar that defers has the tables for it"));
        let start = self.start_of(0);
        let base = self.engine.reporter.base;
        let (stop, is_out_of_work) = self.with_threads(graph, |threads, deferrals, around| {
            deferrals.decide(threads, around, state, start, base)
        });
        if is_out_of_work {
            if !core::mem::replace(&mut self.engine.deferrals.gave_up, true) {
                let mut error = RawError::new(ErrorKind::TooAmbiguous, start..start);
                error.message.push_str(&self.tables.words[graph.rule_of(state) as usize]);
                self.engine.reporter.error(0, error);
            }
            return (stop > 0).then_some(state);
        } else if stop == 0 {
            return Some(self.recover(state));
        } else if stop != usize::MAX && self.repair_deferred(state, stop) {
            self.engine.ahead.choices.clear();
        }
        Some(state)
    }

    /// The next token is undecided, and the machine has come to it in `state`.
    #[cold]
    pub fn rescan(&mut self, state: u32) {
        let graph = Graph::new(self.graph.expect("a grammar with `instead_of` has threads"));
        let start = self.start_of(0);
        self.with_threads(graph, |threads, deferrals, around| {
            threads.credit = deferrals.credit_at(start, around.frames.len()) + deferrals.work(1);
            threads.start(graph, state, around.frames.len());
            threads.decide_token(around, 0);
            deferrals.saved = threads.credit.max(0);
        });
    }

    /// The steps that the paused threads have come to, in order.
    pub fn paused_steps(&self) -> Vec<u32> {
        let mut steps: Vec<u32> = self.engine.deferrals.paused.0.iter().map(|it| it.step).collect();
        steps.sort_unstable();
        steps.dedup();
        steps
    }

    /// As `trial`, with every choice followed.
    pub fn trial_deferred(&mut self, graph: Graph<'s>, from: Position, most: usize) -> usize {
        self.with_threads(graph, |threads, deferrals, around| {
            let mut taken = 0;
            threads.credit = 0;
            if from.state == PAUSED {
                // Without the steps that the deferral had left, a dear token would seem not to fit.
                threads.credit = deferrals.saved.min(deferrals.work(TOKENS_IN_ADVANCE));
                // What earlier trials added to the stacks does no harm, and the log is not read.
                let (live, index, cells) = &deferrals.paused;
                threads.live.clone_from(live);
                threads.log.truncate(*cells);
                taken = *index;
            } else {
                threads.start(around.graph, from.state, from.depth);
            }
            while taken < most {
                threads.credit += deferrals.work(1);
                if threads.advance(around, taken, false) != Progress::Consumed {
                    return taken;
                }
                if around.is_end(taken) {
                    break;
                }
                taken += 1;
            }
            most
        })
    }
}

impl Deferrals {
    /// Runs the threads of a decision at the offset `start`, and hands over the winner's choices.
    /// Gives the token at which they had to stop, or `usize::MAX`, and whether that was for work.
    fn decide(
        &mut self,
        threads: &mut Threads,
        around: &mut Surroundings<'_, '_>,
        state: u32,
        start: usize,
        base: usize,
    ) -> (usize, bool) {
        let credit = self.credit_at(start, around.frames.len());
        let mut bounds = Bounds { stop: usize::MAX, unfiltered: usize::MAX };
        let mut is_out_of_work = false;
        // A token on which threads die has already changed the log, and the filter may have ended
        // them one token early. Both are mended by running again, which only an error pays for.
        let last = loop {
            threads.credit = credit;
            match self.run(threads, around, state, bounds) {
                Run::OneReading => break Some(threads.only_history()),
                Run::Agreed(arms) => {
                    self.arms = arms;
                    break None;
                }
                Run::Stopped => break Some(threads.all_histories()),
                Run::Died(at) if bounds.unfiltered == usize::MAX => {
                    bounds.unfiltered = at.saturating_sub(1)
                }
                Run::Died(at) => bounds.stop = at,
                Run::OutOfWork(at) => (bounds.stop, is_out_of_work) = (at, true),
            }
        };
        self.saved = if is_out_of_work { 0 } else { threads.credit };
        if self.profile.is_some() {
            let is_valid = bounds.stop == usize::MAX;
            self.record(threads, around, state, credit, last.filter(|_| is_valid), base);
        }
        if let Some(last) = last {
            threads.log.settle(last, &mut self.arms);
        }
        let graph = around.graph;
        let choices = self.arms.iter().rev().map(|&arm| graph.arm(arm).choice);
        around.ahead.choices.extend(choices);
        if bounds.stop != usize::MAX {
            self.paused = (threads.live.clone(), bounds.stop, threads.log.len());
        }
        (bounds.stop, is_out_of_work)
    }

    fn run(
        &mut self,
        threads: &mut Threads,
        around: &mut Surroundings<'_, '_>,
        state: u32,
        bounds: Bounds,
    ) -> Run {
        threads.start(around.graph, state, around.frames.len());
        let (work, mut checkpoint) = (self.work(1), FIRST_CHECKPOINT);
        self.profile.iter_mut().for_each(|profile| profile.cells.clear());
        for index in 0..bounds.stop {
            threads.credit += work;
            if around.ahead.known(index, around.supply).is_none() {
                threads.decide_token(around, index);
            }
            match threads.advance(around, index, index < bounds.unfiltered) {
                Progress::Consumed => {}
                Progress::Died => return Run::Died(index),
                Progress::OutOfWork => return Run::OutOfWork(index),
            }
            self.profile.iter_mut().for_each(|profile| profile.cells.push(threads.log.len()));
            let may_end = (index + 1) * FRAMES_A_TOKEN >= threads.frames_read;
            let is_last = around.is_end(index);
            if threads.is_one_reading() && (may_end || is_last) {
                return Run::OneReading;
            }
            if index >= checkpoint && may_end {
                checkpoint = 2 * index;
                if let Some(arms) = threads.agreement(around.graph) {
                    return Run::Agreed(arms);
                }
            }
            let room = work * (FIRST_CHECKPOINT + index / STEPS_A_RECORD) as i64;
            if threads.size() as i64 > room.min(MOST_RECORDS as i64) {
                return Run::OutOfWork(index);
            }
        }
        Run::Stopped
    }

    #[cold]
    fn record(
        &mut self,
        threads: &mut Threads,
        around: &Surroundings<'_, '_>,
        state: u32,
        credit: i64,
        last: Option<u32>,
        base: usize,
    ) {
        let work = self.work(1);
        let Some(profile) = &mut self.profile else { return };
        let steps = credit + work * profile.cells.len() as i64 - threads.credit;
        profile.add_cost(state, steps as u64, self.last_start);
        let tokens = around.ahead.queue.iter().filter(|queued| queued.is_real());
        let spans = tokens.map(|queued| base + queued.lexeme.start..base + queued.lexeme.end);
        let spans: Vec<_> = spans.take(profile.cells.len()).collect();
        if let Some(last) = last {
            profile.add_ambiguities(&mut threads.log, last, &spans);
        }
    }
}
