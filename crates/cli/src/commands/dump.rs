//! `ellkay dump`: what each stage of the compiler made of a grammar.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use ellkay::internal::Compiled;
use ellkay_lowering::PASS_NAMES;
use ellkay_lowering::dump::{self, Subject};

use crate::compiler::{CompileFlags, nearest, show_diagnostics};
use crate::outcome::{Failure, Outcome, Verdict};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  ellkay dump analysis json.grammar
  ellkay dump table json.grammar --after inline_jumps
  ellkay dump dfa template.grammar --mode string --format dot | dot -Tsvg > string.svg";

/// Show what the compiler made of a grammar
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// What to show
    what: What,
    /// The grammar file; `-` is standard input
    grammar: PathBuf,
    /// How to print it; `dot` is for rules, dfa and table
    #[arg(long, default_value = "text")]
    format: Format,
    /// Show only this lexer mode
    #[arg(long)]
    mode: Option<String>,
    /// Show the table as this pass left it
    #[arg(long, value_name = "PASS", value_parser = PossibleValuesParser::new(PASS_NAMES))]
    after: Option<String>,
    #[command(flatten)]
    compile: CompileFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum What {
    /// Each token's id, modes and actions
    Tokens,
    /// The rules, with imports and parameters resolved
    Rules,
    /// FIRST and FOLLOW sets, and each decision's lookahead
    Analysis,
    /// Each mode's automaton
    Dfa,
    /// The parser's states
    Table,
    /// Counts and table sizes
    Stats,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Dot,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let what = match arguments.what {
        What::Tokens => dump::What::Tokens,
        What::Rules => dump::What::Rules,
        What::Analysis => dump::What::Analysis,
        What::Dfa => dump::What::Dfa,
        What::Table => dump::What::Table,
        What::Stats => dump::What::Stats,
    };
    let format = match arguments.format {
        Format::Text => dump::Format::Text,
        Format::Json => dump::Format::Json,
        Format::Dot => dump::Format::Dot,
    };
    let settings = arguments.compile.settings();
    arguments.compile.with_compilation(&arguments.grammar, |compilation| {
        let Some(Compiled { grammar, analysis, table, .. }) = &compilation.compiled else {
            show_diagnostics(compilation);
            return Ok(Verdict::Faulty);
        };
        let find_mode = |name: &str| {
            table.lexer.mode_named(name).ok_or_else(|| {
                let known = nearest(name, grammar.modes.iter().map(|mode| mode.name.as_str()));
                Failure::new(format!("there is no mode `{name}`; the modes are {known}"))
            })
        };
        let mode = arguments.mode.as_deref().map(find_mode).transpose()?;
        let (sources, passes, limits) = (&compilation.sources, settings.passes, &settings.limits);
        let subject = Subject { sources, grammar, analysis, table, passes, limits };
        let text = dump::dump(subject, what, format, mode, arguments.after.as_deref());
        terminal::print(&text.map_err(Failure::new)?)?;
        Ok(Verdict::Clean)
    })
}
