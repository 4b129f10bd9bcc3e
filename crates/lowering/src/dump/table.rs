//! `dump table`: the parser's states, at the end or after any pass.

use ellkay_analysis::decide::Opening;
use serde_json::{Value, json};

use super::sets::SetNames;
use super::{Dump, Subject, dot_string, object};
use crate::parser::build::{Arm, BlockId, OpKind, Program, build, repeat_name};
use crate::parser::machine::{Body, Edge, Instr, Machine, Outcome, SetId, Tail, TestId};
use crate::parser::validate::may_defer;
use crate::table::{PASS_NAMES, run_passes};

fn program(subject: Subject<'_>) -> Result<Program, String> {
    build(subject.grammar, subject.analysis, subject.limits.max_size)
        .map_err(|_| "the grammar passes `--max-size`".into())
}

/// The machine before and after a pass's first turn.
fn around(subject: Subject<'_>, pass: Option<&str>) -> Result<(Option<Machine>, Machine), String> {
    let Some(pass) = pass else { return Ok((None, subject.table.machine.clone())) };
    let (mut before, mut after) = (None, None);
    run_passes(
        subject.grammar,
        subject.analysis,
        program(subject)?,
        subject.passes,
        &mut |name, machine| match after {
            None if name == pass => after = Some(machine.clone()),
            // `optimize` renumbers, so state by state there is nothing to compare it with.
            None => before = (pass != "optimize").then(|| machine.clone()),
            Some(_) => {}
        },
    );
    let unknown = || {
        format!(
            "there is no graph after `{pass}`, or no such pass; the passes are {}",
            PASS_NAMES.join(", ")
        )
    };
    Ok((before, after.ok_or_else(unknown)?))
}

#[derive(Clone, Copy)]
struct Printer<'a> {
    subject: Subject<'a>,
    sets: &'a SetNames<'a>,
    machine: &'a Machine,
}

impl Printer<'_> {
    fn instr(self, instr: Instr) -> String {
        let grammar = self.subject.grammar;
        match instr {
            Instr::Open(Opening::Enter, kind) => format!("enter {}", grammar.node_kinds[kind].name),
            Instr::Open(Opening::Wrap, kind) => format!("wrap {}", grammar.node_kinds[kind].name),
            Instr::Exit(kind) => format!("exit {}", grammar.node_kinds[kind].name),
            Instr::Expect { token, origin: Some(_), .. } => {
                format!("expect {}", self.subject.item_name(token))
            }
            Instr::Expect { token, origin: None, .. } => {
                format!("take {}", self.subject.item_name(token))
            }
            Instr::TakeAny => "take any".into(),
            Instr::PushRet(state) => format!("push {}", state.index()),
            Instr::Guard(_) => "guard".into(),
        }
    }

    fn set(self, set: SetId) -> String {
        self.sets.text(&self.machine.sets[set])
    }

    /// `defer` if threads may have to make the choice, and `peek` if the tokens ahead always do.
    fn verb(self, test: Option<TestId>) -> &'static str {
        if may_defer(self.machine, test) { "defer" } else { "peek" }
    }

    fn text(self, body: &Body, indent: &str) -> String {
        let deeper = format!("{indent}  ");
        let arm =
            |case: String, arm: &Body| format!("\n{deeper}{case} => {}", self.text(arm, &deeper));
        let tail = match &body.tail {
            Tail::Jump(state) => format!("jump {}", state.index()),
            Tail::Ret => "return".into(),
            Tail::Fail(_) => "fail".into(),
            Tail::Finish(_) => "finish".into(),
            Tail::Dispatch { arms, otherwise } => {
                let arms: String =
                    arms.iter().map(|(set, body)| arm(self.set(*set), body)).collect();
                format!("dispatch{arms}{}", arm("else".into(), otherwise))
            }
            Tail::Peek { test, arms, .. } => {
                let arms: String = arms
                    .iter()
                    .map(|(choice, body)| arm(format!("choice {choice}"), body))
                    .collect();
                let verb = self.verb(*test);
                let test = test.map(|test| format!(" test {}", test.index())).unwrap_or_default();
                format!("{verb}{test}{arms}")
            }
        };
        body.instrs
            .iter()
            .map(|&instr| self.instr(instr))
            .chain([tail])
            .collect::<Vec<_>>()
            .join("; ")
    }

    fn json(self, body: &Body) -> Value {
        let tail = match &body.tail {
            Tail::Jump(state) => json!({ "op": "jump", "state": state.index() }),
            Tail::Ret => json!({ "op": "return" }),
            Tail::Fail(_) => json!({ "op": "fail" }),
            Tail::Finish(_) => json!({ "op": "finish" }),
            Tail::Dispatch { arms, otherwise } => {
                let arm = |(set, body): &(SetId, Body)| json!({ "tokens": self.sets.json(&self.machine.sets[*set]), "body": self.json(body) });
                json!({ "op": "dispatch", "arms": arms.iter().map(arm).collect::<Value>(), "else": self.json(otherwise) })
            }
            Tail::Peek { test, arms, .. } => {
                let arm = |(choice, body): &(usize, Body)| json!({ "choice": choice, "body": self.json(body) });
                let op = self.verb(*test);
                json!({ "op": op, "test": test.map(|test| test.index()), "arms": arms.iter().map(arm).collect::<Value>() })
            }
        };
        json!({ "instrs": body.instrs.iter().map(|&instr| self.instr(instr)).collect::<Value>(), "tail": tail })
    }

    fn tests(self, text: &mut String) -> Value {
        let mut tests = Vec::new();
        for (id, test) in self.machine.tests.iter_enumerated() {
            *text += &format!("\ntest {}\n", id.index());
            let case = |&(set, outcome): &(SetId, Outcome)| {
                let then = match outcome {
                    Outcome::Choice(choice) => format!("choice {choice}"),
                    Outcome::Test(next) => format!("test {}", next.index()),
                    Outcome::Deferred => "threads".into(),
                };
                *text += &format!("    {} => {then}\n", self.set(set));
                json!({ "tokens": self.sets.json(&self.machine.sets[set]), "then": then })
            };
            tests.push(json!({ "id": id.index(), "cases": test.cases.iter().map(case).collect::<Value>() }));
        }
        tests.into()
    }
}

pub(super) fn dump(subject: Subject<'_>, after: Option<&str>) -> Result<Dump, String> {
    let sets = &SetNames::new(subject);
    if after == Some("build") {
        return Ok(sets.append_to(blocks(subject, sets, &program(subject)?)));
    }
    let (before, machine) = around(subject, after)?;
    let (printer, mut text, mut states) =
        (Printer { subject, sets, machine: &machine }, String::new(), Vec::new());
    let (mut changed, mut removed) = (0, Vec::new());
    for (id, state) in machine.states.iter_enumerated() {
        let old = before.as_ref().and_then(|before| before.states[id].as_ref());
        let Some(state) = state else {
            removed.extend(old.map(|old| format!("{} {}", id.index(), old.label)));
            continue;
        };
        let is_changed = old.is_some_and(|old| old.body != state.body);
        changed += usize::from(is_changed);
        let mark = if is_changed { "  (changed)" } else { "" };
        text += &format!(
            "\n{} {}{mark}\n    {}\n",
            id.index(),
            state.label,
            printer.text(&state.body, "    ")
        );
        let can_fail = state.body.edges().contains(&(Edge::Origin, id));
        let sync = state.point.filter(|_| can_fail).map(|point| machine.points[point].sync);
        text.extend(sync.map(|sync| format!("    sync {}\n", printer.set(sync))));
        text.extend(
            state
                .defers
                .iter()
                .map(|_| format!("    threads start at step {}\n", state.step.index())),
        );
        let sync = sync.map(|sync| sets.json(&machine.sets[sync]));
        states.push(json!({ "id": id.index(), "label": state.label, "changed": is_changed, "body": printer.json(&state.body), "sync": sync, "step": state.defers.as_ref().map(|_| state.step.index()) }));
    }
    let tests = printer.tests(&mut text);
    let steps = super::threads::dump(subject, sets, &machine);
    text += &steps.text;
    let mut heading = format!("{} states", states.len());
    if let Some(pass) = after.filter(|_| before.is_some()) {
        heading += &format!("; {pass} changed {changed} and removed {}", removed.len());
    }
    let referenced = machine.sets.referenced.iter().filter(|&&is| is).count();
    heading +=
        &format!("\n{} sets, {referenced} marked as referenced\n", machine.sets.referenced.len());
    removed.iter().for_each(|state| heading += &format!("removed {state}\n"));
    let entries: Vec<usize> = machine.entries.iter().map(|entry| entry.index()).collect();
    let json = object([
        ("entries", entries.into()),
        ("states", states.into()),
        ("removed", removed.into()),
        ("tests", tests),
        ("steps", steps.json),
    ]);
    Ok(sets.append_to(Dump { text: heading + &text, json }))
}

pub(super) fn dot(subject: Subject<'_>, after: Option<&str>) -> Result<String, String> {
    let ((_, machine), sets) = (around(subject, after)?, &SetNames::new(subject));
    let mut text = String::from("digraph table {\n  node [shape=box, fontname=monospace];\n");
    for (id, state) in machine.live_states() {
        let body = Printer { subject, sets, machine: &machine }.text(&state.body, "");
        text += &format!(
            "  s{} [label={}];\n",
            id.index(),
            dot_string(&format!("{} {}\n{body}\n", id.index(), state.label))
        );
        let edges = state.body.edges().into_iter().filter(|(edge, _)| *edge != Edge::Origin);
        for (to, is_return) in
            edges.map(|(edge, to)| (to, edge == Edge::Return)).collect::<indexmap::IndexSet<_>>()
        {
            text += &format!(
                "  s{} -> s{}{};\n",
                id.index(),
                to.index(),
                if is_return { " [style=dashed]" } else { "" }
            );
        }
    }
    let long = sets.append_to(Dump { text: String::new(), json: object([]) }).text;
    text.extend((!long.is_empty()).then(|| format!("  sets [label={}];\n", dot_string(&long))));
    Ok(text + "}\n")
}

/// The build pass makes blocks, which have no states yet.
fn blocks(subject: Subject<'_>, sets: &SetNames<'_>, program: &Program) -> Dump {
    let (grammar, label) = (subject.grammar, |block: BlockId| &program.blocks[block].label);
    let (mut text, mut blocks) = (format!("{} blocks\n", program.blocks.len()), Vec::new());
    for block in &program.blocks {
        let op = |op: &crate::parser::build::Op| match &op.kind {
            OpKind::Expect(token, _) => format!("expect {}", subject.item_name(*token)),
            OpKind::Test(condition) => format!("test {}", grammar.conditions[*condition].text),
            OpKind::Call(callee) => format!("call {}", label(*callee)),
            OpKind::Node(opening, kind, body) => {
                let how = if *opening == Opening::Wrap { "wrap" } else { "node" };
                format!("{how} {} around {}", grammar.node_kinds[*kind].name, label(*body))
            }
            OpKind::Choose(_, arms, _) => {
                let arm = |arm: &Arm| match arm {
                    Arm::Block(block) => label(*block).as_str(),
                    Arm::Skip => "(leave)",
                    Arm::Reject => "(fail)",
                };
                format!("choose {}", arms.iter().map(arm).collect::<Vec<_>>().join(" | "))
            }
            OpKind::Repeat(_, repeat, body) => format!("{} {}", repeat_name(*repeat), label(*body)),
            OpKind::AnyTokens => "any tokens".into(),
            OpKind::End(_) => "end of input".into(),
        };
        let (ops, first): (Vec<String>, _) =
            (block.ops.iter().map(op).collect(), &program.sets[block.start.first]);
        text += &format!("\n{}  FIRST {}\n", block.label, sets.text(first));
        ops.iter().for_each(|op| text += &format!("    {op}\n"));
        blocks.push(json!({ "label": block.label, "first": sets.json(first), "ops": ops }));
    }
    Dump { text, json: json!({ "blocks": blocks }) }
}
