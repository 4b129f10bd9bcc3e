//! What the parser does with broken input: its repairs, its messages and its guarantees.

mod completion;
mod edits;
mod guarantees;
mod hindsight;
mod lexer;
mod manual;
mod messages;
mod repairs;
mod snippets;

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

/// Line breaks end statements, but not between brackets, and a string is several tokens.
const MODES_SOURCE: &str = r#"
    @layout(NEWLINE, INDENT, DEDENT);
    @mode(brackets) extends default;
    @mode(brackets) JOIN = "\n" -> skip;
    NEWLINE = "\n"; WS = " "+ -> skip; NAME = /[a-z]+/;
    OPEN = "(" -> push(brackets); CLOSE = ")" -> pop;
    QUOTE = '"' -> push(text);
    @mode(text) { TEXT = !('"' | '\n')+; UNQUOTE = '"' -> pop; }
    file = line*;
    line = NAME ("=" _value NEWLINE | ":" NEWLINE INDENT line+ DEDENT);
    _value = NAME call? | string;
    call = OPEN _value ("," _value)* CLOSE;
    string = QUOTE TEXT? UNQUOTE;
"#;

static MODES: LazyLock<Grammar> = LazyLock::new(|| compile(MODES_SOURCE));
static JSON: LazyLock<Grammar> = LazyLock::new(|| compile(JSON_SOURCE));
static LUA: LazyLock<Grammar> = LazyLock::new(|| compile(LUA_SOURCE));
static LAYOUT: LazyLock<Grammar> = LazyLock::new(|| compile(LAYOUT_SOURCE));

fn compile(source: &str) -> Grammar {
    Grammar::compile(source).unwrap_or_else(|error| panic!("{error}"))
}
