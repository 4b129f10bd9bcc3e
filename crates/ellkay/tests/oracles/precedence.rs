//! Random tables of operators, against precedence climbing written by hand.

use proptest::prelude::*;
use proptest::{collection, sample};

use crate::support::{compile, runner};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy, Debug)]
struct Operator {
    letter: char,
    fixity: Fixity,
    level: usize,
    /// Of the level.
    mark: &'static str,
}

struct Climber<'a> {
    operators: &'a [Operator],
    rest: &'a str,
}

impl Climber<'_> {
    fn next(&self, fits: impl Fn(&Operator) -> bool) -> Option<Operator> {
        self.operators
            .iter()
            .copied()
            .find(|operator| self.rest.starts_with(operator.letter) && fits(operator))
    }

    /// The operator's letter, and its last operand if it has one.
    fn finish(&mut self, operator: Operator) -> Option<String> {
        self.rest = &self.rest[1..];
        let limit = operator.level + usize::from(operator.mark == "@right");
        let operand = if operator.fixity == Fixity::Postfix {
            String::new()
        } else {
            format!(" {}", self.expression(limit)?)
        };
        Some(format!("\"{}\"{operand}", operator.letter))
    }

    fn expression(&mut self, limit: usize) -> Option<String> {
        let mut left = match self.next(|operator| operator.fixity == Fixity::Prefix) {
            Some(prefix) => format!("(e {})", self.finish(prefix)?),
            None => {
                self.rest = self.rest.strip_prefix('x')?;
                "(e \"x\")".to_owned()
            }
        };
        let mut barred = None;
        while let Some(operator) =
            self.next(|operator| operator.fixity != Fixity::Prefix && operator.level < limit)
        {
            if barred == Some(operator.level) {
                return None;
            }
            left = format!("(e {left} {})", self.finish(operator)?);
            barred = (operator.mark == "@nonassoc").then_some(operator.level);
        }
        Some(left)
    }
}

#[test]
fn operators_bind_as_their_order_says() {
    let fixity =
        sample::select(&[Fixity::Prefix, Fixity::Infix, Fixity::Infix, Fixity::Postfix][..]);
    let table = collection::vec(
        (fixity, sample::select(&["", "", "@right", "@nonassoc", "@same"][..])),
        1..7,
    );
    let inputs = collection::vec(collection::vec(any::<usize>(), 0..7), 40);
    let result = runner(60).run(&(table, inputs), |(mut table, inputs)| {
        table[0].1 = if table[0].1 == "@same" { "" } else { table[0].1 };
        table.push((Fixity::Infix, ""));
        let (mut source, mut operators) = ("e = \"x\"".to_owned(), Vec::<Operator>::new());
        for (&(fixity, mark), letter) in table.iter().zip('a'..) {
            let (left, right) = (
                if fixity == Fixity::Prefix { "" } else { "e" },
                if fixity == Fixity::Postfix { "" } else { "e" },
            );
            source += &format!(" | {mark} {left} \"{letter}\" {right}");
            operators.push(match operators.last() {
                Some(&above) if mark == "@same" => Operator { letter, fixity, ..above },
                above => Operator {
                    letter,
                    fixity,
                    mark,
                    level: above.map_or(0, |above| above.level + 1),
                },
            });
        }
        let compiled =
            compile(&format!("{source};"), |_| {}).expect("order settles every conflict here");
        for picks in inputs {
            // Operands go in wherever they are due, so that most inputs are valid.
            let (mut text, mut has_operand) = (String::new(), false);
            for operator in picks.iter().map(|pick| operators[pick % operators.len()]) {
                if operator.fixity != Fixity::Prefix || !has_operand {
                    text.extend(
                        (!has_operand && operator.fixity != Fixity::Prefix)
                            .then_some('x')
                            .into_iter()
                            .chain([operator.letter]),
                    );
                    has_operand = operator.fixity == Fixity::Postfix;
                }
            }
            text.extend((!has_operand).then_some('x'));
            let mut climber = Climber { operators: &operators, rest: &text };
            let expected = climber.expression(usize::MAX).filter(|_| climber.rest.is_empty());
            let tree = compiled.grammar.parse(&text);
            prop_assert_eq!(
                tree.errors().is_empty().then(|| tree.to_string()),
                expected,
                "{} on {}",
                source,
                text
            );
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

#[test]
fn an_operator_that_joins_a_postfix_level_keeps_it_apart_from_the_one_above() {
    let tree = |joined: &str, text: &str| {
        let source = format!(r#"e = "x" | e "a" | e "b" | "y" | @same e "d" | @same {joined};"#);
        compile(&source, |_| {}).unwrap().grammar.parse(text).to_string()
    };
    assert_eq!(tree(r#""c" e"#, "cxab"), r#"(e (e "c" (e (e "x") "a")) "b")"#);
    assert_eq!(tree(r#"e "c" e"#, "xcxab"), r#"(e (e (e "x") "c" (e (e "x") "a")) "b")"#);
}
