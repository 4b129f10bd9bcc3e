//! Random grammars whose rules are tangled enough to need `@unbounded`.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::{collection, option};

use crate::model::{Alternative, Expr, MOST_RULES, Model, Rule, alternative};
use crate::support::compile;

/// Every letter is a token, whether the rules use it or not. `e` and `f` are for `wrapped`.
pub const HARD: &str = r#"@unbounded; A = "a"; B = "b"; C = "c"; D = "d"; E = "e"; F = "f";"#;
pub const SOFT: &str =
    r#"@unbounded; A = "a"; @soft(A) B = "b"; C = "c"; D = "d"; E = "e"; F = "f";"#;
/// The tokens of `HARD`, without its mark.
pub const BOUNDED: &str = HARD.split_at("@unbounded;".len()).1;

/// Few letters make choices alike.
fn token() -> impl Strategy<Value = Expr> + Clone {
    (select(&b"aaabbccd"[..]), option::weighted(0.1, 0..3usize)).prop_map(|(letter, label)| {
        label.map_or(Expr::Token(letter), |label| Expr::Labelled(label, letter))
    })
}

fn call() -> impl Strategy<Value = Expr> {
    (0..MOST_RULES).prop_map(Expr::Rule)
}

fn expr() -> impl Strategy<Value = Expr> {
    let leaf = || prop_oneof![2 => token(), 1 => call()];
    leaf().prop_recursive(2, 4, 2, move |inner| {
        let sequence = |lengths| collection::vec(inner.clone(), lengths).prop_map(Expr::Sequence);
        let repeat = |(how, inner): (char, Expr)| Expr::Repeat(how, inner.into());
        prop_oneof![
            8 => leaf(),
            2 => collection::vec(sequence(0..3), 2).prop_map(Expr::Choice),
            4 => (select(&['?', '?', '*', '+'][..]), sequence(1..3)).prop_map(repeat),
            1 => (leaf(), select(&b"abc"[..])).prop_map(|(item, letter)| Expr::List(item.into(), Expr::Token(letter).into())),
        ]
    })
}

/// A call, as left recursion may meet it.
fn corner() -> impl Strategy<Value = Expr> {
    let then_token =
        || (call(), token()).prop_map(|(call, token)| Expr::Sequence(vec![call, token]));
    prop_oneof![
        6 => call(),
        1 => collection::vec(prop_oneof![call(), token(), then_token()], 2).prop_map(Expr::Choice),
        1 => (select(&['?', '*', '+'][..]), then_token()).prop_map(|(how, it)| Expr::Repeat(how, it.into())),
    ]
}

fn alternatives(marks: &'static [&str]) -> impl Strategy<Value = Vec<Alternative>> {
    let tokens = |lengths| collection::vec(token(), lengths);
    let items = prop_oneof![
        6 => collection::vec(expr(), 1..4),
        3 => (corner(), tokens(0..3)).prop_map(|(corner, rest)| [vec![corner], rest].concat()),
        1 => tokens(0..2),
    ]
    .boxed();
    let operator = prop_oneof![
        5 => tokens(1..2).prop_map(|infix| [vec![Expr::Own], infix, vec![Expr::Own]].concat()),
        2 => tokens(1..2).prop_map(|prefix| [prefix, vec![Expr::Own]].concat()),
        2 => (token(), option::of(expr())).prop_map(|(postfix, more)| [Expr::Own, postfix].into_iter().chain(more).collect()),
        1 => (token(), token()).prop_map(|(one, two)| vec![Expr::Own, one, Expr::Own, two, Expr::Own]),
        1 => token().prop_map(|infix| vec![Expr::Own, infix, Expr::Repeat('?', Expr::Own.into())]),
        1 => expr().prop_map(|between| vec![Expr::Own, between, Expr::Own]),
    ];
    let operator_marks = &["", "", "", "", "@right ", "@same ", "@nonassoc "];
    let plain = |count| collection::vec(alternative(items.clone(), marks, 0.4), count);
    let operators =
        (plain(0..2), collection::vec(alternative(operator, operator_marks, 0.9), 1..4));
    let operators = operators.prop_map(|(plain, operators)| [plain, operators].concat());
    // One alternative of tokens alone lets the rule end.
    let ending = (alternative(tokens(1..3), marks, 0.5), any::<Index>());
    (prop_oneof![3 => plain(0..3), 1 => operators], ending).prop_map(|(mut all, (ending, at))| {
        all.insert(at.index(all.len() + 1), ending);
        all
    })
}

/// Makes each call name its rule in one way, so that rules can be added.
fn normalize(expr: &mut Expr, own: usize, rules: usize) {
    match expr {
        Expr::Rule(rule) => *rule %= rules,
        Expr::Own => *expr = Expr::Rule(own),
        Expr::Sequence(all) | Expr::Choice(all) => {
            all.iter_mut().for_each(|it| normalize(it, own, rules))
        }
        Expr::Repeat(_, inner) | Expr::List(inner, _) => normalize(inner, own, rules),
        Expr::Token(_) | Expr::Labelled(..) => {}
    }
}

/// An alternative that begins with the next rule, so that all rules are left-recursive in a ring.
fn link() -> impl Strategy<Value = (Alternative, Index)> {
    (
        alternative(collection::vec(prop_oneof![4 => token(), 1 => call()], 0..3), &[""], 0.5),
        any::<Index>(),
    )
}

fn models(marks: &'static [&str], preambles: &'static [&str]) -> impl Strategy<Value = Model> {
    let rule = (prop::bool::weighted(0.25), prop::bool::weighted(0.75), alternatives(marks))
        .prop_map(|(is_fragment, is_unbounded, alternatives)| Rule {
            is_fragment,
            is_unbounded,
            alternatives,
        });
    let parts = (
        collection::vec((rule, link()), 1..=MOST_RULES),
        prop::bool::weighted(0.4),
        select(preambles),
    );
    parts.prop_map(|(rules, is_ring, preamble)| {
        let count = rules.len();
        let finish = |(own, (mut rule, (mut link, at))): (usize, (Rule, (Alternative, Index)))| {
            link.items.insert(0, Expr::Rule(own + 1));
            if is_ring {
                rule.alternatives.insert(at.index(rule.alternatives.len() + 1), link);
            }
            let items = rule.alternatives.iter_mut().flat_map(|it| &mut it.items);
            items.for_each(|item| normalize(item, own, count));
            rule.is_unbounded &= preamble == BOUNDED;
            rule.is_fragment &= own > 0;
            rule
        };
        Model { rules: rules.into_iter().enumerate().map(finish).collect(), preamble }
    })
}

/// Grammars that are `@unbounded` as a whole, some with a soft keyword.
pub fn exact() -> impl Strategy<Value = Model> {
    models(&[""], &[HARD, SOFT])
}

/// Grammars in which only some rules are marked.
pub fn partly_marked() -> impl Strategy<Value = Model> {
    models(&[""], &[BOUNDED])
}

pub fn preferring() -> impl Strategy<Value = Model> {
    models(&["", "", "", "@prefer ", "@prefer(2) "], &[HARD, SOFT])
}

pub fn of_any_kind() -> impl Strategy<Value = Model> {
    prop_oneof![4 => exact(), 1 => partly_marked(), 1 => preferring()]
}

/// Those of `models` that pass `check` and defer some decision.
pub fn deferring(models: impl Strategy<Value = Model>) -> impl Strategy<Value = Model> {
    let defers =
        |model: &Model| compile(&model.to_string(), |_| {}).is_some_and(|it| it.analysis.defers());
    models.prop_filter("it defers nothing", defers)
}

/// Adds two entries over a list of the first rule's sentences, each ended by `e`. Both defer up to
/// its end: the readings of the first agree on all but their last choices, and those of the second,
/// where an `f` ends the list, part at their first.
pub fn wrapped(model: &Model) -> Model {
    let (one, end) = ([Expr::Rule(0), Expr::Token(b'e')], Expr::Token(b'f'));
    let times = |times: usize| Expr::Sequence(vec![one.to_vec(); times].concat());
    let list = |item: Expr| Expr::Repeat('*', item.into());
    let rule = |all: Vec<Vec<Expr>>| {
        let named = |(name, items)| Alternative { mark: "", items, name: Some(3 + name) };
        let alternatives = all.into_iter().enumerate().map(named).collect();
        Rule { is_fragment: false, is_unbounded: true, alternatives }
    };
    let mut model = model.clone();
    model.rules.push(rule(vec![vec![list(Expr::Choice(vec![times(3), times(2)])), end.clone()]]));
    model.rules.push(rule(vec![vec![list(times(1))], vec![list(times(1)), end]]));
    model
}
