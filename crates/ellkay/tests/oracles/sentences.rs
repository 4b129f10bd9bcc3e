//! Random inputs for a random grammar.

use proptest::prelude::{Rng, RngExt};
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::model::{Expr, LETTERS, Model};

pub fn seeded(seed: u64) -> TestRng {
    TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4))
}

/// Sentences of the first rule with trivia between their tokens, most of them damaged.
pub fn inputs(model: &Model, seed: u64) -> Vec<String> {
    let mut rng = seeded(seed);
    // With no endings a sentence stops short, which makes another kind of broken input.
    let writer = Writer { model, endings: vec![None; model.rules.len()] };
    let input = |edits: usize| {
        let mut text = writer.sentence(0, 150, &mut rng);
        (0..edits % 4).for_each(|_| damage(&mut text, b"abcd?", &mut rng));
        let spaced = |letter: u8| {
            format!(
                "{}{}",
                " ".repeat([0, 0, 0, 0, 0, 1, 1, 2, 20][rng.random_range(0..9)]),
                char::from(letter)
            )
        };
        text.into_iter().map(spaced).collect()
    };
    (0..12)
        .map(input)
        .chain([String::new(), "? ".repeat(40) + std::str::from_utf8(LETTERS).unwrap()])
        .collect()
}

/// Inserts one of `letters`, deletes a token, or does both.
pub fn damage(text: &mut Vec<u8>, letters: &[u8], rng: &mut impl Rng) {
    let at = rng.random_range(0..=text.len());
    let end = text.len().min(at + rng.random_range(0..2));
    text.splice(at..end, letters.get(rng.random_range(0..letters.len() + 2)).copied());
}

pub struct Writer<'a> {
    model: &'a Model,
    /// A short sentence of each rule, for when the fuel has run out.
    endings: Vec<Option<Vec<u8>>>,
}

impl<'a> Writer<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut writer = Writer { model, endings: vec![None; model.rules.len()] };
        for _ in &model.rules {
            for (own, rule) in model.rules.iter().enumerate() {
                let each = rule.alternatives.iter().map(|it| Expr::Sequence(it.items.clone()));
                writer.endings[own] = writer.ending(&Expr::Choice(each.collect()), own);
            }
        }
        writer
    }

    fn ending(&self, expr: &Expr, own: usize) -> Option<Vec<u8>> {
        match expr {
            Expr::Token(letter) | Expr::Labelled(_, letter) => Some(vec![*letter]),
            Expr::Rule(rule) => self.endings[rule % self.endings.len()].clone(),
            Expr::Own => self.endings[own].clone(),
            Expr::Sequence(items) => {
                let parts: Option<Vec<_>> = items.iter().map(|it| self.ending(it, own)).collect();
                Some(parts?.concat())
            }
            Expr::Choice(all) => {
                all.iter().filter_map(|it| self.ending(it, own)).min_by_key(Vec::len)
            }
            Expr::Repeat('+', inner) | Expr::List(inner, _) => self.ending(inner, own),
            Expr::Repeat(..) => Some(Vec::new()),
        }
    }

    /// A text that `rule` derives, with random choices in its first `fuel` items.
    pub fn sentence(&self, rule: usize, mut fuel: usize, rng: &mut impl Rng) -> Vec<u8> {
        let (mut text, start) = (Vec::new(), Expr::Rule(rule));
        let mut todo = vec![(&start, rule)];
        while let Some((expr, mut own)) = todo.pop() {
            if fuel == 0 {
                let Some(ending) = self.ending(expr, own) else { break };
                text.extend(ending);
                continue;
            }
            fuel -= 1;
            let parts = match expr {
                Expr::Token(letter) | Expr::Labelled(_, letter) => {
                    text.push(*letter);
                    continue;
                }
                Expr::Rule(_) | Expr::Own => {
                    own = if let Expr::Rule(rule) = expr { rule % self.endings.len() } else { own };
                    let alternatives = &self.model.rules[own].alternatives;
                    alternatives[rng.random_range(0..alternatives.len())].items.iter().collect()
                }
                Expr::Sequence(items) => items.iter().collect(),
                Expr::Choice(all) => vec![&all[rng.random_range(0..all.len())]],
                Expr::Repeat(how, inner) => {
                    let times = usize::from(*how == '+')..if *how == '?' { 2 } else { 4 };
                    vec![&**inner; rng.random_range(times)]
                }
                Expr::List(item, separator) => {
                    [vec![&**item], [&**separator, &**item].repeat(rng.random_range(0..3))].concat()
                }
            };
            todo.extend(parts.into_iter().rev().map(|part| (part, own)));
        }
        text
    }
}
