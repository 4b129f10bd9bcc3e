//! The explorer: a grammar and a sample input in, one self-contained page out.
//!
//! The page's code is the same for every grammar. All that comes from the grammar or the input is in
//! JSON or in string literals, with `<` escaped, and the script shows it only as text.
//!
//! `page/page.js` is `page/script/` and the TypeScript target's runtime without their types. After a
//! change to either, `tests/node/bundle` writes it again.

#![forbid(unsafe_code)]

mod rules;

use ellkay_codegen::typescript::tables_script;
use ellkay_lowering::dump::lexer::{Use, states_json, tokens_json, uses};
use ellkay_lowering::dump::{Format, Subject, What, dump};
use ellkay_lowering::lexer::LexerTable;
use serde_json::{Value, json};

/// What a page shows besides its grammar.
pub struct Page<'a> {
    /// The grammar's name, for the heading.
    pub name: &'a str,
    /// The text that the editor starts with.
    pub sample: &'a str,
    /// The rule that the editor starts from, as an index into the table's entries.
    pub entry: usize,
}

impl Page<'_> {
    /// The page as HTML, or why the grammar cannot run in one.
    pub fn render(&self, subject: Subject<'_>) -> Result<String, String> {
        let table = subject.table;
        let data = json!({
            "name": self.name,
            "sample": self.sample,
            "entry": self.entry,
            "entries": Vec::from_iter(table.entries.iter().map(|entry| &entry.name)),
            "k": table.k,
            "deferred": subject.analysis.rules.iter().map(|facts| facts.deferred).sum::<usize>(),
            "rules": rules::describe(subject),
            "tokens": tokens_json(&table.lexer, None)["tokens"].take(),
            "modes": Vec::from_iter(table.lexer.modes.iter().map(|mode| json!({ "name": mode.name }))),
            "scans": scans(&table.lexer),
            "automata": automata(&table.lexer),
        });
        html(subject, &data)
    }
}

/// What the lexer's view offers: each automaton of each mode, and then those of rescans.
fn scans(lexer: &LexerTable) -> Value {
    let scan = |usage: Use| json!({ "label": usage.label(), "automaton": usage.automaton.index() });
    uses(lexer, None).map(scan).collect()
}

/// Each automaton once, however many modes share it.
fn automata(lexer: &LexerTable) -> Value {
    let automata = lexer.automata.iter().map(|automaton| {
        let tokens = Vec::from_iter(automaton.tokens.iter().map(|token| token.index()));
        json!({ "tokens": tokens, "states": states_json(lexer, &automaton.dfa) })
    });
    automata.collect()
}

fn html(subject: Subject<'_>, data: &Value) -> Result<String, String> {
    let states = dump(subject, What::Table, Format::Json, None, None)?;
    let states: String = states.lines().map(str::trim_start).collect();
    // In JSON a `<` can only be in a string, where this escape means the same.
    let [data, states] = [data.to_string(), states].map(|json| json.replace('<', "\\u003c"));
    Ok(format!(
        "{head}<style>\n{style}</style>\n{body}\
         <script type=\"application/json\" id=\"grammar-data\">{data}</script>\n\
         <script type=\"application/json\" id=\"table-data\">{states}</script>\n\
         <script type=\"module\">\n{tables}{script}</script>\n</body>\n</html>\n",
        head = include_str!("../page/head.html.in"),
        body = include_str!("../page/body.html.in"),
        style = include_str!("../page/page.css"),
        tables = tables_script(subject.table)?,
        script = include_str!("../page/page.js"),
    ))
}
