//! The manual's examples do what it says.

use std::path::Path;

use crate::run;

fn read(path: &str) -> String {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    std::fs::read_to_string(root.join(path)).unwrap().replace("\r\n", "\n")
}

fn examples(text: &str) -> impl Iterator<Item = &str> {
    text.split("```grammar\n").skip(1).map(|rest| rest.split_once("```").unwrap().0)
}

fn pages() -> String {
    read("docs/diagnostics/syntax.md") + &read("docs/diagnostics/names.md")
}

#[test]
fn each_example_of_a_diagnostic_gives_that_one_alone() {
    let mut messages = String::new();
    for entry in pages().split("\n### ").skip(1) {
        for example in examples(entry) {
            let outcome = run(example);
            let mut codes = outcome.codes();
            codes.dedup();
            assert_eq!(codes, [&entry[..5]], "{}", outcome.rendered());
            assert!(
                outcome.diagnostics.iter().all(|d| !d.helps.is_empty() && !d.labels.is_empty())
            );
            messages += &(outcome.rendered() + "\n");
        }
    }
    insta::assert_snapshot!(messages);
}

#[test]
fn every_code_has_an_entry() {
    let constructors = ["context", "names", "patterns", "rules"]
        .map(|file| read(&format!("crates/analysis/src/resolve/diagnostics/{file}.rs")));
    let source = constructors.concat() + &read("crates/syntax/src/diagnostics.rs");
    let pages = pages();
    let mut built: Vec<&str> = source.split("Code(\"").skip(1).map(|rest| &rest[..5]).collect();
    let mut described: Vec<&str> = pages.split("\n### ").skip(1).map(|rest| &rest[..5]).collect();
    built.sort();
    described.sort();
    assert_eq!(built, described);
}

#[test]
fn the_examples_of_the_language_resolve_without_warnings() {
    let page = read("docs/grammar.md");
    assert!(examples(&page).count() > 10);
    for example in examples(&page) {
        assert_eq!(run(example).rendered(), "");
    }
}
