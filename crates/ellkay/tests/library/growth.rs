//! Generated code and dumps grow about linearly with the grammar.

#[path = "../../../bench/src/scaling/large_grammars.rs"]
mod large_grammars;

use ellkay::internal::{Compiled, Settings, compile, on_compiler_stack};
use ellkay_analysis::resolve::SourceFile;
use ellkay_codegen::{Options, Target, generate, tree_sitter};
use ellkay_lowering::dump::{Format, Subject, What, dump};

/// The bytes of each output. All targets but Rust print the same tables, and Go does so in full.
fn sizes(source: String) -> [(&'static str, usize); 5] {
    let root = SourceFile { path: "g".into(), identity: "g".into(), bytes: source.into() };
    let settings = Settings::default();
    let job = || {
        let compilation = compile(root, false, &settings);
        let Compiled { grammar, analysis, table, lexicon } = &compilation.compiled.unwrap();
        let code = |target| {
            let files = generate(table, &Options { target, ..Options::default() }).unwrap();
            files.iter().map(|file| file.text.len()).sum()
        };
        let (sources, passes, limits) = (&compilation.sources, settings.passes, &settings.limits);
        let subject = Subject { sources, grammar, analysis, table, passes, limits };
        let dumped = |what| dump(subject, what, Format::Text, None, None).unwrap().len();
        let source = tree_sitter::Source { grammar, analysis, lexicon };
        let system = tree_sitter::ModuleSystem::CommonJs;
        let export = tree_sitter::export(source, "g", system, &mut Vec::new()).unwrap();
        [
            ("Rust", code(Target::Rust)),
            ("Go", code(Target::Go)),
            ("dump table", dumped(What::Table)),
            ("dump analysis", dumped(What::Analysis)),
            ("tree-sitter", export.iter().map(|file| file.text.len()).sum()),
        ]
    };
    on_compiler_stack(&settings, job).unwrap()
}

/// Twice the grammar may give `most` times the bytes. The square would give four times.
fn assert_growth(shape: fn(usize) -> String, count: usize, most: f64) {
    for ((what, small), (_, large)) in sizes(shape(count)).into_iter().zip(sizes(shape(2 * count)))
    {
        assert!(large as f64 <= most * small as f64, "{what} grows from {small} to {large} bytes");
    }
}

#[test]
fn rules_side_by_side() {
    assert_growth(large_grammars::flat_rules, 300, 2.3);
}

#[test]
fn nested_rules() {
    assert_growth(large_grammars::nested_rules, 300, 2.3);
}

#[test]
fn soft_keywords() {
    assert_growth(large_grammars::soft_keywords, 400, 2.3);
}

/// The states of names are nearly all there is, and they are stored once.
#[test]
fn modes_share_their_states() {
    let [few, many] = [20, 40].map(|count| sizes(large_grammars::extending_modes(count)));
    for ((what, few), (_, many)) in few.into_iter().zip(many).take(2) {
        assert!(many - few < 20 * 10_000, "{what} grows from {few} to {many} bytes");
    }
}

#[test]
fn a_choice_too_large_for_an_enum_gives_its_accessors_once() {
    let [(_, rust), ..] = sizes(large_grammars::recursive_fragment(501));
    assert!(rust < 2_000_000, "{rust} bytes");
}
