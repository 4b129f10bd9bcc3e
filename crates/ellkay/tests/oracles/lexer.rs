//! Random tokens, modes, conditions and inputs, from the grammar's text to the tokens, against a
//! naive lexer that asks the `regex` crate about every prefix.

use ellkay::runtime::{Event, Token};
use ellkay::{Grammar, LexerEncoding, Options, TokenKind};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed};
use regex::bytes::Regex;
use std::io::Read;
use std::ops::Range;

const MODES: [&str; 3] = ["default", "one", "two"];
const BOM: &[u8] = "\u{FEFF}".as_bytes();
const ENCODINGS: [LexerEncoding; 4] =
    [LexerEncoding::Flat, LexerEncoding::Comb, LexerEncoding::Bitmap, LexerEncoding::Packed];

#[derive(Clone, Debug)]
pub struct Definition {
    regex: String,
    modes: Vec<&'static str>,
    condition: Option<Condition>,
    skip: bool,
    actions: Vec<Action>,
}

#[derive(Clone, Debug)]
struct Condition {
    /// `before` rather than `not_before`.
    wanted: bool,
    /// `None` is `EOF`.
    set: Vec<Option<u8>>,
}

#[derive(Clone, Copy, Debug)]
enum Action {
    Push(&'static str),
    Pop,
    Switch(&'static str),
}

/// A token's name, span and whether it is trivia.
type Lexed = (String, Range<usize>, bool);

fn naive_lex(definitions: &[(&Definition, Regex)], input: &[u8]) -> Vec<Lexed> {
    let mut tokens: Vec<Lexed> = Vec::new();
    let mut stack = vec![MODES[0]];
    if input.starts_with(BOM) {
        tokens.push(("BOM".into(), 0..BOM.len(), true));
    }
    loop {
        let start = tokens.last().map_or(0, |token| token.1.end);
        if start == input.len() {
            return tokens;
        }
        let winner = (start + 1..=input.len()).rev().find_map(|end| {
            let next = input.get(end).copied();
            let first = definitions.iter().position(|(definition, regex)| {
                definition.modes.contains(&stack[stack.len() - 1])
                    && definition.condition.iter().all(|it| it.set.contains(&next) == it.wanted)
                    && regex.is_match(&input[start..end])
            });
            first.map(|index| (index, end))
        });
        let Some((index, end)) = winner else {
            let run = tokens.pop_if(|last| last.0 == "?").map_or(start, |last| last.1.start);
            tokens.push(("?".into(), run..start + 1, false));
            continue;
        };
        let definition = definitions[index].0;
        tokens.push((format!("T{index}"), start..end, definition.skip));
        for action in &definition.actions {
            match *action {
                Action::Push(mode) => stack.push(mode),
                Action::Pop => stack.truncate((stack.len() - 1).max(1)),
                Action::Switch(mode) => *stack.last_mut().unwrap() = mode,
            }
        }
    }
}

fn declaration(index: usize, definition: &Definition) -> String {
    let condition = definition.condition.iter().map(|Condition { wanted, set }| {
        let show = |next: &Option<u8>| next.map_or("EOF".into(), |it| format!("{:?}", it as char));
        let set: Vec<String> = set.iter().map(show).collect();
        format!("{}({})", if *wanted { "before" } else { "not_before" }, set.join(" | "))
    });
    let moves = definition.actions.iter().map(|action| match action {
        Action::Push(mode) => format!("push({mode})"),
        Action::Pop => "pop".into(),
        Action::Switch(mode) => format!("switch({mode})"),
    });
    let actions: Vec<_> =
        condition.chain(definition.skip.then(|| "skip".into())).chain(moves).collect();
    let arrow = if actions.is_empty() { "" } else { " -> " };
    let (modes, actions) = (definition.modes.join(", "), actions.join(", "));
    format!("@mode({modes}) T{index} = /{}/{arrow}{actions};\n", definition.regex)
}

/// The grammar without the tokens that are said never to win. The naive lexer keeps them, so it
/// notices if one of them does.
pub fn source(definitions: &[Definition]) -> String {
    let lines = definitions.iter().enumerate().map(|(index, it)| declaration(index, it));
    let Err(error) = Grammar::compile(&lines.clone().collect::<String>()) else {
        return lines.collect();
    };
    let error = error.to_string();
    let wins = |index: &usize| !error.contains(&format!("`T{index}` can never win"));
    lines.enumerate().filter(|(index, _)| wins(index)).map(|(_, line)| line).collect()
}

/// Hands out one byte at a time, so that every token and condition straddles a refill.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

fn lexed(token: Token<TokenKind>) -> Lexed {
    (token.kind().name().to_owned(), token.span(), token.is_trivia())
}

/// The tokens by each way there is to ask for them.
fn all_ways(grammar: &Grammar, input: &[u8]) -> Vec<(&'static str, Vec<Lexed>)> {
    let (mut stepped, mut folded) = (Vec::new(), Vec::new());
    let mut tokens = grammar.tokens(input);
    stepped.extend(std::iter::from_fn(|| tokens.next()).map(lexed));
    grammar.tokens(input).for_each(|token| folded.push(lexed(token)));
    let streamed = grammar.read_events(Trickle(input)).filter_map(|event| match event.unwrap() {
        Event::Token(token) | Event::Garbage(token) => Some(lexed(token)),
        _ => None,
    });
    let mut ways = vec![("next", stepped), ("for_each", folded), ("stream", streamed.collect())];
    ways.extend(
        str::from_utf8(input).map(|text| ("str", grammar.tokens(text).map(lexed).collect())),
    );
    ways
}

/// A regex that does not match the empty string.
fn regex() -> impl Strategy<Value = String> {
    let leaves = [
        "a",
        "a",
        "b",
        "b",
        "c",
        "ab",
        "é",
        "€",
        r"\n",
        "[ab]",
        "[a-c]",
        "[^a]",
        "[b-é]",
        "[é-😀]",
        ".",
        "(?i:éa)",
    ];
    select(leaves.to_vec()).prop_map(String::from).prop_recursive(3, 8, 3, |inner| {
        let optional = (inner.clone(), select(vec!["?", "*", "{0,2}"]));
        let optional = optional.prop_map(|(body, count)| format!("({body}){count}")).boxed();
        prop_oneof![
            vec(inner.clone(), 2..4).prop_map(|parts| parts.concat()),
            vec(inner.clone(), 2..4).prop_map(|parts| format!("({})", parts.join("|"))),
            (inner.clone(), select(vec!["+", "{2}", "{1,3}", "{2,}"]))
                .prop_map(|(body, count)| format!("({body}){count}")),
            (inner.clone(), optional.clone()).prop_map(|(solid, rest)| solid + &rest),
            (optional, inner).prop_map(|(front, solid)| front + &solid),
        ]
    })
}

pub fn definitions() -> impl Strategy<Value = Vec<Definition>> {
    let mode = || select(MODES.to_vec());
    let action = prop_oneof![
        mode().prop_map(Action::Push),
        Just(Action::Pop),
        mode().prop_map(Action::Switch)
    ];
    let set = subsequence(vec![Some(b'a'), Some(b'b'), Some(b'\n'), None], 1..3);
    let condition = (any::<bool>(), set).prop_map(|(wanted, set)| Condition { wanted, set });
    let parts = (
        regex(),
        subsequence(MODES.to_vec(), 1..=3),
        proptest::option::weighted(0.25, condition),
        prop::bool::weighted(0.2),
        prop_oneof![Just(Vec::new()), vec(action, 1..3)],
    );
    let definition = parts.prop_map(|(regex, modes, condition, skip, actions)| Definition {
        regex,
        modes,
        condition,
        skip,
        actions,
    });
    // The last token keeps every mode from being empty.
    let (regex, modes) = ("z".to_owned(), MODES.to_vec());
    let last = Definition { regex, modes, condition: None, skip: false, actions: Vec::new() };
    vec(definition, 1..8).prop_map(move |all| [all, vec![last.clone()]].concat())
}

/// Long runs make scans back up a long way. The broken pieces are a lone lead byte, a cut-off
/// character, a surrogate, an overlong form and a byte that UTF-8 never uses.
pub fn input() -> impl Strategy<Value = Vec<u8>> {
    let whole = ["a", "a", "a", "b", "b", "ab", "c", "é", "É", "€", "😀", "\n", "\0", "\u{FEFF}"];
    let broken: [&[u8]; 5] = [b"\xC3", b"\xE2\x82", b"\xED\xA0\x80", b"\xC1\xA1", b"\xFF"];
    let piece = prop_oneof![
        12 => select(whole.map(str::as_bytes).to_vec()),
        1 => select(broken.to_vec()),
    ];
    let run = (piece, prop_oneof![12 => Just(1), 1 => 2..24usize]);
    vec(run.prop_map(|(piece, count)| piece.repeat(count)), 0..12).prop_map(|runs| runs.concat())
}

/// Seeded and quick, unless `PROPTEST_RNG_SEED` or `PROPTEST_CASES` says otherwise.
fn config() -> Config {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = 40;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn tokens_equal_a_naive_lexers(definitions in definitions(), inputs in vec(input(), 1..12)) {
        let whole = |it: &Definition| Regex::new(&format!("^(?:{})$", it.regex)).unwrap();
        let naive: Vec<_> = definitions.iter().map(|it| (it, whole(it))).collect();
        let expected: Vec<_> = inputs.iter().map(|input| naive_lex(&naive, input)).collect();
        let source = source(&definitions);
        for encoding in ENCODINGS {
            let grammar = Options::new().lexer(encoding).compile(&source);
            let grammar = grammar.map_err(|error| TestCaseError::fail(error.to_string()))?;
            for (input, expected) in inputs.iter().zip(&expected) {
                for (way, found) in all_ways(&grammar, input) {
                    let input = input.escape_ascii();
                    prop_assert_eq!(&found, expected, "{:?}, {}: {}\n{}", encoding, way, input, source);
                }
            }
        }
    }
}
