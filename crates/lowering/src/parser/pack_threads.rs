//! Packs the graph that threads run into the arrays that `DeferralTables` describes.

use ellkay_analysis::decide::DecisionId;
use ellkay_runtime::machine::{DeferralTables, step};
use index_vec::IndexVec;
use indexmap::IndexSet;

use crate::parser::machine::{Machine, SetId, TestId, ThreadStep};
use crate::parser::rows::{RowPool, word};

/// The names of the rules that an error about work may need.
pub fn deferring_rules(machine: &Machine) -> IndexSet<&str> {
    machine.live_states().filter_map(|(_, state)| Some(state.defers.as_ref()?.1.as_str())).collect()
}

/// `sets` are the sets' offsets, and `first_name` is the place of the first rule among the words.
pub fn pack_threads(
    machine: &Machine,
    sets: &IndexVec<SetId, u32>,
    test_word: impl Fn(Option<TestId>) -> u32,
    first_name: usize,
) -> DeferralTables {
    let (mut rows, mut targets, mut arms) =
        (RowPool::new(&machine.alphabet), Vec::new(), Vec::new());
    let mut callees = IndexSet::new();
    let pack = |thread_step: &ThreadStep| match thread_step {
        ThreadStep::Fail => [step::FAIL, 0, 0, 0],
        ThreadStep::Return => [step::RETURN, 0, 0, 0],
        ThreadStep::Token { token, accepted, next } => {
            [step::TOKEN, token.raw().into(), sets[*accepted], next.raw()]
        }
        ThreadStep::Switch { arms, otherwise } => {
            let (row, first) = (rows.add(arms.iter().map(|arm| &arm.0)), targets.len());
            targets.extend([otherwise.raw()].into_iter().chain(arms.iter().map(|arm| arm.1.raw())));
            [step::SWITCH, row.offset, row.bounds, word(first)]
        }
        ThreadStep::Call { callee, next } => {
            [step::CALL, callee.raw(), next.raw(), word(callees.insert_full(*callee).0)]
        }
        ThreadStep::Fork { test, arms: own, .. } => {
            let first = arms.len();
            arms.extend(own.iter().map(|arm| {
                [
                    word(arm.choice),
                    arm.next.raw(),
                    sets[arm.second],
                    word(arm.level),
                    word(arm.floor),
                ]
            }));
            [step::FORK, word(first), word(arms.len()), test_word(*test)]
        }
    };
    let steps = machine.steps.iter().flat_map(pack).collect();
    let rules = deferring_rules(machine);
    let states = machine.states.iter().flat_map(|state| {
        let Some(state) = state else { return [0, 0] };
        let rule = state.defers.as_ref().and_then(|(_, rule)| rules.get_index_of(rule.as_str()));
        [state.step.raw(), rule.map_or(0, |rule| word(first_name + rule))]
    });
    DeferralTables {
        steps,
        rows: rows.cells.into(),
        targets: targets.into(),
        arms: arms.concat().into(),
        states: states.collect(),
        callees: word(callees.len()),
    }
}

/// Each arm's number in `DeferralTables::arms`, and its decision.
pub fn decisions_by_arm(machine: &Machine) -> impl Iterator<Item = (u32, DecisionId)> {
    let forks = machine.steps.iter().filter_map(|step| match step {
        ThreadStep::Fork { decision, arms, .. } => Some(std::iter::repeat_n(*decision, arms.len())),
        _ => None,
    });
    (0..).zip(forks.flatten())
}
