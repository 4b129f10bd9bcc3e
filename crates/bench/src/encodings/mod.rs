//! Each lexer encoding, and logos, as a crate of its own: its speed, its size and its build time.

mod lexicons;

use crate::inputs;
use crate::scratch::{BENCH, Scratch, generate};
use anyhow::{Context, Result};
use ellkay::internal::Settings;
use ellkay_lowering::lexer::ENCODINGS;
use lexicons::Lexicon;
use std::fs;
use std::path::Path;

const BUILD_ROUNDS: usize = 2;

const OURS: &str = "
pub fn checksum(text: &str) -> usize {
    grammar::tokens(text).fold(0, |sum, token| {
        sum + (token.span().start ^ token.kind() as usize) + 2 * token.span().end
    })
}";

const LOGOS: &str = "
pub fn checksum(text: &str) -> usize {
    logos::Lexer::<Token>::new(text).spanned().fold(0, |sum, (token, span)| {
        sum + (span.start ^ token.map_or(0, |token| token as usize)) + 2 * span.end
    })
}";

/// Prints the best seconds of each of `LEXERS` on the file that it is given.
const RUNNER: &str = r#"
fn main() {
    let text = &std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
    assert!(LEXERS.iter().all(|lexer| lexer(text) == LEXERS[0](text)), "the checksums differ");
    let runs: Vec<_> = LEXERS.iter().map(|lexer| || _ = std::hint::black_box(lexer(text))).collect();
    let runs: Vec<&dyn Fn()> = runs.iter().map(|run| run as _).collect();
    for times in timing::race(&runs, std::time::Duration::from_secs(5)) {
        println!("{}", times.best);
    }
}"#;

pub fn run(corpus: &Path) -> Result<()> {
    let samples = inputs::each_file(&corpus.join("json/bench"), "json")?;
    let json: String = samples.into_iter().flat_map(|sample| sample.texts).collect();
    let (keywords, words) = Lexicon::keywords();
    let scratch = Scratch::new()?;
    println!(
        "| Tokens | Lexer | MB/s | Against logos | Table, bytes | Code and data, bytes | Release build, s |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|");
    measure(&scratch, "json", &Lexicon::json(), &json)?;
    measure(&scratch, "keywords", &keywords, &words)
}

fn measure(scratch: &Scratch, name: &str, lexicon: &Lexicon, text: &str) -> Result<()> {
    let grammar = scratch.root.join("tokens.grammar");
    fs::write(&grammar, lexicon.grammar())?;
    // Each lexer's label, member, dependency and table size.
    let mut lexers = Vec::new();
    for &(label, lexer) in ENCODINGS {
        let generated = generate(&grammar, &Settings { lexer, ..Default::default() })?;
        let member = format!("{name}_{label}");
        scratch.add_generated(&member, &generated.code, OURS)?;
        lexers.push((
            format!("`{label}`"),
            member,
            "ellkay-runtime",
            generated.table_bytes.to_string(),
        ));
    }
    let member = format!("{name}_logos");
    scratch.add(&member, "logos = \"*\"", "lib.rs", &(lexicon.logos() + LOGOS))?;
    lexers.push(("logos".to_owned(), member, "logos", String::new()));

    let members: Vec<&str> = lexers.iter().map(|(_, member, ..)| member.as_str()).collect();
    let mut costs = Vec::new();
    for (_, member, dependency, _) in &lexers {
        let seconds = scratch.build_time(member, dependency, "release", BUILD_ROUNDS)?;
        costs.push((scratch.object_bytes(member)?, seconds));
    }
    let times = race(scratch, name, &members, text)?;
    let logos = *times.last().context("the runner printed nothing")?;
    for (((label, _, _, table), (bytes, seconds)), time) in lexers.iter().zip(costs).zip(times) {
        let (speed, ratio) = (text.len() as f64 / time / 1e6, logos / time);
        println!(
            "| {name} | {label} | {speed:.0} | {ratio:.2}x | {table} | {bytes} | {seconds:.2} |"
        );
    }
    Ok(())
}

/// Links the members into one program, so that their rounds can be interleaved.
fn race(scratch: &Scratch, name: &str, members: &[&str], text: &str) -> Result<Vec<f64>> {
    let each =
        |line: fn(&str) -> String| members.iter().map(|member| line(member)).collect::<String>();
    let source = format!(
        "#[allow(unused)]\n#[path = {:?}]\nmod timing;\nconst LEXERS: &[fn(&str) -> usize] = &[{}];{RUNNER}",
        Path::new(BENCH).join("src/timing.rs"),
        each(|member| format!("{member}::checksum, ")),
    );
    let runner = format!("{name}_runner");
    let dependencies = each(|member| format!("{member} = {{ path = \"../{member}\" }}\n"));
    scratch.add(&runner, &(dependencies + "cpu-time = \"*\""), "main.rs", &source)?;
    fs::write(scratch.root.join("input"), text)?;
    let output = scratch.cargo(&["run", "--release", "--package", &runner, "input"])?;
    output.lines().map(|line| Ok(line.parse()?)).collect()
}
