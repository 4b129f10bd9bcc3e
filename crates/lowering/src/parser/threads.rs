//! Makes the graph that threads run from the states as they are laid out, before any optimization.
//!
//! Threads and the machine must meet the same deep decisions in the same order, and reading one off
//! the other makes it so. What only gives events is left out, so a state may have no step of its own.

use ellkay_analysis::decide::{Analysis, Decision, DecisionId, DecisionKind, TokenSet};
use ellkay_analysis::grammar::TokenId;
use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::parser::fork_index::ForkIndex;
use crate::parser::machine::{
    Body, ForkArm, Instr, Machine, SetPool, StateId, StepId, Tail, TestId, ThreadStep,
};
use crate::parser::thread_chains::join_calls;

/// What layout knows of a state with a deep decision.
pub struct ForkSite {
    /// By choice: whether it goes on after the decision.
    pub leaves: Vec<bool>,
    /// The limit on the level in an operator's loop that is not the outermost, and otherwise 0.
    pub floor: usize,
}

pub type ForkSites = FxHashMap<StateId, ForkSite>;

/// Where each state leads without doing anything: a state that does something, or else a return.
type Targets = IndexVec<StateId, Option<StateId>>;

pub fn link_threads(machine: &mut Machine, analysis: &Analysis, sites: &ForkSites) {
    let with_calls = follow(machine, passes_on);
    // A call that only returns afterwards is a jump, so right recursion takes no stack.
    let targets = follow(machine, |body| match (&body.instrs[..], &body.tail) {
        (&[Instr::PushRet(next)], Tail::Jump(_)) if with_calls[next].is_none() => {
            Some(body.tail.clone())
        }
        (&[Instr::PushRet(next)], &Tail::Jump(callee)) if with_calls[callee].is_none() => {
            Some(Tail::Jump(next))
        }
        _ => passes_on(body),
    });
    let mut steps = IndexVec::from_vec(vec![ThreadStep::Fail, ThreadStep::Return]);
    let own = |(id, _)| (id, steps.push(ThreadStep::Fail));
    let own: IndexMap<StateId, StepId, FxBuildHasher> =
        machine.live_states().filter(|&(id, _)| targets[id] == Some(id)).map(own).collect();
    let step_of = |target: &Option<StateId>| target.map_or(StepId::RETURN, |state| own[&state]);
    let (starts, sets) = (targets.iter().map(step_of).collect(), std::mem::take(&mut machine.sets));

    let mut linker = Linker { machine, analysis, sites, starts, sets, steps };
    for (&state, &step) in &own {
        linker.steps[step] = linker.step(state);
    }
    let Linker { starts, sets, mut steps, .. } = linker;
    join_calls(&mut steps);
    machine.step_names = steps.iter().map(|_| 0).collect();
    for (&state, &step) in &own {
        let point = machine.states[state].as_ref().and_then(|state| state.point);
        machine.step_names[step] = point.map_or(0, |point| machine.points[point].names);
    }
    (machine.sets, machine.steps) = (sets, steps);
    for (state, step) in machine.states.iter_mut().zip(starts) {
        state.iter_mut().for_each(|state| state.step = step);
    }
}

/// The tail of a body that has nothing for a thread to do. A check before a node opens is such a
/// one, since the thread would die all the same at its next token.
fn passes_on(body: &Body) -> Option<Tail> {
    match (&body.instrs[..], &body.tail) {
        ([] | [Instr::Exit(_)], Tail::Jump(_) | Tail::Ret) => Some(body.tail.clone()),
        (_, Tail::Dispatch { .. }) => {
            let opens = |arm: &&Body| matches!(arm.instrs.last(), Some(Instr::Open(..)));
            body.arms().into_iter().find(opens).map(|arm| arm.tail.clone())
        }
        _ => None,
    }
}

/// Follows `pass` from each state as far as it goes. It cannot go round, as a rule would then come
/// back to itself without a token.
fn follow(machine: &Machine, pass: impl Fn(&Body) -> Option<Tail>) -> Targets {
    let mut targets: IndexVec<StateId, Option<Option<StateId>>> =
        machine.states.iter().map(|_| None).collect();
    for (mut state, _) in machine.live_states() {
        let mut chain = Vec::new();
        let target = loop {
            if let Some(known) = targets[state] {
                break known;
            }
            chain.push(state);
            match pass(&machine.state(state).body) {
                Some(Tail::Jump(next)) => state = next,
                Some(_) => break None,
                None => break Some(state),
            }
        };
        chain.into_iter().for_each(|state| targets[state] = Some(target));
    }
    targets.into_iter().map(Option::flatten).collect()
}

struct Linker<'a> {
    /// Its sets are in `sets` meanwhile.
    machine: &'a Machine,
    analysis: &'a Analysis,
    sites: &'a ForkSites,
    starts: IndexVec<StateId, StepId>,
    sets: SetPool,
    steps: IndexVec<StepId, ThreadStep>,
}

impl Linker<'_> {
    fn go(&self, tail: &Tail) -> StepId {
        match *tail {
            Tail::Jump(state) => self.starts[state],
            Tail::Ret => StepId::RETURN,
            _ => StepId::FAIL,
        }
    }

    fn token(&mut self, token: TokenId, next: StepId) -> ThreadStep {
        let accepted = self.sets.intern(self.machine.alphabet.accepts[token].clone());
        ThreadStep::Token { token, accepted, next }
    }

    fn step(&mut self, id: StateId) -> ThreadStep {
        let state = self.machine.state(id);
        match (&state.body.instrs[..], &state.body.tail) {
            (&[Instr::Expect { token, .. }], tail) => self.token(token, self.go(tail)),
            (&[Instr::PushRet(next)], tail) => {
                ThreadStep::Call { callee: self.go(tail), next: self.starts[next] }
            }
            (_, Tail::Finish(_)) => self.token(TokenId::EOF, StepId::FAIL),
            (_, Tail::Dispatch { arms, otherwise }) => {
                let (otherwise, mut cases) = (self.go(&otherwise.tail), Vec::new());
                let decision =
                    state.defers.as_ref().and_then(|it| self.analysis.decisions[it.0].as_ref());
                let index = ForkIndex::new(decision.map_or(&[], |it| &it.prediction.forks));
                for (tokens, arm) in arms {
                    let tokens = self.sets[*tokens].clone();
                    match (&arm.tail, &state.defers) {
                        (Tail::Peek { test, arms, .. }, Some((decision, _))) => {
                            self.forks((id, *decision), &index, tokens, *test, arms, &mut cases)
                        }
                        (tail, _) => cases.push((tokens, self.go(tail))),
                    }
                }
                cases.retain(|case| case.1 != otherwise);
                ThreadStep::Switch { arms: cases, otherwise }
            }
            _ => unreachable!("layout makes no other body for a grammar with rules"),
        }
    }

    /// Adds a fork for each part of `tokens` that has a filter of its own.
    fn forks(
        &mut self,
        (state, id): (StateId, DecisionId),
        index: &ForkIndex<'_>,
        mut tokens: TokenSet,
        test: Option<TestId>,
        bodies: &[(usize, Body)],
        cases: &mut Vec<(TokenSet, StepId)>,
    ) {
        let decision = self.analysis.decisions[id].as_ref().expect("layout has laid it out");
        // A test that only foresees what threads would find is left out: they then all come as far
        // as an error, and its message is complete.
        let test = test.filter(|_| decision.has_preference || decision.prediction.forks.is_empty());
        let mut parts = Vec::new();
        for fork in index.at(&tokens) {
            parts.push((tokens.intersection(&fork.tokens), fork.arms.clone()));
            tokens = tokens.difference(&fork.tokens);
        }
        let all = self.machine.alphabet.all();
        parts.push((tokens, bodies.iter().map(|body| (body.0, all.clone())).collect()));
        for (tokens, seconds) in parts.into_iter().filter(|part| !part.0.is_empty()) {
            let arm = |(choice, mut second): (usize, TokenSet)| {
                // Unmatched text rules no choice out, so that completion, which ends the text with
                // some, hears from every reading.
                let alphabet = &self.machine.alphabet;
                second.add(&alphabet.accepts[alphabet.unmatched()]);
                let at = bodies.partition_point(|body| body.0 < choice);
                let (level, floor) = self.order(decision, &self.sites[&state], choice);
                let (next, second) = (self.go(&bodies[at].1.tail), self.sets.intern(second));
                ForkArm { choice, written: choice, next, second, level, floor }
            };
            let arms = seconds.into_iter().map(arm).collect();
            cases.push((tokens, self.steps.push(ThreadStep::Fork { decision: id, test, arms })));
        }
    }

    /// An arm's level and floor. Only a deferred operator needs them: a test gives the same choice
    /// in every loop.
    fn order(&self, decision: &Decision, site: &ForkSite, choice: usize) -> (usize, usize) {
        let operators = self.analysis.instances[decision.instance].operators.as_ref();
        match operators
            .filter(|_| decision.kind == DecisionKind::Operators && decision.prediction.defers())
        {
            Some(operators) if site.leaves[choice] => (operators.non_associative.len(), site.floor),
            Some(operators) => (operators.tails[choice].level, 0),
            None => (0, 0),
        }
    }
}
