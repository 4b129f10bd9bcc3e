//! Rust as the release generated it, on today's runtime.

use std::fs;
use std::io::{self, Read};
use std::ops::Range;

use ellkay::Grammar;
use ellkay_runtime::{ErrorKind, Event, Language, Tree};

use crate::frozen;

/// Lints of later compilers do not apply to stored code, and rustfmt does not follow `include!`.
macro_rules! stored {
    ($($name:ident = $path:expr;)*) => {$(
        #[allow(warnings, clippy::all)]
        pub mod $name {
            include!($path);
        }
    )*};
}

stored! {
    calc = "../generated/calc.rs";
    forms = "../generated/forms.rs";
    single = "../generated/single.rs";
    direct = "../generated/direct/marks.rs";
    flat = "../generated/flat/marks.rs";
    comb = "../generated/comb/marks.rs";
    bitmap = "../generated/bitmap/marks.rs";
    packed = "../generated/packed/marks.rs";
    shared = concat!(env!("OUT_DIR"), "/shared.rs");
    apart = concat!(env!("OUT_DIR"), "/apart.rs");
    tabled = concat!(env!("OUT_DIR"), "/tabled.rs");
    flat32 = concat!(env!("OUT_DIR"), "/flat32.rs");
}

/// Broken inputs, with the kind and the start of the first error.
type Faults = &'static [(&'static str, ErrorKind, usize)];

const CALC_FAULTS: Faults = &[
    ("let x 1\n", ErrorKind::Unexpected, 6),
    ("let x = f(1, 2))\n", ErrorKind::Unexpected, 15),
    ("do\n    let x = 1\n  let y = 2\n", ErrorKind::BadDedent, 19),
    ("{ a", ErrorKind::UnclosedTrivia, 3),
];
const FORMS_FAULTS: Faults = &[
    ("set a = 1 .. 2 .. 3\n", ErrorKind::Unexpected, 15),
    ("do a.b.c.d.e.f g\n", ErrorKind::Unexpected, 15),
    ("use a::\n", ErrorKind::Unexpected, 7),
    ("pass (* (* *)", ErrorKind::UnclosedTrivia, 13),
];
const MARKS_FAULTS: Faults = &[("a ! b", ErrorKind::Unexpected, 2)];
const SINGLE_FAULTS: Faults = &[("", ErrorKind::Unexpected, 0), ("aa", ErrorKind::Unexpected, 1)];

fn sample(name: &str, extension: &str) -> String {
    fs::read_to_string(frozen(&format!("samples/{name}.{extension}"))).unwrap()
}

fn transcript<L: Language>(events: &[Event<L>]) -> String {
    events.iter().map(|event| format!("{event}\n")).collect()
}

/// Gives one byte for each read, so that every token is split.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

/// The sample with each of its bytes left out in turn.
fn mutants(text: &str) -> impl Iterator<Item = Vec<u8>> {
    let bytes = text.as_bytes();
    (0..bytes.len()).map(|at| [&bytes[..at], &bytes[at + 1..]].concat())
}

/// Checks what holds for any input, whatever the repair, and gives the first error.
fn first_error<L: Language>(events: &[Event<L>], text: &[u8]) -> Option<(ErrorKind, usize)> {
    let (mut open, mut offset, mut first) = (Vec::new(), 0, None);
    for event in events {
        match event {
            Event::Enter(kind) | Event::Wrap(kind) => open.push(*kind),
            Event::Exit(kind) => assert_eq!(open.pop(), Some(*kind)),
            Event::Token(token) | Event::Garbage(token) => {
                assert_eq!(token.span().start, offset);
                offset = token.span().end;
            }
            Event::Error(error) => {
                assert_eq!(error.to_string().lines().count(), 1);
                first = first.or(Some((error.kind(), error.span().start)));
            }
        }
    }
    assert_eq!((open.len(), offset), (0, text.len()));
    first
}

/// `read` gives a text's tokens' spans and its events.
fn check_events<L: Language>(
    name: &str,
    faults: Faults,
    read: impl Fn(&[u8]) -> (Vec<Range<usize>>, Vec<Event<L>>),
) {
    let text = sample(name, "txt");
    let (spans, events) = read(text.as_bytes());
    assert_eq!(transcript(&events), sample(name, "events"));
    let span = |event: &Event<L>| if let Event::Token(it) = event { Some(it.span()) } else { None };
    assert_eq!(spans, events.iter().filter_map(span).collect::<Vec<_>>());

    for &(text, kind, start) in faults {
        let events = read(text.as_bytes()).1;
        assert_eq!(first_error(&events, text.as_bytes()), Some((kind, start)), "{text:?}");
    }

    // Today's tables may repair better than the stored ones, but give the same verdict.
    let today = Grammar::load(frozen(&format!("grammars/{name}.grammar"))).unwrap();
    for mutant in mutants(&text) {
        let (events, tree) = (read(&mutant).1, today.parse(&mutant));
        let is_valid = first_error(&events, &mutant).is_none();
        assert_eq!(is_valid, tree.errors().is_empty(), "{}", mutant.escape_ascii());
        if is_valid {
            assert_eq!(transcript(&events), transcript(&Vec::from_iter(today.events(&mutant))));
        }
    }
}

fn check_trees<L: Language>(name: &str, faults: Faults, parse: impl Fn(&str) -> Tree<'_, L>) {
    let text = sample(name, "txt");
    assert_eq!(format!("{}\n", parse(&text)), sample(name, "sexp"));
    for &(text, kind, start) in faults {
        let tree = parse(text);
        assert_eq!((tree.errors()[0].kind(), tree.errors()[0].span().start), (kind, start));
        assert_eq!(tree.root().tokens().map(|leaf| leaf.text()).collect::<String>(), text);
    }
}

/// Each way of reading has a sink of its own, and so runs its own copy of the stored parser.
macro_rules! tests {
    ($($module:ident: $name:literal, $faults:ident $(, $parse:ident)?;)*) => {$(
        #[test]
        fn $module() {
            check_events($name, $faults, |text| {
                let (mut looped, mut folded) = (Vec::new(), Vec::new());
                for event in $module::events(text) {
                    looped.push(event);
                }
                $module::events(text).for_each(|event| folded.push(event));
                assert_eq!(folded, looped);
                let streamed = $module::read_events(Trickle(text)).map(Result::unwrap);
                assert_eq!(streamed.collect::<Vec<_>>(), looped);
                ($module::tokens(text).map(|token| token.span()).collect(), looped)
            });
            $(check_trees($name, $faults, |text| $module::$parse(text));)?
        }
    )*};
}

tests! {
    calc: "calc", CALC_FAULTS, parse;
    shared: "calc", CALC_FAULTS, parse;
    apart: "calc", CALC_FAULTS, parse;
    forms: "forms", FORMS_FAULTS, parse;
    tabled: "forms", FORMS_FAULTS, parse;
    single: "single", SINGLE_FAULTS, parse;
    direct: "marks", MARKS_FAULTS;
    flat: "marks", MARKS_FAULTS;
    flat32: "marks", MARKS_FAULTS;
    comb: "marks", MARKS_FAULTS;
    bitmap: "marks", MARKS_FAULTS;
    packed: "marks", MARKS_FAULTS;
}
