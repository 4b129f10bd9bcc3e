//! What `ellkay dump` prints.

mod analysis;
mod decisions;
pub mod lexer;
mod rules;
mod sets;
mod table;
mod threads;

use ellkay_analysis::Limits;
use ellkay_analysis::decide::Analysis;
use ellkay_analysis::grammar::{Grammar, ModeId, TokenId};
use ellkay_syntax::Sources;
use serde_json::{Value, json};

pub use self::decisions::{
    DeferredDecision, deferred_decisions, describe_choice, describe_decision,
};
pub use self::sets::ranges;
use crate::{Passes, StateTable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum What {
    Tokens,
    Rules,
    Analysis,
    Dfa,
    Table,
    Stats,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    Dot,
}

/// A compiled grammar, with what it was made from.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub sources: &'a Sources,
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
    pub table: &'a StateTable,
    pub passes: Passes,
    pub limits: &'a Limits,
}

/// A dump in both of the forms that all have.
struct Dump {
    text: String,
    json: Value,
}

/// What `dump table` has as JSON.
pub fn table_json(subject: Subject<'_>) -> Result<Value, String> {
    Ok(table::dump(subject, None)?.json)
}

/// The dump's text, or why these arguments do not go together.
pub fn dump(
    subject: Subject<'_>,
    what: What,
    format: Format,
    mode: Option<ModeId>,
    after: Option<&str>,
) -> Result<String, String> {
    if after.is_some() && what != What::Table {
        return Err("`--after` goes only with `dump table`".into());
    }
    if mode.is_some() && !matches!(what, What::Tokens | What::Dfa | What::Stats) {
        return Err("`--mode` goes only with `dump tokens`, `dump dfa` and `dump stats`".into());
    }
    let lexer = &subject.table.lexer;
    let dump = match (what, format) {
        (What::Dfa, Format::Dot) => return Ok(lexer::dfa_dot(lexer, mode)),
        (What::Rules, Format::Dot) => return Ok(rules::dot(subject)),
        (What::Table, Format::Dot) => return table::dot(subject, after),
        (_, Format::Dot) => {
            return Err(
                "only `dfa`, `rules` and `table` are graphs; use `--format text` or `json`".into(),
            );
        }
        (What::Dfa, Format::Text) => return Ok(lexer::dfa_text(lexer, mode)),
        (What::Dfa, Format::Json) => return Ok(lexer::dfa_json(lexer, mode)),
        (What::Tokens, _) => {
            Dump { text: lexer::tokens_text(lexer, mode), json: lexer::tokens_json(lexer, mode) }
        }
        (What::Rules, _) => rules::dump(subject),
        (What::Analysis, _) => analysis::dump(subject),
        (What::Table, _) => table::dump(subject, after)?,
        (What::Stats, _) => {
            let parser = analysis::stats(subject);
            let json = json!({ "lexer": lexer::stats_json(lexer, mode), "parser": parser.json });
            Dump { text: format!("{}\n{}", lexer::stats_text(lexer, mode), parser.text), json }
        }
    };
    Ok(if format == Format::Json { format!("{:#}\n", dump.json) } else { dump.text })
}

impl Subject<'_> {
    fn item_name(&self, wanted: TokenId) -> &str {
        self.analysis.alphabet.item_name(self.grammar, wanted)
    }
}

/// `json!` would copy the values, and some are most of a dump.
fn object<const N: usize>(members: [(&str, Value); N]) -> Value {
    members.into_iter().collect()
}

/// Text as a string of the dot language, its lines flush left.
fn dot_string(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", escaped.replace('\n', "\\l"))
}
