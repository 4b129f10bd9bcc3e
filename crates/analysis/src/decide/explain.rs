//! Gathers what the report of a conflict says: inputs that show it, and what would settle it.

use ellkay_syntax::Diagnostic;
use index_vec::IndexVec;

use super::ambiguity::{Goal, Rivalry, find_rivalry};
use super::conflict::{Factoring, Failure, Witness};
use super::contexts::MOST_LOOKAHEAD;
use super::diagnostics::{self, Conflict, Examples, Outlook, Preference};
use super::form::{Instance, InstanceId};
use super::graph::{DecisionKind, Graph, Site};
use super::lookahead::{Depths, Solver};
use super::preference::{Effect, WrittenRules};
use super::sets::Sets;
use super::spelling::Speller;
use super::survey::Survey;
use crate::Limits;
use crate::grammar::{RuleId, TokenId};

/// A conflict is tried again with at least this much lookahead.
const TRIAL_K: usize = 32;
/// The steps for the searches of all conflicts, and the least and the most that one search is given.
const SEARCH_WORK: usize = 4_000_000;
const LEAST_FOR_SEARCH: usize = 1_000;
const MOST_FOR_SEARCH: usize = 20_000;
/// The searches that one conflict may need.
const SEARCHES: usize = 4;

/// A conflict that neither factoring nor copying removes.
pub(super) struct Unsettled<'a> {
    pub site: &'a Site,
    pub witness: &'a Witness,
    /// Two that can read the witness in one and the same use of their rule.
    pub lanes: [usize; 2],
    pub factoring: Factoring,
}

pub(super) struct Explainer<'a> {
    speller: Speller<'a>,
    limits: &'a Limits,
    max_k: usize,
    /// The graph of the rules as written, until the first conflict needs their sets.
    graph: Graph,
    written: Option<WrittenRules>,
    search_work: usize,
    trial_work: usize,
}

impl<'a> Explainer<'a> {
    pub fn new(speller: Speller<'a>, limits: &'a Limits, max_k: usize, graph: Graph) -> Self {
        let (search_work, trial_work) = (SEARCH_WORK, limits.max_lookahead_work);
        Explainer { speller, limits, max_k, graph, written: None, search_work, trial_work }
    }

    /// The work that is left is shared among `waiting` conflicts, of which this is one.
    pub fn explain(
        &mut self,
        (sets, survey): (&Sets, &Survey),
        instances: &IndexVec<InstanceId, Instance>,
        Unsettled { site, witness, lanes, factoring }: Unsettled<'_>,
        waiting: usize,
    ) -> Diagnostic {
        let (speller, grammar) = (self.speller, self.speller.grammar);
        let share =
            (self.search_work / waiting / SEARCHES).clamp(LEAST_FOR_SEARCH, MOST_FOR_SEARCH);
        let mut search = |lanes: &[usize], goal: Goal<'_>| {
            let mut work = share;
            let rivalry = find_rivalry(sets, survey, site, lanes, goal, &mut work);
            self.search_work = self.search_work.saturating_sub(share - work);
            rivalry
        };
        // Lanes that the witness does not name may be ambiguous too, unless `@prefer` parts them.
        let suspects = match site.has_preference() {
            true => witness.lanes.clone(),
            false => (0..site.lanes.len()).collect(),
        };
        let ambiguity =
            search(&suspects, Goal::Ambiguity).or_else(|| search(&suspects, Goal::PlainAmbiguity));
        let rivalry = ambiguity.or_else(|| {
            let goals = [Goal::Length(self.max_k), Goal::Tokens(&witness.tokens), Goal::Length(1)];
            let long = goals.into_iter().find_map(|goal| search(&lanes, goal))?;
            let shared = up_to_repetition(&long.inputs[0].after, self.max_k);
            shared.and_then(|shared| search(&lanes, Goal::Tokens(shared))).or(Some(long))
        });
        let is_ambiguous = rivalry.as_ref().is_some_and(|rivalry| rivalry.is_ambiguity);

        let factoring = match &rivalry {
            Some(it) if !it.lanes.iter().all(|lane| witness.lanes.contains(lane)) => {
                Factoring::BeginDifferently
            }
            _ => factoring,
        };
        let (lanes, spans, next) = match &rivalry {
            Some(Rivalry { lanes, spans, inputs, .. }) => {
                (*lanes, *spans, inputs[0].after.first().copied())
            }
            None => (lanes, lanes.map(|lane| site.lanes[lane].span), Some(witness.tokens[0])),
        };
        let next = next.unwrap_or(TokenId::EOF);
        let leaves = site.kind != DecisionKind::Alternatives && lanes[1] + 1 == site.lanes.len();
        let rule = instances[sets.graph.owner[site.place]].rule;
        let examples = rivalry.map(|Rivalry { inputs, .. }| Examples {
            entry: &grammar.rules[instances[inputs[0].entry].rule],
            inputs: inputs.map(|input| speller.marked(&input)),
        });

        self.search_work = self.search_work.saturating_sub(share);
        let graph = &mut self.graph;
        let new = || WrittenRules::new(grammar, &sets.alphabet, std::mem::take(graph));
        let written = self.written.get_or_insert_with(new);
        let preferences =
            written.try_prefer((rule, site), spans, leaves, share).map(|effect| match effect {
                // Where no input fits both choices, whatever the other one could read is lost.
                Effect::LosesNothingFound if is_ambiguous => Preference::Harmless,
                Effect::Loses(input) => Preference::Loses(
                    &grammar.rules[RuleId::new(input.entry.index())],
                    speller.plain(&input),
                ),
                _ => Preference::Doubtful,
            });
        diagnostics::conflict(Conflict {
            rule: &grammar.rules[rule],
            kind: site.kind,
            spans,
            leaves,
            rival: leaves.then(|| sets.reader_of(site.after, next)).flatten(),
            first: if sets.alphabet.is_end(next) {
                "the end of input"
            } else {
                &grammar.tokens[sets.alphabet.kind(next)].name
            },
            examples,
            max_k: self.max_k,
            outlook: if is_ambiguous {
                Outlook::Ambiguous
            } else {
                self.outlook(sets, site, witness, waiting)
            },
            factoring,
            preferences,
        })
    }

    fn outlook(&mut self, sets: &Sets, site: &Site, witness: &Witness, waiting: usize) -> Outlook {
        if witness.has_merged {
            return Outlook::Never;
        }
        let max_k = (2 * self.max_k).clamp(TRIAL_K, MOST_LOOKAHEAD);
        let share = (self.trial_work / waiting)
            .min(self.limits.max_lookahead_work / 25)
            .max(LEAST_FOR_SEARCH);
        let mut work = share;
        let result = Solver::new(sets, site, Depths { max_k, soft_k: 1 }, &mut work).solve();
        self.trial_work = self.trial_work.saturating_sub(share - work);
        match result {
            Ok(prediction) => Outlook::SettledAt(prediction.k),
            Err(Failure::Conflict(witness)) if witness.has_merged => Outlook::Never,
            Err(Failure::Conflict(_)) => Outlook::NotUpTo(max_k),
            Err(Failure::OutOfWork) => Outlook::Unknown,
        }
    }
}

/// The start of `tokens`, within `most`, up to where a part has come twice in a row. Twice shows a
/// loop as well as more times would.
fn up_to_repetition(tokens: &[TokenId], most: usize) -> Option<&[TokenId]> {
    let repeats = |start: &&[TokenId]| {
        (1..=start.len() / 2).any(|part| {
            let (earlier, last) = start.split_at(start.len() - part);
            earlier.ends_with(last)
        })
    };
    (2..most.min(tokens.len())).map(|length| &tokens[..length]).find(repeats)
}
