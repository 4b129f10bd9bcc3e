//! What the printers of direct code read off a plan, whatever their language.

use ellkay_lowering::TokenId;
use ellkay_lowering::machine::StateId;
use ellkay_lowering::plan::{End, Plan, Routine, Step, Steps};
use ellkay_lowering::scan::{self, Code, Outcome};

/// What a self-loop or a keyword hash adds to a scan's size, where a branch adds one.
pub const LOOP_SIZE: usize = 6;

/// What the code knows of the next token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Next {
    Unknown,
    Unscanned,
    Scanned,
    Is(TokenId),
}

/// The routines that direct code has. The general machine finishes every parse.
pub fn hot_routines(plan: &Plan) -> Vec<(StateId, &Routine)> {
    let routines = plan.routines.iter_enumerated();
    routines
        .filter_map(|(id, routine)| Some((id, routine.as_ref()?)))
        .filter(|(_, routine)| routine.is_hot && !matches!(routine.steps.end, End::Finish(_)))
        .collect()
}

/// The number of places at which these steps may scan a token.
pub fn count_scans(steps: &Steps, has_token: bool) -> usize {
    let has_token = has_token && !steps.steps.iter().any(|step| matches!(step, Step::Take { .. }));
    let own = usize::from(!has_token && matches!(steps.end, End::Switch { .. }));
    own + steps.arms().into_iter().map(|arm| count_scans(arm, true)).sum::<usize>()
}

/// About how many branches a scan's code has.
pub fn scan_size(plan: &scan::Plan) -> usize {
    let mut size = 0;
    plan.code.walk(&mut |code| match code {
        Code::Branch { run, arms } => size += arms.len() + run.as_ref().map_or(0, |_| LOOP_SIZE),
        Code::Literal { .. } => size += 2,
        Code::Return(Outcome::Word { .. }) => size += LOOP_SIZE,
        _ => {}
    });
    size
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
