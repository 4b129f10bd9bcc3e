//! Works out every decision, factoring alternatives and copying rules until no conflict is left
//! that either would remove.

use std::cell::LazyCell;
use std::sync::Arc;

use ellkay_syntax::Diagnostic;
use index_vec::IndexVec;

use super::alphabet::Alphabet;
use super::ambiguity::{Goal, find_rivalry};
use super::conflict::{Factoring, Failure, Witness};
use super::contexts::{Contexts, Follows, Reader};
use super::deferral::Deferrer;
use super::explain::{Explainer, Unsettled};
use super::factor::Factorer;
use super::form::{DecisionId, Instance, InstanceId};
use super::graph::{Graph, Site};
use super::greed::greedy_tokens;
use super::lookahead::{Depths, Solver};
use super::operators::OneNode;
use super::prediction::Prediction;
use super::refusals::{Origin, Refusals};
use super::sets::Sets;
use super::survey::Survey;
use crate::Limits;
use crate::grammar::Grammar;

/// Once the limit on work is passed, the search for other errors gets twice as much, and at least this.
const LEAST_SECOND_WORK: usize = 1_000_000;
/// Each decision is then tried with this many steps first.
const FIRST_RATION: usize = 10_000;
/// The steps for finding a use of a rule that has a conflict, before all its uses are listed.
const GLANCE: usize = 2_000;
/// A soft keyword's decision may spend this fraction of the limit on each further token. Its
/// choices often share a whole expression, whose cases multiply with each token.
const SOFT_SHARE: usize = 10;
/// For the same reason, only so many of its doubts are looked into in one round.
const MOST_SOFT_DOUBTS: usize = 32;

pub(super) type Predictions = IndexVec<DecisionId, Option<Prediction>>;

pub(super) struct Settler<'a> {
    pub grammar: &'a Grammar,
    pub alphabet: &'a Arc<Alphabet>,
    pub limits: &'a Limits,
    pub explainer: Explainer<'a>,
    pub refusals: Refusals,
    pub one_node: OneNode,
    pub instances: IndexVec<InstanceId, Instance>,
    pub entries: Vec<InstanceId>,
    pub max_k: usize,
    pub work: usize,
}

/// What one pass over the decisions found. Decisions that no entry reaches have no prediction.
#[derive(Default)]
struct Round {
    predictions: Predictions,
    conflicts: Vec<(DecisionId, Witness)>,
    doubts: Vec<(DecisionId, Witness)>,
    cut: Vec<DecisionId>,
    /// The steps that deferred decisions may still spend on tests that spare some deferrals.
    allowance: usize,
}

/// The limit on work was passed at this decision.
struct OutOfWork(DecisionId);

impl Settler<'_> {
    pub fn settle(&mut self) -> Result<(Sets, Predictions), Vec<Diagnostic>> {
        let limit = self.limits.max_lookahead_work;
        let is_complete = loop {
            let sets = Sets::new(
                self.grammar,
                self.alphabet,
                Graph::new(&mut self.instances),
                &self.entries,
            );
            match self.round(&sets) {
                Ok(None) => {}
                Ok(Some(_)) if self.refusals.any() => break true,
                Ok(Some(predictions)) => return Ok((sets, predictions)),
                Err(_) if self.refusals.is_past_limit() => break false,
                Err(OutOfWork(id)) => {
                    self.refusals.pass_limit(self.origin(&sets, id));
                    self.work = limit.saturating_mul(2).max(LEAST_SECOND_WORK);
                }
            }
        };
        Err(std::mem::take(&mut self.refusals).finish(self.grammar, limit, is_complete))
    }

    /// Gives nothing if the instances have changed, so that all must be worked out again.
    fn round(&mut self, sets: &Sets) -> Result<Option<Predictions>, OutOfWork> {
        let mut round = self.solve_all(sets)?;
        if let Some((id, _)) = round.conflicts.first().or(round.doubts.first()) {
            // Building the next round's graph is work too.
            self.spend(*id, 8 * sets.graph.places.len())?;
        }
        let factorings = self.factor_all(sets, &round.conflicts);
        if factorings.contains(&Factoring::Done) {
            return Ok(None);
        }
        if !self.refuse_or_split(sets, &round.conflicts, &factorings)? {
            return Ok(None);
        }
        if self.refusals.any() {
            return Ok(Some(round.predictions));
        }
        for &id in &round.cut {
            let doubts = self.deepen_soft(sets, id, &mut round.predictions[id]);
            round.doubts.extend(doubts.into_iter().take(MOST_SOFT_DOUBTS).map(|doubt| (id, doubt)));
        }
        for (id, doubt) in &round.doubts {
            let site = &sets.graph.sites[*id];
            let contexts = self.contexts(sets, *id, doubt)?;
            let reads =
                |lane: usize, follows| contexts.reader.reads(site.lanes[lane].start, follows);
            let is_robbed = |follows| {
                !reads(doubt.lanes[0], follows)
                    && doubt.lanes.iter().any(|&lane| reads(lane, follows))
            };
            if contexts.of(sets.graph.owner[site.place]).any(is_robbed) {
                return self.split(sets, *id, doubt, contexts, &doubt.lanes[..1]).map(|()| None);
            }
        }
        Ok(Some(round.predictions))
    }

    /// Refuses the conflicts that some use of their rule really has, and copies rules for the first
    /// that none has. Says whether all were refused.
    fn refuse_or_split(
        &mut self,
        sets: &Sets,
        conflicts: &[(DecisionId, Witness)],
        factorings: &[Factoring],
    ) -> Result<bool, OutOfWork> {
        let (survey, mut unreal) = (LazyCell::new(|| Survey::new(sets)), None);
        for (done, ((id, witness), &factoring)) in conflicts.iter().zip(factorings).enumerate() {
            let (site, origin) = (&sets.graph.sites[*id], self.origin(sets, *id));
            if self.refusals.has(origin) {
                continue;
            }
            // Listing the uses costs as much as the grammar is long, too much for every conflict.
            let mut lanes = None;
            if self.refusals.any() {
                let (goal, mut work) = (Goal::Tokens(&witness.tokens), GLANCE);
                lanes = find_rivalry(sets, &survey, site, &witness.lanes, goal, &mut work)
                    .map(|it| it.lanes);
                if lanes.is_none() {
                    self.work = self.work.saturating_sub(GLANCE - work);
                }
            }
            if lanes.is_none() && unreal.is_none() {
                let contexts = self.contexts(sets, *id, witness)?;
                lanes = contexts
                    .of(sets.graph.owner[site.place])
                    .find_map(|follows| rivals(site, witness, &contexts.reader, follows));
                unreal = lanes.is_none().then_some((*id, witness, contexts));
            }
            if let Some(lanes) = lanes {
                let (conflict, waiting) =
                    (Unsettled { site, witness, lanes, factoring }, conflicts.len() - done);
                let error =
                    self.explainer.explain((sets, &survey), &self.instances, conflict, waiting);
                self.refusals.add_conflict(origin, error);
            }
        }
        let Some((id, witness, contexts)) = unreal else { return Ok(true) };
        self.split(sets, id, witness, contexts, &witness.lanes).map(|()| false)
    }

    fn origin(&self, sets: &Sets, id: DecisionId) -> Origin {
        let site = &sets.graph.sites[id];
        Origin::new(self.instances[sets.graph.owner[site.place]].rule, site)
    }

    fn spend(&mut self, id: DecisionId, steps: usize) -> Result<(), OutOfWork> {
        self.work = self.work.checked_sub(steps).ok_or(OutOfWork(id))?;
        Ok(())
    }

    fn spend_on(&mut self, sets: &Sets, id: DecisionId, steps: usize) -> Result<(), OutOfWork> {
        self.refusals.charge(self.origin(sets, id), steps);
        self.spend(id, steps)
    }

    fn solve_all(&mut self, sets: &Sets) -> Result<Round, OutOfWork> {
        let predictions = sets.graph.sites.iter().map(|_| None).collect();
        let mut round =
            Round { predictions, allowance: self.limits.max_lookahead_work, ..Round::default() };
        let mut open: Vec<DecisionId> = sets.graph.sites.indices().collect();
        open.retain(|&id| {
            sets.reached[sets.graph.owner[sets.graph.sites[id].place]]
                && !self.refusals.has(self.origin(sets, id))
        });
        if self.refusals.is_past_limit() {
            self.solve_on_rations(sets, open, &mut round);
            return Ok(round);
        }
        for id in open {
            let (before, mut work) = (self.work, self.work);
            let is_solved = self.solve(sets, id, &mut work, &mut round);
            self.spend_on(sets, id, before - work)?;
            if !is_solved {
                // It would only run out again, after as long.
                if before > self.limits.max_lookahead_work / 10 * 9 {
                    self.refusals.add_too_dear(self.origin(sets, id));
                }
                return Err(OutOfWork(id));
            }
        }
        Ok(round)
    }

    /// Shares the limit out in growing rations, so that the dear decisions starve no cheap one.
    fn solve_on_rations(&mut self, sets: &Sets, mut open: Vec<DecisionId>, round: &mut Round) {
        let limit = self.limits.max_lookahead_work;
        let (mut ration, mut spent) = (FIRST_RATION.min(limit), 0);
        while !open.is_empty() {
            open.retain(|&id| {
                let mut work = ration;
                let is_solved = self.solve(sets, id, &mut work, round);
                spent += ration - work;
                !is_solved
            });
            let fair = limit.saturating_sub(spent) / open.len().max(1);
            if fair <= ration {
                break;
            }
            ration = fair.min(ration.saturating_mul(8));
        }
        open.into_iter().for_each(|id| self.refusals.add_too_dear(self.origin(sets, id)));
        round.conflicts.sort_by_key(|conflict| conflict.0);
        self.work = self.work.saturating_sub(spent);
    }

    /// Adds what is found of one decision to `round`. Says whether `work` was enough.
    fn solve(&self, sets: &Sets, id: DecisionId, work: &mut usize, round: &mut Round) -> bool {
        let site = &sets.graph.sites[id];
        let instance = &self.instances[sets.graph.owner[site.place]];
        if self.grammar.rules[instance.rule].is_unbounded {
            let limit = self.limits.max_lookahead_work;
            let deferrer = Deferrer::new(sets, site, self.max_k, limit, work, &mut round.allowance);
            let Some((prediction, doubts)) = deferrer.solve(&greedy_tokens(sets, instance, site))
            else {
                return false;
            };
            round.predictions[id] = Some(prediction);
            round.doubts.extend(doubts.into_iter().map(|doubt| (id, doubt)));
            return true;
        }
        let mut solver = Solver::new(sets, site, Depths { max_k: self.max_k, soft_k: 1 }, work);
        match solver.solve() {
            Ok(prediction) => {
                round.predictions[id] = Some(prediction);
                round.doubts.extend(solver.doubts.into_iter().map(|doubt| (id, doubt)));
                round.cut.extend(solver.was_cut.then_some(id));
            }
            Err(Failure::Conflict(witness)) => round.conflicts.push((id, witness)),
            Err(Failure::OutOfWork) => return false,
        }
        true
    }

    /// Inner decisions have the lower ids, so none is moved before its own turn.
    fn factor_all(&mut self, sets: &Sets, conflicts: &[(DecisionId, Witness)]) -> Vec<Factoring> {
        let factorer = Factorer {
            one_node: &self.one_node,
            rules: self.instances.iter().map(|it| it.rule).collect(),
        };
        let factor = |(id, witness): &(DecisionId, Witness)| {
            let site = &sets.graph.sites[*id];
            let (instance, mut result) =
                (&mut self.instances[sets.graph.owner[site.place]], Factoring::BeginDifferently);
            for &lane in &witness.lanes[1..] {
                let pair = [site.lanes[witness.lanes[0]].choice, site.lanes[lane].choice];
                match factorer.factor(instance, *id, pair) {
                    Factoring::Done => return Factoring::Done,
                    Factoring::BeginDifferently => {}
                    obstacle => result = obstacle,
                }
            }
            result
        };
        conflicts.iter().map(factor).collect()
    }

    fn contexts(
        &mut self,
        sets: &Sets,
        id: DecisionId,
        witness: &Witness,
    ) -> Result<Contexts, OutOfWork> {
        let mut contexts = Contexts::new(sets, &self.entries, &witness.tokens, self.work);
        self.spend_on(sets, id, std::mem::take(&mut contexts.cost))?;
        Ok(contexts)
    }

    /// Parts a rule's uses by whether one of `lanes` can read the witness: the one that takes the
    /// fewest copies.
    fn split(
        &mut self,
        sets: &Sets,
        id: DecisionId,
        witness: &Witness,
        mut contexts: Contexts,
        lanes: &[usize],
    ) -> Result<(), OutOfWork> {
        let site = &sets.graph.sites[id];
        let (owner, mut groupings) = (sets.graph.owner[site.place], Vec::new());
        for &lane in lanes.iter().take(2) {
            let start = site.lanes[lane].start;
            groupings.push(
                contexts.grouping(owner, self.work, |reader, follows| reader.reads(start, follows)),
            );
        }
        self.spend_on(sets, id, contexts.cost + witness.tokens.len())?;
        let grouping =
            groupings.iter().min_by_key(|grouping| grouping.count).expect("a witness has lanes");
        self.instances = contexts.split(sets, grouping, &self.instances, &mut self.entries);
        Ok(())
    }

    /// Looks one token further at a time before taking a soft keyword for the keyword.
    fn deepen_soft(
        &self,
        sets: &Sets,
        id: DecisionId,
        prediction: &mut Option<Prediction>,
    ) -> Vec<Witness> {
        let mut doubts = Vec::new();
        for soft_k in 2..=self.max_k {
            let mut work = self.limits.max_lookahead_work / SOFT_SHARE;
            let mut solver = Solver::new(
                sets,
                &sets.graph.sites[id],
                Depths { max_k: self.max_k, soft_k },
                &mut work,
            );
            let Ok(deeper) = solver.solve() else { break };
            (*prediction, doubts) = (Some(deeper), solver.doubts);
            if !solver.was_cut {
                break;
            }
        }
        doubts
    }
}

/// Two lanes of different choices that can both read the witness in this context.
fn rivals(site: &Site, witness: &Witness, reader: &Reader, follows: Follows) -> Option<[usize; 2]> {
    let mut reading =
        witness.lanes.iter().copied().filter(|&lane| reader.reads(site.lanes[lane].start, follows));
    let first = reading.next()?;
    Some([first, reading.find(|&lane| site.lanes[lane].choice != site.lanes[first].choice)?])
}
