//! The explorer: a grammar and a sample input in, one self-contained page out.
//!
//! The page's code is the same for every grammar. All that comes from the grammar or the input is in
//! JSON or in string literals, with `<` escaped, and the script shows it only as text.
//!
//! `page/page.js` is `page/script/` and the TypeScript target's runtime without their types. After a
//! change to either, `tests/node/bundle` writes it again.

#![forbid(unsafe_code)]

mod colours;
mod rules;

use ellkay_codegen::typescript::tables_script;
use ellkay_lowering::dump::lexer::{Use, states_json, tokens_json, uses};
use ellkay_lowering::dump::{Subject, ranges, table_json};
use ellkay_lowering::highlight::Highlights;
use ellkay_lowering::lexer::{Dfa, LexerTable};
use serde_json::{Value, json};

/// What a page shows besides its grammar.
pub struct Page<'a> {
    /// The grammar's name, for the heading.
    pub name: &'a str,
    /// The text that the editor starts with.
    pub sample: &'a str,
    /// The rule that the editor starts from, as an index into the table's entries.
    pub entry: usize,
    pub highlights: &'a Highlights,
}

impl Page<'_> {
    /// The page as HTML, or why the grammar cannot run in one.
    pub fn render(&self, subject: Subject<'_>) -> Result<String, String> {
        let table = subject.table;
        let mut data = json!({
            "name": self.name,
            "sample": self.sample,
            "entry": self.entry,
            "entries": Vec::from_iter(table.entries.iter().map(|entry| &entry.name)),
            "k": table.k,
            "deferred": subject.analysis.rules.iter().map(|facts| facts.deferred).sum::<usize>(),
            "tokens": tokens_json(&table.lexer, None)["tokens"].take(),
            "modes": Vec::from_iter(table.lexer.modes.iter().map(|mode| json!({ "name": mode.name }))),
            "scans": scans(&table.lexer),
        });
        data["rules"] = rules::describe(subject);
        data["spellings"] = rules::spellings(subject);
        data["colours"] = colours::describe(subject.grammar, self.highlights);
        [data["automata"], data["dfas"]] = automata(&table.lexer);
        html(subject, &data)
    }
}

/// What the lexer's view offers: each automaton of each mode, and then those of rescans.
fn scans(lexer: &LexerTable) -> Value {
    let scan = |usage: Use| json!({ "label": usage.label(), "automaton": usage.automaton.index() });
    uses(lexer, None).map(scan).collect()
}

/// Each automaton once, however many modes share it, and the DFAs in which they start.
fn automata(lexer: &LexerTable) -> [Value; 2] {
    let joint = lexer.joint(|_| true);
    let automata = lexer.automata.iter_enumerated().map(|(id, automaton)| {
        let start = joint.as_ref().and_then(|joint| joint.starts[id]);
        let (dfa, start) = start.map_or((id.index(), 1), |start| (0, start.index()));
        json!({ "tokens": ranges(automaton.tokens.iter().copied()), "dfa": dfa, "start": start })
    });
    let dfas: Vec<&Dfa> = match &joint {
        Some(joint) => vec![&joint.dfa],
        None => lexer.automata.iter().map(|automaton| &automaton.dfa).collect(),
    };
    let states = |dfa| Value::from_iter(states_json(lexer, dfa));
    [automata.collect(), dfas.into_iter().map(states).collect()]
}

fn html(subject: Subject<'_>, data: &Value) -> Result<String, String> {
    let states = table_json(subject)?.to_string();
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
