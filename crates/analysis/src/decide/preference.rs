//! Tries what `@prefer` would do for a conflict, before a message suggests it.
//!
//! The mark would keep its alternative from being factored, so it is tried on the rules as they are
//! written. All other decisions are left open, so an input that is lost is lost to the mark alone.

use std::sync::Arc;

use ellkay_syntax::Span;

use super::alphabet::Alphabet;
use super::diagnostics::is_within;
use super::form::{DecisionId, InstanceId, PlaceId};
use super::graph::{DecisionKind, Graph, Site};
use super::loss::{Concern, NoLoss, Parser, find_loss};
use super::prediction::{Outcome, Prediction};
use super::sets::Sets;
use super::survey::{Input, Survey};
use crate::grammar::{Grammar, RuleId};

/// The rules before any is factored or copied. Instance `n` is rule `n`.
pub(super) struct WrittenRules {
    sets: Sets,
    survey: Survey,
}

/// What `@prefer` on one choice would do.
pub(super) enum Effect {
    LosesNothingFound,
    Loses(Input),
    /// It cannot be written there, or what it would lose is not certain.
    Doubtful,
}

struct AnyLoss;

impl Concern for AnyLoss {
    fn minds(&self, _: usize, _: bool) -> bool {
        true
    }

    fn minds_variation(&self, _: usize, _: PlaceId, _: &mut usize) -> bool {
        true
    }
}

impl WrittenRules {
    pub fn new(grammar: &Grammar, alphabet: &Arc<Alphabet>, graph: Graph) -> Self {
        let entries: Vec<_> =
            grammar.entries.iter().map(|rule| InstanceId::new(rule.index())).collect();
        let sets = Sets::new(grammar, alphabet, graph, &entries);
        WrittenRules { survey: Survey::new(&sets), sets }
    }

    /// The effect of preferring the first of `spans`, and the second. They are two choices of `site`
    /// in `rule`; the second is to go on after it, which cannot be preferred, if `leaves` is set.
    pub fn try_prefer(
        &self,
        (rule, site): (RuleId, &Site),
        spans: [Span; 2],
        leaves: bool,
        work: usize,
    ) -> [Effect; 2] {
        let graph = &self.sets.graph;
        // A rule's decisions are together, with inner ones first.
        let owner = |site: &Site| graph.owner[site.place].index();
        let first = graph.sites.raw.partition_point(|site| owner(site) < rule.index());
        let own =
            graph.sites.iter_enumerated().skip(first).take_while(|it| owner(it.1) == rule.index());
        let mut parted = own.filter_map(|(id, written)| {
            let count =
                written.lanes.len() - usize::from(written.kind != DecisionKind::Alternatives);
            let choice = |span: Span| {
                let lanes = &written.lanes[..count];
                let lane = lanes.iter().find(|lane| lane.span == span);
                Some(lane.or(lanes.iter().find(|lane| is_within(span, lane.span)))?.choice)
            };
            let (a, b) = (choice(spans[0])?, choice(spans[1]));
            let is_same = written.kind == site.kind
                && (site.kind == DecisionKind::Operators || written.span == site.span);
            match leaves {
                true => is_same.then_some((id, [Some(a), None])),
                false => b.is_some_and(|b| a != b).then_some((id, [Some(a), b])),
            }
        });
        let Some((id, choices)) = parted.next() else {
            return [Effect::Doubtful, Effect::Doubtful];
        };
        choices.map(|choice| {
            choice.map_or(Effect::Doubtful, |choice| self.effect(id, choice, work / 2))
        })
    }

    fn effect(&self, id: DecisionId, choice: usize, work: usize) -> Effect {
        let (sets, site) = (&self.sets, &self.sets.graph.sites[id]);
        let own: Vec<_> = site.lanes.iter().filter(|lane| lane.choice == choice).collect();
        let mut tokens = sets.next(own[0].start);
        own[1..].iter().for_each(|lane| _ = tokens.add(&sets.next(lane.start)));
        let is_rival = |&lane: &usize| {
            site.lanes[lane].choice != choice
                && sets.next(site.lanes[lane].start).intersects(&tokens)
        };
        let rivals: Vec<usize> = (0..site.lanes.len()).filter(is_rival).collect();
        let cases = vec![(tokens, Outcome::Choice(choice))];
        let preferred = Prediction {
            cases,
            tests: Default::default(),
            forks: Vec::new(),
            k: 1,
            guesses_keyword: false,
        };
        let prediction = |other: DecisionId| (other == id).then_some(&preferred);
        let parser = Parser { sets, survey: &self.survey, prediction: &prediction };
        // A choice that may be empty wins on what follows its own use, which is less than FOLLOW,
        // and another `@prefer` may come before this one.
        let is_certain = own.iter().all(|lane| !sets.shortest.may_be_empty(lane.start))
            && !site.has_preference();
        let mut effect = Effect::LosesNothingFound;
        for &lane in &rivals {
            match find_loss(parser, (id, lane), &AnyLoss, &mut (work / rivals.len())) {
                Ok(loss) if is_certain => return Effect::Loses(loss.input),
                Err(NoLoss::AllParse) => {}
                _ => effect = Effect::Doubtful,
            }
        }
        effect
    }
}
