//! The manual's examples give the diagnostics that it says.

use crate::run;
use std::collections::BTreeSet;

const PAGE: &str = include_str!("../../../../docs/diagnostics/lexers.md");

#[test]
fn each_example_gives_its_diagnostic_alone() {
    let mut messages = String::new();
    for entry in PAGE.split("\n### ").skip(1) {
        for rest in entry.split("```grammar").skip(1) {
            let outcome = run(rest.split_once("```").unwrap().0.trim());
            assert_eq!(outcome.codes(), [&entry[..5]], "{}", outcome.rendered());
            messages += &outcome.rendered();
        }
    }
    insta::assert_snapshot!(messages);
}

#[test]
fn every_code_has_an_entry() {
    let codes = |text: &'static str, before: &str| -> BTreeSet<&str> {
        text.split(before).skip(1).map(|rest| &rest[..5]).collect()
    };
    let constructors = include_str!("../../src/lexers/diagnostics.rs");
    assert_eq!(codes(constructors, "Code(\""), codes(PAGE, "\n### "));
}
