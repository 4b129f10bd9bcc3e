//! Finds the states that a return may pass without running them.
//!
//! An operand returns through a rule for each level of operators, and most tokens leave them all. A
//! guard has just read those frames to find the one that takes the token, so the rest are skipped.

use ellkay_analysis::decide::{Empty, TokenSet};
use index_vec::IndexVec;

use super::{End, Plan, Step, Steps};
use crate::parser::machine::{Edge, Machine, StateId};

/// How many jumps are followed from a state.
const MOST_JUMPS: usize = 8;

/// Whether each state is returned to, and does nothing but return in turn at every token that its
/// rule leaves to a caller.
pub fn silent_states(machine: &Machine, plan: &Plan) -> IndexVec<StateId, bool> {
    let mut silent: IndexVec<StateId, bool> = plan.routines.iter().map(|_| false).collect();
    let edges = machine.live_states().flat_map(|(_, state)| state.body.edges());
    edges.filter(|edge| edge.0 == Edge::Return).for_each(|(_, to)| silent[to] = true);
    for (id, is_silent) in silent.iter_mut_enumerated().filter(|it| *it.1) {
        let tokens = left_to_callers(machine, id);
        *is_silent = !tokens.is_empty() && returns(plan, id, &tokens, MOST_JUMPS);
    }
    silent
}

fn left_to_callers(machine: &Machine, id: StateId) -> TokenSet {
    let Some(point) = machine.state(id).point else { return machine.alphabet.all() };
    let rest = machine.points[point].rest;
    let passing = match machine.sets.empty(rest) {
        Empty::Never => machine.alphabet.none(),
        Empty::Before(passing) => passing.clone(),
        Empty::Always => machine.alphabet.all(),
    };
    passing.difference(&machine.sets[rest.first])
}

fn returns(plan: &Plan, id: StateId, tokens: &TokenSet, jumps: usize) -> bool {
    plan.routines[id].as_ref().is_some_and(|it| only_return(plan, &it.steps, tokens, jumps))
}

fn only_return(plan: &Plan, steps: &Steps, tokens: &TokenSet, jumps: usize) -> bool {
    steps.steps.iter().all(|step| matches!(step, Step::Guard(_)))
        && match &steps.end {
            End::Return => true,
            &End::Jump(to) => jumps > 0 && returns(plan, to, tokens, jumps - 1),
            End::Switch { arms, otherwise } => {
                let left = arms.iter().fold(tokens.clone(), |left, arm| left.difference(&arm.0));
                let parts = arms.iter().map(|(own, arm)| (tokens.intersection(own), arm));
                parts.chain([(left, &**otherwise)]).all(|(tokens, arm)| {
                    tokens.is_empty() || only_return(plan, arm, &tokens, jumps)
                })
            }
            End::Peek { .. } | End::Fail(_) | End::Finish(_) => false,
        }
}
