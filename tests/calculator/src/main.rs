//! A calculator that evaluates through the typed views. The folders `typescript` and `python` hold
//! the same program, and `session.txt` what all three print.
//!
//! Try `cargo run -p example-calculator -- '2 ^ 3 ^ 2 - max(1, 12)'`.

#![forbid(unsafe_code)]

use std::process::ExitCode;

use syntax::ast::valid::{Calculation, Call, Expr};
use syntax::{LineIndex, Node, TokenKind};

mod syntax {
    include!(concat!(env!("OUT_DIR"), "/calculator.rs"));
}

/// The parser takes any depth, but `evaluate` recurses.
const DEEPEST: usize = 500;

struct Mistake<'a>(Node<'a>, &'static str);

fn main() -> ExitCode {
    match calculate(&std::env::args().skip(1).collect::<Vec<_>>().join(" ")) {
        Ok(value) => {
            println!("{value}");
            ExitCode::SUCCESS
        }
        Err(report) => {
            eprint!("{report}");
            ExitCode::FAILURE
        }
    }
}

fn calculate(text: &str) -> Result<f64, String> {
    let (tree, lines) = (syntax::parse(text), LineIndex::new(text));
    let Some(calculation) = Calculation::cast(tree.root()) else {
        return Err(tree.errors().iter().map(|error| lines.snippet(error)).collect());
    };
    // Adding zero turns -0 into 0.
    evaluate(calculation.expr(), 0).map(|value| value + 0.0).map_err(|Mistake(node, message)| {
        format!("{}: {message}\n", lines.position(node.span().start))
    })
}

fn evaluate(expr: Expr<'_>, depth: usize) -> Result<f64, Mistake<'_>> {
    if depth > DEEPEST {
        return Err(Mistake(expr.syntax(), "this is nested too deeply"));
    }
    let value = |operand| evaluate(operand, depth + 1);
    let result = match expr {
        Expr::Number(number) => number.syntax().text().parse().unwrap_or(f64::NAN),
        Expr::Call(call) => apply(call, depth)?,
        Expr::Group(group) => value(group.inner())?,
        Expr::Power(power) => value(power.base())?.powf(value(power.exponent())?),
        Expr::Negation(negation) => -value(negation.operand())?,
        Expr::Product(product) => {
            let (left, right) = (value(product.left())?, value(product.right())?);
            match product.operator().kind() {
                TokenKind::Star => left * right,
                _ if right == 0.0 => return Err(Mistake(expr.syntax(), "division by zero")),
                _ => left / right,
            }
        }
        Expr::Sum(sum) => match sum.operator().kind() {
            TokenKind::Plus => value(sum.left())? + value(sum.right())?,
            _ => value(sum.left())? - value(sum.right())?,
        },
    };
    if result.is_finite() { Ok(result) } else { Err(Mistake(expr.syntax(), "this has no value")) }
}

fn apply(call: Call<'_>, depth: usize) -> Result<f64, Mistake<'_>> {
    let values = call.arguments().map(|argument| evaluate(argument, depth + 1));
    match (&*call.function().text(), &values.collect::<Result<Vec<f64>, _>>()?[..]) {
        ("sqrt", [value]) => Ok(value.sqrt()),
        ("max", [first, rest @ ..]) => Ok(rest.iter().copied().fold(*first, f64::max)),
        _ => Err(Mistake(call.syntax(), "the functions are `sqrt(x)` and `max(x, ...)`")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_prints_what_the_session_shows() {
        let session = include_str!("../session.txt").replace("\r\n", "\n");
        let replay = |input: &str| match calculate(input) {
            Ok(value) => format!("> {input}\n{value}\n"),
            Err(report) => format!("> {input}\n{report}status 1\n"),
        };
        let inputs = session.lines().filter_map(|line| line.strip_prefix("> "));
        assert_eq!(String::from_iter(inputs.map(replay)), session);
    }

    #[test]
    fn depth_is_refused_without_overflow() {
        let text = "1+".repeat(100_000) + "1";
        assert_eq!(calculate(&text).unwrap_err(), "1:1: this is nested too deeply\n");
    }
}
