//! Places in grammar files.

index_vec::define_index_type! {
    /// A grammar file: the root or one that it imports.
    pub struct FileId = u32;
}

/// Byte offsets into a file's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of a later one. Across files it stays as it is.
    pub fn to(self, last: Span) -> Span {
        if self.file == last.file && self.start <= last.end {
            Span { end: last.end, ..self }
        } else {
            self
        }
    }
}
