//! A small editor: a folder of files, and a server on the other end of two pipes.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request, Response, ResponseError};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::BINARY;

pub struct Client {
    server: Child,
    replies: BufReader<ChildStdout>,
    folder: TempDir,
    pub root: String,
    pub capabilities: Value,
    /// The latest for each file.
    pub diagnostics: BTreeMap<String, Value>,
    /// The requests and notifications that the server has sent.
    pub received: Vec<Value>,
    requests: i32,
}

impl Client {
    pub fn start(files: &[(&str, &str)]) -> Client {
        let symbols = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
        Client::capable_of(json!({ "textDocument": symbols }), files)
    }

    pub fn capable_of(capabilities: Value, files: &[(&str, &str)]) -> Client {
        let mut client = Client::spawn(&["--stdio"], files);
        client.initialize(json!({ "rootUri": client.root, "capabilities": capabilities }));
        client
    }

    /// The folder's name has a space and an accent, so that every URI needs escapes.
    pub fn spawn(flags: &[&str], files: &[(&str, &str)]) -> Client {
        let folder = tempfile::Builder::new().prefix("my café").tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let path = folder.path().canonicalize().unwrap().display().to_string();
        let path = path.replace(r"\\?\", "/").replace('\\', "/");
        let root = format!("file://{}/", path.replace(' ', "%20").replace('é', "%C3%A9"));
        let mut command = Command::new(BINARY);
        command.arg("lsp").args(flags).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.current_dir(folder.path()).spawn().unwrap();
        Client {
            replies: BufReader::new(server.stdout.take().unwrap()),
            server,
            folder,
            root,
            capabilities: Value::Null,
            diagnostics: BTreeMap::new(),
            received: Vec::new(),
            requests: 0,
        }
    }

    pub fn initialize(&mut self, parameters: Value) {
        self.capabilities = self.request("initialize", parameters).unwrap()["capabilities"].take();
        self.notify("initialized", json!({}));
    }

    /// Starts with `text` open as `g.grammar`, which is not on disk.
    pub fn editing(text: &str) -> Client {
        let mut client = Client::start(&[]);
        client.open("g.grammar", text);
        client
    }

    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') { name.to_owned() } else { format!("{}{name}", self.root) }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    /// The server's next message.
    pub fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.replies.read_line(&mut header).unwrap(), 0, "the server has stopped");
        }
        let length = header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
        let message: Value = serde_json::from_reader((&mut self.replies).take(length)).unwrap();
        assert_eq!(message["jsonrpc"], "2.0");
        if let Some(uri) = message["params"]["uri"].as_str() {
            self.diagnostics.insert(uri.to_owned(), message["params"]["diagnostics"].clone());
        }
        self.received.extend(message.get("method").map(|_| message.clone()));
        message
    }

    pub fn response(&mut self) -> Value {
        std::iter::repeat_with(|| self.receive()).find(|one| one.get("method").is_none()).unwrap()
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        let message = Message::from(Notification::new(method.to_owned(), parameters));
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Result<Value, ResponseError> {
        self.requests += 1;
        let message =
            Message::from(Request::new(self.requests.into(), method.to_owned(), parameters));
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
        let response: Response = serde_json::from_value(self.response()).unwrap();
        assert_eq!(response.id, self.requests.into());
        response.response_result
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let document =
            json!({ "uri": self.uri(name), "languageId": "ellkay", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, name: &str, change: Value) {
        let document = json!({ "uri": self.uri(name), "version": 2 });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    /// A request about a place, with the fields that any such request may need.
    pub fn ask(
        &mut self,
        what: &str,
        name: &str,
        at: (u32, u32),
        new_name: &str,
    ) -> Result<Value, ResponseError> {
        let parameters = json!({
            "textDocument": { "uri": self.uri(name) },
            "position": { "line": at.0, "character": at.1 },
            "context": { "includeDeclaration": true, "triggerKind": 1 },
            "options": { "tabSize": 4, "insertSpaces": true },
            "newName": new_name,
        });
        self.request(&format!("textDocument/{what}"), parameters)
    }

    pub fn at(&mut self, what: &str, name: &str, at: (u32, u32)) -> Value {
        self.ask(what, name, at, "").unwrap()
    }

    /// Each as `E0102 0:4-0:9`. The server publishes before it answers, so any request waits for them.
    pub fn diagnostics(&mut self, name: &str) -> Vec<String> {
        self.at("hover", name, (0, 0));
        let all = self.diagnostics[&self.uri(name)].as_array().unwrap().iter();
        all.map(|one| format!("{} {}", one["code"].as_str().unwrap(), range(&one["range"])))
            .collect()
    }

    /// As `g.grammar 0:4-0:9`.
    pub fn location(&self, uri: &str, place: &Value) -> String {
        format!("{} {}", uri.strip_prefix(&self.root).unwrap(), range(&place["range"]))
    }

    pub fn exit_status(&mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.await_exit()
    }

    /// The server's input stays open meanwhile.
    pub fn await_exit(&mut self) -> Option<i32> {
        let _input = self.server.stdin.take();
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // `wait` closes the server's input, which ends it.
        let _ = self.server.wait();
    }
}

pub fn frame(body: impl AsRef<[u8]>) -> Vec<u8> {
    let body = body.as_ref();
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

pub fn range(range: &Value) -> String {
    let [start, end] = ["start", "end"]
        .map(|side| format!("{}:{}", range[side]["line"], range[side]["character"]));
    format!("{start}-{end}")
}
