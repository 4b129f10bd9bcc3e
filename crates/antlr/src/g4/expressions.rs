//! The parser for the body of a rule.

use super::ast::{Alternative, Atom, Command, Element, Gap, Name, Repeat, Suffix};
use super::escapes;
use super::options::{element_options, named_action, options};
use super::scanner::{Kind, Parsed, Scanner};
use crate::diagnostics;

/// A translation may add a level to each, and must stay within `crate::MAX_NESTING`.
const MAX_GROUPS: usize = 60;

struct Parser<'s, 'a> {
    scanner: &'s mut Scanner<'a>,
    is_token: bool,
    depth: usize,
}

/// From after the `:` through the `;`.
pub fn rule_body(
    scanner: &mut Scanner,
    is_token: bool,
) -> Parsed<(Vec<Alternative>, Vec<Command>)> {
    let alternatives = Parser { scanner, is_token, depth: 0 }.alternatives()?;
    let (arrow, mut commands) = (scanner.span, Vec::new());
    if is_token && scanner.eat("->")? {
        commands.push(command(scanner)?);
        while scanner.eat(",")? {
            commands.push(command(scanner)?);
        }
        if alternatives.len() > 1 || scanner.is_at("|") {
            let why = "a rule with commands has one alternative, so put the others in a group";
            return Err(diagnostics::misplaced(arrow, why).into());
        }
    }
    scanner.expect(";")?;
    Ok((alternatives, commands))
}

fn command(scanner: &mut Scanner) -> Parsed<Command> {
    let (name, mut argument) = (scanner.name("a command")?, None);
    if scanner.eat("(")? {
        let is_number = scanner.kind == Kind::Number;
        argument = Some(if is_number { scanner.take()? } else { scanner.name("a name")? });
        scanner.expect(")")?;
    }
    Ok(Command { name, argument })
}

impl Parser<'_, '_> {
    fn alternatives(&mut self) -> Parsed<Vec<Alternative>> {
        let mut all = Vec::new();
        let mut place = self.scanner.place();
        loop {
            let is_right_associative = self.is_right_associative()?;
            let mut elements = Vec::new();
            while self.scanner.kind == Kind::Name
                || self.scanner.kind == Kind::Literal
                || matches!(self.scanner.text(), "(" | "[" | "." | "~" | "{")
            {
                elements.extend(self.element()?);
            }
            let has_label = !self.is_token && self.depth == 0 && self.scanner.eat("#")?;
            let label = if has_label { Some(self.scanner.name("a label")?) } else { None };
            all.push(Alternative { place, is_right_associative, elements, label });
            place = self.scanner.place();
            if !self.scanner.eat("|")? {
                return Ok(all);
            }
            // A bar that ends its line moves to the start of the next.
            if place.gap == Gap::Space && self.scanner.place().gap != Gap::Space {
                place = self.scanner.place();
            }
        }
    }

    fn is_right_associative(&mut self) -> Parsed<bool> {
        let (place, has_options) = (self.scanner.place(), self.scanner.is_at("<"));
        let side = element_options(self.scanner)?;
        if has_options && side.is_none() {
            self.scanner.keep_as_comment(place, Some("this option"));
        }
        Ok(side.is_some_and(|side| side.text == "right"))
    }

    /// Gives nothing for an action or a predicate.
    fn element(&mut self) -> Parsed<Option<Element>> {
        let place = self.scanner.place();
        if self.scanner.is_at("{") {
            self.scanner.code('{')?;
            let what = if self.scanner.eat("?")? { "a predicate" } else { "an action" };
            element_options(self.scanner)?;
            self.scanner.keep_as_comment(place, Some(what));
            return Ok(None);
        }
        let (mut label, mut atom) = (None, self.atom()?);
        if let Atom::Name(text) = &atom {
            let name = Name { text: text.clone(), span: self.scanner.since(place.offset) };
            if self.scanner.eat("=")? || self.scanner.eat("+=")? {
                (label, atom) = (Some(name), self.atom()?);
            }
        }
        let span = self.scanner.since(place.offset);
        self.trailers(&atom)?;
        let repeat = [Repeat::Optional, Repeat::Star, Repeat::Plus];
        let mut suffix = None;
        if let Some(repeat) = repeat.into_iter().find(|it| self.scanner.is_at(it.sign())) {
            self.scanner.advance()?;
            suffix = Some(Suffix { repeat, is_lazy: self.scanner.eat("?")? });
        }
        Ok(Some(Element { place, span, label, atom, suffix }))
    }

    /// Arguments, and options, of which ANTLR heeds none here.
    fn trailers(&mut self, atom: &Atom) -> Parsed<()> {
        let place = self.scanner.place();
        if !self.is_token && matches!(atom, Atom::Name(_)) && self.scanner.is_at("[") {
            self.scanner.code('[')?;
            self.scanner.keep_as_comment(place, Some("a list of arguments"));
        }
        let place = self.scanner.place();
        if self.scanner.is_at("<") {
            element_options(self.scanner)?;
            self.scanner.keep_as_comment(place, None);
        }
        Ok(())
    }

    fn atom(&mut self) -> Parsed<Atom> {
        let opener = self.scanner.span;
        match self.scanner.text() {
            "EOF" => self.scanner.advance().map(|()| Atom::Eof),
            "." => self.scanner.advance().map(|()| Atom::Any),
            "[" if self.is_token => escapes::set(&self.scanner.character_set()?).map(Atom::Set),
            "[" => Err(diagnostics::misplaced(opener, "only a lexer rule can hold a set").into()),
            "(" | "~" if self.depth == MAX_GROUPS => {
                Err(diagnostics::too_deep(opener, MAX_GROUPS).into())
            }
            "(" | "~" => {
                self.depth += 1;
                let is_group = self.scanner.take()?.text == "(";
                let atom = if is_group { self.group()? } else { self.negation()? };
                self.depth -= 1;
                Ok(atom)
            }
            _ if self.scanner.kind == Kind::Literal => self.literal_or_range(),
            _ => Ok(Atom::Name(self.scanner.name("an element")?.text)),
        }
    }

    fn group(&mut self) -> Parsed<Atom> {
        if self.scanner.is_at_block("options") {
            options(self.scanner, &[])?;
        }
        while self.scanner.is_at("@") {
            named_action(self.scanner)?;
        }
        self.scanner.eat(":")?;
        let alternatives = self.alternatives()?;
        self.scanner.expect(")")?;
        Ok(Atom::Group(alternatives))
    }

    fn negation(&mut self) -> Parsed<Atom> {
        let (is_group, mut members) = (self.scanner.eat("(")?, Vec::new());
        loop {
            let (place, atom) = (self.scanner.place(), self.atom()?);
            let span = self.scanner.since(place.offset);
            self.trailers(&atom)?;
            members.push(Element { place, span, label: None, atom, suffix: None });
            if !is_group || !self.scanner.eat("|")? {
                break;
            }
        }
        if is_group {
            self.scanner.expect(")")?;
        }
        Ok(Atom::Not(members))
    }

    fn literal_or_range(&mut self) -> Parsed<Atom> {
        let first = self.scanner.take()?;
        let low = escapes::literal(&first)?;
        if !self.scanner.eat("..")? {
            return Ok(Atom::Literal(low));
        }
        if self.scanner.kind != Kind::Literal {
            return Err(self.scanner.unexpected("a literal"));
        }
        let last = self.scanner.take()?;
        let (span, high) = (first.span.to(last.span), escapes::literal(&last)?);
        Err(Box::new(match (&*low, &*high) {
            _ if !self.is_token => {
                diagnostics::misplaced(span, "only a lexer rule can hold a range")
            }
            (&[low], &[high]) if low <= high => return Ok(Atom::Range(low, high)),
            ([_], [_]) => diagnostics::invalid_characters(span, "a range runs backwards"),
            _ => diagnostics::invalid_characters(span, "each bound of a range is one character"),
        }))
    }
}
