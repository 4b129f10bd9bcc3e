//! `dump tokens`: every kind in order of priority, with its modes and what it does.

use super::conditions::{after, follows};
use crate::lexer::{LexerTable, ModeId, TokenId};
use ellkay_analysis::grammar::{CloserPart, Fence, Follows, ModeAction, Token, TokenOrigin};
use ellkay_syntax::json_string;
use index_vec::{IndexVec, index_vec};
use serde_json::{Value, json};

/// A column is no wider than this, whatever its longest entry.
const MAX_COLUMN: usize = 32;

pub fn tokens_text(lexer: &LexerTable, mode: Option<ModeId>) -> String {
    let header = ["id", "token", "origin", "modes", "details"].map(str::to_owned);
    let rows = shown_tokens(lexer, mode).map(|(id, token, modes)| {
        let literal = token.literal.as_deref().filter(|_| token.origin == TokenOrigin::Declared);
        let details = (literal.map(|text| format!("= {}", json_string(text))).into_iter())
            .chain(token.soft.map(|name| {
                let ending = ending(lexer, token).map(|text| format!(", {text}"));
                format!("@soft({}{})", lexer.kinds[name].name, ending.unwrap_or_default())
            }))
            .chain(token.trivia.then(|| "skip".to_owned()))
            .chain(token.fence.as_ref().map(until))
            .chain(actions(lexer, token));
        let details = details.collect::<Vec<_>>().join(", ");
        [id.raw().to_string(), token.name.clone(), origin(token).into(), modes.join(", "), details]
    });
    let rows: Vec<[String; 5]> = [header].into_iter().chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths = [0, 1, 2, 3, 4].map(|column| width(column).unwrap_or(0).min(MAX_COLUMN));
    let line = |row: &[String; 5]| {
        let cells: Vec<_> = row.iter().zip(widths).map(|(cell, n)| format!("{cell:n$}")).collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

fn ending(lexer: &LexerTable, token: &Token) -> Option<String> {
    let name = |token: TokenId| &lexer.kinds[token].name;
    token.ending.map(|ending| format!("{} before {}", name(ending.last), name(ending.end)))
}

pub fn tokens_json(lexer: &LexerTable, mode: Option<ModeId>) -> Value {
    let tokens = shown_tokens(lexer, mode).map(|(id, token, modes)| {
        json!({
            "id": id.raw(),
            "name": token.name,
            "origin": origin(token),
            "literal": token.literal,
            "doc": token.doc,
            "modes": modes,
            "trivia": token.trivia,
            "soft": token.soft.map(|name| &lexer.kinds[name].name),
            "ending": ending(lexer, token),
            "until": token.fence.as_ref().map(until),
            "actions": actions(lexer, token).collect::<Vec<_>>(),
        })
    });
    json!({ "tokens": tokens.collect::<Vec<_>>() })
}

/// Each token, with the names of its modes.
fn shown_tokens(
    lexer: &LexerTable,
    only: Option<ModeId>,
) -> impl Iterator<Item = (TokenId, &Token, Vec<&str>)> {
    let mut homes: IndexVec<TokenId, Vec<&str>> = index_vec![Vec::new(); lexer.kinds.len()];
    for mode in &lexer.modes {
        mode.tokens.iter().for_each(|&token| homes[token].push(&mode.name));
    }
    let is_shown =
        move |id| only.is_none_or(|it| lexer.modes[it].tokens.binary_search(&id).is_ok());
    let shown = homes.into_iter_enumerated().filter(move |&(id, _)| is_shown(id));
    shown.map(|(id, modes)| (id, &lexer.kinds[id], modes))
}

fn origin(token: &Token) -> &'static str {
    match token.origin {
        TokenOrigin::Literal => "rule",
        TokenOrigin::Declared => "declared",
        TokenOrigin::Layout => "layout",
        TokenOrigin::Eof | TokenOrigin::Bom | TokenOrigin::Unmatched => "built-in",
    }
}

/// All but `skip`, `until` and the conditions on the next character.
fn actions(lexer: &LexerTable, token: &Token) -> impl Iterator<Item = String> {
    let name = |id: &TokenId| lexer.kinds[*id].name.as_str();
    let follows = token.follows.as_ref().and_then(|Follows { tokens, at_start }| {
        follows(lexer, &|last| last.map_or(*at_start, |last| tokens.binary_search(&last).is_ok()))
    });
    let replaced = Vec::from_iter(token.instead_of.iter().map(name));
    let context = [
        follows,
        after(token.after),
        (!replaced.is_empty()).then(|| format!("instead_of({})", replaced.join(" | "))),
        token.is_more.then(|| "more".to_owned()),
        token.alias.map(|kind| format!("as({})", name(&kind))),
    ];
    let moves = token.actions.iter().map(|action| match *action {
        ModeAction::Push(mode) => format!("push({})", lexer.modes[mode].name),
        ModeAction::Pop => "pop".to_owned(),
        ModeAction::Switch(mode) => format!("switch({})", lexer.modes[mode].name),
    });
    context.into_iter().flatten().chain(moves)
}

fn until(fence: &Fence) -> String {
    let parts = fence.closer.iter().map(|part| match part {
        CloserPart::Text(text) => json_string(text),
        CloserPart::Label => "<label>".to_owned(),
    });
    format!("until({})", parts.collect::<Vec<_>>().join(" "))
}
