//! Gives every cycle of a graph a single entry, so that it can be printed as a `loop`.
//!
//! A string whose body may begin with an escape, for example, enters the cycle of body and escape
//! at both. The nodes between a second entry and the chosen one are copied; once the graph has
//! `limit` nodes, a second entry goes to the table instead.

use super::graph::{Graph, NodeId, Outcome, START, Step, successors};
use indexmap::{IndexMap, IndexSet};
use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use std::cmp::Reverse;

pub fn give_single_entries(graph: &mut Graph, limit: usize) {
    let mut regions: Vec<Vec<NodeId>> = vec![graph.indices().collect()];
    while let Some(region) = regions.pop() {
        for cycle in cycles(graph, &region) {
            let outside: Vec<NodeId> = graph.indices().filter(|id| !cycle.contains(id)).collect();
            let entries: IndexSet<NodeId> = (outside.iter())
                .flat_map(|&id| successors(&graph[id]))
                .chain([START])
                .filter(|target| cycle.contains(target))
                .collect();
            // Most time is spent in the widest self-loop, so that is the one not to copy.
            let width = |&id: &NodeId| (id == START, graph[id].members.count_ones(), Reverse(id));
            let Some(head) = entries.iter().copied().max_by_key(width) else { continue };
            let body: Vec<NodeId> = cycle.into_iter().filter(|&id| id != head).collect();

            let mut copied: IndexSet<NodeId> =
                entries.into_iter().filter(|&id| id != head).collect();
            let mut index = 0;
            while let Some(&id) = copied.get_index(index) {
                copied.extend(successors(&graph[id]).filter(|target| body.contains(target)));
                index += 1;
            }
            let mut copies = IndexMap::new();
            if graph.len() + copied.len() <= limit {
                for &id in &copied {
                    copies.insert(id, graph.push(graph[id].clone()));
                }
            }
            for &id in outside.iter().chain(copies.values()) {
                for step in &mut graph[id].steps {
                    if let Some(target) = step.target().filter(|target| copied.contains(target)) {
                        let copy = copies.get(&target);
                        *step = copy.map_or(Step::Finish(Outcome::Table), |&copy| step.to(copy));
                    }
                }
            }
            regions.push(body);
            regions.push(copies.into_values().collect());
        }
    }
}

/// The strongly connected sets of two or more nodes within `region`, each before those that lead
/// to it. Copies of an earlier one's nodes then see the edges that are already redirected.
fn cycles(graph: &Graph, region: &[NodeId]) -> Vec<Vec<NodeId>> {
    let cycles =
        tarjan_scc(&edges_within(graph, region)).into_iter().filter(|cycle| cycle.len() > 1);
    cycles.map(|cycle| cycle.iter().map(|node| NodeId::new(node.index())).collect()).collect()
}

/// The distinct edges between the nodes of `region`, with every node at its own index.
pub fn edges_within(graph: &Graph, region: &[NodeId]) -> DiGraph<(), ()> {
    let mut edges = DiGraph::new();
    let nodes: Vec<_> = graph.iter().map(|_| edges.add_node(())).collect();
    for &id in region {
        let targets: IndexSet<NodeId> = successors(&graph[id]).collect();
        for target in targets.into_iter().filter(|target| region.contains(target)) {
            edges.add_edge(nodes[id.index()], nodes[target.index()], ());
        }
    }
    edges
}
