//! Packs the hot routines of a plan as a table of moves, which stands in for direct code in the
//! interpreter and in a very large generated parser. `MoveTable` describes the format.

use ellkay_analysis::decide::{Opening, TokenSet};
use ellkay_runtime::machine::moves::{Move, MoveTable, NO_ROW, Row, does, then};
use rustc_hash::FxHashMap;

use crate::parser::machine::Machine;
use crate::parser::pack::TestWords;
use crate::parser::plan::{End, Plan, Step, Steps, silent_states};
use crate::parser::rows::{RowPool, word};

struct Packer<'a> {
    rows: Vec<Row>,
    arms: &'a mut RowPool,
    moves: Vec<Move>,
    pushes: Vec<u32>,
    /// The offset of each list in `pushes`.
    lists: FxHashMap<Vec<u32>, u32>,
    tests: TestWords,
}

pub fn pack_moves(machine: &Machine, plan: &Plan, arms: &mut RowPool) -> MoveTable {
    let mut packer = Packer {
        rows: vec![Row::new(NO_ROW, 0, 0); plan.routines.len()],
        arms,
        moves: Vec::new(),
        pushes: Vec::new(),
        lists: FxHashMap::default(),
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
        pushes: packer.pushes.into(),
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

    /// The offset of the states that these steps push.
    fn list(&mut self, steps: &[Step]) -> u32 {
        let state = |step: &Step| if let Step::Push(state) = step { state.raw() } else { 0 };
        *self.lists.entry(steps.iter().map(state).collect()).or_insert_with_key(|states| {
            let offset = word(self.pushes.len());
            self.pushes.extend(states.iter().chain(&[0]));
            offset
        })
    }

    /// Packs `steps`, with the first move at `at`.
    fn steps(&mut self, steps: &Steps, mut at: usize) {
        let is_push = |step: &Step| matches!(step, Step::Push(_));
        for run in steps.steps.chunk_by(|one, other| is_push(one) && is_push(other)) {
            let action = match run[0] {
                Step::Guard(_) => does::GUARD,
                Step::Open(Opening::Enter, _) => does::ENTER,
                Step::Open(Opening::Wrap, _) => does::WRAP,
                Step::NoteBracket => does::OPEN,
                Step::Take { rename, .. } => does::TAKE | rename.map_or(0, |_| does::RENAME),
                Step::Exit(_) => does::EXIT,
                Step::Push(_) => does::PUSH,
            };
            // A move does each thing once and in its order, and some things share a field.
            let rival = match action {
                does::WRAP => does::ENTER,
                does::PUSH => does::GUARD,
                _ => 0,
            };
            let done = self.moves[at].does;
            if done >= action & !does::RENAME || done & rival != 0 {
                self.moves.push(Move::default());
                let next = self.moves.len() - 1;
                (self.moves[at].then, self.moves[at].target, at) = (then::MOVE, word(next), next);
            }
            self.moves[at].does |= action;
            match run[0] {
                Step::Guard(origin) => self.moves[at].state = origin.raw(),
                Step::Open(_, kind) => self.moves[at].opened = kind.raw(),
                Step::Take { rename: Some(kind), .. } => self.moves[at].renamed = kind.raw(),
                Step::Exit(kind) => self.moves[at].closed = kind.raw(),
                Step::Push(_) => self.moves[at].state = self.list(run),
                Step::NoteBracket | Step::Take { .. } => {}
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
