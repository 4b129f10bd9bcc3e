//! Works out every decision, factoring alternatives and copying rules until no conflict is left
//! that either would remove.

use ellkay_syntax::Diagnostic;
use index_vec::IndexVec;

use super::conflict::{Factoring, Failure, Witness};
use super::contexts::{Contexts, Follows, Reader};
use super::diagnostics;
use super::explain::Explainer;
use super::factor::Factorer;
use super::form::{DecisionId, Instance, InstanceId};
use super::graph::{Graph, Site};
use super::lookahead::{Depths, Solver};
use super::operators::OneNode;
use super::prediction::Prediction;
use super::sets::Sets;
use crate::Limits;
use crate::grammar::{Grammar, TokenId};

/// No more conflicts than this are explained in one run.
const MOST_CONFLICTS: usize = 25;
/// A soft keyword's decision may spend this fraction of the limit on each further token. Its
/// choices often share a whole expression, whose cases multiply with each token.
const SOFT_SHARE: usize = 10;
/// For the same reason, only so many of its doubts are looked into in one round.
const MOST_SOFT_DOUBTS: usize = 32;

pub(super) type Predictions = IndexVec<DecisionId, Option<Prediction>>;

pub(super) struct Settler<'a> {
    pub grammar: &'a Grammar,
    pub limits: &'a Limits,
    pub sample: &'a dyn Fn(TokenId) -> Option<&'a str>,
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
}

/// The limit on work was passed at this decision.
struct OutOfWork(DecisionId);

impl<'a> Settler<'a> {
    pub fn settle(&mut self) -> Result<(Sets, Predictions), Vec<Diagnostic>> {
        loop {
            let sets = Sets::new(self.grammar, Graph::new(&mut self.instances), &self.entries);
            match self.round(&sets) {
                Ok(None) => {}
                Ok(Some(result)) => return result.map(|predictions| (sets, predictions)),
                Err(OutOfWork(id)) => {
                    let site = &sets.graph.sites[id];
                    let rule =
                        &self.grammar.rules[self.instances[sets.graph.owner[site.place]].rule];
                    return Err(vec![diagnostics::out_of_work(
                        rule,
                        site.span,
                        self.limits.max_lookahead_work,
                    )]);
                }
            }
        }
    }

    /// Gives nothing if the instances have changed, so that all must be worked out again.
    fn round(
        &mut self,
        sets: &Sets,
    ) -> Result<Option<Result<Predictions, Vec<Diagnostic>>>, OutOfWork> {
        let mut round = self.solve_all(sets)?;
        if let Some((id, _)) = round.conflicts.first().or(round.doubts.first()) {
            // Building the next round's graph is work too.
            self.spend(*id, 8 * sets.graph.places.len())?;
        }
        let factorings = self.factor_all(sets, &round.conflicts);
        if factorings.contains(&Factoring::Done) {
            return Ok(None);
        }
        let mut found: Vec<Diagnostic> = Vec::new();
        for ((id, witness), factoring) in
            round.conflicts.iter().zip(factorings).take(MOST_CONFLICTS)
        {
            let site = &sets.graph.sites[*id];
            let contexts = self.contexts(sets, *id, witness)?;
            let rivals = contexts
                .of(sets.graph.owner[site.place])
                .find_map(|follows| rivals(site, witness, &contexts.reader, follows));
            match rivals {
                Some(lanes) => {
                    let diagnostic =
                        self.explainer().explain(sets, site, witness, lanes, factoring);
                    // Copies of one rule have the same conflict.
                    if found
                        .iter()
                        .all(|earlier| earlier.labels[0].span != diagnostic.labels[0].span)
                    {
                        found.push(diagnostic);
                    }
                }
                // With a real conflict in hand the grammar is refused anyway.
                None if !found.is_empty() => {}
                None => {
                    return self.split(sets, *id, witness, contexts, &witness.lanes).map(|()| None);
                }
            }
        }
        if !found.is_empty() {
            found.sort_by_key(|diagnostic| diagnostic.labels[0].span);
            return Ok(Some(Err(found)));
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
        Ok(Some(Ok(round.predictions)))
    }

    fn explainer(&self) -> Explainer<'_, 'a> {
        let Settler { grammar, limits, sample, max_k, .. } = *self;
        Explainer {
            grammar,
            limits,
            sample,
            instances: &self.instances,
            entries: &self.entries,
            max_k,
        }
    }

    fn spend(&mut self, id: DecisionId, steps: usize) -> Result<(), OutOfWork> {
        self.work = self.work.checked_sub(steps).ok_or(OutOfWork(id))?;
        Ok(())
    }

    fn solve_all(&mut self, sets: &Sets) -> Result<Round, OutOfWork> {
        let mut round = Round::default();
        for (id, site) in sets.graph.sites.iter_enumerated() {
            round.predictions.push(None);
            if !sets.reached[sets.graph.owner[site.place]] {
                continue;
            }
            let mut solver =
                Solver::new(sets, site, Depths { max_k: self.max_k, soft_k: 1 }, &mut self.work);
            match solver.solve() {
                Ok(prediction) => {
                    round.predictions[id] = Some(prediction);
                    round.doubts.extend(solver.doubts.into_iter().map(|doubt| (id, doubt)));
                    round.cut.extend(solver.was_cut.then_some(id));
                }
                Err(Failure::Conflict(witness)) => round.conflicts.push((id, witness)),
                Err(Failure::OutOfWork) => return Err(OutOfWork(id)),
            }
        }
        Ok(round)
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
        self.spend(id, std::mem::take(&mut contexts.cost))?;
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
        self.spend(id, contexts.cost + witness.tokens.len())?;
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
