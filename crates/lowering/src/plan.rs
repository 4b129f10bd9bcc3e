//! Plans the code that runs a machine: one routine a state, which printers and the packer follow
//! without deciding anything.
//!
//! The table has one event a state, and going from state to state is what costs time. So a routine
//! runs on through the states that its token settles: it branches on each token once, and puts
//! pushes off so that a call which returns within the routine touches no stack.

use ellkay_analysis::decide::{Opening, TokenSet};
use ellkay_analysis::grammar::{NodeKindId, TokenId};
use ellkay_runtime::machine::{MOST_PUSHES, MOST_TAKES};
use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::machine::{Body, Edge, Instr, Machine, StateId, Tail, TestId};
use crate::optimize::MOST_INSTRS;

/// What a routine may copy of the states that it shares with others.
#[derive(Clone, Copy)]
struct Allowance {
    arms: usize,
    /// Whether it may go on to a shared state's new token, to save a push.
    scans: bool,
    /// The most steps in all the routines for valid input.
    steps: usize,
}

/// The first that keeps within its steps is used, so small grammars are fused the most.
const ALLOWANCES: [Allowance; 5] = [
    Allowance { arms: 96, scans: true, steps: 400 },
    Allowance { arms: 96, scans: false, steps: 5000 },
    Allowance { arms: 32, scans: false, steps: 5000 },
    Allowance { arms: 8, scans: false, steps: 5000 },
    NO_ALLOWANCE,
];
const NO_ALLOWANCE: Allowance = Allowance { arms: 0, scans: false, steps: usize::MAX };
/// A path through a routine passes this many states at most, each with one event at most.
const MOST_STATES: usize = 40;

pub struct Plan {
    /// Nothing for state 0.
    pub routines: IndexVec<StateId, Option<Routine>>,
}

pub struct Routine {
    pub steps: Steps,
    /// Whether valid input comes here once the first token is consumed. Direct code has only these.
    pub is_hot: bool,
    /// The most entries that it adds to the stack, counting pushes that are put off.
    pub pushes: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Steps {
    pub steps: Vec<Step>,
    pub end: End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Open(Opening, NodeKindId),
    Exit(NodeKindId),
    /// Consumes the next token, under another kind if it may be a soft keyword. The pushes that are
    /// put off count towards the stack limit, so that the limit is the same in every plan.
    Take {
        rename: Option<TokenId>,
        put_off: usize,
    },
    NoteBracket,
    Push(StateId),
    Guard(StateId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Jump(StateId),
    Return,
    /// Where the token is new, `otherwise` has the unmatched token, and guards or fails at once.
    Switch {
        arms: Vec<(TokenSet, Steps)>,
        otherwise: Box<Steps>,
    },
    Peek {
        test: TestId,
        origin: StateId,
        arms: Vec<(usize, Steps)>,
    },
    Fail(StateId),
    Finish(Option<NodeKindId>),
}

impl Steps {
    pub fn arms(&self) -> Vec<&Steps> {
        match &self.end {
            End::Switch { arms, otherwise } => {
                arms.iter().map(|arm| &arm.1).chain([&**otherwise]).collect()
            }
            End::Peek { arms, .. } => arms.iter().map(|arm| &arm.1).collect(),
            _ => Vec::new(),
        }
    }

    pub fn size(&self) -> usize {
        self.steps.len() + 1 + self.arms().into_iter().map(Steps::size).sum::<usize>()
    }

    /// For the `otherwise` of a switch on a new token: the pushes that are put off there, and the
    /// state that would look at the token. Code that scans in one place only goes on from these.
    pub fn handover(&self) -> (&[Step], StateId) {
        let pushes = self.steps.iter().take_while(|step| matches!(step, Step::Push(_))).count();
        match (self.steps.get(pushes), &self.end) {
            (Some(&Step::Guard(state)), _) | (None, &End::Fail(state)) => {
                (&self.steps[..pushes], state)
            }
            _ => unreachable!("such an arm guards or fails at once"),
        }
    }

    pub fn takes_token(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Take { .. }))
    }

    /// Adds the states that come after this routine.
    fn successors(&self, states: &mut Vec<StateId>) {
        for step in &self.steps {
            if let Step::Push(state) = step {
                states.push(*state);
            }
        }
        match &self.end {
            End::Jump(state) => states.push(*state),
            End::Switch { otherwise, .. } if self.takes_token() => {
                states.push(otherwise.handover().1)
            }
            _ => {}
        }
        self.arms().into_iter().for_each(|arm| arm.successors(states));
    }
}

pub fn plan(machine: &Machine) -> Plan {
    let kinds = machine.accepts.len();
    let mut is_returned_to: IndexVec<StateId, bool> =
        machine.states.iter().map(|_| false).collect();
    for (edge, to) in machine.live_states().flat_map(|(_, state)| state.body.edges()) {
        is_returned_to[to] |= edge == Edge::Return;
    }
    let mut planner = Planner {
        machine,
        references: machine.reference_counts(),
        is_returned_to,
        all: TokenSet::of(kinds, (0..kinds).map(TokenId::new)),
        stops: machine.states.iter().map(|_| false).collect(),
        allowance: NO_ALLOWANCE,
        pushes: 0,
    };
    let mut routines = ALLOWANCES
        .into_iter()
        .find_map(|allowance| planner.hot_routines(allowance))
        .expect("the last always fits");
    // The general machine must come back to a state that direct code has.
    planner.stops = routines
        .iter()
        .map(|routine| routine.as_ref().is_some_and(|routine| routine.is_hot))
        .collect();
    for (id, _) in machine.live_states() {
        if routines[id].is_none() {
            routines[id] = Some(planner.routine(id, NO_ALLOWANCE));
        }
    }
    Plan { routines }
}

struct Planner<'a> {
    machine: &'a Machine,
    references: IndexVec<StateId, usize>,
    is_returned_to: IndexVec<StateId, bool>,
    all: TokenSet,
    /// The states that no routine runs on into.
    stops: IndexVec<StateId, bool>,
    /// Of the routine at hand.
    allowance: Allowance,
    pushes: usize,
}

/// What is known at one place in a routine.
#[derive(Clone, Default)]
struct Path {
    put_off: Vec<StateId>,
    /// Entries added to the stack, whether put off or not.
    height: usize,
    states: usize,
    takes: usize,
    /// Whether the path has entered a state that other routines have too.
    is_copy: bool,
    /// Whether a push that is put off is known to accept the next token.
    is_accepted: bool,
}

/// The steps for each part of a set of tokens.
type Parts = Vec<(TokenSet, Steps)>;

impl Path {
    /// The pushes that were put off, and then `end`.
    fn settle(&mut self, end: End) -> Steps {
        Steps { steps: self.put_off.drain(..).map(Step::Push).collect(), end }
    }
}

fn prepend(steps: &[Step], mut parts: Parts) -> Parts {
    parts.iter_mut().for_each(|(_, rest)| _ = rest.steps.splice(..0, steps.iter().copied()));
    parts
}

impl Planner<'_> {
    fn hot_routines(&mut self, allowance: Allowance) -> Option<IndexVec<StateId, Option<Routine>>> {
        let mut routines: IndexVec<StateId, Option<Routine>> =
            self.machine.states.iter().map(|_| None).collect();
        let (mut todo, mut size) = (Vec::new(), 0);
        for &entry in &self.machine.entries {
            let routine = self.routine(entry, allowance);
            routine.steps.successors(&mut todo);
            routines[entry] = Some(routine);
        }
        while let Some(id) = todo.pop() {
            if self.only_finishes(id) {
                continue;
            }
            let routine = routines[id].get_or_insert_with(|| self.routine(id, allowance));
            if !std::mem::replace(&mut routine.is_hot, true) {
                size += routine.steps.size();
                routine.steps.successors(&mut todo);
            }
            if size > allowance.steps {
                return None;
            }
        }
        Some(routines)
    }

    /// The end of input comes once, so the general machine may as well have it.
    fn only_finishes(&self, id: StateId) -> bool {
        let body = |id: StateId| &self.machine.state(id).body;
        let finishes = |arm: &&Body| matches!(arm.tail, Tail::Jump(to) if matches!(body(to).tail, Tail::Finish(_)));
        matches!(body(id).tail, Tail::Finish(_))
            || (body(id).arms().len() == 2 && body(id).arms().iter().any(finishes))
    }

    fn routine(&mut self, id: StateId, allowance: Allowance) -> Routine {
        (self.allowance, self.pushes) = (allowance, 0);
        let body = &self.machine.state(id).body;
        let steps = self.unscanned(&body.instrs, &body.tail, Path::default());
        Routine { steps, is_hot: false, pushes: self.pushes }
    }

    /// Plans the rest of a body where nothing is known of the next token.
    fn unscanned(&mut self, instrs: &[Instr], tail: &Tail, mut path: Path) -> Steps {
        match (instrs.split_first(), tail) {
            (Some((&Instr::PushRet(state), rest)), _) => {
                self.put_off(state, &mut path);
                self.unscanned(rest, tail, path)
            }
            (Some((&Instr::Exit(kind), rest)), _) => {
                let mut steps = self.unscanned(rest, tail, path);
                steps.steps.insert(0, Step::Exit(kind));
                steps
            }
            (None, Tail::Jump(_) | Tail::Ret) => match self.next_body(tail, None, &mut path) {
                Ok(body) => self.unscanned(&body.instrs, &body.tail, path),
                Err(steps) => steps,
            },
            (None, Tail::Finish(root)) => path.settle(End::Finish(*root)),
            _ => {
                let parts = self.scanned(instrs, tail, self.all.clone(), path);
                Steps { steps: Vec::new(), end: self.switch(parts) }
            }
        }
    }

    fn put_off(&mut self, state: StateId, path: &mut Path) {
        path.put_off.push(state);
        path.height += 1;
        self.pushes = self.pushes.max(path.height);
    }

    /// Parts with the same steps share an arm.
    fn switch(&self, parts: Parts) -> End {
        let mut merged = IndexMap::<Steps, TokenSet, FxBuildHasher>::default();
        for (tokens, steps) in parts {
            merged.entry(steps).and_modify(|all| _ = all.add(&tokens)).or_insert(tokens);
        }
        let mut arms: Parts = merged.into_iter().map(|(steps, tokens)| (tokens, steps)).collect();
        let unmatched = self.machine.accepts.last_idx();
        let otherwise = arms
            .iter()
            .position(|(tokens, _)| tokens.contains(unmatched))
            .unwrap_or(arms.len() - 1);
        let otherwise = Box::new(arms.remove(otherwise).1);
        End::Switch { arms, otherwise }
    }

    /// Plans the rest of a body where the next token is one of `tokens`.
    fn scanned(
        &mut self,
        instrs: &[Instr],
        tail: &Tail,
        tokens: TokenSet,
        mut path: Path,
    ) -> Parts {
        if tokens.is_empty() {
            return Vec::new();
        }
        let Some((&instr, rest)) = instrs.split_first() else {
            return self.scanned_tail(tail, tokens, path);
        };
        match instr {
            Instr::PushRet(state) => {
                self.put_off(state, &mut path);
                self.scanned(rest, tail, tokens, path)
            }
            Instr::Open(opening, kind) => {
                prepend(&[Step::Open(opening, kind)], self.scanned(rest, tail, tokens, path))
            }
            Instr::Exit(kind) => {
                prepend(&[Step::Exit(kind)], self.scanned(rest, tail, tokens, path))
            }
            Instr::Guard(_) if path.is_accepted => self.scanned(rest, tail, tokens, path),
            Instr::Guard(origin) => self.guard(origin, rest, tail, tokens, path),
            Instr::TakeAny => vec![(tokens, self.take(None, false, rest, tail, path))],
            Instr::Expect { token, opens_bracket, origin } => {
                let accepted = &self.machine.accepts[token];
                let (taken, refused) = (tokens.intersection(accepted), tokens.difference(accepted));
                let mut parts = Vec::new();
                if !taken.is_empty() {
                    let rename = taken.iter().any(|kind| kind != token).then_some(token);
                    parts.push((taken, self.take(rename, opens_bracket, rest, tail, path.clone())));
                }
                parts.extend(
                    origin
                        .filter(|_| !refused.is_empty())
                        .map(|origin| (refused, path.settle(End::Fail(origin)))),
                );
                parts
            }
        }
    }

    fn take(
        &mut self,
        rename: Option<TokenId>,
        opens_bracket: bool,
        rest: &[Instr],
        tail: &Tail,
        mut path: Path,
    ) -> Steps {
        let mut steps = Vec::new();
        if opens_bracket {
            steps.extend(path.put_off.drain(..).map(Step::Push).chain([Step::NoteBracket]));
        }
        steps.push(Step::Take { rename, put_off: path.put_off.len() });
        let after =
            self.unscanned(rest, tail, Path { takes: path.takes + 1, is_accepted: false, ..path });
        Steps { steps: [steps, after.steps].concat(), end: after.end }
    }

    /// The pushes that are put off settle a guard for some tokens; the others need the real stack.
    fn guard(
        &mut self,
        origin: StateId,
        rest: &[Instr],
        tail: &Tail,
        tokens: TokenSet,
        mut path: Path,
    ) -> Parts {
        let machine = self.machine;
        let (mut open, mut may_pass) = (tokens.clone(), true);
        for point in path.put_off.iter().rev().filter_map(|&state| machine.state(state).point) {
            if may_pass {
                open = open.difference(&machine.sets[machine.points[point].rest_first]);
                may_pass = machine.points[point].rest_optional;
            }
        }
        let mut parts = self.scanned(
            rest,
            tail,
            tokens.difference(&open),
            Path { is_accepted: true, ..path.clone() },
        );
        let mut failure = path.settle(End::Fail(origin));
        if may_pass {
            failure.steps.push(Step::Guard(origin));
            parts.extend(prepend(&failure.steps, self.scanned(rest, tail, open, path)));
        } else if !open.is_empty() {
            parts.push((open, failure));
        }
        parts
    }

    fn scanned_tail(&mut self, tail: &Tail, tokens: TokenSet, mut path: Path) -> Parts {
        let steps = match tail {
            Tail::Jump(_) | Tail::Ret => match self.next_body(tail, Some(&tokens), &mut path) {
                Ok(body) => return self.scanned(&body.instrs, &body.tail, tokens, path),
                Err(steps) => steps,
            },
            Tail::Dispatch { arms, otherwise } => {
                let (mut parts, mut left) = (Vec::new(), tokens.clone());
                for (set, arm) in
                    arms.iter().filter(|(set, _)| tokens.intersects(&self.machine.sets[*set]))
                {
                    let set = &self.machine.sets[*set];
                    parts.extend(self.scanned(
                        &arm.instrs,
                        &arm.tail,
                        tokens.intersection(set),
                        path.clone(),
                    ));
                    left = left.difference(set);
                }
                parts.extend(self.scanned(&otherwise.instrs, &otherwise.tail, left, path));
                return parts;
            }
            Tail::Peek { test, origin, arms } => {
                let mut steps = path.settle(End::Return);
                path.is_accepted = false;
                let arm = |(choice, arm): &(usize, Body)| {
                    let mut parts =
                        self.scanned(&arm.instrs, &arm.tail, tokens.clone(), path.clone());
                    (
                        *choice,
                        if parts.len() == 1 {
                            parts.remove(0).1
                        } else {
                            Steps { steps: Vec::new(), end: self.switch(parts) }
                        },
                    )
                };
                steps.end = End::Peek {
                    test: *test,
                    origin: *origin,
                    arms: arms.iter().map(arm).collect(),
                };
                steps
            }
            Tail::Fail(origin) => path.settle(End::Fail(*origin)),
            Tail::Finish(root) => path.settle(End::Finish(*root)),
        };
        vec![(tokens, steps)]
    }
}

impl<'a> Planner<'a> {
    /// The body that a jump or a return runs on into, or else the steps that end the routine.
    fn next_body(
        &mut self,
        tail: &Tail,
        tokens: Option<&TokenSet>,
        path: &mut Path,
    ) -> Result<&'a Body, Steps> {
        let id = match tail {
            Tail::Jump(id) => *id,
            _ => {
                let id = path.put_off.pop().ok_or(Steps { steps: Vec::new(), end: End::Return })?;
                path.height -= 1;
                id
            }
        };
        let body = &self.machine.state(id).body;
        let is_copy = path.is_copy || self.references[id] > 1 || self.is_returned_to[id];
        let has_room = path.states < MOST_STATES && path.height + MOST_INSTRS <= MOST_PUSHES;
        if self.stops[id] || !has_room || !self.is_worth_it(body, tokens, is_copy, path) {
            return Err(path.settle(End::Jump(id)));
        }
        (path.is_copy, path.states) = (is_copy, path.states + 1);
        Ok(body)
    }

    fn is_worth_it(
        &mut self,
        body: &Body,
        tokens: Option<&TokenSet>,
        is_copy: bool,
        path: &Path,
    ) -> bool {
        let expects = body.instrs.iter().any(|instr| matches!(instr, Instr::Expect { .. }));
        let arms = match &body.tail {
            Tail::Finish(_) => return false,
            Tail::Dispatch { arms, .. } => {
                let tokens = tokens.unwrap_or(&self.all);
                let live: Vec<_> = arms
                    .iter()
                    .filter(|(set, _)| tokens.intersects(&self.machine.sets[*set]))
                    .collect();
                live.iter().map(|(_, arm)| arm.arms().len().max(1)).sum()
            }
            _ if expects => 1,
            _ => return true,
        };
        let may_copy = self.allowance.scans && !path.put_off.is_empty();
        if tokens.is_none()
            && path.takes > 0
            && ((is_copy && !may_copy) || path.takes == MOST_TAKES)
        {
            return false;
        }
        if !is_copy || (arms <= 1 && tokens.is_some()) {
            return true;
        }
        self.allowance.arms.checked_sub(arms).map(|left| self.allowance.arms = left).is_some()
    }
}
