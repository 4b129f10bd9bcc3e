//! Judges a repair by running the parser ahead, with no events and no change to its stack.

use alloc::vec::Vec;

use crate::parser::deferred::Graph;
use crate::parser::general::General;
use crate::parser::tables::op;

/// A trial that consumes this many tokens has succeeded. A wrong guess at a bracket or a block
/// shows only at its closer, so the horizon is far. It is cheap all the same: only one trial of an
/// error gets there, and the others get no further than the next error.
pub(crate) const HORIZON: usize = 1000;

/// A trial stops after returning from this many of the real stack's frames.
const MOST_RETURNS: usize = 256;

/// Where a trial starts: a state, above the lowest `depth` frames of the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Position {
    pub state: u32,
    pub depth: usize,
}

impl General<'_> {
    /// How many tokens of the lookahead are consumed from `from`, counting `most` for all of them.
    pub fn trial(&mut self, from: Position, most: usize, pushed: &mut Vec<u32>) -> usize {
        if let Some(graph) = self.graph {
            return self.trial_deferred(Graph::new(graph), from, most);
        }
        let tables = self.tables;
        let (mut at, mut depth, mut taken) = (tables.address(from.state), from.depth, 0);
        pushed.clear();
        while taken < most {
            let (operation, argument) = tables.instruction(at);
            at += 1;
            match operation {
                op::SWITCH => at = tables.switch(argument, at, self.look(taken)),
                op::TAKE => taken += 1,
                op::PUSH => pushed.push(argument),
                op::JUMP => at = tables.address(argument),
                op::RETURN => match pushed.pop() {
                    Some(state) => at = tables.address(state),
                    None if from.depth - depth == MOST_RETURNS => return taken,
                    None => {
                        depth -= 1;
                        at = tables.address(self.engine.stack.frames[depth].state);
                    }
                },
                op::PEEK => {
                    let peeked = tables.peek(argument, |n| Some(self.look(taken + n)));
                    at = tables.code[at + 1 + peeked.map_or(0, |peeked| peeked.choice)] as usize;
                }
                op::FAIL => return taken,
                op::FINISH => return most,
                // A token that a guard would refuse fails a little later, and here that is as good.
                _ => {}
            }
        }
        most
    }
}
