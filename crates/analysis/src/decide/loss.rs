//! Looks for input that the grammar derives, and that the parser rejects because of one decision.
//!
//! One lane is walked in step with the decision's prediction, until that picks another choice. The
//! lane is then *overruled*, which loses nothing if the other choice parses the input too. So each
//! such input is put to the recognizer: first the shortest for each way in which that happens, and
//! then one *variation* for each branch that can come later.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::form::{DecisionId, PlaceId};
use super::graph::Place;
use super::prediction::{Outcome, Prediction, TestId};
use super::recognizer;
use super::sets::Sets;
use super::survey::{Input, Piece, Survey};
use super::token_set::TokenSet;
use super::walk::{Move, StackId, TrailId, Walker};
use crate::grammar::TokenId;

/// A grammar with some of its decisions made. The parser may go any way at the others.
#[derive(Clone, Copy)]
pub(super) struct Parser<'a> {
    pub sets: &'a Sets,
    pub survey: &'a Survey,
    pub prediction: &'a dyn Fn(DecisionId) -> Option<&'a Prediction>,
}

impl Parser<'_> {
    /// Whether the grammar derives `input` and the parser rejects it.
    pub fn loses(&self, input: &Input, work: &mut usize) -> bool {
        self.accepts(input, |_, _| true, work) == Some(false)
            && self.accepts(input, |_, _| false, work) == Some(true)
    }

    /// Whether `input` is lost, and the decision at its mark is to blame: the parser would accept it
    /// but for that decision, or reject it for that decision alone.
    fn loses_at(&self, input: &Input, decision: DecisionId, work: &mut usize) -> bool {
        let mut is_reached = false;
        let watch = |id, offset| {
            is_reached |= (id, offset) == (decision, input.before.len());
            true
        };
        self.accepts(input, watch, work) == Some(false)
            && is_reached
            && (self.accepts(input, |id, _| id != decision, work) == Some(true)
                || (self.accepts(input, |id, _| id == decision, work) == Some(false)
                    && self.accepts(input, |_, _| false, work) == Some(true)))
    }

    /// The verdict, if the parser follows its predictions just where `is_made` says so.
    fn accepts(
        &self,
        input: &Input,
        mut is_made: impl FnMut(DecisionId, usize) -> bool,
        work: &mut usize,
    ) -> Option<bool> {
        let tokens = input.whole()?;
        let choose = |id: DecisionId, offset: usize| {
            (self.prediction)(id).filter(|_| is_made(id, offset))?.choose(&tokens[offset..])
        };
        recognizer::accepts(self.sets, self.survey, (input.entry, &tokens), choose, work)
    }
}

/// Which losses a caller wants to hear of.
pub(super) trait Concern {
    /// Whether to look into a lane that `winner` overrules. `reads_name` says whether the lane has
    /// read a soft keyword as a name by then.
    fn minds(&self, winner: usize, reads_name: bool) -> bool;

    /// Whether a lost variation counts, given the branch that it was made for.
    fn minds_variation(&self, winner: usize, branch: PlaceId, work: &mut usize) -> bool;
}

pub(super) struct Loss {
    pub input: Input,
    /// The choice that the parser takes.
    pub winner: usize,
}

/// Why a search gave no loss.
pub(super) enum NoLoss {
    /// The shortest inputs all parse, and so do the variations that there was work for.
    AllParse,
    OutOfWork,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stage {
    /// The prediction is at this test, or at its first cases.
    Open {
        test: Option<TestId>,
        reads_name: bool,
    },
    /// The prediction has just taken `winner`, on seeing `token`.
    Overruled {
        winner: usize,
        token: TokenId,
    },
    Varied {
        winner: usize,
    },
}

#[derive(Clone, Copy)]
struct Walk {
    stack: StackId,
    stage: Stage,
    /// The tokens that the prediction has looked at.
    read: usize,
    /// The tokens that the input has so far, before the decision too.
    length: i64,
    trail: Option<TrailId>,
    /// Where it has just left the shortest way to the end.
    branch: Option<PlaceId>,
}

struct Search<'a> {
    walker: Walker<'a>,
    prediction: &'a Prediction,
    concern: &'a dyn Concern,
    choice: usize,
    /// The next tokens that the prediction does not simply give to `choice`.
    contested: TokenSet,
    walks: Vec<Walk>,
    /// Variations come last.
    queue: BinaryHeap<(Reverse<(bool, i64)>, usize)>,
}

/// An input that needs `lane` of a decision and is lost there, if one is found within `work`.
pub(super) fn find_loss(
    parser: Parser<'_>,
    (id, lane): (DecisionId, usize),
    concern: &dyn Concern,
    work: &mut usize,
) -> Result<Loss, NoLoss> {
    let (site, prediction) =
        (&parser.sets.graph.sites[id], (parser.prediction)(id).ok_or(NoLoss::AllParse)?);
    let (choice, mut walker) =
        (site.lanes[lane].choice, Walker::new(parser.sets, parser.survey, work));
    let mut contested = parser.sets.alphabet.none();
    let others = prediction.cases.iter().filter(|case| case.1 != Outcome::Choice(choice));
    others.for_each(|(tokens, _)| _ = contested.add(tokens));
    walker.spend(prediction.cases.len());
    let stack = walker.stack(site.lanes[lane].start, None);
    let (walks, queue) = Default::default();
    let mut search = Search { walker, prediction, concern, choice, contested, walks, queue };
    let stage = Stage::Open { test: None, reads_name: false };
    search.add(Walk { stack, stage, read: 0, length: 0, trail: None, branch: None });

    let mut seen = FxHashSet::default();
    let mut has_varied = false;
    while let Some((Reverse((is_varied, _)), index)) = search.queue.pop() {
        if *search.walker.work == 0 {
            return Err(if has_varied { NoLoss::AllParse } else { NoLoss::OutOfWork });
        }
        has_varied = is_varied;
        let walk = search.walks[index];
        // A variation tries each place once, whatever is on the stack.
        let stack = (!is_varied).then_some(walk.stack);
        let is_new = seen.insert((search.walker.place(walk.stack), stack, walk.stage));
        let winner = match walk.stage {
            Stage::Overruled { winner, .. } if is_new => Some(winner),
            Stage::Varied { winner } if walk.branch.is_some() => Some(winner),
            _ => None,
        };
        if let Some(winner) = winner {
            let input = search.walker.input(site.place, walk.trail, walk.stack);
            search.walker.spend(input.before.len() + input.after.len());
            let work = &mut *search.walker.work;
            if prediction.choose(&input.after) == Some(winner)
                && parser.loses_at(&input, id, work)
                && walk.branch.is_none_or(|branch| concern.minds_variation(winner, branch, work))
            {
                return Ok(Loss { input, winner });
            }
        }
        if is_new {
            search.expand(walk);
        }
    }
    Err(NoLoss::AllParse)
}

impl Search<'_> {
    fn add(&mut self, walk: Walk) {
        self.walker.spend(1);
        let is_first = matches!(walk.stage, Stage::Open { test: None, .. });
        if is_first && !self.walker.next(walk.stack).intersects(&self.contested) {
            return;
        }
        // A soft keyword loses only long input, so each token looked at counts in a walk's favour.
        let favour = 2 * walk.read.min(self.prediction.k) as i64;
        let promise = walk.length + self.walker.owed(walk.stack) - favour;
        let is_varied = matches!(walk.stage, Stage::Varied { .. });
        self.queue.push((Reverse((is_varied, promise)), self.walks.len()));
        self.walks.push(walk);
    }

    fn expand(&mut self, walk: Walk) {
        let (sets, survey) = (self.walker.sets, self.walker.survey);
        let stage = match walk.stage {
            Stage::Overruled { winner, .. } => Stage::Varied { winner },
            stage => stage,
        };
        let (walk, is_varied) =
            (Walk { stage, branch: None, ..walk }, matches!(stage, Stage::Varied { .. }));
        let place = self.walker.place(walk.stack);
        match sets.graph.places[place] {
            Place::Token(wanted, next, _) => {
                let walk = Walk {
                    stack: self.walker.go(walk.stack, next),
                    length: walk.length + 1,
                    ..walk
                };
                // Of tokens that promise as much, the last is followed first.
                let plain = sets.alphabet.example(wanted, None);
                let others = sets.alphabet.accepts[wanted].iter();
                for token in others.filter(|&it| Some(it) != plain && !is_varied).chain(plain) {
                    let trail = self.walker.read(walk.trail, token);
                    self.look_at(
                        Walk { trail, ..walk },
                        token,
                        sets.alphabet.reads_as_name(wanted, token),
                    );
                }
            }
            Place::End => {
                let base = self.walker.base(walk.stack);
                if sets.is_entry[base] && !is_varied {
                    self.look_at(walk, TokenId::EOF, false);
                }
                for &call in survey.callers[base].iter().rev().take(*self.walker.work) {
                    let stack = self.walker.called_from(walk.stack, call);
                    let trail = self.walker.extend(walk.trail, Move::ReturnFrom(call));
                    let length = walk.length + i64::from(survey.lead(call));
                    self.add(Walk {
                        stack,
                        trail,
                        length,
                        branch: is_varied.then_some(call),
                        ..walk
                    });
                }
            }
            _ => {
                // A callee that was tried before is not walked again, so the way past it is added.
                if let Some((callee, next)) = sets.graph.call(place).filter(|_| is_varied) {
                    let start = sets.graph.starts[callee];
                    let trail = self.walker.extend(walk.trail, Move::Read(Piece::Rest(start)));
                    let stack = self.walker.go(walk.stack, next);
                    self.add(Walk {
                        stack,
                        trail,
                        length: walk.length + i64::from(sets.length(start)),
                        ..walk
                    });
                }
                let may_vary = is_varied && survey.decisions[place].is_some();
                let shortest = sets.shortest.step(&sets.graph, place);
                for (to, stack) in self.walker.unread(walk.stack).into_iter().rev() {
                    let branch = (may_vary && Some(to) != shortest).then_some(to);
                    self.add(Walk { stack, branch, ..walk });
                }
            }
        }
    }

    /// Adds `walk`, which has just read `token`, unless the prediction then takes its own choice.
    fn look_at(&mut self, walk: Walk, token: TokenId, is_name: bool) {
        let Stage::Open { test, reads_name } = walk.stage else { return self.add(walk) };
        let reads_name = reads_name || is_name;
        let stage = match self.prediction.outcome(test, token) {
            Some(Outcome::Test(test)) => Stage::Open { test: Some(test), reads_name },
            Some(Outcome::Choice(winner))
                if winner != self.choice && self.concern.minds(winner, reads_name) =>
            {
                Stage::Overruled { winner, token }
            }
            _ => return,
        };
        self.add(Walk { stage, read: walk.read + 1, ..walk });
    }
}
