//! The text of a literal or a set to the characters that it stands for.

use std::str::Chars;

use super::ast::{Member, Name};
use super::scanner::Parsed;
use crate::diagnostics;

fn inside(lexeme: &Name) -> Chars<'_> {
    lexeme.text[1..lexeme.text.len() - 1].chars()
}

fn invalid<T>(lexeme: &Name, why: &str) -> Parsed<T> {
    Err(diagnostics::invalid_characters(lexeme.span, why).into())
}

pub fn literal(lexeme: &Name) -> Parsed<Vec<u32>> {
    let (mut rest, mut points) = (inside(lexeme), Vec::new());
    while let Some(letter) = rest.next() {
        let point = if letter == '\\' { escape(lexeme, &mut rest, "'")? } else { letter.into() };
        match (points.last_mut(), point) {
            (Some(high @ 0xD800..0xDC00), 0xDC00..0xE000) => {
                *high = 0x10000 + ((*high - 0xD800) << 10) + (point - 0xDC00);
            }
            _ => points.push(point),
        }
    }
    if points.is_empty() { invalid(lexeme, "a literal cannot be empty") } else { Ok(points) }
}

pub fn set(lexeme: &Name) -> Parsed<Vec<Member>> {
    let (mut rest, mut members) = (inside(lexeme), Vec::new());
    while let Some(first) = member(lexeme, &mut rest)? {
        // A hyphen that stands first or last is itself.
        if !rest.as_str().starts_with('-') || rest.as_str() == "-" {
            members.push(first);
            continue;
        }
        rest.next();
        match (first, member(lexeme, &mut rest)?) {
            (Member::Range(low, _), Some(Member::Range(high, _))) if low <= high => {
                members.push(Member::Range(low, high));
            }
            (Member::Range(..), Some(Member::Range(..))) => {
                return invalid(lexeme, "a range runs backwards");
            }
            _ => return invalid(lexeme, "a property cannot be the bound of a range"),
        }
    }
    if members.is_empty() { invalid(lexeme, "a set cannot be empty") } else { Ok(members) }
}

fn member(lexeme: &Name, rest: &mut Chars) -> Parsed<Option<Member>> {
    let point = match rest.next() {
        None => return Ok(None),
        Some('\\') if rest.as_str().starts_with(['p', 'P']) => {
            let is_negated = rest.next() == Some('P');
            let Some(name) = braced(rest) else {
                return invalid(lexeme, "a property is written as `\\p{Name}`");
            };
            return Ok(Some(Member::Property { name: name.to_owned(), is_negated }));
        }
        Some('\\') => escape(lexeme, rest, "]-")?,
        Some(letter) => letter.into(),
    };
    Ok(Some(Member::Range(point, point)))
}

fn braced<'a>(rest: &mut Chars<'a>) -> Option<&'a str> {
    let (inner, after) = rest.as_str().strip_prefix('{')?.split_once('}')?;
    *rest = after.chars();
    Some(inner)
}

/// What follows a backslash. `themselves` are the signs that may be escaped here.
fn escape(lexeme: &Name, rest: &mut Chars, themselves: &str) -> Parsed<u32> {
    let letter = match rest.next().unwrap_or('\\') {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'b' => '\x08',
        'f' => '\x0C',
        'u' => {
            let digits = braced(rest).or_else(|| {
                let (digits, after) = rest.as_str().split_at_checked(4)?;
                *rest = after.chars();
                Some(digits)
            });
            let digits = digits.filter(|it| it.bytes().all(|digit| digit.is_ascii_hexdigit()));
            return match digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()) {
                Some(point @ ..=0x10FFFF) => Ok(point),
                _ => invalid(lexeme, "`\\u` takes four hex digits, or up to 10FFFF in braces"),
            };
        }
        letter if letter == '\\' || themselves.contains(letter) => letter,
        letter => return invalid(lexeme, &format!("`\\{letter}` is no escape here")),
    };
    Ok(letter.into())
}
