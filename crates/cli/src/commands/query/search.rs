//! Searching one file. It prints nothing itself, since files are searched out of order.

use std::io::Read;
use std::mem;

use ellkay::runtime::{ErrorKind, LineIndex, Tree};
use ellkay::{Entry, Grammar, MatchError, Query};

use super::in_order::{Post, Unwanted};
use super::print::{Format, Printer};
use super::walk::Found;
use crate::commands::parse::MOST_FOR_A_TREE;
use crate::input::{EncodingFlag, Misencoding, Source, Undecodable};
use crate::outcome::Failure;

/// A file with a NUL among this many bytes at its start is taken to be binary.
const BINARY_PROBE: u64 = 8 << 10;
/// Output is sent on in pieces of about this many bytes.
const CHUNK: usize = 64 << 10;

pub enum Message {
    /// Whole lines of output.
    Lines(Vec<u8>),
    Warning(String),
    Failed(Failure),
    Done(Searched),
}

pub enum Searched {
    Binary,
    Text { name: String, has_match: bool, has_errors: bool },
}

pub struct Search<'a> {
    pub query: Query<'a>,
    pub entry: Entry<'a>,
    pub encoding: &'a EncodingFlag,
    pub format: Format,
    pub max_depth: usize,
    pub max_work: usize,
    pub max_steps: usize,
}

struct Contents {
    text: Vec<u8>,
    undecodable: Option<Undecodable>,
}

impl Search<'_> {
    pub fn run(&self, found: Found, post: Post<Message>) -> Result<(), Unwanted> {
        let (path, is_named) = match found {
            Found::File { path, is_named } => (path, is_named),
            Found::Unreadable(failure) => return post(Message::Failed(failure)),
            Found::Warning(text) => return post(Message::Warning(text)),
        };
        let source = self.encoding.source(&path);
        let name = source.name();
        let Contents { text, undecodable } = match read(source, is_named) {
            Ok(Some(contents)) => contents,
            Ok(None) => return post(Message::Done(Searched::Binary)),
            Err(failure) => return post(Message::Failed(failure)),
        };
        let tree = self.entry.parse_with_limits(&text[..], self.max_depth, self.max_work);
        if tree.errors().first().is_some_and(|error| error.kind() == ErrorKind::TooLarge) {
            let message = format!("{name} is too large to search: a tree takes less than 4 GiB");
            return post(Message::Failed(Failure::new(message)));
        }
        let has_match = self.print_matches(&name, &tree, post)?;
        let misencoding = undecodable.map(Misencoding::Undecodable);
        if let Some(cause) = misencoding.or_else(|| guess_misencoding(source, &tree)) {
            post(Message::Warning(cause.problem(&name).message))?;
        }
        let has_errors = misencoding.is_some() || !tree.errors().is_empty();
        post(Message::Done(Searched::Text { name, has_match, has_errors }))
    }

    /// It tells whether there was one.
    fn print_matches(
        &self,
        file: &str,
        tree: &Tree<&Grammar>,
        post: Post<Message>,
    ) -> Result<bool, Unwanted> {
        let (text, mut printer, mut out) = (tree.root().bytes(), None, Vec::new());
        let mut failure = None;
        for found in self.query.matches(tree.root()).max_steps(self.max_steps) {
            match found {
                Ok(found) => {
                    let lines = || LineIndex::new(text);
                    let new = || Printer { format: self.format, file, text, lines: lines() };
                    let written = printer.get_or_insert_with(new).write(&mut out, &found);
                    written.expect("writing to memory cannot fail");
                }
                Err(error) => failure = Some(too_many_steps(file, text, &error)),
            }
            if out.len() >= CHUNK {
                post(Message::Lines(mem::take(&mut out)))?;
            }
        }
        if !out.is_empty() {
            post(Message::Lines(out))?;
        }
        failure.map(Message::Failed).map_or(Ok(()), post)?;
        Ok(printer.is_some())
    }
}

/// Nothing for a binary file that was found in a folder.
fn read(source: Source, is_named: bool) -> Result<Option<Contents>, Failure> {
    let (mut reader, mut text) = (source.open()?, Vec::with_capacity(CHUNK));
    let mut read_on = |text: &mut Vec<u8>, most| {
        reader.by_ref().take(most).read_to_end(text).map_err(|error| source.failure(error))
    };
    read_on(&mut text, BINARY_PROBE)?;
    // UTF-16 is full of NULs too, but the user should hear that it needs a flag.
    if !is_named && memchr::memchr(0, &text).is_some() && Misencoding::of_start(&text).is_none() {
        return Ok(None);
    }
    read_on(&mut text, MOST_FOR_A_TREE)?;
    Ok(Some(Contents { text, undecodable: reader.undecodable() }))
}

/// As `parse` does, it blames the encoding only where it has caused an error.
fn guess_misencoding(source: Source, tree: &Tree<&Grammar>) -> Option<Misencoding> {
    if tree.errors().is_empty() || source.encoding.is_some() {
        return None;
    }
    Misencoding::of_start(tree.root().bytes()).or_else(|| {
        let mut unmatched = tree.root().tokens().filter(|leaf| leaf.kind().name() == "?");
        unmatched.find_map(|leaf| {
            let at = str::from_utf8(leaf.bytes()).err()?.valid_up_to();
            Some(Misencoding::NotUtf8 { byte: leaf.bytes()[at], offset: leaf.span().start + at })
        })
    })
}

fn too_many_steps(file: &str, text: &[u8], error: &MatchError) -> Failure {
    let place = LineIndex::new(text).position(error.span().start);
    Failure::new(format!(
        "{file}:{place}: {error}, so the rest of the file was not searched; \
         tie its children down with anchors or labels, or raise `--max-steps`"
    ))
}
