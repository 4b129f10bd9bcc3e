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
        let mut keyword_at = self.engine.ahead.keyword_at;
        pushed.clear();
        while taken < most {
            let (operation, argument) = tables.instruction(at);
            at += 1;
            match operation {
                op::SWITCH => at = tables.switch(argument, at, self.look(taken)),
                op::TAKE if taken == keyword_at && self.renames(argument, taken) => return taken,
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
                    // What follows is not known, and may make it a keyword.
                    keyword_at = if taken == keyword_at { usize::MAX } else { keyword_at };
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

    /// Whether a `TAKE` with this argument reports the token `index` places ahead as another kind.
    fn renames(&mut self, argument: u32, index: usize) -> bool {
        let symbol = self.look(index);
        (argument as u16).checked_sub(1).is_some_and(|kind| kind != self.supply.kind_of(symbol))
    }

    /// Those of `symbols` with which `state` could go on in place of the token `index` places ahead.
    pub fn fitting(&mut self, state: u32, index: usize, mut symbols: Vec<u16>) -> Vec<u16> {
        let (from, mut pushed) = (Position { state, depth: self.engine.stack.depth }, Vec::new());
        symbols.retain(|&symbol| {
            self.engine.ahead.symbols.insert(index, symbol);
            let fits = self.trial(from, index + 1, &mut pushed) > index;
            self.engine.ahead.symbols.remove(index);
            fits
        });
        symbols
    }
}
