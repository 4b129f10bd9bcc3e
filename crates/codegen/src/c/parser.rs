//! The hot routines of the plan in, the function `run_fast` out.
//!
//! The code scans in one place, and then switches on the state. A scan in each state made JSON a
//! fifth faster, for four times the build time. Wherever the code cannot go on it stops with a
//! state, and the runtime's general machine takes over from there.

use ellkay_lowering::machine::StateId;
use ellkay_lowering::pack::TestWords;
use ellkay_lowering::plan::{End, Step, Steps};
use ellkay_lowering::{Opening, TokenId};

use super::{enumerator, spell, token};
use crate::direct::{self, hot_routines};
use crate::portable::{KindList, Program};
use crate::writer::Writer;

/// Up to this many steps, the scan and the events are inlined, which keeps the machine in registers.
const MOST_INLINED: usize = 1200;
/// A grammar with more steps than this runs on the runtime's table loop, since a compiler's time
/// grows faster than a function's size.
const MOST_STEPS: usize = 3500;

/// The steps of the direct code, if the grammar is to have any.
fn size(program: &Program<'_>) -> Option<usize> {
    direct::size(&program.plan, MOST_STEPS)
}

/// Whether to inline the machine's operations. The table loop has only one use of each.
pub fn is_fused(program: &Program<'_>) -> bool {
    size(program).is_none_or(|size| size <= MOST_INLINED)
}

pub fn print(program: &Program<'_>, out: &mut Writer) {
    out.open("OUTLINE void run_fast(Parser *p) {");
    if size(program).is_none() {
        out.line("run_tables(p);");
        return out.close("}");
    }
    out.line("Fast registers = fast_begin(p), *f = &registers;\nuint32_t state = p->state;");
    out.open("while (fast_look(f) != MISS && has_room(f, 0)) {");
    out.line("switch (state) {");
    let mut printer = Printer { program, out, tests: TestWords::new(&program.table.machine) };
    for (id, routine) in hot_routines(&program.plan) {
        let label = spell::comment(&program.table.machine.state(id).label);
        printer.out.open(format!("case {}: /* {label} */", id.index()));
        if routine.pushes > 0 {
            printer.out.line(format!("if (!has_room(f, {})) goto stop;", routine.pushes));
        }
        printer.steps(&routine.steps, None);
        printer.out.dedent();
    }
    out.line("default:\n    goto stop;\n}");
    out.close("}");
    out.line("stop:\nfast_end(f, state);");
    out.close("}");
}

struct Printer<'a> {
    program: &'a Program<'a>,
    out: &'a mut Writer,
    tests: TestWords,
}

fn jump(state: StateId) -> String {
    format!("state = {}; continue;", state.index())
}

fn stop(state: StateId) -> String {
    format!("state = {}; goto stop;", state.index())
}

impl Printer<'_> {
    /// `known` is the next token's kind, where only one is possible.
    fn step(&mut self, step: Step, known: Option<TokenId>) {
        let program = self.program;
        let node = |kind: usize| enumerator(program, KindList::Nodes, &program.names.nodes[kind]);
        self.out.line(match step {
            Step::Open(Opening::Enter, kind) => format!("fast_enter(f, {});", node(kind.index())),
            Step::Open(Opening::Wrap, kind) => format!("fast_wrap(f, {});", node(kind.index())),
            Step::Exit(kind) => format!("fast_exit(f, {});", node(kind.index())),
            Step::Take { rename, .. } => match rename.or(known) {
                Some(kind) => format!("fast_take(f, {});", token(program, kind.index())),
                None => "fast_take(f, kind_of(f->symbol));".into(),
            },
            Step::NoteBracket => "fast_open(f);".into(),
            Step::Push(state) => format!("fast_push(f, {});", state.index()),
            Step::Guard(state) => format!("if (!fast_guard(f)) {{ {} }}", stop(state)),
        });
    }

    /// Control never leaves the printed code by its end.
    fn steps(&mut self, steps: &Steps, known: Option<TokenId>) {
        steps.steps.iter().for_each(|&step| self.step(step, known));
        match &steps.end {
            End::Jump(state) => self.out.line(jump(*state)),
            End::Return => self.out.line("state = fast_pop(f); continue;"),
            End::Fail(state) => self.out.line(stop(*state)),
            End::Finish(_) => unreachable!("the general machine finishes"),
            End::Switch { otherwise, .. } if steps.takes_token() => {
                let (pushes, state) = otherwise.handover();
                pushes.iter().for_each(|&push| self.step(push, None));
                self.out.line(jump(state));
            }
            End::Switch { arms, otherwise } => {
                self.out.line("switch (f->symbol) {");
                for (tokens, arm) in arms {
                    let cases: Vec<String> = tokens.iter().map(|it| self.case(it)).collect();
                    let lines: Vec<String> = cases.chunks(3).map(|line| line.join(" ")).collect();
                    let only = self.program.table.machine.alphabet.only_kind(tokens);
                    self.arm(&lines.join("\n"), arm, only);
                }
                self.arm("default:", otherwise, None);
                self.out.line("}");
            }
            End::Peek { test, origin, arms } => {
                self.out.line(format!("switch (fast_peek(f, {})) {{", self.tests.argument(*test)));
                for (choice, arm) in arms {
                    self.arm(&format!("case {choice}:"), arm, known);
                }
                self.out.line(format!("default:\n    {}\n}}", stop(*origin)));
            }
        }
    }

    /// A symbol past the kinds has no name.
    fn case(&self, symbol: TokenId) -> String {
        match symbol.index() {
            kind if kind < self.program.names.tokens.len() => {
                format!("case {}:", token(self.program, kind))
            }
            number => format!("case {number}:"),
        }
    }

    fn arm(&mut self, labels: &str, steps: &Steps, known: Option<TokenId>) {
        self.out.open(labels);
        self.steps(steps, known);
        self.out.dedent();
    }
}
