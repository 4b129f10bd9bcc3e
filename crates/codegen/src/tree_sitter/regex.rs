//! A pattern to the source of a regex that JavaScript, with the `u` flag, and tree-sitter read alike.

use std::collections::{BTreeMap, BTreeSet};

use ellkay_analysis::Limits;
use ellkay_automata::{
    Accept, Avoid, CharSet, Compiler, Construction, Dfa, NextSet, Pattern, PatternId, Patterns,
    Settings, StateId, TokenPattern,
};
use indexmap::IndexSet;

/// Tree-sitter's regex parser stops at 250 levels, and counts up to three for one of ours.
pub const DEEPEST: usize = 80;
/// In bytes.
pub const LONGEST: usize = 1 << 20;

/// The minimal DFA of one pattern that cannot be empty, unless it is too large.
pub fn automaton(patterns: &Patterns, pattern: PatternId) -> Option<Dfa> {
    let Limits { max_dfa_states: max_states, max_size, .. } = Limits::default();
    let settings =
        Settings { construction: Construction::default(), minimize: true, max_states, max_size };
    let token = TokenPattern { token: 1, pattern, next: NextSet::ANY };
    Some(Compiler::new(patterns, settings).compile(&[token], &[]).ok()?.dfa)
}

pub fn run(dfa: &Dfa, from: StateId, text: &str) -> StateId {
    text.bytes().fold(from, |state, byte| dfa.step(state, byte))
}

/// Nothing if it would pass `DEEPEST` or `LONGEST`.
pub fn source(patterns: &mut Patterns, pattern: PatternId) -> Option<String> {
    let mut printer = Printer { patterns, text: String::new() };
    printer.print(pattern, Binding::Choice, 0)?;
    Some(printer.text)
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Sequence,
    Atom,
}

struct Printer<'a> {
    patterns: &'a mut Patterns,
    text: String,
}

impl Printer<'_> {
    fn print(&mut self, id: PatternId, needed: Binding, depth: usize) -> Option<()> {
        if depth > DEEPEST || self.text.len() > LONGEST {
            return None;
        }
        let pattern = self.patterns[id].clone();
        let binding = match &pattern {
            Pattern::Choice(_) => Binding::Choice,
            Pattern::Class(_) | Pattern::Bytes(_) | Pattern::Avoid(_) => Binding::Atom,
            Pattern::Literal(text) if text.chars().count() == 1 => Binding::Atom,
            _ => Binding::Sequence,
        };
        self.text += if binding < needed { "(?:" } else { "" };
        match pattern {
            Pattern::Literal(text) => text.chars().for_each(|c| self.letter(c, "^$.*+?()[]{}|/")),
            Pattern::Class(set) => self.class(&set),
            Pattern::Bytes(ranges) => self.class(&characters(&ranges)),
            Pattern::Sequence(parts) => {
                parts.iter().try_for_each(|&part| self.print(part, Binding::Sequence, depth + 1))?
            }
            Pattern::Choice(parts) => {
                for (index, &part) in parts.iter().enumerate() {
                    self.text += if index > 0 { "|" } else { "" };
                    self.print(part, Binding::Choice, depth + 1)?;
                }
            }
            Pattern::Repeat { body, min, max } => {
                self.print(body, Binding::Atom, depth + 1)?;
                self.text += &match (min, max) {
                    (0, None) => "*".into(),
                    (1, None) => "+".into(),
                    (0, Some(1)) => "?".into(),
                    (_, None) => format!("{{{min},}}"),
                    (_, Some(max)) if max == min => format!("{{{min}}}"),
                    (_, Some(max)) => format!("{{{min},{max}}}"),
                };
            }
            Pattern::Avoid(avoid) => {
                let plain = without_avoid(self.patterns, id, &avoid)?;
                self.print(plain, needed, depth)?;
            }
        }
        self.text += if binding < needed { ")" } else { "" };
        Some(())
    }

    fn class(&mut self, set: &CharSet) {
        let others = set.negated();
        let is_negated =
            set.ranges().is_empty() || set.contains(char::MAX) && !others.ranges().is_empty();
        self.text += if is_negated { "[^" } else { "[" };
        for &(low, high) in if is_negated { others.ranges() } else { set.ranges() } {
            self.letter(low, "^-[]/");
            if high > low {
                self.text.push('-');
                self.letter(high, "^-[]/");
            }
        }
        self.text.push(']');
    }

    fn letter(&mut self, letter: char, special: &str) {
        self.text += &match letter {
            '\n' | '\r' | '\t' => letter.escape_default().to_string(),
            _ if special.contains(letter) => format!("\\{letter}"),
            // Tree-sitter replaces `\s`, `\d` and `\w` as plain text, even after another backslash.
            ' '..='~' if letter != '\\' => letter.into(),
            '\0'..='\x7f' => format!("\\x{:02x}", u32::from(letter)),
            _ => letter.escape_unicode().to_string(),
        };
    }
}

/// Tree-sitter reads characters, so a class of bytes stands for its ASCII ones, and for all other
/// characters if it holds every byte that they are spelled with.
fn characters(bytes: &[(u8, u8)]) -> CharSet {
    let holds = |byte: u8| bytes.iter().any(|&(low, high)| (low..=high).contains(&byte));
    let ascii = (0..0x80).filter(|&byte| holds(byte)).map(|byte| (byte.into(), byte.into()));
    let others = (0x80..=0xbf).chain(0xc2..=0xf4).all(holds).then_some(('\u{80}', char::MAX));
    CharSet::new(ascii.chain(others))
}

/// The same language in plain patterns: the states of its DFA are taken out one by one, and the
/// paths through each become edges between the others.
fn without_avoid(patterns: &mut Patterns, id: PatternId, avoid: &Avoid) -> Option<PatternId> {
    // A letter in front keeps the pattern from being empty.
    let letter = patterns.literal("x");
    let whole = patterns.sequence(vec![letter, id]);
    let dfa = automaton(patterns, whole).filter(|dfa| dfa.state_count() <= 4 * DEEPEST)?;
    let (entry, exit, empty) = (usize::MAX - 1, usize::MAX, patterns.literal(""));
    let mut edges = BTreeMap::from([((entry, 0), empty)]);
    let mut states = IndexSet::from([run(&dfa, StateId::START, "x")]);
    let (atoms, mut from) = (atoms(avoid), 0);
    while let Some(&state) = states.get_index(from) {
        let mut targets = BTreeMap::<usize, Vec<(char, char)>>::new();
        for &atom in &atoms {
            let target = run(&dfa, state, atom.0.encode_utf8(&mut [0; 4]));
            if target != StateId::DEAD {
                targets.entry(states.insert_full(target).0).or_default().push(atom);
            }
        }
        for (to, ranges) in targets {
            edges.insert((from, to), patterns.class(CharSet::new(ranges)));
        }
        if *dfa.accept(state) != Accept::None {
            edges.insert((from, exit), empty);
        }
        from += 1;
    }

    for state in (0..states.len()).rev() {
        let stay = edges.remove(&(state, state)).map(|body| patterns.repeat(body, 0, None));
        let touching = edges.iter().filter(|((from, to), _)| *from == state || *to == state);
        let (into, out): (Vec<_>, Vec<_>) =
            touching.map(|(&ends, &path)| (ends, path)).partition(|((_, to), _)| *to == state);
        edges.retain(|&(from, to), _| from != state && to != state);
        for &((from, _), before) in &into {
            for &((_, to), after) in &out {
                let parts = [before].into_iter().chain(stay).chain([after]);
                let path = patterns.sequence(parts.filter(|&part| part != empty).collect());
                let paths = edges.get(&(from, to)).copied().into_iter().chain([path]);
                edges.insert((from, to), patterns.choice(paths.collect()));
            }
        }
    }
    Some(edges.get(&(entry, exit)).copied().unwrap_or_else(|| patterns.class(CharSet::default())))
}

/// All characters, in ranges within which `avoid` treats them alike.
fn atoms(avoid: &Avoid) -> Vec<(char, char)> {
    let letters = avoid.strings.iter().chain(&avoid.closers).flat_map(|text| text.chars());
    let ranges = letters.map(|letter| (letter, letter)).chain(avoid.chars.ranges().iter().copied());
    let bounds = ranges.flat_map(|(low, high)| [Some(low), (high..=char::MAX).nth(1)]);
    let starts = Vec::from_iter(bounds.flatten().chain(['\0']).collect::<BTreeSet<char>>());
    let ends = starts[1..].iter().filter_map(|&next| ('\0'..next).next_back()).chain([char::MAX]);
    starts.iter().copied().zip(ends).collect()
}
