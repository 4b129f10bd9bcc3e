//! The rules as threads run them: a graph of steps, with no events in it.

use alloc::borrow::Cow;

use crate::parser::rows::arm_number;

/// A step is four words: one of these, and up to three arguments. It goes by its number. Step 0 is
/// the only `FAIL` and step 1 the only `RETURN`, so their numbers are their codes.
pub mod step {
    /// Ends the thread.
    pub const FAIL: u32 = 0;
    /// Goes on in each caller.
    pub const RETURN: u32 = 1;
    /// Consumes a token: its kind, or for `.` and `!` a number past all kinds; the set of symbols
    /// that it takes, those of soft keywords too; the step after.
    pub const TOKEN: u32 = 2;
    /// Branches on the next token: an offset in `rows`; that row's bounds; an offset in `targets`.
    pub const SWITCH: u32 = 3;
    /// Calls a rule: its first step; the step to return to; the callee's number.
    pub const CALL: u32 = 4;
    /// Follows several choices: the number of its first arm, and of the one after its last; and 0, or 1 + the offset of
    /// a test in `ParserTables::lookahead` that has the say if it gives a choice.
    pub const FORK: u32 = 5;
}

/// The choice with which a test says that its tokens do not settle the decision.
pub const DEFERRED: u32 = 1 << 24;

/// All that threads know about a grammar. Sets are offsets in `ParserTables::sets`.
#[derive(Clone, Debug)]
pub struct DeferralTables {
    /// Four words a step.
    pub steps: Cow<'static, [u32]>,
    /// Arm numbers by token kind, for `SWITCH`.
    pub rows: Cow<'static, [u16]>,
    /// The step of each arm of a `SWITCH`.
    pub targets: Cow<'static, [u32]>,
    /// Five words an arm of a `FORK`, in the order of the fields of `Arm`. It goes by its number.
    pub arms: Cow<'static, [u32]>,
    /// Two words a state of the machine: the step that does as it does; and, if it defers a
    /// decision, where its rule's name is in `ParserTables::words`.
    pub states: Cow<'static, [u32]>,
    /// How many steps are called.
    pub callees: u32,
}

/// One choice of a fork.
///
/// The last two fields keep the order of operators. Each limit on the level has a loop of its own,
/// and an operator that an inner loop passed over is not for an outer one to take. So a thread that
/// leaves such a loop carries a *floor* outwards, until it takes an operator or leaves the outermost.
#[derive(Clone, Copy)]
pub(crate) struct Arm {
    pub choice: u32,
    pub step: u32,
    /// The tokens that can come after the next one, if this choice is the right one.
    pub second: u32,
    /// A thread whose floor is above this does not take the arm.
    pub level: u32,
    /// The floor rises to this. 0 takes it away.
    pub floor: u32,
}

/// The tables as slices of records, which the hot loop keeps at hand.
#[derive(Clone, Copy)]
pub(crate) struct Graph<'a> {
    pub steps: &'a [[u32; 4]],
    rows: &'a [u16],
    targets: &'a [u32],
    arms: &'a [[u32; 5]],
    states: &'a [[u32; 2]],
    pub callees: usize,
}

impl<'a> Graph<'a> {
    #[inline]
    pub fn new(tables: &'a DeferralTables) -> Self {
        Graph {
            steps: tables.steps.as_chunks().0,
            rows: &tables.rows,
            targets: &tables.targets,
            arms: tables.arms.as_chunks().0,
            states: tables.states.as_chunks().0,
            callees: tables.callees as usize,
        }
    }

    #[inline(always)]
    pub fn arm(&self, number: u32) -> Arm {
        let [choice, step, second, level, floor] = self.arms[number as usize];
        Arm { choice, step, second, level, floor }
    }

    /// The step that a `SWITCH` with these arguments leads to.
    #[inline(always)]
    pub fn switch(&self, row: u32, bounds: u32, targets: u32, kind: u16) -> u32 {
        let arm = arm_number(self.rows, row, bounds >> 16, bounds & 0xFFFF, kind);
        self.targets[targets as usize + arm]
    }

    pub fn step_of(&self, state: u32) -> u32 {
        self.states[state as usize][0]
    }

    pub fn rule_of(&self, state: u32) -> u32 {
        self.states[state as usize][1]
    }
}
