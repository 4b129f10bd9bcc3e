//! The validate pass: checks what the types cannot say. It always runs, since a table that broke
//! these rules would lose events without a sign.

use rustc_hash::FxHashSet;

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

/// Whether a deep decision with this test can be left to threads.
pub(crate) fn may_defer(machine: &Machine, test: Option<TestId>) -> bool {
    let (mut todo, mut seen) = (Vec::from_iter(test), FxHashSet::default());
    while let Some(test) = todo.pop() {
        for (_, outcome) in &machine.tests[test].cases {
            match *outcome {
                Outcome::Choice(_) => {}
                Outcome::Test(next) => todo.extend(seen.insert(next).then_some(next)),
                Outcome::Deferred => return true,
            }
        }
    }
    test.is_none()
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
        return match peeks.clone().any(|peek| may_defer(machine, *peek.1)) {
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
    use ellkay_analysis::decide::{DecisionId, Empty, TokenSet};
    use ellkay_analysis::grammar::{NodeKindId, TokenId};
    use index_vec::index_vec;

    use super::*;
    use crate::parser::machine::{Bracket, ForkArm, Point, PointId, SetPool, Start, StateId, Test};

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

    /// One state that leaves two choices at token 1 to threads.
    fn deferring() -> Machine {
        let (id, decision, mut sets) = (StateId::new(1), DecisionId::new(0), SetPool::default());
        let tokens = TokenSet::of(3, [TokenId::new(1)]);
        let set = sets.intern(tokens.clone());
        let choices = Vec::from([0, 1].map(|choice| (choice, Body::of(Tail::Ret))));
        let peek = Body::of(Tail::Peek { test: None, origin: id, arms: choices });
        let otherwise = Box::new(Body::of(Tail::Fail(id)));
        let state = State {
            label: "s".into(),
            body: Body::of(Tail::Dispatch { arms: vec![(set, peek)], otherwise }),
            point: Some(PointId::new(0)),
            step: SWITCH,
            defers: Some((decision, "s".into())),
        };
        let point = Point {
            names: 0,
            kind: PointKind::Item(id),
            bracket: Bracket::None,
            next: None,
            item: Start { first: set, empty: Empty::Never },
            rest: Start { first: set, empty: Empty::Never },
            sync: set,
        };
        let arm = |choice| ForkArm {
            choice,
            written: choice,
            next: StepId::RETURN,
            second: set,
            level: 0,
            floor: 0,
        };
        let cases = vec![(set, Outcome::Deferred)];
        Machine {
            states: index_vec![None, Some(state)],
            points: index_vec![point],
            tests: index_vec![Test { cases, fallback: 0, is_exact: true }],
            sets,
            entries: vec![id],
            alphabet: Default::default(),
            step_names: index_vec![],
            steps: index_vec![
                ThreadStep::Fail,
                ThreadStep::Return,
                ThreadStep::Switch { arms: vec![(tokens, FORK)], otherwise: StepId::FAIL },
                ThreadStep::Fork { decision, test: None, arms: vec![arm(0), arm(1)] },
            ],
        }
    }

    const SWITCH: StepId = StepId::from_raw_unchecked(2);
    const FORK: StepId = StepId::from_raw_unchecked(3);

    fn state(machine: &mut Machine) -> &mut State {
        machine.states[1].as_mut().unwrap()
    }

    fn peek(machine: &mut Machine) -> (&mut Option<TestId>, &mut Vec<(usize, Body)>) {
        let Tail::Dispatch { arms, .. } = &mut state(machine).body.tail else { panic!() };
        let Tail::Peek { test, arms, .. } = &mut arms[0].1.tail else { panic!() };
        (test, arms)
    }

    #[test]
    fn each_rule_of_deferral_catches_its_fault() {
        #[track_caller]
        fn check(fault: &str, damage: impl FnOnce(&mut Machine)) {
            let mut machine = deferring();
            damage(&mut machine);
            assert_eq!(validate(&machine), Err(format!("state 1 (s): {fault}")));
        }
        assert_eq!(validate(&deferring()), Ok(()));

        let no_threads = "a decision is deferred, and there are no threads";
        check(no_threads, |it| it.steps.clear());
        check(no_threads, |it| {
            it.steps.clear();
            *peek(it).0 = Some(TestId::new(0));
        });
        check(no_threads, |it| {
            it.steps.clear();
            let cases = vec![(it.tests[0].cases[0].0, Outcome::Test(TestId::new(0)))];
            *peek(it).0 = Some(it.tests.push(Test { cases, fallback: 0, is_exact: true }));
        });

        check("no thread can start here", |it| state(it).step = StepId::FAIL);
        check("no thread can start here", |it| state(it).step = it.steps.next_idx());
        check("threads can make a choice that the machine lacks", |it| peek(it).1.truncate(1));

        let no_fork = "threads do not fork where the machine waits for their choice";
        let switch = |tokens: &[usize]| {
            let tokens = TokenSet::of(3, tokens.iter().copied().map(TokenId::new));
            ThreadStep::Switch { arms: vec![(tokens, FORK)], otherwise: StepId::FAIL }
        };
        check(no_fork, |it| it.steps[FORK] = ThreadStep::Return);
        check(no_fork, |it| it.steps[SWITCH] = switch(&[2]));
        check(no_fork, |it| state(it).defers = None);
    }
}
