//! Quoted text to the characters it stands for, and back.

use std::ops::Range;

/// `text` in double quotes with JSON's escapes, which is how a token without a name is called.
pub fn json_string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// Decodes the text between the quotes. A bad escape is reported and becomes U+FFFD.
pub(crate) fn unescape(body: &str, mut bad_escape: impl FnMut(Range<usize>)) -> String {
    let mut text = String::with_capacity(body.len());
    let mut done = 0;
    while let Some(distance) = body[done..].find('\\') {
        let start = done + distance;
        text.push_str(&body[done..start]);
        let (character, length) = escape(&body[start + 1..]);
        done = start + 1 + length;
        text.push(character.unwrap_or_else(|| {
            bad_escape(start..done);
            char::REPLACEMENT_CHARACTER
        }));
    }
    text + &body[done..]
}

/// The character that `rest` stands for after a backslash, and how many of its bytes that takes.
fn escape(rest: &str) -> (Option<char>, usize) {
    if let Some(inside) = rest.strip_prefix("u{") {
        let digits = inside.bytes().take_while(u8::is_ascii_alphanumeric).count();
        let closed = inside[digits..].starts_with('}');
        let value =
            u32::from_str_radix(&inside[..digits], 16).ok().filter(|_| closed && digits <= 6);
        return (value.and_then(char::from_u32), "u{".len() + digits + usize::from(closed));
    }
    let first = rest.chars().next();
    let character = match first {
        Some('n') => Some('\n'),
        Some('r') => Some('\r'),
        Some('t') => Some('\t'),
        Some('0') => Some('\0'),
        Some('\\' | '\'' | '"') => first,
        _ => None,
    };
    (character, first.map_or(0, char::len_utf8))
}
