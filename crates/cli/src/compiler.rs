//! The flags that every compiling command shares, and compiling a grammar with them.

use std::path::Path;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use ellkay::internal::{
    self, Compilation, Compiled, Settings, compile, on_compiler_stack, read_source,
};
use ellkay::runtime::machine::{DEFAULT_MAX_DEPTH, DEFAULT_MAX_WORK};
use ellkay::{Entry, Grammar};
use ellkay_analysis::decide::MOST_LOOKAHEAD;
use ellkay_analysis::resolve::SourceFile;
use ellkay_analysis::{Limits, lexers};
use ellkay_lowering::lexer::{ENCODINGS, LexerEncoding};
use ellkay_lowering::{Passes, StateTable};
use ellkay_syntax::{Diagnostic, Sources, Totals, render};

use crate::input;
use crate::outcome::Failure;
use crate::terminal::{self, MOST_SHOWN, counted};

/// How many names a message lists.
const MOST_LISTED: usize = 12;

pub fn positive() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..)
}

#[derive(clap::Args)]
pub struct DepthFlag {
    /// The most entries on the parser's stack or the mode stack
    #[arg(long, value_name = "N", value_parser = positive(), default_value_t = DEFAULT_MAX_DEPTH)]
    #[arg(help_heading = "Limits")]
    pub max_depth: usize,
}

#[derive(clap::Args)]
pub struct WorkFlag {
    /// The most steps a token that deferred decisions may take, on average
    #[arg(long, value_name = "N", value_parser = positive(), default_value_t = DEFAULT_MAX_WORK)]
    #[arg(help_heading = "Limits")]
    pub max_work: usize,
}

#[derive(clap::Args)]
pub struct CompileFlags {
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    tables: TableFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
struct LimitFlags {
    /// The most tokens of lookahead for one decision
    #[arg(long, value_name = "N", value_parser = positive().range(1..=MOST_LOOKAHEAD as u64))]
    #[arg(default_value_t = Limits::default().max_k)]
    max_k: usize,
    /// The most DFA states in one mode
    #[arg(long, value_name = "N", value_parser = positive())]
    #[arg(default_value_t = Limits::default().max_dfa_states)]
    max_dfa_states: usize,
    /// The most levels of nesting in a grammar file
    #[arg(long, value_name = "N", value_parser = positive())]
    #[arg(default_value_t = Limits::default().max_nesting)]
    max_nesting: usize,
    /// The most elements in the patterns or the rules, once expanded
    #[arg(long, value_name = "N", value_parser = positive())]
    #[arg(default_value_t = Limits::default().max_size)]
    max_size: usize,
    /// The most steps spent on separating choices
    #[arg(long, value_name = "N", value_parser = positive())]
    #[arg(default_value_t = Limits::default().max_lookahead_work)]
    max_lookahead_work: usize,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tables (the events stay the same)")]
struct TableFlags {
    /// How the lexer's automata are stored
    #[arg(long, value_name = "ENCODING", default_value = "auto", value_parser = lexer_encoding())]
    lexer: LexerEncoding,
    /// How patterns become a DFA; once minimized, it is the same
    #[arg(long, value_name = "METHOD")]
    construction: Option<Construction>,
    /// Keep each DFA as it was built
    #[arg(long)]
    no_minimize: bool,
    /// Do not replace a jump with the state that it goes to
    #[arg(long)]
    no_inline_jumps: bool,
    /// Do not bypass states that only go on to another
    #[arg(long)]
    no_fold_trampolines: bool,
    /// Do not copy states into the branches that lead to them
    #[arg(long)]
    no_inline_branch_bodies: bool,
    /// Keep states that nothing reaches
    #[arg(long)]
    no_eliminate_dead: bool,
}

fn lexer_encoding() -> impl TypedValueParser<Value = LexerEncoding> {
    PossibleValuesParser::new(ENCODINGS.iter().map(|it| it.0))
        .try_map(|name| ENCODINGS.iter().find(|it| it.0 == name).map(|it| it.1).ok_or("unknown"))
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Construction {
    Thompson,
    Followpos,
}

impl CompileFlags {
    pub fn settings(&self) -> Settings {
        let LimitFlags { max_k, max_dfa_states, max_nesting, max_size, max_lookahead_work } =
            self.limits;
        let construction = match self.tables.construction {
            Some(Construction::Thompson) => lexers::Construction::Thompson,
            Some(Construction::Followpos) => lexers::Construction::Followpos,
            None => lexers::Construction::default(),
        };
        Settings {
            limits: Limits { max_k, max_dfa_states, max_nesting, max_size, max_lookahead_work },
            automata: lexers::Options { construction, minimize: !self.tables.no_minimize },
            lexer: self.tables.lexer,
            passes: Passes {
                inline_jumps: !self.tables.no_inline_jumps,
                fold_trampolines: !self.tables.no_fold_trampolines,
                inline_branch_bodies: !self.tables.no_inline_branch_bodies,
                eliminate_dead: !self.tables.no_eliminate_dead,
            },
        }
    }

    /// Compiles a grammar file, and runs `job` on the compiler's stack, errors or not.
    pub fn with_compilation<T: Send>(
        &self,
        path: &Path,
        job: impl FnOnce(&Compilation) -> Result<T, Failure> + Send,
    ) -> Result<T, Failure> {
        let (root, settings) = (read_grammar(path)?, self.settings());
        on_compiler_stack(&settings, || job(&compile(root, true, &settings)))?
    }

    /// For commands that run a grammar, and so cannot run if it has errors.
    pub fn with_compiled<T: Send>(
        &self,
        path: &Path,
        job: impl FnOnce(&Compiled, &Sources) -> T + Send,
    ) -> Result<T, Failure> {
        self.with_compilation(path, |compilation| match &compilation.compiled {
            Some(compiled) => Ok(job(compiled, &compilation.sources)),
            None => {
                show_diagnostics(compilation);
                Err(Failure::Reported)
            }
        })
    }

    pub fn with_table<T: Send>(
        &self,
        path: &Path,
        job: impl FnOnce(&StateTable) -> T + Send,
    ) -> Result<T, Failure> {
        self.with_compiled(path, |compiled, _| job(&compiled.table))
    }

    pub fn interpreter(&self, path: &Path) -> Result<Grammar, Failure> {
        self.with_table(path, internal::interpreter)
    }
}

pub fn read_grammar(path: &Path) -> Result<SourceFile, Failure> {
    if !input::is_stdin(path) {
        return Ok(read_source(path)?);
    }
    let name = input::name(path);
    let (bytes, _) = input::Source { path, encoding: None }.read(u64::MAX)?;
    Ok(SourceFile { path: name.clone().into(), identity: name.into(), bytes })
}

pub fn show_diagnostics(compilation: &Compilation) {
    show(&compilation.diagnostics, &compilation.sources);
}

/// The gravest come first, so that the others cannot crowd them out.
pub fn show(diagnostics: &[Diagnostic], sources: &Sources) {
    let mut gravest_first: Vec<_> = diagnostics.iter().collect();
    gravest_first.sort_by_key(|one| one.severity());
    let colour = terminal::stderr_has_colour();
    for diagnostic in gravest_first.iter().take(MOST_SHOWN) {
        terminal::tell(&(render(diagnostic, sources, colour) + "\n"));
    }
    if diagnostics.len() > MOST_SHOWN {
        let Totals { errors, warnings, advice } = Totals::of(diagnostics);
        let (errors, warnings) = (counted(errors, "error"), counted(warnings, "warning"));
        let all = match advice {
            0 => format!("{errors} and {warnings}"),
            _ => format!("{errors}, {warnings} and {} of advice", counted(advice, "piece")),
        };
        let more = diagnostics.len() - MOST_SHOWN;
        terminal::tell(&format!("{more} more not shown ({all} in all)\n"));
    }
}

/// The entry point that `--rule` names, or a message that lists those that there are.
pub fn find_entry<'g>(grammar: &'g Grammar, rule: Option<&str>) -> Result<Entry<'g>, String> {
    let Some(rule) = rule else { return Ok(grammar.default_entry()) };
    grammar.entry(rule).ok_or_else(|| {
        let known = nearest(rule, grammar.entries().map(Entry::name));
        match rule.starts_with('_') {
            _ if known.is_empty() => {
                format!("cannot start from `{rule}`: the grammar has no rules")
            }
            true => format!("a fragment such as `{rule}` is no entry point; the rules are {known}"),
            false => format!("there is no rule `{rule}`; the rules are {known}"),
        }
    })
}

/// A list of names for a message, those most like `wanted` first.
pub fn nearest<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> String {
    let mut names: Vec<&str> = names.collect();
    names.sort_by_cached_key(|name| strsim::osa_distance(wanted, name));
    let listed: Vec<_> = names.iter().take(MOST_LISTED).map(|name| format!("`{name}`")).collect();
    match names.len() - listed.len() {
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}
