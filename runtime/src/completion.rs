//! What can come at an offset.
//!
//! It takes two parses of the text before that offset. The first finds the word that is being
//! typed, and the second asks the parser what could stand in its place.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::ops::Range;

use crate::characters::LONGEST_CHARACTER;
use crate::event::Event;
use crate::events::Events;
use crate::kind::Kind;
use crate::language::Language;
use crate::lexer::context::Behind;
use crate::lexer::Input;
use crate::parser::{is_word_byte, Cursor, Hindsight, CURSOR_BYTE};

/// What can come at an offset in a text. Errors before that offset are repaired as in any parse.
#[derive(Clone)]
pub struct Completion<L: Language> {
    language: L,
    span: Range<usize>,
    tokens: Vec<u16>,
    literals: Vec<(u16, String)>,
    rules: Vec<u16>,
}

/// The word that is being typed.
struct Typed {
    start: usize,
    /// The start of the token that holds it, if that is sooner, as in a string or a comment.
    within: Option<usize>,
    is_in_trivia: bool,
    behind: Behind,
}

impl<L: Language> Completion<L> {
    /// Parses from the state `entry`.
    #[doc(hidden)]
    pub fn new(language: L, entry: u32, input: Input<'_>, offset: usize) -> Self {
        let (text, mut offset) = (input.bytes, offset.min(input.bytes.len()));
        for _ in 1..LONGEST_CHARACTER {
            offset -=
                usize::from(offset > 0 && text.get(offset).is_some_and(|it| it & 0xC0 == 0x80));
        }
        let Typed { start, within, is_in_trivia, behind } = typed(language, entry, text, offset);
        let cut = [&text[..start], &[CURSOR_BYTE]].concat();
        let mut events = events_of(language, entry, &cut);
        events.engine().history.cursor = Some(Cursor { offset: start, symbols: None });
        let (mut rules, mut is_inside) = (Vec::new(), is_in_trivia);
        for event in &mut events {
            match event {
                Event::Enter(kind) | Event::Wrap(kind) => rules.push(kind.id()),
                Event::Exit(_) => drop(rules.pop()),
                // The token cannot end at the cursor.
                Event::Error(error) => {
                    is_inside |= within.is_some_and(|it| it <= error.span().start)
                }
                _ => {}
            }
        }

        let engine = events.engine();
        let symbols = engine.history.cursor.take().and_then(|cursor| cursor.symbols);
        let symbols = symbols.filter(|_| !is_inside).unwrap_or_default();
        let symbol = |kind| language.context_tables().map_or(kind, |it| it.symbol(kind, behind));
        let kinds = 0..language.parser_tables().unmatched();
        let tokens: Vec<u16> =
            kinds.filter(|&it| symbols.binary_search(&symbol(it)).is_ok()).collect();
        let literal = |&kind: &u16| {
            let repairs = language.repair_tables()?;
            let own =
                &repairs.texts[usize::from(repairs.token_for(kind, engine.ahead.lexer.mode()))];
            let begins =
                own.as_bytes().get(..offset - start)?.eq_ignore_ascii_case(&text[start..offset]);
            (begins && !own.as_bytes().trim_ascii().is_empty())
                .then(|| (kind, String::from(&**own)))
        };
        let literals = tokens.iter().filter_map(literal).collect();
        Completion { language, span: start..offset, tokens, literals, rules }
    }

    /// The bytes that an insertion replaces: the part of a word that has been typed, up to the
    /// offset. It is empty between tokens.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The tokens that can come at the start of [`span`](Self::span), in order of id. A soft keyword
    /// is left out where it could only be a name. Inside a comment there are none.
    pub fn tokens(&self) -> impl ExactSizeIterator<Item = L::Token> + '_ {
        self.tokens.iter().map(move |&id| self.language.token_kind(id))
    }

    /// Those of the tokens that have one text, which begins with what has been typed but for case,
    /// each with that text.
    pub fn literals(&self) -> impl ExactSizeIterator<Item = (L::Token, &str)> + '_ {
        self.literals.iter().map(move |(id, text)| (self.language.token_kind(*id), text.as_str()))
    }

    /// The nodes that are open there, the outermost first.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = L::Node> + '_ {
        self.rules.iter().map(move |&id| self.language.node_kind(id))
    }
}

impl<L: Language> Debug for Completion<L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (tokens, rules): (Vec<_>, Vec<_>) = (self.tokens().collect(), self.rules().collect());
        let mut completion = f.debug_struct("Completion");
        completion
            .field("span", &self.span)
            .field("tokens", &tokens)
            .field("rules", &rules)
            .finish()
    }
}

fn events_of<L: Language>(language: L, entry: u32, bytes: &[u8]) -> Events<'_, L> {
    let mut events = Events::new(language, entry, Input { bytes, utf8: false });
    events.engine().history.hindsight = Hindsight::OFF;
    events
}

/// Types one more letter at `offset`, and sees which token gets it.
fn typed<L: Language>(language: L, entry: u32, text: &[u8], offset: usize) -> Typed {
    let (before, after) = text.split_at(offset);
    let letter = before.last().copied().filter(u8::is_ascii_alphanumeric).unwrap_or(b'a');
    let longer = [before, &[letter], after].concat();
    let word = offset - before.iter().rev().take_while(|&&byte| is_word_byte(byte)).count();
    let mut typed =
        Typed { start: offset, within: None, is_in_trivia: false, behind: Behind::START };
    for event in events_of(language, entry, &longer) {
        let (Event::Token(token) | Event::Garbage(token)) = event else { continue };
        let kind = token.kind.id();
        if token.end > offset {
            typed.is_in_trivia = token.trivia && token.start < offset;
            typed.start = if text[token.start..offset].iter().any(u8::is_ascii_whitespace) {
                word
            } else if kind == language.parser_tables().unmatched() {
                word.min(token.start)
            } else {
                token.start
            };
            typed.within = Some(token.start).filter(|&start| start < typed.start);
            break;
        }
        if let Some(context) = language.context_tables() {
            context.pass(kind, token.trivia, &text[token.span()], &mut typed.behind);
        }
    }
    typed
}
