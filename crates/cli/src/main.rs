//! The `ellkay` command. Results go to standard output and diagnostics to standard error.

#![forbid(unsafe_code)]

mod commands;
mod compiler;
mod file_name;
mod input;
mod outcome;
mod terminal;
mod test_file;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::commands::Command;
use crate::outcome::{Failure, Verdict};
use crate::terminal::Colour;

const EXAMPLES: &str = "\
Examples:
  ellkay new hello                         start a crate with a grammar in it
  ellkay check json.grammar                find mistakes and conflicts
  ellkay parse json.grammar data.json      try the grammar on a file
  ellkay generate json.grammar --out src   write src/json.rs

Exit status: 0 for success, 1 if what was examined has errors, 2 if the command could not run.";

/// A lexer and LL(k) parser generator
#[derive(Parser)]
#[command(name = "ellkay", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// When to colour diagnostics; `auto` respects NO_COLOR and pipes
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    color: Colour,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    cli.color.apply();
    ExitCode::from(match cli.command.run(Cli::command) {
        Ok(Verdict::Clean) | Err(Failure::ClosedPipe) => 0,
        Ok(Verdict::Faulty) => 1,
        Err(failure) => {
            failure.report();
            2
        }
    })
}
