use ellkay_syntax::{Sources, decode, encode_like, render};

const TEXT: &str = "X = \"é😀\";\r\n";

#[test]
fn each_encoding_is_read_and_written_back() {
    let marked = format!("\u{FEFF}{TEXT}");
    let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [TEXT.as_bytes(), marked.as_bytes(), &little, &big] {
        assert_eq!(decode(bytes).as_deref(), Ok(TEXT));
        assert_eq!(encode_like(bytes, TEXT), bytes);
    }
}

#[test]
fn other_encodings_are_named() {
    let cases: [(&[u8], &str); 7] = [
        (b"X = \"\xE9\";", "legacy code page"),
        (b"X\0 \0=\0", "UTF-16 without a byte order mark"),
        (b"\0X\0 \0=", "UTF-16 without a byte order mark"),
        (b"\xFF\xFEX\0 ", "not valid UTF-16"),
        (b"\xFF\xFE\0\xD8", "not valid UTF-16"),
        (b"\xFF\xFE\0\0X\0\0\0", "UTF-32"),
        (b"X\0\0\0", "UTF-32"),
    ];
    for (bytes, words) in cases {
        let mut sources = Sources::new();
        let diagnostic = decode(bytes).unwrap_err().report("old.grammar", &mut sources);
        let message = render(&diagnostic, &sources, false);
        assert!(message.contains(words) && message.contains("old.grammar"), "{message}");
    }
}

#[test]
fn every_line_end_counts_once_and_columns_count_characters() {
    let mut sources = Sources::new();
    let file = sources.add("f", "a\r\nb\rc\né😀x");
    let places = [0, 3, 5, 7, 10, 13, 99].map(|offset| sources.line_column(file, offset));
    assert_eq!(places, [(1, 1), (2, 1), (3, 1), (4, 1), (4, 2), (4, 3), (4, 4)]);
}
