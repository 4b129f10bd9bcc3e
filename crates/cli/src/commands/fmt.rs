//! `ellkay fmt`: grammar files with regular white space, in the encoding that they had.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ellkay::internal::{Settings, on_compiler_stack, write_files};
use ellkay_analysis::Limits;
use ellkay_syntax::{Sources, decode, encode_like, line_ends};
use similar::TextDiff;

use crate::compiler::{read_grammar, show};
use crate::outcome::{Outcome, Verdict, worst_of};
use crate::{input, terminal};

const EXAMPLES: &str = "\
Examples:
  ellkay fmt json.grammar                  rewrite the file
  ellkay fmt --check grammars/*.grammar    show what would change, and fail if anything would
  ellkay fmt - < json.grammar              write to standard output";

/// The shortest diff takes quadratic time. After this long, a longer one will do.
const DIFF_TIME: Duration = Duration::from_secs(1);

/// Format grammar files
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The grammar files; `-` is standard input. Imports are not followed
    #[arg(required = true, value_name = "GRAMMAR")]
    grammars: Vec<PathBuf>,
    /// Change nothing; print a diff and fail if a file is not formatted
    #[arg(long)]
    check: bool,
    /// The most levels of nesting in a grammar file
    #[arg(long, value_name = "N", default_value_t = Limits::default().max_nesting)]
    max_nesting: usize,
}

pub fn run(arguments: &Arguments) -> Outcome {
    input::check_stdin_once(&arguments.grammars)?;
    let limits = Limits { max_nesting: arguments.max_nesting, ..Limits::default() };
    on_compiler_stack(&Settings { limits, ..Settings::default() }, || {
        worst_of(&arguments.grammars, |path| format_file(arguments, path))
    })?
}

fn format_file(arguments: &Arguments, path: &Path) -> Outcome {
    let (name, bytes) = (input::name(path), read_grammar(path)?.bytes);
    let mut sources = Sources::new();
    let outcome = match decode(&bytes) {
        Ok(text) => {
            let file = sources.add(&name, text);
            let text = sources.text(file);
            ellkay_syntax::format(file, text, arguments.max_nesting).map(|new| (text, new))
        }
        Err(problem) => Err(vec![problem.report(&name, &mut sources)]),
    };
    let (text, formatted) = match outcome {
        Ok(both) => both,
        Err(diagnostics) => {
            show(&diagnostics, &sources);
            return Ok(Verdict::Faulty);
        }
    };

    if arguments.check {
        let diff = TextDiff::configure().timeout(DIFF_TIME).diff_lines(text, &formatted);
        let diff = diff.unified_diff().header(&name, &name).to_string();
        // After a lone CR, a terminal would print the next line over this one.
        let lines = line_ends::lines(&diff);
        let lines = lines.flat_map(|(line, end)| [line, if end == "\r" { "\n" } else { end }]);
        terminal::print(&lines.collect::<String>())?;
        return Ok(Verdict::faulty_if(text != formatted));
    }
    let encoded = encode_like(&bytes, &formatted);
    if input::is_stdin(path) {
        let mut out = terminal::output();
        out.write_all(&encoded)?;
        out.flush()?;
    } else if text != formatted {
        write_files(Path::new(""), [(path, &encoded)])?;
    }
    Ok(Verdict::Clean)
}
