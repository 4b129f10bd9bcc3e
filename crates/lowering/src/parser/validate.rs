//! The validate pass: checks what the types cannot say. It always runs, since a table that broke
//! these rules would lose events without a sign.

use crate::parser::machine::{
    Body, Edge, Instr, Machine, Outcome, PointKind, State, StepId, Tail, TestId, ThreadStep,
};

/// What a path through a body has done so far.
#[derive(Clone, Copy, Default)]
struct Path {
    has_event: bool,
    has_consumed: bool,
    has_looked: bool,
}

pub fn check_body(body: &Body) -> Result<(), &'static str> {
    check_path(body, Path::default())
}

fn check_path(body: &Body, mut path: Path) -> Result<(), &'static str> {
    const READ_TOO_LATE: &str = "the lookahead is read after an Expect";
    for instr in &body.instrs {
        let (is_event, reads) = match instr {
            Instr::PushRet(_) => (false, false),
            Instr::Guard(_) => (false, true),
            Instr::Exit(_) => (true, false),
            Instr::Open(..) | Instr::Expect { .. } | Instr::TakeAny => (true, true),
        };
        if reads && path.has_consumed {
            return Err(READ_TOO_LATE);
        }
        if is_event && std::mem::replace(&mut path.has_event, true) {
            return Err("one path has two events");
        }
        if reads && !path.has_looked && !matches!(instr, Instr::Expect { origin: Some(_), .. }) {
            return Err("a token is relied on before it is looked at");
        }
        path.has_consumed |= matches!(instr, Instr::Expect { .. } | Instr::TakeAny);
    }
    match &body.tail {
        Tail::Dispatch { .. } | Tail::Peek { .. } | Tail::Fail(_) if path.has_consumed => {
            return Err(READ_TOO_LATE);
        }
        Tail::Dispatch { otherwise, .. }
            if !matches!(
                (otherwise.instrs.first(), &otherwise.tail),
                (Some(Instr::Guard(_)), _) | (None, Tail::Fail(_))
            ) =>
        {
            return Err("a dispatch lets an unchecked token through");
        }
        _ => {}
    }
    body.arms().into_iter().try_for_each(|arm| check_path(arm, Path { has_looked: true, ..path }))
}

/// The machine takes one of the threads' choices at each deep decision, so the two must have those
/// decisions at the same tokens, with the same choices.
fn check_deferral(machine: &Machine, state: &State) -> Result<(), &'static str> {
    let arms = match &state.body.tail {
        Tail::Dispatch { arms, .. } if state.body.instrs.is_empty() => &arms[..],
        _ => &[],
    };
    let peeks = arms.iter().filter_map(|(tokens, arm)| match &arm.tail {
        Tail::Peek { test, arms, .. } => Some((&machine.sets[*tokens], test, arms)),
        _ => None,
    });
    if !machine.defers() {
        let defers = |test: &Option<TestId>| {
            test.is_none_or(|test| {
                machine.tests[test].cases.iter().any(|it| it.1 == Outcome::Deferred)
            })
        };
        return match peeks.clone().any(|peek| defers(peek.1)) {
            true => Err("a decision is deferred, and there are no threads"),
            false => Ok(()),
        };
    }
    let step = machine.steps.get(state.step).filter(|_| state.step != StepId::FAIL);
    let cases = match step.ok_or("no thread can start here")? {
        ThreadStep::Switch { arms, .. } => &arms[..],
        _ => &[],
    };
    for (tokens, _, choices) in peeks {
        let mut left = tokens.clone();
        for (shared, step) in cases.iter().filter(|case| case.0.intersects(tokens)) {
            let Some(ThreadStep::Fork { arms, .. }) = machine.steps.get(*step) else { continue };
            if !arms.iter().all(|arm| choices.iter().any(|choice| choice.0 == arm.choice)) {
                return Err("threads can make a choice that the machine lacks");
            }
            left = left.difference(shared);
        }
        if !left.is_empty() || state.defers.is_none() {
            return Err("threads do not fork where the machine waits for their choice");
        }
    }
    Ok(())
}

/// Gives the first broken rule, with the state that breaks it.
pub fn validate(machine: &Machine) -> Result<(), String> {
    let find = |id| machine.states.get(id).and_then(Option::as_ref);
    for (id, state) in machine.live_states() {
        let fault = |what: &str| format!("state {} ({}): {what}", id.index(), state.label);
        check_body(&state.body).map_err(fault)?;
        check_deferral(machine, state).map_err(fault)?;
        for (edge, to) in state.body.edges() {
            let target = find(to).ok_or_else(|| fault("it names a state that does not exist"))?;
            let kind = target.point.map(|point| machine.points[point].kind);
            if edge == Edge::Origin && kind != Some(PointKind::Item(to)) {
                return Err(fault("it fails in a state that recovery cannot start from"));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use ellkay_analysis::grammar::{NodeKindId, TokenId};

    use super::*;
    use crate::parser::machine::StateId;

    #[test]
    fn each_rule_catches_its_fault() {
        let (state, exit) = (StateId::new(1), Instr::Exit(NodeKindId::new(0)));
        let expect =
            |origin| Instr::Expect { token: TokenId::new(1), opens_bracket: false, origin };
        let dispatch = |otherwise| Tail::Dispatch {
            arms: Vec::new(),
            otherwise: Box::new(Body::of(otherwise)),
        };
        let check = |instrs: &[Instr], tail| check_body(&Body { instrs: instrs.to_vec(), tail });

        assert_eq!(check(&[Instr::PushRet(state), expect(Some(state))], Tail::Ret), Ok(()));
        assert_eq!(check(&[exit], dispatch(Tail::Fail(state))), Ok(()));
        assert_eq!(check(&[exit, exit], Tail::Ret), Err("one path has two events"));
        assert_eq!(
            check(&[expect(Some(state))], dispatch(Tail::Fail(state))),
            Err("the lookahead is read after an Expect")
        );
        assert_eq!(
            check(&[expect(None)], Tail::Ret),
            Err("a token is relied on before it is looked at")
        );
        assert_eq!(
            check(&[], dispatch(Tail::Ret)),
            Err("a dispatch lets an unchecked token through")
        );
    }
}
