//! Finds the rules that can come back to themselves without a token, and says which of those the
//! left-corner transform can take.

use ellkay_syntax::Diagnostic;
use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::corners::corner_calls;
use super::diagnostics::{self, Recursion};
use super::form::{Instance, InstanceId, PlaceId};
use super::graph::{Graph, Place};
use super::shortest::Shortest;
use super::soundness::{cycles, unread_steps};
use crate::grammar::{Grammar, RuleId};

/// The rules of each cycle. It takes the first instances, whose ids are their rules', and reports
/// the cycles that cannot be compiled.
pub(super) fn find_cycles(
    grammar: &Grammar,
    instances: &IndexVec<InstanceId, Instance>,
    graph: &Graph,
    found: &mut Vec<Diagnostic>,
) -> Vec<IndexSet<InstanceId, FxBuildHasher>> {
    let shortest = Shortest::new(graph);
    let rule = |instance: InstanceId| &grammar.rules[RuleId::new(instance.index())];
    // The callee of a call or an operand, and whether the caller may end directly after it.
    let call = |place: PlaceId| match graph.places[place] {
        Place::Call { callee, next, span } => Some((callee, span, shortest.may_be_empty(next))),
        Place::Operand(span) => Some((graph.owner[place], span, true)),
        _ => None,
    };
    let mut compiled = Vec::new();
    let all = cycles(graph, |place| unread_steps(graph, &shortest, place));
    let is_recursive = |cycle: &[PlaceId], place: PlaceId| {
        call(place).is_some_and(|it| cycle.binary_search(&graph.starts[it.0]).is_ok())
    };
    // A rule derives itself along calls that have nothing before them and nothing after.
    let mut lone_calls = FxHashMap::<PlaceId, Vec<PlaceId>>::default();
    for cycle in &all {
        for &place in cycle.iter().filter(|&&place| is_recursive(cycle, place)) {
            let Some((callee, _, true)) = call(place) else { continue };
            lone_calls.entry(graph.starts[graph.owner[place]]).or_default().push(place);
            lone_calls.entry(place).or_default().push(graph.starts[callee]);
        }
    }
    for (&from, to) in &mut lone_calls {
        // A call that is its rule's first place is listed as a step from that place to itself.
        let calls_itself = call(from).is_some_and(|it| graph.starts[it.0] == from);
        to.retain(|&to| to != from || calls_itself);
    }
    let circular: FxHashSet<PlaceId> = match lone_calls.is_empty() {
        true => FxHashSet::default(),
        false => cycles(graph, |place| lone_calls.get(&place).into_iter().flatten().copied())
            .into_iter()
            .flatten()
            .collect(),
    };
    for cycle in &all {
        let mut calls: Vec<PlaceId> =
            cycle.iter().copied().filter(|&it| is_recursive(cycle, it)).collect();
        let rules: IndexSet<InstanceId, FxBuildHasher> =
            calls.iter().map(|&it| graph.owner[it]).collect();
        let corners: FxHashSet<PlaceId> =
            rules.iter().flat_map(|&id| corner_calls(&instances[id].body)).map(|it| it.1).collect();
        let hidden = calls.iter().find(|place| !corners.contains(place)).and_then(|&it| call(it));
        let bounded: Vec<_> =
            rules.iter().map(|&id| rule(id)).filter(|it| !it.is_unbounded).collect();
        let recursion = if calls.iter().any(|place| circular.contains(place)) {
            calls.retain(|place| circular.contains(place));
            Recursion::DerivesItself
        } else if let Some((_, span, _)) = hidden {
            Recursion::Hidden(span)
        } else if !bounded.is_empty() {
            Recursion::Bounded(bounded)
        } else {
            compiled.push(rules);
            continue;
        };
        let step =
            |&place: &PlaceId| call(place).map(|it| (rule(graph.owner[place]), rule(it.0), it.1));
        found.push(diagnostics::left_recursion(
            &calls.iter().filter_map(step).collect::<Vec<_>>(),
            recursion,
        ));
    }
    compiled
}
