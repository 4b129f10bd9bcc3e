//! What a routine is made of: steps, and an end that may branch.

use ellkay_analysis::decide::{Opening, TokenSet};
use ellkay_analysis::grammar::{NodeKindId, TokenId};

use crate::parser::machine::{StateId, TestId};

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
        test: Option<TestId>,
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

    /// Adds the states that come after this routine. A machine that `defers` starts a decision again
    /// once threads have made it.
    pub(super) fn successors(&self, defers: bool, states: &mut Vec<StateId>) {
        for step in &self.steps {
            if let Step::Push(state) = step {
                states.push(*state);
            }
        }
        match &self.end {
            End::Jump(state) => states.push(*state),
            End::Peek { origin, .. } if defers => states.push(*origin),
            End::Switch { otherwise, .. } if self.takes_token() => {
                states.push(otherwise.handover().1)
            }
            _ => {}
        }
        self.arms().into_iter().for_each(|arm| arm.successors(defers, states));
    }
}
