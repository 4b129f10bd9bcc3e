//! Packs a planned state table into the flat arrays that every target's runtime reads.

use std::borrow::Cow;

use ellkay_analysis::decide::{Empty, Opening};
use ellkay_runtime::machine::moves::MoveTable;
use ellkay_runtime::machine::{DEFERRED, DeferralTables, ParserTables, op, point_flag};
use index_vec::IndexVec;

use crate::parser::machine::{Bracket, Machine, Outcome, PointId, PointKind, TestId};
use crate::parser::message_names::spell;
use crate::parser::moves::pack_moves;
use crate::parser::pack_context::remarks;
pub use crate::parser::pack_context::{looks_behind, matters_past_start, pack_context};
pub use crate::parser::pack_repairs::pack_repairs;
use crate::parser::pack_sets::pack_sets;
pub use crate::parser::pack_threads::decisions_by_arm;
use crate::parser::pack_threads::{deferring_rules, pack_threads};
use crate::parser::plan::{End, Plan, Step, Steps};
pub use crate::parser::rows::has_pages;
use crate::parser::rows::{RowPool, word};
use crate::table::StateTable;

/// How packed tables and direct code name tests.
pub struct TestWords {
    /// Each test's offset in `ParserTables::lookahead`.
    offsets: IndexVec<TestId, u32>,
    defers: bool,
}

impl TestWords {
    pub fn new(machine: &Machine) -> Self {
        let sizes = machine.tests.iter().map(|test| word(3 + 2 * test.cases.len()));
        let offsets = sizes.scan(0, |next, size| Some(std::mem::replace(next, *next + size)));
        TestWords { offsets: offsets.collect(), defers: machine.defers() }
    }

    /// The argument of a `PEEK` or, in a machine that defers, of a `DEFER` or a `FORK`.
    pub fn argument(&self, test: Option<TestId>) -> u32 {
        test.map_or(0, |test| self.offsets[test] + u32::from(self.defers))
    }
}

/// Nothing unless the machine has threads.
pub fn pack_deferrals(table: &StateTable) -> Option<DeferralTables> {
    let machine = &table.machine;
    let first_name = table.lexer.kinds.len() + table.names.sets.len();
    let tests = TestWords::new(machine);
    let pack =
        || pack_threads(machine, &pack_sets(machine).1, |test| tests.argument(test), first_name);
    machine.defers().then(pack)
}

pub fn pack(table: &StateTable, plan: &Plan) -> ParserTables {
    pack_into(table, plan, &mut RowPool::new(&table.machine.alphabet))
}

/// The tables and the moves. They branch alike, so `rows` of the one equals `arms` of the other.
pub fn pack_with_moves(table: &StateTable, plan: &Plan) -> (ParserTables, MoveTable) {
    let mut rows = RowPool::new(&table.machine.alphabet);
    let moves = pack_moves(&table.machine, plan, &mut rows);
    let tables = pack_into(table, plan, &mut rows);
    let arms = tables.rows.clone();
    (tables, MoveTable { arms, ..moves })
}

fn pack_into(table: &StateTable, plan: &Plan, rows: &mut RowPool) -> ParserTables {
    let machine = &table.machine;
    let (sets, offsets) = pack_sets(machine);
    let mut assembler = Assembler { code: Vec::new(), rows, tests: TestWords::new(machine) };
    // Points are numbered from 1, since 0 is the end of a rule.
    let point_word = |point: Option<PointId>| point.map_or(0, |point| point.raw() + 1);

    let mut states = vec![0; 4];
    for ((_, state), routine) in machine.live_states().zip(plan.routines.iter().flatten()) {
        let rest = state.point.map(|point| &machine.points[point]);
        let first = rest.map_or(0, |point| offsets[point.rest.first]);
        let empty = match rest.map_or(Empty::Always, |point| point.rest.empty) {
            Empty::Before(set) if offsets[set] != 0 => offsets[set] + 1,
            Empty::Never | Empty::Before(_) => 0,
            Empty::Always => 1,
        };
        states.extend([word(assembler.code.len()), point_word(state.point), first, empty]);
        assembler.steps(&routine.steps);
    }
    let mut points = vec![0; 7];
    for point in &machine.points {
        let (state, exit) = match point.kind {
            PointKind::Item(state) => (state.raw(), 0),
            PointKind::Exit(kind) => (0, kind.raw().into()),
        };
        let optional = if point.item.empty.is_never() { 0 } else { point_flag::OPTIONAL };
        let (flags, closes) = match point.bracket {
            Bracket::None => (optional, 0),
            Bracket::Opens => (optional | point_flag::OPENS, 0),
            Bracket::Closes(opener) => (optional, opener.raw().into()),
        };
        points.extend([
            offsets[point.item.first],
            offsets[point.sync],
            point_word(point.next),
            state,
            exit,
            flags,
            closes,
        ]);
    }
    let mut lookahead = Vec::new();
    for test in &machine.tests {
        lookahead.extend([word(test.cases.len()), word(test.fallback), test.is_exact.into()]);
        lookahead.extend(test.cases.iter().flat_map(|&(set, outcome)| match outcome {
            Outcome::Choice(choice) => [offsets[set], word(choice) << 1 | 1],
            Outcome::Test(next) => [offsets[set], assembler.tests.offsets[next] << 1],
            Outcome::Deferred => [offsets[set], DEFERRED << 1 | 1],
        }));
    }
    let words = (table.lexer.kinds.indices())
        .map(|id| spell(&table.lexer.kinds, table.lexer.layout, id))
        .chain(table.names.sets.iter().map(|named| named.name.clone()))
        .chain(deferring_rules(machine).into_iter().map(|rule| format!("`{rule}`")))
        .chain(remarks(&machine.alphabet).into_iter().map(String::from));
    ParserTables {
        code: assembler.code.into(),
        rows: assembler.rows.cells.clone().into(),
        states: states.into(),
        points: points.into(),
        lookahead: lookahead.into(),
        sets: sets.into(),
        kinds: table.lexer.kinds.last_idx().raw() + 1,
        named: table.names.sets.iter().map(|named| offsets[named.set]).collect(),
        words: words.map(Cow::Owned).collect(),
    }
}

struct Assembler<'a> {
    code: Vec<u32>,
    rows: &'a mut RowPool,
    tests: TestWords,
}

impl Assembler<'_> {
    fn emit(&mut self, operation: u32, argument: impl Into<u32>) {
        self.code.push(argument.into() << op::BITS | operation);
    }

    fn steps(&mut self, steps: &Steps) {
        for &step in &steps.steps {
            match step {
                Step::Open(Opening::Enter, kind) => self.emit(op::ENTER, kind.raw()),
                Step::Open(Opening::Wrap, kind) => self.emit(op::WRAP, kind.raw()),
                Step::Exit(kind) => self.emit(op::EXIT, kind.raw()),
                Step::Take { rename, put_off } => self.emit(
                    op::TAKE,
                    word(put_off << 16 | rename.map_or(0, |kind| kind.index() + 1)),
                ),
                Step::NoteBracket => self.emit(op::OPEN, 0u32),
                Step::Push(state) => self.emit(op::PUSH, state.raw()),
                Step::Guard(state) => self.emit(op::GUARD, state.raw()),
            }
        }
        match &steps.end {
            End::Jump(state) => self.emit(op::JUMP, state.raw()),
            End::Return => self.emit(op::RETURN, 0u32),
            End::Fail(state) => self.emit(op::FAIL, state.raw()),
            End::Finish(root) => self.emit(op::FINISH, root.map_or(0, |kind| kind.raw() + 1)),
            End::Switch { arms, otherwise } => {
                let row = self.rows.add(arms.iter().map(|arm| &arm.0));
                self.emit(op::SWITCH, row.offset);
                self.code.push(row.bounds);
                self.arms(
                    std::iter::once(&**otherwise)
                        .chain(arms.iter().map(|arm| &arm.1))
                        .enumerate()
                        .collect(),
                );
            }
            End::Peek { test, origin, arms } => {
                let operation = if self.tests.defers { op::DEFER } else { op::PEEK };
                self.emit(operation, self.tests.argument(*test));
                self.code.push(origin.raw());
                self.arms(arms.iter().map(|(choice, arm)| (*choice, arm)).collect());
            }
        }
    }

    /// A table of addresses by number, and then the arms.
    fn arms(&mut self, arms: Vec<(usize, &Steps)>) {
        let table = self.code.len();
        self.code.resize(table + arms.last().map_or(0, |arm| arm.0 + 1), 0);
        for (number, arm) in arms {
            self.code[table + number] = word(self.code.len());
            self.steps(arm);
        }
    }
}
