//! `ellkay lsp`: starts the language server.

use ellkay::internal::on_compiler_stack;

use crate::compiler::CompileFlags;
use crate::outcome::{Failure, Outcome, Verdict};
use crate::terminal;

const EXAMPLES: &str = "\
An editor starts this command and talks to it on standard input and output.

Examples:
  ellkay lsp
  ellkay lsp --max-k 1      report every decision that is not LL(1)";

/// Run the language server
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Many clients pass this, and it is the only transport
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    compile: CompileFlags,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let settings = arguments.compile.settings();
    let served =
        on_compiler_stack(&settings, || ellkay_lsp::serve(settings.limits, terminal::error))?;
    // The protocol asks for status 1 if the client leaves without a shutdown.
    Ok(Verdict::faulty_if(!served.map_err(Failure::new)?))
}
