//! What the editor says of itself in `initialize`.
//!
//! Each field is read by itself, so that one of an unexpected shape loses only that capability.

use std::path::PathBuf;

use lsp_types::{CompletionItemKind, MarkupKind, SymbolKind};
use serde_json::Value;

use super::position::Encoding;
use super::uri;

#[derive(Clone)]
pub struct Client {
    pub process_id: Option<u32>,
    pub folders: Vec<PathBuf>,
    /// The one that it likes best.
    pub encoding: Encoding,
    pub watches_files: bool,
    pub refreshes_semantic_tokens: bool,
    pub refreshes_folds: bool,
    pub takes_versioned_edits: bool,
    pub prepares_renames: bool,
    pub shows_related_information: bool,
    pub nests_symbols: bool,
    pub hover_format: MarkupKind,
    pub completion_kinds: Kinds,
    pub document_symbol_kinds: Kinds,
    pub workspace_symbol_kinds: Kinds,
}

/// The kinds of symbol or of completion that a client can be sent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kinds {
    /// Those of the protocol's first version.
    Original,
    /// A client that lists its kinds also promises to cope with others.
    Any,
}

impl Client {
    pub fn new(params: &Value) -> Client {
        let capabilities = &params["capabilities"];
        let (workspace, document) = (&capabilities["workspace"], &capabilities["textDocument"]);
        let (symbols, diagnostics) = (&document["documentSymbol"], &document["publishDiagnostics"]);

        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        let mut folders: Vec<_> =
            uris.filter_map(uri::read).map(|uri| uri::to_path(&uri)).collect();
        if folders.is_empty() {
            folders.extend(params["rootPath"].as_str().map(PathBuf::from));
        }
        // They are in order of preference. Hovers were Markdown before a client could name a format.
        let formats = document["hover"]["contentFormat"].as_array().into_iter().flatten();
        let mut formats = formats.filter_map(|format| serde_json::from_value(format.clone()).ok());
        let kinds =
            |of: &Value| if of["valueSet"].is_array() { Kinds::Any } else { Kinds::Original };
        let encodings =
            capabilities["general"]["positionEncodings"].as_array().into_iter().flatten();
        let mut encodings = encodings.filter_map(|name| Encoding::named(name.as_str()?));
        Client {
            process_id: params["processId"].as_u64().and_then(|id| id.try_into().ok()),
            folders,
            watches_files: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            encoding: encodings.next().unwrap_or_default(),
            refreshes_semantic_tokens: workspace["semanticTokens"]["refreshSupport"] == true,
            refreshes_folds: workspace["foldingRange"]["refreshSupport"] == true,
            takes_versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            prepares_renames: document["rename"]["prepareSupport"] == true,
            shows_related_information: diagnostics["relatedInformation"] == true,
            nests_symbols: symbols["hierarchicalDocumentSymbolSupport"] == true,
            hover_format: formats.next().unwrap_or(MarkupKind::Markdown),
            completion_kinds: kinds(&document["completion"]["completionItemKind"]),
            document_symbol_kinds: kinds(&symbols["symbolKind"]),
            workspace_symbol_kinds: kinds(&workspace["symbol"]["symbolKind"]),
        }
    }
}

impl Kinds {
    /// `kind`, or the nearest that the client knows.
    pub fn symbol(self, kind: SymbolKind) -> SymbolKind {
        match (self, kind) {
            (Kinds::Original, SymbolKind::STRUCT) => SymbolKind::CLASS,
            _ => kind,
        }
    }

    /// `kind`, or the nearest that the client knows.
    pub fn completion(self, kind: CompletionItemKind) -> CompletionItemKind {
        match (self, kind) {
            (Kinds::Original, CompletionItemKind::STRUCT) => CompletionItemKind::CLASS,
            (Kinds::Original, CompletionItemKind::CONSTANT) => CompletionItemKind::VALUE,
            _ => kind,
        }
    }
}
