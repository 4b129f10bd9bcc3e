//! The look of each kind of token: its `@highlight`, or else a guess from its text, its name, its
//! pattern and its modes.

use ellkay_analysis::grammar::{Grammar, ModeAction, ModeId, Token, TokenId, TokenOrigin};
use ellkay_analysis::resolve::TokenPattern;
use ellkay_automata::Patterns;
use heck::ToSnakeCase;
use index_vec::{IndexVec, index_vec};

use super::alphabets::{Alphabet, Ascii, alphabets, ascii};
use super::{Class, Look};
use crate::parser::message_names::text_of;

const QUOTES: &str = "\"'`";
const SPACE: Ascii = ascii(" \t\n\r\x0b\x0c");
const DIGITS: Ascii = ascii("0123456789");
const LETTERS: Ascii = ascii("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
/// More letters than hexadecimal digits, suffixes, `inf` and `nan` have between them.
const MANY_LETTERS: u32 = 24;

const STRING: Look = Look::Coloured(Class::String);
const COMMENT: Look = Look::Coloured(Class::Comment);

pub fn looks(
    grammar: &Grammar,
    patterns: &Patterns,
    by_token: &IndexVec<TokenId, Option<TokenPattern>>,
) -> IndexVec<TokenId, Look> {
    let alphabets = alphabets(patterns);
    let own = |(token, pattern): (&Token, &Option<TokenPattern>)| {
        let guessed = || guess(token, pattern.map(|it| alphabets[it.pattern]));
        token.highlight.map_or_else(guessed, Look::Coloured)
    };
    let mut looks = grammar.tokens.iter().zip(by_token).map(own).collect();
    inherit_from_openers(grammar, &mut looks);
    looks
}

fn guess(token: &Token, alphabet: Option<Alphabet>) -> Look {
    let is_within = |set: Ascii| alphabet.is_some_and(|it| it.all != 0 && it.all & !set == 0);
    match token.origin {
        TokenOrigin::Eof | TokenOrigin::Layout | TokenOrigin::Bom => Look::Blank,
        TokenOrigin::Unmatched => Look::Plain,
        _ if is_within(SPACE) => Look::Blank,
        // A backslash that joins two lines is no comment, and nor is a stray control character.
        _ if token.trivia && is_within(ascii("\\ \x7f") | 0xffff_ffff) => Look::Blank,
        _ if token.trivia => {
            let is_spacing = |it: Alphabet| it.first & SPACE != 0 && it.all != Ascii::MAX;
            let is_blank = by_name(token) == Some(Look::Blank) && alphabet.is_none_or(is_spacing);
            if is_blank || token.name == "BOM" { Look::Blank } else { COMMENT }
        }
        _ => match text_of(token) {
            Some(text) => by_text(text),
            None => (alphabet.filter(|_| token.fence.is_none()).and_then(by_list))
                .or_else(|| by_name(token))
                .or(token.fence.as_ref().map(|_| STRING))
                .or(alphabet.map(by_alphabet))
                .unwrap_or(Look::Plain),
        },
    }
}

fn by_text(text: &str) -> Look {
    let is_bracket = |it: char| "()[]{}".contains(it);
    match text {
        _ if text.trim().is_empty() => Look::Blank,
        _ if text.ends_with(|it| QUOTES.contains(it)) => STRING,
        _ if text.contains(char::is_alphabetic) || text == "_" => Look::Coloured(Class::Keyword),
        _ if text.contains(char::is_numeric) => Look::Coloured(Class::Number),
        _ if text.contains(is_bracket) => Look::Bracket,
        "," | ";" | "." | ":" | "::" => Look::Separator,
        _ => Look::Coloured(Class::Operator),
    }
}

/// A pattern that lists its texts, as `"true" | "false"` and `"+" | "-"` do.
fn by_list(Alphabet { first, all, is_open, .. }: Alphabet) -> Option<Look> {
    if is_open || all & ascii(QUOTES) != 0 || first & DIGITS != 0 || all == 0 {
        return None;
    }
    Some(match all {
        _ if all & LETTERS != 0 => Look::Coloured(Class::Keyword),
        _ if all & !(ascii("()[]{}") | SPACE) == 0 => Look::Bracket,
        _ if all & !(ascii(",;.:") | SPACE) == 0 => Look::Separator,
        _ => Look::Coloured(Class::Operator),
    })
}

/// The last word of the name that says what the token is, as in `LONG_STRING` or `StringLiteral`.
fn by_name(token: &Token) -> Option<Look> {
    let name = token.name.to_snake_case();
    let by_word = |word: &str| {
        Some(match word {
            "" | "ws" | "space" | "spaces" | "whitespace" | "newline" => Look::Blank,
            "comment" | "shebang" => COMMENT,
            "string" | "str" => STRING,
            "number" | "num" | "integer" | "int" | "float" => Look::Coloured(Class::Number),
            "regex" | "regexp" => Look::Coloured(Class::Regexp),
            "name" | "identifier" | "ident" | "id" => Look::NAME,
            _ => return None,
        })
    };
    name.rsplit('_').find_map(by_word)
}

fn by_alphabet(Alphabet { first, last, all, .. }: Alphabet) -> Look {
    let is_quote = |set: Ascii| set != 0 && set & !ascii(QUOTES) == 0;
    let has_many_letters = |set: Ascii| (set & LETTERS).count_ones() >= MANY_LETTERS;
    match all {
        _ if is_quote(first) || is_quote(last) => STRING,
        _ if first & DIGITS != 0 && !has_many_letters(first) => Look::Coloured(Class::Number),
        _ if all & ascii(" ") != 0 => Look::Plain,
        _ if has_many_letters(all) => Look::NAME,
        _ if all & DIGITS != 0 => Look::Coloured(Class::Number),
        _ if all & LETTERS != 0 || all == 0 => Look::NAME,
        _ => Look::Coloured(Class::Operator),
    }
}

/// In a mode that only quotes enter, text is part of a string. A token that finishes the text of one
/// with `more` has that one's look, since it is reported with all of the text.
fn inherit_from_openers(grammar: &Grammar, looks: &mut IndexVec<TokenId, Look>) {
    // For each mode, the look that its openers share, and whether they all have `more`.
    let mut openers: IndexVec<ModeId, Option<(Look, bool)>> = index_vec![None; grammar.modes.len()];
    for (id, token) in grammar.tokens.iter_enumerated() {
        for action in &token.actions {
            let (ModeAction::Push(mode) | ModeAction::Switch(mode)) = *action else { continue };
            let (look, is_more) = openers[mode].unwrap_or((looks[id], true));
            let look = if look == looks[id] { look } else { Look::Plain };
            openers[mode] = Some((look, is_more && token.is_more));
        }
    }
    let outside = &grammar.modes[ModeId::DEFAULT].tokens;
    for (mode, opener) in grammar.modes.iter().zip(openers) {
        let Some((look @ Look::Coloured(class), is_more)) = opener else { continue };
        let is_quoted = matches!(class, Class::String | Class::Regexp | Class::Comment);
        // A mode that passes over white space holds code, and the token that entered it was only a string.
        let is_text = !mode.tokens.iter().any(|&id| grammar.tokens[id].trivia);
        for &id in mode.tokens.iter().filter(|id| outside.binary_search(id).is_err()) {
            let token = &grammar.tokens[id];
            let is_piece = text_of(token).is_none() && looks[id] != Look::Blank;
            let inherits = is_quoted && (is_more || is_text && is_piece);
            if inherits && token.highlight.is_none() && !token.trivia {
                looks[id] = look;
            }
        }
    }
}
