//! Which rules match some finite input, if every test is taken to pass but `@never`.

use index_vec::IndexVec;

use super::conditions::NEVER;
use crate::grammar::{Expr, ExprKind, Repeat, Rule, RuleId};

/// A rule, a sequence or a choice. Gate `n` is rule `n`.
struct Gate {
    /// How many more of its parts must be productive.
    awaited: usize,
    users: Vec<usize>,
}

struct Circuit {
    gates: Vec<Gate>,
    /// A gate for each part that has been found productive and not yet counted.
    signals: Vec<usize>,
    never_passes: bool,
}

/// The rules that never end even where `@never` is taken for `()`.
pub(super) fn endless(rules: &IndexVec<RuleId, Rule>) -> IndexVec<RuleId, bool> {
    solve(rules, true, Vec::new()).iter().map(|is_productive| !is_productive).collect()
}

/// The rules in `granted` count as productive whatever they hold.
pub(super) fn productive(
    rules: &IndexVec<RuleId, Rule>,
    granted: &[RuleId],
) -> IndexVec<RuleId, bool> {
    solve(rules, false, granted.iter().map(|rule| rule.index()).collect())
}

fn solve(
    rules: &IndexVec<RuleId, Rule>,
    never_passes: bool,
    signals: Vec<usize>,
) -> IndexVec<RuleId, bool> {
    let gates = rules.iter().map(|_| Gate { awaited: 1, users: Vec::new() }).collect();
    let mut circuit = Circuit { gates, signals, never_passes };
    for (id, rule) in rules.iter_enumerated() {
        rule.bodies().for_each(|body| circuit.connect(body, id.index()));
    }
    while let Some(gate) = circuit.signals.pop() {
        let Gate { awaited, users } = &mut circuit.gates[gate];
        *awaited = awaited.saturating_sub(1);
        if *awaited == 0 {
            circuit.signals.append(users);
        }
    }
    circuit.gates[..rules.len()].iter().map(|gate| gate.awaited == 0).collect()
}

impl Circuit {
    fn connect(&mut self, expr: &Expr, user: usize) {
        match &expr.kind {
            ExprKind::Test(NEVER) if !self.never_passes => {}
            ExprKind::Rule(rule) => self.gates[rule.index()].users.push(user),
            ExprKind::Sequence(parts) if !parts.is_empty() => {
                let gate = self.gate(parts.len(), user);
                parts.iter().for_each(|part| self.connect(part, gate));
            }
            ExprKind::Choice(alternatives) => {
                let gate = self.gate(1, user);
                alternatives.iter().for_each(|it| self.connect(&it.expr, gate));
            }
            ExprKind::Repeat(Repeat::Plus, inner) | ExprKind::Label(_, inner) => {
                self.connect(inner, user);
            }
            _ => self.signals.push(user),
        }
    }

    fn gate(&mut self, awaited: usize, user: usize) -> usize {
        self.gates.push(Gate { awaited, users: vec![user] });
        self.gates.len() - 1
    }
}
