//! Gathers what the report of a conflict says: an example, and whether more lookahead would help.

use ellkay_syntax::{Diagnostic, Span};
use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use super::conflict::{Factoring, Failure, Witness};
use super::contexts::MOST_LOOKAHEAD;
use super::diagnostics::{self, Conflict, Outlook};
use super::example::shortest_example;
use super::form::{Instance, InstanceId, PlaceId};
use super::graph::{DecisionKind, Place, Site};
use super::lookahead::{Depths, Solver};
use super::sets::Sets;
use super::soundness::unread_steps;
use crate::Limits;
use crate::grammar::{Grammar, TokenId};

/// A conflict is tried again with at least this much lookahead.
const TRIAL_K: usize = 32;

pub(super) struct Explainer<'a, 'g> {
    pub grammar: &'a Grammar,
    pub limits: &'a Limits,
    pub sample: &'g dyn Fn(TokenId) -> Option<&'g str>,
    pub instances: &'a IndexVec<InstanceId, Instance>,
    pub entries: &'a [InstanceId],
    pub max_k: usize,
}

impl Explainer<'_, '_> {
    /// `lanes` are two that can read the witness in one and the same use of their rule.
    pub fn explain(
        &self,
        sets: &Sets,
        site: &Site,
        witness: &Witness,
        lanes: [usize; 2],
        factoring: Factoring,
    ) -> Diagnostic {
        let rule_of = |instance: InstanceId| &self.grammar.rules[self.instances[instance].rule];
        let (next, [taken, other]) = (witness.tokens[0], lanes.map(|lane| &site.lanes[lane]));
        let example =
            shortest_example(sets, self.entries, site.place, [taken.start, other.start], next).map(
                |example| {
                    let before = example
                        .is_cut
                        .then(|| "…".to_owned())
                        .into_iter()
                        .chain(example.tokens.iter().map(|&token| self.spell(token)));
                    (
                        rule_of(example.entry),
                        before
                            .chain(["•".to_owned(), self.spell(next)])
                            .collect::<Vec<_>>()
                            .join(" "),
                    )
                },
            );
        diagnostics::conflict(Conflict {
            rule: rule_of(sets.graph.owner[site.place]),
            kind: site.kind,
            spans: [taken.span, other.span],
            leaves: site.kind != DecisionKind::Alternatives && lanes[1] + 1 == site.lanes.len(),
            rival: reader_of(sets, other.start, next),
            first: if next == TokenId::EOF {
                "the end of input"
            } else {
                &self.grammar.tokens[next].name
            },
            shared: witness
                .tokens
                .iter()
                .map(|&token| self.spell(token))
                .collect::<Vec<_>>()
                .join(" "),
            example,
            max_k: self.max_k,
            outlook: self.outlook(sets, site, witness),
            factoring,
        })
    }

    /// A text of the token that reads well in a message, or else its name.
    fn spell(&self, id: TokenId) -> String {
        let token = &self.grammar.tokens[id];
        let is_legible = |text: &&str| {
            !text.is_empty() && text.chars().all(|c| !c.is_whitespace() && !c.is_control())
        };
        token
            .literal
            .as_deref()
            .or((self.sample)(id))
            .filter(is_legible)
            .unwrap_or(&token.name)
            .to_owned()
    }

    fn outlook(&self, sets: &Sets, site: &Site, witness: &Witness) -> Outlook {
        if witness.has_merged {
            return Outlook::Never;
        }
        let max_k = (2 * self.max_k).clamp(TRIAL_K, MOST_LOOKAHEAD);
        let mut work = self.limits.max_lookahead_work / 25;
        match Solver::new(sets, site, Depths { max_k, soft_k: 1 }, &mut work).solve() {
            Ok(prediction) => Outlook::SettledAt(prediction.k),
            Err(Failure::Conflict(witness)) if witness.has_merged => Outlook::Never,
            Err(Failure::Conflict(_)) => Outlook::NotUpTo(max_k),
            Err(Failure::OutOfWork) => Outlook::Unknown,
        }
    }
}

/// The nearest item after `from`, in its rule or a caller, that can begin with `token`.
fn reader_of(sets: &Sets, from: PlaceId, token: TokenId) -> Option<Span> {
    let graph = &sets.graph;
    let (mut todo, mut seen) = (std::collections::VecDeque::from([from]), FxHashSet::default());
    while let Some(place) = todo.pop_front() {
        match graph.places[place] {
            _ if !seen.insert(place) => {}
            Place::Token(wanted, _, span) if sets.accepts[wanted].contains(token) => {
                return Some(span);
            }
            Place::Call { callee, span, .. }
                if sets.first(graph.starts[callee]).contains(token) =>
            {
                return Some(span);
            }
            Place::End => todo.extend(&sets.returns[graph.owner[place]]),
            _ => todo.extend(
                unread_steps(graph, &sets.shortest, place)
                    .skip(usize::from(graph.call(place).is_some())),
            ),
        }
    }
    None
}
