//! A grammar file's bytes to its text, without the byte order mark. Line ends stay as they are.

use crate::{Diagnostic, Sources, Span, diagnostics};

/// Why some bytes are not a grammar's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Undecodable {
    /// `lossy` is the text with replacement characters, the first of them at `offset`.
    NotUtf8 {
        lossy: String,
        offset: usize,
        byte: u8,
    },
    Utf16WithoutMark,
    BrokenUtf16,
    Utf32,
}

/// Decodes UTF-8, with or without a byte order mark, or UTF-16 with one.
pub fn decode(bytes: &[u8]) -> Result<String, Undecodable> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err(Undecodable::Utf32),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        // A grammar begins with two ASCII characters, and NUL can begin none.
        [1..=0x7F, 0, 1..=0x7F, 0, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => {
            Err(Undecodable::Utf16WithoutMark)
        }
        [1..=0x7F, 0, 0, 0, ..] | [0, 0, 0, 1..=0x7F, ..] => Err(Undecodable::Utf32),
        _ => utf8(bytes),
    }
}

/// `text` in the encoding, and with the byte order mark, that the file `original` has.
pub fn encode_like(original: &[u8], text: &str) -> Vec<u8> {
    let units = std::iter::once(0xFEFF).chain(text.encode_utf16());
    match original {
        [0xFF, 0xFE, ..] => units.flat_map(u16::to_le_bytes).collect(),
        [0xFE, 0xFF, ..] => units.flat_map(u16::to_be_bytes).collect(),
        [0xEF, 0xBB, 0xBF, ..] => format!("\u{FEFF}{text}").into_bytes(),
        _ => text.into(),
    }
}

fn utf8(bytes: &[u8]) -> Result<String, Undecodable> {
    str::from_utf8(bytes).map(str::to_owned).map_err(|error| Undecodable::NotUtf8 {
        lossy: String::from_utf8_lossy(bytes).into_owned(),
        offset: error.valid_up_to(),
        byte: bytes[error.valid_up_to()],
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Undecodable> {
    let (pairs, []) = bytes.as_chunks() else { return Err(Undecodable::BrokenUtf16) };
    char::decode_utf16(pairs.iter().copied().map(unit))
        .collect::<Result<_, _>>()
        .map_err(|_| Undecodable::BrokenUtf16)
}

impl Undecodable {
    /// Adds what can be shown of the file to `sources`, and describes the problem.
    pub fn report(self, name: &str, sources: &mut Sources) -> Diagnostic {
        let mut whole_file = |reason| {
            sources.add(name, "");
            diagnostics::unsupported_encoding(name, reason)
        };
        match self {
            Undecodable::Utf16WithoutMark => {
                whole_file("looks like UTF-16 without a byte order mark")
            }
            Undecodable::BrokenUtf16 => whole_file("begins as UTF-16 but is not valid UTF-16"),
            Undecodable::Utf32 => whole_file("looks like UTF-32"),
            Undecodable::NotUtf8 { lossy, offset, byte } => {
                let file = sources.add(name, lossy);
                let end = offset + char::REPLACEMENT_CHARACTER.len_utf8();
                diagnostics::not_utf8(name, Span { file, start: offset, end }, byte)
            }
        }
    }
}
