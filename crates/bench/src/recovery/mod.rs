//! How well Ellkay and tree-sitter recover from one wrong token. `docs/errors.md` gives the method.
//!
//! Nothing is timed, so the same files and seed give the same table.

mod mutant;
mod outcome;

use std::path::Path;

use anyhow::{Result, ensure};
use ellkay::Grammar;
use fastrand::Rng;

use crate::inputs;
use mutant::{Original, below};
use outcome::{Outcome, Score};

/// The JSON files are too large to parse thousands of times, so values of this size stand for them.
const EXCERPT_BYTES: std::ops::RangeInclusive<usize> = 256..=32 * 1024;

pub fn run(corpus: &Path, lua_folder: &Path, mutants: usize, seed: u64) -> Result<()> {
    ensure!(mutants > 0, "--mutants must be at least 1");
    let lua = Grammar::compile(include_str!("../../../../grammars/lua.grammar"))?;
    let json = Grammar::compile(include_str!("../../../../grammars/json.grammar"))?;
    let lua_files = inputs::each_file(lua_folder, "lua")?;
    let json_files = inputs::each_file(&corpus.join("json/bench"), "json")?;
    let lua_files =
        lua_files.iter().map(|file| Vec::from_iter(Original::new(&lua, &file.texts[0])));
    let json_files = json_files.iter().map(|file| excerpts(&json, &file.texts[0]));

    println!("| Language | Parser | {} |", Score::HEADINGS);
    println!("|---|---|--:|--:|--:|--:|");
    for (name, grammar, peer, mut files) in [
        ("Lua", &lua, tree_sitter_lua::LANGUAGE, Vec::from_iter(lua_files)),
        ("JSON", &json, tree_sitter_json::LANGUAGE, Vec::from_iter(json_files)),
    ] {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&peer.into())?;
        for originals in &mut files {
            originals.retain(|it| {
                Outcome::of_tree_sitter(&mut parser, it.text).is_ok_and(|it| it.errors == 0)
            });
        }
        files.retain(|originals| !originals.is_empty());
        ensure!(!files.is_empty(), "there is no {name} text that both parsers accept");
        eprintln!("{name}: {mutants} mutants of {} files", files.len());
        let [ours, theirs] = measure(grammar, &mut parser, &files, mutants, seed)?;
        println!("| {name} | Ellkay | {} |", ours.cells());
        println!("| {name} | tree-sitter | {} |", theirs.cells());
    }
    Ok(())
}

/// The outermost values whose size is within `EXCERPT_BYTES`.
fn excerpts<'t>(grammar: &Grammar, text: &'t str) -> Vec<Original<'t>> {
    let (mut found, mut end) = (Vec::new(), 0);
    for span in grammar.parse(text).root().descendants().map(|node| node.span()) {
        if span.start >= end
            && EXCERPT_BYTES.contains(&span.len())
            && let Some(original) = Original::new(grammar, &text[span.clone()])
        {
            found.push(original);
            end = span.end;
        }
    }
    found
}

/// Scores both parsers on the same invalid mutants. Every file has the same chance.
fn measure(
    grammar: &Grammar,
    peer: &mut tree_sitter::Parser,
    files: &[Vec<Original>],
    mutants: usize,
    seed: u64,
) -> Result<[Score; 2]> {
    let (mut chance, mut left) = (Rng::with_seed(seed), mutants);
    let [mut ours, mut theirs] = <[Score; 2]>::default();
    while left > 0 {
        let file = &files[below(&mut chance, files.len())];
        let original = &file[below(&mut chance, file.len())];
        let mutant = original.mutate(&mut chance);
        let after = Outcome::of_ellkay(grammar, &mutant.text);
        if after.errors > 0 {
            left -= 1;
            ours.add(&mutant, &Outcome::of_ellkay(grammar, original.text), &after);
            let before = Outcome::of_tree_sitter(peer, original.text)?;
            theirs.add(&mutant, &before, &Outcome::of_tree_sitter(peer, &mutant.text)?);
        }
    }
    Ok([ours, theirs])
}
