//! Where an input comes from, and the encoding that it is read in.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::decode::{Reader, Undecodable};
use crate::file_name::{is_stdin, name};
use crate::outcome::Failure;

#[derive(clap::Args)]
pub struct EncodingFlag {
    /// Decode the input first, such as from `utf-16`, `latin1` or `shift_jis`
    ///
    /// The labels are those of the WHATWG Encoding Standard. Offsets then count the decoded UTF-8.
    #[arg(long, value_name = "LABEL", value_parser = encoding_for_label)]
    encoding: Option<&'static Encoding>,
}

impl EncodingFlag {
    pub fn source<'a>(&self, path: &'a Path) -> Source<'a> {
        Source { path, encoding: self.encoding }
    }
}

fn encoding_for_label(label: &str) -> Result<&'static Encoding, &'static str> {
    // The standard gives a few labels, such as `iso-2022-kr`, a decoder that refuses everything.
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or(
        "no encoding that can be decoded has this label; use one of the WHATWG Encoding Standard's, \
         such as `utf-16le`, `utf-16be`, `latin1`, `windows-1251`, `shift_jis` or `gbk`, or \
         convert the file to UTF-8",
    )
}

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub path: &'a Path,
    /// Without one, the bytes are taken as they are.
    pub encoding: Option<&'static Encoding>,
}

impl Source<'_> {
    pub fn name(self) -> String {
        name(self.path)
    }

    pub fn open(self) -> Result<Reader, Failure> {
        let bytes: Box<dyn Read> = match is_stdin(self.path) {
            true => Box::new(io::stdin()),
            false => Box::new(File::open(self.path).map_err(|error| self.failure(error))?),
        };
        Ok(Reader::new(bytes, self.encoding))
    }

    /// All of the text, or its first `limit` bytes.
    pub fn read(self, limit: u64) -> Result<(Vec<u8>, Option<Undecodable>), Failure> {
        let (mut reader, mut text) = (self.open()?, Vec::new());
        reader.by_ref().take(limit).read_to_end(&mut text).map_err(|error| self.failure(error))?;
        Ok((text, reader.undecodable()))
    }

    pub fn failure(self, error: io::Error) -> Failure {
        Failure::reading(self.path, error)
    }
}

/// Standard input can be read only once, and the second reader would quietly get nothing.
pub fn check_stdin_once<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), Failure> {
    match paths.into_iter().filter(|path| is_stdin(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::new("`-` (standard input) can stand for one file only")),
    }
}
