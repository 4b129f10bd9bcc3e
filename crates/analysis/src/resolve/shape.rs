//! What makes two arguments, or two sets, the same.

use crate::grammar::{Expr, ExprKind, Repeat};

/// An expression without its spans, in prefix order, so that equal arguments compare equal.
#[derive(Default)]
pub(super) struct Shape<'a> {
    pub steps: Vec<Step>,
    pub labels: Vec<&'a str>,
    pub height: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Step {
    Token(u16),
    Rule(u32),
    Wildcard(u16),
    Test(u32),
    Sequence(usize),
    Choice(usize),
    Prefer(u8),
    Repeat(Repeat),
    Label,
}

impl<'a> Shape<'a> {
    pub fn of(expr: &'a Expr) -> Self {
        let mut shape = Shape::default();
        shape.add(expr, 0);
        shape
    }

    fn add(&mut self, expr: &'a Expr, depth: usize) {
        self.height = self.height.max(depth);
        match &expr.kind {
            ExprKind::Token(token) => self.steps.push(Step::Token(token.raw())),
            ExprKind::Wildcard(wildcard) => self.steps.push(Step::Wildcard(wildcard.raw())),
            ExprKind::Test(test) => self.steps.push(Step::Test(test.raw())),
            ExprKind::Rule(rule) => self.steps.push(Step::Rule(rule.raw())),
            ExprKind::Sequence(elements) => {
                self.steps.push(Step::Sequence(elements.len()));
                elements.iter().for_each(|element| self.add(element, depth + 1));
            }
            ExprKind::Choice(alternatives) => {
                self.steps.push(Step::Choice(alternatives.len()));
                for alternative in alternatives {
                    self.steps.extend(alternative.prefer.map(Step::Prefer));
                    self.add(&alternative.expr, depth + 1);
                }
            }
            ExprKind::Repeat(repeat, inner) => {
                self.steps.push(Step::Repeat(*repeat));
                self.add(inner, depth + 1);
            }
            ExprKind::Label(label, inner) => {
                self.steps.push(Step::Label);
                self.labels.push(label);
                self.add(inner, depth + 1);
            }
        }
    }
}
