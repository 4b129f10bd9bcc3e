//! Packs the hot routines of a plan as a table of moves, which stands in for direct code in the
//! interpreter and in a very large generated parser. `MoveTable` describes the format.

use ellkay_analysis::decide::{Opening, TokenSet};
use ellkay_runtime::machine::moves::{Move, MoveTable, NO_ROW, Row, does, then};

use crate::parser::machine::Machine;
use crate::parser::pack::TestWords;
use crate::parser::plan::{End, Plan, Step, Steps, silent_states};
use crate::parser::rows::{RowPool, word};

struct Packer<'a> {
    rows: Vec<Row>,
    arms: &'a mut RowPool,
    moves: Vec<Move>,
    tests: TestWords,
}

pub fn pack_moves(machine: &Machine, plan: &Plan, arms: &mut RowPool) -> MoveTable {
    let mut packer = Packer {
        rows: vec![Row::new(NO_ROW, 0, 0); plan.routines.len()],
        arms,
        moves: Vec::new(),
        tests: TestWords::new(machine),
    };
    for (state, routine) in plan.routines.iter_enumerated() {
        let Some(routine) = routine.as_ref().filter(|routine| routine.is_hot) else { continue };
        packer.rows[state.index()] = match &routine.steps {
            Steps { steps, end: End::Switch { arms, otherwise } } if steps.is_empty() => {
                packer.row(arms, otherwise)
            }
            steps => packer.row(&[], steps),
        };
    }
    MoveTable {
        states: word(plan.routines.len()),
        rows: packer.rows.into(),
        arms: packer.arms.cells.clone().into(),
        moves: packer.moves.into(),
        silent: silent_states(machine, plan).into_iter().map(u8::from).collect(),
    }
}

impl Packer<'_> {
    /// Makes room for moves that must stand side by side, and gives the first.
    fn reserve(&mut self, count: usize) -> usize {
        self.moves.resize(self.moves.len() + count, Move::default());
        self.moves.len() - count
    }

    fn row(&mut self, arms: &[(TokenSet, Steps)], otherwise: &Steps) -> Row {
        let first = self.reserve(1 + arms.len());
        let all = std::iter::once(otherwise).chain(arms.iter().map(|arm| &arm.1));
        all.zip(first..).for_each(|(arm, at)| self.steps(arm, at));
        let row = self.arms.add(arms.iter().map(|arm| &arm.0));
        Row::new(word(first), row.offset, row.bounds)
    }

    /// Ends the move at `at`, and makes room for the `count` that it leads to.
    fn lead_on(&mut self, at: usize, then: u8, count: usize) -> usize {
        let next = self.reserve(count);
        (self.moves[at].then, self.moves[at].target) = (then, word(next));
        next
    }

    /// Packs `steps`, with the first move at `at`.
    fn steps(&mut self, steps: &Steps, mut at: usize) {
        for &step in &steps.steps {
            let action = match step {
                Step::Open(Opening::Enter, _) => does::ENTER,
                Step::Open(Opening::Wrap, _) => does::WRAP,
                Step::Push(_) => does::PUSH,
                Step::NoteBracket => does::OPEN,
                Step::Take { rename, .. } => does::TAKE | rename.map_or(0, |_| does::RENAME),
                Step::Exit(_) => does::EXIT,
                Step::Guard(origin) => {
                    let header = self.lead_on(at, then::GUARD, 2);
                    (self.moves[header].state, at) = (origin.raw(), header + 1);
                    continue;
                }
            };
            // A move does each thing once and in its order, and opens one node.
            let done = self.moves[at].does;
            if done >= action & !does::RENAME || (action == does::WRAP && done != 0) {
                at = self.lead_on(at, then::MOVE, 1);
            }
            let last = &mut self.moves[at];
            last.does |= action;
            match step {
                Step::Open(_, kind) => last.opened = kind.raw(),
                Step::Push(state) => last.state = state.raw(),
                Step::Take { rename: Some(kind), .. } => last.renamed = kind.raw(),
                Step::Exit(kind) => last.closed = kind.raw(),
                _ => {}
            }
        }
        (self.moves[at].then, self.moves[at].target) = match &steps.end {
            End::Jump(state) => (then::ROW, state.raw()),
            End::Return => (then::RETURN, 0),
            End::Fail(state) => (then::STOP, state.raw()),
            End::Finish(_) => unreachable!("the general machine finishes"),
            End::Switch { arms, otherwise } => {
                let row = self.row(arms, otherwise);
                self.rows.push(row);
                (then::ROW, word(self.rows.len() - 1))
            }
            End::Peek { test, origin, arms } => {
                let header = self.reserve(2 + arms.last().map_or(0, |arm| arm.0));
                (self.moves[header].state, self.moves[header].target) =
                    (origin.raw(), self.tests.argument(*test));
                arms.iter().for_each(|(choice, arm)| self.steps(arm, header + 1 + choice));
                (then::PEEK, word(header))
            }
        };
    }
}
