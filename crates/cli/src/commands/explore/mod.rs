//! `ellkay explore`: a grammar and a sample input in, one self-contained page out.
//!
//! The page's code is the same for every grammar. All that comes from the grammar or the input is in
//! JSON or in string literals, with `<` escaped, and the script shows it only as text.
//!
//! `page.js` is `script/` and the TypeScript target's runtime without their types. After a change to
//! either, `tests/node/bundle` writes it again.

mod rules;

use std::path::{Path, PathBuf};

use ellkay::internal::{Compiled, write_files};
use ellkay_codegen::typescript::tables_script;
use ellkay_lowering::StateTable;
use ellkay_lowering::dump::lexer::{dfa_json, tokens_json};
use ellkay_lowering::dump::{Format, Subject, What, dump};
use serde_json::{Value, json};

use crate::compiler::{CompileFlags, nearest, show_diagnostics};
use crate::outcome::{Failure, Outcome, Verdict};
use crate::{input, terminal};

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
    compile: CompileFlags,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { grammar: path, input, out, rule, compile } = arguments;
    let sources = || std::iter::once(path).chain(input);
    input::check_stdin_once(sources())?;
    let sample = input.as_deref().map(read_sample).transpose()?.unwrap_or_default();
    let settings = compile.settings();
    let page = compile.with_compilation(path, |compilation| {
        let Some(Compiled { grammar, analysis, table, .. }) = &compilation.compiled else {
            show_diagnostics(compilation);
            return Ok(None);
        };
        check_not_a_source(out, sources().chain(&compilation.imports))?;
        let (sources, passes, limits) = (&compilation.sources, settings.passes, &settings.limits);
        let subject = Subject { sources, grammar, analysis, table, passes, limits };
        let name = path.file_name().filter(|_| !input::is_stdin(path));
        let data = json!({
            "name": name.map_or("grammar".into(), |name| name.to_string_lossy()),
            "sample": sample,
            "entry": rule.as_deref().map_or(Ok(0), |rule| find_entry(table, rule))?,
            "entries": Vec::from_iter(table.entries.iter().map(|entry| &entry.name)),
            "k": table.k,
            "rules": rules::describe(grammar, analysis),
            "tokens": tokens_json(&table.lexer, None)["tokens"].take(),
            "modes": modes(table),
            "automata": automata(table),
        });
        page(subject, &data).map(Some).map_err(Failure::new)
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

fn read_sample(path: &Path) -> Result<String, Failure> {
    let (bytes, name) = (input::read(path, MOST_INPUT_BYTES as u64 + 1)?, input::name(path));
    if bytes.len() > MOST_INPUT_BYTES {
        let limit = MOST_INPUT_BYTES >> 20;
        return Err(Failure::new(format!("{name} passes the editor's limit of {limit} MiB")));
    }
    String::from_utf8(bytes).map_err(|error| {
        let at = error.utf8_error().valid_up_to();
        Failure::new(format!("{name} is not UTF-8 at byte {at}, and the editor holds only text"))
    })
}

fn check_not_a_source<'a>(
    out: &Path,
    mut sources: impl Iterator<Item = &'a PathBuf>,
) -> Result<(), Failure> {
    let Ok(out) = out.canonicalize() else { return Ok(()) };
    match sources.find(|source| source.canonicalize().is_ok_and(|source| source == out)) {
        Some(source) => Err(Failure::new(format!("`--out` would overwrite {}", source.display()))),
        None => Ok(()),
    }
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

fn modes(table: &StateTable) -> Value {
    let modes = table.lexer.modes.iter();
    modes.map(|mode| json!({ "name": mode.name, "automaton": mode.automaton.index() })).collect()
}

/// Each automaton's states, once however many modes share it.
fn automata(table: &StateTable) -> Value {
    let lexer = &table.lexer;
    let states = |id| {
        let mode = lexer.modes.position(|mode| mode.automaton == id);
        dfa_json(lexer, mode)["modes"][0]["states"].take()
    };
    lexer.automata.indices().map(states).collect()
}

fn page(subject: Subject<'_>, data: &Value) -> Result<String, String> {
    let states = dump(subject, What::Table, Format::Json, None, None)?;
    let states: String = states.lines().map(str::trim_start).collect();
    // In JSON a `<` can only be in a string, where this escape means the same.
    let [data, states] = [data.to_string(), states].map(|json| json.replace('<', "\\u003c"));
    Ok(format!(
        "{head}<style>\n{style}</style>\n{body}\
         <script type=\"application/json\" id=\"grammar-data\">{data}</script>\n\
         <script type=\"application/json\" id=\"table-data\">{states}</script>\n\
         <script type=\"module\">\n{tables}{script}</script>\n</body>\n</html>\n",
        head = include_str!("head.html.in"),
        body = include_str!("body.html.in"),
        style = include_str!("page.css"),
        tables = tables_script(subject.table)?,
        script = include_str!("page.js"),
    ))
}
