//! The texts that spans point into.

use std::sync::OnceLock;

use index_vec::IndexVec;

use crate::FileId;

#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: IndexVec<FileId, Source>,
}

#[derive(Clone, Debug)]
struct Source {
    name: String,
    text: String,
    /// Built when first needed, since most files never get a diagnostic.
    line_starts: OnceLock<Vec<usize>>,
}

impl Sources {
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file under the name that diagnostics show.
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        self.files.push(Source {
            name: name.into(),
            text: text.into(),
            line_starts: OnceLock::new(),
        })
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len()).map(FileId::new)
    }

    pub fn name(&self, file: FileId) -> &str {
        &self.files[file].name
    }

    pub fn text(&self, file: FileId) -> &str {
        &self.files[file].text
    }

    /// The offset at which each line starts. LF, CRLF and a lone CR each end one.
    pub fn line_starts(&self, file: FileId) -> &[usize] {
        self.files[file].line_starts.get_or_init(|| {
            let bytes = self.text(file).as_bytes();
            let ends_line = |&at: &usize| {
                bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
            };
            std::iter::once(0).chain((0..bytes.len()).filter(ends_line).map(|at| at + 1)).collect()
        })
    }

    /// Both start at 1, and columns count characters.
    pub fn line_column(&self, file: FileId, offset: usize) -> (usize, usize) {
        let offset = self.clamp(file, offset);
        let line = self.line_index(file, offset);
        (line + 1, self.text(file)[self.line_starts(file)[line]..offset].chars().count() + 1)
    }

    /// The line that holds `offset`, counted from 0.
    pub fn line_index(&self, file: FileId, offset: usize) -> usize {
        self.line_starts(file).partition_point(|&start| start <= offset) - 1
    }

    /// The nearest character boundary at or before `offset`.
    pub fn clamp(&self, file: FileId, offset: usize) -> usize {
        let text = self.text(file);
        (0..=offset.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0)
    }
}
