//! What the oracles share.

use std::fmt::{self, Display, Formatter};

use ellkay::internal::{Settings, interpreter};
use ellkay::runtime::machine::{DEFAULT_MAX_DEPTH, DEFAULT_MAX_WORK};
use ellkay::runtime::{ErrorKind, Event, Events, Language, Tree};
use ellkay::{Entry, Grammar};
use ellkay_analysis::decide::{Analysis, analyse};
use ellkay_analysis::{Limits, lexers, resolve};
use ellkay_lowering::lexer::{LexerEncoding, LexerTable};
use ellkay_lowering::{Passes, StateTable, lower};
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Seeded and quick, unless `PROPTEST_CASES` or `PROPTEST_RNG_SEED` say otherwise.
pub fn runner(cases: u32) -> TestRunner {
    let mut config =
        Config { failure_persistence: None, max_local_rejects: u32::MAX, ..Config::default() };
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
    pub fn entry(&self, name: &str) -> usize {
        self.grammar.entries().position(|entry| entry.name() == name).expect(name)
    }

    pub fn with_passes(&self, passes: Passes) -> Grammar {
        let lexer = self.table.lexer.clone();
        interpreter(
            &lower(&self.rules, &self.analysis, lexer, passes, &Limits::default(), &mut Vec::new())
                .unwrap(),
        )
    }
}

/// The limits of one parse.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub max_depth: usize,
    pub max_work: usize,
}

impl Bounds {
    pub const DEFAULT: Bounds = Bounds { max_depth: DEFAULT_MAX_DEPTH, max_work: DEFAULT_MAX_WORK };

    pub const fn depth(max_depth: usize) -> Bounds {
        Bounds { max_depth, ..Bounds::DEFAULT }
    }

    pub const fn work(max_work: usize) -> Bounds {
        Bounds { max_work, ..Bounds::DEFAULT }
    }
}

/// A parse: where it starts, its limits and its input.
#[derive(Clone)]
pub struct Request {
    pub entry: usize,
    pub bounds: Bounds,
    pub text: Vec<u8>,
}

impl Request {
    pub fn entry<'g>(&self, grammar: &'g Grammar) -> Entry<'g> {
        grammar.entries().nth(self.entry).unwrap_or(grammar.default_entry())
    }

    pub fn events<'g>(&self, grammar: &'g Grammar) -> Events<'_, &'g Grammar> {
        let Bounds { max_depth, max_work } = self.bounds;
        self.entry(grammar).events(&self.text[..]).max_depth(max_depth).max_work(max_work)
    }

    pub fn parse<'g>(&self, grammar: &'g Grammar) -> Tree<'_, &'g Grammar> {
        let Bounds { max_depth, max_work } = self.bounds;
        self.entry(grammar).parse_with_limits(&self.text[..], max_depth, max_work)
    }
}

impl Display for Request {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "\"{}\" from entry {} under {:?}",
            self.text.escape_ascii(),
            self.entry,
            self.bounds
        )
    }
}

/// Each text under each of the limits.
pub fn under(all: &[Bounds], entry: usize, texts: &[impl AsRef<[u8]>]) -> Vec<Request> {
    let each = |text: &[u8]| {
        Vec::from_iter(all.iter().map(|&bounds| Request { entry, bounds, text: text.into() }))
    };
    texts.iter().flat_map(|text| each(text.as_ref())).collect()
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
    let gives_up = |event: &&Event<L>| matches!(event, Event::Error(it) if it.kind() == ErrorKind::TooAmbiguous);
    assert!(events.iter().filter(gives_up).count() <= 1, "{events:?}");
    errors
}
