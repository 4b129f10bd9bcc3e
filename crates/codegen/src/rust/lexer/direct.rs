//! A `Plan` in, the body of a scan function out.
//!
//! The body reads `input`, `start` and `utf8`, advances `pos`, and gives (kind, end).

use super::Kinds;
use super::constants::Constants;
use super::spell;
use crate::writer::Writer;
use ellkay_lowering::scan::{self, Arm, Code, Label, Outcome, Plan, Run};
use std::cmp::Reverse;

/// The fewest kinds of one-byte token that are worth a table.
const MIN_ONE_BYTE_KINDS: usize = 3;

/// The most self-loops to test for after that table.
const MAX_LEADING_TESTS: usize = 4;

pub struct Printer<'a> {
    pub out: &'a mut Writer,
    pub kinds: &'a Kinds<'a>,
    pub constants: &'a mut Constants,
    pub plan: &'a Plan,
    /// The function that scans from the table.
    pub table_scan: &'a str,
}

/// Where a piece of code stands.
#[derive(Clone, Copy)]
struct Place {
    /// Whether its value is the function's, so that it needs no `return`.
    is_tail: bool,
    /// Whether it examines the token's first byte.
    is_first: bool,
}

impl Place {
    const INNER: Place = Place { is_tail: false, is_first: false };

    fn later(self) -> Place {
        Place { is_first: false, ..self }
    }
}

impl Printer<'_> {
    pub fn print(mut self) {
        let mut advances = false;
        self.plan.code.walk(&mut |code| {
            advances |= match code {
                Code::Branch { run, arms } => run.is_some() || arms.iter().any(|arm| arm.consumes),
                _ => matches!(code, Code::Literal { .. }),
            }
        });
        self.out.line(if advances { "let mut pos = start;" } else { "let pos = start;" });
        self.code(&self.plan.code, Place { is_tail: true, is_first: true });
    }

    fn code(&mut self, code: &Code, place: Place) {
        match code {
            Code::Loop { label, body } => {
                self.out.open(format!("{}: loop {{", self.label("in", *label)));
                self.code(body, Place::INNER);
                self.out.close("}");
            }
            Code::Block { label, body, then } => {
                self.out.open(format!("{}: {{", self.label("to", *label)));
                self.code(body, Place { is_tail: false, ..place });
                self.out.close("}");
                self.code(then, place.later());
            }
            Code::Branch { run, arms } => {
                if let Some(run) = run {
                    self.run(run);
                }
                self.branch(arms, place);
            }
            Code::Literal { text, then } => {
                let (length, text) = (text.len(), spell::byte_string(text));
                self.out.open(format!("if input.get(pos..pos + {length}) != Some({text}) {{"));
                self.out.line("return rt::miss();");
                self.out.close("}");
                self.out.line(format!("pos += {length};"));
                self.code(then, place.later());
            }
            Code::Break(_) | Code::Continue(_) | Code::Return(_) => {
                let jump = self.jump(code, place).unwrap_or_default();
                self.out.line(if place.is_tail { jump } else { jump + ";" });
            }
        }
    }

    fn label(&self, prefix: &str, label: Label) -> String {
        format!("'{prefix}_{}_{}", self.kinds.word(label.purpose), label.node.index())
    }

    fn run(&mut self, run: &Run) {
        let class = self.constants.class(run.members, &self.kinds.word(run.purpose));
        self.out.line(match &run.text {
            None => format!("pos = {class}.skip::<{}>(input, pos);", run.singly),
            Some(leads) => {
                let leads: Vec<String> = leads.iter().map(|&lead| spell::byte(lead)).collect();
                format!("pos = {class}.skip_text(&[{}], input, pos, utf8);", leads.join(", "))
            }
        });
    }

    /// The one expression that `code` is, if it is one.
    fn jump(&mut self, code: &Code, place: Place) -> Option<String> {
        let value = match *code {
            Code::Break(label) => return Some(format!("break {}", self.label("to", label))),
            Code::Continue(label) => return Some(format!("continue {}", self.label("in", label))),
            Code::Return(outcome) => self.value(outcome),
            _ => return None,
        };
        Some(if place.is_tail { value } else { format!("return {value}") })
    }

    fn value(&mut self, outcome: Outcome) -> String {
        let found = |kind: u16, end: &str| format!("({}, {end})", self.kinds.id(kind));
        match (outcome, &self.plan.keywords) {
            (Outcome::Token { kind, back: 0 }, _) => found(kind, "pos"),
            (Outcome::Token { kind, back }, _) => found(kind, &format!("pos - {back}")),
            (Outcome::Last { kind }, _) => found(kind, "pos + 1"),
            (Outcome::Word { name }, Some(hash)) => format!(
                "({}.{}(input, start, pos, {}), pos)",
                self.constants.keywords(hash),
                if hash.caseless { "find_caseless" } else { "find" },
                self.kinds.id(name)
            ),
            (Outcome::Table, _) => format!("{}(input, start)", self.table_scan),
            (Outcome::Miss | Outcome::Word { .. }, _) => "rt::miss()".to_owned(),
        }
    }

    fn branch(&mut self, arms: &[Arm], place: Place) {
        // Even if no byte matters, the token might go on in input that has not arrived.
        self.out.line(match arms.len() {
            1 => "if pos >= input.len() {\n    return rt::miss();\n}",
            _ => "let Some(&byte) = input.get(pos) else { return rt::miss() };",
        });
        if place.is_first {
            self.first_arms(arms, place);
        } else {
            self.arms(&arms.iter().collect::<Vec<_>>(), place);
        }
    }

    /// A jump table would put every token behind one indirect branch, which predicts worse than a
    /// few tests: for all the one-byte tokens together, and then for the self-loops.
    fn first_arms(&mut self, arms: &[Arm], place: Place) {
        let Some((other, arms)) = arms.split_last() else { return };
        let mut rest: Vec<&Arm> = arms.iter().collect();
        if arms.iter().filter_map(one_byte_kind).count() >= MIN_ONE_BYTE_KINDS {
            let arm_of = |byte: usize| arms.iter().find(|arm| arm.ascii >> byte & 1 == 1);
            let tokens = std::array::from_fn(|byte| one_byte_kind(arm_of(byte)?));
            let table = self.constants.one_byte_tokens(tokens);
            self.out.open(format!("if let Some(kind) = {table}[usize::from(byte)] {{"));
            self.out.line("return (kind as u16, pos + 1);");
            self.out.close("}");
            rest.retain(|arm| one_byte_kind(arm).is_none());
        }
        let mut leading: Vec<&Arm> = rest.iter().copied().filter(|arm| arm.starts_run).collect();
        leading.sort_by_key(|arm| Reverse(arm.ascii.count_ones()));
        for arm in leading.into_iter().take(MAX_LEADING_TESTS) {
            let test = match scan::ranges(arm.ascii, false).len() {
                1 => condition(arm),
                _ => format!("{}.contains(byte)", self.constants.class(arm.ascii, "first")),
            };
            self.if_arm(&test, arm);
            rest.retain(|other| other.ascii != arm.ascii);
        }
        rest.push(other);
        self.arms(&rest, place);
    }

    fn if_arm(&mut self, test: &str, arm: &Arm) {
        self.out.open(format!("if {test} {{"));
        self.arm_body(arm, Place::INNER);
        self.out.close("}");
    }

    /// Branches on `byte`. The last arm takes whatever the others do not.
    fn arms(&mut self, arms: &[&Arm], place: Place) {
        match *arms {
            [] => {}
            [other] => self.arm_body(other, place),
            [arm, other] if matches!(other.code, Code::Return(_)) && goes_on(arm) => {
                // Leaving first keeps a chain of such states from nesting.
                self.if_arm(&negation(&condition(arm)), other);
                self.arm_body(arm, place);
            }
            [arm, other] => {
                self.if_arm(&condition(arm), arm);
                self.arm_body(other, place);
            }
            [.., other] => {
                self.out.open("match byte {");
                for arm in &arms[..arms.len() - 1] {
                    self.arm(&spell::pattern(arm.ascii, arm.non_ascii), arm, place);
                }
                self.arm("_", other, place);
                self.out.close("}");
            }
        }
    }

    fn arm(&mut self, pattern: &str, arm: &Arm, place: Place) {
        if let Some(jump) = self.jump(&arm.code, place).filter(|_| !arm.consumes) {
            self.out.line(format!("{pattern} => {jump},"));
        } else {
            self.out.open(format!("{pattern} => {{"));
            self.arm_body(arm, place);
            self.out.close("}");
        }
    }

    fn arm_body(&mut self, arm: &Arm, place: Place) {
        if arm.consumes {
            self.out.line("pos += 1;");
        }
        self.code(&arm.code, place.later());
    }
}

fn one_byte_kind(arm: &Arm) -> Option<u16> {
    match arm.code {
        Code::Return(Outcome::Last { kind }) => Some(kind),
        _ => None,
    }
}

fn goes_on(arm: &Arm) -> bool {
    !matches!(arm.code, Code::Break(_) | Code::Continue(_) | Code::Return(_))
}

fn negation(condition: &str) -> String {
    match condition.strip_prefix("byte == ") {
        Some(byte) => format!("byte != {byte}"),
        None => format!("!{condition}"),
    }
}

/// Whether `byte` takes an arm, in the form that clippy asks for.
fn condition(arm: &Arm) -> String {
    let pattern = spell::pattern(arm.ascii, arm.non_ascii);
    match pattern.as_str() {
        "b'0'..=b'9'" => "byte.is_ascii_digit()".to_owned(),
        "b'a'..=b'z'" => "byte.is_ascii_lowercase()".to_owned(),
        "b'A'..=b'Z'" => "byte.is_ascii_uppercase()".to_owned(),
        "b'A'..=b'Z' | b'a'..=b'z'" => "byte.is_ascii_alphabetic()".to_owned(),
        "b'0'..=b'9' | b'A'..=b'F' | b'a'..=b'f'" => "byte.is_ascii_hexdigit()".to_owned(),
        _ if arm.ascii.is_power_of_two() && !arm.non_ascii => format!("byte == {pattern}"),
        _ => format!("matches!(byte, {pattern})"),
    }
}
