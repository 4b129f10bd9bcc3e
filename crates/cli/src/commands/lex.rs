//! `ellkay lex`: a token a line. It drives the general lexer, which alone shows faults.

use std::io::Write;
use std::path::PathBuf;

use ellkay::Grammar;
use ellkay::runtime::Kind;
use ellkay::runtime::machine::{Fault, Lexeme, Lexer, Role, Scanner};

use super::parse::print::{write_span, write_text};
use crate::compiler::{CompileFlags, DepthFlag};
use crate::input::{self, EncodingFlag, History, Problem, Report};
use crate::outcome::Outcome;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  ellkay lex json.grammar data.json
  echo '[1, 2]' | ellkay lex json.grammar -";

/// Print the tokens of a file, trivia too
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The grammar file
    grammar: PathBuf,
    /// The input; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    encoding: EncodingFlag,
    #[command(flatten)]
    depth: DepthFlag,
    #[command(flatten)]
    compile: CompileFlags,
}

pub fn run(arguments: &Arguments) -> Outcome {
    input::check_stdin_once([&arguments.grammar, &arguments.file])?;
    let grammar = &arguments.compile.interpreter(&arguments.grammar)?;
    let unmatched = grammar.token("?").map(|kind| kind.id());
    let source = arguments.encoding.source(&arguments.file);
    let (text, undecodable) = source.read(u64::MAX)?;
    let history = History::new(text);
    let (mut report, mut out) = (Report::new(source), terminal::output());
    report.undecodable(&history, undecodable);

    let (mut lexer, mut text) = (Lexer::new(), history.bytes());
    lexer.set_mode_limit(arguments.depth.max_depth);
    let mut gave_up = false;
    loop {
        let Lexeme { kind, role, start, end } = lexer.next(grammar.lexer_tables(), &mut text);
        if let Role::Fault(fault) = role {
            gave_up |= fault == Fault::TooManyModes;
            report.add(&history, || fault_problem(grammar, fault, start));
            continue;
        }
        if kind == 0 {
            break;
        }
        write_span(&mut out, start..end)?;
        out.write_all(grammar.token_kind(kind).name().as_bytes())?;
        out.write_all(b" ")?;
        write_text(&mut out, &text[start..end])?;
        out.write_all(b"\n")?;
        if Some(kind) == unmatched && !gave_up {
            report.unmatched(&history, start..end);
            report.add(&history, || {
                let message = "no token matches this input".to_owned();
                Problem { span: start..end, message, opener: None, help: None }
            });
        }
    }
    out.flush()?;
    Ok(report.finish(&history))
}

fn fault_problem(grammar: &Grammar, fault: Fault, at: usize) -> Problem {
    let (message, opener, help) = match fault {
        Fault::BadDedent => ("this indentation matches no open block".to_owned(), None, None),
        Fault::OpenTrivia { opener } => {
            let name = grammar.token_kind(opener.kind);
            (format!("unexpected end of input; {name} is not closed"), Some(opener.start), None)
        }
        Fault::TooManyModes => {
            let message = "modes nest deeper than the stack limit".to_owned();
            (message, None, Some("`--max-depth` raises the limit"))
        }
    };
    Problem { span: at..at, message, opener, help }
}
