//! `ellkay completions`.

use crate::outcome::{Outcome, Verdict};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  ellkay completions bash > ~/.local/share/bash-completion/completions/ellkay
  ellkay completions zsh > ~/.zfunc/_ellkay
  ellkay completions fish > ~/.config/fish/completions/ellkay.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(arguments: &Arguments, mut command_line: clap::Command) -> Outcome {
    // Through a buffer, since the generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command_line, "ellkay", &mut script);
    terminal::print(&String::from_utf8_lossy(&script))?;
    Ok(Verdict::Clean)
}
