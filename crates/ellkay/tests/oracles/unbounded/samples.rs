//! Grammars with deferred decisions, and parses for them: long, broken and under low limits.

use proptest::prelude::RngExt;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use super::models;
use crate::model::Model;
use crate::sentences::{Writer, damage, inputs, seeded};
use crate::support::{Bounds, Compiled, Request, compile, under};

pub const LETTERS: &str = include_str!("letters.grammar");
const BLOCKS: &str = include_str!("blocks.grammar");

const LOW: [Bounds; 5] = [
    Bounds::work(1),
    Bounds::work(5),
    Bounds::work(30),
    Bounds::depth(3),
    Bounds { max_depth: 8, max_work: 5 },
];

pub struct Sample {
    pub source: String,
    pub compiled: Compiled,
    pub requests: Vec<Request>,
}

/// Each text under the usual limits, and under the next of the low ones.
fn with_low_limits(entry: usize, texts: &[impl AsRef<[u8]>]) -> Vec<Request> {
    let low = texts.iter().zip(LOW.iter().cycle());
    low.flat_map(|(text, &low)| under(&[Bounds::DEFAULT, low], entry, &[text])).collect()
}

/// For the model's first rule, which is `entry`.
pub fn requests(model: &Model, entry: usize, seed: u64) -> Vec<Request> {
    let (writer, rng) = (Writer::new(model), &mut seeded(seed));
    let whole = (0..5).map(|_| writer.sentence(0, 40, rng));
    let texts = whole.chain(inputs(model, seed).into_iter().map(String::into_bytes));
    with_low_limits(entry, &Vec::from_iter(texts))
}

/// Valid texts for the entries of `LETTERS`.
pub fn long_texts() -> [(&'static str, String); 13] {
    let spell =
        |parts: &[(&str, usize)]| parts.iter().map(|(it, times)| it.repeat(*times)).collect();
    [
        ("agreeing", spell(&[("a", 2301)])),
        ("agreeing", spell(&[("aab", 400)])),
        ("parting", spell(&[("a", 2101), ("d", 1)])),
        ("mirrored", spell(&[("c", 61)])),
        ("mirrored", spell(&[("ccd", 20), ("c", 1), ("dcc", 20)])),
        ("keywords", spell(&[("b", 1101), ("af", 1)])),
        ("keywords", spell(&[("bbbcbab", 170), ("f", 1)])),
        ("branching", spell(&[("cae", 100), ("a", 1)])),
        ("branching", spell(&[("d", 40), ("c", 70), ("a", 1), ("ea", 60)])),
        ("stacked", spell(&[("c", 200), ("e", 1), ("d", 90)])),
        ("ordered", spell(&[("acadacaeacaeef", 80)])),
        ("ordered", spell(&[("a", 1), ("cadacacaee", 4), ("faf", 1)])),
        ("chained", spell(&[("a", 1), ("cadd", 40), ("f", 1), ("adacadcaeaddf", 20)])),
    ]
}

fn letters_and(rules: &str) -> Sample {
    let source = format!("{LETTERS}{rules}");
    let (compiled, rng) = (compile(&source, |_| {}).expect(&source), &mut seeded(1));
    let mut requests = Vec::new();
    for (number, (name, text)) in long_texts().into_iter().enumerate() {
        let (entry, mut broken) = (compiled.entry(name), text.clone().into_bytes());
        (0..=number % 3).for_each(|_| damage(&mut broken, b"cdef? ", rng));
        requests.extend(under(&[Bounds::DEFAULT], entry, &[text.as_bytes(), &broken]));
        requests.extend(under(&[LOW[number % LOW.len()]], entry, &[&broken]));
        requests.extend(under(&LOW, entry, &[&text[..text.len().min(100)]]));
    }
    requests.push(too_many_records(&compiled));
    Sample { source, compiled, requests }
}

pub fn letters() -> Sample {
    letters_and("")
}

/// A parse that has the steps it needs for each token, and fails for the size of its log.
pub fn too_many_records(compiled: &Compiled) -> Request {
    let text = |length: usize| ("a".repeat(length) + "d").into_bytes();
    let short =
        Request { entry: compiled.entry("parting"), bounds: Bounds::DEFAULT, text: text(500) };
    let mut events = short.events(&compiled.grammar);
    events.take_profile();
    events.by_ref().for_each(drop);
    let steps: u64 = events.take_profile().costs.values().map(|cost| cost.steps).sum();
    Request { entry: short.entry, bounds: Bounds::work(steps as usize / 500 + 2), text: text(6000) }
}

/// One grammar, since building generated code takes seconds.
pub fn letters_with_random_rules(runner: &mut TestRunner, count: usize) -> Sample {
    let (mut parts, mut rules) = (Vec::new(), String::new());
    while parts.len() < count {
        let model = models::of_any_kind().new_tree(runner).unwrap().current();
        let model = Model { preamble: models::SOFT, ..model };
        if compile(&model.to_string(), |_| {}).is_some_and(|it| it.analysis.defers()) {
            rules += &model.spell_rules_as_part(parts.len());
            parts.push(model);
        }
    }
    let mut sample = letters_and(&(rules + crate::model::LIST));
    for (number, model) in parts.iter().enumerate() {
        let entry = sample.compiled.entry(&format!("r0_{number}"));
        sample.requests.extend(requests(model, entry, runner.rng().random()));
    }
    sample
}

/// With so many mutants.
pub fn blocks(count: usize) -> Sample {
    const TEXT: &str = "when a.b(c):\n  when (x)\n  f <note> (y).z = 'p{q.r('s')}t'\n  when 'u':\n    \
        v w (x)\nelse:\n  when (when):\n    when.a = b\nc (d) (e)\n";
    let (compiled, rng) = (compile(BLOCKS, |_| {}).unwrap(), &mut seeded(2));
    let long = format!("when a:\n{}else:\n  b\n", "  c (d).e 'f{g}' <h>\n".repeat(110));
    let mut texts = vec![TEXT.into(), long.into_bytes()];
    assert!(texts.iter().all(|text| compiled.grammar.parse(&text[..]).errors().is_empty()));
    for number in 0..count {
        let mut text = texts[usize::from(number % 16 == 15)].clone();
        (0..=number % 4).for_each(|_| damage(&mut text, b"\n  '{}<>():.=?", rng));
        texts.push(text);
    }
    Sample { source: BLOCKS.into(), compiled, requests: with_low_limits(0, &texts) }
}
