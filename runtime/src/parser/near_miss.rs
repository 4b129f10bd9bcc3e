//! Tells a mistyped keyword.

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
