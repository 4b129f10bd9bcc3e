//! `grammars/ellkay.grammar` gives the verdict of the real front end.

use std::fs;
use std::path::Path;

use ellkay::Grammar;
use ellkay_analysis::Limits;
use ellkay_syntax::{FileId, lexer};

use crate::session::repository;

const EVERY_FORM: &str = "crates/syntax/tests/syntax/every_form.txt";

/// Bounds in the wrong order and numbers that are too large, which are no matter of syntax.
const BEYOND_SYNTAX: [&str; 2] = ["E0009", "E0011"];

/// What mutations put in, besides the tokens of the text itself.
const SPARE: &str = r#"= ; | , : # ^ ! ? * + . .. -> ->> ( ) < > { } 2 _ __ i extends before @mode @soft
    @import @layout @states @unbounded @prefer @right @nonassoc @same @before @not_before @new_line
    @same_line @adjacent @never @highlight @other "a"i 'b'i 'cd' "\q" "\u{dfff}" /[/]/ /*"#;

fn description() -> Grammar {
    Grammar::load(repository().join("grammars/ellkay.grammar")).unwrap()
}

/// Every grammar file, and every grammar in a page, each with its path.
fn collect(folder: &Path, texts: &mut Vec<(String, String)>) {
    let mut paths =
        Vec::from_iter(fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()));
    paths.sort();
    for path in paths {
        let name = path.file_name().unwrap().to_string_lossy();
        let mut add = |text: &str| texts.push((path.display().to_string(), text.to_owned()));
        if name.ends_with(".grammar") || name == "grammar.in" || path.ends_with(EVERY_FORM) {
            add(&fs::read_to_string(&path).unwrap());
        } else if name.ends_with(".md") {
            let page = fs::read_to_string(&path).unwrap();
            page.split("```grammar")
                .skip(1)
                .for_each(|rest| add(rest.split("```").next().unwrap()));
        } else if path.is_dir()
            && !name.starts_with('.')
            && !["target", "node_modules"].contains(&&*name)
        {
            collect(&path, texts);
        }
    }
}

/// Checks that the two agree, and gives their verdict.
fn compare(description: &Grammar, origin: &str, text: &str) -> Option<bool> {
    let mut found = Vec::new();
    ellkay_syntax::parse(FileId::new(0), text, Limits::default().max_nesting, &mut found);
    if found.iter().any(|it| BEYOND_SYNTAX.contains(&it.code.0)) {
        return None;
    }
    let tree = description.parse(text);
    let (real, described) = (found.first(), tree.errors().first());
    assert_eq!(
        real.is_none(),
        described.is_none(),
        "{origin}: {real:?}, but {described:?}, in\n{text}"
    );
    Some(real.is_none())
}

#[test]
fn it_agrees_on_every_grammar_and_on_their_mutants() {
    compare_all(1);
}

#[test]
#[ignore = "takes a minute"]
fn it_agrees_on_many_more_mutants() {
    compare_all(15);
}

fn compare_all(effort: usize) {
    let (description, mut texts) = (description(), Vec::new());
    collect(&repository(), &mut texts);
    assert!(texts.len() > 50);
    let mut seed = 1_u64;
    let mut below = |limit: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % limit
    };
    let spare = Vec::from_iter(SPARE.split_whitespace());
    let (mut valid, mut invalid) = (0, 0);
    for (origin, text) in &texts {
        if compare(&description, origin, text) != Some(true) {
            assert!(origin.ends_with(".md"), "{origin} has a syntax error");
            continue;
        }
        // A change inside a regex is for the regex parser to judge, so regexes change only whole.
        let mut lexemes = lexer::lex(FileId::new(0), text, &mut Vec::new());
        lexemes.retain(|lexeme| !lexeme.kind.is_comment());
        let rounds = if origin.ends_with("every_form.txt") { 400 } else { 8 };
        for _ in 0..effort * rounds.min(lexemes.len() * 4) {
            let span = lexemes[below(lexemes.len())].span;
            let (own, other) =
                (&text[span.start..span.end], lexemes[below(lexemes.len())].text(text));
            let new = match below(5) {
                0 => String::new(),
                1 => other.to_owned(),
                2 => format!("{other} {own}"),
                3 => spare[below(spare.len())].to_owned(),
                _ => format!("{own}{}", spare[below(spare.len())]),
            };
            let mutant = [&text[..span.start], &new, &text[span.end..]].concat();
            let verdict = compare(&description, origin, &mutant);
            valid += usize::from(verdict == Some(true));
            invalid += usize::from(verdict == Some(false));
        }
    }
    assert!(valid > 100 && invalid > 100, "{valid} valid and {invalid} invalid mutants");
}
