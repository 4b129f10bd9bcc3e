//! The interpreter's stand-in for a parser's direct code: the plan as a table of moves.
//!
//! The runtime's own loop takes an indirect jump for each operation. Here one load gives all that
//! a token does, and most tokens just get consumed.

use ellkay_lowering::machine::TestId;
use ellkay_lowering::pack::test_offsets;
use ellkay_lowering::plan::{End, Plan, Step, Steps};
use ellkay_lowering::{Opening, StateTable};
use ellkay_runtime::Language;
use ellkay_runtime::machine::{Fast, MISS, MOST_PUSHES, Sink, Start, Stop};

/// Rows stop being added at this many cells, and the general machine runs the states that are left.
const MOST_CELLS: usize = 1 << 22;

/// What a move does, in this order.
const ENTER: u8 = 1;
const WRAP: u8 = 2;
const PUSH: u8 = 4;
const NOTE_BRACKET: u8 = 8;
const TAKE: u8 = 16;
const RENAME: u8 = 32;
const EXIT: u8 = 64;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Then {
    /// Goes on with the following move.
    #[default]
    Next,
    /// Stops in the state `target` unless a caller accepts the token, and goes on otherwise.
    Guard,
    Row,
    Return,
    Stop,
    /// `target` is an index of `Moves::peeks`.
    Peek,
}

#[derive(Clone, Copy, Default)]
struct Move {
    does: u8,
    then: Then,
    opened: u16,
    renamed: u16,
    closed: u16,
    pushed: u32,
    target: u32,
}

#[derive(Clone)]
struct Peek {
    test: u32,
    origin: u32,
    /// The first move of each choice.
    arms: Vec<u32>,
}

#[derive(Clone)]
pub(crate) struct Moves {
    /// The first move, by row and token kind.
    cells: Vec<u32>,
    kinds: usize,
    /// Each state's row, as an offset of `cells`; `NO_ROW` if valid input does not come there.
    rows: Vec<u32>,
    moves: Vec<Move>,
    peeks: Vec<Peek>,
}

const NO_ROW: u32 = u32::MAX;
/// Marks a target of `Then::Row` that is a state, and not a row within a routine.
const STATE: u32 = 1 << 31;

struct Builder<'a> {
    table: Moves,
    tests: &'a dyn Fn(TestId) -> u32,
}

impl Moves {
    pub fn new(table: &StateTable, plan: &Plan) -> Moves {
        let (offsets, kinds) = (test_offsets(&table.machine), table.lexer.kinds.len());
        let (cells, rows, moves, peeks) = Default::default();
        let mut builder = Builder {
            table: Moves { cells, kinds, rows, moves, peeks },
            tests: &|test| offsets[test],
        };
        for routine in &plan.routines {
            let routine = routine
                .as_ref()
                .filter(|routine| routine.is_hot && builder.table.cells.len() < MOST_CELLS);
            let row = routine.map_or(NO_ROW, |routine| match &routine.steps {
                Steps { steps, end: End::Switch { arms, otherwise } } if steps.is_empty() => {
                    builder.row(arms, otherwise)
                }
                steps => builder.row(&[], steps),
            });
            builder.table.rows.push(row);
        }
        builder.table
    }

    /// As `Language::run`.
    #[inline(never)]
    pub fn run<L: Language, S: Sink>(&self, language: L, start: Start<'_>, sink: S) -> (Stop, S) {
        let (cells, rows, moves, last_kind) =
            (&self.cells[..], &self.rows[..], &self.moves[..], self.kinds - 1);
        let (mut fast, state) = Fast::new(language, start, sink);
        let mut row = STATE | state;
        let stopped = 'tokens: loop {
            let kind = fast.look();
            if row & STATE != 0 {
                let state = row & !STATE;
                row = rows[state as usize];
                if row == NO_ROW || kind == MISS || fast.is_full() || fast.is_cramped(MOST_PUSHES) {
                    break state;
                }
            }
            // Within a routine, a token that is not scanned goes the way of the unmatched one: it stops.
            let mut at = cells[row as usize + usize::from(kind).min(last_kind)] as usize;
            row = loop {
                let step = &moves[at];
                if step.does & (ENTER | WRAP | PUSH | NOTE_BRACKET) != 0 {
                    if step.does & ENTER != 0 {
                        fast.enter(step.opened);
                    } else if step.does & WRAP != 0 {
                        fast.wrap(step.opened);
                    }
                    if step.does & PUSH != 0 {
                        fast.push(step.pushed);
                    }
                    if step.does & NOTE_BRACKET != 0 {
                        fast.open();
                    }
                }
                if step.does & TAKE != 0 {
                    fast.take(if step.does & RENAME != 0 { step.renamed } else { kind });
                }
                if step.does & EXIT != 0 {
                    fast.exit(step.closed);
                }
                if step.then == Then::Row {
                    break step.target;
                } else if step.then == Then::Return {
                    break STATE | fast.pop();
                }
                at = match step.then {
                    Then::Stop => break 'tokens step.target,
                    Then::Guard if fast.is_refused() => break 'tokens step.target,
                    Then::Peek => {
                        let peek = &self.peeks[step.target as usize];
                        let Some(&arm) = peek.arms.get(fast.peek(peek.test)) else {
                            break 'tokens peek.origin;
                        };
                        arm as usize
                    }
                    _ => at + 1,
                };
            };
        };
        fast.stop(stopped)
    }
}

impl Builder<'_> {
    fn row(&mut self, arms: &[(ellkay_lowering::TokenSet, Steps)], otherwise: &Steps) -> u32 {
        let mut cells = vec![self.steps(otherwise); self.table.kinds];
        for (tokens, arm) in arms {
            let first = self.steps(arm);
            tokens.iter().for_each(|token| cells[token.index()] = first);
        }
        self.table.cells.extend(cells);
        (self.table.cells.len() - self.table.kinds) as u32
    }

    /// Adds the moves for `steps`, and gives the first.
    fn steps(&mut self, steps: &Steps) -> u32 {
        let (mut moves, mut last) = (Vec::new(), Move::default());
        for &step in &steps.steps {
            let does = match step {
                Step::Open(Opening::Enter, _) => ENTER,
                Step::Open(Opening::Wrap, _) => WRAP,
                Step::Push(_) => PUSH,
                Step::NoteBracket => NOTE_BRACKET,
                Step::Take { rename, .. } => TAKE | rename.map_or(0, |_| RENAME),
                Step::Exit(_) => EXIT,
                Step::Guard(state) => {
                    moves.push(Move {
                        then: Then::Guard,
                        target: state.raw(),
                        ..std::mem::take(&mut last)
                    });
                    continue;
                }
            };
            // A move does each thing once and in its order, and opens one node.
            if last.does >= does & !RENAME || (does == WRAP && last.does != 0) {
                moves.push(std::mem::take(&mut last));
            }
            last.does |= does;
            match step {
                Step::Open(_, kind) => last.opened = kind.raw(),
                Step::Push(state) => last.pushed = state.raw(),
                Step::Take { rename: Some(kind), .. } => last.renamed = kind.raw(),
                Step::Exit(kind) => last.closed = kind.raw(),
                _ => {}
            }
        }
        (last.then, last.target) = match &steps.end {
            End::Jump(state) => (Then::Row, STATE | state.raw()),
            End::Return => (Then::Return, 0),
            End::Fail(state) => (Then::Stop, state.raw()),
            End::Finish(_) => unreachable!("the general machine finishes"),
            End::Switch { arms, otherwise } => (Then::Row, self.row(arms, otherwise)),
            End::Peek { test, origin, arms } => {
                let mut firsts = vec![0; arms.last().map_or(0, |arm| arm.0 + 1)];
                arms.iter().for_each(|(choice, arm)| firsts[*choice] = self.steps(arm));
                self.table.peeks.push(Peek {
                    test: (self.tests)(*test),
                    origin: origin.raw(),
                    arms: firsts,
                });
                (Then::Peek, self.table.peeks.len() as u32 - 1)
            }
        };
        let first = self.table.moves.len() as u32;
        self.table.moves.extend(moves.into_iter().chain([last]));
        first
    }
}
