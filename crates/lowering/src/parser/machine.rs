//! The parser's half of the state table: states, recovery points, deep tests and the pool of sets.

use std::sync::Arc;

use ellkay_analysis::decide::{Alphabet, DecisionId, Empty, Opening, TokenSet};
use ellkay_analysis::grammar::{NodeKindId, TokenId};
use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

define_index_type! {
    /// A parser state. Id 0 means that the parse is finished, and has no state.
    pub struct StateId = u32;
}
define_index_type! {
    /// An item of a rule as recovery sees it.
    pub struct PointId = u32;
}
define_index_type! {
    /// A FIRST or SYNC set in the pool.
    pub struct SetId = u32;
}
define_index_type! {
    /// A test of a token beyond the next.
    pub struct TestId = u32;
}

define_index_type! {
    /// A step of the graph that threads run.
    pub struct StepId = u32;
}

#[derive(Clone, Debug, Default)]
pub struct SetPool {
    sets: IndexSet<TokenSet, FxBuildHasher>,
    /// Which sets a parser needs as data. The others become arms of a dispatch.
    pub referenced: IndexVec<SetId, bool>,
}

impl SetPool {
    pub fn intern(&mut self, set: TokenSet) -> SetId {
        let (index, is_new) = self.sets.insert_full(set);
        self.referenced.extend(is_new.then_some(false));
        SetId::new(index)
    }
}

/// The tokens that something can begin with, and before which it may be empty.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub first: SetId,
    pub empty: Empty<SetId>,
}

impl SetPool {
    pub fn start(&mut self, first: TokenSet, empty: Empty<TokenSet>) -> Start {
        Start { first: self.intern(first), empty: empty.map(|set| self.intern(set)) }
    }

    pub fn empty(&self, start: Start) -> Empty<&TokenSet> {
        start.empty.map(|set| &self[set])
    }

    /// The start of `parts`, one after another. `first` is an empty set to fill.
    pub fn sequence(
        &mut self,
        mut first: TokenSet,
        parts: impl IntoIterator<Item = Start>,
    ) -> Start {
        let mut empty = Empty::Always;
        for part in parts {
            empty.as_ref().pass(&self[part.first], &mut first);
            empty = empty.as_ref().then(self.empty(part));
        }
        self.start(first, empty)
    }

    /// The start of any one of `parts`.
    pub fn choice(&mut self, mut first: TokenSet, parts: impl IntoIterator<Item = Start>) -> Start {
        let mut empty = Empty::Never;
        for part in parts {
            first.add(&self[part.first]);
            empty = empty.as_ref().or(self.empty(part));
        }
        self.start(first, empty)
    }
}

impl std::ops::Index<SetId> for SetPool {
    type Output = TokenSet;

    fn index(&self, id: SetId) -> &TokenSet {
        &self.sets[id.index()]
    }
}

#[derive(Clone, Debug)]
pub struct Machine {
    /// Holes are states that a pass has removed.
    pub states: IndexVec<StateId, Option<State>>,
    pub points: IndexVec<PointId, Point>,
    pub tests: IndexVec<TestId, Test>,
    pub sets: SetPool,
    /// The first state for each of the grammar's entries, or the only one of a lexer.
    pub entries: Vec<StateId>,
    /// What its sets hold.
    pub alphabet: Arc<Alphabet>,
    /// The rules as threads run them. Empty unless a decision is deferred or a token has `instead_of`.
    pub steps: IndexVec<StepId, ThreadStep>,
    /// Which of `Names::lists` has the rules that each step may begin with.
    pub step_names: IndexVec<StepId, usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    /// Where in the grammar it comes from, such as `array:opt:star:call:_value`.
    pub label: String,
    pub body: Body,
    /// What is left of the rule, if the state can fail or is returned to.
    pub point: Option<PointId>,
    /// Where a thread starts that is to do as this state does.
    pub step: StepId,
    /// The decision that it may leave to threads, and the name of that one's rule.
    pub defers: Option<(DecisionId, String)>,
}

/// No path through a body has more than one event, or reads the lookahead after consuming it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Body {
    pub instrs: Vec<Instr>,
    pub tail: Tail,
}

/// Whatever can fail names the state that it first stood in, and recovery starts from there. So a
/// copy that the optimizer makes recovers just as the original does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instr {
    Open(Opening, NodeKindId),
    Exit(NodeKindId),
    /// Consumes a token of a kind or a wildcard. It has no `origin` where a dispatch has made sure of the token.
    Expect {
        token: TokenId,
        opens_bracket: bool,
        origin: Option<StateId>,
    },
    /// Consumes whatever token is next.
    TakeAny,
    PushRet(StateId),
    /// Fails unless some caller can go on with the next token.
    Guard(StateId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tail {
    Jump(StateId),
    Ret,
    /// Branches on the next token. The sets are disjoint, and `otherwise` guards or fails at once.
    Dispatch {
        arms: Vec<(SetId, Body)>,
        otherwise: Box<Body>,
    },
    /// Branches on the tokens after the next. Each arm has the number of its choice. In a machine
    /// that defers, threads make the choice wherever there is no test or it does not tell.
    Peek {
        test: Option<TestId>,
        origin: StateId,
        arms: Vec<(usize, Body)>,
    },
    Fail(StateId),
    /// Ends the parse. The kind is that of the root, should recovery find no token for one.
    Finish(Option<NodeKindId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    None,
    Opens,
    /// Closes the bracket that this token opened.
    Closes(TokenId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointKind {
    Item(StateId),
    Exit(NodeKindId),
}

#[derive(Clone, Debug)]
pub struct Point {
    pub kind: PointKind,
    pub bracket: Bracket,
    /// Nothing at the end of a rule.
    pub next: Option<PointId>,
    pub item: Start,
    /// The rest of the rule, from this item on.
    pub rest: Start,
    /// The tokens at which recovery can go on with this item or a later one.
    pub sync: SetId,
    /// Which of `Names::lists` has the rules that the item may begin with.
    pub names: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Choice(usize),
    Test(TestId),
    Deferred,
}

/// A test comes after those that it leads to.
#[derive(Clone, Debug)]
pub struct Test {
    pub cases: Vec<(SetId, Outcome)>,
    pub fallback: usize,
    /// Whether a token that fits no case is surely the first error.
    pub is_exact: bool,
}

/// What a thread does. It has no events, and a call in last place is a jump. No pass changes these,
/// so a deferral takes the same steps under every optimizer setting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ThreadStep {
    Fail,
    Return,
    /// `accepted` has the token and the soft keywords that may stand in for it.
    Token {
        token: TokenId,
        accepted: SetId,
        next: StepId,
    },
    Switch {
        arms: Vec<(TokenSet, StepId)>,
        otherwise: StepId,
    },
    Call {
        callee: StepId,
        next: StepId,
    },
    /// Follows every arm, unless there is a test and it gives a choice.
    Fork {
        decision: DecisionId,
        test: Option<TestId>,
        arms: Vec<ForkArm>,
    },
}

impl StepId {
    pub const FAIL: StepId = StepId::from_raw_unchecked(0);
    pub const RETURN: StepId = StepId::from_raw_unchecked(1);
}

/// `ellkay_runtime`'s `Arm` explains the fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ForkArm {
    /// Its number in the `Peek` and in the test.
    pub choice: usize,
    /// Its place among all the choices of the decision.
    pub written: usize,
    pub next: StepId,
    pub second: SetId,
    pub level: usize,
    pub floor: usize,
}

/// How one state names another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Jump,
    Return,
    Origin,
}

impl Body {
    pub fn of(tail: Tail) -> Body {
        Body { instrs: Vec::new(), tail }
    }

    /// The bodies directly inside this one.
    pub fn arms(&self) -> Vec<&Body> {
        match &self.tail {
            Tail::Dispatch { arms, otherwise } => {
                arms.iter().map(|arm| &arm.1).chain([&**otherwise]).collect()
            }
            Tail::Peek { arms, .. } => arms.iter().map(|arm| &arm.1).collect(),
            _ => Vec::new(),
        }
    }

    /// Visits every state that this body or its arms name.
    pub fn edges_mut(&mut self, visit: &mut impl FnMut(Edge, &mut StateId)) {
        for instr in &mut self.instrs {
            match instr {
                Instr::PushRet(state) => visit(Edge::Return, state),
                Instr::Guard(state) | Instr::Expect { origin: Some(state), .. } => {
                    visit(Edge::Origin, state)
                }
                _ => {}
            }
        }
        match &mut self.tail {
            Tail::Jump(state) => visit(Edge::Jump, state),
            Tail::Fail(state) => visit(Edge::Origin, state),
            Tail::Ret | Tail::Finish(_) => {}
            Tail::Dispatch { arms, otherwise } => {
                arms.iter_mut().for_each(|(_, arm)| arm.edges_mut(visit));
                otherwise.edges_mut(visit);
            }
            Tail::Peek { origin, arms, .. } => {
                visit(Edge::Origin, origin);
                arms.iter_mut().for_each(|(_, arm)| arm.edges_mut(visit));
            }
        }
    }

    pub fn edges(&self) -> Vec<(Edge, StateId)> {
        let mut edges = Vec::new();
        self.clone().edges_mut(&mut |edge, state| edges.push((edge, *state)));
        edges
    }
}

impl Machine {
    pub fn defers(&self) -> bool {
        !self.steps.is_empty()
    }

    /// A state that something names, which therefore exists.
    pub fn state(&self, id: StateId) -> &State {
        self.states[id].as_ref().expect("`validate` finds dangling states")
    }

    pub fn live_states(&self) -> impl Iterator<Item = (StateId, &State)> {
        self.states.iter_enumerated().filter_map(|(id, state)| Some((id, state.as_ref()?)))
    }

    /// How often each state is jumped or returned to, by the states that valid input can reach.
    pub fn reference_counts(&self) -> IndexVec<StateId, usize> {
        let mut counts: IndexVec<StateId, usize> = self.states.iter().map(|_| 0).collect();
        let mut todo = self.entries.clone();
        while let Some(id) = todo.pop() {
            counts[id] += 1;
            if counts[id] == 1 {
                let edges = self.state(id).body.edges();
                todo.extend(
                    edges.into_iter().filter(|(edge, _)| *edge != Edge::Origin).map(|(_, to)| to),
                );
            }
        }
        counts
    }
}
