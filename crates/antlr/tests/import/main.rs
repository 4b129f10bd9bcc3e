//! The importer, judged by what its grammars do. `tests/antlr` holds it to ANTLR itself.

mod errors;
mod rules;
mod text;
mod tokens;

use std::path::Path;

use ellkay::Grammar;
use ellkay_antlr::{SourceFile, import};
use ellkay_syntax::{Sources, render};

struct Imported {
    text: Option<String>,
    codes: Vec<&'static str>,
    messages: String,
}

/// The files are named after their grammars, and those from `given` on are only found by name.
fn import_files(texts: &[&str], given: usize, start: Option<&str>) -> Imported {
    let name = |text: &str| {
        let after = text.split_once("grammar ").map_or("G", |(_, after)| after);
        format!("{}.g4", after.split(|it: char| !it.is_alphanumeric()).next().unwrap())
    };
    let file = |text: &&str| SourceFile { path: name(text).into(), bytes: text.as_bytes().into() };
    let mut loader = |path: &Path| {
        let found = texts.iter().find(|text| path == Path::new(&name(text)));
        found.map(|text| text.as_bytes().to_vec()).ok_or_else(|| "no such file".to_owned())
    };
    let (mut sources, mut diagnostics) = (Sources::new(), Vec::new());
    let files = texts[..given].iter().map(file).collect();
    let text = import(files, start, &mut loader, &mut sources, &mut diagnostics);
    assert_eq!(text.is_none(), diagnostics.iter().any(|one| one.is_error()));
    Imported {
        text,
        codes: diagnostics.iter().map(|one| one.code.0).collect(),
        messages: diagnostics.iter().map(|one| render(one, &sources, false) + "\n").collect(),
    }
}

fn combined(rules: &str) -> Imported {
    import_files(&[&format!("grammar G;\n{rules}")], 1, None)
}

fn lexer(rules: &str) -> Imported {
    import_files(&[&format!("lexer grammar G;\n{rules}")], 1, None)
}

impl Imported {
    #[track_caller]
    fn text(&self) -> &str {
        self.text.as_deref().unwrap_or_else(|| panic!("{}", self.messages))
    }

    #[track_caller]
    fn grammar(&self) -> Grammar {
        Grammar::compile(self.text()).unwrap_or_else(|error| panic!("{}\n{error}", self.text()))
    }

    /// Each token as `KIND:text`, and trivia in brackets.
    #[track_caller]
    fn tokens(&self, input: &str) -> String {
        let grammar = self.grammar();
        let shown = grammar.tokens(input).map(|token| {
            let both = format!("{}:{}", token.kind().name(), &input[token.span()]);
            if token.is_trivia() { format!("[{both}]") } else { both }
        });
        shown.collect::<Vec<_>>().join(" ")
    }

    /// The tree without its quotes, or "error".
    #[track_caller]
    fn tree(&self, input: &str) -> String {
        let grammar = self.grammar();
        let tree = grammar.parse(input);
        if tree.errors().is_empty() { tree.to_string().replace('"', "") } else { "error".into() }
    }
}
