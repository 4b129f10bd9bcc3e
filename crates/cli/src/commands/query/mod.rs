//! `ellkay query`: searches files for the matches of a pattern.

mod in_order;
mod pattern;
mod print;
mod search;
mod summary;
mod walk;

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::thread;

use ellkay::internal::DEFAULT_MAX_STEPS;

use self::pattern::PatternText;
use self::print::Format;
use self::search::{Message, Search};
use self::summary::Summary;
use self::walk::WalkFlags;
use crate::compiler::{CompileFlags, DepthFlag, WorkFlag, find_entry, positive};
use crate::input::{self, EncodingFlag};
use crate::outcome::{Failure, Outcome};
use crate::terminal;

const USAGE: &str = "\
ellkay query [OPTIONS] <GRAMMAR> <PATTERN> <PATH>...
       ellkay query [OPTIONS] <GRAMMAR> --file <FILE> <PATH>...";

const EXAMPLES: &str = "\
Examples:
  ellkay query json.grammar '(member key: (STRING) @key)' data.json
  ellkay query python.grammar '(call function: (name) @f (#eq? @f \"open\"))' src --glob '*.py'
  ellkay query lua.grammar --file lints.scm . --glob '*.lua' --format json

`ellkay parse --labels` shows the kinds and labels that a pattern can name.

Exit status: 0 with a match, 1 with none, 2 if something could not be searched.";

/// Search files with a pattern in tree-sitter's query syntax
#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
pub struct Arguments {
    /// The grammar file
    grammar: PathBuf,
    /// One pattern or several, such as `(call function: (name) @f)`
    #[arg(value_name = "PATTERN", required = true)]
    first: PathBuf,
    /// The files and folders to search; `-` is standard input
    #[arg(value_name = "PATH", required_unless_present = "file")]
    paths: Vec<PathBuf>,
    /// Read the patterns from a file, in place of PATTERN
    #[arg(long, short)]
    file: Option<PathBuf>,
    /// What to print
    #[arg(long, default_value = "text")]
    format: Format,
    /// The rule to start from [default: the first]
    #[arg(long)]
    rule: Option<String>,
    /// How many files to search at once [default: the number of cores]
    #[arg(long, short = 'j', value_name = "N", value_parser = positive().range(1..=1024))]
    threads: Option<usize>,
    #[command(flatten)]
    encoding: EncodingFlag,
    #[command(flatten)]
    walk: WalkFlags,
    /// The most steps for one pattern at one node
    #[arg(long, value_name = "N", value_parser = positive(), default_value_t = DEFAULT_MAX_STEPS)]
    #[arg(help_heading = "Limits")]
    max_steps: usize,
    #[command(flatten)]
    depth: DepthFlag,
    #[command(flatten)]
    work: WorkFlag,
    #[command(flatten)]
    compile: CompileFlags,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let first_path = arguments.file.is_some().then_some(&arguments.first);
    let paths = Vec::from_iter(first_path.into_iter().chain(&arguments.paths));
    input::check_stdin_once(
        paths.iter().copied().chain(&arguments.file).chain([&arguments.grammar]),
    )?;
    let text = match &arguments.file {
        Some(file) => PatternText::read(file)?,
        None => PatternText::given(&arguments.first)?,
    };
    let files = arguments.walk.files(paths)?;
    let grammar = arguments.compile.interpreter(&arguments.grammar)?;
    let search = Search {
        query: text.compile(&grammar)?,
        entry: find_entry(&grammar, arguments.rule.as_deref()).map_err(Failure::new)?,
        encoding: &arguments.encoding,
        format: arguments.format,
        max_depth: arguments.depth.max_depth,
        max_work: arguments.work.max_work,
        max_steps: arguments.max_steps,
    };
    let cores = || thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let (mut out, mut summary) = (std::io::stdout().lock(), Summary::default());
    in_order::run(
        files,
        arguments.threads.unwrap_or_else(cores),
        |file, send| search.run(file, send),
        |message| {
            match message {
                // Standard output is buffered by lines, so these come before whatever is told next.
                Message::Lines(lines) => out.write_all(&lines)?,
                Message::Warning(text) => terminal::warning(&text),
                Message::Failed(failure) => summary.fail(&failure),
                Message::Done(searched) => summary.add(searched),
            }
            Ok(())
        },
    )?;
    out.flush()?;
    summary.finish()
}
