//! The texts that the editor has open.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;

use lsp_types::{Range, TextDocumentContentChangeEvent, Uri};
use serde_json::Value;

use super::message::Refusal;
use super::position::Encoding;
use super::uri;

#[derive(Clone, PartialEq, Eq)]
pub struct Document {
    pub uri: Uri,
    pub version: Option<i32>,
    /// Grows with each opening or change of any document, whatever versions the editor gives.
    pub revision: u64,
    pub text: Rc<String>,
    /// If so, the editor may have another text, until it next sends a whole one.
    missed_a_change: bool,
}

impl Document {
    /// To be asked before an edit is made from the text.
    pub fn check_in_step(&self) -> Result<(), Refusal> {
        if !self.missed_a_change {
            return Ok(());
        }
        let path = uri::to_path(&self.uri);
        Err(format!(
            "a change to {} may have been lost; close it and open it again",
            path.display()
        ))
    }
}

#[derive(Default)]
pub struct Documents {
    /// Links are not followed, since two paths to one file are two texts in the editor.
    by_path: BTreeMap<PathBuf, Document>,
    revision: u64,
    pub encoding: Encoding,
}

impl Documents {
    pub fn iter(&self) -> impl Iterator<Item = &Document> {
        self.by_path.values()
    }

    pub fn get(&self, uri: &Uri) -> Option<&Document> {
        self.by_path.get(&uri::to_path(uri))
    }

    pub fn open(&mut self, params: &Value) -> Result<(), String> {
        let uri = subject(params).ok_or(NO_URI)?;
        let text = params["textDocument"]["text"].as_str().ok_or("there is no `text`")?;
        self.revision += 1;
        let document = Document {
            uri,
            version: version(params),
            revision: self.revision,
            text: Rc::new(text.to_owned()),
            missed_a_change: false,
        };
        self.by_path.insert(uri::to_path(&document.uri), document);
        Ok(())
    }

    pub fn change(&mut self, params: &Value) -> Result<(), String> {
        let Some(uri) = subject(params) else {
            self.lose_change();
            return Err(NO_URI.to_owned());
        };
        let document =
            self.by_path.get_mut(&uri::to_path(&uri)).ok_or("the document is not open")?;
        let changes: Vec<TextDocumentContentChangeEvent> =
            serde_json::from_value(params["contentChanges"].clone()).map_err(|error| {
                document.missed_a_change = true;
                error.to_string()
            })?;
        self.revision += 1;
        (document.version, document.revision) = (version(params), self.revision);
        for change in changes {
            match change.range {
                Some(range) => {
                    replace(Rc::make_mut(&mut document.text), range, &change.text, self.encoding)
                }
                None => (document.text, document.missed_a_change) = (change.text.into(), false),
            }
        }
        Ok(())
    }

    pub fn close(&mut self, params: &Value) -> Result<(), String> {
        self.by_path.remove(&uri::to_path(&subject(params).ok_or(NO_URI)?));
        Ok(())
    }

    /// Notes that a change could not be read, nor which document it was for.
    pub fn lose_change(&mut self) {
        self.by_path.values_mut().for_each(|document| document.missed_a_change = true);
    }
}

const NO_URI: &str = "there is no `uri`";

/// The document that a message is about.
pub fn subject(params: &Value) -> Option<Uri> {
    uri::read(&params["textDocument"]["uri"])
}

fn version(params: &Value) -> Option<i32> {
    params["textDocument"]["version"].as_i64()?.try_into().ok()
}

fn replace(text: &mut String, range: Range, new: &str, encoding: Encoding) {
    for end in [range.start, range.end] {
        // An edit between the halves of a surrogate pair leaves lone surrogates in the editor.
        if let Some(pair) = encoding.split_pair(text, end) {
            text.replace_range(pair, "\u{FFFD}\u{FFFD}");
        }
    }
    let [start, end] = [range.start, range.end].map(|end| encoding.offset(text, end));
    text.replace_range(start..end.max(start), new);
}
