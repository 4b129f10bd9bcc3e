//! Advice on the input that a grammar loses to `@prefer`, or to a soft keyword.

use ellkay_syntax::Diagnostic;
use index_vec::IndexVec;

use super::diagnostics::{self, Lost};
use super::form::{DecisionId, Instance, InstanceId, PlaceId};
use super::graph::{DecisionKind, Lane, Site};
use super::loss::{Concern, Loss, Parser, find_loss};
use super::prediction::Prediction;
use super::sets::Sets;
use super::spelling::Speller;
use super::survey::{Piece, Survey};
use super::token_set::TokenSet;

/// The steps for the whole grammar, and the least and the most that one lane is given of them.
const WORK: usize = 2_000_000;
const LEAST_FOR_LANE: usize = 500;
const MOST_FOR_LANE: usize = 20_000;

pub(super) fn advise(
    speller: Speller<'_>,
    sets: &Sets,
    instances: &IndexVec<InstanceId, Instance>,
    predictions: &IndexVec<DecisionId, Option<Prediction>>,
) -> Vec<Diagnostic> {
    let mut suspects = Vec::new();
    for (id, site) in sets.graph.sites.iter_enumerated() {
        let prefers = site.has_preference();
        if predictions[id].as_ref().is_some_and(|it| prefers || it.guesses_keyword) {
            suspects.extend(contested_lanes(sets, site).into_iter().map(|lane| (id, lane)));
        }
    }
    if suspects.is_empty() {
        return Vec::new();
    }
    let (survey, prediction) = (Survey::new(sets), |id: DecisionId| predictions[id].as_ref());
    let parser = Parser { sets, survey: &survey, prediction: &prediction };
    let (mut found, mut left) = (Vec::new(), WORK);
    for (done, &(id, lane)) in suspects.iter().enumerate() {
        let share = (left / (suspects.len() - done)).clamp(LEAST_FOR_LANE, MOST_FOR_LANE);
        let (suspect, mut work) = (Suspect { parser, site: &sets.graph.sites[id], lane }, share);
        let loss = find_loss(parser, (id, lane), &suspect, &mut work);
        left = left.saturating_sub(share - work);
        found.extend(loss.ok().and_then(|loss| suspect.advice(speller, instances, &loss)));
    }
    // A choice is named once, however many it overrules and however often its rule is compiled.
    found.sort_by_key(|advice| advice.labels[0].span);
    found.dedup_by_key(|advice| advice.labels[0].span);
    found
}

/// The lanes that can begin with a token that another can begin with too.
fn contested_lanes(sets: &Sets, site: &Site) -> Vec<usize> {
    let next: Vec<TokenSet> = site.lanes.iter().map(|lane| sets.next(lane.start)).collect();
    let shared = TokenSet::shared(sets.alphabet.size(), &next);
    (0..next.len()).filter(|&lane| next[lane].intersects(&shared)).collect()
}

/// A lane that another may overrule.
struct Suspect<'a> {
    parser: Parser<'a>,
    site: &'a Site,
    lane: usize,
}

impl Suspect<'_> {
    /// The preferred lanes of a choice.
    fn preferred(&self, choice: usize) -> impl Iterator<Item = &Lane> {
        self.site.lanes.iter().filter(move |lane| lane.choice == choice && lane.prefer.is_some())
    }

    fn is_preferred(&self, choice: usize) -> bool {
        self.preferred(choice).next().is_some()
    }

    fn leaves(&self) -> bool {
        self.site.kind != DecisionKind::Alternatives && self.lane + 1 == self.site.lanes.len()
    }

    fn advice(
        &self,
        speller: Speller<'_>,
        instances: &IndexVec<InstanceId, Instance>,
        Loss { input, winner }: &Loss,
    ) -> Option<Diagnostic> {
        let (sets, grammar, lanes) = (self.parser.sets, speller.grammar, &self.site.lanes);
        let rule_of = |instance: InstanceId| &grammar.rules[instances[instance].rule];
        let next = input.after.first().copied();
        let begins = |lane: &&Lane| next.is_some_and(|next| sets.first(lane.start).contains(next));
        let taken = self.preferred(*winner).find(begins).or(self.preferred(*winner).next());
        let rival =
            next.filter(|_| self.leaves()).and_then(|next| sets.reader_of(self.site.after, next));
        let lost = Lost {
            rule: rule_of(sets.graph.owner[self.site.place]),
            taken: taken.or(lanes.iter().find(|lane| lane.choice == *winner))?.span,
            needed: lanes[self.lane].span,
            leaves: self.leaves(),
            rival,
            entry: rule_of(input.entry),
            input: speller.plain(input),
        };
        if taken.is_some() {
            // That reserves the word for what is preferred, even against its other uses as a keyword.
            let name = next.and_then(|next| grammar.tokens[sets.alphabet.kind(next)].soft);
            let reserves = name.is_some_and(|it| sets.first(lanes[self.lane].start).contains(it));
            return (!reserves).then(|| diagnostics::lost_to_prefer(lost));
        }
        // No keyword is guessed at there, so a `@prefer` has reserved a later word.
        if lost.rule.is_unbounded {
            return None;
        }
        let keyword = input
            .after
            .iter()
            .map(|&id| &grammar.tokens[sets.alphabet.kind(id)])
            .find(|it| it.soft.is_some())?;
        Some(diagnostics::lost_to_keyword(lost, keyword, &grammar.tokens[keyword.soft?]))
    }
}

impl Concern for Suspect<'_> {
    /// `@prefer` on a soft keyword is how a grammar reserves it in one place. Other names still parse.
    fn minds(&self, winner: usize, reads_name: bool) -> bool {
        !(reads_name && self.is_preferred(winner))
    }

    /// A preferred repeat or operator takes the longest match. Where the shortest input that follows
    /// it parses either way, that settles an ambiguity, and languages mean the loss: Lua rejects
    /// `x = f (t).k = 1`. It counts only if the branch does not parse by itself either.
    fn minds_variation(&self, winner: usize, branch: PlaceId, work: &mut usize) -> bool {
        let Parser { sets, survey, .. } = self.parser;
        !(self.leaves() && self.is_preferred(winner))
            || self.parser.loses(&survey.input(sets, vec![branch], vec![Piece::Rest(branch)]), work)
    }
}
