//! Whether deferred decisions are linear in time and memory, on the generated parser for Java.
//!
//! Each run has a process of its own, so that its peak of memory is its own. It needs Linux.

use crate::generated::specified_java as java;
use crate::timing::race;
use anyhow::{Context, Result, ensure};
use ellkay_runtime::Event;
use std::io::{self, Read};
use std::process::Command;
use std::time::{Duration, Instant};

/// The repeats in the smaller input.
const COUNT: usize = 10_000;
/// The stream has this many bytes, in classes that hold each case with `STREAM_COUNT` repeats.
const STREAM_BYTES: usize = 1 << 30;
const STREAM_COUNT: usize = 100;

/// A name, and a statement as what comes first, before the middle, in it, after it and last. The
/// second and the fourth are repeated.
const CASES: &[(&str, [&str; 5])] = &[
    ("Nested parentheses", ["x = ", "(", "a", ")", ";"]),
    ("Nested calls", ["", "f(", "a", ")", ";"]),
    ("Nested `if`s", ["", "if (a) ", "f();", "", ""]),
    ("Nested blocks", ["", "if (a) { ", "f();", " }", ""]),
    ("Nested lambdas", ["x = ", "(a) -> ", "a", "", ";"]),
    ("Nested type arguments", ["", "A<", "B", ">", " x;"]),
    ("A chain of names", ["", "a.", "f()", "", ";"]),
    ("A chain of names in a type", ["", "a.", "B", "", " x;"]),
    ("A chain of calls", ["", "f().", "f()", "", ";"]),
    ("A chain of operators", ["x = ", "a + b < c && ", "d", "", ";"]),
    ("A chain of conditionals", ["x = ", "a < b ? c : ", "d", "", ";"]),
    ("A chain of `else if`", ["", "if (a) f(); else ", "f();", "", ""]),
];

fn class([first, before, middle, after, last]: [&str; 5], count: usize) -> String {
    let (before, after) = (before.repeat(count), after.repeat(count));
    format!("class A {{ void f() {{ {first}{before}{middle}{after}{last} }} }}\n")
}

/// The most memory that the process has held so far.
fn peak_bytes() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).context("no peak")?;
    Ok(1024.0 * line.trim_end_matches("kB").trim().parse::<f64>()?)
}

/// With a case and a count, runs just that. The case after the last is the stream.
pub fn run(only: Option<(usize, usize)>) -> Result<()> {
    if let Some((case, count)) = only {
        let (seconds, bytes) = CASES.get(case).map_or_else(stream, |case| tree(case.1, count))?;
        println!("{seconds} {bytes}");
        return Ok(());
    }
    println!(
        "| Input | Time, ms | At ten times the size | Ratio | Memory, MB | At ten times the size | Ratio |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (case, (name, _)) in CASES.iter().enumerate() {
        let (small, large) = (apart(case, COUNT)?, apart(case, 10 * COUNT)?);
        let cells =
            |small: f64, large: f64| format!("{small:.1} | {large:.0} | {:.1}", large / small);
        let (time, memory) =
            (cells(small.0 * 1e3, large.0 * 1e3), cells(small.1 / 1e6, large.1 / 1e6));
        println!("| {name} | {time} | {memory} |");
    }
    let (seconds, bytes) = apart(CASES.len(), 0)?;
    println!("\nA stream of 1 GiB of such classes takes {seconds:.0} s and {:.1} MB.", bytes / 1e6);
    Ok(())
}

fn apart(case: usize, count: usize) -> Result<(f64, f64)> {
    let arguments = ["java-scaling".to_owned(), case.to_string(), count.to_string()];
    let output = Command::new(std::env::current_exe()?).args(arguments).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout)?;
    let (seconds, bytes) = text.trim().split_once(' ').context("no figures")?;
    Ok((seconds.parse()?, bytes.parse()?))
}

/// The best time for a tree, and the memory that the first parse adds.
fn tree(statement: [&str; 5], count: usize) -> Result<(f64, f64)> {
    let (text, before) = (class(statement, count), peak_bytes()?);
    // A level of nesting is a dozen rules deep.
    let parse = || java::Entry::CompilationUnit.parse_with_max_depth(&text, usize::MAX);
    let errors = parse().errors().to_vec();
    ensure!(errors.is_empty(), "{statement:?} has an error: {:?}", errors[0]);
    let bytes = peak_bytes()? - before;
    Ok((race(&[&|| drop(parse())], Duration::from_secs(1))[0].best, bytes))
}

/// Gives the same text again and again.
struct Repeated<'a> {
    text: &'a [u8],
    rest: &'a [u8],
    times: usize,
}

impl Read for Repeated<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() && self.times > 0 {
            (self.rest, self.times) = (self.text, self.times - 1);
        }
        self.rest.read(buffer)
    }
}

/// The time for the stream's events, and the whole process's memory.
fn stream() -> Result<(f64, f64)> {
    let text: String = CASES.iter().map(|case| class(case.1, STREAM_COUNT)).collect();
    let times = STREAM_BYTES.div_ceil(text.len());
    let began = Instant::now();
    for event in java::read_events(Repeated { text: text.as_bytes(), rest: &[], times }) {
        let event = event?;
        ensure!(!matches!(event, Event::Error(_)), "the stream has an error: {event}");
    }
    Ok((began.elapsed().as_secs_f64(), peak_bytes()?))
}
