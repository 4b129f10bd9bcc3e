//! The scan plans in, the function `scanToken` and the tables that it reads out.
//!
//! An automaton's function reads `input` from `start`, advances `at`, and gives a kind and an end.
//! A small parser has the same code inside it, where it jumps to what that kind of token needs.

use ellkay_lowering::scan::{Arm, Code, KeywordHash, Label, Outcome, Plan, Run};
use ellkay_runtime::machine::tables::LexerTables;
use indexmap::IndexSet;

use super::spell;
use crate::direct::{self, Branching};
use crate::portable::Program;
use crate::writer::Writer;

const SIGNATURE: &str = "(modeNumber uint32, input []byte, start int) (TokenKind, int)";
const ARGUMENTS: &str = "modeNumber, input, start";
const INLINE_ARGUMENTS: &str = "m.scanner.mode.number, input, start";

/// Each edge of a class costs three instructions a word. With more, a byte at a time is as quick.
const MOST_WORD_EDGES: usize = 12;

/// With more automata in code than this, the build would be slow, and all keep their tables.
const MOST_SCANNERS: usize = 64;

/// By automaton. One without a plan runs from its table.
pub fn plans(program: &Program<'_>) -> Vec<Option<Plan>> {
    let table = &program.table.lexer;
    if table.automata.iter().filter(|it| it.direct).count() > MOST_SCANNERS {
        return table.automata.iter().map(|_| None).collect();
    }
    direct::scan_plans(table)
}

pub fn print(program: &Program<'_>, out: &mut Writer) {
    print_functions(program, out);
}

/// The code of the only mode, for the runtime's method `direct`.
pub fn print_inline(program: &Program<'_>, automaton: usize, plan: &Plan, out: &mut Writer) {
    let classes = print_functions(program, &mut Writer::new(""));
    let inline = Some(program.table.lexer.pack());
    Printer { program, out, classes, automaton, inline }.code(&plan.code);
}

/// Gives the members of each class that it has printed.
fn print_functions(program: &Program<'_>, out: &mut Writer) -> IndexSet<u128> {
    let plans = plans(program);
    let entries = program.table.lexer.entries();
    let modes_of = |automaton: usize| {
        let modes = (0..entries.len()).filter(|&mode| entries[mode].index() == automaton);
        modes.map(|mode| mode.to_string()).collect::<Vec<_>>().join(", ")
    };
    let call = |automaton: usize| match plans.get(automaton) {
        Some(Some(_)) => format!("return scanDirectly{automaton}({ARGUMENTS})"),
        _ => format!("return scanByTable({ARGUMENTS})"),
    };
    let planned = || plans.iter().enumerate().filter_map(|(index, it)| Some((index, it.as_ref()?)));

    out.open(format!("func scanToken{SIGNATURE} {{"));
    // Without a switch it is small enough to be inlined.
    let last = if planned().count() == plans.len() { 0 } else { plans.len() };
    if planned().any(|(index, _)| index != last) {
        out.open("switch modeNumber {");
        for (index, _) in planned().filter(|&(index, _)| index != last) {
            spell::label(format!("case {}", modes_of(index)), out);
            out.line(call(index));
        }
        out.close("}");
    }
    out.line(call(last));
    out.close("}");

    let mut printer =
        Printer { program, out, classes: IndexSet::new(), automaton: 0, inline: None };
    for (index, plan) in planned() {
        printer.automaton = index;
        printer.out.open(format!("\nfunc scanDirectly{index}{SIGNATURE} {{"));
        printer.out.line("input = input[:len(input):len(input)]\nat := start");
        printer.code(&plan.code);
        printer.out.close("}");
        plan.keywords.iter().for_each(|hash| keywords(index, hash, printer.out));
    }
    for (index, members) in printer.classes.iter().enumerate() {
        let cells = (0..=members.ilog2()).map(|byte| (members >> byte & 1).to_string());
        spell::literal(
            format!("\nvar byteClass{index} = [256]uint8{{"),
            cells.collect(),
            printer.out,
        );
    }
    printer.classes
}

fn keywords(index: usize, hash: &KeywordHash, out: &mut Writer) {
    let KeywordHash { caseless, words, slots, multiplier, displacements, .. } = hash;
    let mut cells = vec!["0".to_owned(); slots * (1 + words)];
    for keyword in direct::keyword_slots(hash) {
        let head = (keyword.length as u64) << 16 | u64::from(keyword.kind);
        let values = std::iter::once(head).chain(keyword.words);
        for (cell, value) in cells[keyword.slot * (1 + words)..].iter_mut().zip(values) {
            *cell = format!("{value:#x}");
        }
    }
    let (top_bits, slot_bits) = ((displacements.len() * slots).ilog2(), slots.ilog2());
    out.line(format!(
        "\nvar keywordHash{index} = keywordHash{{{multiplier:#x}, {top_bits}, {slot_bits}, \
         {caseless}, {words}, keywordDisplacements{index}[:], keywordSlots{index}[:]}}"
    ));
    let displacements = displacements.iter().map(u16::to_string).collect();
    spell::literal(
        format!("\nvar keywordDisplacements{index} = [...]uint16{{"),
        displacements,
        out,
    );
    spell::literal(format!("\nvar keywordSlots{index} = [...]uint64{{"), cells, out);
}

struct Printer<'a> {
    program: &'a Program<'a>,
    out: &'a mut Writer,
    /// The members of each class so far. Modes share those that are equal.
    classes: IndexSet<u128>,
    automaton: usize,
    /// What each kind of token needs, if the code is inside the parser.
    inline: Option<LexerTables>,
}

impl Printer<'_> {
    /// Control never leaves the printed code by its end.
    fn code(&mut self, code: &Code) {
        match code {
            Code::Loop { label, body } => {
                spell::label(self.label("in", *label), self.out);
                self.code(body);
            }
            Code::Block { label, body, then } => {
                self.code(body);
                spell::label(self.label("to", *label), self.out);
                self.code(then);
            }
            Code::Branch { run, arms } => {
                run.iter().for_each(|run| self.run(run, run.singly));
                self.when("uint(at) >= uint(len(input))", &self.finish(Outcome::Miss));
                self.branch(arms);
            }
            Code::Literal { text, then } => {
                let (size, text) = (text.len(), spell::bytes(text));
                let differs = format!("string(input[at:at+{size}]) != {text}");
                self.when(
                    &format!("at+{size} > len(input) || {differs}"),
                    &self.finish(Outcome::Miss),
                );
                self.out.line(format!("at += {size}"));
                self.code(then);
            }
            Code::Break(label) => self.out.line(format!("goto {}", self.label("to", *label))),
            Code::Continue(label) => self.out.line(format!("goto {}", self.label("in", *label))),
            Code::Return(outcome) => self.out.line(self.finish(*outcome)),
        }
    }

    fn when(&mut self, condition: &str, statements: &str) {
        self.out.open(format!("if {condition} {{"));
        self.out.line(statements);
        self.out.close("}");
    }

    fn label(&self, prefix: &str, label: Label) -> String {
        format!("{prefix}_{}", direct::label_name(&self.program.names, label))
    }

    fn class(&mut self, members: u128) -> String {
        format!("byteClass{}", self.classes.insert_full(members).0)
    }

    fn has_member_next(&mut self, members: u128) -> String {
        format!("uint(at) < uint(len(input)) && {}[input[at]] != 0", self.class(members))
    }

    /// The first `singly` bytes are tested one by one.
    fn run(&mut self, run: &Run, singly: usize) {
        let edges = direct::word_edges(run.members);
        if direct::is_blank(run.members) {
            let condition = self.has_member_next(run.members);
            self.out.open(format!("for {condition} {{"));
            self.out.line("repeated := uint64(input[at]) * laneOnes");
            self.words("at++", "", "wordAt(input, at) ^ repeated");
            self.out.close("}");
        } else if edges.len() > MOST_WORD_EDGES {
            let condition = self.has_member_next(run.members);
            self.out.open(format!("for {condition} {{"));
            self.out.line("at++");
            self.out.close("}");
        } else if singly > 0 && run.text.is_none() {
            let condition = self.has_member_next(run.members);
            self.out.open(format!("if {condition} {{"));
            self.out.line("at++");
            self.run(run, singly - 1);
            self.out.close("}");
        } else {
            let from = |&edge: &u8| format!("lanesFrom(word, {})", spell::byte(edge));
            let members = Vec::from_iter(edges.iter().map(from)).join(" ^ ");
            let load = format!("word := wordAt(input, at)\nmembers := {members}");
            self.words("", &load, "stopLanes(word, members)");
        }
        if let Some(leads) = &run.text {
            let (class, leads) = (self.class(run.members), spell::bytes(leads));
            let skip = format!("at = skipText(&{class}, {leads}, input, at)");
            self.when("uint(at) < uint(len(input)) && input[at] >= 0x80", &skip);
        }
    }

    /// A loop over words, up to the first lane that is not zero in `stops`.
    fn words(&mut self, first: &str, each: &str, stops: &str) {
        self.out.open(format!("for {first}; ; at += 8 {{"));
        self.when("at+8 > len(input)", &self.finish(Outcome::Table));
        each.lines().for_each(|line| self.out.line(line));
        self.when(&format!("stops := {stops}; stops != 0"), "at += firstLane(stops)\nbreak");
        self.out.close("}");
    }

    fn finish(&self, outcome: Outcome) -> String {
        let token = |kind: u16| spell::token(self.program, kind);
        let give = |values: String| match self.inline {
            Some(_) => format!("kind, at = {values}\ngoto scanned"),
            None => format!("return {values}"),
        };
        let found = |kind: u16, end: &str| {
            let Some(tables) = &self.inline else { return give(format!("{}, {end}", token(kind))) };
            let moves = if end == "at" { String::new() } else { format!("at = {end}\n") };
            let label = if tables.is_trivia(kind) { "trivia" } else { "dispatch" };
            match tables.effect(kind) {
                Some(_) => format!("{moves}kind = {}\ngoto scanned", token(kind)),
                None => format!("{moves}symbol = symbolID({})\ngoto {label}", token(kind)),
            }
        };
        let arguments = if self.inline.is_some() { INLINE_ARGUMENTS } else { ARGUMENTS };
        match outcome {
            Outcome::Token { kind, back: 0 } => found(kind, "at"),
            Outcome::Token { kind, back } => found(kind, &format!("at - {back}")),
            Outcome::Last { kind } => found(kind, "at + 1"),
            Outcome::Word { name } => give(format!(
                "keywordHash{}.find({}, {arguments}, at)",
                self.automaton,
                token(name)
            )),
            Outcome::Table | Outcome::Miss if self.inline.is_some() => "goto unscanned".into(),
            Outcome::Table => give(format!("scanByTable({ARGUMENTS})")),
            Outcome::Miss => give("0, start".into()),
        }
    }

    fn branch(&mut self, arms: &[Arm]) {
        let Some(Branching { tested, switched, other }) = Branching::new(arms) else { return };
        for arm in tested {
            let condition = self.condition(arm);
            self.out.open(format!("if {condition} {{"));
            self.arm(arm);
            self.out.close("}");
        }
        if !switched.is_empty() {
            self.out.open("switch input[at] {");
            for arm in switched {
                let bytes: Vec<String> = direct::bytes_of(arm.ascii).map(spell::byte).collect();
                spell::label(format!("case {}", bytes.join(", ")), self.out);
                self.arm(arm);
            }
            self.out.close("}");
        }
        self.arm(other);
    }

    fn arm(&mut self, arm: &Arm) {
        if arm.consumes {
            self.out.line("at++");
        }
        self.code(&arm.code);
    }

    fn condition(&mut self, arm: &Arm) -> String {
        let range = |&(first, last): &(u8, u8)| match (first, spell::byte(first), spell::byte(last))
        {
            (_, first, last) if first == last => format!("input[at] == {first}"),
            (0, _, last) => format!("input[at] <= {last}"),
            (_, first, last) => format!("input[at]-{first} <= {last}-{first}"),
        };
        let mut tests = match direct::compared_ranges(arm.ascii) {
            Some(ranges) => ranges.iter().map(range).collect(),
            None => vec![format!("{}[input[at]] != 0", self.class(arm.ascii))],
        };
        tests.extend(arm.non_ascii.then(|| "input[at] >= 0x80".to_owned()));
        tests.join(" || ")
    }
}
