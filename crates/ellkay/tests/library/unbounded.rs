//! What a user of `@unbounded` relies on: its limit, its cost, its memory and its errors.

use std::cell::Cell;
use std::io::{self, Read};

use ellkay::runtime::{ErrorKind, Event, Step};
use ellkay::{Grammar, Options};

const STATEMENTS: &str = r#"
    NAME = /[a-z]/;
    file = _statement*;
    _statement = "?" _value _statement (":" _statement)? #branch
               | "@" _value _statement ":" _statement #repeat
               | path NAME ";" #declaration
               | _value ";" #effect;
    path = NAME ("." NAME)*;
    _value = NAME #name | field | "(" _value ")" #group | "(" path ")" _value #cast
           | "[" NAME "=" _value "]" ">" _value #function | "[" binding "]" #record;
    binding = NAME "=" _value;
    field = _value "." NAME;
"#;

fn unbounded(rules: &str) -> Grammar {
    Grammar::compile(&format!("@unbounded; {rules}")).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn the_limit_on_work_names_the_rule_and_can_be_raised() {
    let grammar = unbounded(r#"s = mirror; mirror = "a" mirror "a" | "a";"#);
    let text = "a".repeat(201);
    let parse = |max_work| grammar.default_entry().parse_with_limits(&text, 1000, max_work);
    let tree = parse(20);
    let given_up: Vec<_> =
        tree.errors().iter().filter(|it| it.kind() == ErrorKind::TooAmbiguous).collect();
    assert_eq!(given_up, [&tree.errors()[0]]);
    assert!(given_up[0].to_string().contains("mirror"), "{}", given_up[0]);
    assert_eq!(tree.root().span(), 0..text.len());
    assert_eq!(parse(100_000).errors(), []);
    assert_eq!(parse(usize::MAX).errors(), []);
}

/// So many `a`s, and a count of those that have been read.
struct Counted<'a>(usize, &'a Cell<usize>);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.0 - self.1.get()).min(64);
        buffer[..length].fill(b'a');
        self.1.set(self.1.get() + length);
        Ok(length)
    }
}

#[test]
fn a_stream_holds_little_where_readings_agree() {
    for piece in [r#""a" "a" | "a""#, r#""a"+"#, r#""a" | "a" "a""#] {
        let (grammar, read) = (unbounded(&format!("s = x*; x = {piece};")), Cell::new(0));
        let (mut reported, mut most_held) = (0, 0);
        for event in grammar.read_events(Counted(40_000, &read)) {
            most_held = most_held.max(read.get() - reported);
            match event.unwrap() {
                Event::Token(token) => reported = token.span().end,
                Event::Error(error) => panic!("{error}"),
                _ => {}
            }
        }
        assert!(reported == 40_000 && most_held < 4000, "{piece} holds {most_held} bytes");
    }
}

#[test]
fn chains_and_nesting_take_linear_work() {
    let grammar = unbounded(STATEMENTS);
    let steps = |text: &str| {
        let mut events = grammar.events(text);
        events.take_profile();
        assert!(events.all(|event| !matches!(event, Event::Error(_))), "{text}");
        events.take_profile().costs.values().map(|cost| cost.steps).sum::<u64>()
    };
    for (before, middle, after, end) in [
        ("?(a)b;:", "c;", "", ""),
        ("[a=", "b", "]", ";"),
        ("[a=", "b", "]>c", ";"),
        ("((a.b)", "a", ")", ";"),
        ("a.", "b", "", ";"),
        ("a.", "bc", "", ";"),
    ] {
        // Each `:` may belong to any open `?`, and reading them all each time would take hundreds.
        let text = [&before.repeat(3000), middle, &after.repeat(3000), end].concat();
        let each_token = steps(&text) / text.len() as u64;
        assert!((1..64).contains(&each_token), "{before}: {each_token} steps a token");
    }
}

#[test]
fn one_wrong_token_in_a_long_deferral_gives_one_error() {
    let grammar = unbounded(STATEMENTS);
    for length in [3, 1100] {
        for (mistake, at) in [("a..", 2), ("a;.", 2), ("a).", 1), ("a#.", 1), ("a.:.", 2)] {
            let path = "a.".repeat(length);
            let text = format!("x;{path}{mistake}{path}bc;y;");
            let tree = grammar.parse(&text);
            let errors: Vec<usize> = tree.errors().iter().map(|it| it.span().start).collect();
            assert_eq!(errors, [2 + path.len() + at], "{mistake} after {length}");
            let is_declaration = |step| matches!(step, Step::Enter::<&Grammar>(node) if node.kind().name() == "declaration");
            assert!(tree.root().preorder().any(is_declaration), "{mistake} after {length}");
        }
    }
}

#[test]
fn lookahead_does_not_bring_an_error_at_a_non_associative_operator_forward() {
    for (rules, text, at) in [
        (r#"e = "a" | e "d" | @nonassoc e "d" e;"#, "adada", 4),
        (r#"s = e "!" | "a" "d" "a" "d" "?"; e = "a" | @nonassoc e "d" e;"#, "adada", 4),
    ] {
        for max_k in [1, 2, 8] {
            let grammar =
                Options::new().max_k(max_k).compile(&format!("@unbounded; {rules}")).unwrap();
            assert_eq!(
                grammar.parse(text).errors()[0].span().start,
                at,
                "{rules} with k = {max_k}"
            );
        }
    }
}

#[test]
fn with_no_work_left_a_first_choice_that_is_barred_is_an_error() {
    let source = r#"@unbounded; e = @nonassoc e "a" e | @same "c" e | "a" | e "a" e? #post;"#;
    let grammar = Grammar::compile(source).unwrap();
    let mut traced = grammar.events("acaaaa").max_work(1);
    let general: Vec<_> = std::iter::from_fn(|| traced.trace()).flat_map(|it| it.events).collect();
    assert_eq!(grammar.events("acaaaa").max_work(1).collect::<Vec<_>>(), general);
}
