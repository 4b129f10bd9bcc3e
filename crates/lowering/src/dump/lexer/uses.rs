//! Lists the automata by what each is used for, and when.

use super::conditions::when_used;
use crate::lexer::{AutomatonId, LexerTable, ModeId, Row, RowOwner};
use serde_json::Value;

/// One automaton of a mode, or of a token with `instead_of`.
pub struct Use<'a> {
    pub owner: RowOwner,
    /// The owner's.
    pub name: &'a str,
    pub automaton: AutomatonId,
    /// The contexts that it is for, if its owner has other automata.
    pub when: Option<String>,
}

impl Use<'_> {
    /// `default`, `default, when follows(NAME)` or `rescan for REGEX`.
    pub fn label(&self) -> String {
        let prefix = if self.is_rescan() { "rescan for " } else { "" };
        let when = self.when.as_ref().map(|when| format!(", when {when}"));
        format!("{prefix}{}{}", self.name, when.unwrap_or_default())
    }

    pub(super) fn heading(&self) -> String {
        if self.is_rescan() { self.label() } else { format!("mode {}", self.label()) }
    }

    /// Adds to a JSON object what tells this use from the only one of a mode.
    pub(super) fn annotate(&self, mut object: Value) -> Value {
        if self.is_rescan() {
            object["rescan"] = true.into();
        }
        if let Some(when) = &self.when {
            object["when"] = when.as_str().into();
        }
        object
    }

    fn is_rescan(&self) -> bool {
        matches!(self.owner, RowOwner::Rescan(_))
    }
}

/// Those of all modes or of one, and then those of the tokens there that have `instead_of`.
pub fn uses(lexer: &LexerTable, only: Option<ModeId>) -> impl Iterator<Item = Use<'_>> {
    let is_shown = move |row: &&Row| {
        only.is_none_or(|only| match row.owner {
            RowOwner::Mode(mode) => mode == only,
            RowOwner::Rescan(token) => lexer.modes[only].tokens.binary_search(&token).is_ok(),
        })
    };
    lexer.rows.iter().filter(is_shown).flat_map(move |row| {
        row.distinct().into_iter().map(move |automaton| Use {
            owner: row.owner,
            name: lexer.name_of(row.owner),
            automaton,
            when: when_used(lexer, row, automaton),
        })
    })
}
