//! From a resolved grammar to the way that each of its decisions is made.
//!
//! If `analyse` gives an [`Analysis`], a parser that follows its predictions accepts exactly what
//! the grammar derives, but for `@prefer`, the order of operators and, outside `@unbounded`, `@soft`.

mod advice;
mod alphabet;
mod ambiguity;
mod conditions;
mod conflict;
mod contexts;
mod corners;
mod deferral;
mod diagnostics;
mod emptiness;
mod ending;
mod explain;
mod factor;
mod form;
mod graph;
mod greed;
mod left_corner;
mod left_recursion;
mod lookahead;
mod loss;
mod operators;
mod prediction;
mod preference;
mod recognizer;
mod refusals;
mod sets;
mod settle;
mod shortest;
mod soundness;
mod spelling;
mod survey;
mod token_set;
mod walk;

use std::sync::Arc;

use ellkay_syntax::{Diagnostic, Span};
use index_vec::IndexVec;

pub use alphabet::{Alphabet, Gaps};
pub use contexts::MOST_LOOKAHEAD;
pub use emptiness::Empty;
pub use form::{Branch, DecisionId, Instance, InstanceId, Item, ItemKind, Opening, Operators};
pub use graph::DecisionKind;
pub use prediction::{Fork, Outcome, Prediction, Test, TestId};
pub use token_set::TokenSet;

use crate::Limits;
use crate::grammar::{Grammar, RuleId, TokenId};

#[derive(Clone, Debug)]
pub struct Analysis {
    /// The sets of predictions and of `starts` hold its symbols.
    pub alphabet: Arc<Alphabet>,
    pub instances: IndexVec<InstanceId, Instance>,
    /// The instance that each of the grammar's entries starts in.
    pub entries: Vec<InstanceId>,
    /// Nothing for a decision that no entry reaches.
    pub decisions: IndexVec<DecisionId, Option<Decision>>,
    pub rules: IndexVec<RuleId, RuleFacts>,
    /// The tokens that each instance can begin with, and whether it may be empty.
    pub starts: IndexVec<InstanceId, (TokenSet, Empty<TokenSet>)>,
}

#[derive(Clone, Debug)]
pub struct Decision {
    pub instance: InstanceId,
    pub kind: DecisionKind,
    pub span: Span,
    pub prediction: Prediction,
    /// The choice for a token that begins none of them, if one may be empty before any token.
    pub empty: Option<usize>,
    /// Whether a choice has `@prefer`.
    pub has_preference: bool,
}

/// What is known of a rule, over all its instances. Its sets hold kinds.
#[derive(Clone, Debug)]
pub struct RuleFacts {
    pub first: TokenSet,
    pub follow: TokenSet,
    pub may_be_empty: bool,
    /// The most tokens that any of its decisions looks at; 0 if it has none.
    pub k: usize,
    /// How many of its decisions are deferred.
    pub deferred: usize,
    /// How many times it is compiled; 0 if no entry reaches it.
    pub instances: usize,
}

impl Analysis {
    pub fn is_deferred(&self, decision: DecisionId) -> bool {
        self.decisions[decision].as_ref().is_some_and(|it| it.prediction.defers())
    }

    /// Whether any decision is deferred.
    pub fn defers(&self) -> bool {
        self.rules.iter().any(|facts| facts.deferred > 0)
    }

    /// The most tokens that any decision looks at.
    pub fn k(&self) -> usize {
        self.rules.iter().map(|facts| facts.k).max().unwrap_or(0).max(1)
    }
}

/// `sample` gives a text of a token, for the examples in diagnostics.
pub fn analyse<'a>(
    grammar: &'a Grammar,
    limits: &'a Limits,
    sample: &'a dyn Fn(TokenId) -> Option<&'a str>,
    found: &mut Vec<Diagnostic>,
) -> Option<Analysis> {
    let one_node = operators::OneNode::new(grammar);
    let (mut instances, written) = first_instances(grammar, &one_node, limits, found)?;
    let entries: Vec<_> =
        grammar.entries.iter().map(|rule| InstanceId::new(rule.index())).collect();
    let alphabet = conditions::alphabet(grammar, &mut instances, &entries, found)?;
    let (max_k, work) = (limits.max_k.clamp(1, MOST_LOOKAHEAD), limits.max_lookahead_work);
    let speller =
        spelling::Speller { grammar, alphabet: &alphabet, sample: &|token| sample(token) };
    let (explainer, refusals) =
        (explain::Explainer::new(speller, limits, max_k, written), Default::default());
    let mut settler = settle::Settler {
        grammar,
        alphabet: &alphabet,
        limits,
        explainer,
        refusals,
        one_node,
        instances,
        entries,
        max_k,
        work,
    };
    let (sets, predictions) = settler.settle().map_err(|errors| found.extend(errors)).ok()?;
    found.extend(conditions::hopeless(&sets));
    found.extend(advice::advise(speller, &sets, &settler.instances, &predictions));

    let decide = |(site, prediction): (&graph::Site, Option<Prediction>)| {
        let is_empty = |lane: &&graph::Lane| sets.always_reaches(lane.start, site.after);
        let empty = match site.kind {
            DecisionKind::Alternatives | DecisionKind::Repeat(crate::grammar::Repeat::Optional) => {
                site.lanes.iter().filter(is_empty).min_by_key(|lane| lane.prefer.is_none())
            }
            _ => site.lanes.last(),
        };
        let instance = sets.graph.owner[site.place];
        Some(Decision {
            instance,
            kind: site.kind,
            span: site.span,
            prediction: prediction?,
            empty: empty.map(|lane| lane.choice),
            has_preference: site.has_preference(),
        })
    };
    let decisions = sets.graph.sites.iter().zip(predictions).map(decide).collect();
    let rules = rule_facts(grammar, &sets, &settler.instances, &decisions);
    let start = |&place| (sets.first(place).clone(), sets.passes(place).map(TokenSet::clone));
    let starts = sets.graph.starts.iter().map(start).collect();
    Some(Analysis {
        alphabet: alphabet.clone(),
        instances: settler.instances,
        entries: settler.entries,
        decisions,
        rules,
        starts,
    })
}

/// An instance for each rule, with no left recursion left in them, and their graph.
fn first_instances(
    grammar: &Grammar,
    one_node: &operators::OneNode,
    limits: &Limits,
    found: &mut Vec<Diagnostic>,
) -> Option<(IndexVec<InstanceId, Instance>, graph::Graph)> {
    let before = found.len();
    let instantiate = |(id, rule): (RuleId, _)| {
        let own = InstanceId::new(id.index());
        operators::Forms::new(grammar, own, one_node, &|_| false, found).into_instance(id, rule)
    };
    let mut instances: IndexVec<InstanceId, Instance> =
        grammar.rules.iter_enumerated().map(instantiate).collect();
    let (mut graph, formed) = (graph::Graph::new(&mut instances), found.len());
    soundness::check(grammar, &graph, found);
    if found.len() > formed {
        return None;
    }
    let cycles = left_recursion::find_cycles(grammar, &instances, &graph, found);
    if found.len() == before && !cycles.is_empty() {
        for cycle in &cycles {
            let done =
                left_corner::transform(grammar, one_node, &mut instances, cycle, limits.max_size);
            found.extend(done.err().map(|error| *error));
        }
        graph = graph::Graph::new(&mut instances);
    }
    (found.len() == before).then_some((instances, graph))
}

fn rule_facts(
    grammar: &Grammar,
    sets: &sets::Sets,
    instances: &IndexVec<InstanceId, Instance>,
    decisions: &IndexVec<DecisionId, Option<Decision>>,
) -> IndexVec<RuleId, RuleFacts> {
    let none = TokenSet::new(grammar.tokens.len());
    let unknown = RuleFacts {
        first: none.clone(),
        follow: none,
        may_be_empty: false,
        k: 0,
        deferred: 0,
        instances: 0,
    };
    let mut rules = IndexVec::from_vec(vec![unknown; grammar.rules.len()]);
    for (id, instance) in instances.iter_enumerated().filter(|it| it.1.part.is_none()) {
        let (facts, start): (&mut RuleFacts, _) =
            (&mut rules[instance.rule], sets.graph.starts[id]);
        facts.first.add(&sets.alphabet.kinds(sets.first(start)));
        facts.follow.add(&sets.alphabet.kinds(&sets.follow[id]));
        facts.may_be_empty = sets.shortest.may_be_empty(start);
        facts.instances += usize::from(sets.reached[id]);
    }
    for decision in decisions.iter().flatten() {
        let facts = &mut rules[instances[decision.instance].rule];
        facts.k = facts.k.max(decision.prediction.k);
        facts.deferred += usize::from(decision.prediction.defers());
        // A fragment that is only ever a left corner is compiled in its parts alone.
        facts.instances = facts.instances.max(1);
    }
    rules
}
