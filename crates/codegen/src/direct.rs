//! What the printers of direct code read off a plan, whatever their language.

use ellkay_lowering::machine::StateId;
use ellkay_lowering::plan::{End, Plan, Routine, Steps};
use ellkay_lowering::scan;

/// The routines that direct code has.
pub fn hot_routines(plan: &Plan) -> Vec<(StateId, &Routine)> {
    let routines = plan.routines.iter_enumerated();
    routines.filter_map(|(id, it)| Some((id, it.as_ref().filter(|it| it.is_hot)?))).collect()
}

/// Direct code names each token of each arm, so with many soft keywords it grows with their square.
/// Past this many names a grammar gets tables, whatever its number of steps.
const MOST_LABELS: usize = 50_000;

pub fn has_too_many_labels(hot: &[(StateId, &Routine)]) -> bool {
    fn labels(steps: &Steps) -> usize {
        let own = match &steps.end {
            End::Switch { arms, .. } => arms.iter().map(|(tokens, _)| tokens.len()).sum(),
            _ => 0,
        };
        own + steps.arms().into_iter().map(labels).sum::<usize>()
    }
    hot.iter().map(|(_, routine)| labels(&routine.steps)).sum::<usize>() > MOST_LABELS
}

/// How many steps are printed, in code that scans in one place and so stops at each new token.
pub fn printed_size(steps: &Steps) -> usize {
    let arms = if steps.takes_token() { Vec::new() } else { steps.arms() };
    steps.steps.len() + 1 + arms.into_iter().map(printed_size).sum::<usize>()
}

/// A set of ASCII bytes as ranges: of its members or, with `true`, of all other bytes, whichever
/// takes fewer vector instructions. A range may wrap past 0xff.
pub fn vector_ranges(members: u128) -> (bool, Vec<(u8, u8)>) {
    let inside = scan::ranges(members, false);
    let mut outside = scan::ranges(!members, true);
    if let [(0, first_end), .., (last_start, u8::MAX)] = outside[..] {
        outside.pop();
        outside[0] = (last_start, first_end);
    }
    let cost = |ranges: &[(u8, u8)]| -> usize {
        ranges.iter().map(|(first, last)| if first == last { 2 } else { 3 }).sum()
    };
    if cost(&outside) < cost(&inside) { (true, outside) } else { (false, inside) }
}
