//! Puts an error and its repair into words, and the repair into an edit of the text.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::characters::{decode, width, INVISIBLE};
use crate::error::{Edit, RawError};
use crate::lexer::broken::Broken;
use crate::parser::expected::{passed, Remainder};
use crate::parser::general::General;
use crate::parser::repair_tables::NAMES_ANYWHERE;
use crate::parser::search::{Repair, Search, QUIET_TOKENS};
use crate::parser::stack::SEARCH_DEPTH;

/// A message lists this many things at most, and counts the rest.
const MOST_LISTED: usize = 16;
/// A longer list than this gives way to a repair that worked.
const SHORT_LIST: usize = 4;
/// And a longer one than this, to the one token that the open rule cannot do without.
const LONG_LIST: usize = 6;
/// How many characters of the input a message quotes.
const MOST_QUOTED: usize = 24;

impl General<'_> {
    /// Gives `error`, which has its data, a message and perhaps an edit.
    pub fn explain(&self, search: &Search, error: &mut RawError) {
        let (words, unnamed) = self.expected_words(search, &error.expected);
        let repair = search.best.filter(|_| search.consumed >= QUIET_TOKENS);
        // One of the many tokens that a name stands for is only a guess, and is not shown.
        let is_telling = |&symbol: &u16| unnamed.contains(&self.supply.kind_of(symbol));
        let lead = repair.and_then(|repair| self.first_supplied(search, repair)).filter(is_telling);
        let wanted = lead.map(|symbol| self.word(self.supply.kind_of(symbol).into()));
        let has_text = |symbol| !self.text_of(self.token_for(symbol, search.mode)).is_empty();
        let deletes = repair.is_none_or(|repair| repair.delete);
        let only_deletes = repair.is_some_and(|it| it.insert.is_none() && it.close_to.is_none());
        let found = self.found_words(search, &error.expected);
        let text = &self.supply.source.bytes()[search.found.start..search.found.end];
        // "Unexpected" cannot stand before words such as "a name".
        let has_own_text = !self.text_of(search.found.kind).is_empty();
        let bare = if has_own_text || text.is_empty() { found.clone() } else { quote(text) };
        let required = self.required_token(search, &error.expected);
        error.edit =
            repair.filter(|_| lead.is_some() || only_deletes).and_then(|it| self.edit(search, it));

        let meant = search.meant.filter(|_| repair.is_some() && search.is_meant());
        let fault =
            search.broken.as_ref().filter(|_| deletes).and_then(|it| self.fault(search, it));
        let is_indent =
            self.supply.lexis.tables.layout.is_some_and(|it| it.indent == search.found.kind);
        error.message = if let Some(keyword) = meant {
            error.edit = repair.and_then(|repair| self.edit(search, repair));
            let keyword = self.text_of(self.supply.kind_of(keyword));
            format!("unexpected {bare}; did you mean `{keyword}`?")
        } else if let Some((message, edit)) = fault {
            error.edit = edit;
            message
        } else if is_indent {
            error.edit = None;
            "unexpected indentation".into()
        } else if let Some(wanted) = wanted.filter(|_| !deletes && lead.is_some_and(has_text)) {
            format!("missing {wanted} before {found}")
        } else if let Some(wanted) = wanted.filter(|_| words.len() > SHORT_LIST) {
            if error.opener.is_some() || required == lead.map(|it| self.supply.kind_of(it)) {
                format!("expected {wanted}, found {found}")
            } else {
                format!("unexpected {bare}; {wanted} would fit here")
            }
        } else if words.is_empty() || (only_deletes && words.len() > SHORT_LIST) {
            format!("unexpected {bare}")
        } else if let Some(required) = required.filter(|_| words.len() > LONG_LIST) {
            format!("expected {}, found {found}", self.word(required.into()))
        } else {
            format!("expected {}, found {found}", list(&words))
        };
    }

    fn word(&self, index: usize) -> &str {
        &self.tables.words[index]
    }

    /// The first item that cannot be left out, if that is one token.
    fn required_token(&self, search: &Search, expected: &[u16]) -> Option<u16> {
        let mut kinds = self.tables.members(search.expected.required?.point.first);
        kinds.next().filter(|kind| *kind != 0 && expected.contains(kind) && kinds.next().is_none())
    }

    /// The token that a repair inserts, or the closer that the parser was waiting for.
    fn first_supplied(&self, search: &Search, repair: Repair) -> Option<u16> {
        let awaited = search.expected.required.filter(|place| place.point.closes != 0);
        let closer = awaited.and_then(|_| self.supplied(search, repair).first().copied());
        repair.insert.or(closer)
    }

    /// Nothing if the repair supplies more than tokens whose text is known.
    fn edit(&self, search: &Search, repair: Repair) -> Option<Edit> {
        let (ahead, base) = (&self.engine.ahead, self.engine.reporter.base);
        let layout = self.supply.lexis.tables.layout;
        if let Some(end) = repair.close_to {
            let ends_line =
                |first| layout.is_some_and(|it| self.tables.contains(first, it.newline));
            let mut items = passed(self.tables, &self.engine.stack, search.state, Some(end));
            if !items.all(|(it, closes)| closes || it.is_optional() || ends_line(it.point.first)) {
                return None;
            }
        }
        let mut text = String::new();
        for symbol in self.supplied(search, repair) {
            let own = self.text_of(self.token_for(symbol, search.mode));
            let is_word = |it: char| it.is_ascii_alphanumeric();
            let is_apart = !(repair.delete && search.meant == Some(symbol));
            let space = if is_apart && own.starts_with(is_word) { " " } else { "" };
            text += &format!("{space}{}{space}", Some(own).filter(|own| !own.is_empty())?);
        }
        // An insertion goes after the last token, unless that is before a line's indentation.
        let gap = ahead.queue[ahead.gap_before(ahead.place(search.index))].lexeme.start;
        let starts_line = matches!(self.supply.source.bytes()[..gap], [] | [.., b'\n']);
        let gap = base + if starts_line { search.found.start } else { gap };
        let found = base + search.found.start..base + search.found.end;
        let span = if repair.delete { found } else { gap..gap };
        (!repair.delete || !span.is_empty()).then_some(Edit { span, text })
    }

    /// What is wrong with a broken token, if that says more than its text would.
    fn fault(&self, search: &Search, broken: &Broken) -> Option<(String, Option<Edit>)> {
        let word = self.word(self.reported(broken.kind).into());
        let rest = &self.supply.source.bytes()[broken.stop..];
        if broken.is_quoted && broken.ending.is_empty() {
            return Some((format!("{word} is not closed"), None));
        }
        if !matches!(rest, [] | [b'\n' | b'\r', ..]) {
            let character = quote(&rest[..decode(rest).1]);
            let is_telling =
                self.text_of(broken.kind).is_empty() && (broken.is_quoted || rest[0] != b' ');
            return is_telling.then(|| (format!("{character} cannot stand here in {word}"), None));
        }
        let stop = self.engine.reporter.base + broken.stop;
        let edit = Edit { span: stop..stop, text: broken.ending.clone() };
        let is_borne_out = search.consumed >= QUIET_TOKENS
            && search.best.is_some_and(|it| it.widen || broken.end == search.found.end);
        let end = if rest.is_empty() { "input" } else { "the line" };
        let message = format!("{word} is not closed before the end of {end}");
        broken.is_quoted.then_some((message, is_borne_out.then_some(edit)))
    }

    fn found_words(&self, search: &Search, expected: &[u16]) -> String {
        let found = search.found;
        let (word, text) =
            (self.word(found.kind.into()), &self.supply.source.bytes()[found.start..found.end]);
        if found.kind == self.tables.unmatched() && !text.is_empty() {
            return quote(text);
        }
        // The same token would have done after another gap.
        let context = self.supply.lexis.context.filter(|_| expected.contains(&found.kind));
        match context.map_or(0, |context| context.remark(found.symbol)) {
            0 => word.into(),
            remark => format!("{word} {}", self.word(remark as usize)),
        }
    }

    /// The places in `named` of the rules that may begin here, and of the sets that are no rule's.
    fn names(&self, search: &Search) -> Vec<u32> {
        let Some(repairs) = self.repairs else {
            return (0..self.tables.named.len() as u32).collect();
        };
        let steps = search.expected.steps.iter();
        let mut lists: Vec<u32> = steps.map(|&step| repairs.step_names[step as usize]).collect();
        if search.index == 0 {
            let stack = &self.engine.stack;
            let mut remainder = Remainder::new(self.tables, stack, search.state, SEARCH_DEPTH);
            while let Some(place) = remainder.next(self.tables, stack) {
                lists.push(repairs.point_names[place.id as usize]);
                if !place.is_optional() {
                    break;
                }
            }
        }
        lists.extend((search.index > 0 || search.expected.is_foreseen).then_some(NAMES_ANYWHERE));
        lists.push(repairs.point_names[0]);
        lists.iter().flat_map(|&list| repairs.names(list)).copied().collect()
    }

    /// What was expected, for people: names of rules in place of their many tokens, then the tokens
    /// that those leave, and the end of input last. Also the kinds that share their name with no other.
    fn expected_words(&self, search: &Search, expected: &[u16]) -> (Vec<&str>, Vec<u16>) {
        let tables = self.tables;
        let (mut words, mut left, mut alone) = (Vec::new(), expected.to_vec(), Vec::new());
        for index in self.names(search) {
            let members: Vec<u16> = tables.members(tables.named[index as usize]).collect();
            let is_among = |kinds: &[u16], kind: &u16| kinds.binary_search(kind).is_ok();
            let gained = members.iter().filter(|kind| is_among(&left, kind)).count();
            if gained >= members.len().min(2) && members.iter().all(|it| is_among(expected, it)) {
                left.retain(|kind| !is_among(&members, kind));
                words.push(self.word(usize::from(tables.kinds) + index as usize));
                alone.extend(members.iter().filter(|_| members.len() == 1));
            }
        }
        left.sort_by_key(|&kind| kind == 0);
        alone.extend(&left);
        // Several kinds may have one description.
        let (all, mut distinct) = (left.iter().map(|&kind| self.word(kind.into())), Vec::new());
        for word in words.into_iter().chain(all) {
            if !distinct.contains(&word) {
                distinct.push(word);
            }
        }
        (distinct, alone)
    }
}

fn list(words: &[&str]) -> String {
    match words {
        _ if words.len() > MOST_LISTED => {
            let more = words.len() - (MOST_LISTED - 1);
            format!("{} or one of {more} more", words[..MOST_LISTED - 1].join(", "))
        }
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => words.concat(),
    }
}

/// Text of the input, up to its first invisible character, or else that character's name. The first
/// character that is not ASCII gets its code point, since it may look like one that is.
fn quote(text: &[u8]) -> String {
    let (mut shown, mut note, mut at) = (String::new(), String::new(), 0);
    for _ in 0..MOST_QUOTED {
        let (character, length) = decode(&text[at..]);
        let Some(character) =
            character.filter(|&it| width(it) != INVISIBLE && it != ' ' && it != '`')
        else {
            break;
        };
        if note.is_empty() && !character.is_ascii() {
            note = format!(" (U+{:04X})", u32::from(character));
        }
        shown.push(character);
        at += length;
    }
    match decode(text).0 {
        _ if at > 0 => format!("`{shown}{}`{note}", if at < text.len() { "..." } else { "" }),
        _ if matches!(text, [b'\n', ..] | [b'\r', b'\n', ..]) => "end of line".into(),
        Some('`') => "a backquote".into(),
        Some(' ') => "a space".into(),
        Some(character) => format!("U+{:04X}", u32::from(character)),
        None => format!("0x{:02X} (not UTF-8)", text[0]),
    }
}
