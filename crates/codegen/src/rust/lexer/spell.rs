//! Rust's spelling of bytes, sets of bytes and lists. Only printable ASCII comes out.

use crate::writer::Writer;
use ellkay_lowering::scan::ranges;

/// The longest list, with what stands around it, that stays on one line.
const ONE_LINE: usize = 92;

pub fn byte(byte: u8) -> String {
    match byte {
        b'"' => "b'\"'".to_owned(),
        b'\t' | b'\n' | b'\r' | b' '..=b'~' => format!("b'{}'", byte.escape_ascii()),
        _ => format!("{byte:#04x}"),
    }
}

pub fn byte_string(text: &[u8]) -> String {
    format!("b\"{}\"", text.escape_ascii())
}

pub fn pattern(ascii: u128, non_ascii: bool) -> String {
    let range = |(first, last)| {
        if first == last { byte(first) } else { format!("{}..={}", byte(first), byte(last)) }
    };
    ranges(ascii, non_ascii).into_iter().map(range).collect::<Vec<_>>().join(" | ")
}

/// A pattern for ascending numbers.
pub fn ids(ids: &[u16]) -> String {
    let run = |run: &[u16]| match run {
        [first, .., last] => format!("{first}..={last}"),
        _ => run[0].to_string(),
    };
    ids.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>().join(" | ")
}

/// Prints `items` between `open` and `close`, on one line if they fit and otherwise filling lines.
pub fn list(out: &mut Writer, open: &str, items: impl IntoIterator<Item = String>, close: &str) {
    let items: Vec<String> = items.into_iter().collect();
    let width = items.iter().map(|item| item.len() + 2).sum::<usize>() + open.len() + close.len();
    if width <= ONE_LINE {
        out.line(format!("{open}{}{close}", items.join(", ")));
    } else {
        out.open(open);
        out.list(items);
        out.close(close);
    }
}
