//! The vector code, against loops over single bytes. `tests/cross/run` runs these on other processors.
//!
//! Every input is a heap block of its exact length, so that valgrind sees a read past its end.

use ellkay_runtime::machine::simd::{first, mask, Mask, RangeSet, ALL, BLOCK};
use ellkay_runtime::machine::{Class, Keywords, MISS};
use std::process::Command;

const NAME: Class = Class::of(&[(b'0', b'9'), (b'_', b'_'), (b'a', b'z')]);
const STRING: Class = Class::except(&[(0x80, 0x1f), (b'"', b'"')]);

/// The places of the bytes in a mask.
fn places(mask: Mask) -> Vec<usize> {
    let bits = (0..Mask::BITS).map(|bit| mask & 1 << bit).filter(|&bit| bit != 0);
    let mut places: Vec<usize> = bits.map(first).collect();
    places.dedup();
    places
}

#[test]
fn masks_find_exactly_the_bytes_of_a_range() {
    let bounds = [0, 1, 0x1f, b'0', b'9', 0x7e, 0x7f, 0x80, 0x81, 0xfe, 0xff];
    for (low, high) in bounds.into_iter().flat_map(|low| bounds.map(|high| (low, high))) {
        if low == u8::wrapping_add(high, 1) {
            continue;
        }
        let ranges = [(low, high), (b'x', b'x')];
        let holds = |byte: u8| match low <= high {
            true => (low..=high).contains(&byte) || byte == b'x',
            false => byte >= low || byte <= high || byte == b'x',
        };
        // With the longer step, neighbours differ in their top bits, so a carry between them shows.
        for (start, step) in (0..=255).step_by(BLOCK).flat_map(|start| [(start, 1), (start, 127)]) {
            let block: Box<[u8; BLOCK]> =
                Box::new(std::array::from_fn(|index| ((start + index) * step) as u8));
            let those = |test: &dyn Fn(u8) -> bool| {
                Vec::from_iter((0..BLOCK).filter(|&at| test(block[at])))
            };
            let found = mask(&ranges, &block);
            assert_eq!(places(found), those(&holds), "{ranges:?} in {block:?}");
            assert_eq!(places(found ^ ALL), those(&|byte| !holds(byte)), "{ranges:?} in {block:?}");
            if low <= high && high.is_ascii() {
                let set = RangeSet::new(&ranges);
                assert_eq!(set.mask(&block, 0), found, "{ranges:?} in {block:?}");
                let wide = those(&|byte| holds(byte) || !byte.is_ascii());
                assert_eq!(places(set.mask(&block, ALL)), wide, "{ranges:?} in {block:?}");
            }
        }
    }
}

#[test]
fn a_run_ends_at_its_first_other_byte_or_with_the_input() {
    for length in 0..56 {
        for stop in 0..=length {
            let input: Box<[u8]> =
                (0..length).map(|at| if at == stop { b'"' } else { b'a' }).collect();
            for start in [0, stop / 2, stop] {
                assert_eq!(NAME.skip::<3>(&input, start), stop);
                assert_eq!(STRING.skip::<0>(&input, start), stop);
            }
        }
    }
}

#[test]
fn text_passes_whole_valid_characters_only() {
    let stops: [&[u8]; 12] = [
        b"",
        b"\"",
        b"\n",
        "\u{fffe}".as_bytes(),
        b"\x80",
        b"\xc0\x80",
        b"\xc3",
        b"\xe0\x9f\x80",
        b"\xe2\x82a",
        b"\xed\xa0\x80",
        b"\xf0\x8f\x80\x80",
        b"\xf4\x90\x80\x80",
    ];
    for count in 0..30 {
        let text: String = "é a€\u{d7ff}😀\u{10ffff}\u{800}".chars().cycle().take(count).collect();
        for stop in stops {
            for rest in [0, if stop.is_empty() { 0 } else { 20 }] {
                let input: Box<[u8]> = [text.as_bytes(), stop, &vec![b'a'; rest]].concat().into();
                for utf8 in [false, std::str::from_utf8(&input).is_ok()] {
                    assert_eq!(STRING.skip_text(&[0xef], &input, 0, utf8), text.len(), "{input:?}");
                }
            }
        }
    }
}

#[test]
fn a_keyword_matches_by_its_whole_text() {
    static KEYWORDS: Keywords<1, 1, 2> = Keywords::new(1, [0], &[(b"az@[_for", 7)]);
    let find = |text: &[u8]| KEYWORDS.find(&[text, b"        "].concat(), 0, text.len(), 9);
    let caseless = |text: &[u8]| KEYWORDS.find_caseless(text, 0, text.len(), 9);
    assert_eq!(
        [find(b"az@[_for"), find(b"az@[_fo"), find(b"az@[_form"), find(b"\0")],
        [7, 9, 9, 9]
    );
    assert_eq!([caseless(b"AZ@[_fOr"), caseless(b"az`[_for"), caseless(b"az@{_for")], [7, 9, 9]);
    assert_eq!(KEYWORDS.find(b"az", 0, 2, 9), MISS);
}

#[test]
#[ignore = "needs valgrind"]
fn no_scan_reads_past_its_input() {
    // By default valgrind forgives an aligned load that is only partly in a block.
    let checks = ["--quiet", "--error-exitcode=99", "--partial-loads-ok=no", "--leak-check=no"];
    let tests = std::env::current_exe().unwrap();
    let status =
        Command::new("valgrind").args(checks).arg(tests).status().expect("cannot run valgrind");
    assert!(status.success());
}
