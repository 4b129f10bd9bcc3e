//! A calculator that evaluates through the typed views and shows errors with snippets.
//!
//! Try `cargo run -p example-calculator -- '2 ^ 3 ^ 2 - max(1, 12)'`.

#![forbid(unsafe_code)]

use std::ops::Range;
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use syntax::ast::{Calculation, Call, Expr};
use syntax::{Node, TokenKind};

mod syntax {
    include!(concat!(env!("OUT_DIR"), "/calculator.rs"));
}

/// The parser takes any depth, but `evaluate` recurses.
const DEEPEST: usize = 500;

#[derive(Debug, PartialEq)]
struct Mistake {
    span: Range<usize>,
    message: String,
}

fn main() -> ExitCode {
    let text = std::env::args().skip(1).collect::<Vec<_>>().join(" ");
    match calculate(&text) {
        Ok(value) => {
            println!("{value}");
            ExitCode::SUCCESS
        }
        Err(mistakes) => {
            mistakes.iter().for_each(|mistake| eprintln!("{}", show(&text, mistake)));
            ExitCode::FAILURE
        }
    }
}

fn calculate(text: &str) -> Result<f64, Vec<Mistake>> {
    let tree = syntax::parse(text);
    if !tree.errors().is_empty() {
        let errors = tree.errors().iter();
        return Err(errors.map(|e| Mistake { span: e.span(), message: e.to_string() }).collect());
    }
    let expr = Calculation::cast(tree.root()).and_then(Calculation::expr);
    evaluate(expr, 0).map_err(|mistake| vec![mistake])
}

/// A child is missing only in a tree with errors, which `calculate` does not evaluate.
fn evaluate(expr: Option<Expr>, depth: usize) -> Result<f64, Mistake> {
    let Some(expr) = expr else { return Ok(f64::NAN) };
    if depth > DEEPEST {
        return Err(mistake(expr.syntax(), "this is nested too deeply"));
    }
    let value = |operand| evaluate(operand, depth + 1);
    Ok(match expr {
        Expr::Number(number) => number.syntax().text().parse().unwrap_or(f64::NAN),
        Expr::Call(call) => apply(call, depth)?,
        Expr::Group(group) => value(group.inner())?,
        Expr::Power(power) => value(power.base())?.powf(value(power.exponent())?),
        Expr::Negation(negation) => -value(negation.operand())?,
        Expr::Product(product) => {
            let (left, right) = (value(product.left())?, value(product.right())?);
            match product.operator().map(|token| token.kind()) {
                Some(TokenKind::Star) => left * right,
                _ if right == 0.0 => return Err(mistake(product.syntax(), "division by zero")),
                _ => left / right,
            }
        }
        Expr::Sum(sum) => match sum.operator().map(|token| token.kind()) {
            Some(TokenKind::Plus) => value(sum.left())? + value(sum.right())?,
            _ => value(sum.left())? - value(sum.right())?,
        },
    })
}

fn apply(call: Call, depth: usize) -> Result<f64, Mistake> {
    let values = call.arguments().map(|argument| evaluate(Some(argument), depth + 1));
    let values = values.collect::<Result<Vec<f64>, _>>()?;
    match (call.function().map(|name| name.text()).as_deref(), &values[..]) {
        (Some("sqrt"), [value]) => Ok(value.sqrt()),
        (Some("max"), [first, rest @ ..]) => Ok(rest.iter().copied().fold(*first, f64::max)),
        _ => Err(mistake(call.syntax(), "the functions are `sqrt(x)` and `max(x, …)`")),
    }
}

fn mistake(node: Node, message: &str) -> Mistake {
    Mistake { span: node.span(), message: message.to_owned() }
}

fn show(text: &str, Mistake { span, message }: &Mistake) -> String {
    let snippet = Snippet::source(text).annotation(AnnotationKind::Primary.span(span.clone()));
    Renderer::plain().render(&[Level::ERROR.primary_title(message).element(snippet)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_bind_as_in_mathematics() {
        assert_eq!(calculate("2 ^ 3 ^ 2 - max(1, 12)"), Ok(500.0));
        assert_eq!(calculate("-2 ^ 2 + 10 - 4 - 3"), Ok(-1.0));
        assert_eq!(calculate("sqrt(16) / (1 + 1) * 3"), Ok(6.0));
    }

    #[test]
    fn mistakes_get_snippets() {
        let text = "1 + 4 / (2 - 2)";
        let shown = show(text, &calculate(text).unwrap_err()[0]);
        assert_eq!(shown, "error: division by zero\n  |\n1 | 1 + 4 / (2 - 2)\n  |     ^^^^^^^^^^^");
        assert_eq!(calculate("1 + * 2").unwrap_err()[0].span, 4..5);
    }

    #[test]
    fn depth_is_refused_without_overflow() {
        let text = "1+".repeat(100_000) + "1";
        assert_eq!(calculate(&text).unwrap_err()[0].message, "this is nested too deeply");
    }
}
