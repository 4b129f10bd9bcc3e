//! `ellkay parse`: runs a grammar's tables on files.

mod labels;
pub mod print;
mod profile;
mod trace;

use std::cell::RefCell;
use std::io::{self, Cursor, Read, Write};
use std::path::PathBuf;

use ellkay::internal::interpreter;
use ellkay::runtime::{Event, Events};
use ellkay::{Entry, Grammar, TokenKind};

use self::profile::Profiler;
use self::trace::Tracer;
use crate::compiler::{CompileFlags, DepthFlag, WorkFlag, find_entry};
use crate::input::{self, EncodingFlag, History, Reader, Report, Source};
use crate::outcome::{Failure, Outcome, worst_of};
use crate::terminal::{self, Output};

const EXAMPLES: &str = "\
Examples:
  ellkay parse json.grammar data.json
  echo '\"a\": 1' | ellkay parse json.grammar - --rule member --format sexp
  ellkay parse json.grammar data.json --labels
  ellkay parse json.grammar --quiet *.json
  ellkay parse json.grammar windows.json --encoding utf-16
  ellkay parse java.grammar Main.java --quiet --profile
  zcat huge.json.gz | ellkay parse json.grammar - --format events";

/// Enough to pass a tree's limit, so that a longer input is refused without being read through.
pub const MOST_FOR_A_TREE: u64 = 1 << 32;

/// Parse files with a grammar, with no compiler needed
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The grammar file
    grammar: PathBuf,
    /// The inputs; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The rule to start from [default: the first]
    #[arg(long)]
    rule: Option<String>,
    /// What to print
    #[arg(long, default_value = "tree")]
    format: Format,
    /// Show trivia in the `tree` format
    #[arg(long)]
    trivia: bool,
    /// Show labels in the `tree` format
    #[arg(long)]
    labels: bool,
    /// Print only errors; streams
    #[arg(long, short)]
    quiet: bool,
    /// Show each state, its lookahead and the mode stack, on standard error
    #[arg(long)]
    trace: bool,
    /// List the deferred decisions by their cost, and the ambiguities, on standard error
    #[arg(long)]
    profile: bool,
    #[command(flatten)]
    encoding: EncodingFlag,
    #[command(flatten)]
    depth: DepthFlag,
    #[command(flatten)]
    work: WorkFlag,
    #[command(flatten)]
    compile: CompileFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// An indented outline
    Tree,
    /// One line, without trivia
    Sexp,
    /// A line an event; streams
    Events,
    /// One JSON object a file, with its tree and errors
    Json,
}

pub fn run(arguments: &Arguments) -> Outcome {
    input::check_stdin_once(arguments.files.iter().chain([&arguments.grammar]))?;
    let (grammar, tracer, profiler) =
        arguments.compile.with_compiled(&arguments.grammar, |compiled, sources| {
            let tracer = arguments.trace.then(|| Tracer::new(&compiled.table));
            (
                interpreter(&compiled.table),
                tracer,
                arguments.profile.then(|| Profiler::new(compiled, sources)),
            )
        })?;
    let entry = find_entry(&grammar, arguments.rule.as_deref()).map_err(Failure::new)?;
    let (max_depth, max_work) = (arguments.depth.max_depth, arguments.work.max_work);
    let job = Job { arguments, grammar: &grammar, entry, max_depth, max_work };
    worst_of(&arguments.files, |path| {
        let source = arguments.encoding.source(path);
        let mut report = Report::new(source);
        let streams = arguments.quiet || arguments.format == Format::Events;
        if streams && tracer.is_none() && profiler.is_none() {
            return job.stream(source, source.open()?, report);
        }
        let (text, undecodable) = source.read(if streams { u64::MAX } else { MOST_FOR_A_TREE })?;
        let history = History::new(text);
        report.undecodable(&history, undecodable);
        if let Some(tracer) = &tracer {
            tracer.run(&grammar, job.events(history.bytes()))?;
        }
        if let Some(profiler) = &profiler {
            let text = history.bytes();
            terminal::tell(&profiler.run(&source.name(), text, job.events(text)));
        }
        if streams {
            let again = Cursor::new(history.into_bytes());
            return job.stream(source, Reader::Plain(Box::new(again)), report);
        }
        job.build(source, &history, report)
    })
}

struct Job<'a> {
    arguments: &'a Arguments,
    grammar: &'a Grammar,
    entry: Entry<'a>,
    max_depth: usize,
    max_work: usize,
}

impl<'a> Job<'a> {
    fn events<'t>(&self, text: &'t [u8]) -> Events<'t, &'a Grammar> {
        self.entry.events(text).max_depth(self.max_depth).max_work(self.max_work)
    }

    fn stream(&self, source: Source, reader: Reader, report: Report) -> Outcome {
        let history = RefCell::new(History::new(Vec::new()));
        let (report, out) = (RefCell::new(report), RefCell::new(terminal::output()));
        let tap = Tap { reader, history: &history, report: &report, out: &out };
        let events = self.entry.read_events(tap).max_depth(self.max_depth).max_work(self.max_work);
        let mut failure = None;
        let mut note = |item: io::Result<Event<&Grammar>>| match item {
            Ok(Event::Error(error)) => {
                report.borrow_mut().add(&history.borrow(), || (&error).into())
            }
            Ok(Event::Garbage(token)) if is_unmatched(token.kind()) => {
                report.borrow_mut().unmatched(&history.borrow(), token.span());
            }
            Ok(_) => {}
            Err(error) => failure = Some(source.failure(error)),
        };
        if self.arguments.quiet {
            events.skip_trivia().for_each(note);
        } else {
            for item in events {
                if let Ok(event) = &item {
                    print::event(&mut *out.borrow_mut(), event)?;
                }
                note(item);
            }
        }
        out.into_inner().flush()?;
        let verdict = report.into_inner().finish(&history.borrow());
        failure.map_or(Ok(verdict), Err)
    }

    fn build(&self, source: Source, history: &History, mut report: Report) -> Outcome {
        let tree = self.entry.parse_with_limits(history.bytes(), self.max_depth, self.max_work);
        tree.errors().iter().for_each(|error| report.add(history, || error.into()));
        if !tree.errors().is_empty() {
            let unmatched = tree.root().tokens().filter(|leaf| is_unmatched(leaf.kind()));
            unmatched.for_each(|leaf| report.unmatched(history, leaf.span()));
        }
        let view = print::View {
            tree: &tree,
            grammar: self.grammar,
            has_root: self.grammar.entries().len() > 0,
        };
        let mut out = terminal::output();
        match self.arguments.format {
            Format::Sexp => view.sexp(&mut out)?,
            Format::Json => {
                view.json(&mut out, &source.name(), report.encoding_problem(history))?
            }
            Format::Tree | Format::Events => {
                if self.arguments.files.len() > 1 {
                    writeln!(out, "==> {} <==", source.name())?;
                }
                view.outline(&mut out, self.arguments.trivia, self.arguments.labels)?;
            }
        }
        out.flush()?;
        Ok(report.finish(history))
    }
}

fn is_unmatched(kind: TokenKind) -> bool {
    kind.name() == "?"
}

/// A reader that keeps a history of what passes through it.
struct Tap<'a, 'r> {
    reader: Reader,
    history: &'a RefCell<History>,
    report: &'a RefCell<Report<'r>>,
    out: &'a RefCell<Output>,
}

impl Read for Tap<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The read may wait long. A failure to write comes again at the next flush, and counts then.
        let _ = self.out.borrow_mut().flush();
        let count = self.reader.read(buffer)?;
        let mut history = self.history.borrow_mut();
        history.push(&buffer[..count]);
        self.report.borrow_mut().undecodable(&history, self.reader.undecodable());
        Ok(count)
    }
}
