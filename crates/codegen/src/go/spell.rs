//! Values and any text in, Go that means just that out.

use crate::portable::{Program, quoted};
use crate::writer::Writer;

pub fn token(program: &Program<'_>, kind: impl Into<usize>) -> String {
    format!("Token{}", program.names.tokens[kind.into()])
}

pub fn string(text: &str) -> String {
    quoted(text, |character| match u32::from(character) {
        code @ ..=0xFFFF => format!("\\u{code:04x}"),
        code => format!("\\U{code:08x}"),
    })
}

/// A string literal of bytes, which need not be UTF-8.
pub fn bytes(text: &[u8]) -> String {
    let text: String = text.iter().copied().map(char::from).collect();
    quoted(&text, |byte| format!("\\x{:02x}", u32::from(byte)))
}

/// An untyped constant.
pub fn byte(byte: u8) -> String {
    match byte {
        b'\'' | b'\\' => format!("'\\{}'", char::from(byte)),
        b' '..=b'~' => format!("'{}'", char::from(byte)),
        _ => format!("{byte:#04x}"),
    }
}

/// gofmt and vet take these for build constraints, and the compiler refuses a byte order mark.
pub fn comment(text: &str) -> String {
    let defused = (crate::writer::comment(text).replace("+build", "\\+build"))
        .replace("go:build", "go\\:build")
        .replace('\u{feff}', "\\ufeff");
    format!("// {defused}").trim_end().into()
}

/// Only within a group of declarations, since gofmt rewrites the comments outside.
pub fn doc(lines: &[String], out: &mut Writer) {
    lines.iter().for_each(|line| out.line(comment(line)));
}

/// A composite literal, where `start` ends with its opening brace.
pub fn literal(start: String, items: Vec<String>, out: &mut Writer) {
    if items.is_empty() {
        return out.line(start + "}");
    }
    out.open(start);
    out.list(items);
    out.close("}");
}

/// gofmt sets a label, or the head of a `case`, one level out.
pub fn label(text: impl AsRef<str>, out: &mut Writer) {
    out.dedent();
    out.open(format!("{}:", text.as_ref()));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        assert_eq!(bytes(b"a\"\\\n\xef"), r#""a\"\\\x0a\xef""#);
        assert_eq!([b'\'', b'a', 0x80].map(byte), [r"'\''", "'a'", "0x80"]);
        assert_eq!(comment("+build\n "), r"// \+build\n");
    }
}
