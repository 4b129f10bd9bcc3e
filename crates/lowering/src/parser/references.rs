//! The mark_references pass: flags the sets that a parser reads as data, so that only those are
//! printed. The sets of a dispatch are not among them, since they become its arms.

use ellkay_analysis::decide::Empty;

use crate::parser::machine::{Machine, SetId, ThreadStep};

pub fn mark_references(machine: &mut Machine, named: impl Iterator<Item = SetId>) {
    let of_points = machine.points.iter().flat_map(|point| {
        let passing = if let Empty::Before(set) = point.rest.empty { Some(set) } else { None };
        [point.item.first, point.rest.first, point.sync].into_iter().chain(passing)
    });
    let of_tests = machine.tests.iter().flat_map(|test| &test.cases).map(|case| case.0);
    let of_steps = machine.steps.iter().flat_map(|step| match step {
        ThreadStep::Token { accepted, .. } => vec![*accepted],
        ThreadStep::Fork { arms, .. } => arms.iter().map(|arm| arm.second).collect(),
        _ => Vec::new(),
    });
    for set in of_points.chain(of_tests).chain(of_steps).chain(named) {
        machine.sets.referenced[set] = true;
    }
}
