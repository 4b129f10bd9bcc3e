//! Random rules with tests, wildcards, `@never` and a token that is scanned instead of another.
//!
//! Each letter is a token. `X`, which is `d`, any `a`s and `d` again, may be scanned instead of `d`.

use std::fmt::{self, Display, Formatter};

use proptest::prelude::*;
use proptest::{collection, sample};

pub const END: u8 = b'$';
pub const RESCANNED: u8 = b'X';
const MOST_RULES: usize = 3;

/// A token, and the trivia before it.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub kind: u8,
    pub is_spaced: bool,
    pub is_on_new_line: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    Before(Vec<u8>),
    NotBefore(Vec<u8>),
    NewLine,
    SameLine,
    Adjacent,
    Never,
}

#[derive(Clone, Debug)]
pub enum Expr {
    Token(u8),
    AnyBut(Vec<u8>),
    Test(Test),
    Rule(usize),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat(char, Box<Expr>),
}

/// Rule 0 is the only entry, and each alternative makes a node of its own kind.
#[derive(Clone)]
pub struct Model {
    pub rules: Vec<Vec<Expr>>,
    pub is_unbounded: bool,
    pub has_rescan: bool,
    /// Whether `b` may stand for `a`.
    pub has_soft_keyword: bool,
    /// Whether nothing is impossible in itself, so that a reading dies only at a token.
    pub is_tame: bool,
}

fn test(is_tame: bool, line: Test) -> BoxedStrategy<Test> {
    let set = |from: &'static [u8]| sample::subsequence(from, 1..3);
    let with_end = set(b"abcd").prop_map(|set| [&set[..], &[END]].concat());
    let tame = prop_oneof![
        2 => with_end.prop_map(Test::Before),
        2 => set(b"abcd").prop_map(Test::NotBefore),
        4 => Just(line),
        2 => Just(Test::Adjacent),
    ];
    let wild = prop_oneof![
        set(b"abcd$").prop_map(Test::Before),
        set(b"abcd$").prop_map(Test::NotBefore),
        sample::select(&[Test::NewLine, Test::SameLine, Test::Never][..]),
    ];
    if is_tame { tame.boxed() } else { prop_oneof![tame, wild].boxed() }
}

fn rules(
    count: usize,
    has_rescan: bool,
    test: BoxedStrategy<Test>,
) -> BoxedStrategy<Vec<Vec<Expr>>> {
    let token = sample::select(if has_rescan { &b"abcddXX"[..] } else { b"abcd" });
    let token = token.prop_map(Expr::Token);
    let expr = |own: usize| {
        // Only a later rule is called without a token before it, so that most grammars are sound.
        let call = (0..count, token.clone()).prop_map(move |(rule, token)| match rule > own {
            true => Expr::Rule(rule),
            false => Expr::Repeat('?', Expr::Sequence(vec![token, Expr::Rule(rule)]).into()),
        });
        let leaf = prop_oneof![
            6 => token.clone(),
            4 => test.clone().prop_map(Expr::Test),
            1 => sample::subsequence(&b"abcd"[..], 0..3).prop_map(Expr::AnyBut),
            3 => call,
        ];
        let token = token.clone();
        leaf.prop_recursive(2, 4, 2, move |inner| {
            let sequence = collection::vec(inner.clone(), 0..3).prop_map(Expr::Sequence);
            let body = (inner.clone(), token.clone()).prop_map(|(it, token)| vec![it, token]);
            let repeat = (sample::select(&['?', '*', '+'][..]), body.prop_shuffle());
            prop_oneof![
                5 => inner,
                2 => collection::vec(sequence, 2..4).prop_map(Expr::Choice),
                2 => repeat.prop_map(|(how, it)| Expr::Repeat(how, Expr::Sequence(it).into())),
            ]
        })
    };
    let rule = |own: usize| {
        let plain = collection::vec(collection::vec(expr(own), 1..4), 1..3);
        // Alternatives that begin alike need more lookahead.
        let plain = (proptest::option::of(token.clone()), plain).prop_map(|(shared, plain)| {
            let whole =
                |own: Vec<Expr>| Expr::Sequence(shared.iter().cloned().chain(own).collect());
            Vec::from_iter(plain.into_iter().map(whole))
        });
        let operator = (test.clone(), token.clone(), any::<bool>()).prop_map(
            move |(test, token, is_infix)| {
                let items = [Expr::Rule(own), Expr::Test(test), token];
                Expr::Sequence(
                    items.into_iter().chain(is_infix.then_some(Expr::Rule(own))).collect(),
                )
            },
        );
        (plain, proptest::option::weighted(0.15, operator))
            .prop_map(|(plain, operator)| plain.into_iter().chain(operator).collect())
    };
    (0..count).map(rule).collect::<Vec<_>>().boxed()
}

pub fn models(is_unbounded: bool, has_rescan: bool) -> impl Strategy<Value = Model> {
    let line = sample::select(&[Test::NewLine, Test::SameLine][..]);
    let shape = (1..=MOST_RULES, line, any::<bool>(), prop::bool::weighted(0.25));
    shape.prop_flat_map(move |(count, line, is_tame, is_soft)| {
        let is_tame = is_tame || has_rescan;
        rules(count, has_rescan, test(is_tame, line)).prop_map(move |rules| {
            let has_soft_keyword = is_soft && is_unbounded;
            Model { rules, is_unbounded, has_rescan, has_soft_keyword, is_tame }
        })
    })
}

impl Model {
    fn is_among(&self, set: &[u8], kind: u8) -> bool {
        set.contains(&kind) || (self.has_soft_keyword && kind == b'b' && set.contains(&b'a'))
    }

    pub fn passes(&self, test: &Test, next: Word) -> bool {
        match test {
            Test::Before(set) => self.is_among(set, next.kind),
            Test::NotBefore(set) => !self.is_among(set, next.kind),
            Test::NewLine => next.is_on_new_line,
            Test::SameLine => !next.is_on_new_line,
            Test::Adjacent => !next.is_spaced,
            Test::Never => false,
        }
    }

    /// Whether a token or a wildcard takes this kind.
    pub fn takes(&self, expr: &Expr, kind: u8) -> bool {
        match expr {
            Expr::Token(wanted) => self.is_among(&[*wanted], kind),
            Expr::AnyBut(set) => kind != END && !self.is_among(set, kind),
            _ => false,
        }
    }

    /// With `_part` after the names, to stand beside the rules of other models.
    pub fn spell_rules(&self, part: usize) -> String {
        let spell_rule = |(own, alternatives): (usize, &Vec<Expr>)| {
            let spell = |(at, it)| format!("{} #n{own}_{at}", spell(it, part));
            let alternatives: Vec<_> = alternatives.iter().enumerate().map(spell).collect();
            let mark = if self.is_unbounded { "@unbounded " } else { "" };
            format!("{mark}{} = {};\n", name(own, part), alternatives.join(" | "))
        };
        self.rules.iter().enumerate().map(spell_rule).collect()
    }

    pub fn spell_tokens(&self) -> String {
        let soft = if self.has_soft_keyword { "@soft(A) " } else { "" };
        let rescan = if self.has_rescan { "X = /da*d/ -> instead_of(D);" } else { "" };
        format!(
            "WS = /[ \\n]/ -> skip; A = \"a\"; {soft}B = \"b\"; C = \"c\"; D = \"d\"; {rescan}\n"
        )
    }
}

fn name(rule: usize, part: usize) -> String {
    format!("{}r{rule}_{part}", if rule == 0 { "" } else { "_" })
}

fn spell(expr: &Expr, part: usize) -> String {
    let token = |&kind: &u8| match kind {
        END => "EOF".to_owned(),
        _ => char::from(kind.to_ascii_uppercase()).into(),
    };
    let set = |set: &[u8]| set.iter().map(token).collect::<Vec<_>>().join(" | ");
    let all = |exprs: &[Expr], between| {
        exprs.iter().map(|it| spell(it, part)).collect::<Vec<_>>().join(between)
    };
    match expr {
        Expr::Token(kind) => token(kind),
        Expr::AnyBut(kinds) if kinds.is_empty() => ".".into(),
        Expr::AnyBut(kinds) => format!("!({})", set(kinds)),
        Expr::Test(Test::Before(kinds)) => format!("@before({})", set(kinds)),
        Expr::Test(Test::NotBefore(kinds)) => format!("@not_before({})", set(kinds)),
        Expr::Test(Test::NewLine) => "@new_line".into(),
        Expr::Test(Test::SameLine) => "@same_line".into(),
        Expr::Test(Test::Adjacent) => "@adjacent".into(),
        Expr::Test(Test::Never) => "@never".into(),
        Expr::Rule(rule) => name(*rule, part),
        Expr::Sequence(items) => all(items, " "),
        Expr::Choice(alternatives) => format!("({})", all(alternatives, " | ")),
        Expr::Repeat(how, inner) => format!("({}){how}", spell(inner, part)),
    }
}

impl Display for Model {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.spell_tokens(), self.spell_rules(0))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
