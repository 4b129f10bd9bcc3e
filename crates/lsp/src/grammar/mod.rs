//! The service for grammar files. All that does not need a whole grammar works from the syntax
//! trees, which a broken file has too.

mod completion;
mod diagnostics;
mod formatting;
mod highlight;
mod hover;
mod index;
mod navigation;
mod project;
mod workspace;

use std::collections::BTreeSet;

use ellkay_analysis::Limits;
use lsp_types::request::{
    Completion, DocumentSymbolRequest, Formatting, GotoDefinition, HoverRequest,
    PrepareRenameRequest, References, Rename, Request, SemanticTokensFullRequest,
    WorkspaceSymbolRequest,
};
use lsp_types::{
    CompletionOptions, OneOf, PublishDiagnosticsParams, RenameOptions, SemanticTokensFullOptions,
    SemanticTokensOptions, ServerCapabilities,
};
use serde_json::Value;

use self::diagnostics::Publisher;
use self::workspace::Workspace;
use crate::protocol::client::Client;
use crate::protocol::documents::{self, Document, Documents};
use crate::protocol::message::{Answer, ErrorCode, handle};
use crate::protocol::server::Service;

pub struct GrammarService {
    workspace: Workspace,
    publisher: Publisher,
    has_unpublished_changes: bool,
}

impl GrammarService {
    pub fn new(client: Client, limits: Limits) -> Self {
        let (workspace, publisher) = (Workspace::new(client, limits), Publisher::default());
        GrammarService { workspace, publisher, has_unpublished_changes: false }
    }
}

impl Service for GrammarService {
    fn capabilities(&self) -> ServerCapabilities {
        let semantic_tokens = SemanticTokensOptions {
            legend: highlight::legend(),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        let rename = match self.workspace.client.prepares_renames {
            true => OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            }),
            false => OneOf::Left(true),
        };
        ServerCapabilities {
            hover_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(["@", "#", "^"].map(String::from).into()),
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            rename_provider: Some(rename),
            semantic_tokens_provider: Some(semantic_tokens.into()),
            ..Default::default()
        }
    }

    fn watched_files(&self) -> BTreeSet<String> {
        self.workspace.watched_files()
    }

    fn files_changed(&mut self) {
        self.workspace.search_again();
    }

    fn diagnostics(&mut self, documents: &Documents) -> Vec<PublishDiagnosticsParams> {
        self.has_unpublished_changes |= self.workspace.refresh(documents, None);
        match std::mem::take(&mut self.has_unpublished_changes) {
            true => self.publisher.updates(&self.workspace),
            false => Vec::new(),
        }
    }

    fn answer(&mut self, documents: &Documents, method: &str, params: Value) -> Answer {
        // These must reach every importer, even one that the editor has not told of.
        if matches!(method, Rename::METHOD | References::METHOD | WorkspaceSymbolRequest::METHOD) {
            self.workspace.search_again();
        }
        let subject = documents::subject(&params).and_then(|uri| documents.get(&uri));
        self.has_unpublished_changes |= self.workspace.refresh(documents, subject);
        let check_in_step = || subject.map_or(Ok(()), Document::check_in_step);

        let workspace = &self.workspace;
        match method {
            GotoDefinition::METHOD => handle::<GotoDefinition>(params, |p| {
                Ok(navigation::definition(workspace, &p.text_document_position_params))
            }),
            References::METHOD => {
                handle::<References>(params, |p| Ok(navigation::references(workspace, &p)))
            }
            PrepareRenameRequest::METHOD => handle::<PrepareRenameRequest>(params, |p| {
                navigation::prepare_rename(workspace, &p)
            }),
            Rename::METHOD => handle::<Rename>(params, |p| {
                documents.iter().try_for_each(Document::check_in_step)?;
                navigation::rename(workspace, &p).map(Some)
            }),
            HoverRequest::METHOD => handle::<HoverRequest>(params, |p| {
                Ok(hover::hover(workspace, &p.text_document_position_params))
            }),
            Completion::METHOD => handle::<Completion>(params, |p| {
                check_in_step()?;
                Ok(completion::complete(workspace, &p.text_document_position).map(Into::into))
            }),
            DocumentSymbolRequest::METHOD => handle::<DocumentSymbolRequest>(params, |p| {
                Ok(navigation::document_symbols(workspace, &p.text_document.uri))
            }),
            WorkspaceSymbolRequest::METHOD => handle::<WorkspaceSymbolRequest>(params, |p| {
                Ok(Some(navigation::workspace_symbols(workspace, &p.query)))
            }),
            SemanticTokensFullRequest::METHOD => handle::<SemanticTokensFullRequest>(params, |p| {
                Ok(highlight::semantic_tokens(workspace, &p.text_document.uri).map(Into::into))
            }),
            Formatting::METHOD => handle::<Formatting>(params, |p| {
                check_in_step()?;
                Ok(formatting::edits(workspace, &p.text_document.uri))
            }),
            _ => Err(ErrorCode::MethodNotFound.because(format!("`{method}` is not supported"))),
        }
    }
}
