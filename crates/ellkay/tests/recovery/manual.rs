//! The examples in the manual's pages on errors and on completion.

use crate::messages::message;
use crate::{JSON, LUA, LUA_SOURCE};

const ERRORS: &str = include_str!("../../../../docs/errors.md");
const COMPLETION: &str = include_str!("../../../../docs/completion.md");

/// The lines of a page's first block in this language.
fn block(page: &'static str, language: &str) -> Vec<&'static str> {
    let lines = page.lines().skip_while(|line| line.strip_prefix("```") != Some(language));
    let block = Vec::from_iter(lines.skip(1).take_while(|&line| line != "```"));
    assert!(!block.is_empty());
    block
}

#[test]
fn the_table_of_messages_is_true() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../grammars/python.grammar");
    let python = ellkay::Grammar::load(path).unwrap();
    let table = ERRORS.lines().skip_while(|&line| line != "| Grammar | Input | Message |").skip(2);
    let rows = Vec::from_iter(table.take_while(|line| !line.is_empty()));
    assert!(!rows.is_empty());
    for row in rows {
        let cells = Vec::from_iter(row.split('|').map(str::trim));
        let grammar = match cells[1] {
            "JSON" => &*JSON,
            "Lua" => &*LUA,
            _ => &python,
        };
        let input = match cells[2] {
            "A line that is indented for no reason" => "a\n  b\n".into(),
            cell => cell.replace(" and a line break", "\n").replace('`', ""),
        };
        let quotes = if cells[3].starts_with("``") { 2 } else { 1 };
        assert_eq!(message(grammar, &input), cells[3][quotes..cells[3].len() - quotes].trim());
    }
}

#[test]
fn the_mistake_that_shows_late_is_true() {
    let text = block(ERRORS, "lua").join("\n") + "\n";
    let snippet = ellkay::runtime::LineIndex::new(&text).snippet(&LUA.parse(&text).errors()[0]);
    assert_eq!(snippet.lines().next(), Some(block(ERRORS, "text")[0]));
}

#[test]
fn the_example_of_completion_is_true() -> Result<(), ellkay::Error> {
    let lua = ellkay::Grammar::compile(LUA_SOURCE)?;
    let text = "if x th";
    let completion = lua.complete(text, text.len());
    assert_eq!(completion.span(), 5..7);
    assert!(completion.literals().map(|(_, text)| text).eq(["then"]));

    let own = Vec::from_iter(include_str!("manual.rs").lines().map(str::trim));
    let shown = block(COMPLETION, "rust");
    assert!(own.windows(shown.len()).any(|lines| lines == shown));
    let tokens = Vec::from_iter(completion.tokens().map(|it| it.to_string()));
    assert!(["\"then\"", "\"+\"", "\"(\""].iter().all(|&it| tokens.contains(&it.into())));
    let rules = Vec::from_iter(completion.rules().map(|it| it.to_string()));
    assert_eq!(rules, ["chunk", "block", "if_statement"]);
    Ok(())
}
