//! The part of `dump table` that shows what threads run, in a grammar that defers.

use serde_json::{Value, json};

use super::sets::SetNames;
use super::{Dump, Subject, describe_decision};
use crate::parser::machine::{ForkArm, Machine, ThreadStep};

pub(super) fn dump(subject: Subject<'_>, sets: &SetNames<'_>, machine: &Machine) -> Dump {
    let (mut text, mut steps) = (String::new(), Vec::new());
    for (id, step) in machine.steps.iter_enumerated() {
        let Dump { text: body, mut json } = spell(subject, sets, machine, step);
        text += &format!("\nstep {}\n    {body}\n", id.index());
        json["id"] = id.index().into();
        steps.push(json);
    }
    Dump { text, json: steps.into() }
}

fn spell(subject: Subject<'_>, sets: &SetNames<'_>, machine: &Machine, step: &ThreadStep) -> Dump {
    let (text, json) = match step {
        ThreadStep::Fail => ("fail".into(), json!({ "op": "fail" })),
        ThreadStep::Return => ("return".into(), json!({ "op": "return" })),
        ThreadStep::Token { token, next, .. } => {
            let (token, next) = (subject.item_name(*token), next.index());
            let json = json!({ "op": "expect", "token": token, "next": next });
            (format!("expect {token}; step {next}"), json)
        }
        ThreadStep::Call { callee, next } => {
            let (callee, next) = (callee.index(), next.index());
            let json = json!({ "op": "call", "callee": callee, "next": next });
            (format!("call step {callee}; step {next}"), json)
        }
        ThreadStep::Switch { arms, otherwise } => {
            let (mut text, mut cases) = (String::from("dispatch"), Vec::new());
            for (tokens, next) in arms {
                text += &format!("\n      {} => step {}", sets.text(tokens), next.index());
                cases.push(json!({ "tokens": sets.json(tokens), "next": next.index() }));
            }
            text += &format!("\n      else => step {}", otherwise.index());
            (text, json!({ "op": "dispatch", "arms": cases, "else": otherwise.index() }))
        }
        ThreadStep::Fork { decision, test, arms } => {
            let Subject { sources, grammar, analysis, .. } = subject;
            let decision = describe_decision(sources, grammar, analysis, *decision);
            let (mut text, test) = (format!("fork for {decision}"), test.map(|it| it.index()));
            text.extend(test.map(|test| format!(", unless test {test} tells")));
            let arms = arms.iter().map(|arm| spell_arm(sets, machine, arm, &mut text));
            let arms: Value = arms.collect();
            (text, json!({ "op": "fork", "test": test, "arms": arms }))
        }
    };
    Dump { text, json }
}

fn spell_arm(sets: &SetNames<'_>, machine: &Machine, arm: &ForkArm, text: &mut String) -> Value {
    let &ForkArm { choice, next, second, level, floor, .. } = arm;
    let second = Some(&machine.sets[second]).filter(|it| it.len() < machine.alphabet.size());
    *text += &format!("\n      choice {choice} => step {}", next.index());
    text.extend(second.map(|it| format!(" if the token after is in {}", sets.text(it))));
    text.extend((level > 0).then(|| format!(", level {level}")));
    text.extend((floor > 0).then(|| format!(", floor {floor}")));
    let second = second.map(|it| sets.json(it));
    json!({ "choice": choice, "next": next.index(), "second": second, "level": level, "floor": floor })
}
