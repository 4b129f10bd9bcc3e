//! The hot routines of the plan in, the function `run_fast` out.
//!
//! Jumps are `goto`s, and returns go through one `switch`. Wherever the code cannot go on it stops
//! with a state, and the runtime's general machine takes over from there.

use ellkay_lowering::Opening;
use ellkay_lowering::machine::{StateId, TestId};
use ellkay_lowering::pack::test_offsets;
use ellkay_lowering::plan::{End, Routine, Step, Steps};
use index_vec::IndexVec;
use std::collections::HashSet;

use super::{enumerator, spell, token};
use crate::direct::{Next, count_scans, hot_routines};
use crate::portable::{KindList, Program};
use crate::writer::Writer;

/// Scans and events are inlined at every use if that takes at most this many branches. Then the
/// compiler joins each state's dispatch to the lexer's own, and keeps the machine in registers.
const MOST_INLINED: usize = 1500;
/// About what an inlined event and its held-back trivia add to a step.
const EVENT_SIZE: usize = 4;
/// A grammar with more steps than this runs on the runtime's table loop, since a compiler's time
/// grows faster than a function's size.
const MOST_STEPS: usize = 4000;

fn steps(hot: &[(StateId, &Routine)]) -> usize {
    hot.iter().map(|(_, routine)| routine.steps.size()).sum()
}

/// Whether to inline a scan of this size wherever the machine needs a token.
pub fn is_fused(program: &Program<'_>, scan_size: usize) -> bool {
    let hot = hot_routines(&program.plan);
    let scans: usize = hot.iter().map(|(_, it)| count_scans(&it.steps, it.has_token)).sum();
    scans * scan_size + steps(&hot) * EVENT_SIZE <= MOST_INLINED
}

pub fn print(program: &Program<'_>, out: &mut Writer) {
    let hot = hot_routines(&program.plan);
    out.open("OUTLINE void run_fast(Parser *p) {");
    if hot.is_empty() || steps(&hot) > MOST_STEPS {
        out.line("run_tables(p);");
        return out.close("}");
    }
    // A label that nothing goes to is a warning.
    let (mut labels, mut returns) = (HashSet::new(), false);
    let mut todo: Vec<&Steps> = hot.iter().map(|(_, routine)| &routine.steps).collect();
    while let Some(steps) = todo.pop() {
        match steps.end {
            End::Jump(state) if hot.binary_search_by_key(&state, |it| it.0).is_ok() => {
                _ = labels.insert(state)
            }
            End::Return => returns = true,
            _ => todo.extend(steps.arms()),
        }
    }
    out.line("#define STOP(at) do { state = at; goto stop; } while (0)");
    out.line("Fast registers = fast_begin(p), *f = &registers;\nuint32_t state = p->state;");
    out.line(if returns { "dispatch:\nswitch (state) {" } else { "switch (state) {" });
    let mut printer = Printer { program, out, labels, tests: test_offsets(&program.table.machine) };
    hot.iter().for_each(|&(id, routine)| printer.routine(id, routine));
    out.line("}\nstop:\nfast_end(f, state);\n#undef STOP");
    out.close("}");
}

struct Printer<'a> {
    program: &'a Program<'a>,
    out: &'a mut Writer,
    labels: HashSet<StateId>,
    tests: IndexVec<TestId, u32>,
}

impl Printer<'_> {
    fn routine(&mut self, id: StateId, routine: &Routine) {
        let (number, purpose) =
            (id.index(), spell::comment(&self.program.table.machine.state(id).label));
        let label =
            if self.labels.contains(&id) { format!(" state{number}:") } else { String::new() };
        self.out.open(format!("case {number}:{label} /* {purpose} */"));
        self.out.line(format!("if (!has_room(f, {})) STOP({number});", routine.pushes));
        self.steps(&routine.steps, if routine.has_token { Next::Scanned } else { Next::Unknown });
        self.out.dedent();
    }

    fn step(&self, step: Step, next: Next) -> String {
        let program = self.program;
        let node = |kind: usize| enumerator(program, KindList::Nodes, &program.names.nodes[kind]);
        match step {
            Step::Open(Opening::Enter, kind) => format!("fast_enter(f, {});", node(kind.index())),
            Step::Open(Opening::Wrap, kind) => format!("fast_wrap(f, {});", node(kind.index())),
            Step::Exit(kind) => format!("fast_exit(f, {});", node(kind.index())),
            Step::Take { rename, .. } => match (rename, next) {
                (Some(kind), _) | (None, Next::Is(kind)) => {
                    format!("fast_take(f, {});", token(program, kind.index()))
                }
                (None, _) => "fast_take(f, f->kind);".into(),
            },
            Step::NoteBracket => "fast_open(f);".into(),
            Step::Push(state) => format!("fast_push(f, {});", state.index()),
            Step::Guard(state) => format!("if (!fast_guard(f)) STOP({});", state.index()),
        }
    }

    /// Control never leaves the printed code by its end.
    fn steps(&mut self, steps: &Steps, mut next: Next) {
        for &step in &steps.steps {
            self.out.line(self.step(step, next));
            next = if matches!(step, Step::Take { .. }) { Next::Unscanned } else { next };
        }
        match &steps.end {
            End::Jump(state) if self.labels.contains(state) => {
                self.out.line(format!("goto state{};", state.index()))
            }
            End::Jump(state) | End::Fail(state) => {
                self.out.line(format!("STOP({});", state.index()))
            }
            End::Return => self.out.line("state = fast_pop(f);\ngoto dispatch;"),
            End::Finish(_) => unreachable!("the general machine finishes"),
            End::Switch { arms, otherwise } => {
                self.out.line(match next {
                    Next::Unknown => "switch (fast_look(f)) {",
                    Next::Unscanned => "switch (fast_scan(f)) {",
                    Next::Scanned | Next::Is(_) => "switch (f->kind) {",
                });
                for (tokens, arm) in arms {
                    let cases: Vec<String> = tokens
                        .iter()
                        .map(|id| format!("case {}:", token(self.program, id.index())))
                        .collect();
                    let lines: Vec<String> = cases.chunks(3).map(|line| line.join(" ")).collect();
                    let only = tokens.iter().next().filter(|_| tokens.len() == 1);
                    self.arm(&lines.join("\n"), arm, only.map_or(Next::Scanned, Next::Is));
                }
                self.arm("default:", otherwise, Next::Scanned);
                self.out.line("}");
            }
            End::Peek { test, origin, arms } => {
                self.out.line(format!("switch (fast_peek(f, {})) {{", self.tests[*test]));
                arms.iter()
                    .for_each(|(choice, arm)| self.arm(&format!("case {choice}:"), arm, next));
                self.arm("default:", &Steps { steps: Vec::new(), end: End::Fail(*origin) }, next);
                self.out.line("}");
            }
        }
    }

    fn arm(&mut self, labels: &str, steps: &Steps, next: Next) {
        self.out.open(labels);
        self.steps(steps, next);
        self.out.dedent();
    }
}
