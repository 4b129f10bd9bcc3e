//! Tokens written as states: a `StatesBlock` to a `Machine`, or to its errors.

mod block;
mod check;
mod machine;

pub use self::block::{
    Matcher, NamedState, NamedStateId, StatesBlock, StatesError, Target, Transition, TransitionId,
};
use crate::graph::Graph;

/// A block, ready to join the DFA of any mode that it lives in.
#[derive(Clone, Debug)]
pub struct Machine {
    pub(crate) graph: Graph,
    /// The lowest token that it names, which takes the blame if the DFA grows too large.
    pub(crate) first_token: Option<u16>,
}

impl<P> StatesBlock<P> {
    /// `max_size` is the limit of that name.
    pub fn compile(&self, max_size: usize) -> Result<Machine, Vec<StatesError>> {
        let matchers = check::matchers(self)?;
        let graph = machine::graph(self, &matchers, max_size).map_err(|error| vec![error])?;
        Ok(Machine { graph, first_token: self.tokens().min() })
    }
}
