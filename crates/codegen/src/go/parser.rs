//! The hot routines of the plan in, the cases of the runtime's method `direct` out.
//!
//! A case goes on to another state with the same token by reaching its end, with a new token by
//! `goto nextToken`, and on the general machine by `goto stop`.

use ellkay_lowering::machine::StateId;
use ellkay_lowering::pack::TestWords;
use ellkay_lowering::plan::{End, Routine, Step, Steps};
use ellkay_lowering::scan;
use ellkay_lowering::{Opening, TokenId};

use super::{lexer, spell, watches_context};
use crate::direct::{self, hot_routines};
use crate::portable::Program;
use crate::writer::Writer;

/// A grammar with more steps than this runs on the runtime's loop over tables, since the compiler's
/// time grows faster than a function's size.
const MOST_STEPS: usize = 1200;

/// The runtime's batch has room for two routines with so many events, whatever else it holds.
const MOST_EVENTS: usize = 40;
/// The most steps, with two for each piece of the scan's code, at which the scan is inlined. Go
/// inlines next to nothing into a function that is much larger.
const MOST_WITH_SCAN: usize = 300;
/// A state that takes only so many tokens, each of one byte, tests for them without a scan.
const MOST_BYTE_TESTS: usize = 3;

/// None in a grammar that defers, where most tokens come from the queue that threads have filled.
fn routines<'a>(program: &'a Program<'_>) -> Vec<(StateId, &'a Routine)> {
    let hot = hot_routines(&program.plan);
    let is_direct = !program.features.defers
        && direct::size(&program.plan, MOST_STEPS).is_some()
        && hot.iter().all(|(_, routine)| direct::most_events(&routine.steps) <= MOST_EVENTS);
    if is_direct { hot } else { Vec::new() }
}

/// The automaton that scans every token, if it has code, and the parser is direct.
fn only_scan(program: &Program<'_>) -> Option<(usize, scan::Plan)> {
    let [mode] = &program.table.lexer.modes.raw[..] else { return None };
    if routines(program).is_empty() || watches_context(program.table) {
        return None;
    }
    let automaton = mode.automaton.index();
    Some((automaton, lexer::plans(program).swap_remove(automaton)?))
}

fn inline_scan(program: &Program<'_>) -> Option<(usize, scan::Plan)> {
    only_scan(program).filter(|(_, plan)| {
        let mut pieces = 0;
        plan.code.walk(&mut |_| pieces += 1);
        direct::size(&program.plan, MOST_WITH_SCAN.saturating_sub(2 * pieces)).is_some()
    })
}

pub fn print_bounds(program: &Program<'_>, out: &mut Writer) {
    let routines = routines(program);
    let most = |of: fn(&Routine) -> usize| routines.iter().map(|it| of(it.1)).max().unwrap_or(0);
    let (is_direct, is_inline) = (!routines.is_empty(), inline_scan(program).is_some());
    out.line(format!("const hasDirectParser, scansInline = {is_direct}, {is_inline}"));
    let (events, pushes) = (most(|it| direct::most_events(&it.steps)), most(|it| it.pushes));
    out.line(format!("const mostRoutineEvents, mostRoutinePushes = {events}, {pushes}"));
}

pub fn print_scan(program: &Program<'_>, out: &mut Writer) {
    if let Some((automaton, plan)) = inline_scan(program) {
        lexer::print_inline(program, automaton, &plan, out);
    }
}

pub fn print_routines(program: &Program<'_>, out: &mut Writer) {
    let tables = program.table.lexer.pack();
    let mut one_byte_tokens =
        inline_scan(program).map_or_else(Vec::new, |(_, plan)| direct::one_byte_tokens(&plan.code));
    one_byte_tokens.retain(|&(_, kind)| tables.effect(kind).is_none());
    let tests = TestWords::new(&program.table.machine);
    let mut printer = Printer { program, out, tests, one_byte_tokens };
    for (id, routine) in routines(program) {
        let label = spell::comment(&program.table.machine.state(id).label);
        printer.out.open(format!("case {}: {label}", id.index()));
        if routine.pushes > 0 {
            printer.out.open("if m.depth > m.safeDepth {");
            printer.out.line("goto stop");
            printer.out.close("}");
        }
        printer
            .steps(&routine.steps, Next { kind: None, may_follow_trivia: true, is_scanned: true });
        printer.out.dedent();
    }
}

/// What is known of the next token.
#[derive(Clone, Copy)]
struct Next {
    /// Its kind, where only one is possible.
    kind: Option<TokenId>,
    may_follow_trivia: bool,
    /// Whether a scan found it, and not a test of one byte.
    is_scanned: bool,
}

struct Printer<'a> {
    program: &'a Program<'a>,
    out: &'a mut Writer,
    tests: TestWords,
    one_byte_tokens: Vec<(u8, u16)>,
}

fn stop(state: StateId) -> String {
    format!("state = {}\ngoto stop", state.index())
}

impl<'a> Printer<'a> {
    fn step(&mut self, step: Step, next: &mut Next) {
        let program = self.program;
        let node = |event: &str, kind: usize| format!("{event}, Node{}", program.names.nodes[kind]);
        let before_trivia = |event: String| match next.may_follow_trivia {
            true => format!("n = m.putBeforeTrivia(out, n, held, {event})"),
            false => format!("n = putNode(out, n, {event})"),
        };
        let line = match step {
            Step::Open(Opening::Enter, kind) => {
                format!("n, held = putNode(out, n, {}), 0", node("EventEnter", kind.index()))
            }
            Step::Open(Opening::Wrap, kind) => before_trivia(node("EventWrap", kind.index())),
            Step::Exit(kind) => before_trivia(node("EventExit", kind.index())),
            Step::Take { rename, .. } => {
                let known = rename.or(next.kind).map(|kind| spell::token(program, kind.index()));
                let kind = known.as_deref().unwrap_or("symbol.kind()");
                format!("n, held = putToken(out, n, {kind}, start, at), 0")
            }
            Step::NoteBracket => "m.frames[m.depth].opener = start".into(),
            Step::Push(state) => format!("m.pushInRoom({})", state.index()),
            Step::Guard(state) => {
                self.out.open("if !m.passesGuard(symbol) {");
                self.out.line(stop(state));
                return self.out.close("}");
            }
        };
        self.out.line(line);
        next.may_follow_trivia &=
            !matches!(step, Step::Open(Opening::Enter, _) | Step::Take { .. });
    }

    fn steps(&mut self, steps: &Steps, mut next: Next) {
        steps.steps.iter().for_each(|&step| self.step(step, &mut next));
        match &steps.end {
            End::Jump(state) if steps.takes_token() => self.go_on_with_new_token(*state, next),
            End::Jump(state) => self.out.line(format!("state = {}", state.index())),
            End::Return if steps.takes_token() => self.out.line("state = m.pop()\ngoto nextToken"),
            End::Return => self.out.line("state = m.pop()"),
            End::Fail(state) => self.out.line(stop(*state)),
            End::Finish(_) => unreachable!("the general machine finishes"),
            End::Switch { otherwise, .. } if steps.takes_token() => {
                let (pushes, state) = otherwise.handover();
                pushes.iter().for_each(|&push| self.step(push, &mut next));
                self.go_on_with_new_token(state, next);
            }
            End::Switch { arms, otherwise } if arms.is_empty() => self.steps(otherwise, next),
            End::Switch { arms, otherwise } => {
                self.out.open("switch TokenKind(symbol) {");
                for (tokens, arm) in arms {
                    let cases: Vec<String> = tokens.iter().map(|it| self.symbol(it)).collect();
                    spell::label(format!("case {}", cases.join(", ")), self.out);
                    let kind = self.program.table.machine.alphabet.only_kind(tokens);
                    self.steps(arm, Next { kind, ..next });
                }
                spell::label("default", self.out);
                self.steps(otherwise, Next { kind: None, ..next });
                self.out.close("}");
            }
            End::Peek { test, origin, arms } => {
                self.out
                    .open(format!("switch m.peekUnqueued({}, at) {{", self.tests.argument(*test)));
                for (choice, arm) in arms {
                    spell::label(format!("case {choice}"), self.out);
                    self.steps(arm, next);
                }
                spell::label("default", self.out);
                self.out.line(stop(*origin));
                self.out.close("}");
            }
        }
    }

    fn go_on_with_new_token(&mut self, state: StateId, last: Next) {
        if let Some(tests) = self.byte_tests(state).filter(|_| last.is_scanned) {
            self.out.open(
                "if uint(at) < uint(len(input)) && n < m.scansBelow && m.depth <= m.safeDepth {",
            );
            for (byte, kind, arm) in tests {
                self.out.open(format!("if input[at] == {} {{", spell::byte(byte)));
                self.out.line("start, at = at, at+1");
                self.steps(
                    arm,
                    Next { kind: Some(kind), may_follow_trivia: false, is_scanned: false },
                );
                self.out.close("}");
            }
            self.out.close("}");
        }
        self.out.line(format!("state = {}\ngoto nextToken", state.index()));
    }

    /// If a state does nothing but take one of a few tokens of one byte: each byte, kind and arm.
    fn byte_tests(&self, state: StateId) -> Option<Vec<(u8, TokenId, &'a Steps)>> {
        let routine = self.program.plan.routines[state].as_ref().filter(|it| it.is_hot)?;
        let ([], End::Switch { arms, .. }) = (&routine.steps.steps[..], &routine.steps.end) else {
            return None;
        };
        let test = |kind: TokenId, arm: &'a Steps| {
            let (byte, _) = self.one_byte_tokens.iter().find(|it| it.1 == kind.raw())?;
            let guards = arm.steps.iter().any(|step| matches!(step, Step::Guard(_)));
            (arm.takes_token() && !guards).then_some((*byte, kind, arm))
        };
        let tests = arms.iter().flat_map(|(kinds, arm)| kinds.iter().map(move |it| test(it, arm)));
        tests.collect::<Option<Vec<_>>>().filter(|it| (1..=MOST_BYTE_TESTS).contains(&it.len()))
    }

    /// A symbol past the kinds has no name.
    fn symbol(&self, symbol: TokenId) -> String {
        match symbol.index() {
            kind if kind < self.program.names.tokens.len() => spell::token(self.program, kind),
            number => number.to_string(),
        }
    }
}
