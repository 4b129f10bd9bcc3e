//! `--encoding`, and the messages about input that needs it.

use serde_json::Value;

use crate::session::{LISTS, Session};

const READERS: [&str; 5] = [
    "parse g.grammar in",
    "parse g.grammar in --format json",
    "parse g.grammar - --format events",
    "parse g.grammar in --quiet --trace",
    "lex g.grammar in",
];

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// The start and the message of each error.
fn json_errors(session: &Session, flags: &str, input: &[u8]) -> Vec<(u64, String)> {
    let run = session.feed(&format!("parse g.grammar in --format json{flags}"), input);
    let output: Value = run.out.parse().unwrap();
    let pair = |error: &Value| (error["start"].as_u64().unwrap(), error["message"].to_string());
    output["errors"].as_array().unwrap().iter().map(pair).collect()
}

#[test]
fn decoded_input_gives_what_its_utf8_gives() {
    let session = Session::new(LISTS);
    let wide = "['é😀',\r\n 1 2]";
    let inputs = [
        ("utf-16", wide, utf16(&format!("\u{feff}{wide}"), u16::to_be_bytes)),
        ("UTF-16LE", wide, utf16(wide, u16::to_le_bytes)),
        ("latin1", "['café €']", b"['caf\xE9 \x80']".into()),
        ("shift_jis", "['日本', ?]", b"['\x93\xFA\x96\x7B', ?]".into()),
    ];
    for (label, text, bytes) in inputs {
        for line in READERS.into_iter().chain(["explore g.grammar in --out -"]) {
            let decoded = session.feed(&format!("{line} --encoding {label}"), &bytes);
            assert_eq!(decoded.to_string(), session.feed(line, text).to_string(), "{line} {label}");
        }
    }
}

#[test]
fn utf16_and_utf32_get_one_message_that_names_the_flag() {
    let session = Session::new(LISTS);
    let inputs = [
        (utf16("\u{feff}[1, 2]", u16::to_le_bytes), "`--encoding utf-16le`"),
        (utf16("[1, 2]", u16::to_be_bytes), "`--encoding utf-16be`"),
        ("[1]".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(), "looks like UTF-32"),
    ];
    for (input, words) in inputs {
        for line in ["parse g.grammar in", "parse g.grammar in --quiet", "lex g.grammar in"] {
            let run = session.feed(line, &input).expect(1, words);
            assert_eq!(run.err.matches("error:").count(), 1, "{run}");
        }
        let errors = json_errors(&session, "", &input);
        assert!(errors[0].1.contains(words), "{errors:?}");
        session.run("parse g.grammar in").expect(1, &format!("({} errors in all)", errors.len()));
    }
}

#[test]
fn a_byte_that_is_not_utf8_hides_no_error_and_none_hides_it() {
    let session = Session::new(LISTS);
    let input = b"[1 2, 3, 4,\n \xE9, 5, 6,\n 7 8]";
    for line in &READERS[..4] {
        let run = session.feed(line, input).expect(1, "byte 0xE9").expect(1, "`--encoding latin1`");
        run.expect(1, ":1:4").expect(1, ":2:2").expect(1, ":3:4");
    }
    let errors = json_errors(&session, "", input);
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.0)), [3, 13, 13, 25]);
    assert!(errors[1].1.contains("--encoding"), "{errors:?}");

    let crowded = [b"[", &*b"1, 2, 3, ? 4,\n".repeat(30), b"1, 2, \xE9]"].concat();
    for line in READERS {
        session.feed(line, &crowded).expect(1, "byte 0xE9").expect(1, "(32 errors in all)");
    }
}

#[test]
fn bytes_that_a_token_accepts_hide_no_error() {
    let session = Session::new(r#"RAW = "[" f:"="* "[" -> until("]" f "]"); s = RAW ";";"#);
    let run = session.feed("parse g.grammar in", b"[[caf\xE9]];;").expect(1, "found `;`");
    assert!(!run.err.contains("--encoding"), "{run}");
    let session = Session::new(r#"s = ("a" "\u{0}")* ".";"#);
    session.feed("parse g.grammar in", "a\0a\0..").expect(1, "found `.`");
}

#[test]
fn undecodable_bytes_are_an_error_beside_the_others() {
    let session = Session::new(LISTS);
    let input = b"['\x93\xFA',\n '\x81 ', '\x81 ']";
    let words = "is not valid Shift_JIS at byte 9 and in 1 more place";
    for line in READERS {
        session.feed(&format!("{line} --encoding sjis"), input).expect(1, words).expect(1, ":2:3");
    }
    session.run("explore g.grammar in --out - --encoding sjis").expect(2, words);

    let mut cut_short = utf16("[1 2] ", u16::to_le_bytes);
    cut_short.pop();
    let errors = json_errors(&session, " --encoding utf-16", &cut_short);
    assert!(
        errors[0].0 == 3 && errors[1].1.contains("not valid UTF-16LE at byte 10"),
        "{errors:?}"
    );
}

#[test]
fn an_unknown_label_is_refused() {
    let session = Session::new(LISTS);
    for label in ["klingon", "utf-32", "iso-2022-kr"] {
        let run = session.feed(&format!("parse g.grammar in --encoding {label}"), "[]");
        run.expect(2, label).expect(2, "WHATWG");
    }
}

#[test]
fn a_place_far_back_is_decoded_again() {
    let session = Session::new(LISTS);
    let lines = [b"'", &[0xE9; 2500][..], b"',\n"].concat().repeat(1000);
    let run = session
        .feed("parse g.grammar in -q --encoding latin1", [b"['\xE9', [", &*lines, b"1"].concat());
    run.expect(1, "in:1001:2").expect(1, "1 | ['é', [").expect(1, "opened here");
}
