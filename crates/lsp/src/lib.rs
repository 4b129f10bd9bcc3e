//! The language server. `protocol` holds what a server for any language needs, and `grammar` is the
//! service for grammar files.

#![forbid(unsafe_code)]

mod grammar;
mod protocol;

use std::io;

use ellkay_analysis::Limits;

use crate::grammar::GrammarService;
pub use crate::protocol::server::Editor;

/// Serves grammar files until the editor leaves, and says whether it shut the server down first.
pub fn serve(editor: Editor, limits: Limits) -> io::Result<bool> {
    protocol::server::run(editor, |client| GrammarService::new(client, limits))
}
