//! Every short input, and longer sentences and their mutants, from every entry.

use std::collections::BTreeSet;

use ellkay::Entry;
use ellkay_analysis::Limits;
use proptest::prelude::RngExt;

use super::models::{self, BOUNDED, HARD};
use super::search::{Refusal, Winner, search};
use super::terms::Terms;
use super::{Found, letter, outcome, show, survey, terms_of};
use crate::earley::{Bnf, Chart, Symbol};
use crate::model::{self, Expr, LETTERS, Model};
use crate::sentences::{Writer, damage, seeded};
use crate::support::{Compiled, audit, compile};

/// Every string is tried up to the length at which there are more valid prefixes than this.
const MOST_PREFIXES: usize = 25;
const LONGEST: usize = 9;

/// `--max-k` and `--max-lookahead-work`. The least work leaves every choice deferred and unfiltered.
fn limits() -> [(usize, usize); 5] {
    let work = Limits::default().max_lookahead_work;
    [(8, work), (1, work), (2, work), (8, 1), (8, 20_000)]
}

fn under_all_limits(model: &Model) -> Vec<((usize, usize), Option<Compiled>)> {
    let (source, mut all) = (model.to_string(), Vec::new());
    for (max_k, work) in limits() {
        let compiled = compile(&source, |settings| {
            (settings.limits.max_k, settings.limits.max_lookahead_work) = (max_k, work)
        });
        if compiled.is_none() && all.is_empty() {
            break;
        }
        all.push(((max_k, work), compiled));
    }
    all
}

/// A grammar as it is written, from one entry. It knows nothing of the order of operators.
struct Written<'a> {
    chart: Chart<'a>,
    /// What `chart` has read. Inputs come in order, so most of it serves the next one.
    read: Vec<u8>,
    /// These two take a soft keyword only as the keyword.
    hard: Chart<'a>,
    trees: Chart<'a>,
}

fn languages(model: &Model) -> [Bnf; 3] {
    let hard = Model { preamble: HARD, ..model.clone() };
    [Bnf::new(model, false), Bnf::new(&hard, false), Bnf::new(&hard, true)]
}

impl<'a> Written<'a> {
    fn new(languages: &'a [Bnf; 3], rule: usize) -> Self {
        let [chart, hard, trees] = languages.each_ref().map(|bnf| Chart::new(bnf, rule));
        Written { chart, read: Vec::new(), hard, trees }
    }

    fn refusal(&mut self, text: &[u8]) -> Option<Refusal> {
        while !text.starts_with(&self.read) {
            self.read.pop();
            self.chart.pop();
        }
        for &letter in &text[self.read.len()..] {
            if !self.chart.push(&Symbol::Letter(letter)) {
                self.chart.pop();
                break;
            }
            self.read.push(letter);
        }
        let (at, mut expected) = (self.read.len(), self.chart.expected());
        expected.extend(self.chart.accepts().then_some(0));
        (at < text.len() || !self.chart.accepts()).then_some(Refusal { at, expected })
    }

    /// Whether the rest of a text is valid with fewer than `cost` of its `b`s read as `a`.
    fn is_cheaper(&mut self, rest: &[u8], cost: usize) -> bool {
        let Some((&first, rest)) = rest.split_first().filter(|_| cost > 0) else {
            return cost > 0 && self.hard.accepts();
        };
        [(first, 0)].into_iter().chain((first == b'b').then_some((b'a', 1))).any(
            |(letter, price)| {
                let is_cheaper =
                    self.hard.push(&Symbol::Letter(letter)) && self.is_cheaper(rest, cost - price);
                self.hard.pop();
                is_cheaper
            },
        )
    }

    fn texts(&mut self, model: &Model, rule: usize, seed: u64) -> Vec<Vec<u8>> {
        let (mut texts, mut valid, mut count) = (vec![Vec::new()], vec![Vec::new()], 0);
        while count <= MOST_PREFIXES && valid.first().is_some_and(|it| it.len() < LONGEST) {
            for prefix in std::mem::take(&mut valid) {
                for &letter in LETTERS {
                    let text = [&prefix[..], &[letter]].concat();
                    let goes_on = self.refusal(&text).is_none_or(|it| it.at == text.len());
                    // What comes after an error must not move it, and gives recovery some work.
                    texts.push([&text, &text[..if goes_on { 0 } else { text.len() % 3 }]].concat());
                    valid.extend(goes_on.then_some(text));
                }
            }
            count += valid.len();
        }
        let (writer, rng) = (Writer::new(model), &mut seeded(seed));
        for round in 0..16 {
            let mut text = writer.sentence(rule, 8 + 2 * round, rng);
            for letter in text.iter_mut().filter(|it| **it == b'a' && model.has_soft_keyword()) {
                *letter += u8::from(rng.random_bool(0.3));
            }
            texts.push(text.clone());
            damage(&mut text, LETTERS, rng);
            texts.push(text);
        }
        texts.retain(|text| text.len() <= 24);
        texts.sort();
        texts.dedup();
        texts
    }
}

fn has_mark(model: &Model, mark: &str) -> bool {
    model.rules.iter().flat_map(|rule| &rule.alternatives).any(|it| it.mark.starts_with(mark))
}

/// Searches, and checks what is found against the grammar as it is written.
fn judge(
    model: &Model,
    (terms, start): (&Terms, usize),
    written: &mut Written<'_>,
    text: &[u8],
    found: &mut Found,
) -> Result<Winner, Refusal> {
    let verdict = search(terms, start, text, usize::MAX).unwrap();
    let (refusal, shown) = (written.refusal(text), text.escape_ascii());
    let is_flat = !has_mark(model, "@nonassoc");
    if is_flat {
        assert_eq!(verdict.as_ref().err(), refusal.as_ref(), "the search and Earley, on {shown}");
    }
    found.note("input refused by @nonassoc", verdict.is_err() && refusal.is_none());
    if let Ok(winner) = &verdict {
        let tree = show(Ok(&winner.tree));
        assert!(written.trees.accepts_after(&winner.tree), "{tree} is no derivation");
        let is_checked = is_flat && text.len() <= 10;
        assert!(
            !(is_checked && written.is_cheaper(text, winner.cost)),
            "{tree} reads too many names"
        );
        found.note("an ambiguous input", winner.has_rivals);
        found.note("a soft keyword read as a name", winner.cost > 0);
        found.note("a soft keyword that picked the winner", winner.won_by_cost);
    }
    found.inputs += 1;
    verdict
}

/// Parses with events and as a tree.
fn parse(entry: Entry<'_>, text: &[u8], found: &mut Found) -> Result<Vec<Symbol>, Refusal> {
    let mut events = entry.events(text);
    events.take_profile();
    let errors = audit(&events.by_ref().collect::<Vec<_>>(), text.len());
    found.note("a deferral", !events.take_profile().costs.is_empty());
    let tree = entry.parse(text);
    assert!(tree.errors().iter().map(|it| it.span().start).eq(errors), "{}", text.escape_ascii());
    outcome(&tree)
}

fn note_forms(model: &Model, compiled: &Compiled, found: &mut Found) {
    let mut alternatives = model.rules.iter().flat_map(|rule| &rule.alternatives);
    let rules = compiled.rules.rules.iter().zip(&compiled.analysis.rules);
    let is_part_of = |instance: &ellkay_analysis::decide::Instance| {
        instance.part.is_some() && compiled.rules.rules[instance.rule].is_fragment
    };
    let (instances, cycles) = (&compiled.analysis.instances, super::written::cycles(model));
    let operators = || instances.iter().filter_map(|it| it.operators.as_ref());
    let recursive = || model.rules.iter().zip(&cycles).enumerate().filter(|it| !it.1.1.is_empty());
    let has_group = |it: &model::Alternative| {
        matches!(it.items.first(), Some(Expr::Choice(_) | Expr::Repeat(..)))
    };
    found.note("passed check", true);
    found.note("an empty alternative", alternatives.any(|it| it.items.is_empty()));
    found.note(
        "parameters",
        rules.into_iter().any(|(it, facts)| it.name.contains('<') && facts.instances > 0),
    );
    found.note(
        "a deferred operator",
        operators().any(|it| compiled.analysis.is_deferred(it.decision)),
    );
    found.note("left recursion in a fragment", instances.iter().any(is_part_of));
    found.note(
        "left recursion and a first group",
        recursive().any(|it| it.1.0.alternatives.iter().any(has_group)),
    );
    found.note(
        "left recursion and ordered operators",
        recursive().any(|(rule, _)| {
            instances.iter().any(|it| {
                compiled.rules.rules[it.rule].name == model.name(rule) && it.operators.is_some()
            })
        }),
    );
    for (property, mark) in [("@right", "@right"), ("@same", "@same"), ("@prefer", "@prefer")] {
        found.note(property, has_mark(model, mark));
    }
}

/// Calls `compare` with what the search finds and what the parser gives, under each limit.
fn compare_all(
    model: &Model,
    seed: u64,
    found: &mut Found,
    compare: impl Fn(&Result<Winner, Refusal>, &Result<Vec<Symbol>, Refusal>, &Compiled) -> bool,
) {
    let all = under_all_limits(model);
    let Some((_, Some(first))) = all.first() else { return };
    note_forms(model, first, found);
    let is_exact = model.preamble != BOUNDED && !has_mark(model, "@prefer");
    let ((terms, starts), languages) = (terms_of(model, first, found), languages(model));
    for (rule, start) in model.entries().zip(starts) {
        let (mut written, name) = (Written::new(&languages, rule), model.name(rule));
        for text in written.texts(model, rule, seed) {
            let wanted = judge(model, (&terms, start), &mut written, &text, found);
            let mut first_tree = None;
            for (limits, compiled) in &all {
                assert!(compiled.is_some() || !is_exact, "refused under the limits {limits:?}");
                let Some(compiled) = compiled else { continue };
                let entry = compiled.grammar.entry(&name).unwrap();
                let got = parse(entry, &text, found);
                let context = || {
                    let wanted = show(wanted.as_ref().map(|it| &it.tree[..]));
                    let (text, shown) = (text.escape_ascii(), show(got.as_deref()));
                    format!(
                        "from {name} on {text} under {limits:?}: {shown}, and the search gives {wanted}"
                    )
                };
                assert!(compare(&wanted, &got, compiled), "{}", context());
                // What is expected knows nothing of `@nonassoc`. It lacks what only a reading that was
                // filtered out by the wrong token would have taken.
                if let (Err(got), Err(wanted), true) =
                    (&got, &wanted, is_exact && !has_mark(model, "@nonassoc"))
                {
                    let is_complete = got.expected == wanted.expected;
                    let may_lack = limits.1 > 1 && got.expected.is_subset(&wanted.expected);
                    assert!(is_complete || may_lack, "{got:?} for {wanted:?} {}", context());
                    found.note("an error that expects too little", !is_complete);
                    let before = &text[..wanted.at];
                    let mut offered: BTreeSet<u8> =
                        entry.complete(before, before.len()).tokens().map(letter).collect();
                    // A name stands for its soft keyword.
                    offered.extend(
                        (model.has_soft_keyword() && offered.contains(&b'a')).then_some(b'b'),
                    );
                    assert_eq!(offered, wanted.expected, "completion {}", context());
                }
                if let (Ok(tree), false) = (&got, is_exact) {
                    assert!(written.trees.accepts_after(tree), "no derivation {}", context());
                }
                if limits.0 > 1 || model.preamble == BOUNDED {
                    let tree = got.as_ref().ok().cloned();
                    assert!(
                        *first_tree.get_or_insert(tree.clone()) == tree,
                        "the limits matter {}",
                        context()
                    );
                }
            }
        }
    }
}

#[test]
fn the_parser_gives_the_winning_derivation_under_any_limits() {
    let floors = [
        ("a deferral", 30),
        ("an ambiguous input", 20),
        ("a deferred operator", 8),
        ("input refused by @nonassoc", 2),
        ("@right", 3),
        ("@same", 2),
        ("a soft keyword that picked the winner", 4),
        ("an empty alternative", 1),
        ("parameters", 2),
        ("indirect left recursion", 10),
        ("indirect left recursion, ordered independently", 2),
        ("left recursion and a first group", 5),
        ("left recursion and ordered operators", 3),
        ("left recursion in a fragment", 2),
    ];
    survey(150, models::exact(), &floors, |model, seed, found| {
        compare_all(model, seed, found, |wanted, got, _| match (wanted, got) {
            (Ok(winner), Ok(tree)) => winner.tree == *tree,
            (Err(wanted), Err(got)) => wanted.at == got.at,
            _ => false,
        })
    });
}

#[test]
fn rules_without_the_mark_at_most_find_an_error_sooner() {
    survey(40, models::partly_marked(), &[("a deferral", 5)], |model, seed, found| {
        compare_all(model, seed, found, |wanted, got, compiled| match (wanted, got) {
            (Ok(winner), Ok(tree)) => winner.tree == *tree,
            (Err(wanted), Err(got)) => (got.at..got.at + compiled.table.k).contains(&wanted.at),
            _ => false,
        })
    });
}

#[test]
fn prefer_accepts_nothing_new() {
    survey(30, models::preferring(), &[("@prefer", 10)], |model, seed, found| {
        compare_all(model, seed, found, |wanted, got, _| match (wanted, got) {
            (Err(wanted), Err(got)) => got.at <= wanted.at,
            (wanted, _) => wanted.is_ok(),
        })
    });
}

/// Drops each `@prefer` that may look beyond its alternative. What follows a rule depends on whether
/// its callers are factored, and under `@unbounded` they are not.
fn with_preferences_of_their_own(model: &Model) -> Model {
    let mut model = model.clone();
    for it in model.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        let tokens = it.items.iter().filter(|item| matches!(item, Expr::Token(_))).count();
        if matches!((it.mark, tokens), ("@prefer ", 0) | ("@prefer(2) ", 0 | 1)) {
            it.mark = "";
        }
    }
    model
}

#[test]
fn the_mark_changes_no_tree_of_a_grammar_that_passes_without_it() {
    survey(100, model::any(), &[("passed check", 10)], |model, seed, found| {
        let model = with_preferences_of_their_own(model);
        let [bounded, marked] = [BOUNDED, HARD].map(|preamble| Model { preamble, ..model.clone() });
        let Some(before) = compile(&bounded.to_string(), |it| it.limits.max_k = 3) else { return };
        let after =
            compile(&marked.to_string(), |it| it.limits.max_k = 3).expect("it still passes");
        found.note("passed check", true);
        let languages = languages(&marked);
        for rule in model.entries() {
            for text in Written::new(&languages, rule).texts(&marked, rule, seed) {
                let [before, after] = [&before, &after].map(|compiled| {
                    let tree =
                        parse(compiled.grammar.entry(&model.name(rule)).unwrap(), &text, found);
                    tree.ok().map(|tree| show(Ok(&tree)))
                });
                assert_eq!(before, after, "from {} on {}", model.name(rule), text.escape_ascii());
                found.inputs += 1;
            }
        }
    });
}

#[test]
fn an_error_expects_a_token_that_takes_more_than_its_own_steps() {
    let rules = r#"r0 = r1 r1 | "b" | "b" r0 | "b" r0;
        r1 = r0 | "a" | ("b"+ | "a" "a") | r1 "a" r0 | r1 "a" r1 | r1 "a" r1;"#;
    let compiled = compile(&format!("{HARD} {rules}"), |it| it.limits.max_lookahead_work = 1);
    let refusal = outcome(&compiled.unwrap().grammar.parse("bbaaaabbaaaaaabd"));
    assert_eq!(refusal, Err(Refusal { at: 15, expected: [0, b'a', b'b'].into() }));
}
