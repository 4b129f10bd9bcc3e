//! The language servers. `protocol` holds what a server for any language needs, `grammar` is the
//! service for grammar files, and `language` the one for the language that a grammar describes.

#![forbid(unsafe_code)]

mod grammar;
mod language;
mod protocol;

use std::io;
use std::path::Path;

use ellkay::internal::Settings;
use ellkay_analysis::Limits;

use crate::grammar::GrammarService;
use crate::language::LanguageService;
pub use crate::protocol::server::Editor;

/// Serves grammar files until the editor leaves, and says whether it shut the server down first.
pub fn serve(editor: Editor, limits: Limits) -> io::Result<bool> {
    protocol::server::run(editor, |client| GrammarService::new(client, limits))
}

/// As [`serve`], for the language of the grammar in a file. Call it on the compiler's stack.
pub fn serve_language(editor: Editor, grammar: &Path, settings: Settings) -> io::Result<bool> {
    protocol::server::run(editor, |client| LanguageService::new(client, grammar.into(), settings))
}
