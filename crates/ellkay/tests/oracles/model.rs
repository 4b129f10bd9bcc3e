//! Random grammars, as data that the oracles read and as text that Ellkay reads.
//!
//! Each token is one letter, so a string of letters is a string of tokens.

use std::fmt::{self, Display, Formatter};

use proptest::prelude::*;
use proptest::{collection, option, sample};
use regex::{Captures, Regex};

pub const LETTERS: &[u8] = b"abcd";
pub const LIST: &str = "_list<item, separator> = item (separator item)*;";
pub const MOST_RULES: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Token(u8),
    /// A token under the label of this number.
    Labelled(usize, u8),
    /// Taken modulo the number of rules.
    Rule(usize),
    /// The rule that it stands in.
    Own,
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat(char, Box<Expr>),
    /// `_list<item, separator>`.
    List(Box<Expr>, Box<Expr>),
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub mark: &'static str,
    pub items: Vec<Expr>,
    pub name: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub is_fragment: bool,
    pub is_unbounded: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone)]
pub struct Model {
    pub rules: Vec<Rule>,
    /// Declarations that stand before the usual tokens.
    pub preamble: &'static str,
}

fn token() -> impl Strategy<Value = Expr> {
    sample::select(LETTERS).prop_map(Expr::Token)
}

fn expr() -> impl Strategy<Value = Expr> {
    prop_oneof![3 => token(), 1 => (0..MOST_RULES).prop_map(Expr::Rule)].prop_recursive(2, 5, 2, |inner| {
        let sequence = |lengths| collection::vec(inner.clone(), lengths).prop_map(Expr::Sequence);
        prop_oneof![
            4 => token(),
            2 => collection::vec(sequence(0..3), 2).prop_map(Expr::Choice),
            4 => (sample::select(&['?', '*', '+'][..]), sequence(1..3)).prop_map(|(how, it)| Expr::Repeat(how, it.into())),
            1 => (inner.clone(), token()).prop_map(|(item, separator)| Expr::List(item.into(), separator.into())),
        ]
    })
}

pub fn alternative(
    items: impl Strategy<Value = Vec<Expr>>,
    marks: &'static [&str],
    named: f64,
) -> impl Strategy<Value = Alternative> {
    (sample::select(marks), items, option::weighted(named, 0..3usize))
        .prop_map(|(mark, items, name)| Alternative { mark, items, name })
}

fn alternatives(marks: &'static [&str]) -> impl Strategy<Value = Vec<Alternative>> {
    let plain = collection::vec(alternative(collection::vec(expr(), 0..4), marks, 0.2), 1..3);
    let alike = (
        prop_oneof![expr(), (0..MOST_RULES).prop_map(Expr::Rule)],
        collection::vec(alternative(collection::vec(token(), 0..3), &[""], 0.4), 2..4),
    );
    let alike = alike.prop_map(|(head, mut alternatives)| {
        alternatives.iter_mut().for_each(|alternative| alternative.items.insert(0, head.clone()));
        alternatives
    });
    let operator = prop_oneof![
        token().prop_map(|infix| vec![Expr::Own, infix, Expr::Own]),
        token().prop_map(|prefix| vec![prefix, Expr::Own]),
        collection::vec(expr(), 1..3).prop_map(|postfix| [vec![Expr::Own], postfix].concat()),
    ];
    let operators = (
        alternative(collection::vec(token(), 1..3), &[""], 0.9),
        collection::vec(alternative(operator, &["", "", "", "@right "], 0.9), 1..4),
    );
    prop_oneof![5 => plain, 1 => alike, 1 => operators.prop_map(|(primary, rest)| [vec![primary], rest].concat())]
}

fn models(marks: &'static [&str], preambles: &'static [&str]) -> impl Strategy<Value = Model> {
    let rule = (prop::bool::weighted(0.35), alternatives(marks)).prop_map(
        |(is_fragment, alternatives)| Rule { is_fragment, is_unbounded: false, alternatives },
    );
    (collection::vec(rule, 1..=MOST_RULES), sample::select(preambles)).prop_map(
        |(mut rules, preamble)| {
            rules[0].is_fragment = false;
            Model { rules, preamble }
        },
    )
}

/// Grammars that mean just what they derive.
pub fn exact() -> impl Strategy<Value = Model> {
    models(&[""], &[""])
}

/// Grammars that may also use `@prefer` and a soft keyword.
pub fn any() -> impl Strategy<Value = Model> {
    models(&["", "", "@prefer ", "@prefer(2) "], &["", "", "A = \"a\"; @soft(A) B = \"b\";"])
}

/// Puts one of three labels before about half of the items in the text of some rules.
pub fn with_labels(rules: &str, rng: &mut impl Rng) -> String {
    let item = Regex::new(r#"( |\()("\w"|_?r\d|_list|\()"#).unwrap();
    let label = |it: &Captures| match rng.random_range(0..6) {
        label @ 0..3 => format!("{}l{label}:{}", &it[1], &it[2]),
        _ => it[0].to_owned(),
    };
    item.replace_all(rules, label).into()
}

impl Model {
    pub fn name(&self, rule: usize) -> String {
        let rule = rule % self.rules.len();
        format!("{}r{rule}", if self.rules[rule].is_fragment { "_" } else { "" })
    }

    /// Whether `b` may stand for `a`.
    pub fn has_soft_keyword(&self) -> bool {
        self.preamble.contains("@soft")
    }

    /// The kind of node that an alternative of the rule `own` makes.
    pub fn node(&self, own: usize, alternative: &Alternative) -> Option<String> {
        let named = alternative.name.map(|name| format!("n{name}"));
        named.or((!self.rules[own].is_fragment).then(|| self.name(own)))
    }

    pub fn entries(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.rules.len()).filter(|&rule| !self.rules[rule].is_fragment)
    }

    fn spell(&self, expr: &Expr, own: usize) -> String {
        let all = |exprs: &[Expr], between| {
            exprs.iter().map(|it| self.spell(it, own)).collect::<Vec<_>>().join(between)
        };
        match expr {
            Expr::Token(letter) => format!("\"{}\"", char::from(*letter)),
            Expr::Labelled(label, letter) => format!("l{label}:\"{}\"", char::from(*letter)),
            Expr::Rule(rule) => self.name(*rule),
            Expr::Own => self.name(own),
            Expr::Sequence(items) => all(items, " "),
            Expr::Choice(alternatives) => format!("({})", all(alternatives, " | ")),
            Expr::Repeat(how, inner) => format!("({}){how}", self.spell(inner, own)),
            Expr::List(item, separator) => {
                format!("_list<{}, {}>", self.spell(item, own), self.spell(separator, own))
            }
        }
    }

    pub fn spell_rules(&self) -> String {
        let mut text = String::new();
        for (own, rule) in self.rules.iter().enumerate() {
            let spell = |it: &Alternative| {
                let name = it.name.map(|name| format!(" #n{name}")).unwrap_or_default();
                format!("{}{}{name}", it.mark, self.spell(&Expr::Sequence(it.items.clone()), own))
            };
            let alternatives: Vec<_> = rule.alternatives.iter().map(spell).collect();
            text += if rule.is_unbounded { "@unbounded " } else { "" };
            text += &format!("{} = {};\n", self.name(own), alternatives.join(" | "));
        }
        text
    }

    /// The rules with `_number` after their names, to stand beside those of other models.
    pub fn spell_rules_as_part(&self, number: usize) -> String {
        let name = Regex::new(r"\b(_?r\d)\b").unwrap();
        name.replace_all(&self.spell_rules(), format!("${{1}}_{number}")).into()
    }

    /// A whole grammar, with this model's tokens and these rules.
    pub fn around(&self, rules: &str) -> String {
        format!("{}\nWS = \" \" -> skip;\n{rules}{LIST}\n", self.preamble)
    }
}

impl Display for Model {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.around(&self.spell_rules()))
    }
}

/// A failure shows the grammar as it can be pasted into a file.
impl fmt::Debug for Model {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
