//! The optimizer's passes. Each takes a valid machine to a valid one with the same events and the
//! same stack, and says whether it changed anything.

use ellkay_analysis::decide::TokenSet;
use index_vec::IndexVec;

use crate::parser::machine::{Body, Edge, Instr, Machine, PointId, PointKind, StateId, Tail};
use crate::parser::validate::check_body;

/// No splice makes a path through a body longer. This bounds both copying and the fixpoint.
pub const MOST_INSTRS: usize = 4;

fn longest_path(body: &Body) -> usize {
    body.instrs.len() + body.arms().into_iter().map(longest_path).max().unwrap_or(0)
}

fn is_allowed(body: &Body) -> bool {
    longest_path(body) <= MOST_INSTRS && check_body(body).is_ok()
}

/// `first` without its tail, and then `second`. The end of the parse stays a state of its own.
fn splice(first: &Body, second: &Body) -> Option<Body> {
    let instrs = [&first.instrs[..], &second.instrs].concat();
    (!matches!(second.tail, Tail::Finish(_))).then(|| Body { instrs, tail: second.tail.clone() })
}

fn replace(machine: &mut Machine, id: StateId, body: Body) {
    if let Some(state) = &mut machine.states[id] {
        state.body = body;
    }
}

/// Replaces a state's closing jump with the body of its target. A dispatch is never copied.
pub fn inline_jumps(machine: &mut Machine) -> bool {
    let mut changed = false;
    // Callees mostly come after their callers, so from the end a chain folds in one go.
    for id in machine.states.indices().rev() {
        let Some(state) = &machine.states[id] else { continue };
        let Tail::Jump(target) = state.body.tail else { continue };
        let target = &machine.state(target).body;
        let branches = matches!(target.tail, Tail::Dispatch { .. });
        if let Some(body) =
            (!branches).then(|| splice(&state.body, target)).flatten().filter(is_allowed)
        {
            replace(machine, id, body);
            changed = true;
        }
    }
    changed
}

/// Sends jumps and returns past the states that only jump.
pub fn fold_trampolines(machine: &mut Machine) -> bool {
    let target = |(id, state): (StateId, &Option<crate::parser::machine::State>)| match state
        .as_ref()
        .map(|state| (&state.body, state.point))
    {
        Some((Body { instrs, tail: Tail::Jump(target) }, point))
            if instrs.is_empty() && machine.state(*target).point == point =>
        {
            *target
        }
        _ => id,
    };
    let mut targets: IndexVec<StateId, StateId> =
        machine.states.iter_enumerated().map(target).collect();
    let mut changed = false;
    for state in machine.states.iter_mut().flatten() {
        state.body.edges_mut(&mut |_, state| {
            while targets[*state] != *state {
                targets[*state] = targets[targets[*state]];
                (*state, changed) = (targets[*state], true);
            }
        });
    }
    changed
}

/// Continues the arms of a dispatch into the states that they jump to. The arm knows the token, so
/// the target's own dispatch or check is often settled.
pub fn inline_branch_bodies(machine: &mut Machine) -> bool {
    let mut changed = false;
    for id in machine.states.indices().rev() {
        let Some(Body { instrs, tail: Tail::Dispatch { arms, otherwise } }) =
            machine.states[id].as_ref().map(|state| &state.body)
        else {
            continue;
        };
        let continued: Vec<Option<Body>> = arms
            .iter()
            .map(|(tokens, arm)| continue_arm(machine, &machine.sets[*tokens], arm))
            .collect();
        if instrs.is_empty() && continued.iter().any(Option::is_some) {
            let arms = arms
                .iter()
                .zip(continued)
                .map(|((tokens, arm), new)| (*tokens, new.unwrap_or_else(|| arm.clone())))
                .collect();
            let body = Body::of(Tail::Dispatch { arms, otherwise: otherwise.clone() });
            replace(machine, id, body);
            changed = true;
        }
    }
    changed
}

fn continue_arm(machine: &Machine, tokens: &TokenSet, arm: &Body) -> Option<Body> {
    let Tail::Jump(target) = arm.tail else { return None };
    let mut target = &machine.state(target).body;
    if let (Tail::Dispatch { arms, .. }, []) = (&target.tail, &target.instrs[..]) {
        target = &arms.iter().find(|(set, _)| tokens.is_subset(&machine.sets[*set]))?.1;
    }
    let mut body = splice(arm, target).filter(|body| body.arms().is_empty() && is_allowed(body))?;
    for instr in &mut body.instrs {
        if let Instr::Expect { token, origin, .. } = instr {
            *origin = origin.filter(|_| !tokens.is_subset(&machine.alphabet.accepts[*token]));
        }
    }
    Some(body)
}

/// The states that a parse can come to, recovery included, and the points that it can walk.
pub fn reachable(machine: &Machine) -> (IndexVec<StateId, bool>, IndexVec<PointId, bool>) {
    let mut states: IndexVec<StateId, bool> = machine.states.iter().map(|_| false).collect();
    let mut points: IndexVec<PointId, bool> = machine.points.iter().map(|_| false).collect();
    let mut todo: Vec<(Edge, StateId)> =
        machine.entries.iter().map(|&entry| (Edge::Jump, entry)).collect();
    while let Some((edge, id)) = todo.pop() {
        let state = machine.state(id);
        if !std::mem::replace(&mut states[id], true) {
            todo.extend(state.body.edges());
        }
        let mut next = state.point.filter(|_| edge != Edge::Jump);
        while let Some(point) = next.filter(|&point| !std::mem::replace(&mut points[point], true)) {
            if let PointKind::Item(state) = machine.points[point].kind {
                todo.push((Edge::Jump, state));
            }
            next = machine.points[point].next;
        }
    }
    (states, points)
}

/// Removes the states that nothing reaches.
pub fn eliminate_dead(machine: &mut Machine) -> bool {
    let ((states, points), mut changed) = (reachable(machine), false);
    for (state, is_live) in machine.states.iter_mut().zip(states) {
        if !is_live {
            changed |= state.take().is_some();
        } else if let Some(state) = state {
            state.point = state.point.filter(|&point| points[point]);
        }
    }
    changed
}

/// Numbers the states and their points densely, in the order that they have.
pub fn compact(machine: &mut Machine) {
    let mut is_used: IndexVec<PointId, bool> = machine.points.iter().map(|_| false).collect();
    for (_, state) in machine.live_states() {
        let chain = std::iter::successors(state.point, |&point| machine.points[point].next);
        chain.take_while(|&point| !std::mem::replace(&mut is_used[point], true)).for_each(drop);
    }
    let states: IndexVec<StateId, StateId> =
        dense(machine.states.iter().map(Option::is_some), 1).map(StateId::new).collect();
    let points: IndexVec<PointId, PointId> =
        dense(is_used.iter().copied(), 0).map(PointId::new).collect();

    machine.entries.iter_mut().for_each(|entry| *entry = states[*entry]);
    let kept = std::mem::take(&mut machine.states).into_iter().flatten().map(|mut state| {
        state.body.edges_mut(&mut |_, to| *to = states[*to]);
        state.point = state.point.map(|point| points[point]);
        Some(state)
    });
    machine.states = std::iter::once(None).chain(kept).collect();
    let kept = std::mem::take(&mut machine.points)
        .into_iter()
        .zip(is_used)
        .filter(|(_, is_used)| *is_used)
        .map(|(mut point, _)| {
            point.next = point.next.map(|next| points[next]);
            if let PointKind::Item(state) = &mut point.kind {
                *state = states[*state];
            }
            point
        });
    machine.points = kept.collect();
}

/// The new number of each item that is kept.
fn dense(kept: impl Iterator<Item = bool>, first: usize) -> impl Iterator<Item = usize> {
    kept.scan(first, |next, is_kept| Some(std::mem::replace(next, *next + usize::from(is_kept))))
}
