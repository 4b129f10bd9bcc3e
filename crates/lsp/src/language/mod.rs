//! The service for the language that a user's grammar describes.
//!
//! A document is parsed afresh for each answer, so no tree outlives its text or its grammar.

mod colours;
mod completion;
mod diagnostics;
mod folding;
mod loader;
mod reading;
mod selection;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use ellkay::internal::Settings;
use lsp_types::notification::{Notification, ShowMessage};
use lsp_types::request::{
    CodeActionRequest, Completion, FoldingRangeRequest, Request, SelectionRangeRequest,
    SemanticTokensFullRequest, SemanticTokensRangeRequest, SemanticTokensRefresh,
};
use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, MessageType, PublishDiagnosticsParams,
    SemanticTokensFullOptions, SemanticTokensOptions, ServerCapabilities, ShowMessageParams, Uri,
};
use serde_json::{Value, json};

use self::loader::Loader;
use self::reading::Reading;
use crate::protocol::client::Client;
use crate::protocol::documents::{self, Document, Documents};
use crate::protocol::message::{Answer, ErrorCode, handle};
use crate::protocol::position::Encoding;
use crate::protocol::server::Service;
use crate::protocol::uri;

pub struct LanguageService {
    client: Client,
    loader: Loader,
    /// Each document by its URI's spelling, with the revision whose diagnostics the editor has, unless
    /// the grammar has changed since.
    checked: BTreeMap<String, (Uri, Option<u64>)>,
    outbox: Vec<Value>,
    reloads: usize,
}

impl LanguageService {
    pub fn new(client: Client, grammar: PathBuf, settings: Settings) -> Self {
        let (loader, checked) = (Loader::new(grammar, settings), BTreeMap::new());
        LanguageService { client, loader, checked, outbox: Vec::new(), reloads: 0 }
    }

    /// Compiles the grammar if it has changed, and tells the user and the editor what came of that.
    fn refresh(&mut self) {
        if !self.loader.is_stale() {
            return;
        }
        let (was_first, old_fault) = (self.loader.is_new(), self.loader.fault.clone());
        self.loader.load();
        self.checked.values_mut().for_each(|(_, revision)| *revision = None);
        match (&self.loader.fault, old_fault) {
            (Some(fault), old) if Some(fault) != old.as_ref() => {
                let outcome = match self.loader.language {
                    Some(_) => "The last version that compiled stays in use.",
                    None => "Nothing is checked until it compiles.",
                };
                self.show(MessageType::ERROR, format!("{fault}. {outcome}"));
            }
            (None, Some(_)) => {
                self.show(MessageType::INFO, format!("{} compiles now.", self.loader.name()));
            }
            _ => {}
        }
        if self.loader.fault.is_none() && !was_first {
            self.reloads += 1;
            let refreshes = [
                (self.client.refreshes_semantic_tokens, SemanticTokensRefresh::METHOD),
                (self.client.refreshes_folds, "workspace/foldingRange/refresh"),
            ];
            for (_, method) in refreshes.into_iter().filter(|it| it.0) {
                let id = format!("{method}-{}", self.reloads);
                self.outbox.push(json!({ "id": id, "method": method }));
            }
        }
    }

    fn show(&mut self, typ: MessageType, message: String) {
        let params = ShowMessageParams { typ, message };
        self.outbox.push(json!({ "method": ShowMessage::METHOD, "params": params }));
    }

    /// Nothing without an open document and a grammar that has compiled.
    fn read<T>(&self, document: Option<&Document>, job: impl FnOnce(&Reading) -> T) -> Option<T> {
        Some(reading::read(self.loader.language.as_ref()?, document?, &self.client, job))
    }
}

impl Service for LanguageService {
    fn capabilities(&self) -> ServerCapabilities {
        let semantic_tokens = SemanticTokensOptions {
            legend: colours::legend(),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            range: Some(true),
            ..Default::default()
        };
        let code_action_kinds = Some(vec![CodeActionKind::QUICKFIX]);
        let fixes = CodeActionOptions { code_action_kinds, ..Default::default() };
        ServerCapabilities {
            code_action_provider: Some(fixes.into()),
            completion_provider: Some(CompletionOptions::default()),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            semantic_tokens_provider: Some(semantic_tokens.into()),
            ..Default::default()
        }
    }

    fn encoding(&self) -> Encoding {
        self.client.encoding
    }

    fn watched_files(&self) -> BTreeSet<String> {
        self.loader.paths().filter_map(uri::glob_for_name).collect()
    }

    /// The files are compared with what was compiled before every check anyway.
    fn files_changed(&mut self) {}

    fn is_stale(&self) -> bool {
        self.loader.is_stale()
    }

    fn take_messages(&mut self) -> Vec<Value> {
        std::mem::take(&mut self.outbox)
    }

    fn diagnostics(&mut self, documents: &Documents) -> Vec<PublishDiagnosticsParams> {
        self.refresh();
        let mut checked = std::mem::take(&mut self.checked);
        let mut updates = Vec::new();
        for document @ Document { uri, version, revision, .. } in documents.iter() {
            if checked.remove(uri.as_str()).and_then(|it| it.1) != Some(*revision) {
                let found = self.read(Some(document), diagnostics::all).unwrap_or_else(|| {
                    Vec::from_iter(self.loader.fault.as_deref().map(diagnostics::unchecked))
                });
                updates.push(PublishDiagnosticsParams::new(uri.clone(), found, *version));
            }
            self.checked.insert(uri.as_str().to_owned(), (uri.clone(), Some(*revision)));
        }
        let closed = checked.into_values().map(|(uri, _)| uri);
        updates.extend(closed.map(|uri| PublishDiagnosticsParams::new(uri, Vec::new(), None)));
        updates
    }

    fn answer(&mut self, documents: &Documents, method: &str, params: Value) -> Answer {
        self.refresh();
        let subject = documents::subject(&params).and_then(|uri| documents.get(&uri));
        let check_in_step = || subject.map_or(Ok(()), Document::check_in_step);
        match method {
            CodeActionRequest::METHOD => handle::<CodeActionRequest>(params, |p| {
                check_in_step()?;
                Ok(self.read(subject, |reading| diagnostics::quick_fixes(reading, &p)))
            }),
            Completion::METHOD => handle::<Completion>(params, |p| {
                check_in_step()?;
                let position = p.text_document_position.position;
                Ok(self.read(subject, |reading| completion::keywords(reading, position).into()))
            }),
            FoldingRangeRequest::METHOD => {
                handle::<FoldingRangeRequest>(params, |_| Ok(self.read(subject, folding::ranges)))
            }
            SelectionRangeRequest::METHOD => handle::<SelectionRangeRequest>(params, |p| {
                let positions = p.positions.iter();
                Ok(self.read(subject, |it| positions.map(|&at| selection::range(it, at)).collect()))
            }),
            SemanticTokensFullRequest::METHOD => {
                handle::<SemanticTokensFullRequest>(params, |_| {
                    Ok(self.read(subject, |reading| colours::semantic_tokens(reading, None).into()))
                })
            }
            SemanticTokensRangeRequest::METHOD => {
                handle::<SemanticTokensRangeRequest>(params, |p| {
                    Ok(self.read(subject, |it| colours::semantic_tokens(it, Some(p.range)).into()))
                })
            }
            _ => Err(ErrorCode::MethodNotFound.because(format!("`{method}` is not supported"))),
        }
    }
}
