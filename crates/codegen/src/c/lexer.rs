//! The scan plans in, the function `scan` and the constants that it reads out.
//!
//! A mode's function reads `bytes`, `length` and `start`, advances `at`, and gives a `Match`.

use ellkay_lowering::scan::{Arm, Code, KeywordHash, Label, Outcome, Run};
use indexmap::IndexSet;

use super::{C, spell, token};
use crate::direct::{self, Branching, KeywordSlot};
use crate::portable::{Printer as _, Program};
use crate::writer::Writer;

const PARAMETERS: &str = "uint32_t mode, const uint8_t *bytes, size_t length, size_t start";
const ARGUMENTS: &str = "mode, bytes, length, start";

/// As many as the runtime's `Class` holds.
const MOST_VECTOR_RANGES: usize = 6;

pub fn print(program: &Program<'_>, out: &mut Writer) {
    let table = &program.table.lexer;
    let plans = direct::scan_plans(table);
    let mut printer =
        Printer { program, out: Writer::new(C::INDENT), classes: IndexSet::new(), automaton: 0 };
    for (index, plan) in plans.iter().enumerate() {
        let Some(plan) = plan else { continue };
        plan.keywords.iter().for_each(|hash| keywords(program, index, hash, out));
        printer.automaton = index;
        printer.out.open(format!("\nINLINE Match scan{index}({PARAMETERS}) {{"));
        printer.out.line("size_t at = start;\n(void)mode, (void)bytes;");
        printer.code(&plan.code);
        printer.out.close("}");
    }
    printer.classes.iter().enumerate().for_each(|(index, &members)| class(index, members, out));
    out.line(printer.out.finish());

    let (entries, owners) = (table.entries(), table.owners());
    let call = |automaton: usize| match plans[automaton] {
        Some(_) => format!("return scan{automaton}({ARGUMENTS});"),
        None => format!("return scan_table({ARGUMENTS});"),
    };
    out.open(format!("FUSED Match scan({PARAMETERS}) {{"));
    out.line("switch (mode) {");
    for automaton in (0..plans.len()).rev() {
        for id in (0..entries.len()).filter(|&id| entries[id].index() == automaton) {
            let mode = table.modes.raw.get(id);
            let name = mode.map_or_else(|| table.name_of(owners[automaton][0]), |mode| &mode.name);
            let label = if id == 0 { "default".to_owned() } else { format!("case {id}") };
            out.line(format!("{label}: /* {} */", spell::comment(name)));
        }
        out.line(format!("{}{}", C::INDENT, call(automaton)));
    }
    out.line("}");
    out.close("}");
}

fn class(index: usize, members: u128, out: &mut Writer) {
    let (negated, ranges) = direct::vector_ranges(members);
    out.open(format!("\nstatic const Class CLASS{index} = {{"));
    if ranges.len() <= MOST_VECTOR_RANGES {
        let range = |&(first, last): &(u8, u8)| {
            format!("{{{}, {}}}", spell::byte(first), spell::byte(last))
        };
        let spelt: Vec<String> = ranges.iter().map(range).collect();
        out.line(format!(".count = {},\n.negated = {negated},", ranges.len()));
        out.line(format!(".ranges = {{{}}},", spelt.join(", ")));
    }
    out.open(".members = {");
    out.list((0..=members.ilog2()).map(|byte| members >> byte & 1));
    out.close("},");
    out.close("};");
}

fn keywords(program: &Program<'_>, index: usize, hash: &KeywordHash, out: &mut Writer) {
    let KeywordHash { caseless, words, slots, multiplier, displacements, .. } = hash;
    out.open(format!("\nstatic const Keywords KEYWORDS{index} = {{"));
    out.line(format!(".multiplier = {multiplier:#x}u,\n.words = {words},"));
    out.line(format!(".bits = {},", (displacements.len() * slots).ilog2()));
    out.line(format!(".slots = {slots},\n.caseless = {caseless},"));
    out.open(".displacements = (const uint16_t[]){");
    out.list(displacements);
    out.close("},");
    out.open(format!(".keywords = (const Keyword[{slots}]){{"));
    for KeywordSlot { slot, words, length, kind } in direct::keyword_slots(hash) {
        let words: Vec<String> = words.iter().map(|word| format!("{word:#x}u")).collect();
        let kind = token(program, usize::from(kind));
        out.line(format!("[{slot}] = {{{{{}}}, {length}, {kind}}},", words.join(", ")));
    }
    out.close("},");
    out.close("};");
}

struct Printer<'a> {
    program: &'a Program<'a>,
    out: Writer,
    /// The members of each class so far. Modes share those that are equal.
    classes: IndexSet<u128>,
    automaton: usize,
}

impl Printer<'_> {
    /// Control never leaves the printed code by its end.
    fn code(&mut self, code: &Code) {
        match code {
            Code::Loop { label, body } => {
                self.out.line(format!("{}:", self.label("in", *label)));
                self.code(body);
            }
            Code::Block { label, body, then } => {
                self.code(body);
                self.out.line(format!("{}:", self.label("to", *label)));
                self.code(then);
            }
            Code::Branch { run, arms } => {
                run.iter().for_each(|run| self.run(run));
                self.out.line("if (at == length) return miss(start);");
                self.branch(arms);
            }
            Code::Literal { text, then } => {
                let (size, text) = (text.len(), spell::string(text));
                self.out.line(format!(
                    "if (length - at < {size} || memcmp(bytes + at, {text}, {size}) != 0) return miss(start);"
                ));
                self.out.line(format!("at += {size};"));
                self.code(then);
            }
            Code::Break(label) => self.out.line(format!("goto {};", self.label("to", *label))),
            Code::Continue(label) => self.out.line(format!("goto {};", self.label("in", *label))),
            Code::Return(outcome) => self.out.line(format!("return {};", self.value(*outcome))),
        }
    }

    fn label(&self, prefix: &str, label: Label) -> String {
        format!("{prefix}_{}", direct::label_name(&self.program.names, label))
    }

    fn class(&mut self, members: u128) -> String {
        format!("CLASS{}", self.classes.insert_full(members).0)
    }

    fn run(&mut self, run: &Run) {
        let class = self.class(run.members);
        self.out.line(match &run.text {
            None => format!("at = skip(&{class}, {}, bytes, length, at);", run.singly),
            Some(leads) => {
                format!("at = skip_wide(&{class}, {}, bytes, length, at);", spell::string(leads))
            }
        });
    }

    fn value(&self, outcome: Outcome) -> String {
        let kind = |kind: u16| token(self.program, usize::from(kind));
        match outcome {
            Outcome::Token { kind: id, back: 0 } => format!("found({}, at)", kind(id)),
            Outcome::Token { kind: id, back } => format!("found({}, at - {back})", kind(id)),
            Outcome::Last { kind: id } => format!("found({}, at + 1)", kind(id)),
            Outcome::Word { name } => {
                format!(
                    "keyword_or({}, &KEYWORDS{}, bytes, length, start, at)",
                    kind(name),
                    self.automaton
                )
            }
            Outcome::Table => format!("scan_table({ARGUMENTS})"),
            Outcome::Miss => "miss(start)".to_owned(),
        }
    }

    fn branch(&mut self, arms: &[Arm]) {
        let Some(Branching { tested, switched, other }) = Branching::new(arms) else { return };
        for arm in tested {
            let condition = self.condition(arm);
            self.out.open(format!("if ({condition}) {{"));
            self.arm(arm);
            self.out.close("}");
        }
        if !switched.is_empty() {
            self.out.line("switch (bytes[at]) {");
            for arm in switched {
                let bytes = direct::bytes_of(arm.ascii);
                let cases: Vec<String> =
                    bytes.map(|byte| format!("case {}:", spell::byte(byte))).collect();
                self.out.open(
                    cases.chunks(8).map(|line| line.join(" ")).collect::<Vec<_>>().join("\n"),
                );
                self.arm(arm);
                self.out.dedent();
            }
            self.out.line("}");
        }
        self.arm(other);
    }

    fn arm(&mut self, arm: &Arm) {
        if arm.consumes {
            self.out.line("at++;");
        }
        self.code(&arm.code);
    }

    fn condition(&mut self, arm: &Arm) -> String {
        let range = |&(first, last): &(u8, u8)| match (first, spell::byte(first), spell::byte(last))
        {
            (_, first, last) if first == last => format!("bytes[at] == {first}"),
            (0, _, last) => format!("bytes[at] <= {last}"),
            (_, first, last) => format!("(uint8_t)(bytes[at] - {first}) <= {last} - {first}"),
        };
        let mut tests = match direct::compared_ranges(arm.ascii) {
            Some(ranges) => ranges.iter().map(range).collect(),
            None => vec![format!("{}.members[bytes[at]]", self.class(arm.ascii))],
        };
        tests.extend(arm.non_ascii.then(|| "bytes[at] >= 0x80".to_owned()));
        tests.join(" || ")
    }
}
