//! Plans the code that runs a machine: one routine a state, which printers and the packer follow
//! without deciding anything.
//!
//! The table has one event a state, and going from state to state is what costs time. So a routine
//! runs on through the states that its token settles: it branches on each token once, and puts
//! pushes off so that a call which returns within the routine touches no stack.

mod planner;
mod routine;
mod silent;

use index_vec::IndexVec;

use crate::parser::machine::{Body, Machine, StateId, Tail};
use planner::{Allowance, NO_ALLOWANCE, Planner};
pub use routine::{End, Routine, Step, Steps};
pub use silent::silent_states;

/// The first that keeps within its steps is used, so small grammars are fused the most.
const ALLOWANCES: [Allowance; 6] = [
    Allowance { arms: 96, scans: true, names: false, steps: 400 },
    Allowance { arms: 96, scans: false, names: true, steps: 5000 },
    Allowance { arms: 32, scans: false, names: true, steps: 5000 },
    Allowance { arms: 8, scans: false, names: true, steps: 5000 },
    Allowance { arms: 0, scans: false, names: true, steps: 100_000 },
    NO_ALLOWANCE,
];

pub struct Plan {
    /// Nothing for state 0.
    pub routines: IndexVec<StateId, Option<Routine>>,
}

pub fn plan(machine: &Machine) -> Plan {
    let mut planner = Planner::new(machine);
    let mut routines = ALLOWANCES
        .into_iter()
        .find_map(|allowance| hot_routines(&mut planner, allowance))
        .expect("the last always fits");
    // The general machine must come back to a state that direct code has.
    planner.stops = routines
        .iter()
        .map(|routine| routine.as_ref().is_some_and(|routine| routine.is_hot))
        .collect();
    for (id, _) in machine.live_states() {
        if routines[id].is_none() {
            routines[id] = Some(planner.routine(id, NO_ALLOWANCE));
        }
    }
    Plan { routines }
}

fn hot_routines(
    planner: &mut Planner<'_>,
    allowance: Allowance,
) -> Option<IndexVec<StateId, Option<Routine>>> {
    let mut routines: IndexVec<StateId, Option<Routine>> =
        planner.machine.states.iter().map(|_| None).collect();
    let (mut todo, mut size) = (Vec::new(), 0);
    for &entry in &planner.machine.entries {
        let routine = planner.routine(entry, allowance);
        routine.steps.successors(planner.machine.defers(), &mut todo);
        routines[entry] = Some(routine);
    }
    while let Some(id) = todo.pop() {
        if only_finishes(planner.machine, id) {
            continue;
        }
        let routine = routines[id].get_or_insert_with(|| planner.routine(id, allowance));
        if !std::mem::replace(&mut routine.is_hot, true) {
            size += routine.steps.size();
            routine.steps.successors(planner.machine.defers(), &mut todo);
        }
        if size > allowance.steps {
            return None;
        }
    }
    Some(routines)
}

/// The end of input comes once, so the general machine may as well have it.
fn only_finishes(machine: &Machine, id: StateId) -> bool {
    let body = |id: StateId| &machine.state(id).body;
    let finishes = |arm: &&Body| matches!(arm.tail, Tail::Jump(to) if matches!(body(to).tail, Tail::Finish(_)));
    matches!(body(id).tail, Tail::Finish(_))
        || (body(id).arms().len() == 2 && body(id).arms().iter().any(finishes))
}
