//! Messages from and to the editor.
//!
//! The lsp-server crate is not used for this: it stops at the first malformed message, cannot answer
//! with a null id, and does not show which messages are waiting.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use super::framing::Framer;
use super::message::{self, Answer, Message, ResponseError};
use super::uri;

/// As much as a pipe usually holds.
const CHUNK_BYTES: usize = 64 << 10;

pub enum Event {
    Message(Message),
    /// Nothing came in the time given.
    Quiet,
    Closed,
}

pub struct Connection {
    /// It has no bound, so that the editor can go on writing during a check.
    chunks: Receiver<io::Result<Vec<u8>>>,
    framer: Framer,
    waiting: VecDeque<Message>,
    output: Box<dyn Write>,
}

impl Connection {
    pub fn new(mut input: Box<dyn Read + Send>, output: Box<dyn Write>) -> io::Result<Self> {
        let (sender, chunks) = mpsc::channel();
        // Never joined, since it may still be waiting for input when the server exits.
        thread::Builder::new().spawn(move || {
            let mut buffer = vec![0; CHUNK_BYTES];
            loop {
                let chunk = match input.read(&mut buffer) {
                    Ok(0) => return,
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    read => read.map(|length| buffer[..length].to_vec()),
                };
                let has_failed = chunk.is_err();
                if sender.send(chunk).is_err() || has_failed {
                    return;
                }
            }
        })?;
        Ok(Connection { chunks, framer: Framer::default(), waiting: VecDeque::new(), output })
    }

    pub fn receive(&mut self, patience: Duration) -> io::Result<Event> {
        loop {
            if let Some(message) = self.waiting.pop_front() {
                return Ok(Event::Message(message));
            }
            match self.chunks.recv_timeout(patience) {
                Ok(chunk) => self.take_in(&chunk?),
                Err(RecvTimeoutError::Timeout) => return Ok(Event::Quiet),
                Err(RecvTimeoutError::Disconnected) => return Ok(Event::Closed),
            }
        }
    }

    /// Whether a notification with this method has arrived, and is yet to be received.
    pub fn is_waiting(&mut self, wanted: &str) -> io::Result<bool> {
        while let Ok(chunk) = self.chunks.try_recv() {
            self.take_in(&chunk?);
        }
        let mut waiting = self.waiting.iter();
        Ok(waiting.any(|m| matches!(m, Message::Notification { method, .. } if method == wanted)))
    }

    fn take_in(&mut self, chunk: &[u8]) {
        self.waiting.extend(self.framer.feed(chunk).iter().flat_map(message::read));
    }

    pub fn respond(&mut self, id: Value, answer: Answer) -> io::Result<()> {
        self.send(match answer {
            Ok(result) => json!({ "id": id, "result": result }),
            Err(ResponseError { code, message }) => {
                json!({ "id": id, "error": { "code": code as i32, "message": message } })
            }
        })
    }

    pub fn send(&mut self, mut message: Value) -> io::Result<()> {
        uri::unwrap_all(&mut message);
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        self.output
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
        self.output.flush()
    }
}
