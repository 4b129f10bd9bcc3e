//! `ellkay explore`: reads a grammar and a sample input, and writes their page.

use std::path::{Path, PathBuf};

use ellkay::internal::{Compiled, write_files};
use ellkay_explore::Page;
use ellkay_lowering::StateTable;
use ellkay_lowering::dump::Subject;

use crate::compiler::{CompileFlags, nearest, show_diagnostics};
use crate::input::{self, EncodingFlag, Source};
use crate::outcome::{Failure, Outcome, Verdict, check_not_a_source};
use crate::terminal;

/// Browsers' text areas are too slow to type in beyond this.
const MOST_INPUT_BYTES: usize = 4 << 20;

const EXAMPLES: &str = "\
Examples:
  ellkay explore json.grammar --out json.html
  ellkay explore lua.grammar sample.lua --out lua.html";

/// Write a web page with a grammar's diagrams and a live editor
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The grammar file; `-` is standard input
    grammar: PathBuf,
    /// The text that the editor starts with; `-` is standard input
    input: Option<PathBuf>,
    /// The page to write; `-` is standard output
    #[arg(long, value_name = "PAGE")]
    out: PathBuf,
    /// The rule that the editor starts from, instead of the first
    #[arg(long)]
    rule: Option<String>,
    #[command(flatten)]
    encoding: EncodingFlag,
    #[command(flatten)]
    compile: CompileFlags,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { grammar: path, input, out, rule, encoding, compile } = arguments;
    let sources = || std::iter::once(path).chain(input);
    input::check_stdin_once(sources())?;
    let sample = input.as_deref().map(|path| read_sample(encoding.source(path)));
    let sample = sample.transpose()?.unwrap_or_default();
    let settings = compile.settings();
    let page = compile.with_compilation(path, |compilation| {
        let Some(Compiled { grammar, lexicon, analysis, table }) = &compilation.compiled else {
            show_diagnostics(compilation);
            return Ok(None);
        };
        check_not_a_source(out, sources().chain(&compilation.imports))?;
        let (sources, passes, limits) = (&compilation.sources, settings.passes, &settings.limits);
        let subject = Subject { sources, grammar, analysis, table, passes, limits };
        let name = path.file_name().filter(|_| !input::is_stdin(path));
        let name = name.map_or("grammar".into(), |name| name.to_string_lossy());
        let entry = rule.as_deref().map_or(Ok(0), |rule| find_entry(table, rule))?;
        let page =
            Page { name: &name, sample: &sample, entry, highlights: &lexicon.highlights(grammar) };
        page.render(subject).map(Some).map_err(Failure::new)
    })?;
    let Some(page) = page else { return Ok(Verdict::Faulty) };
    if out == Path::new("-") {
        terminal::print(&page)?;
    } else {
        write_files(Path::new(""), [(out, page)])?;
        terminal::print(&format!("wrote {}\n", out.display()))?;
    }
    Ok(Verdict::Clean)
}

fn read_sample(source: Source) -> Result<String, Failure> {
    let ((bytes, undecodable), name) = (source.read(MOST_INPUT_BYTES as u64 + 1)?, source.name());
    if bytes.len() > MOST_INPUT_BYTES {
        let limit = MOST_INPUT_BYTES >> 20;
        return Err(Failure::new(format!("{name} passes the editor's limit of {limit} MiB")));
    }
    if let Some(undecodable) = undecodable {
        return Err(Failure::new(undecodable.message(&name)));
    }
    String::from_utf8(bytes).map_err(|error| {
        let at = error.utf8_error().valid_up_to();
        Failure::new(format!(
            "{name} is not UTF-8 at byte {at}, and the editor holds only text; \
             name its encoding with `--encoding`"
        ))
    })
}

fn find_entry(table: &StateTable, rule: &str) -> Result<usize, Failure> {
    let names = || table.entries.iter().map(|entry| entry.name.as_str());
    names().position(|name| name == rule).ok_or_else(|| {
        Failure::new(match nearest(rule, names()) {
            known if known.is_empty() => {
                format!("cannot start from `{rule}`: the grammar has no rules")
            }
            known => format!("`{rule}` is no entry point; the rules are {known}"),
        })
    })
}
