//! What the parser does with broken input: its repairs, its messages and its guarantees.

mod guarantees;
mod messages;
mod repairs;

use std::sync::LazyLock;

use ellkay::Grammar;

const JSON_SOURCE: &str = include_str!("../../../../grammars/json.grammar");
const LUA_SOURCE: &str = include_str!("../../../../grammars/lua.grammar");
const LAYOUT_SOURCE: &str = r#"
    @layout(NEWLINE, INDENT, DEDENT);
    NEWLINE = "\n"; WS = " "+ -> skip; NAME = /[a-z]+/;
    file = line*;
    line = NAME (NEWLINE | ":" NEWLINE INDENT line+ DEDENT);
"#;

static JSON: LazyLock<Grammar> = LazyLock::new(|| compile(JSON_SOURCE));
static LUA: LazyLock<Grammar> = LazyLock::new(|| compile(LUA_SOURCE));
static LAYOUT: LazyLock<Grammar> = LazyLock::new(|| compile(LAYOUT_SOURCE));

fn compile(source: &str) -> Grammar {
    Grammar::compile(source).unwrap_or_else(|error| panic!("{error}"))
}
