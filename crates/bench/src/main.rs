//! Benchmarks. Each command prints a Markdown table; `docs/performance.md` gives the method.

mod builds;
mod checksum;
mod compare;
mod encodings;
mod generated;
mod inputs;
#[cfg(specified_java)]
mod java_scaling;
mod ours;
mod peers;
mod recovery;
mod scaling;
mod scratch;
mod timing;

use clap::Parser;
use std::path::PathBuf;

/// Times Ellkay beside its peers, given the corpus folder
#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    compare: compare::Options,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Speed, size and compile time of each lexer encoding
    Encodings {
        /// The folder that holds json/bench
        corpus: PathBuf,
    },
    /// How much of a file survives one wrong token, beside tree-sitter and ruff's parser
    Recovery(recovery::Options),
    /// What ten times the input costs, on inputs made to hurt, or what a large grammar does
    Scaling(scaling::Options),
    /// What ten times the nesting or the length costs in Java, in time and memory
    #[cfg(specified_java)]
    JavaScaling {
        /// Runs this case alone, and prints its seconds and its peak in bytes
        #[arg(hide = true, requires = "count")]
        case: Option<usize>,
        #[arg(hide = true)]
        count: Option<usize>,
    },
    /// Generated lines and compile time of each shipped grammar
    Builds,
}

fn main() -> anyhow::Result<()> {
    let arguments = Arguments::parse();
    match arguments.command {
        None => compare::run(&arguments.compare),
        Some(Command::Encodings { corpus }) => encodings::run(&corpus),
        Some(Command::Recovery(options)) => recovery::run(&options),
        Some(Command::Scaling(options)) => scaling::run(options),
        #[cfg(specified_java)]
        Some(Command::JavaScaling { case, count }) => java_scaling::run(case.zip(count)),
        Some(Command::Builds) => builds::run(),
    }
}
