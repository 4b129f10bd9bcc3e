//! Shortens the chains of calls that threads make before they read a token.
//!
//! A specification gives each level of operators a rule, so an operand is a dozen calls deep, and each
//! returns to a loop that most tokens leave at once. Such a chain becomes one call of the innermost
//! rule, which returns to one branch over the tokens of all the loops. The loop that a token belongs
//! to is called only then. On Java that saves an eighth of all steps; joining plain chains of branches
//! as well saved a fortieth.

use ellkay_analysis::decide::TokenSet;
use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::parser::machine::{StepId, ThreadStep};

/// The most calls that become one. Each adds a branch with the tokens of all before it.
const MOST_JOINED: usize = 16;

type Steps = IndexVec<StepId, ThreadStep>;

pub fn join_calls(steps: &mut Steps) {
    let callee = |step: &ThreadStep| match *step {
        ThreadStep::Call { callee, .. } => Some(callee),
        _ => None,
    };
    // Any other call stays, so that its callers still share the rule as a whole.
    let callees: FxHashSet<StepId> = steps.iter().filter_map(callee).collect();
    let (written, mut joined) = (steps.clone(), FxHashMap::default());
    for (id, step) in written.iter_enumerated().filter(|(id, _)| callees.contains(id)) {
        let &ThreadStep::Call { mut callee, mut next } = step else { continue };
        for _ in 0..MOST_JOINED {
            let ThreadStep::Call { callee: inner, next: first } = written[callee] else { break };
            let Some(arms) = optional_part(&written, first) else { break };
            next = *joined.entry((first, next)).or_insert_with(|| in_turn(steps, arms, next));
            callee = inner;
        }
        steps[id] = ThreadStep::Call { callee, next };
    }
    // A rule that is one token has nothing to share.
    for step in steps {
        let &mut ThreadStep::Call { callee, next } = step else { continue };
        if let Some(&ThreadStep::Token { token, accepted, next: StepId::RETURN }) =
            written.get(callee)
        {
            *step = ThreadStep::Token { token, accepted, next };
        }
    }
}

/// The arms of a step that returns unless one of them takes the token. A fork might return too, and
/// the threads of a rule that is called and matches nothing cannot meet those that entered it sooner.
fn optional_part(steps: &Steps, id: StepId) -> Option<&[(TokenSet, StepId)]> {
    let ThreadStep::Switch { arms, otherwise: StepId::RETURN } = &steps[id] else { return None };
    let forks = |arm: &(TokenSet, StepId)| matches!(steps[arm.1], ThreadStep::Fork { .. });
    (!arms.iter().any(forks)).then_some(arms)
}

/// A step that does as an optional part with these arms does, and then as `next`.
fn in_turn(steps: &mut Steps, arms: &[(TokenSet, StepId)], next: StepId) -> StepId {
    let (mut later, otherwise) = match steps[next].clone() {
        ThreadStep::Switch { arms, otherwise } => (arms, otherwise),
        _ => (Vec::new(), next),
    };
    for (tokens, _) in &mut later {
        arms.iter().for_each(|arm| *tokens = tokens.difference(&arm.0));
    }
    let call = |(tokens, callee): &(TokenSet, StepId)| {
        (tokens.clone(), steps.push(ThreadStep::Call { callee: *callee, next }))
    };
    let mut arms: Vec<_> = arms.iter().map(call).collect();
    arms.extend(later.into_iter().filter(|arm| !arm.0.is_empty()));
    steps.push(ThreadStep::Switch { arms, otherwise })
}
