//! Prints the parser: its tables, and the hot routines of the plan as direct code.
//!
//! The code is one loop over a `match` on the state. Wherever it cannot go on it breaks out with a
//! state, and the runtime's general machine takes over from there.
//!
//! The lexer is inlined once, at the top of the loop. On JSON, a copy in each state made `for_each`
//! a tenth faster and trees no faster, for ten times the build time.

use ellkay_lowering::machine::StateId;
use ellkay_lowering::pack::{TestWords, pack, pack_deferrals, pack_repairs, pack_with_moves};
use ellkay_lowering::plan::{End, Plan, Routine, Step, Steps, silent_states};
use ellkay_lowering::views::pack_labels;
use ellkay_lowering::{Alphabet, NodeKindId, Opening, StateTable, TokenId, TokenSet};
use ellkay_runtime::machine::moves::{Move, MoveTable, NO_ROW, Row};
use ellkay_runtime::machine::{DeferralTables, LabelTables, ParserTables, RepairTables};

use super::text::{self, print_numbers};
use crate::direct::{has_too_many_labels, hot_routines};
use crate::names::Names;
use crate::writer::Writer;

/// Up to this many steps the sink is inlined at each, which keeps the machine in registers. A larger
/// grammar calls one copy, since users pay for the code again with each kind of sink.
const MOST_INLINED: usize = 1200;
/// Up to this many, the sink that builds trees is still inlined. For Lua, that makes them a quarter
/// faster and doubles the build time.
const MOST_INLINED_FOR_TREES: usize = 3000;
/// A grammar with more steps than this gets a table of moves in place of code, since rustc's time grows
/// faster than a function's size.
const MOST_STEPS: usize = 20_000;

/// Short names for the entries of a table of moves, which has tens of thousands.
const MOVE_MAKERS: &str = "
const X: rt::moves::Row = r(rt::moves::NO_ROW, 0, 0);

const fn r(first: u32, offset: u32, bounds: u32) -> rt::moves::Row {
    rt::moves::Row::new(first, offset, bounds)
}

const fn m(does: u8, then: u8, opened: u16, renamed: u16, closed: u16, state: u32, target: u32) -> rt::moves::Move {
    rt::moves::Move::new(does, then, [opened, renamed, closed], state, target)
}
";

struct Printer<'a> {
    out: &'a mut Writer,
    names: &'a Names,
    alphabet: &'a Alphabet,
    tests: TestWords,
    defers: bool,
    /// Whether returns go through `Fast::unwind`, of which there is one copy.
    unwinds: bool,
    /// Appended to the methods that have a form which is not inlined.
    shared: &'static str,
    /// The places within routines that look at a new token, from the number `first_place` on. Each
    /// is an arm beside the states, so that pushes can stay put off while the token is scanned.
    places: Vec<&'a End>,
    first_place: usize,
}

pub fn print(out: &mut Writer, table: &StateTable, plan: &Plan, names: &Names) {
    let hot = hot_routines(plan);
    let steps: usize = hot.iter().map(|(_, routine)| routine.steps.size()).sum();
    let has_moves = steps > MOST_STEPS || has_too_many_labels(&hot);
    let silent = silent_states(&table.machine, plan);
    let unwinds = !has_moves && hot.iter().any(|(id, _)| silent[*id]);
    let shared = match steps {
        _ if steps <= MOST_INLINED => "",
        _ if steps <= MOST_INLINED_FOR_TREES => "_shared",
        _ => "_apart",
    };

    out.line("#[rustfmt::skip]\n#[allow(clippy::never_loop, clippy::manual_range_patterns, clippy::match_single_binding)]");
    out.open("mod parser {");
    out.line("use super::rt::{self, Borrowed};\nuse super::{Language, NodeKind};\n");
    out.open("impl rt::Language for Language {");
    out.line("type Node = NodeKind;\n\n#[inline(always)]");
    out.line("fn node_kind(self, id: u16) -> NodeKind {\n    NodeKind::from_id(id)\n}\n\n#[inline(always)]");
    out.line("fn parser_tables(&self) -> &rt::ParserTables {\n    &TABLES\n}");
    out.line("\nfn repair_tables(&self) -> Option<&rt::RepairTables> {\n    Some(&REPAIRS)\n}");
    let (deferrals, defers) = (pack_deferrals(table), table.machine.defers());
    if defers {
        out.line("\n#[inline(always)]");
        out.line(
            "fn deferral_tables(&self) -> Option<&rt::DeferralTables> {\n    Some(&DEFERRALS)\n}",
        );
    }
    let labels = Some(pack_labels(&table.shapes)).filter(|labels| !labels.names.is_empty());
    if labels.is_some() {
        out.line("\n#[inline]");
        out.line("fn label_tables(&self) -> Option<&rt::LabelTables> {\n    Some(&LABELS)\n}");
    }
    if has_moves {
        out.line("\n#[inline]");
        out.open("fn run<S: rt::Sink>(self, start: rt::Start<'_>, sink: S) -> (rt::Stop, S) {");
        out.line(format!("MOVES.run::<_, _, {defers}, true>(self, start, sink)"));
        out.close("}");
    } else if !hot.is_empty() {
        let (tests, first_place) = (TestWords::new(&table.machine), plan.routines.len());
        let alphabet = &table.machine.alphabet;
        let places = Vec::new();
        Printer { out, names, alphabet, tests, defers, unwinds, shared, places, first_place }
            .machine(table, &hot);
    }
    out.close("}");
    if unwinds {
        out.open(format!("\nstatic SILENT: [u8; {}] = [", silent.len()));
        out.table(silent.iter().map(|&is_silent| u8::from(is_silent)));
        out.close("];");
    }
    if has_moves {
        let (tables, moves) = pack_with_moves(table, plan);
        print_tables(out, &tables);
        print_moves(out, &moves);
    } else {
        print_ids(out, "t", &names.tokens);
        print_ids(out, "n", &names.nodes);
        print_tables(out, &pack(table, plan));
    }
    print_repairs(out, &pack_repairs(table));
    deferrals.iter().for_each(|deferrals| print_deferrals(out, deferrals));
    labels.iter().for_each(|labels| print_labels(out, labels));
    out.close("}");
}

fn print_ids(out: &mut Writer, module: &str, names: &[String]) {
    out.line("\n#[allow(dead_code, non_upper_case_globals)]");
    out.open(format!("mod {module} {{"));
    names
        .iter()
        .enumerate()
        .for_each(|(id, name)| out.line(format!("pub const {name}: u16 = {id};")));
    out.close("}");
}

fn print_repairs(out: &mut Writer, tables: &RepairTables) {
    out.line("");
    out.open("static REPAIRS: rt::RepairTables = rt::RepairTables {");
    out.line("texts: Borrowed(&TEXTS),");
    print_numbers(out, "aliases", tables.aliases.iter());
    print_numbers(out, "point_names", tables.point_names.iter());
    print_numbers(out, "step_names", tables.step_names.iter());
    print_numbers(out, "name_lists", tables.name_lists.iter());
    print_numbers(out, "insides", tables.insides.iter());
    out.line(format!("has_nodes: {},", tables.has_nodes));
    out.close("};\n");
    out.open(format!("static TEXTS: [rt::Cow<'static, str>; {}] = [", tables.texts.len()));
    out.list(tables.texts.iter().map(|it| format!("Borrowed({})", text::string(it))));
    out.close("];");
}

fn print_labels(out: &mut Writer, tables: &LabelTables) {
    out.line("");
    out.open("static LABELS: rt::LabelTables = rt::LabelTables {");
    out.line("names: Borrowed(&LABEL_NAMES),");
    print_numbers(out, "shapes", tables.shapes.iter());
    out.close("};\n");
    out.open(format!("static LABEL_NAMES: [rt::Cow<'static, str>; {}] = [", tables.names.len()));
    out.list(tables.names.iter().map(|it| format!("Borrowed({})", text::string(it))));
    out.close("];");
}

fn print_deferrals(out: &mut Writer, tables: &DeferralTables) {
    out.line("");
    out.open("static DEFERRALS: rt::DeferralTables = rt::DeferralTables {");
    print_numbers(out, "steps", tables.steps.iter());
    print_numbers(out, "rows", tables.rows.iter());
    print_numbers(out, "targets", tables.targets.iter());
    print_numbers(out, "arms", tables.arms.iter());
    print_numbers(out, "states", tables.states.iter());
    out.line(format!("callees: {},", tables.callees));
    out.close("};");
}

fn print_moves(out: &mut Writer, table: &MoveTable) {
    out.line(MOVE_MAKERS);
    out.open("static MOVES: rt::moves::MoveTable = rt::moves::MoveTable {");
    out.line(format!("states: {},", table.states));
    let row = |&Row { first, offset, low, length }| match first {
        NO_ROW => "X".to_owned(),
        _ => format!("r({first},{offset},{})", u32::from(low) << 16 | u32::from(length)),
    };
    let step = |&Move { does, then, opened, renamed, closed, state, target }| {
        format!("m({does},{then},{opened},{renamed},{closed},{state},{target})")
    };
    print_numbers(out, "rows", table.rows.iter().map(row));
    out.line("arms: Borrowed(&ROWS),");
    print_numbers(out, "moves", table.moves.iter().map(step));
    print_numbers(out, "pushes", table.pushes.iter());
    print_numbers(out, "silent", table.silent.iter());
    out.close("};");
}

fn print_tables(out: &mut Writer, tables: &ParserTables) {
    out.line("");
    out.open("static TABLES: rt::ParserTables = rt::ParserTables {");
    print_numbers(out, "code", tables.code.iter());
    out.line("rows: Borrowed(&ROWS),");
    print_numbers(out, "states", tables.states.iter());
    print_numbers(out, "points", tables.points.iter());
    print_numbers(out, "lookahead", tables.lookahead.iter());
    let word = |&word: &u32| if word == u32::MAX { "!0".to_owned() } else { word.to_string() };
    print_numbers(out, "sets", tables.sets.iter().map(word));
    print_numbers(out, "named", tables.named.iter());
    out.line(format!("kinds: {},\nwords: Borrowed(&WORDS),", tables.kinds));
    out.close("};\n");
    out.open(format!("static ROWS: [u16; {}] = [", tables.rows.len()));
    out.table(tables.rows.iter());
    out.close("];\n");
    out.open(format!("static WORDS: [rt::Cow<'static, str>; {}] = [", tables.words.len()));
    out.list(tables.words.iter().map(|word| format!("Borrowed({})", text::string(word))));
    out.close("];");
}

impl<'a> Printer<'a> {
    fn machine(&mut self, table: &StateTable, hot: &[(StateId, &'a Routine)]) {
        self.out.line("\n#[inline(never)]");
        self.out
            .open("fn run<S: rt::Sink>(self, start: rt::Start<'_>, sink: S) -> (rt::Stop, S) {");
        let new = if self.defers { "<_, _, true>::start" } else { "new" };
        self.out.line(format!("let (mut p, mut state) = rt::Fast::{new}(self, start, sink);"));
        self.out.open("let stopped = 'run: loop {");
        self.out.line("p.look();");
        self.out.open(match self.unwinds {
            true => "state = 'next: { 'unwind: { break 'next match state {",
            false => "state = match state {",
        });
        let mut printed = 0;
        for &(id, routine) in hot {
            self.out.line(format!("// {}", text::comment(&table.machine.state(id).label)));
            // A switch stops at a token that is not scanned. Anything else would scan it again.
            let switches =
                routine.steps.steps.is_empty() && matches!(routine.steps.end, End::Switch { .. });
            let mut stops = vec!["p.is_full()".to_owned()];
            stops.extend((routine.pushes > 0).then(|| format!("p.is_cramped({})", routine.pushes)));
            stops.extend((!switches).then(|| "p.kind() == rt::MISS".to_owned()));
            let check = format!("if {} {{ break 'run {}; }}", stops.join(" || "), id.index());
            self.arm(&id.index().to_string(), Some(check), &routine.steps, None);
            while let Some(&place) = self.places.get(printed) {
                self.branch(&format!("{} => ", self.first_place + printed), place, None, ",");
                printed += 1;
            }
        }
        self.out.line("_ => break 'run state,");
        self.out.close(if self.unwinds { "} } p.unwind(&SILENT) };" } else { "};" });
        self.out.close("};\np.stop(stopped)");
        self.out.close("}");
    }

    /// `known` is the next token's kind, where only one is possible.
    fn step(&self, step: Step, known: Option<TokenId>) -> String {
        let (names, shared) = (self.names, self.shared);
        let node = |kind: NodeKindId| &names.nodes[kind.index()];
        match step {
            Step::Open(Opening::Enter, kind) => format!("p.enter{shared}(n::{});", node(kind)),
            Step::Open(Opening::Wrap, kind) => format!("p.wrap{shared}(n::{});", node(kind)),
            Step::Exit(kind) => format!("p.exit{shared}(n::{});", node(kind)),
            Step::Take { rename, .. } => match rename.or(known) {
                Some(kind) => format!("p.take{shared}(t::{});", names.tokens[kind.index()]),
                None if self.alphabet.is_split() => format!("p.take{shared}(p.own_kind());"),
                None => format!("p.take{shared}(p.kind());"),
            },
            Step::NoteBracket => "p.open();".into(),
            Step::Push(state) => format!("p.push({});", state.index()),
            Step::Guard(state) => format!("if p.is_refused() {{ break 'run {}; }}", state.index()),
        }
    }

    /// Prints `pattern => …`, whose value is the next state.
    fn arm(
        &mut self,
        pattern: &str,
        first: Option<String>,
        steps: &'a Steps,
        known: Option<TokenId>,
    ) {
        let mut lines: Vec<String> = first.into_iter().collect();
        lines.extend(steps.steps.iter().map(|&step| self.step(step, known)));
        let value = match &steps.end {
            End::Jump(state) => state.index().to_string(),
            End::Return if self.unwinds && !steps.takes_token() => "break 'unwind".into(),
            End::Return => "p.pop()".into(),
            End::Fail(state) => format!("break 'run {}", state.index()),
            End::Finish(_) => unreachable!("the general machine finishes"),
            End::Switch { .. } if steps.takes_token() => {
                self.places.push(&steps.end);
                (self.first_place + self.places.len() - 1).to_string()
            }
            End::Switch { .. } | End::Peek { .. } if lines.is_empty() => {
                return self.branch(&format!("{pattern} => "), &steps.end, known, ",");
            }
            End::Switch { .. } | End::Peek { .. } => {
                self.out.open(format!("{pattern} => {{"));
                self.out.line(lines.join("\n"));
                self.branch("", &steps.end, known, "");
                return self.out.close("}");
            }
        };
        if lines.is_empty() {
            return self.out.line(format!("{pattern} => {value},"));
        }
        lines.push(value);
        if pattern.len() + lines.iter().map(String::len).sum::<usize>() < 70 {
            return self.out.line(format!("{pattern} => {{ {} }}", lines.join(" ")));
        }
        self.out.open(format!("{pattern} => {{"));
        self.out.line(lines.join("\n"));
        self.out.close("}");
    }

    fn branch(&mut self, before: &str, end: &'a End, known: Option<TokenId>, after: &str) {
        match end {
            End::Switch { arms, otherwise } => {
                self.out.open(format!("{before}match p.kind() {{"));
                for (tokens, arm) in arms {
                    self.arm(&self.pattern(tokens), None, arm, self.alphabet.only_kind(tokens));
                }
                self.arm("_", None, otherwise, None);
            }
            End::Peek { test, origin, arms } => {
                let (method, test) =
                    (if self.defers { "defer" } else { "peek" }, self.tests.argument(*test));
                self.out.open(format!("{before}match p.{method}({test}) {{"));
                for (choice, arm) in arms {
                    self.arm(&choice.to_string(), None, arm, known);
                }
                self.out.line(format!("_ => break 'run {},", origin.index()));
            }
            _ => unreachable!("nothing else branches"),
        }
        self.out.close(format!("}}{after}"));
    }

    fn pattern(&self, tokens: &TokenSet) -> String {
        let name = |symbol: TokenId| match self.names.tokens.get(symbol.index()) {
            Some(name) => format!("t::{name}"),
            None => symbol.index().to_string(),
        };
        let names: Vec<String> = tokens.iter().map(name).collect();
        names.chunks(6).map(|line| line.join(" | ")).collect::<Vec<_>>().join("\n| ")
    }
}
