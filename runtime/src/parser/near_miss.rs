//! Tells a mistyped keyword or operator.

use alloc::vec::Vec;
use core::ops::Range;

/// How many words before an error may be a mistyped keyword.
const MOST_WORDS: usize = 16;

/// Whether `text` is `keyword` but for case, and for one letter that is missing, extra, wrong or
/// swapped with the next.
pub(crate) fn is_near_miss(text: &[u8], keyword: &str) -> bool {
    let keyword = keyword.as_bytes();
    let is_word = |word: &[u8]| word.len() > 1 && word.iter().all(u8::is_ascii_alphabetic);
    if text.len().abs_diff(keyword.len()) > 1 || !is_word(text) || !is_word(keyword) {
        return false;
    }
    let same = text.iter().zip(keyword).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    let (text, keyword) = (&text[same..], &keyword[same..]);
    let agree_after = |typed: usize, meant: usize| {
        let rests = text.get(typed..).zip(keyword.get(meant..));
        rests.is_some_and(|(text, keyword)| text.eq_ignore_ascii_case(keyword))
    };
    let is_swapped = || agree_after(2, 2) && [text[1], text[0]].eq_ignore_ascii_case(&keyword[..2]);
    agree_after(0, 0) || agree_after(0, 1) || agree_after(1, 0) || agree_after(1, 1) || is_swapped()
}

/// Whether `meant` is the mark `text` twice, as `==` is for `=`.
pub(crate) fn is_doubled(text: &[u8], meant: &str) -> bool {
    matches!(*text, [mark] if mark.is_ascii_punctuation() && meant.as_bytes() == [mark, mark])
}

pub(crate) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The last words on the last line of `text` that is not blank, the last first.
pub(crate) fn last_words(text: &[u8]) -> Vec<Range<usize>> {
    let (mut words, mut end) = (Vec::new(), text.trim_ascii_end().len());
    while end > 0 && !matches!(text[end - 1], b'\n' | b'\r') && words.len() < MOST_WORDS {
        let length = text[..end].iter().rev().take_while(|&&byte| is_word_byte(byte)).count();
        words.extend((length > 0).then_some(end - length..end));
        end -= length.max(1);
    }
    words
}

pub(crate) fn has_word(text: &[u8], word: &str) -> bool {
    text.split(|&byte| !is_word_byte(byte)).any(|it| it == word.as_bytes())
}
