//! `ellkay lex`: a token a line. It drives the general lexer, which alone shows faults.

use std::io::Write;
use std::ops::Range;
use std::path::PathBuf;

use ellkay::Grammar;
use ellkay::runtime::Kind;
use ellkay::runtime::machine::context::ContextTables;
use ellkay::runtime::machine::{Fault, Lexeme, Lexer, Lexis, Role, Scanner};
use ellkay::runtime::{ErrorKind, Event};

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

    let mut text = history.bytes();
    let mut gave_up = false;
    let mut show = |seen: Seen| {
        let (kind, span) = match seen {
            Seen::Token(kind, span) => (kind, span),
            Seen::Problem(problem, is_last) => {
                gave_up |= is_last;
                report.add(&history, || problem);
                return Ok(());
            }
        };
        write_span(&mut out, span.clone())?;
        out.write_all(grammar.token_kind(kind).name().as_bytes())?;
        out.write_all(b" ")?;
        write_text(&mut out, &history.bytes()[span.clone()])?;
        if Some(kind) == unmatched && !gave_up {
            report.unmatched(&history, span.clone());
            report.add(&history, || {
                let message = "no token matches this input".to_owned();
                Problem { span, message, opener: None, help: None }
            });
        }
        out.write_all(b"\n")
    };
    let max_depth = arguments.depth.max_depth;
    if grammar.context_tables().is_some_and(ContextTables::has_rescans) {
        grammar.events(text).max_depth(max_depth).filter_map(seen_in).try_for_each(show)?;
    } else {
        let mut lexer = Lexer::new();
        lexer.set_mode_limit(max_depth);
        loop {
            let Lexeme { kind, role, start, end, .. } = lexer.next(Lexis::of(&grammar), &mut text);
            show(match role {
                Role::Fault(fault) => Seen::Problem(
                    fault_problem(grammar, fault, start),
                    fault == Fault::TooManyModes,
                ),
                _ if kind == 0 => break,
                _ => Seen::Token(kind, start..end),
            })?;
        }
    }
    out.flush()?;
    Ok(report.finish(&history))
}

enum Seen {
    Token(u16, Range<usize>),
    /// An error of the lexer's, and whether the rest is given up.
    Problem(Problem, bool),
}

/// With `instead_of` it takes the parser to tell the tokens. Its own errors are left to `parse`.
fn seen_in(event: Event<&Grammar>) -> Option<Seen> {
    match event {
        Event::Token(token) | Event::Garbage(token) => {
            Some(Seen::Token(token.kind().id(), token.span()))
        }
        Event::Error(error) if error.kind() != ErrorKind::Unexpected => {
            Some(Seen::Problem(Problem::from(&error), error.kind() == ErrorKind::TooDeep))
        }
        _ => None,
    }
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
