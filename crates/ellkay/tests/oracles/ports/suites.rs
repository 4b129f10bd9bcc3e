//! The grammars and inputs that targets are tried on. Building a target's code takes seconds, so
//! many random grammars are joined into one.

use std::path::Path;

use ellkay::runtime::Step;
use ellkay_lowering::StateTable;
use proptest::prelude::{Rng, RngExt};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use regex::{Captures, Regex};

use super::mistakes;
use crate::sentences::inputs;
use crate::support::{Bounds, Compiled, Request, compile, runner};
use crate::unbounded::samples::{self, Sample};
use crate::{context, large, lexer, model};

const CASES: u32 = 40;

/// More than this would take the compilers too long.
const MOST_JOINED: usize = 300;

/// A probe may recurse over a tree.
const DEEPEST_TREE: usize = 250;

/// Each grammar, with a text to take pieces of. A test file is no valid input, but holds many.
const REAL: [(&str, &str); 6] = [
    ("grammars/lua.grammar", "grammars/samples/tally.lua"),
    ("grammars/python.grammar", "grammars/samples/calculator.py"),
    ("grammars/toml.grammar", "grammars/samples/station.toml"),
    ("grammars/xml.grammar", "grammars/samples/station.xml"),
    ("grammars/template.grammar", "grammars/template.test"),
    ("tests/targets/grammars/errors.grammar", "tests/targets/grammars/samples/lexemes.errors"),
];

/// The grammars that also get their folder of `../shared/corpus`. JSON's nests too deeply for probes
/// that recurse, and is small enough to go through the drivers.
const CORPORA: [(&str, &str); 2] =
    [("grammars/toml.grammar", "toml"), ("grammars/xml.grammar", "xml")];

/// What random rules seldom reach: a deep decision sees an error ahead, and its choice fails sooner.
const RARE: &str = r#"rare = (pairs "b")? "a" | (pairs "b")?; pairs = | ("a" "b")+;
    other = | (pairs "a")? "c";"#;

pub struct Suite {
    pub name: &'static str,
    pub source: String,
    pub table: StateTable,
    pub labels: String,
    pub requests: Vec<Request>,
    pub answers: Vec<String>,
}

impl Suite {
    fn new(name: &'static str, Sample { source, compiled, requests }: Sample) -> Self {
        let answers = requests.iter().map(|request| request.answer(&compiled.grammar)).collect();
        let kinds = compiled.table.node_kinds.iter().map(|kind| &kind.name);
        let labels = super::transcript::labels(&compiled.grammar, kinds);
        Suite { name, source, table: compiled.table, labels, requests, answers }
    }
}

/// Those whose names contain `only`.
pub fn all(repository: &Path, only: &str) -> Vec<Suite> {
    let mut suites = Vec::new();
    let mut add = |name: &'static str, make: &dyn Fn(&mut TestRunner) -> Sample| {
        suites.extend(name.contains(only).then(|| Suite::new(name, make(&mut runner(CASES)))));
    };
    let parts = count(&runner(CASES)).min(MOST_JOINED) / 2;
    add("random rules", &|runner| rules(runner, false));
    add("random rules with a soft keyword", &|runner| rules(runner, true));
    add("random lexers", &lexers);
    for (grammar, sample) in REAL {
        add(grammar, &|runner| real(runner, repository, grammar, sample));
    }
    add("deferred decisions", &|it| shallow(samples::letters_with_random_rules(it, parts)));
    add("deferred decisions with modes and layout", &|it| shallow(samples::blocks(count(it))));
    add("tests", &|it| shallow(context::samples::joined(it, parts, false)));
    add("tests and rescans", &|it| shallow(context::samples::joined(it, parts, true)));
    add("every form for context", &|it| shallow(context::samples::forms(2 * count(it))));
    add("mistakes that show late", &|_| mistakes::in_deferrals());
    // More kinds than an enum of Java holds.
    add("a large grammar", &|_| large::wide(4000));
    suites
}

/// Leaves out the requests whose trees are too deep for a probe.
fn shallow(Sample { source, compiled, mut requests }: Sample) -> Sample {
    requests.retain(|request| {
        let (tree, mut depth) = (request.parse(&compiled.grammar), 0);
        tree.root().preorder().all(|step| {
            depth += usize::from(matches!(step, Step::Enter(_)));
            depth -= usize::from(matches!(step, Step::Exit(_)));
            depth <= DEEPEST_TREE
        })
    });
    Sample { source, compiled, requests }
}

fn count(runner: &TestRunner) -> usize {
    runner.config().cases as usize
}

/// One request in four has a limit that it may well pass.
fn request(entry: usize, text: Vec<u8>, rng: &mut impl Rng) -> Request {
    let is_limited = rng.random_bool(0.25);
    let bounds = if is_limited { Bounds::depth(rng.random_range(1..8)) } else { Bounds::DEFAULT };
    Request { entry, bounds, text }
}

/// Compiles this many random grammars as one, with the allowance of work that they have apart.
fn compile_parts(source: &str, parts: usize) -> Option<Compiled> {
    compile(source, |settings| {
        settings.limits.max_k = 3;
        settings.limits.max_lookahead_work *= parts;
    })
}

fn rules(runner: &mut TestRunner, has_soft_keyword: bool) -> Sample {
    let (mut models, mut rules) = (Vec::new(), String::new());
    while models.len() < count(runner).min(MOST_JOINED) {
        let model = model::any().new_tree(runner).unwrap().current();
        let is_worthwhile = |it: Compiled| it.table.states_before_optimizing >= 20;
        if model.preamble.is_empty() != has_soft_keyword
            && compile_parts(&model.to_string(), 1).is_some_and(is_worthwhile)
        {
            // A label can keep alike alternatives from being factored.
            let plain = model.spell_rules_as_part(models.len());
            let labelled = model::with_labels(&plain, runner.rng());
            let compiles = compile_parts(&model.around(&labelled), 1).is_some();
            rules += if compiles { &labelled } else { &plain };
            models.push(model);
        }
    }
    let source = models[0].around(&(rules + if has_soft_keyword { "" } else { RARE }));
    let (compiled, mut requests) = (compile_parts(&source, models.len()).unwrap(), Vec::new());
    for (number, model) in models.iter().enumerate() {
        let entry = compiled.entry(&format!("r0_{number}"));
        let mut texts = inputs(model, runner.rng().random());
        // Long enough to fill a target's batch of events.
        texts.push(texts.concat().repeat(4));
        requests.extend(texts.into_iter().map(|text| request(entry, text.into(), runner.rng())));
    }
    if let Some(entry) = compiled.grammar.entries().position(|entry| entry.name() == "rare") {
        let rare = |text: &str| Request { entry, bounds: Bounds::DEFAULT, text: text.into() };
        requests.extend(["aca", "ada", "a c a a"].map(rare));
    }
    Sample { source, compiled, requests }
}

/// An input begins with the number of its lexer, which switches to that one's modes.
fn lexers(runner: &mut TestRunner) -> Sample {
    let name = Regex::new(r"\b(T\d|default|one|two|retired)\b").unwrap();
    let (mut source, mut requests) = (String::new(), Vec::new());
    for number in 0..count(runner).min(MOST_JOINED) {
        let tokens =
            lexer::source(&lexer::definitions_with_context().new_tree(runner).unwrap().current());
        source += &format!("USE_{number} = \"{number};\" -> switch(default_{number});\n");
        source += &name.replace_all(&tokens, format!("${{1}}_{number}"));
        for times in [1, 1, 1, 1, 1, 1, 1, 1, 2, 10] {
            let text = lexer::input().new_tree(runner).unwrap().current().repeat(times);
            requests.push(request(0, [format!("{number};").into(), text].concat(), runner.rng()));
        }
    }
    let compiled = compile(&source, |_| {}).expect(&source);
    Sample { source, compiled, requests }
}

fn real(runner: &mut TestRunner, repository: &Path, grammar: &str, sample: &str) -> Sample {
    let path = repository.join(grammar);
    let source = std::fs::read_to_string(&path).unwrap();
    let imported = |it: &Captures| std::fs::read_to_string(path.with_file_name(&it[1])).unwrap();
    let source = Regex::new(r#"(?m)^@import "(.*)";"#).unwrap().replace_all(&source, imported);
    let source = source.into_owned();
    let compiled = compile(&source, |_| {}).expect(grammar);
    let (sample, count) = (std::fs::read(repository.join(sample)).unwrap(), count(runner));
    let (entries, rng) = (compiled.grammar.entries().len().max(1), runner.rng());
    let one = |edits: usize| {
        let entry = if rng.random_bool(0.2) { rng.random_range(0..entries) } else { 0 };
        request(entry, mutant(&sample, edits % 10, rng), rng)
    };
    let mut requests: Vec<_> = (0..count).map(one).collect();
    requests.extend(mistakes::in_real(grammar));
    for (_, language) in CORPORA.iter().filter(|corpus| corpus.0 == grammar) {
        requests.extend(corpus(&repository.join("../shared/corpus").join(language)));
    }
    Sample { source, compiled, requests }
}

fn corpus(folder: &Path) -> Vec<Request> {
    let list = |part| std::fs::read_dir(folder.join(part)).expect("the corpus is in ../shared");
    let files = ["valid", "invalid"].into_iter().flat_map(list);
    let texts = files.map(|file| std::fs::read(file.unwrap().path()).unwrap());
    texts.map(|text| Request { entry: 0, bounds: Bounds::DEFAULT, text }).collect()
}

/// Each edit puts a piece of the sample, a long run of one, or awkward bytes in place of a few.
fn mutant(sample: &[u8], edits: usize, rng: &mut impl Rng) -> Vec<u8> {
    let awkward: [&[u8]; 8] =
        [b"", b"", b"\r\n", b"\r", b"\n\t", b"\n \x0c ", b"\xE2\x82", "é😀".as_bytes()];
    let mut text = sample.to_vec();
    for _ in 0..edits {
        let start = rng.random_range(0..sample.len());
        let piece = &sample[start..sample.len().min(start + rng.random_range(1..8))];
        let new = match rng.random_range(0..8) {
            0 => piece.repeat(rng.random_range(2..200)),
            1..4 => piece.to_vec(),
            _ => awkward[rng.random_range(0..awkward.len())].to_vec(),
        };
        let at = rng.random_range(0..=text.len());
        text.splice(at..text.len().min(at + rng.random_range(0..5)), new);
    }
    match rng.random_range(0..8) {
        0 => text.truncate(rng.random_range(0..=text.len())),
        1 => text = ["\u{FEFF}".as_bytes(), &text].concat(),
        _ => {}
    }
    text
}
