//! Expressions back to text, for the names of instances, tests and wildcards.

use super::instantiate::Rules;
use super::tokens::TokenTable;
use crate::grammar::{Alternative, Expr, ExprKind, Repeat};

/// Names of nested uses can double at each level, so longer ones are cut.
const MAX_NAME_LENGTH: usize = 120;

pub(super) struct Speller<'s> {
    pub table: &'s TokenTable,
    pub built: &'s Rules<'s>,
}

impl Speller<'_> {
    /// The expressions, with commas between them. A text that is too long ends in `ellipsis`.
    pub fn spell<'e>(
        &self,
        exprs: impl IntoIterator<Item = &'e Expr>,
        nested: bool,
        ellipsis: &str,
    ) -> String {
        let mut list = String::new();
        for (index, expr) in exprs.into_iter().enumerate() {
            list.push_str(if index == 0 { "" } else { ", " });
            self.print(expr, nested, &mut list);
        }
        if let Some((cut, _)) = list.char_indices().find(|&(at, _)| at >= MAX_NAME_LENGTH) {
            list.replace_range(cut.., ellipsis);
        }
        list
    }

    /// Writes `expr` as a grammar would, and stops early once `out` is too long to be kept.
    fn print(&self, expr: &Expr, nested: bool, out: &mut String) {
        if out.len() > MAX_NAME_LENGTH {
            return;
        }
        let grouped = match &expr.kind {
            ExprKind::Sequence(elements) => nested || elements.is_empty(),
            ExprKind::Choice(_) | ExprKind::Label(..) => nested,
            _ => false,
        };
        out.push_str(if grouped { "(" } else { "" });
        match &expr.kind {
            ExprKind::Token(token) => out.push_str(&self.table.tokens[*token].name),
            ExprKind::Wildcard(wildcard) => out.push_str(&self.built.wildcards[*wildcard].text),
            ExprKind::Test(test) => out.push_str(&self.built.tests[*test].1.text),
            ExprKind::Rule(rule) => out.push_str(&self.built.rules[*rule].name),
            ExprKind::Sequence(elements) => {
                for (index, element) in elements.iter().enumerate() {
                    out.push_str(if index == 0 { "" } else { " " });
                    self.print(element, true, out);
                }
            }
            ExprKind::Choice(alternatives) => {
                for (index, Alternative { prefer, expr }) in alternatives.iter().enumerate() {
                    out.push_str(if index == 0 { "" } else { " | " });
                    out.extend(prefer.map(|tokens| format!("@prefer({tokens}) ")));
                    self.print(expr, matches!(expr.kind, ExprKind::Choice(_)), out);
                }
            }
            ExprKind::Repeat(repeat, inner) => {
                self.print(inner, true, out);
                out.push(match repeat {
                    Repeat::Optional => '?',
                    Repeat::Star => '*',
                    Repeat::Plus => '+',
                });
            }
            ExprKind::Label(label, inner) => {
                out.extend([label, ":"]);
                self.print(inner, true, out);
            }
        }
        out.push_str(if grouped { ")" } else { "" });
    }
}
