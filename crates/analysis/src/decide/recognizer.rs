//! Whether an entry accepts some tokens, with any of the decisions made for it.
//!
//! With none made, that is whether the grammar derives them. With all made, it is the parser's own
//! verdict, except that a chain of `@nonassoc` operators passes. The algorithm is Earley's.

use rustc_hash::{FxHashMap, FxHashSet};

use super::form::{DecisionId, InstanceId, PlaceId};
use super::graph::{DecisionKind, Graph, Place};
use super::sets::Sets;
use super::survey::Survey;
use crate::grammar::TokenId;

/// One use of a rule.
#[derive(Default)]
struct Use {
    /// For each caller, the place to return to and the offset at which its own rule began.
    callers: Vec<(PlaceId, usize)>,
    ends: Vec<usize>,
}

/// `choose` gives a decision's choice at an offset, or nothing to allow them all. There is no
/// verdict if `work` runs out.
pub(super) fn accepts(
    sets: &Sets,
    survey: &Survey,
    (entry, tokens): (InstanceId, &[TokenId]),
    mut choose: impl FnMut(DecisionId, usize) -> Option<usize>,
    work: &mut usize,
) -> Option<bool> {
    let graph = &sets.graph;
    let (mut todo, mut seen) = (vec![(graph.starts[entry], 0, 0)], FxHashSet::default());
    let mut uses = FxHashMap::<(InstanceId, usize), Use>::default();
    while let Some(item @ (place, origin, offset)) = todo.pop() {
        *work = work.checked_sub(1)?;
        let reads = tokens.get(offset).is_some_and(|&token| sets.first(place).contains(token));
        if !(reads || sets.shortest.may_be_empty(place)) || !seen.insert(item) {
            continue;
        }
        match graph.places[place] {
            Place::Token(_, next, _) => todo.push((next, origin, offset + 1)),
            Place::Test(condition, next, _) => {
                let token = tokens.get(offset).copied().unwrap_or(TokenId::EOF);
                let passes = sets.alphabet.conditions[condition].contains(token);
                todo.extend(passes.then_some((next, origin, offset)));
            }
            Place::Call { callee, next, .. } => {
                let callee_use = uses.entry((callee, offset)).or_default();
                callee_use.callers.push((next, origin));
                todo.extend(callee_use.ends.iter().map(|&end| (next, origin, end)));
                todo.push((graph.starts[callee], offset, offset));
            }
            Place::End if (graph.owner[place], origin, offset) == (entry, 0, tokens.len()) => {
                return Some(true);
            }
            Place::End => {
                let own_use = uses.entry((graph.owner[place], origin)).or_default();
                own_use.ends.push(offset);
                todo.extend(own_use.callers.iter().map(|&(next, origin)| (next, origin, offset)));
            }
            Place::Fork(_) | Place::Operand(_) => {
                let made = survey.decisions[place].and_then(|id| Some((id, choose(id, offset)?)));
                match made {
                    Some((id, choice)) => todo.push((start_of(graph, id, choice), origin, offset)),
                    None => {
                        todo.extend(graph.successors(place).iter().map(|&to| (to, origin, offset)));
                    }
                }
            }
        }
    }
    Some(false)
}

/// Where the parser goes on a choice.
fn start_of(graph: &Graph, id: DecisionId, choice: usize) -> PlaceId {
    let site = &graph.sites[id];
    match (site.kind, choice) {
        // These lanes are those of the repeated group, whose decision was added just before.
        (DecisionKind::Repeat(_), 0) if site.lanes.len() > 2 => graph.sites[id - 1].place,
        (DecisionKind::Repeat(_), 1) => site.after,
        _ => site.lanes[choice].start,
    }
}
