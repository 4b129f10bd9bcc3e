//! Random tokens, modes, conditions and inputs, from the grammar's text to the tokens, against a
//! naive lexer that asks the `regex` crate about every prefix.

use ellkay::runtime::{Event, Token};
use ellkay::{Grammar, LexerEncoding, Options, TokenKind};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed};
use regex::bytes::Regex;
use std::fmt::Debug;
use std::io::Read;
use std::ops::Range;

const MODES: [&str; 3] = ["default", "one", "two"];
const RETIRED: &str = "retired";
const MOST_TOKENS: usize = 8;
/// What conditions on a character may name.
const BYTES: [Option<u8>; 4] = [Some(b'a'), Some(b'b'), Some(b'\n'), None];
const BOM: &[u8] = "\u{FEFF}".as_bytes();
const ENCODINGS: [LexerEncoding; 5] = [
    LexerEncoding::Direct,
    LexerEncoding::Flat,
    LexerEncoding::Comb,
    LexerEncoding::Bitmap,
    LexerEncoding::Packed,
];

#[derive(Clone, Debug, Default)]
pub struct Definition {
    regex: String,
    modes: Vec<&'static str>,
    /// `None` in the set is `EOF`.
    before: Option<Condition<Option<u8>>>,
    /// `None` in the set is `START`.
    after: Option<Condition<Option<u8>>>,
    /// Definitions, by index.
    follows: Option<Condition<usize>>,
    role: Role,
    actions: Vec<Action>,
}

#[derive(Clone, Debug)]
struct Condition<T> {
    /// `before` rather than `not_before`, and so on.
    wanted: bool,
    set: Vec<T>,
}

impl<T> Condition<T> {
    fn holds(&self, is_actual: impl Fn(&T) -> bool) -> bool {
        self.set.iter().any(is_actual) == self.wanted
    }

    fn written(&self, action: &str, show: impl Fn(&T) -> String) -> String {
        let set = Vec::from_iter(self.set.iter().map(show)).join(" | ");
        format!("{}{action}({set})", if self.wanted { "" } else { "not_" })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Role {
    #[default]
    Real,
    Skip,
    More,
    /// A definition, by index.
    As(usize),
}

#[derive(Clone, Copy, Debug)]
enum Action {
    Push(&'static str),
    Pop,
    Switch(&'static str),
}

/// A token's name, span and whether it is trivia.
type Lexed = (String, Range<usize>, bool);

fn name(index: usize) -> String {
    format!("T{index}")
}

fn naive_lex(definitions: &[(&Definition, Regex)], input: &[u8]) -> Vec<Lexed> {
    let mut tokens: Vec<Lexed> = Vec::new();
    let mut stack = vec![MODES[0]];
    let origin = if input.starts_with(BOM) { BOM.len() } else { 0 };
    tokens.extend((origin > 0).then(|| ("BOM".into(), 0..origin, true)));
    // Pieces with `more` lie between the last token and `start`.
    let mut start = origin;
    while start < input.len() {
        let whole = tokens.last().map_or(0, |token| token.1.end);
        let last = tokens.iter().rfind(|token| !token.2).map(|token| &token.0);
        let behind = (start > origin).then(|| input[start - 1]);
        let winner = (start + 1..=input.len()).rev().find_map(|end| {
            let next = input.get(end).copied();
            let first = definitions.iter().position(|(definition, regex)| {
                definition.modes.contains(&stack[stack.len() - 1])
                    && definition.before.iter().all(|it| it.holds(|&byte| byte == next))
                    && definition.after.iter().all(|it| it.holds(|&byte| byte == behind))
                    && definition.follows.iter().all(|it| it.holds(|&id| Some(&name(id)) == last))
                    && regex.is_match(&input[start..end])
            });
            first.map(|index| (index, end))
        });
        let Some((index, end)) = winner else {
            let run = tokens.pop_if(|last| last.0 == "?" && whole == start);
            start += 1;
            tokens.push(("?".into(), run.map_or(whole, |run| run.1.start)..start, false));
            continue;
        };
        let definition = definitions[index].0;
        start = end;
        match definition.role {
            Role::More => {}
            Role::As(other) => tokens.push((name(other), whole..end, false)),
            role => tokens.push((name(index), whole..end, role == Role::Skip)),
        }
        for action in &definition.actions {
            match *action {
                Action::Push(mode) => stack.push(mode),
                Action::Pop => stack.truncate((stack.len() - 1).max(1)),
                Action::Switch(mode) => *stack.last_mut().unwrap() = mode,
            }
        }
    }
    let whole = tokens.last().map_or(0, |token| token.1.end);
    tokens.extend((whole < start).then(|| ("?".into(), whole..start, false)));
    tokens
}

fn declaration(index: usize, definition: &Definition) -> String {
    let show = |edge: &'static str| {
        move |byte: &Option<u8>| byte.map_or(edge.into(), |it| format!("{:?}", it as char))
    };
    let conditions = [
        definition.before.as_ref().map(|it| it.written("before", show("EOF"))),
        definition.after.as_ref().map(|it| it.written("after", show("START"))),
        definition.follows.as_ref().map(|it| it.written("follows", |&id| name(id))),
    ];
    let role = match definition.role {
        Role::Real => None,
        Role::Skip => Some("skip".into()),
        Role::More => Some("more".into()),
        Role::As(other) => Some(format!("as({})", name(other))),
    };
    let moves = definition.actions.iter().map(|action| match action {
        Action::Push(mode) => format!("push({mode})"),
        Action::Pop => "pop".into(),
        Action::Switch(mode) => format!("switch({mode})"),
    });
    let actions: Vec<_> = conditions.into_iter().flatten().chain(role).chain(moves).collect();
    let arrow = if actions.is_empty() { "" } else { " -> " };
    let (modes, actions) = (definition.modes.join(", "), actions.join(", "));
    format!("@mode({modes}) T{index} = /{}/{arrow}{actions};\n", definition.regex)
}

fn text(definitions: &[Definition]) -> String {
    let is_mentioned = |index: usize| {
        let follows = |it: &Definition| it.follows.iter().any(|it| it.set.contains(&index));
        definitions.iter().any(|it| it.role == Role::As(index) || follows(it))
    };
    let all = definitions.iter().enumerate();
    let kept = all.filter(|&(index, it)| it.modes != [RETIRED] || is_mentioned(index));
    kept.map(|(index, it)| declaration(index, it)).collect()
}

/// The definitions whose names the compiler's errors follow with one of `complaints`.
fn refused(definitions: &[Definition], complaints: &[&str]) -> Vec<usize> {
    let error = Grammar::compile(&text(definitions)).err().map(|error| error.to_string());
    let error = error.unwrap_or_default();
    let is_refused =
        |index: &usize| complaints.iter().any(|it| error.contains(&format!("`T{index}` {it}")));
    (0..definitions.len()).filter(is_refused).collect()
}

/// Takes a token out. If others mention it, it stays in a mode that is never entered.
fn retire(definitions: &mut [Definition], index: usize) {
    let (regex, modes) = (format!("y{index}"), vec![RETIRED]);
    definitions[index] = Definition { regex, modes, ..Definition::default() };
}

/// The grammar without the tokens that are said never to win. The naive lexer keeps them, so it
/// notices if one of them does.
pub fn source(definitions: &[Definition]) -> String {
    let mut kept = definitions.to_vec();
    for index in refused(definitions, &["can never win", "can match nothing"]) {
        retire(&mut kept, index);
    }
    text(&kept)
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

fn condition<T: Clone + Debug + 'static>(
    members: Vec<T>,
) -> impl Strategy<Value = Option<Condition<T>>> {
    let condition = (any::<bool>(), subsequence(members, 1..3));
    proptest::option::weighted(0.25, condition.prop_map(|(wanted, set)| Condition { wanted, set }))
}

pub fn definitions() -> impl Strategy<Value = Vec<Definition>> {
    let mode = || select(MODES.to_vec());
    let action = prop_oneof![
        mode().prop_map(Action::Push),
        Just(Action::Pop),
        mode().prop_map(Action::Switch)
    ];
    let parts = (
        regex(),
        subsequence(MODES.to_vec(), 1..=3),
        condition(BYTES.to_vec()),
        prop_oneof![4 => Just(Role::Real), 1 => Just(Role::Skip)],
        prop_oneof![Just(Vec::new()), vec(action, 1..3)],
    );
    let definition = parts.prop_map(|(regex, modes, before, role, actions)| Definition {
        regex,
        modes,
        before,
        role,
        actions,
        ..Definition::default()
    });
    // The last token keeps every mode from being empty.
    let last = Definition { regex: "z".into(), modes: MODES.to_vec(), ..Definition::default() };
    vec(definition, 1..MOST_TOKENS).prop_map(move |all| [all, vec![last.clone()]].concat())
}

/// As `definitions`, with `follows`, `after`, their opposites, `more`, `as` and regexes of bytes.
pub fn definitions_with_context() -> impl Strategy<Value = Vec<Definition>> {
    // `%` stands for the regex so far.
    let bytes = select(vec![
        "(?s-u:.)",
        r"(?-u:[\x80-\xFF])",
        r"(?-u:[\x80-\xFF]+)",
        r"(?-u:[^a\n]+)",
        r"%|(?-u:\xFF)",
        r"%(?-u:[^\n]*)",
        r"%(?-u:[^b]*)b",
        r"%(?-u:\xC3)?",
        r"(?-u:\xA9)%",
        r"%(.|(?-u:.))",
    ]);
    let role = prop_oneof![Just(Role::More), (0..MOST_TOKENS).prop_map(Role::As)];
    let forms = (
        proptest::option::weighted(0.25, bytes),
        condition(BYTES.to_vec()),
        condition(Vec::from_iter(0..MOST_TOKENS)),
        proptest::option::weighted(0.3, role),
    );
    (definitions(), vec(forms, MOST_TOKENS)).prop_map(|(mut all, forms)| {
        let count = all.len() - 1;
        for (it, (bytes, after, follows, role)) in all[..count].iter_mut().zip(forms) {
            it.regex = bytes.unwrap_or("%").replace('%', &it.regex);
            (it.after, it.follows, it.role) = (after, follows, role.unwrap_or(it.role));
        }
        // Only the tokens that rules see may be named.
        let seen = Vec::from_iter((0..all.len()).filter(|&index| all[index].role == Role::Real));
        for it in &mut all {
            let alias = if let Role::As(other) = &mut it.role { Some(other) } else { None };
            for index in it.follows.iter_mut().flat_map(|it| &mut it.set).chain(alias) {
                *index = seen[*index % seen.len()];
            }
        }
        while let Some(&index) = refused(&all, &["can end inside", "can begin inside"]).first() {
            retire(&mut all, index);
        }
        all
    })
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

fn compare(
    definitions: &[Definition],
    inputs: &[Vec<u8>],
    encodings: &[LexerEncoding],
) -> Result<(), TestCaseError> {
    let whole = |it: &Definition| Regex::new(&format!("^(?:{})$", it.regex)).unwrap();
    let naive: Vec<_> = definitions.iter().map(|it| (it, whole(it))).collect();
    let expected: Vec<_> = inputs.iter().map(|input| naive_lex(&naive, input)).collect();
    let source = source(definitions);
    for (input, expected) in inputs.iter().zip(&expected) {
        let Ok(text) = str::from_utf8(input) else { continue };
        let split = expected.iter().find(|token| !text.is_char_boundary(token.1.end));
        prop_assert_eq!(split, None, "{:?}\n{}", text, source);
    }
    for &encoding in encodings {
        let grammar = Options::new().lexer(encoding).compile(&source);
        let grammar = grammar.map_err(|error| TestCaseError::fail(error.to_string()))?;
        for (input, expected) in inputs.iter().zip(&expected) {
            for (way, found) in all_ways(&grammar, input) {
                let input = input.escape_ascii();
                prop_assert_eq!(&found, expected, "{:?}, {}: {}\n{}", encoding, way, input, source);
            }
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn tokens_equal_a_naive_lexers(definitions in definitions(), inputs in vec(input(), 1..12)) {
        compare(&definitions, &inputs, &ENCODINGS)?;
    }

    #[test]
    fn tokens_in_context_equal_a_naive_lexers(
        definitions in definitions_with_context(),
        inputs in vec(input(), 1..12),
        table in select(&ENCODINGS[1..]),
    ) {
        compare(&definitions, &inputs, &[LexerEncoding::Direct, table])?;
    }
}
