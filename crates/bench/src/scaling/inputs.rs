//! Whether time is linear: each case runs in the interpreter at two sizes, one ten times the other.

use crate::ours;
use crate::timing::race;
use anyhow::Result;
use std::hint::black_box;
use std::time::Duration;

/// The repeats in the smaller input.
const COUNT: usize = 100_000;

/// A name, a grammar, and the input for a number of repeats.
type Case = (&'static str, &'static str, fn(usize) -> String);

const NESTING: &str = r#"e = "(" e ")" | "1";"#;

const CASES: &[Case] = &[
    ("One long token", r#"S = /"([^"\\]|\\.)*"/; s = S;"#, |n| format!("\"{}\"", "ab\n".repeat(n))),
    ("A long run of trivia", r#"N = /#[^\n]*\n/ -> skip; s = "x";"#, |n| "#\n".repeat(n) + "x"),
    ("Deep nesting", NESTING, |n| "(".repeat(n / 4) + "1" + &")".repeat(n / 4)),
    ("Nesting that is never closed", NESTING, |n| "(".repeat(n / 4)),
    ("Every token backs up from the end", r#"X = "x"; LONG = /x+y/;"#, |n| "x".repeat(n)),
    ("Every scan fails at the end", "TAG = /<[^>]*>/;", |n| "<".repeat(n)),
    (
        "A long fence that is nearly closed",
        r#"LONG = "[" fence:"="* "[" -> until(fence "]");"#,
        |n| format!("[{}[{}", "=".repeat(n), "=".repeat(3 * n)),
    ),
    ("A chain of operators", r#"e = "1" | e "+" e;"#, |n| "1+".repeat(n) + "1"),
    (
        "An error at every token",
        r#"WS = " " -> skip; ID = /[a-z]+/; file = ("let" ID "=" ID ";")*;"#,
        |n| "let ".repeat(n / 4),
    ),
    ("Deferred: readings that overlap", r#"@unbounded; s = x*; x = "a" "a" | "a";"#, |n| {
        "a".repeat(n)
    }),
    (
        "Deferred: a chain of `else`",
        r#"@unbounded; s = "i" s ("e" s)? | "w" s "e" s | "x";"#,
        |n| "ixe".repeat(n / 4) + "x",
    ),
    ("Deferred: past the limit on work", r#"@unbounded; p = "a" p "a" | "a";"#, |n| {
        "a".repeat(n / 50)
    }),
];

pub fn run() -> Result<()> {
    println!("| Input | Bytes | Time, ms | At ten times the size, ms | Ratio |");
    println!("|---|--:|--:|--:|--:|");
    for &(name, source, input) in CASES {
        let grammar = ellkay::Grammar::compile(source)?;
        let (small, large) = (input(COUNT), input(10 * COUNT));
        let parse = |text: &str| {
            black_box(ours::for_each(grammar.events(text)));
        };
        let times = race(&[&|| parse(&small), &|| parse(&large)], Duration::from_secs(1));
        let (before, after) = (times[0].best * 1e3, times[1].best * 1e3);
        println!("| {name} | {} | {before:.2} | {after:.1} | {:.1} |", small.len(), after / before);
    }
    Ok(())
}
