//! The line index, against counting from the start.

use ellkay::runtime::{LineIndex, Position};
use proptest::prelude::*;

fn at(line: usize, column: usize) -> Position {
    Position { line, column }
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::with_cases(40) })]

    #[test]
    fn positions_match_a_count(text in "(a{0,300}|[aé€😀]{0,120}|\r|\n|\r\n){0,8}") {
        let index = LineIndex::new(&text);
        let (mut place, mut units) = (at(1, 1), 1);
        for (offset, character) in text.char_indices().chain([(text.len(), ' ')]) {
            prop_assert_eq!(index.position(offset), place);
            prop_assert_eq!(index.position(offset + character.len_utf8() - 1), place);
            prop_assert_eq!(index.utf16_position(offset), at(place.line, units));
            let inside_crlf = character == '\n' && text[..offset].ends_with('\r');
            let back = Some(offset - usize::from(inside_crlf));
            prop_assert_eq!(index.offset(place), back);
            prop_assert_eq!(index.utf16_offset(at(place.line, units)), back);
            if character == '\n' || character == '\r' && !text[offset..].starts_with("\r\n") {
                (place, units) = (at(place.line + 1, 1), 1);
            } else {
                (place.column, units) = (place.column + 1, units + character.len_utf16());
            }
        }
    }
}

#[test]
fn marks_bad_bytes_and_places_out_of_range() {
    let index = LineIndex::new(b"\xEF\xBB\xBFa\xFF\x80b\r\nc");
    assert_eq!([0, 3, 6, 99].map(|o| index.position(o)), [at(1, 1), at(1, 1), at(1, 4), at(2, 2)]);
    assert_eq!([0, 1, 2, 3].map(|n| index.line_span(n)), [None, Some(3..7), Some(9..10), None]);
    assert_eq!(index.offset(at(1, usize::MAX)), Some(7));
    assert_eq!([at(3, 1), at(1, 0)].map(|place| index.offset(place)), [None, None]);
}
