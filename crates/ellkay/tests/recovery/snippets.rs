//! Errors as text for a terminal.

use ellkay::runtime::LineIndex;

use crate::JSON;

/// The lines under the first error's message.
fn excerpt(text: &[u8]) -> Vec<String> {
    let snippet = LineIndex::new(text).snippet(&JSON.parse(text).errors()[0]);
    snippet.lines().skip(1).map(str::to_owned).collect()
}

#[test]
fn it_shows_the_place_the_message_and_the_opener() {
    let text = format!("{{\"a\": [1{}}}", "\r\n".repeat(9));
    let wanted = "10:1: missing `]` before `}`; `[` is not closed
 1 | {\"a\": [1
   |       - opened here
10 | }
   | ^
";
    assert_eq!(LineIndex::new(&text).snippet(&JSON.parse(&text).errors()[0]), wanted);
}

#[test]
fn marks_stand_under_tabs_and_wide_and_combining_characters() {
    let text = "\t[\"日本e\u{301}\" \"😀\"]";
    let wanted = ["1 |     [\"日本e\u{301}\" \"😀\"]", "  |              ^^^^"];
    assert_eq!(excerpt(text.as_bytes()), wanted);
}

#[test]
fn nothing_that_could_upset_a_terminal_gets_through() {
    assert_eq!(excerpt(b"[\x1b\xff]"), ["1 | [\u{fffd}\u{fffd}]", "  |  ^^"]);
}

#[test]
fn a_long_line_is_cut() {
    let text = format!("[{0}: {0}1]", "1,".repeat(500));
    let lines = excerpt(text.as_bytes());
    assert_eq!(lines[0], format!("1 | ...{}: {}...", "1,".repeat(40), "1,".repeat(39)));
    assert_eq!(lines[1], format!("  | {}^", " ".repeat(83)));
}
