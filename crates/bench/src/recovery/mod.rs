//! How well Ellkay and its peers recover from one wrong token. `docs/errors.md` gives the method.
//!
//! Nothing is timed, so the same files and seed give the same table.

mod mutant;
mod outcome;
mod ruff;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use ellkay::Grammar;
use fastrand::Rng;

use crate::inputs;
use mutant::{Original, below};
use outcome::{Outcome, Score};

/// The JSON files are too large to parse thousands of times, so values of this size stand for them.
const EXCERPT_BYTES: std::ops::RangeInclusive<usize> = 256..=32 * 1024;
/// Larger files of the other languages are left out.
const MOST_BYTES: usize = 64 * 1024;

/// Each language that is given a folder of sources gets its rows. Python's need `ruff` on the path.
#[derive(clap::Args)]
pub struct Options {
    #[arg(long, value_name = "FOLDER")]
    lua: Option<PathBuf>,
    #[arg(long, value_name = "FOLDER")]
    json: Option<PathBuf>,
    #[command(flatten)]
    sources: inputs::Sources,
    #[arg(long, value_name = "FOLDER")]
    toml: Option<PathBuf>,
    /// How many invalid mutants to try in each language
    #[arg(long, default_value_t = 3000)]
    mutants: usize,
    /// Seed 1 is for tuning, so that the default one stays held out
    #[arg(long, default_value_t = 2)]
    seed: u64,
}

pub fn run(options: &Options) -> Result<()> {
    ensure!(options.mutants > 0, "--mutants must be at least 1");
    let languages = [
        ("Lua", "lua", &options.lua, tree_sitter_lua::LANGUAGE),
        ("JSON", "json", &options.json, tree_sitter_json::LANGUAGE),
        ("Python", "py", &options.sources.python, tree_sitter_python::LANGUAGE),
        ("Java", "java", &options.sources.java, tree_sitter_java::LANGUAGE),
        ("JavaScript", "js", &options.sources.javascript, tree_sitter_javascript::LANGUAGE),
        ("Go", "go", &options.sources.go, tree_sitter_go::LANGUAGE),
        ("TOML", "toml", &options.toml, tree_sitter_toml_ng::LANGUAGE),
    ];
    ensure!(languages.iter().any(|it| it.2.is_some()), "name a folder, as in `--lua FOLDER`");
    println!("| Language | Parser | {} |", Score::HEADINGS);
    println!("|---|---|--:|--:|--:|--:|--:|");
    for (name, extension, folder, peer) in languages {
        let Some(folder) = folder else { continue };
        let grammars = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../grammars");
        let grammar = Grammar::load(grammars.join(name.to_lowercase()).with_extension("grammar"))?;
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&peer.into())?;
        let paths = inputs::files(folder, extension)?;
        let texts: Vec<String> = paths.iter().flat_map(fs::read_to_string).collect();
        let mut files = Vec::new();
        for text in &texts {
            let mut originals = match extension {
                "json" => excerpts(&grammar, text),
                _ if text.len() > MOST_BYTES => continue,
                _ => Vec::from_iter(Original::new(&grammar, text)),
            };
            originals.retain(|it| {
                Outcome::of_tree_sitter(&mut parser, it.text).is_ok_and(|it| it.errors == 0)
            });
            files.extend((!originals.is_empty()).then_some(originals));
        }
        if extension == "py" {
            let mut errors = ruff::count_errors(files.iter().map(|it| it[0].text))?.into_iter();
            files.retain(|_| errors.next() == Some(0));
        }
        ensure!(!files.is_empty(), "there is no {name} text that all parsers accept");
        eprintln!("{name}: {} mutants of {} files", options.mutants, files.len());
        let ([ours, theirs], mutants) = measure(&grammar, &mut parser, &files, options)?;
        println!("| {name} | Ellkay | {} |", ours.cells());
        println!("| {name} | tree-sitter | {} |", theirs.cells());
        if extension == "py" {
            let errors = ruff::count_errors(mutants.iter().map(String::as_str))?;
            println!("| {name} | ruff | {} |", Score::cells_of_counts(&errors));
        }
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

/// Scores both parsers on the same invalid mutants, and gives those. Every file has the same chance.
fn measure(
    grammar: &Grammar,
    peer: &mut tree_sitter::Parser,
    files: &[Vec<Original>],
    options: &Options,
) -> Result<([Score; 2], Vec<String>)> {
    let (mut chance, mut mutants) = (Rng::with_seed(options.seed), Vec::new());
    let [mut ours, mut theirs] = <[Score; 2]>::default();
    while mutants.len() < options.mutants {
        let file = &files[below(&mut chance, files.len())];
        let original = &file[below(&mut chance, file.len())];
        let mutant = original.mutate(&mut chance);
        let after = Outcome::of_ellkay(grammar, &mutant.text);
        if after.errors > 0 {
            ours.add(&mutant, &Outcome::of_ellkay(grammar, original.text), &after);
            let before = Outcome::of_tree_sitter(peer, original.text)?;
            theirs.add(&mutant, &before, &Outcome::of_tree_sitter(peer, &mutant.text)?);
            mutants.push(mutant.text);
        }
    }
    Ok(([ours, theirs], mutants))
}
