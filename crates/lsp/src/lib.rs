//! `ellkay lsp`: a language server on standard input and output.
//!
//! One thread answers messages in order. Changes only mark the workspace stale; it is read again for
//! the next request, or once no message is waiting, so a burst of typing costs one check. All that
//! does not need a whole grammar works from the syntax trees, which a broken file has too.

#![forbid(unsafe_code)]

mod completion;
mod diagnostics;
mod highlight;
mod hover;
mod index;
mod navigation;
mod position;
mod project;
mod uri;
mod workspace;

use ellkay_analysis::Limits;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notified, Notification as _};
use lsp_types::request as requested;
use lsp_types::{
    CompletionOptions, DocumentFormattingParams, InitializeParams, InitializeResult, OneOf,
    PositionEncodingKind, RenameOptions, SemanticTokensFullOptions, SemanticTokensOptions,
    ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions, TextEdit,
};
use serde_json::Value;

use crate::diagnostics::Publisher;
use crate::navigation::Refusal;
use crate::workspace::Workspace;

/// Serves until the client leaves, and says whether it shut the server down first. `log` is given
/// the faults that no response can carry.
pub fn serve(limits: Limits, log: fn(&str)) -> Result<bool, String> {
    let (connection, threads) = Connection::stdio();
    let orderly = Server::start(&connection, limits).map(|mut server| server.run(log));
    drop(connection);
    // After a failed start the reader may still be waiting for input, so it is not joined.
    let orderly = orderly.map_err(|error| format!("cannot start the language server: {error}"))?;
    threads.join().map_err(|error| format!("the connection to the editor failed: {error}"))?;
    Ok(orderly)
}

struct Server<'c> {
    connection: &'c Connection,
    workspace: Workspace,
    publisher: Publisher,
    nests_symbols: bool,
    is_shut_down: bool,
}

fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let semantic_tokens = SemanticTokensOptions {
        legend: highlight::legend(),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(sync.into()),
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
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        semantic_tokens_provider: Some(semantic_tokens.into()),
        ..Default::default()
    }
}

impl<'c> Server<'c> {
    fn start(
        connection: &'c Connection,
        limits: Limits,
    ) -> Result<Self, Box<dyn std::error::Error>> {
        let (id, parameters) = connection.initialize_start()?;
        let parameters: InitializeParams = serde_json::from_value(parameters)?;
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        let server_info = Some(ServerInfo { name: "ellkay".to_owned(), version });
        let result = InitializeResult { capabilities: capabilities(), server_info };
        connection.sender.send(Response::new_ok(id, result).into())?;

        #[expect(deprecated, reason = "older clients send only `rootUri`")]
        let root = parameters.root_uri;
        let folders = parameters.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        let symbols = parameters.capabilities.text_document.and_then(|c| c.document_symbol);
        Ok(Server {
            connection,
            workspace: Workspace::new(folders.chain(root), limits),
            publisher: Publisher::default(),
            nests_symbols: symbols.and_then(|c| c.hierarchical_document_symbol_support)
                == Some(true),
            is_shut_down: false,
        })
    }

    fn run(&mut self, log: fn(&str)) -> bool {
        for message in &self.connection.receiver {
            match message {
                Message::Request(request) => {
                    self.refresh();
                    let response = self.answer(request);
                    self.send(response);
                }
                Message::Notification(exit) if exit.method == notified::Exit::METHOD => break,
                Message::Notification(notification) => {
                    if let Err(error) = self.take_note(&notification) {
                        log(&format!("malformed {}: {error}", notification.method));
                    }
                }
                Message::Response(_) => {}
            }
            if self.connection.receiver.is_empty() {
                self.refresh();
            }
        }
        self.is_shut_down
    }

    fn send(&self, message: impl Into<Message>) {
        // If the writer has failed, joining its thread will tell why.
        let _ = self.connection.sender.send(message.into());
    }

    fn refresh(&mut self) {
        if self.workspace.refresh() {
            for update in self.publisher.updates(&self.workspace) {
                self.send(Notification::new(notified::PublishDiagnostics::METHOD.into(), update));
            }
        }
    }

    fn take_note(&mut self, notification: &Notification) -> serde_json::Result<()> {
        fn read<N: notified::Notification>(from: &Notification) -> serde_json::Result<N::Params> {
            serde_json::from_value(from.params.clone())
        }
        use notified::{DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument};
        match notification.method.as_str() {
            DidOpenTextDocument::METHOD => {
                let document = read::<DidOpenTextDocument>(notification)?.text_document;
                self.publisher.expect_answer(&document.uri);
                self.workspace.open(document);
            }
            DidChangeTextDocument::METHOD => {
                let change = read::<DidChangeTextDocument>(notification)?;
                self.publisher.expect_answer(&change.text_document.uri);
                self.workspace.change(change);
            }
            DidCloseTextDocument::METHOD => {
                self.workspace
                    .close(&read::<DidCloseTextDocument>(notification)?.text_document.uri);
            }
            notified::DidSaveTextDocument::METHOD | notified::DidChangeWatchedFiles::METHOD => {
                self.workspace.rescan();
            }
            _ => {}
        }
        Ok(())
    }

    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        use requested::*;
        let workspace = &self.workspace;
        let outcome = match method.as_str() {
            _ if self.is_shut_down => {
                Err((ErrorCode::InvalidRequest, "the server is shut down".into()))
            }
            Shutdown::METHOD => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            GotoDefinition::METHOD => handle::<GotoDefinition>(params, |p| {
                Ok(navigation::definition(workspace, &p.text_document_position_params))
            }),
            References::METHOD => {
                handle::<References>(params, |p| Ok(navigation::references(workspace, &p)))
            }
            PrepareRenameRequest::METHOD => handle::<PrepareRenameRequest>(params, |p| {
                navigation::prepare_rename(workspace, &p)
            }),
            Rename::METHOD => {
                handle::<Rename>(params, |p| navigation::rename(workspace, &p).map(Some))
            }
            HoverRequest::METHOD => handle::<HoverRequest>(params, |p| {
                Ok(hover::hover(workspace, &p.text_document_position_params))
            }),
            Completion::METHOD => handle::<Completion>(params, |p| {
                Ok(completion::complete(workspace, &p.text_document_position).map(Into::into))
            }),
            DocumentSymbolRequest::METHOD => handle::<DocumentSymbolRequest>(params, |p| {
                Ok(navigation::document_symbols(
                    workspace,
                    &p.text_document.uri,
                    self.nests_symbols,
                ))
            }),
            WorkspaceSymbolRequest::METHOD => handle::<WorkspaceSymbolRequest>(params, |p| {
                Ok(Some(navigation::workspace_symbols(workspace, &p.query)))
            }),
            SemanticTokensFullRequest::METHOD => handle::<SemanticTokensFullRequest>(params, |p| {
                Ok(highlight::semantic_tokens(workspace, &p.text_document.uri).map(Into::into))
            }),
            Formatting::METHOD => handle::<Formatting>(params, |p| Ok(formatting(workspace, &p))),
            _ => Err((ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
        };
        match outcome {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }
    }
}

fn handle<R: requested::Request>(
    parameters: Value,
    handler: impl FnOnce(R::Params) -> Result<R::Result, Refusal>,
) -> Result<Value, (ErrorCode, String)> {
    let parameters = serde_json::from_value(parameters)
        .map_err(|e| (ErrorCode::InvalidParams, e.to_string()))?;
    let result = handler(parameters).map_err(|reason| (ErrorCode::RequestFailed, reason))?;
    serde_json::to_value(result).map_err(|e| (ErrorCode::InternalError, e.to_string()))
}

/// A file with syntax errors gets no edits; its diagnostics already say why.
fn formatting(workspace: &Workspace, request: &DocumentFormattingParams) -> Option<Vec<TextEdit>> {
    let (project, file) = workspace.find(&request.text_document.uri)?;
    let text = project.sources.text(file);
    let formatted = ellkay_syntax::format(file, text, workspace.limits.max_nesting).ok()?;
    let whole = project.range(ellkay_syntax::Span { file, start: 0, end: text.len() });
    Some(Vec::from_iter((formatted != text).then(|| TextEdit::new(whole, formatted))))
}
