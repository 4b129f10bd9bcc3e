//! What the oracles share.

use ellkay::Grammar;
use ellkay::internal::{Settings, interpreter};
use ellkay::runtime::{Event, Language};
use ellkay_analysis::decide::{Analysis, analyse};
use ellkay_analysis::{Limits, lexers, resolve};
use ellkay_lowering::lexer::{LexerEncoding, LexerTable};
use ellkay_lowering::{Passes, StateTable, lower};
use proptest::prelude::{Rng, RngExt};
use proptest::test_runner::{Config, RngAlgorithm, RngSeed, TestRng, TestRunner};

use crate::model::{Expr, LETTERS, Model};

/// Seeded and quick, unless `PROPTEST_CASES` or `PROPTEST_RNG_SEED` say otherwise.
pub fn runner(cases: u32) -> TestRunner {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    TestRunner::new(config)
}

/// A grammar at each stage.
pub struct Compiled {
    pub rules: ellkay_analysis::grammar::Grammar,
    pub analysis: Analysis,
    pub table: StateTable,
    pub grammar: Grammar,
}

/// Nothing if `check` would refuse the grammar.
pub fn compile(source: &str, adjust: impl FnOnce(&mut Settings)) -> Option<Compiled> {
    let (mut settings, found) = (Settings::default(), &mut Vec::new());
    adjust(&mut settings);
    let limits = &settings.limits;
    let resolved = resolve::resolve_text(source, limits, &mut Default::default(), found)?;
    let analysis = analyse(&resolved.grammar, limits, &|_| None, found)?;
    let lexers = lexers::build(&resolved, limits, lexers::Options::default(), found)?;
    let lexer = LexerTable::new(&resolved.grammar, lexers, LexerEncoding::Auto, found)?;
    let table = lower(&resolved.grammar, &analysis, lexer, Passes::default(), limits, found)?;
    Some(Compiled { grammar: interpreter(&table), rules: resolved.grammar, analysis, table })
}

impl Compiled {
    pub fn with_passes(&self, passes: Passes) -> Grammar {
        let lexer = self.table.lexer.clone();
        interpreter(
            &lower(&self.rules, &self.analysis, lexer, passes, &Limits::default(), &mut Vec::new())
                .unwrap(),
        )
    }
}

pub fn lines<L: Language>(events: impl IntoIterator<Item = Event<L>>) -> Vec<String> {
    events.into_iter().map(|event| event.to_string()).collect()
}

/// Checks the shape that every stream of a grammar with rules has, and gives the errors' offsets.
pub fn audit<L: Language>(events: &[Event<L>], length: usize) -> Vec<usize> {
    let (mut open, mut offset, mut roots, mut errors, mut has_garbage) =
        (Vec::new(), 0, 0, Vec::new(), false);
    for (at, event) in events.iter().enumerate() {
        match event {
            Event::Enter(kind) => {
                roots += usize::from(open.is_empty());
                open.push(*kind);
            }
            Event::Wrap(kind) => {
                assert!(
                    matches!(events[..at].last(), Some(Event::Exit(_))),
                    "a wrap after no exit: {events:?}"
                );
                open.push(*kind);
            }
            Event::Exit(kind) => assert_eq!(open.pop(), Some(*kind), "{events:?}"),
            Event::Token(token) | Event::Garbage(token) => {
                assert_eq!(
                    std::mem::replace(&mut offset, token.span().end),
                    token.span().start,
                    "{events:?}"
                );
                has_garbage |= matches!(event, Event::Garbage(_));
            }
            Event::Error(error) => errors.push(error.span().start),
        }
        assert!(!has_garbage || !errors.is_empty(), "garbage before any error: {events:?}");
    }
    assert_eq!((open.len(), offset), (0, length), "{events:?}");
    assert!(roots == 1 || (roots > 1 && !errors.is_empty()), "{roots} roots: {events:?}");
    assert!(errors.is_sorted(), "{events:?}");
    errors
}

/// Sentences of the first rule with trivia between their tokens, most of them damaged.
pub fn inputs(model: &Model, seed: u64) -> Vec<String> {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
    let input = |damage: usize| {
        let mut text = Vec::new();
        derive(model, &Expr::Rule(0), 0, &mut rng, &mut 150, &mut text);
        for _ in 0..damage % 4 {
            let at = rng.random_range(0..=text.len());
            let end = text.len().min(at + rng.random_range(0..2));
            text.splice(at..end, b"abcd?".get(rng.random_range(0..7)).copied());
        }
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

/// Stops short when the fuel runs out, which makes another kind of broken input.
fn derive(
    model: &Model,
    expr: &Expr,
    own: usize,
    rng: &mut impl Rng,
    fuel: &mut usize,
    text: &mut Vec<u8>,
) {
    let Some(left) = fuel.checked_sub(1) else { return };
    *fuel = left;
    let mut own = own;
    let parts = match expr {
        Expr::Token(letter) => return text.push(*letter),
        Expr::Rule(_) | Expr::Own => {
            own = if let Expr::Rule(rule) = expr { rule % model.rules.len() } else { own };
            let alternatives = &model.rules[own].alternatives;
            alternatives[rng.random_range(0..alternatives.len())].items.iter().collect()
        }
        Expr::Sequence(items) => items.iter().collect(),
        Expr::Choice(alternatives) => vec![&alternatives[rng.random_range(0..alternatives.len())]],
        Expr::Repeat(how, inner) => {
            vec![
                &**inner;
                rng.random_range(usize::from(*how == '+')..if *how == '?' { 2 } else { 4 })
            ]
        }
        Expr::List(item, separator) => {
            [vec![&**item], [&**separator, &**item].repeat(rng.random_range(0..3))].concat()
        }
    };
    parts.into_iter().for_each(|part| derive(model, part, own, rng, fuel, text));
}
