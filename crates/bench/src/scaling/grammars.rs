//! What large grammars cost: the size of each target's code, and the time and memory of every command.

use super::large_grammars as shapes;
use crate::scratch::BENCH;
use anyhow::{Context, Result, ensure};
use ellkay_codegen::Target;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

/// What is counted, how many, the grammar with so many, and an input that it accepts.
type Case = (&'static str, usize, fn(usize) -> String, &'static str);

const CASES: &[Case] = &[
    ("alternatives that use their fragment", 501, shapes::recursive_fragment, "k1 k499 x"),
    ("rules, side by side", 3000, shapes::flat_rules, "k2999 a, b;"),
    ("rules, each within the last", 3000, shapes::nested_rules, "k2999 a"),
    ("soft keywords", 2000, shapes::soft_keywords, "k1999 k1; k2 = k3;"),
    ("soft keywords", 5000, shapes::soft_keywords, "k4999 k1; k2 = k3;"),
    ("modes that extend one", 200, shapes::extending_modes, "<> é <+> b </1> </0>"),
];

/// All but `generate` for the seven targets. `fmt` is last, since it rewrites the grammar.
fn other_commands() -> Vec<String> {
    let formats = |what: &str| {
        let dot = ["rules", "dfa", "table"].contains(&what).then_some("dot");
        let formats = ["text", "json"].into_iter().chain(dot);
        Vec::from_iter(formats.map(|format| format!("dump {what} g.grammar --format {format}")))
    };
    let dumps = ["tokens", "rules", "analysis", "dfa", "table", "stats"].map(formats).concat();
    let others = [
        "parse g.grammar input",
        "lex g.grammar input",
        "explore g.grammar --out page.html",
        "generate g.grammar --out tree-sitter --target tree-sitter",
        "fmt g.grammar",
    ];
    [dumps, others.map(String::from).into()].concat()
}

struct Cost {
    command: String,
    seconds: f64,
    megabytes: f64,
}

pub fn run(ellkay: Option<PathBuf>) -> Result<()> {
    let ellkay = ellkay.map_or_else(build, |path| Ok(path.canonicalize()?))?;
    let folder = Path::new(BENCH).join("target/large-grammars");
    let targets = String::from_iter(Target::ALL.iter().map(|it| format!(" {}, MB |", it.name())));
    println!("| Grammar |{targets} `check`, s | Slowest command, s | Most memory, MB |");
    println!("|---|{}--:|--:|--:|", "--:|".repeat(Target::ALL.len()));
    for &(what, count, source, input) in CASES {
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir_all(&folder)?;
        fs::write(folder.join("g.grammar"), source(count))?;
        fs::write(folder.join("input"), input)?;
        let mut costs = vec![measure(&ellkay, &folder, "check g.grammar")?];
        let mut row = format!("| {count} {what} |");
        for name in Target::ALL.iter().map(|target| target.name()) {
            let command = format!("generate g.grammar --out {name} --target {name}");
            costs.push(measure(&ellkay, &folder, &command)?);
            let files = fs::read_dir(folder.join(name))?.map(|file| Ok(file?.metadata()?.len()));
            row += &format!(" {:.1} |", files.sum::<Result<u64>>()? as f64 / 1e6);
        }
        for command in other_commands() {
            costs.push(measure(&ellkay, &folder, &command)?);
        }
        let worst = |figure: fn(&Cost) -> f64| {
            costs.iter().max_by(|a, b| figure(a).total_cmp(&figure(b))).unwrap_or(&costs[0])
        };
        let (slowest, largest) = (worst(|it| it.seconds), worst(|it| it.megabytes));
        println!(
            "{row} {:.2} | {:.2} (`{}`) | {:.0} (`{}`) |",
            costs[0].seconds, slowest.seconds, slowest.command, largest.megabytes, largest.command
        );
    }
    Ok(())
}

/// This benchmark's own copy of the compiler is not optimized.
fn build() -> Result<PathBuf> {
    let root = Path::new(BENCH).join("../..");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--release", "--package=ellkay-cli", "--target-dir=target"]);
    ensure!(cargo.current_dir(&root).status()?.success(), "`ellkay` does not build");
    Ok(root.join("target/release/ellkay").canonicalize()?)
}

fn measure(ellkay: &Path, folder: &Path, line: &str) -> Result<Cost> {
    let (words, start) = (Vec::from_iter(line.split(' ')), Instant::now());
    let mut command = Command::new(ellkay);
    command.args(&words).current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null());
    let id = command.spawn().context("cannot run `ellkay`")?.id();
    let mut status = 0;
    // SAFETY: `rusage` is plain numbers, and both pointers are to live locals. The standard
    // library's way to wait does not tell a child's peak of memory.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(id as libc::pid_t, &mut status, 0, &mut usage), usage)
    };
    ensure!(waited > 0 && status == 0, "`ellkay {line}` failed in {}", folder.display());
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let is_telling =
        |word: &&str| !word.contains('.') && !word.starts_with('-') && *word != "input";
    let mut words = Vec::from_iter(words.into_iter().filter(is_telling));
    words.dedup();
    Ok(Cost {
        command: words.join(" "),
        seconds: start.elapsed().as_secs_f64(),
        megabytes: usage.ru_maxrss as f64 * unit / 1e6,
    })
}
