//! The layout pass: blocks to numbered states, and predictions to dispatch trees.
//!
//! The last operation of a block takes its tail form: it goes straight to whatever follows the
//! block, or returns, and a last call is a jump. Every state that opens a node or leaves out an
//! option checks the next token first. So an error is found before any event that the token does not
//! justify, and recovery starts from just after the last good token.

use std::collections::BTreeSet;

use ellkay_analysis::decide::{self, Analysis, DecisionId, Empty, Opening, TokenSet};
use ellkay_analysis::grammar::{Grammar, Repeat};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::parser::build::{Arm, Block, BlockId, Op, OpKind, Program, repeat_name};
use crate::parser::choice_numbers::{Uses, renumber_choices};
use crate::parser::fork_index::ForkIndex;
use crate::parser::machine::{
    Body, Bracket, Instr, Machine, Outcome, Point, PointId, PointKind, Start, State, StateId,
    StepId, Tail, Test, TestId,
};
use crate::parser::message_names::OpNames;
use crate::parser::threads::{ForkSite, ForkSites, link_threads};

/// Where control goes next: a state, or back to the caller.
type Next = Option<StateId>;

fn go(next: Next) -> Tail {
    next.map_or(Tail::Ret, Tail::Jump)
}

/// An operation with its states.
#[derive(Clone, Copy)]
struct Placed<'a> {
    op: &'a Op,
    names: usize,
    state: StateId,
    next: Next,
}

struct Layout<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    blocks: &'a IndexVec<BlockId, Block>,
    op_names: &'a OpNames,
    machine: Machine,
    starts: IndexVec<BlockId, Next>,
    routines: Vec<BlockId>,
    /// The operations that read the lookahead. Their bodies need every point's sets.
    deciding: Vec<Placed<'a>>,
    /// Each point's successor, until trampolines can be seen through.
    successors: IndexVec<PointId, Next>,
    /// Where each decision's tests begin, and the choices that each can lead to.
    tests: FxHashMap<DecisionId, (usize, Vec<BTreeSet<usize>>)>,
    /// Whether there are threads: to defer a decision, or to tell what a token is scanned as.
    defers: bool,
    sites: ForkSites,
    uses: FxHashMap<DecisionId, Uses>,
}

pub fn layout(
    grammar: &Grammar,
    analysis: &Analysis,
    program: Program,
    op_names: &OpNames,
) -> Machine {
    let Program { blocks, entries, sets, .. } = program;
    let (points, tests) = Default::default();
    let mut layout = Layout {
        grammar,
        analysis,
        blocks: &blocks,
        op_names,
        machine: Machine {
            states: IndexVec::from_vec(vec![None]),
            points,
            tests,
            sets,
            entries: Vec::new(),
            alphabet: analysis.alphabet.clone(),
            steps: IndexVec::new(),
            step_names: IndexVec::new(),
        },
        defers: analysis.defers() || grammar.tokens.iter().any(|it| !it.instead_of.is_empty()),
        sites: ForkSites::default(),
        uses: FxHashMap::default(),
        starts: blocks.iter().map(|_| None).collect(),
        routines: Vec::new(),
        deciding: Vec::new(),
        successors: IndexVec::new(),
        tests: FxHashMap::default(),
    };
    layout.machine.entries = entries.iter().map(|&entry| layout.routine(entry)).collect();
    let mut done = 0;
    while let Some(&routine) = layout.routines.get(done) {
        let door = layout.routine(routine);
        let first = layout.place(routine, None);
        layout.define(door, Body::of(go(first)));
        done += 1;
    }
    layout.link_points();
    for placed in std::mem::take(&mut layout.deciding) {
        let body = layout.decide(placed);
        layout.define(placed.state, body);
    }
    if layout.defers {
        link_threads(&mut layout.machine, analysis, &layout.sites);
    }
    renumber_choices(&mut layout.machine, &layout.uses);
    layout.machine
}

impl<'a> Layout<'a> {
    fn add(&mut self, label: String) -> StateId {
        let (body, step) = (Body::of(Tail::Ret), StepId::FAIL);
        self.machine.states.push(Some(State { label, body, point: None, step, defers: None }))
    }

    fn state_mut(&mut self, id: StateId) -> &mut State {
        self.machine.states[id].as_mut().expect("layout removes no state")
    }

    fn define(&mut self, id: StateId, body: Body) {
        self.state_mut(id).body = body;
    }

    fn mark(&mut self, state: StateId, kind: PointKind, item: Start, bracket: Bracket, next: Next) {
        let point =
            Point { kind, bracket, next: None, item, rest: item, sync: item.first, names: 0 };
        self.state_mut(state).point = Some(self.machine.points.push(point));
        self.successors.push(next);
    }

    /// The state that calls go to. It is a trampoline, since a routine may be called before it is placed.
    fn routine(&mut self, block: BlockId) -> StateId {
        self.starts[block].unwrap_or_else(|| {
            self.routines.push(block);
            let door = self.add(self.blocks[block].label.clone());
            *self.starts[block].insert(door)
        })
    }

    /// Gives a block its states, and says where it begins.
    fn place(&mut self, id: BlockId, after: Next) -> Next {
        let block = &self.blocks[id];
        let states: Vec<StateId> = block
            .ops
            .iter()
            .map(|op| self.add(format!("{}:{}", block.label, self.describe(op))))
            .collect();
        for (at, op) in block.ops.iter().enumerate() {
            self.place_op(
                Placed {
                    op,
                    names: self.op_names[id][at],
                    state: states[at],
                    next: states.get(at + 1).copied().or(after),
                },
                &block.label,
            );
        }
        states.first().copied().or(after)
    }

    fn place_part(&mut self, id: BlockId, after: Next) {
        self.starts[id] = self.place(id, after);
    }

    fn describe(&self, op: &Op) -> String {
        match &op.kind {
            OpKind::Expect(token, _) => {
                self.machine.alphabet.item_name(self.grammar, *token).into()
            }
            OpKind::Test(_) => "test".into(),
            OpKind::Call(callee) => format!("call:{}", self.blocks[*callee].label),
            OpKind::Node(Opening::Enter, ..) => "enter".into(),
            OpKind::Node(Opening::Wrap, ..) => "wrap".into(),
            OpKind::Choose(..) => "choose".into(),
            OpKind::Repeat(_, repeat, _) => repeat_name(*repeat).into(),
            OpKind::AnyTokens => "any".into(),
            OpKind::End(_) => "end".into(),
        }
    }

    fn place_op(&mut self, mut placed: Placed<'a>, label: &str) {
        let Placed { op, state, next, .. } = placed;
        let (mut start, item) = (op.start, PointKind::Item(state));
        match op.kind {
            OpKind::Expect(token, bracket) => {
                let expect = Instr::Expect {
                    token,
                    opens_bracket: bracket == Bracket::Opens,
                    origin: Some(state),
                };
                self.define(state, Body { instrs: vec![expect], tail: go(next) });
                self.mark(state, item, start, bracket, next);
                return self.name_last_point(placed);
            }
            OpKind::Call(callee) => {
                let tail = Tail::Jump(self.routine(callee));
                self.define(
                    state,
                    Body { instrs: next.map(Instr::PushRet).into_iter().collect(), tail },
                );
                // A last call is a trampoline, and the callee's items go on as this rule's.
                if next.is_some() {
                    self.mark(state, item, start, Bracket::None, next);
                    self.name_last_point(placed);
                }
                return;
            }
            OpKind::Node(_, kind, body) => {
                let exit = self.add(format!("{}:exit", self.blocks[body].label));
                self.define(exit, Body { instrs: vec![Instr::Exit(kind)], tail: go(next) });
                let first = self.machine.sets.intern(self.machine.alphabet.none());
                self.mark(
                    exit,
                    PointKind::Exit(kind),
                    Start { first, empty: Empty::Always },
                    Bracket::None,
                    next,
                );
                self.place_part(body, Some(exit));
            }
            OpKind::Choose(_, ref arms, _) => {
                for arm in arms {
                    if let Arm::Block(block) = arm {
                        self.place_part(*block, next);
                    }
                }
            }
            OpKind::Repeat(_, Repeat::Optional, body) => self.place_part(body, next),
            OpKind::Repeat(_, Repeat::Star, body) => self.place_part(body, Some(state)),
            OpKind::Repeat(_, Repeat::Plus, body) => {
                (placed.state, start.empty) = (self.add(format!("{label}:more")), Empty::Always);
                self.place_part(body, Some(placed.state));
                self.define(state, Body::of(go(self.starts[body])));
            }
            OpKind::Test(_) | OpKind::AnyTokens | OpKind::End(_) => {}
        }
        self.mark(placed.state, PointKind::Item(placed.state), start, Bracket::None, next);
        self.name_last_point(placed);
        self.deciding.push(placed);
    }

    fn name_last_point(&mut self, placed: Placed<'a>) {
        let last = self.machine.points.last_idx();
        self.machine.points[last].names = placed.names;
    }

    /// Gives trampolines the point of their target, links the points, and works out their sets.
    fn link_points(&mut self) {
        let mut is_linked: IndexVec<StateId, bool> = self
            .machine
            .states
            .iter()
            .map(|it| it.as_ref().is_none_or(|it| it.point.is_some()))
            .collect();
        for id in self.machine.states.indices().skip(1) {
            let (mut chain, mut last) = (Vec::new(), id);
            while !std::mem::replace(&mut is_linked[last], true) {
                chain.push(last);
                let Tail::Jump(target) = self.machine.state(last).body.tail else { break };
                last = target;
            }
            let point = self.machine.state(last).point;
            chain.into_iter().for_each(|state| self.state_mut(state).point = point);
        }
        for (id, next) in self.successors.iter_enumerated() {
            self.machine.points[id].next = next.and_then(|state| self.machine.state(state).point);
        }
        // A chain of points has no cycle: that would be a rule that never ends.
        let Machine { points, sets, alphabet, .. } = &mut self.machine;
        let mut is_done: IndexVec<PointId, bool> = points.iter().map(|_| false).collect();
        for id in points.indices() {
            let chain = std::iter::successors(Some(id), |&id| points[id].next);
            let chain: Vec<PointId> =
                chain.take_while(|&id| !std::mem::replace(&mut is_done[id], true)).collect();
            for id in chain.into_iter().rev() {
                let Some(next) = points[id].next.map(|next| points[next].clone()) else { continue };
                let point = &mut points[id];
                let mut sync = sets[point.item.first].clone();
                sync.add(&sets[next.sync]);
                point.sync = sets.intern(sync);
                point.rest = sets.sequence(alphabet.none(), [point.item, next.rest]);
            }
        }
    }

    fn decide(&mut self, placed: Placed<'a>) -> Body {
        let Placed { op, state, next, .. } = placed;
        let first = self.machine.sets[op.start.first].clone();
        let empty = self.machine.sets.empty(op.start).map(TokenSet::clone);
        match op.kind {
            OpKind::Node(opening, kind, body) => {
                let open =
                    Body { instrs: vec![Instr::Open(opening, kind)], tail: go(self.starts[body]) };
                self.dispatch(placed, vec![(first, open.clone())], vec![(empty, open)])
            }
            OpKind::Test(_) => self.dispatch(placed, Vec::new(), vec![(empty, Body::of(go(next)))]),
            OpKind::AnyTokens => {
                let take = Body { instrs: vec![Instr::TakeAny], tail: Tail::Jump(state) };
                self.dispatch(placed, vec![(first, take)], vec![(empty, Body::of(go(next)))])
            }
            OpKind::End(root) => {
                let finish = self.add("finish".into());
                self.define(finish, Body::of(Tail::Finish(root)));
                self.dispatch(placed, vec![(first, Body::of(Tail::Jump(finish)))], Vec::new())
            }
            OpKind::Choose(decision, ref arms, floor) => self.choose(placed, decision, arms, floor),
            OpKind::Repeat(decision, _, body) => {
                self.choose(placed, decision, &[Arm::Block(body), Arm::Skip], 0)
            }
            OpKind::Expect(..) | OpKind::Call(_) => {
                unreachable!("these are defined when they are placed")
            }
        }
    }

    fn choose(&mut self, placed: Placed<'a>, id: DecisionId, arms: &[Arm], floor: usize) -> Body {
        let decision = self.analysis.decisions[id].as_ref().expect("an entry reaches every block");
        self.add_tests(id, decision);
        self.uses.entry(id).or_default().states.push(placed.state);
        let body = |choice: usize| match arms[choice] {
            Arm::Block(block) => Body::of(go(self.starts[block])),
            Arm::Skip => Body::of(go(placed.next)),
            Arm::Reject => Body::of(Tail::Fail(placed.state)),
        };
        let forks = ForkIndex::new(&decision.prediction.forks);
        let (mut cases, mut empties) = (Vec::new(), Vec::new());
        for (tokens, outcome) in &decision.prediction.cases {
            match *outcome {
                decide::Outcome::Choice(choice) => match arms[choice] {
                    // The tokens that merely follow a choice are checked against the real callers.
                    Arm::Block(block) => {
                        let (sets, start) = (&self.machine.sets, self.blocks[block].start);
                        cases.push((tokens.intersection(&sets[start.first]), body(choice)));
                        if decision.empty != Some(choice) {
                            let empty = sets.empty(start).then(Empty::Before(tokens));
                            empties.push((empty, body(choice)));
                        }
                    }
                    Arm::Reject => cases.push((tokens.clone(), body(choice))),
                    Arm::Skip => {}
                },
                decide::Outcome::Test(_) | decide::Outcome::Deferred => {
                    let (base, reached) = &self.tests[&id];
                    let tested = match *outcome {
                        decide::Outcome::Test(test) => Some(test.index()),
                        _ => None,
                    };
                    let mut choices = tested.map(|test| reached[test].clone()).unwrap_or_default();
                    for fork in forks.at(tokens) {
                        choices.extend(fork.arms.iter().map(|arm| arm.0));
                    }
                    if choices.iter().any(|&choice| arms[choice] != Arm::Skip) {
                        let arms = choices.iter().map(|&choice| (choice, body(choice))).collect();
                        let test = tested.map(|test| TestId::new(base + test));
                        cases.push((
                            tokens.clone(),
                            Body::of(Tail::Peek { test, origin: placed.state, arms }),
                        ));
                    }
                }
            }
        }
        empties.extend(decision.empty.map(|choice| (Empty::Always, body(choice))));
        if self.defers && cases.iter().any(|case| matches!(case.1.tail, Tail::Peek { .. })) {
            let rule = &self.grammar.rules[self.analysis.instances[decision.instance].rule];
            self.state_mut(placed.state).defers = Some((id, rule.name.clone()));
            let leaves = arms.iter().map(|&arm| arm == Arm::Skip).collect();
            self.sites.insert(placed.state, ForkSite { leaves, floor });
        }
        self.dispatch(placed, cases, empties)
    }

    fn add_tests(&mut self, id: DecisionId, decision: &decide::Decision) {
        if self.tests.contains_key(&id) {
            return;
        }
        let (base, mut reached) = (self.machine.tests.len(), Vec::<BTreeSet<usize>>::new());
        for test in &decision.prediction.tests {
            let mut choices = BTreeSet::from([test.fallback]);
            let case = |(tokens, outcome): &(TokenSet, decide::Outcome)| {
                let outcome = match *outcome {
                    decide::Outcome::Choice(choice) => {
                        choices.insert(choice);
                        Outcome::Choice(choice)
                    }
                    decide::Outcome::Test(next) => {
                        // A test that is still to come has no choice that this one lacks.
                        choices.extend(reached.get(next.index()).into_iter().flatten());
                        Outcome::Test(TestId::new(base + next.index()))
                    }
                    decide::Outcome::Deferred => Outcome::Deferred,
                };
                (self.machine.sets.intern(tokens.clone()), outcome)
            };
            let cases = test.cases.iter().map(case).collect();
            self.machine.tests.push(Test {
                cases,
                fallback: test.fallback,
                // Threads would follow the choices that `@prefer` has ruled out.
                is_exact: test.is_exact && !(self.defers && decision.has_preference),
            });
            reached.push(choices);
        }
        self.uses.entry(id).or_default().tests = base..self.machine.tests.len();
        self.tests.insert(id, (base, reached));
    }

    /// A dispatch over `cases`. Any other token takes the first of `empties` that it passes, if the
    /// rest of the rule or a caller can go on with it.
    fn dispatch(
        &mut self,
        placed: Placed<'a>,
        mut cases: Vec<(TokenSet, Body)>,
        empties: Vec<(Empty<TokenSet>, Body)>,
    ) -> Body {
        let machine = &self.machine;
        let rest = placed.next.and_then(|next| machine.state(next).point);
        let rest = rest.map(|point| machine.points[point].rest);
        let mut otherwise = Body::of(Tail::Fail(placed.state));
        let mut add = |tokens: TokenSet, body: &Body| {
            let tokens = cases.iter().fold(tokens, |left, case| left.difference(&case.0));
            match cases.iter_mut().find(|case| case.1 == *body) {
                Some(case) => _ = case.0.add(&tokens),
                None => cases.push((tokens, body.clone())),
            }
        };
        for (empty, body) in empties.into_iter().filter(|it| !it.0.is_never()) {
            if let Some(rest) = rest {
                let mut tokens = machine.alphabet.none();
                empty.as_ref().pass(&machine.sets[rest.first], &mut tokens);
                add(tokens, &body);
            }
            let mut guarded = body;
            guarded.instrs.insert(0, Instr::Guard(placed.state));
            match empty.as_ref().then(rest.map_or(Empty::Always, |it| machine.sets.empty(it))) {
                Empty::Never => {}
                Empty::Before(tokens) => add(tokens, &guarded),
                Empty::Always => otherwise = guarded,
            }
        }
        let cases = cases.into_iter().filter(|(tokens, _)| !tokens.is_empty());
        let arms = cases.map(|(tokens, body)| (self.machine.sets.intern(tokens), body)).collect();
        Body::of(Tail::Dispatch { arms, otherwise: Box::new(otherwise) })
    }
}
