//! Any text in, a C literal or comment that means just that text out.

/// The longest string literal that C11 compilers must accept.
const LONGEST_LITERAL: usize = 4095;

/// A string literal in ASCII. An octal escape, unlike a hexadecimal one, has a fixed length.
pub fn string(text: &[u8]) -> String {
    if text.len() > LONGEST_LITERAL {
        let line = |bytes: &[u8]| bytes.iter().map(|byte| format!("'\\{byte:o}',")).collect();
        let lines: Vec<String> = text.chunks(12).map(line).collect();
        return format!("(const char[]){{\n{}0}}", lines.join("\n"));
    }
    let spell = |(at, &byte): (usize, &u8)| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        // Two question marks would begin a trigraph.
        b'?' if text[..at].ends_with(b"?") => "\\?".to_owned(),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.iter().enumerate().map(spell).collect::<String>())
}

/// An `int` constant with the byte's unsigned value.
pub fn byte(byte: u8) -> String {
    match byte {
        b'\'' | b'\\' => format!("'\\{}'", char::from(byte)),
        b' '..=b'~' => format!("'{}'", char::from(byte)),
        _ => format!("{byte:#04x}"),
    }
}

/// One line for the inside of a block comment, with no pair that opens or ends one or begins a trigraph.
pub fn comment(text: &str) -> String {
    let mut line = String::new();
    for character in crate::writer::comment(text).chars() {
        if matches!(
            (line.chars().next_back(), character),
            (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?')
        ) {
            line.push(' ');
        }
        line.push(character);
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        assert_eq!(string("???/\"\\é1\0".as_bytes()), r#""?\?\?/\"\\\303\2511\000""#);
        assert_eq!(comment("/*/ ???/\n"), r"/ * / ? ? ?/\n");
        assert_eq!([b'\'', b'a', 0x80].map(byte), [r"'\''", "'a'", "0x80"]);
    }
}
