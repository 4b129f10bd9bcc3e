//! Gives the choices of deep decisions small numbers, since packed code has a slot for each number.
//!
//! Of a thousand alternatives that each begin with a soft keyword, one token leaves only two: its
//! own, and the one that begins with a name. Choices that no token leaves together may share a number,
//! and those that one does keep their order.

use std::collections::BTreeMap;
use std::ops::Range;

use ellkay_analysis::decide::DecisionId;
use rustc_hash::FxHashMap;

use crate::parser::machine::{Body, Machine, Outcome, StateId, Tail, ThreadStep};

/// Where a decision's choices are named.
#[derive(Default)]
pub struct Uses {
    pub states: Vec<StateId>,
    pub tests: Range<usize>,
}

/// The new number of each choice that is in a `Peek`.
struct Numbers(BTreeMap<usize, usize>);

impl Numbers {
    /// `neighbours` are pairs of a choice and the one before it in some `Peek`.
    fn new(mut neighbours: Vec<(usize, usize)>) -> Self {
        neighbours.sort_unstable();
        let mut numbers = Numbers(BTreeMap::new());
        for (choice, earlier) in neighbours {
            let number = numbers.of(choice).max(numbers.of(earlier) + 1);
            numbers.0.insert(choice, number);
        }
        numbers
    }

    fn of(&self, choice: usize) -> usize {
        self.0.get(&choice).copied().unwrap_or(0)
    }
}

pub fn renumber_choices(machine: &mut Machine, uses: &FxHashMap<DecisionId, Uses>) {
    let mut by_decision = FxHashMap::default();
    for (&decision, Uses { states, tests }) in uses {
        let mut neighbours = Vec::new();
        for &state in states {
            for arms in peeks(machine, state) {
                neighbours.extend(arms.windows(2).map(|pair| (pair[1].0, pair[0].0)));
            }
        }
        let numbers = Numbers::new(neighbours);
        for &state in states {
            peeks(machine, state).flatten().for_each(|arm| arm.0 = numbers.of(arm.0));
        }
        for test in &mut machine.tests.raw[tests.clone()] {
            test.fallback = numbers.of(test.fallback);
            for (_, outcome) in &mut test.cases {
                if let Outcome::Choice(choice) = outcome {
                    *choice = numbers.of(*choice);
                }
            }
        }
        by_decision.insert(decision, numbers);
    }
    for step in &mut machine.steps {
        if let ThreadStep::Fork { decision, arms, .. } = step {
            arms.iter_mut().for_each(|arm| arm.choice = by_decision[decision].of(arm.choice));
        }
    }
}

/// The arms of each `Peek` of a state, as it is laid out.
fn peeks(machine: &mut Machine, id: StateId) -> impl Iterator<Item = &mut Vec<(usize, Body)>> {
    let cases = machine.states[id].as_mut().and_then(|state| match &mut state.body.tail {
        Tail::Dispatch { arms, .. } => Some(arms),
        _ => None,
    });
    cases.into_iter().flatten().filter_map(|(_, body)| match &mut body.tail {
        Tail::Peek { arms, .. } => Some(arms),
        _ => None,
    })
}
