//! A `Plan` in, the body of a scan function out.
//!
//! The body reads `input`, `start` and `utf8`, advances `pos`, and gives (kind, end).

use super::Kinds;
use super::constants::Constants;
use super::plan::{Arm, Code, Label, Outcome, Plan, Run};
use super::spell;
use crate::writer::Writer;

const MISSED: &str = "(rt::MISS, start)";

/// The fewest kinds of one-byte token that are worth a table.
const MIN_ONE_BYTE_KINDS: usize = 3;

/// The most self-loops to test for ahead of that table.
const MAX_LEADING_TESTS: usize = 3;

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
                self.out.line(format!("return {MISSED};"));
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
        let class = self.constants.class(run, self.kinds);
        self.out.line(match &run.text {
            None => format!("pos = {class}.skip(input, pos);"),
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
        match (outcome, &self.plan.keywords) {
            (Outcome::Token { kind, back: 0 }, _) => format!("({}, pos)", self.kinds.id(kind)),
            (Outcome::Token { kind, back }, _) => {
                format!("({}, pos - {back})", self.kinds.id(kind))
            }
            (Outcome::Last { kind }, _) => format!("({}, pos + 1)", self.kinds.id(kind)),
            (Outcome::Word { name }, Some(hash)) => format!(
                "({}.{}(input, start, pos, {}), pos)",
                self.constants.keywords(hash),
                if hash.caseless { "find_caseless" } else { "find" },
                self.kinds.id(name)
            ),
            (Outcome::Table, _) => format!("{}(input, start)", self.table_scan),
            (Outcome::Miss | Outcome::Word { .. }, _) => MISSED.to_owned(),
        }
    }

    fn branch(&mut self, arms: &[Arm], place: Place) {
        if arms.len() == 1 {
            self.out.open("if pos >= input.len() {");
            self.out.line(format!("return {MISSED};"));
            self.out.close("}");
        } else {
            self.out.line(format!("let Some(&byte) = input.get(pos) else {{ return {MISSED} }};"));
        }
        if place.is_first {
            self.first_arms(arms, place);
        } else {
            self.arms(&arms.iter().collect::<Vec<_>>(), place);
        }
    }

    /// A jump table would put every token behind one indirect branch, which predicts worse than a
    /// few tests: for the self-loops, and then for all the one-byte tokens together.
    fn first_arms(&mut self, arms: &[Arm], place: Place) {
        let Some((other, arms)) = arms.split_last() else { return };
        let mut rest: Vec<&Arm> = arms.iter().collect();
        for _ in 0..MAX_LEADING_TESTS {
            let Some(index) = rest.iter().position(|arm| arm.starts_run) else { break };
            let arm = rest.remove(index);
            self.out.open(format!("if {} {{", condition(arm)));
            self.arm_body(arm, Place::INNER);
            self.out.close("}");
        }
        let one_byte_kind = |arm: &Arm| match arm.code {
            Code::Return(Outcome::Last { kind }) => Some(kind),
            _ => None,
        };
        if rest.iter().filter_map(|arm| one_byte_kind(arm)).count() >= MIN_ONE_BYTE_KINDS {
            let tokens = std::array::from_fn(|byte| {
                rest.iter()
                    .find(|arm| arm.ascii >> byte & 1 == 1)
                    .and_then(|arm| one_byte_kind(arm))
            });
            rest.retain(|arm| one_byte_kind(arm).is_none());
            let table = self.constants.one_byte_tokens(tokens);
            self.out.line(format!("let kind = {table}[usize::from(byte)];"));
            self.out.open("if kind != rt::MISS {");
            self.out.line("return (kind, pos + 1);");
            self.out.close("}");
        }
        rest.push(other);
        self.arms(&rest, place);
    }

    /// Branches on `byte`. The last arm takes whatever the others do not.
    fn arms(&mut self, arms: &[&Arm], place: Place) {
        match *arms {
            [] => {}
            [other] => self.arm_body(other, place),
            [arm, other] => {
                self.out.open(format!("if {} {{", condition(arm)));
                self.arm_body(arm, Place::INNER);
                self.out.close("}");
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
