//! `ellkay check`: a grammar's diagnostics, or a one-line summary.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use ellkay::internal::{Compilation, Compiled};
use ellkay_lowering::Token;
use ellkay_lowering::TokenOrigin::{Bom, Eof, Unmatched};
use ellkay_syntax::{Totals, render_json};

use crate::compiler::{CompileFlags, show_diagnostics};
use crate::outcome::{Outcome, Verdict, worst_of};
use crate::terminal::{self, counted};

const EXAMPLES: &str = "\
Examples:
  ellkay check json.grammar
  ellkay check grammars/*.grammar --deny-warnings
  ellkay check json.grammar --max-k 1      is it LL(1)?";

/// Check a grammar for mistakes and conflicts
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The grammar files; `-` is standard input
    #[arg(required = true, value_name = "GRAMMAR")]
    grammars: Vec<PathBuf>,
    /// Fail on warnings too, though not on advice
    #[arg(long)]
    deny_warnings: bool,
    /// How to print diagnostics
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,
    #[command(flatten)]
    compile: CompileFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MessageFormat {
    /// With snippets, on standard error
    Human,
    /// One JSON object a line, on standard output
    Json,
}

pub fn run(arguments: &Arguments) -> Outcome {
    crate::input::check_stdin_once(&arguments.grammars)?;
    worst_of(&arguments.grammars, |path| {
        arguments.compile.with_compilation(path, |compilation| check(arguments, path, compilation))
    })
}

fn check(arguments: &Arguments, path: &Path, compilation: &Compilation) -> Outcome {
    let name = crate::input::name(path);
    let warnings = Totals::of(&compilation.diagnostics).warnings;
    let denied = arguments.deny_warnings && warnings > 0;
    match arguments.message_format {
        MessageFormat::Json => {
            let mut lines = String::new();
            for diagnostic in &compilation.diagnostics {
                let _ = writeln!(lines, "{}", render_json(diagnostic, &compilation.sources));
            }
            terminal::print(&lines)?;
        }
        MessageFormat::Human => {
            show_diagnostics(compilation);
            match summary(compilation, warnings) {
                Some(_) if denied => {
                    let warnings = counted(warnings, "warning");
                    terminal::error(&format!("{name} has {warnings}, and `--deny-warnings` is on"));
                }
                Some(summary) => terminal::print(&format!("{name}: OK, {summary}\n"))?,
                None => {}
            }
        }
    }
    Ok(Verdict::faulty_if(compilation.compiled.is_none() || denied))
}

fn summary(compilation: &Compilation, warnings: usize) -> Option<String> {
    let Compiled { grammar, analysis, table, .. } = compilation.compiled.as_ref()?;
    let is_own = |token: &&Token| !matches!(token.origin, Eof | Bom | Unmatched);
    let mut parts = vec![
        counted(grammar.tokens.iter().filter(is_own).count(), "token"),
        counted(grammar.modes.len(), "mode"),
        counted(grammar.rules.len(), "rule"),
    ];
    if !grammar.rules.is_empty() {
        parts.push(format!("LL({})", table.k));
        let deferred: usize = analysis.rules.iter().map(|facts| facts.deferred).sum();
        parts.extend((deferred > 0).then(|| counted(deferred, "deferred decision")));
    }
    if warnings > 0 {
        parts.push(counted(warnings, "warning"));
    }
    Some(parts.join(", "))
}
