//! The part of `dump table` that shows what threads run, in a grammar that defers.

use serde_json::json;

use super::{Dump, Subject};
use crate::parser::machine::{ForkArm, Machine, ThreadStep};

pub(super) fn dump(subject: Subject<'_>, machine: &Machine) -> Dump {
    let (mut text, mut steps) = (String::new(), Vec::new());
    for (id, step) in machine.steps.iter_enumerated() {
        let body = spell(subject, machine, step);
        text += &format!("\nstep {}\n    {body}\n", id.index());
        steps.push(json!({ "id": id.index(), "body": body }));
    }
    Dump { text, json: steps.into() }
}

fn spell(subject: Subject<'_>, machine: &Machine, step: &ThreadStep) -> String {
    match step {
        ThreadStep::Fail => "fail".into(),
        ThreadStep::Return => "return".into(),
        ThreadStep::Token { token, next, .. } => {
            format!("expect {}; step {}", subject.grammar.tokens[*token].name, next.index())
        }
        ThreadStep::Call { callee, next } => {
            format!("call {}; step {}", callee.index(), next.index())
        }
        ThreadStep::Switch { arms, otherwise } => {
            let arms = arms
                .iter()
                .map(|(tokens, to)| (subject.set(tokens), to))
                .chain([("else".into(), otherwise)]);
            arms.fold("dispatch".into(), |text, (case, to)| {
                format!("{text}\n      {case} => step {}", to.index())
            })
        }
        ThreadStep::Fork { test, arms, .. } => {
            let test =
                test.map(|test| format!(" unless test {} tells", test.index())).unwrap_or_default();
            arms.iter().fold(
                format!("fork{test}"),
                |text, &ForkArm { choice, next, second, .. }| {
                    let second = &machine.sets[second];
                    let filter = match second.len() == machine.accepts.len() {
                        true => String::new(),
                        false => format!(" if the token after is in {}", subject.set(second)),
                    };
                    format!("{text}\n      choice {choice} => step {}{filter}", next.index())
                },
            )
        }
    }
}
