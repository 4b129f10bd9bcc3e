//! ANTLR's ways to write one character out of several, to patterns.

use regex_syntax::hir::{Class, HirKind};

use crate::chars::{Chars, in_both_cases};
use crate::g4::ast::Member;
use crate::pattern::{Form, Pattern};
use crate::spell;

/// Gives the name of a property that it does not know as its error.
pub fn set(members: &[Member], is_negated: bool, is_caseless: bool) -> Result<Pattern, String> {
    let (mut chars, mut class, mut has_names) = (Vec::new(), String::new(), false);
    for member in members {
        let ranges = match *member {
            Member::Range(low, high) if is_caseless => in_both_cases(low, high),
            Member::Range(low, high) => vec![(low, high)],
            Member::Property { ref name, is_negated } => {
                let (own, regex_name) = property(name).ok_or(name)?;
                let own = if is_negated { own.negated() } else { own };
                if let Some(name) = regex_name {
                    class += &format!("\\{}{{{name}}}", if is_negated { 'P' } else { 'p' });
                    chars.extend(own.ranges());
                    has_names = true;
                    continue;
                }
                own.ranges().to_vec()
            }
        };
        ranges.iter().for_each(|&range| spell::push_members(&mut class, &Chars::new([range])));
        chars.extend(ranges);
    }
    let listed = Chars::new(chars);
    // The regex crate negates two ranges wrongly if only the surrogates lie between them.
    let may_go_wrong = is_negated && !has_names && listed.contains('\u{D7FF}');
    let is_trivial = listed.letters().nth(1).is_none() || listed.negated().is_empty();
    let chars = if is_negated { listed.negated() } else { listed };
    Ok(match may_go_wrong || is_trivial {
        true => Pattern::set(chars),
        false => Form::Set(chars, spell::class(&class, is_negated)).into(),
    })
}

pub fn range(low: u32, high: u32, is_caseless: bool) -> Pattern {
    let ranges = if is_caseless { in_both_cases(low, high) } else { vec![(low, high)] };
    match spell::range(low, high).filter(|_| ranges.len() == 1) {
        Some(spelling) => Form::Set(Chars::new(ranges), spelling).into(),
        None => Pattern::set(Chars::new(ranges)),
    }
}

/// The characters of a Unicode property, and its name in a regex if it has one there.
fn property(name: &str) -> Option<(Chars, Option<&str>)> {
    let key = loosely(name);
    let block_name = ["block=", "blk=", "in"].iter().find_map(|prefix| key.strip_prefix(prefix));
    let derived = match key.as_str() {
        "emojipresentation=emojidefault" => Some(r"[\p{Emoji}&&\p{Emoji_Presentation}]"),
        "emojipresentation=textdefault" => Some(r"[\p{Emoji}--\p{Emoji_Presentation}]"),
        "emojipresentation=text" => Some(r"\P{Emoji}"),
        "emojirk" => Some(r"[\p{Regional_Indicator}*#0-9©®™〰〽]"),
        "emojinrk" => Some(r"[\p{Emoji}--[\p{Regional_Indicator}*#0-9©®™〰〽]]"),
        "cs" | "surrogate" => return Some((Chars::default(), None)),
        _ => None,
    };
    let is_word = name.chars().all(|it| it.is_ascii_alphanumeric() || "_-=".contains(it));
    let named = is_word.then(|| regex_class(&format!("\\p{{{name}}}"))).flatten();
    let unnamed = || derived.and_then(regex_class).or_else(|| block(block_name?));
    named.map(|chars| (chars, Some(name))).or_else(|| Some((unnamed()?, None)))
}

/// Unicode matches names without regard to case, spaces, hyphens and underscores.
fn loosely(name: &str) -> String {
    name.to_ascii_lowercase().replace([' ', '-', '_'], "")
}

fn regex_class(regex: &str) -> Option<Chars> {
    Some(match regex_syntax::parse(regex).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => {
            Chars::new(class.iter().map(|range| (range.start().into(), range.end().into())))
        }
        HirKind::Literal(literal) => Chars::one(str::from_utf8(&literal.0).ok()?.parse().ok()?),
        _ => return None,
    })
}

fn block(key: &str) -> Option<Chars> {
    // Every block begins at a multiple of 16.
    let starts = (0..=u32::from(char::MAX)).step_by(16).filter_map(char::from_u32);
    let mut blocks: Vec<_> = starts.filter_map(unicode_blocks::find_unicode_block).collect();
    blocks.dedup();
    let block = blocks.iter().find(|block| loosely(block.name()) == key)?;
    Some(Chars::new([(block.start(), block.end())]))
}
