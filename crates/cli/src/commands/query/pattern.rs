//! The text of a query, from the command line or from a file, and showing a mistake in it.

use std::path::Path;

use ellkay::{Grammar, Query};

use crate::input::{self, History, Source};
use crate::outcome::Failure;
use crate::terminal;

/// The longest file of patterns, in bytes.
const LONGEST: u64 = 16 << 20;

pub struct PatternText {
    name: String,
    text: String,
}

impl PatternText {
    pub fn given(argument: &Path) -> Result<PatternText, Failure> {
        let text = argument.to_str().ok_or_else(|| Failure::new("the pattern is not UTF-8"))?;
        // No pattern looks like the name of a file, unless that is `_`.
        if !text.contains(['(', '[', '"']) && text != "_" && argument.is_file() {
            let message =
                format!("{text} is a file, not a pattern; to read one from it, use `--file`");
            return Err(Failure::new(message));
        }
        Ok(PatternText { name: "<pattern>".to_owned(), text: text.to_owned() })
    }

    /// It is decoded as a grammar is, whatever `--encoding` says of the input.
    pub fn read(path: &Path) -> Result<PatternText, Failure> {
        let (name, (bytes, _)) =
            (input::name(path), Source { path, encoding: None }.read(LONGEST + 1)?);
        if bytes.len() as u64 > LONGEST {
            return Err(Failure::new(format!("{name} is too long: a query has at most 16 MiB")));
        }
        match ellkay_syntax::decode(&bytes) {
            Ok(text) => Ok(PatternText { name, text }),
            Err(_) => Err(Failure::new(format!(
                "{name} is neither UTF-8 nor UTF-16 with a byte order mark; save it as UTF-8"
            ))),
        }
    }

    pub fn compile<'g>(&self, grammar: &'g Grammar) -> Result<Query<'g>, Failure> {
        Query::new(grammar, &self.text).map_err(|error| {
            let history = History::new(self.text.clone().into_bytes());
            terminal::tell(&input::render(
                error.message(),
                &self.name,
                history.excerpt(error.span()),
            ));
            Failure::Reported
        })
    }
}
