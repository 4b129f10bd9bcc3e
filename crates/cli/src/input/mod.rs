//! The text that `parse` and `lex` examine: opening it, and showing its errors.

mod history;
mod report;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use history::History;
pub use report::{Problem, Report};

use crate::outcome::Failure;

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// How messages call a file.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    if is_stdin(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| Failure::reading(path, error))?))
}

/// All of a file, or its first `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = open(path)?.take(limit).read_to_end(&mut bytes);
    read.map_err(|error| Failure::reading(path, error))?;
    Ok(bytes)
}

/// Standard input can be read only once, and the second reader would quietly get nothing.
pub fn check_stdin_once<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), Failure> {
    match paths.into_iter().filter(|path| is_stdin(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::new("`-` (standard input) can stand for one file only")),
    }
}
