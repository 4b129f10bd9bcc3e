//! The lexer at run time: the general one on real tables, and generated scanners against it.

mod general;
mod generated;

use ellkay_analysis::{Limits, lexers, resolve::resolve_text};
use ellkay_lowering::lexer::{LexerEncoding, LexerTable};
use ellkay_syntax::{Diagnostic, Sources};

fn compile(grammar: &str, choice: LexerEncoding) -> Result<LexerTable, Vec<Diagnostic>> {
    let (limits, mut diagnostics) = (Limits::default(), Vec::new());
    let mut stages = || {
        let resolved = resolve_text(grammar, &limits, &mut Sources::new(), &mut diagnostics)?;
        let lexers =
            lexers::build(&resolved, &limits, lexers::Options::default(), &mut diagnostics)?;
        LexerTable::new(&resolved.grammar, lexers, choice, &mut diagnostics)
    };
    stages().ok_or(diagnostics)
}
