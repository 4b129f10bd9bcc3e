//! Texts for the models, and grammars with the forms for context for the other oracles.

use proptest::prelude::{Rng, RngExt};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use super::model::{Model, models};
use crate::sentences::{damage, seeded};
use crate::support::{Bounds, Request, compile, under};
use crate::unbounded::samples::Sample;

const FORMS: &str = include_str!("forms.grammar");
const LIMITS: [Bounds; 3] = [Bounds::DEFAULT, Bounds::depth(3), Bounds::work(1)];

/// Each text grows by pieces with which some reading goes on, and may then be spoilt.
pub fn texts(model: &Model, count: usize, rng: &mut impl Rng) -> Vec<Vec<u8>> {
    let mut texts = Vec::new();
    while texts.len() < count {
        let mut text = Vec::new();
        for _ in 0..rng.random_range(0..24) {
            let gap = ["", " ", "\n", " \n"][rng.random_range(0..4)];
            let word = ["a", "b", "c", "d", "", "dd", "daad"][rng.random_range(0..7)];
            let longer = [&text[..], gap.as_bytes(), word.as_bytes()].concat();
            let reading = model.read(&longer);
            if reading.spans.last().is_some_and(|last| last.is_empty()) && reading.words.len() < 9 {
                text = longer;
                texts.extend((reading.is_valid && rng.random_bool(0.5)).then(|| text.clone()));
            }
        }
        texts.push(text.clone());
        damage(&mut text, b"abcd \n", rng);
        texts.push(text);
    }
    texts
}

/// So many random grammars as one, since building generated code takes seconds. With `has_threads`
/// they have `instead_of`, and every other one is `@unbounded`.
pub fn joined(runner: &mut TestRunner, count: usize, has_threads: bool) -> Sample {
    let (mut parts, mut source) = (Vec::<Model>::new(), String::new());
    while parts.len() < count {
        let strategy = models(has_threads && parts.len() % 2 == 1, has_threads);
        let model =
            Model { has_soft_keyword: false, ..strategy.new_tree(runner).unwrap().current() };
        let compiled = compile(&model.to_string(), |it| it.limits.max_k = 3);
        if compiled.is_some_and(|it| it.table.states_before_optimizing >= 15) {
            source += &model.spell_rules(parts.len());
            parts.push(model);
        }
    }
    source += &parts[0].spell_tokens();
    let compiled = compile(&source, |it| {
        it.limits.max_k = 3;
        it.limits.max_lookahead_work *= count;
    });
    let (compiled, mut requests) = (compiled.expect(&source), Vec::new());
    for (number, model) in parts.iter().enumerate() {
        let (entry, mut texts) =
            (compiled.entry(&format!("r0_{number}")), texts(model, 6, runner.rng()));
        texts.push(texts.concat());
        let limited = texts.iter().zip(LIMITS[1..].iter().cycle());
        requests.extend(limited.map(|(text, &bounds)| Request {
            entry,
            bounds,
            text: text.clone(),
        }));
        requests.extend(under(&LIMITS[..1], entry, &texts));
    }
    Sample { source, compiled, requests }
}

/// Every form on tokens together with modes, layout and fences, and so many mutants.
pub fn forms(count: usize) -> Sample {
    const TEXT: &str = "\u{FEFF}#!top\nif a / b:\n  /x{'/ / (c) (* d (* é *)\u{2028}*) e\n\\\n  \"p\\q\" <f-g h> a.\n  \
        /==r/=/==\n  when (/s/) = `t{u / `v`}` \n  when (i >> j) / k\n#top\n[>>>>] l # m\n";
    let (compiled, rng) = (compile(FORMS, |_| {}).unwrap(), &mut seeded(3));
    let tree = compiled.grammar.parse(TEXT);
    assert!(tree.errors().is_empty(), "{:?}", tree.errors());
    let mut texts: Vec<Vec<u8>> = vec![TEXT.into(), b"a (* \xE9 \xFF *) b #\xE9\n".into()];
    texts.push(format!("[{}]\n", ">".repeat(300)).into());
    texts.push(format!("a = {}\nb\n", "/[".repeat(150)).into());
    texts.push(format!("when ({}b) / c\n", "/a/ / ".repeat(600)).into());
    texts.push(format!("{}/a/ {}", "(*".repeat(9), "(".repeat(80)).into());
    for number in 0..count {
        let mut text = TEXT.as_bytes().to_vec();
        (0..=number % 4).for_each(|_| damage(&mut text, b"\n  //\"`{}<>()*#.=\\\xE9", rng));
        texts.push(text);
    }
    drop(tree);
    let limited = texts.iter().zip(LIMITS[1..].iter().cycle());
    let mut requests: Vec<_> =
        limited.map(|(text, &bounds)| Request { entry: 0, bounds, text: text.clone() }).collect();
    requests.extend(under(&LIMITS[..1], 0, &texts));
    Sample { source: FORMS.into(), compiled, requests }
}
