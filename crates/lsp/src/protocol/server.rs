//! The lifecycle, and the loop that hands messages to a language's `Service`.
//!
//! One thread answers messages in order. A change only updates the document. Diagnostics wait for a
//! pause, or for a request with no change behind it, so a burst of typing costs one check.

use std::collections::BTreeSet;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::time::Duration;

use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Exit, Initialized, Notification, PublishDiagnostics,
};
use lsp_types::request::{Initialize, RegisterCapability, Request, Shutdown};
use lsp_types::{
    InitializeResult, PublishDiagnosticsParams, ServerCapabilities, ServerInfo,
    TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, json};

use super::client::Client;
use super::connection::{Connection, Event};
use super::documents::Documents;
use super::message::{Answer, ErrorCode, Message};
use super::position::Encoding;

/// A silence this long ends a burst of changes.
const PAUSE: Duration = Duration::from_millis(50);
/// How often an idle server looks whether the editor is still running, and asks if it is stale.
const HEARTBEAT: Duration = Duration::from_secs(1);

/// The other end of the connection.
pub struct Editor {
    pub input: Box<dyn Read + Send>,
    pub output: Box<dyn Write>,
    /// The server exits when this process does. `initialize` may name one too.
    pub process_id: Option<u32>,
    /// Takes the faults that no response can carry.
    pub log: fn(&str),
}

/// What a server knows of its language.
pub trait Service {
    /// All but how documents are synchronized and positions counted.
    fn capabilities(&self) -> ServerCapabilities;
    fn encoding(&self) -> Encoding {
        Encoding::default()
    }
    /// Glob patterns for the files on disk that matter.
    fn watched_files(&self) -> BTreeSet<String>;
    /// Files may have come, gone or changed. Not every editor says so, and none at once.
    fn files_changed(&mut self);
    /// Whether a check is due though the editor has said nothing.
    fn is_stale(&self) -> bool {
        false
    }
    /// Notifications and requests for the editor, other than diagnostics. No response is awaited.
    fn take_messages(&mut self) -> Vec<Value> {
        Vec::new()
    }
    /// Checks what has changed, and gives the notifications that bring the editor up to date.
    fn diagnostics(&mut self, documents: &Documents) -> Vec<PublishDiagnosticsParams>;
    fn answer(&mut self, documents: &Documents, method: &str, params: Value) -> Answer;
}

enum Phase<S> {
    Uninitialized,
    Serving(S),
    ShutDown,
}

struct Server<S, F> {
    connection: Connection,
    log: fn(&str),
    start_service: F,
    phase: Phase<S>,
    documents: Documents,
    editor_process: Option<u32>,
    /// The patterns that the editor has been asked to watch, if it can.
    watched: Option<BTreeSet<String>>,
    is_check_due: bool,
}

/// Serves until the editor leaves, and says whether it shut the server down first.
pub fn run<S: Service>(editor: Editor, start_service: impl Fn(Client) -> S) -> io::Result<bool> {
    let mut server = Server {
        connection: Connection::new(editor.input, editor.output)?,
        log: editor.log,
        start_service,
        phase: Phase::Uninitialized,
        documents: Documents::default(),
        editor_process: editor.process_id.filter(is_visible),
        watched: None,
        is_check_due: false,
    };
    let has_left = |kind| matches!(kind, ErrorKind::BrokenPipe | ErrorKind::ConnectionReset);
    match server.serve() {
        Err(error) if !has_left(error.kind()) => Err(error),
        _ => Ok(matches!(server.phase, Phase::ShutDown)),
    }
}

/// Only a process that was visible once is watched: one outside a container never is, and none is on
/// a system without `/proc`. There the end of the input has to do.
fn is_visible(process: &u32) -> bool {
    Path::new("/proc").join(process.to_string()).exists()
}

impl<S: Service, F: Fn(Client) -> S> Server<S, F> {
    fn serve(&mut self) -> io::Result<()> {
        loop {
            let message = match self.connection.receive(self.patience())? {
                Event::Message(message) => message,
                Event::Closed => return self.check(),
                Event::Quiet
                    if !self.is_check_due && !self.editor_process.iter().all(is_visible) =>
                {
                    return Ok(());
                }
                Event::Quiet => {
                    if self.is_check_due
                        || matches!(&self.phase, Phase::Serving(it) if it.is_stale())
                    {
                        self.check()?;
                    }
                    continue;
                }
            };
            match message {
                Message::Request { id, method, params } => {
                    if !self.connection.is_waiting(DidChangeTextDocument::METHOD)? {
                        self.check()?;
                    }
                    let answer = self.answer(&method, params);
                    self.connection.respond(id, answer)?;
                }
                Message::Notification { method, .. } if method == Exit::METHOD => return Ok(()),
                Message::Notification { method, params } => self.take_note(&method, &params)?,
                Message::Invalid { id, error } => self.connection.respond(id, Err(error))?,
                Message::LostChange => self.documents.lose_change(),
            }
        }
    }

    fn patience(&self) -> Duration {
        if self.is_check_due { PAUSE } else { HEARTBEAT }
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        match (&mut self.phase, method) {
            (Phase::Uninitialized, Initialize::METHOD) => self.initialize(&params),
            (Phase::Uninitialized, _) => {
                Err(ErrorCode::ServerNotInitialized.because("`initialize` must come first"))
            }
            (Phase::Serving(_), Initialize::METHOD) => {
                Err(ErrorCode::InvalidRequest.because("the server is already initialized"))
            }
            (Phase::Serving(_), Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Serving(service), _) => {
                // In answering, the service may find that files have changed.
                self.is_check_due = true;
                service.answer(&self.documents, method, params)
            }
            (Phase::ShutDown, _) => {
                Err(ErrorCode::InvalidRequest.because("the server is shut down"))
            }
        }
    }

    fn initialize(&mut self, params: &Value) -> Answer {
        if !params.is_object() {
            return Err(ErrorCode::InvalidParams.because("the parameters must be an object"));
        }
        let client = Client::new(params);
        self.editor_process = self.editor_process.or(client.process_id.filter(is_visible));
        self.watched = client.watches_files.then(BTreeSet::new);
        let service = (self.start_service)(client);
        self.documents.encoding = service.encoding();
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..Default::default()
        };
        let capabilities = ServerCapabilities {
            position_encoding: Some(service.encoding().kind()),
            text_document_sync: Some(sync.into()),
            ..service.capabilities()
        };
        self.phase = Phase::Serving(service);
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        let server_info = Some(ServerInfo { name: "ellkay".to_owned(), version });
        Ok(json!(InitializeResult { capabilities, server_info }))
    }

    fn take_note(&mut self, method: &str, params: &Value) -> io::Result<()> {
        let Phase::Serving(service) = &mut self.phase else { return Ok(()) };
        let taken = match method {
            Initialized::METHOD => return self.watch_files(),
            DidOpenTextDocument::METHOD => self.documents.open(params),
            DidChangeTextDocument::METHOD => self.documents.change(params),
            DidCloseTextDocument::METHOD => self.documents.close(params),
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => Ok(()),
            _ => return Ok(()),
        };
        if method != DidChangeTextDocument::METHOD {
            service.files_changed();
        }
        if let Err(reason) = taken {
            (self.log)(&format!("malformed {method}: {reason}"));
        }
        self.is_check_due = true;
        Ok(())
    }

    fn check(&mut self) -> io::Result<()> {
        self.is_check_due = false;
        let Phase::Serving(service) = &mut self.phase else { return Ok(()) };
        for update in service.diagnostics(&self.documents) {
            self.connection
                .send(json!({ "method": PublishDiagnostics::METHOD, "params": update }))?;
        }
        service.take_messages().into_iter().try_for_each(|it| self.connection.send(it))?;
        self.watch_files()
    }

    /// Asks the editor to watch whatever it has not been asked to yet.
    fn watch_files(&mut self) -> io::Result<()> {
        let (Phase::Serving(service), Some(watched)) = (&self.phase, &mut self.watched) else {
            return Ok(());
        };
        let new = service.watched_files().into_iter().filter(|glob| watched.insert(glob.clone()));
        let watchers: Vec<Value> = new.map(|glob| json!({ "globPattern": glob })).collect();
        if watchers.is_empty() {
            return Ok(());
        }
        let id = format!("watch-{}", watched.len());
        let registration = json!({
            "id": id,
            "method": DidChangeWatchedFiles::METHOD,
            "registerOptions": { "watchers": watchers },
        });
        let params = json!({ "registrations": [registration] });
        self.connection
            .send(json!({ "id": id, "method": RegisterCapability::METHOD, "params": params }))
    }
}
