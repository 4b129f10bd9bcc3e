//! `ellkay test`: runs the test file beside a grammar.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anstyle::{AnsiColor, Style};
use ellkay::Grammar;
use ellkay::internal::write_files;
use similar::TextDiff;

use crate::compiler::{CompileFlags, DepthFlag, WorkFlag, find_entry};
use crate::outcome::{Failure, Outcome, Verdict, worst_of};
use crate::test_file::expectation::{agree, describe};
use crate::test_file::{self, Case, Malformed};

const EXAMPLES: &str = "\
The tests of json.grammar are in json.test:
  === accept: an empty array
  []
  ---
  (array \"[\" \"]\")

Examples:
  ellkay test json.grammar
  ellkay test json.grammar --update        write the trees and errors that the inputs give
  ellkay test json.grammar --filter array";

/// Run the test file beside a grammar
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The grammar files
    #[arg(required = true, value_name = "GRAMMAR")]
    grammars: Vec<PathBuf>,
    /// Rewrite the expectations; a case with the wrong verdict still fails
    #[arg(long)]
    update: bool,
    /// Run only the cases whose names hold this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    #[command(flatten)]
    depth: DepthFlag,
    #[command(flatten)]
    work: WorkFlag,
    #[command(flatten)]
    compile: CompileFlags,
}

enum Finding {
    Passed,
    /// The verdict is right, but the parse gives this.
    Differs(String),
    /// A reason, and what the parse gives.
    Wrong(String, String),
}

pub fn run(arguments: &Arguments) -> Outcome {
    worst_of(&arguments.grammars, |path| {
        if crate::input::is_stdin(path) {
            return Err(Failure::new("a grammar on standard input has no test file beside it"));
        }
        run_file(arguments, &arguments.compile.interpreter(path)?, &path.with_extension("test"))
    })
}

fn run_file(arguments: &Arguments, grammar: &Grammar, path: &Path) -> Outcome {
    let name = path.display();
    let text = read_text(path)?;
    let mut cases = test_file::read(&text)
        .map_err(|Malformed { line, message }| Failure::new(format!("{name}:{line}: {message}")))?;
    if let Some(filter) = &arguments.filter {
        cases.retain(|case| case.name.contains(filter));
    }
    if cases.is_empty() {
        return Err(Failure::new(match &arguments.filter {
            Some(filter) => format!("no case in {name} has `{filter}` in its name"),
            None => format!("{name} has no cases; `ellkay test --help` shows one"),
        }));
    }

    let mut out = anstream::stdout().lock();
    let (mut changes, mut failed) = (Vec::new(), 0);
    for case in &cases {
        let (reason, details) = match judge(arguments, grammar, case) {
            Finding::Passed => continue,
            Finding::Differs(actual) if arguments.update => {
                changes.push((case, actual));
                continue;
            }
            Finding::Differs(actual) => {
                let reason = "the result differs (- expected, + actual); `--update` accepts it";
                (reason.to_owned(), diff(&case.expected.text, &actual))
            }
            Finding::Wrong(reason, actual) => (reason, actual),
        };
        failed += 1;
        let style = AnsiColor::Red.on_default().bold();
        writeln!(
            out,
            "{style}FAIL{style:#} {name}:{}: {}\n{reason}\n{details}",
            case.line, case.name
        )?;
    }

    if !changes.is_empty() {
        write_files(Path::new(""), [(path, test_file::rewrite(&text, &changes))])?;
    }
    write!(out, "{name}: {} passed, {failed} failed", cases.len() - failed - changes.len())?;
    if arguments.update {
        write!(out, ", {} updated", changes.len())?;
    }
    writeln!(out)?;
    Ok(Verdict::faulty_if(failed > 0))
}

fn read_text(path: &Path) -> Result<String, Failure> {
    let bytes = fs::read(path).map_err(|error| Failure::reading(path, error))?;
    let problem =
        |_| Failure::new(format!("{} is not valid UTF-8; save it as UTF-8", path.display()));
    ellkay_syntax::decode(&bytes).map_err(problem)
}

fn judge(arguments: &Arguments, grammar: &Grammar, case: &Case) -> Finding {
    let entry = match find_entry(grammar, case.rule.as_deref()) {
        Ok(entry) => entry,
        Err(reason) => return Finding::Wrong(reason, String::new()),
    };
    let tree =
        entry.parse_with_limits(&case.input, arguments.depth.max_depth, arguments.work.max_work);
    let actual = describe(&tree, grammar.entries().len() > 0);
    match (case.should_parse, tree.errors().is_empty()) {
        (true, false) => Finding::Wrong("it should be accepted, but has errors".into(), actual),
        (false, true) => Finding::Wrong("it should be rejected, but has no error".into(), actual),
        _ if agree(&case.expected.text, &actual) => Finding::Passed,
        _ => Finding::Differs(actual),
    }
}

fn diff(expected: &str, actual: &str) -> String {
    // Past the timeout the diff is still right, only longer than it need be.
    let diff = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(expected, actual);
    let unified = diff.unified_diff().missing_newline_hint(false).to_string();
    let colour = |line: &str| {
        let style = match line.chars().next() {
            Some('-') => AnsiColor::Red.on_default(),
            Some('+') => AnsiColor::Green.on_default(),
            _ => Style::new(),
        };
        format!("{style}{line}{style:#}\n")
    };
    unified.lines().map(colour).collect()
}
