//! Bytes in some encoding to UTF-8, a chunk at a time, so that a stream stays a stream.
//!
//! As in the WHATWG Encoding Standard, a byte order mark overrules the encoding and is dropped, and
//! U+FFFD stands for bytes that cannot be decoded.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::ops::Range;

use encoding_rs::{Decoder, DecoderResult, Encoding};

const CHUNK: usize = 64 << 10;
const REPLACEMENT: &str = "\u{FFFD}";

/// The first bytes that could not be decoded.
#[derive(Clone, Copy)]
pub struct Undecodable {
    encoding: &'static Encoding,
    /// Where they are in the file.
    file_offset: usize,
    /// Where their U+FFFD is in the text.
    text_offset: usize,
    /// How many places after them could not be decoded either.
    others: usize,
}

impl Undecodable {
    pub fn span(self) -> Range<usize> {
        self.text_offset..self.text_offset + REPLACEMENT.len()
    }

    pub fn message(self, name: &str) -> String {
        let others = match self.others {
            0 => String::new(),
            1 => " and in 1 more place".to_owned(),
            count => format!(" and in {count} more places"),
        };
        let (encoding, at) = (self.encoding.name(), self.file_offset);
        format!(
            "{name} is not valid {encoding} at byte {at}{others}; \
             it is damaged, or `--encoding` names the wrong encoding"
        )
    }
}

pub enum Reader {
    Plain(Box<dyn Read>),
    Decoding(Box<Decoding>),
}

impl Reader {
    pub(super) fn new(bytes: Box<dyn Read>, encoding: Option<&'static Encoding>) -> Reader {
        let Some(encoding) = encoding else { return Reader::Plain(bytes) };
        Reader::Decoding(Box::new(Decoding {
            bytes: BufReader::with_capacity(CHUNK, bytes),
            decoder: encoding.new_decoder(),
            text: Cursor::default(),
            file_offset: 0,
            text_offset: 0,
            has_ended: false,
            undecodable: None,
        }))
    }

    /// So far. It may lie a little past what has been read.
    pub fn undecodable(&self) -> Option<Undecodable> {
        match self {
            Reader::Plain(_) => None,
            Reader::Decoding(decoding) => decoding.undecodable,
        }
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Reader::Plain(bytes) => bytes.read(buffer),
            Reader::Decoding(decoding) => {
                while decoding.text.fill_buf()?.is_empty() && !decoding.has_ended {
                    decoding.next_chunk()?;
                }
                decoding.text.read(buffer)
            }
        }
    }
}

pub struct Decoding {
    bytes: BufReader<Box<dyn Read>>,
    decoder: Decoder,
    /// The latest chunk, decoded.
    text: Cursor<String>,
    /// How much has gone into the decoder, and how much has come out.
    file_offset: usize,
    text_offset: usize,
    has_ended: bool,
    undecodable: Option<Undecodable>,
}

impl Decoding {
    /// Waits for one read only, and decodes whatever that gave.
    fn next_chunk(&mut self) -> io::Result<()> {
        let chunk = self.bytes.fill_buf()?;
        self.has_ended = chunk.is_empty();
        let (mut text, mut taken) = (String::new(), 0);
        // Room for the longest that the chunk can get: the decoder does not make any.
        let mut room = vec![0; 3 * chunk.len() + 16];
        loop {
            let (result, read, written) = self.decoder.decode_to_utf8_without_replacement(
                &chunk[taken..],
                &mut room,
                self.has_ended,
            );
            taken += read;
            text += str::from_utf8(&room[..written]).expect("the decoder writes whole characters");
            match result {
                DecoderResult::InputEmpty => break,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(length, read_after) => {
                    let first = Undecodable {
                        encoding: self.decoder.encoding(),
                        file_offset: self.file_offset + taken - usize::from(length + read_after),
                        text_offset: self.text_offset + text.len(),
                        others: 0,
                    };
                    match &mut self.undecodable {
                        Some(earlier) => earlier.others += 1,
                        none => *none = Some(first),
                    }
                    text += REPLACEMENT;
                }
            }
        }
        self.bytes.consume(taken);
        self.file_offset += taken;
        self.text_offset += text.len();
        self.text = Cursor::new(text);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{GB18030, ISO_2022_JP, SHIFT_JIS, UTF_8, UTF_16LE};

    use super::*;

    #[test]
    fn it_makes_no_difference_where_a_read_ends() {
        let cases: [(_, &[u8], _, _); 6] = [
            (UTF_16LE, b"\xFE\xFF\0a\xD8\x3D\xDE\0", "a😀", None),
            (UTF_16LE, b"\xFF\xFEa\0\x3D\xD8b\0c", "a\u{FFFD}b\u{FFFD}", Some((4, 1, 1))),
            (UTF_8, b"\xEF\xBBa", "\u{FFFD}a", Some((0, 0, 0))),
            (SHIFT_JIS, b"\x93\xFA\x81 \x96\x7B", "日\u{FFFD} 本", Some((2, 3, 0))),
            (GB18030, b"a\x81\x30\x81 ", "a\u{FFFD}0\u{FFFD} ", Some((1, 1, 1))),
            (ISO_2022_JP, b"\x1B$BF|\x1B(Ba", "日a", None),
        ];
        for (encoding, bytes, expected, fault) in cases {
            for cut in 0..=bytes.len() {
                let pieces = Box::new(bytes[..cut].chain(&bytes[cut..]));
                let (mut reader, mut text) = (Reader::new(pieces, Some(encoding)), String::new());
                reader.read_to_string(&mut text).unwrap();
                let found = reader.undecodable().map(|u| (u.file_offset, u.text_offset, u.others));
                assert_eq!((&*text, found), (expected, fault), "cut at {cut}");
            }
        }
    }
}
