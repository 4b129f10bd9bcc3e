//! Writes patterns.

use super::Printer;
use crate::chars::Chars;
use crate::g4::ast::Gap;
use crate::pattern::{Form, Literal, Pattern};
use crate::spell;

/// What may stand in a place without brackets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Room {
    Atom,
    Sequence,
    Choice,
}

impl Printer<'_> {
    pub(super) fn pattern(&mut self, pattern: &Pattern, room: Room) {
        let needs = match &pattern.form {
            Form::Choice(_) => Room::Choice,
            Form::Sequence(_) | Form::Repeat(..) | Form::Until(..) => Room::Sequence,
            _ => Room::Atom,
        };
        if needs > room {
            let first = pattern.alternatives().first().filter(|_| needs == Room::Choice);
            let gap = first.and_then(|first| first.place).map_or(Gap::Space, |place| place.gap);
            self.out.write("(");
            self.out.leave(gap.min(Gap::NewLine));
            self.pattern(pattern, Room::Choice);
            self.out.leave(gap.min(Gap::NewLine));
            return self.out.write(")");
        }
        match &pattern.form {
            Form::Literal(literal) => self.out.write(&literal.spelling()),
            Form::Set(_, spelling) => self.out.write(spelling),
            Form::Rule(rule) => self.out.write(self.tokens.pasted_name(*rule)),
            Form::Sequence(parts) if parts.is_empty() => self.out.write("()"),
            Form::Sequence(parts) => self.parts(&with_letters_joined(parts), None),
            Form::Choice(parts) => self.parts(parts, Some("|")),
            Form::Repeat(body, suffix) => match &body.form {
                Form::Set(_, spelling) if spelling.starts_with('/') => {
                    let open = spelling.trim_end_matches('/');
                    self.out.write(&format!("{open}{}/", suffix.repeat.sign()));
                }
                _ => {
                    self.pattern(body, Room::Atom);
                    self.out.write(suffix.repeat.sign());
                }
            },
            Form::Until(text, closers) => self.out.write(&until(text, closers)),
            Form::Eof => unreachable!("`guess` has taken it out"),
        }
    }

    fn parts(&mut self, parts: &[Pattern], separator: Option<&str>) {
        for (index, part) in parts.iter().enumerate() {
            match (index, part.place) {
                (_, None) => {}
                (0, Some(place)) => self.out.reach_in_line(place),
                (_, Some(place)) => self.out.reach(place),
            }
            if let Some(separator) = separator.filter(|_| index > 0) {
                self.out.write(separator);
            }
            self.pattern(part, Room::Sequence);
        }
    }
}

/// A pattern that was read off an automaton has a literal for each letter.
fn with_letters_joined(parts: &[Pattern]) -> Vec<Pattern> {
    let mut parts = parts.to_vec();
    parts.dedup_by(|next, kept| match (&mut kept.form, &next.form, next.place) {
        (Form::Literal(kept), Form::Literal(next), None)
            if kept.is_caseless == next.is_caseless =>
        {
            kept.text += &next.text;
            true
        }
        _ => false,
    });
    parts
}

fn until(text: &Chars, closers: &[Literal]) -> String {
    let grouped = |members: &[String]| match members {
        [only] => only.clone(),
        _ => format!("({})", members.join(" | ")),
    };
    let closers: Vec<_> = closers.iter().map(Literal::spelling).collect();
    let (mut excluded, others) = (closers.clone(), text.negated());
    if !others.is_empty() {
        let mut members = String::new();
        spell::push_members(&mut members, &others);
        excluded.push(spell::class(&members, false));
    }
    format!("!{}* {}", grouped(&excluded), grouped(&closers))
}
