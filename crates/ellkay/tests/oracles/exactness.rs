//! Random grammars that pass `check`, against an Earley recognizer.

use std::cell::RefCell;
use std::collections::BTreeMap;

use ellkay::Entry;
use ellkay::runtime::Step;
use ellkay_analysis::decide::{Instance, ItemKind};

use crate::earley::{Bnf, Chart, Symbol};
use crate::model::{self, LETTERS, Model};
use crate::support::{Compiled, audit, compile, runner};

/// Every string is tried up to this length, or to as much less as keeps within `MOST_PREFIXES`.
const LONGEST: usize = 7;
const MOST_PREFIXES: usize = 150;

struct Comparison<'a> {
    entry: Entry<'a>,
    trees: Chart<'a>,
    k: usize,
    /// Whether the parser may refuse what the grammar derives.
    may_refuse: bool,
    accepted: usize,
}

impl Comparison<'_> {
    /// `error` is the index of the first token with which no valid input continues.
    fn check(&mut self, input: &[u8], error: Option<usize>) {
        let text = std::str::from_utf8(input).unwrap();
        let context = format!("from {} on {text:?}", self.entry.name());
        let errors = audit(&self.entry.events(text).collect::<Vec<_>>(), text.len());
        match (error, errors.first()) {
            (None, None) => {
                self.accepted += 1;
                assert!(
                    self.is_derivation(text),
                    "{context}: {} is no derivation",
                    self.entry.parse(text)
                );
            }
            (Some(_), None) => panic!("{context}: accepted, but not derived"),
            (Some(error), Some(&found)) => {
                assert!(found <= error, "{context}: the error at {error} is found at {found}");
                assert!(
                    found + self.k > error || self.may_refuse,
                    "{context}: the error at {error} is found at {found}"
                );
            }
            (None, Some(_)) => assert!(self.may_refuse, "{context}: derived, but refused"),
        }
    }

    fn is_derivation(&mut self, text: &str) -> bool {
        let tree = self.entry.parse(text);
        let symbol = |step: Step<'_, &ellkay::Grammar>| match step {
            Step::Enter(node) => Symbol::Open(node.kind().name().to_owned()),
            Step::Exit(_) => Symbol::Close,
            Step::Token(leaf) => Symbol::Letter(text.as_bytes()[leaf.span().start]),
        };
        let symbols: Vec<Symbol> = tree.root().preorder().map(symbol).collect();
        self.trees.accepts_after(&symbols)
    }

    /// Completion offers just the letters with which some valid input goes on.
    fn check_completion(&self, chart: &mut Chart<'_>, input: &[u8]) {
        let mut wanted: Vec<String> = chart.accepts().then(|| "EOF".into()).into_iter().collect();
        for &letter in LETTERS.iter() {
            if chart.push(&Symbol::Letter(letter)) {
                wanted.push(format!("\"{}\"", char::from(letter)));
            }
            chart.pop();
        }
        let completion = self.entry.complete(input, input.len());
        let mut offered: Vec<String> = completion.tokens().map(|kind| kind.to_string()).collect();
        offered.sort();
        wanted.sort();
        assert_eq!(offered, wanted, "from {} after {}", self.entry.name(), input.escape_ascii());
    }

    /// Tries `input`, which some valid input begins with, and all that continue it.
    fn explore(&mut self, chart: &mut Chart<'_>, input: &mut Vec<u8>, longest: usize) {
        self.check(input, (!chart.accepts()).then_some(input.len()));
        if !self.may_refuse {
            self.check_completion(chart, input);
        }
        for &letter in LETTERS.iter().filter(|_| longest > 0) {
            let at = input.len();
            input.push(letter);
            if chart.push(&Symbol::Letter(letter)) {
                self.explore(chart, input, longest - 1);
            } else {
                // What comes after an error must not move it, and gives recovery some work.
                self.check(&[&input[..], &input[..at % 3]].concat(), Some(at));
            }
            chart.pop();
            input.pop();
        }
    }
}

fn count_prefixes(chart: &mut Chart<'_>, longest: usize) -> usize {
    let longer = |&letter: &u8| {
        let count = if chart.push(&Symbol::Letter(letter)) {
            count_prefixes(chart, longest - 1)
        } else {
            0
        };
        chart.pop();
        count
    };
    1 + LETTERS.iter().filter(|_| longest > 0).map(longer).sum::<usize>()
}

/// Gives the number of valid inputs that were tried.
fn compare(model: &Model, compiled: &Compiled, may_refuse: bool) -> usize {
    let (strings, trees) = (Bnf::new(model, false), Bnf::new(model, true));
    let from_entry = |rule: usize| {
        let (entry, mut chart) =
            (compiled.grammar.entry(&model.name(rule)).unwrap(), Chart::new(&strings, rule));
        let longest = (3..=LONGEST)
            .take_while(|&longest| count_prefixes(&mut chart, longest) <= MOST_PREFIXES)
            .last()
            .unwrap_or(3);
        let mut comparison = Comparison {
            entry,
            trees: Chart::new(&trees, rule),
            k: compiled.table.k,
            may_refuse,
            accepted: 0,
        };
        comparison.explore(&mut chart, &mut Vec::new(), longest);
        comparison.accepted
    };
    model.entries().map(from_entry).sum()
}

fn has_empty_alternative(instance: &Instance) -> bool {
    let mut todo = vec![&instance.body];
    while let Some(item) = todo.pop() {
        match &item.kind {
            ItemKind::Sequence(items) if items.is_empty() => return true,
            ItemKind::Sequence(items) => todo.extend(items),
            ItemKind::Choice(_, branches) => {
                todo.extend(branches.iter().map(|branch| &branch.item))
            }
            ItemKind::Repeat(_, _, inner) | ItemKind::Node(_, _, inner) => todo.push(inner),
            _ => {}
        }
    }
    false
}

/// The features that a grammar really uses.
fn features(
    model: &Model,
    Compiled { analysis, rules, .. }: &Compiled,
) -> [(&'static str, bool); 9] {
    let used =
        || analysis.instances.iter().filter(|instance| analysis.rules[instance.rule].instances > 0);
    let is_factored = |instance: &Instance| match &instance.body.kind {
        ItemKind::Node(_, _, inner) if !matches!(inner.kind, ItemKind::Choice(..)) => false,
        ItemKind::Node(_, _, inner) => {
            matches!(&inner.kind, ItemKind::Choice(_, branches) if branches.len() < rules.rules[instance.rule].alternatives.len())
        }
        ItemKind::Choice(_, branches) => {
            branches.len() < rules.rules[instance.rule].alternatives.len()
        }
        _ => false,
    };
    [
        ("passed check", true),
        ("k > 1", analysis.k() > 1),
        ("an empty alternative", used().any(has_empty_alternative)),
        ("a fragment", used().any(|instance| rules.rules[instance.rule].is_fragment)),
        ("several entry points", model.entries().count() > 1),
        ("operators", used().any(|instance| instance.operators.is_some())),
        ("factoring", used().any(|instance| instance.operators.is_none() && is_factored(instance))),
        ("parameters", used().any(|instance| rules.rules[instance.rule].name.contains('<'))),
        ("a rule compiled apart", analysis.rules.iter().any(|facts| facts.instances > 1)),
    ]
}

#[test]
fn the_parser_accepts_just_what_the_grammar_derives() {
    let counts = RefCell::new(BTreeMap::<&str, usize>::new());
    let result = runner(1500).run(&(model::exact(), 2..=5usize), |(model, max_k)| {
        if let Some(compiled) =
            compile(&model.to_string(), |settings| settings.limits.max_k = max_k)
        {
            let (accepted, mut counts) = (compare(&model, &compiled, false), counts.borrow_mut());
            *counts.entry("valid inputs").or_default() += accepted;
            for (feature, occurs) in features(&model, &compiled) {
                *counts.entry(feature).or_default() += usize::from(occurs);
            }
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    println!("{:#?}", counts.borrow());
    assert!(
        counts.borrow().values().all(|&count| count >= 2),
        "a feature hardly occurs: {counts:?}"
    );
}

#[test]
fn prefer_and_soft_keywords_accept_nothing_new() {
    let result = runner(300).run(&model::any(), |model| {
        if let Some(compiled) = compile(&model.to_string(), |settings| settings.limits.max_k = 3) {
            compare(&model, &compiled, true);
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}
