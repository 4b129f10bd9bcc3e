//! The fast machine from tables, for the interpreter and for a grammar too large for direct code.
//!
//! The general machine's code takes an indirect jump for each operation. Here one record gives all
//! that a token does, and most tokens just get consumed.

use alloc::borrow::Cow;

use crate::language::Language;
use crate::lexer::MISS;
use crate::parser::fast::{Fast, Start, Stop, MOST_PUSHES};
use crate::parser::rows::arm_number;
use crate::parser::sink::Sink;

/// What a move does, in this order.
pub mod does {
    /// Stops in `state` unless some open rule can go on with the next token.
    pub const GUARD: u8 = 1;
    /// Opens the node `opened`.
    pub const ENTER: u8 = 2;
    /// Opens the node `opened` around the last one.
    pub const WRAP: u8 = 4;
    /// Notes that the next token opens a bracket.
    pub const OPEN: u8 = 8;
    /// Consumes the next token.
    pub const TAKE: u8 = 16;
    /// Reports that token as `renamed`.
    pub const RENAME: u8 = 32;
    /// Closes the node `closed`.
    pub const EXIT: u8 = 64;
    /// Pushes the states in `MoveTable::pushes` from the offset `state` up to the next 0.
    pub const PUSH: u8 = 128;
}

/// Where a move leads.
pub mod then {
    /// To the row `target`.
    pub const ROW: u8 = 0;
    /// To the state that it pops.
    pub const RETURN: u8 = 1;
    /// To the move `target`.
    pub const MOVE: u8 = 2;
    /// To the general machine, in the state `target`.
    pub const STOP: u8 = 3;
    /// To one of the moves after the move `target`, by the choice of a `PEEK` or, in a grammar that
    /// defers, of a `DEFER`. That move holds the state to stop in, and as its `target` the argument.
    pub const PEEK: u8 = 4;
}

/// A few steps of a routine. [`does`] and [`then`] say what the fields mean.
#[derive(Clone, Copy, Debug, Default)]
#[allow(missing_docs)]
pub struct Move {
    pub does: u8,
    pub then: u8,
    pub opened: u16,
    pub renamed: u16,
    pub closed: u16,
    pub state: u32,
    pub target: u32,
}

impl Move {
    /// The fields in order, which is the shortest to print.
    pub const fn new(does: u8, then: u8, kinds: [u16; 3], state: u32, target: u32) -> Self {
        let [opened, renamed, closed] = kinds;
        Move { does, then, opened, renamed, closed, state, target }
    }
}

/// A branch on the next token.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// The first move of arm 0, which those of the other arms follow.
    pub first: u32,
    /// Where its arm numbers begin in `MoveTable::arms`.
    pub offset: u32,
    /// The high half of its bounds.
    pub low: u16,
    /// The low half.
    pub length: u16,
}

impl Row {
    /// `bounds` is `low << 16 | length`.
    pub const fn new(first: u32, offset: u32, bounds: u32) -> Self {
        Row { first, offset, low: (bounds >> 16) as u16, length: bounds as u16 }
    }
}

/// The `first` of a state that valid input does not come to.
pub const NO_ROW: u32 = u32::MAX;

/// The routines for valid input, as data.
#[derive(Clone, Debug)]
pub struct MoveTable {
    /// How many states there are.
    pub states: u32,
    /// The row of each state, and then those within routines.
    pub rows: Cow<'static, [Row]>,
    /// Arm numbers by token kind.
    pub arms: Cow<'static, [u16]>,
    /// The moves of all rows.
    pub moves: Cow<'static, [Move]>,
    /// Lists of states.
    pub pushes: Cow<'static, [u32]>,
    /// By state, for `Fast::unwind`.
    pub silent: Cow<'static, [u8]>,
}

impl MoveTable {
    /// As `Language::run`. `DEFERS` says whether the language has tables for that, and
    /// `CONTEXT` whether it may have a `watched_context`.
    #[inline(never)]
    pub fn run<L: Language, S: Sink, const DEFERS: bool, const CONTEXT: bool>(
        &self,
        language: L,
        start: Start<'_>,
        sink: S,
    ) -> (Stop, S) {
        let (rows, arms, moves) = (&self.rows[..], &self.arms[..], &self.moves[..]);
        let (pushes, silent) = (&self.pushes[..], &self.silent[..]);
        let (mut fast, mut next) = Fast::<L, S, DEFERS, CONTEXT>::start(language, start, sink);
        let stopped = 'tokens: loop {
            let (kind, row) = (fast.look(), &rows[next as usize]);
            // Within a routine, a token that is not scanned takes arm 0, which stops.
            if next < self.states
                && (row.first == NO_ROW
                    || kind == MISS
                    || fast.is_full()
                    || fast.is_cramped(MOST_PUSHES))
            {
                break next;
            }
            let arm = arm_number(arms, row.offset, row.low.into(), row.length.into(), kind);
            let mut at = row.first as usize + arm;
            next = loop {
                let step = &moves[at];
                if step.does & (does::GUARD | does::ENTER | does::WRAP | does::OPEN) != 0 {
                    if step.does & does::GUARD != 0 && fast.is_refused() {
                        break 'tokens step.state;
                    }
                    if step.does & does::ENTER != 0 {
                        fast.enter(step.opened);
                    } else if step.does & does::WRAP != 0 {
                        fast.wrap(step.opened);
                    }
                    if step.does & does::OPEN != 0 {
                        fast.open();
                    }
                }
                if step.does & does::TAKE != 0 {
                    let is_renamed = step.does & does::RENAME != 0;
                    fast.take(if is_renamed { step.renamed } else { fast.own_kind() });
                }
                if step.does & does::EXIT != 0 {
                    fast.exit(step.closed);
                }
                if step.does & does::PUSH != 0 {
                    let states = pushes[step.state as usize..].iter();
                    states.take_while(|&&state| state != 0).for_each(|&state| fast.push(state));
                }
                if step.then == then::ROW {
                    break step.target;
                } else if step.then == then::RETURN {
                    break fast.unwind(silent);
                }
                at = step.target as usize;
                match step.then {
                    then::MOVE => {}
                    then::STOP => break 'tokens step.target,
                    _ => {
                        let Move { state, target: test, .. } = moves[at];
                        match if DEFERS { fast.defer(test) } else { fast.peek(test) } {
                            usize::MAX => break 'tokens state,
                            choice => at += 1 + choice,
                        }
                    }
                }
            };
        };
        fast.stop(stopped)
    }
}
