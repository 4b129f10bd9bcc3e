//! Telling that an input is not in the encoding that it was read in.

use std::ops::Range;

use super::decode::Undecodable;
use super::problem::Problem;

#[derive(Clone, Copy)]
pub enum Misencoding {
    /// `--encoding` was given, and does not fit.
    Undecodable(Undecodable),
    Utf16 {
        label: &'static str,
    },
    Utf32,
    NotUtf8 {
        byte: u8,
        offset: usize,
    },
}

impl Misencoding {
    /// Goes by the byte order mark, or else by the zeros that ASCII text has in UTF-16 and UTF-32.
    pub fn of_start(bytes: &[u8]) -> Option<Misencoding> {
        match bytes {
            [0xFF, 0xFE, 0, 0, ..]
            | [0, 0, 0xFE, 0xFF, ..]
            | [1..=0x7F, 0, 0, 0, _, _, 0, 0, ..]
            | [0, 0, 0, 1..=0x7F, 0, 0, ..] => Some(Misencoding::Utf32),
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, 1..=0x7F, 0, ..] => {
                Some(Misencoding::Utf16 { label: "utf-16le" })
            }
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => {
                Some(Misencoding::Utf16 { label: "utf-16be" })
            }
            _ => None,
        }
    }

    /// Empty if the whole input is at fault.
    pub fn span(self) -> Range<usize> {
        match self {
            Misencoding::Undecodable(undecodable) => undecodable.span(),
            Misencoding::Utf16 { .. } | Misencoding::Utf32 => 0..0,
            Misencoding::NotUtf8 { offset, .. } => offset..offset + 1,
        }
    }

    /// The way out is part of the message, since JSON has no field for help.
    pub fn problem(self, name: &str) -> Problem {
        let message = match self {
            Misencoding::Undecodable(undecodable) => undecodable.message(name),
            Misencoding::Utf16 { label } => {
                format!("{name} looks like UTF-16; read it with `--encoding {label}`")
            }
            Misencoding::Utf32 => format!(
                "{name} looks like UTF-32, which `--encoding` cannot decode; \
                 convert it, for example with `iconv -f UTF-32 -t UTF-8`"
            ),
            Misencoding::NotUtf8 { byte, .. } => format!(
                "{name} is not valid UTF-8: byte 0x{byte:02X} is out of place; \
                 if it is text, name its encoding, as in `--encoding latin1`"
            ),
        };
        Problem { span: self.span(), message, opener: None, help: None }
    }
}
