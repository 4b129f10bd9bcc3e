//! Whether costs are linear: in the input, and in the grammar.

mod grammars;
mod inputs;
mod large_grammars;

use anyhow::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// Measures the commands on large grammars instead
    #[arg(long)]
    grammars: bool,
    /// The command to measure, in place of a release build of this repository
    #[arg(long, requires = "grammars", value_name = "PATH")]
    ellkay: Option<PathBuf>,
}

pub fn run(options: Options) -> Result<()> {
    if options.grammars { grammars::run(options.ellkay) } else { inputs::run() }
}
