//! Works out which token unmatched text was meant to be, from the automaton alone.

use alloc::string::String;
use alloc::vec;

use super::context::MORE;
use super::encodings::{Automaton, DEAD};
use super::general::{has_byte, Lexis};
use super::input::Source;
use super::tables::NO_TOKEN;
use crate::characters::{decode, LONGEST_CHARACTER};

/// The search for a token's ending looks at this many states.
const MOST_STATES: usize = 64;

/// A token that begins well and goes wrong.
pub(crate) struct Broken {
    /// As the automaton gives it.
    pub kind: u16,
    /// The offset of the first character that it cannot hold, or the end of the input.
    pub stop: usize,
    /// The shortest text that would finish it there. Empty if it is a fence or in pieces.
    pub ending: String,
    /// Whether it may hold any words, as a string or a comment does.
    pub is_quoted: bool,
    /// Where it most likely ends: at its closer if it is quoted and has one on that line.
    pub end: usize,
}

/// Scans the text at `start`, where no token matches. Also gives how far it read.
pub(crate) fn diagnose(
    lexis: Lexis<'_>,
    source: &mut dyn Source,
    mode: u16,
    start: usize,
) -> (Option<Broken>, usize) {
    let (tables, automaton) = (lexis.tables, lexis.tables.automaton(mode).as_dyn());
    let (mut state, mut at) = (automaton.start(), start);
    // The state among a quoted token's words, and the place and state of the first stop.
    let (mut inside, mut stop) = (DEAD, None);
    loop {
        has_byte(source, at + LONGEST_CHARACTER - 1);
        let rest = &source.bytes()[at..];
        let kind = tables.resolve(automaton.accept(state), rest.first().copied());
        let is_piece = lexis.context.is_some_and(|context| context.course(kind) == MORE);
        if stop.is_none() && (is_piece || tables.effect(kind).is_some_and(|it| it.fence.is_some()))
        {
            let ending = String::new();
            return (Some(Broken { kind, stop: at, ending, is_quoted: true, end: at }), at);
        }
        let spaced = automaton.step(state, b' ');
        if at > start && automaton.step(spaced, b' ') != DEAD {
            inside = spaced;
        }
        let (character, length) = decode(rest);
        let step = |state, &byte| automaton.step(state, byte);
        let next = character.map_or(DEAD, |_| rest[..length].iter().fold(state, step));
        let ends_line = matches!(rest, [] | [b'\n' | b'\r', ..]);
        if next != DEAD && !(ends_line && stop.is_some()) {
            (state, at) = (next, at + length);
            continue;
        }
        let is_closed = stop.is_some() && kind != NO_TOKEN;
        stop = stop.or(Some((at, state)));
        if ends_line || is_closed || inside == DEAD {
            break;
        }
        // Goes on as if that character, and any escape that it is in, were a space.
        (state, at) = (inside, at + if state == inside { length } else { 0 });
    }
    let broken = stop.filter(|stop| stop.0 > start).and_then(|(stop, state)| {
        let (kind, ending) = shortest_ending(lexis, automaton, state)?;
        Some(Broken { kind, stop, ending, is_quoted: inside != DEAD, end: at })
    });
    (broken, at)
}

/// The nearest token that printable ASCII leads to, breadth first, and that text.
fn shortest_ending(
    lexis: Lexis<'_>,
    automaton: &dyn Automaton,
    from: u32,
) -> Option<(u16, String)> {
    let mut found = vec![(from, String::new())];
    for at in 0..MOST_STATES {
        let (state, text) = found.get(at)?.clone();
        let kind = lexis.tables.resolve(automaton.accept(state), None);
        if kind != NO_TOKEN {
            return Some((kind, text));
        }
        for byte in b'!'..=b'~' {
            let next = automaton.step(state, byte);
            if next != DEAD && found.iter().all(|known| known.0 != next) {
                let mut longer = text.clone();
                longer.push(byte.into());
                found.push((next, longer));
            }
        }
    }
    None
}
