//! Text and sets of characters, as the grammar language writes them.

use crate::chars::Chars;

fn is_legible(letter: char) -> bool {
    matches!(letter, ' '..='~') || letter.is_alphanumeric() && letter < '\u{250}'
}

fn escaped(letter: char, signs: &str) -> String {
    match letter {
        '\n' => "\\n".to_owned(),
        '\r' => "\\r".to_owned(),
        '\t' => "\\t".to_owned(),
        _ if letter == '\\' || signs.contains(letter) => format!("\\{letter}"),
        _ if is_legible(letter) => letter.to_string(),
        _ => format!("\\u{{{:04X}}}", u32::from(letter)),
    }
}

pub fn string(text: &str) -> String {
    // Words of any script are more use as they are. A lone character is often meant as a number.
    let is_word = text.chars().nth(1).is_some();
    let letters = text.chars().map(|letter| match is_word && letter.is_alphanumeric() {
        true => letter.to_string(),
        false => escaped(letter, "\""),
    });
    format!("\"{}\"", letters.collect::<String>())
}

/// A regex for exactly `text`.
pub fn regex(text: &str) -> String {
    let letters = text.chars().map(|letter| escaped(letter, "/.+*?()|[]{}^$"));
    format!("/{}/", letters.collect::<String>())
}

/// The ranges as characters, with those on either side of the surrogates as one.
fn letter_ranges(chars: &Chars) -> Vec<(char, char)> {
    let letters = |&(low, high): &(u32, u32)| char::from_u32(low).zip(char::from_u32(high));
    let mut ranges: Vec<_> = chars.ranges().iter().filter_map(letters).collect();
    ranges.dedup_by(|next, kept| {
        let touches = (kept.1, next.0) == ('\u{D7FF}', '\u{E000}');
        if touches {
            kept.1 = next.1;
        }
        touches
    });
    ranges
}

/// Adds characters to the inside of a regex's `[…]`.
pub fn push_members(class: &mut String, chars: &Chars) {
    for (low, high) in letter_ranges(chars) {
        // Doubled, these two are operators.
        let signs = if class.ends_with(low) { "[]^-&~" } else { "[]^-" };
        *class += &escaped(low, signs);
        if low != high {
            *class += if u32::from(low) + 1 == u32::from(high) { "" } else { "-" };
            *class += &escaped(high, "[]^-");
        }
    }
}

pub fn class(members: &str, is_negated: bool) -> String {
    format!("/[{}{members}]/", if is_negated { "^" } else { "" })
}

/// The shortest of the usual forms for one character out of `chars`, which is not empty.
pub fn set(chars: &Chars) -> String {
    let others = chars.negated();
    let [own_ranges, other_ranges] = [chars, &others].map(letter_ranges);
    match (chars.only_letter(), others.only_letter()) {
        _ if others.is_empty() => ".".to_owned(),
        (Some(letter), _) => string(&letter.to_string()),
        (_, Some(letter)) => format!("!{}", string(&letter.to_string())),
        _ => {
            let (mut members, is_negated) = (String::new(), other_ranges.len() < own_ranges.len());
            push_members(&mut members, if is_negated { &others } else { chars });
            class(&members, is_negated)
        }
    }
}

/// `'a'..'z'`, if both bounds are characters.
pub fn range(low: u32, high: u32) -> Option<String> {
    let [low, high] = [char::from_u32(low)?, char::from_u32(high)?].map(|it| escaped(it, "'"));
    Some(format!("'{low}'..'{high}'"))
}
