use std::path::{Component, Path, PathBuf};

use ellkay_analysis::Limits;
use ellkay_analysis::resolve::{SourceFile, resolve};
use ellkay_syntax::Sources;

use crate::{Outcome, token_names};

/// Resolves `main.grammar`, with `read` giving the bytes at a path that has no `..` in it.
fn run_files(read: impl Fn(&str) -> Option<Vec<u8>>) -> Outcome {
    let mut loader = |path: &Path| {
        let mut parts = Vec::new();
        for component in path.components() {
            match component {
                Component::ParentDir => drop(parts.pop()),
                Component::Normal(part) => parts.push(part.to_str().unwrap()),
                _ => {}
            }
        }
        let bytes = read(&parts.join("/")).ok_or("no such file")?;
        Ok(SourceFile { path: path.to_owned(), identity: PathBuf::from_iter(parts), bytes })
    };
    let root = loader(Path::new("main.grammar")).unwrap();
    let (mut sources, mut diagnostics) = (Sources::new(), Vec::new());
    let resolved = resolve(root, &mut loader, &Limits::default(), &mut sources, &mut diagnostics);
    Outcome { resolved, diagnostics, sources }
}

fn run_listed(files: &[(&str, &[u8])]) -> Outcome {
    run_files(|path| files.iter().find(|(name, _)| *name == path).map(|(_, bytes)| bytes.to_vec()))
}

#[test]
fn a_file_is_read_once_in_place_and_relative_to_its_importer() {
    let outcome = run_listed(&[
        ("main.grammar", br#"A = "a"; @import "lib/one.grammar"; @import "./lib/two.grammar"; D = "d"; s = A D;"#),
        ("lib/one.grammar", br#"@import "two.grammar"; @import "../main.grammar"; C = "c"; other = C;"#),
        ("lib/two.grammar", br#"@import "one.grammar"; B = "b"; _spare = ;"#),
    ]);
    assert_eq!(outcome.rendered(), "");
    let resolved = outcome.resolved.unwrap();
    assert_eq!(token_names(&resolved)[1..5], ["A", "B", "C", "D"]);
    let grammar = resolved.grammar;
    let entries: Vec<_> = grammar.entries.iter().map(|&rule| &grammar.rules[rule].name).collect();
    assert_eq!(entries, ["s", "other"]);
}

#[test]
fn an_import_takes_the_mode_around_it() {
    let outcome = run_listed(&[
        ("main.grammar", br#"@mode(m) { @import "a"; } B = "b";"#),
        ("a", br#"A = "a";"#),
    ]);
    let sizes: Vec<_> =
        outcome.resolved.unwrap().grammar.modes.iter().map(|m| m.tokens.len()).collect();
    assert_eq!(sizes, [1, 1]);
}

#[test]
fn every_broken_file_is_reported_and_no_name_is_missed_for_it() {
    let outcome = run_listed(&[
        (
            "main.grammar",
            br#"@import "latin"; @import "latin"; @import "gone"; @import "odd"; s = A;"#,
        ),
        ("latin", b"A = \"\xE9\";"),
        ("odd", b"B = ("),
    ]);
    assert_eq!(outcome.codes(), ["E0001", "E0101", "E0008"]);
    assert!(outcome.resolved.is_none());
}

#[test]
fn a_long_chain_of_imports_needs_no_stack() {
    let outcome = run_files(|path| {
        let number: usize = path.parse().unwrap_or(0);
        Some(
            if number < 5_000 { format!("@import \"{}\";", number + 1) } else { "A = 'a';".into() }
                .into(),
        )
    });
    assert_eq!(token_names(&outcome.resolved.unwrap())[1], "A");
}
