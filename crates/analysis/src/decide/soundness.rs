//! Faults that no lookahead can mend: rules that never end, and loops over nothing.
//!
//! Without them and left recursion, no path through the graph comes round again before it has read a
//! token, which the later stages rely on.

use ellkay_syntax::Diagnostic;
use index_vec::IndexVec;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use super::diagnostics;
use super::form::{InstanceId, PlaceId};
use super::graph::{DecisionKind, Graph, Place};
use super::shortest::Shortest;
use crate::grammar::{Grammar, Repeat, Rule, RuleId};

/// The places that a parser at `place` can come to without reading a token.
pub(super) fn unread_steps<'a>(
    graph: &'a Graph,
    shortest: &Shortest,
    place: PlaceId,
) -> impl Iterator<Item = PlaceId> + 'a {
    let callee = graph.call(place).map(|(callee, _)| graph.starts[callee]);
    let passes = !matches!(graph.places[place], Place::Token(..))
        && callee.is_none_or(|start| shortest.may_be_empty(start));
    callee.into_iter().chain(graph.successors(place).iter().copied().filter(move |_| passes))
}

/// The strongly connected components of the steps that `steps` gives, each after those it reaches.
pub(super) fn components<I: Iterator<Item = PlaceId>>(
    graph: &Graph,
    steps: impl Fn(PlaceId) -> I,
) -> Vec<Vec<PlaceId>> {
    let mut edges = DiGraph::<(), ()>::with_capacity(graph.places.len(), graph.places.len());
    graph.places.iter().for_each(|_| _ = edges.add_node(()));
    for from in graph.places.indices() {
        steps(from).for_each(|to| {
            _ = edges.add_edge(NodeIndex::new(from.index()), NodeIndex::new(to.index()), ())
        });
    }
    let place = |node: NodeIndex| PlaceId::new(node.index());
    kosaraju_scc(&edges).into_iter().map(|nodes| nodes.into_iter().map(place).collect()).collect()
}

/// The cycles among `components`, each with its places in order.
pub(super) fn cycles<I: Iterator<Item = PlaceId>>(
    graph: &Graph,
    steps: impl Fn(PlaceId) -> I,
) -> Vec<Vec<PlaceId>> {
    let mut cycles = components(graph, &steps);
    cycles.retain(|places| places.len() > 1 || steps(places[0]).any(|to| to == places[0]));
    cycles.iter_mut().for_each(|places| places.sort());
    cycles.sort();
    cycles
}

/// Takes the graph of the first instances, whose ids are their rules'.
pub(super) fn check(grammar: &Grammar, graph: &Graph, found: &mut Vec<Diagnostic>) {
    let shortest = Shortest::new(graph);
    let rule = |instance: InstanceId| &grammar.rules[RuleId::new(instance.index())];
    let before = found.len();

    never_ending(graph, &shortest, &rule, found);
    if found.len() > before {
        return;
    }
    for site in &graph.sites {
        let loops = !matches!(
            site.kind,
            DecisionKind::Alternatives | DecisionKind::Repeat(Repeat::Optional)
        );
        let mut entering =
            site.lanes[..site.lanes.len().saturating_sub(1)].iter().filter(|_| loops);
        if let Some(lane) =
            entering.find(|lane| reaches_unread(graph, &shortest, lane.start, site.place, |_| true))
        {
            let callee = graph.call(lane.start).map(|(callee, _)| rule(callee));
            found.push(diagnostics::loop_over_nothing(
                callee,
                rule(graph.owner[site.place]),
                site.kind,
                lane.span,
            ));
        }
    }
}

/// Whether `to` comes after `from`, in their own instance, with no token between, and only
/// through places that are open.
pub(super) fn reaches_unread(
    graph: &Graph,
    shortest: &Shortest,
    from: PlaceId,
    to: PlaceId,
    is_open: impl Fn(PlaceId) -> bool,
) -> bool {
    let (mut todo, mut seen) = (vec![from], FxHashSet::default());
    while let Some(place) = todo.pop() {
        if place == to {
            return true;
        }
        if is_open(place) && seen.insert(place) {
            todo.extend(
                unread_steps(graph, shortest, place).skip(usize::from(graph.call(place).is_some())),
            );
        }
    }
    false
}

/// Reports the rules at the root of the trouble, and not those that merely use them.
fn never_ending<'g>(
    graph: &Graph,
    shortest: &Shortest,
    rule: &impl Fn(InstanceId) -> &'g Rule,
    found: &mut Vec<Diagnostic>,
) {
    let is_endless = |instance: InstanceId| shortest.length(graph.starts[instance]).is_none();
    let endless_callees = |place: PlaceId| {
        let owner = graph.owner[place];
        let calls = if graph.starts[owner] == place && is_endless(owner) {
            &graph.calls[owner][..]
        } else {
            &[]
        };
        let callees = calls.iter().filter_map(|&call| graph.call(call)).map(|(callee, _)| callee);
        callees.filter(|&callee| is_endless(callee)).map(|callee| graph.starts[callee])
    };
    let mut groups = cycles(graph, endless_callees);
    // A rule whose every alternative is an operator calls nothing that is endless.
    let lone = graph.starts.iter().filter(|&&start| {
        is_endless(graph.owner[start]) && endless_callees(start).next().is_none()
    });
    groups.extend(lone.map(|&start| vec![start]));
    let rules = |group: &Vec<PlaceId>| {
        group.iter().map(|&start| rule(graph.owner[start])).collect::<Vec<_>>()
    };
    found.extend(groups.iter().map(|group| diagnostics::never_ends(&rules(group))));
}

/// Which instances the entries can come to.
pub(super) fn reachable(graph: &Graph, entries: &[InstanceId]) -> IndexVec<InstanceId, bool> {
    let mut reached: IndexVec<InstanceId, bool> = graph.starts.iter().map(|_| false).collect();
    let mut todo = entries.to_vec();
    while let Some(instance) = todo.pop() {
        if !std::mem::replace(&mut reached[instance], true) {
            todo.extend(
                graph.calls[instance]
                    .iter()
                    .filter_map(|&call| graph.call(call))
                    .map(|(callee, _)| callee),
            );
        }
    }
    reached
}
