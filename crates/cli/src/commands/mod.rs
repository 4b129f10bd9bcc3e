//! The subcommands, one a module: its arguments and its `run`.

mod check;
mod completions;
mod dump;
mod explore;
mod fmt;
mod generate;
mod import;
mod lex;
mod lsp;
mod new;
mod parse;
mod query;
mod test;

use crate::outcome::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Check(check::Arguments),
    Generate(generate::Arguments),
    Parse(parse::Arguments),
    Query(query::Arguments),
    Lex(lex::Arguments),
    Dump(dump::Arguments),
    Explore(explore::Arguments),
    Test(test::Arguments),
    Fmt(fmt::Arguments),
    Lsp(lsp::Arguments),
    Import(import::Arguments),
    New(new::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    /// `command_line` describes the whole command line, which `completions` needs.
    pub fn run(self, command_line: fn() -> clap::Command) -> Outcome {
        match self {
            Command::Check(arguments) => check::run(&arguments),
            Command::Generate(arguments) => generate::run(&arguments),
            Command::Parse(arguments) => parse::run(&arguments),
            Command::Query(arguments) => query::run(&arguments),
            Command::Lex(arguments) => lex::run(&arguments),
            Command::Dump(arguments) => dump::run(&arguments),
            Command::Explore(arguments) => explore::run(&arguments),
            Command::Test(arguments) => test::run(&arguments),
            Command::Fmt(arguments) => fmt::run(&arguments),
            Command::Lsp(arguments) => lsp::run(&arguments),
            Command::Import(arguments) => import::run(&arguments),
            Command::New(arguments) => new::run(&arguments),
            Command::Completions(arguments) => completions::run(&arguments, command_line()),
        }
    }
}
