//! Writes parser rules.

use ellkay_syntax::Span;

use super::Printer;
use crate::g4::ast::{Alternative, Atom, Element, Gap, Repeat, Rule, Suffix};
use crate::names::ascii;

/// How Ellkay would read an element that ends an alternative.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position<'a> {
    Plain,
    /// As an operand, if it is this rule. ANTLR does so only if it is written directly at the end,
    /// and otherwise starts again at the loosest level.
    FalseOperand(&'a str),
}

/// In the order of `Rules::helpers`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Helper {
    Fewest,
    FewestOfOneOrMore,
    Whole,
}

fn is_call(element: &Element, rule: &str) -> bool {
    element.suffix.is_none() && matches!(&element.atom, Atom::Name(name) if name == rule)
}

impl Printer<'_> {
    pub(super) fn parser_rule(&mut self, rule: &Rule, span: Span) {
        let name = &*rule.name.text;
        if let Some(stand_in) = self.rules.impossible.get(name) {
            self.out.note(&stand_in.note);
        }
        if self.rules.endless.contains(name) {
            self.quote(span);
            return self.out.line(&format!("{} = @never;", self.rules.rule_name(name)));
        }
        let begins_with_itself =
            |it: &Alternative| it.elements.first().is_some_and(|it| is_call(it, name));
        let has_operators = rule.alternatives.iter().any(begins_with_itself);
        // Declarations of variables and `@init` would come between the name and its body.
        self.out.comments_before(rule.alternatives[0].place.offset);
        self.out.leave(Gap::NewLine);
        self.out.write(&format!("{} =", self.rules.rule_name(name)));
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            if index > 0 {
                self.out.reach(alternative.place);
                self.out.write("|");
            }
            let mut elements = &alternative.elements[..];
            let has_operand = elements.last().is_some_and(|last| is_call(last, name));
            if alternative.is_right_associative && has_operand && begins_with_itself(alternative) {
                self.out.write("@right");
            }
            // Input that is left over is an error anyway.
            if let [front @ .., Element { atom: Atom::Eof, .. }] = elements
                && !self.rules.called.contains(name)
            {
                elements = front;
            }
            let is_trap = has_operators && !has_operand;
            self.row(
                elements,
                if is_trap { Position::FalseOperand(name) } else { Position::Plain },
            );
            if let Some(label) = &alternative.label {
                self.out.write(&format!("#{}", ascii(&label.text)));
            }
        }
        self.out.end(span.end);
    }

    /// The fragments that stand for what ANTLR has built in, or for nothing.
    pub(super) fn helper_rules(&mut self) {
        let [any, some, whole] = &self.rules.helpers;
        let uses = |helper: Helper| self.helpers_used.contains(&helper);
        let mut wanted = Vec::new();
        if uses(Helper::Fewest) || uses(Helper::FewestOfOneOrMore) {
            let note = "`*?`, a loop that ends as soon as the rest can be parsed";
            wanted.push((note, format!("{any}<item> = () | item {any}<item>;")));
        }
        if uses(Helper::FewestOfOneOrMore) {
            wanted.push(("`+?`", format!("{some}<item> = item {any}<item>;")));
        }
        if uses(Helper::Whole) {
            let note = "a use of a rule in itself that is no operand, and so takes every operator";
            wanted.push((note, format!("{whole}<rule> = rule;")));
        }
        let absent = self.rules.absent.values();
        for (note, rule) in
            wanted.into_iter().chain(absent.map(|it| (&*it.note, format!("{} = @never;", it.name))))
        {
            self.out.leave(Gap::BlankLine);
            self.out.note(note);
            self.out.line(&rule);
        }
    }

    fn through(&mut self, helper: Helper, atom: &Atom) {
        self.helpers_used.insert(helper);
        self.out.write(&format!("{}<", self.rules.helpers[helper as usize]));
        self.atom(atom, Position::Plain);
        self.out.write(">");
    }

    fn row(&mut self, elements: &[Element], last: Position) {
        for (index, element) in elements.iter().enumerate() {
            match index {
                0 => self.out.reach_in_line(element.place),
                _ => self.out.reach(element.place),
            }
            self.element(element, if index + 1 == elements.len() { last } else { Position::Plain });
        }
    }

    fn element(&mut self, element: &Element, position: Position) {
        if let Some(label) = element.label.as_ref().filter(|_| !is_only_eof(&element.atom)) {
            self.out.write(&format!("{}:", ascii(&label.text)));
        }
        match element.suffix {
            None => self.atom(&element.atom, position),
            Some(Suffix { repeat, is_lazy: false }) => {
                let is_last = repeat == Repeat::Optional;
                self.atom(&element.atom, if is_last { position } else { Position::Plain });
                self.out.write(repeat.sign());
            }
            Some(Suffix { repeat: Repeat::Optional, .. }) => {
                self.out.write("(() |");
                self.atom(&element.atom, position);
                self.out.write(")");
            }
            Some(Suffix { repeat: Repeat::Star, .. }) => {
                self.through(Helper::Fewest, &element.atom)
            }
            Some(_) => self.through(Helper::FewestOfOneOrMore, &element.atom),
        }
    }

    fn atom(&mut self, atom: &Atom, position: Position) {
        match atom {
            Atom::Eof => self.out.write("@before(EOF)"),
            Atom::Any => self.out.write("."),
            Atom::Not(members) => {
                let members = members.iter().filter(|it| self.rules.is_produced(&it.atom));
                let members: Vec<_> = members.map(|it| self.rules.spelling(&it.atom)).collect();
                self.out.write(&match &*members {
                    [] => ".".to_owned(),
                    [only] => format!("!{only}"),
                    _ => format!("!({})", members.join(" | ")),
                });
            }
            Atom::Group(alternatives) => {
                self.out.write("(");
                for (index, alternative) in alternatives.iter().enumerate() {
                    self.out.reach(alternative.place);
                    if index > 0 {
                        self.out.write("|");
                    }
                    self.row(&alternative.elements, position);
                }
                if alternatives[0].place.gap != Gap::Space {
                    self.out.leave(Gap::NewLine);
                }
                self.out.write(")");
            }
            Atom::Name(name) if position == Position::FalseOperand(name) => {
                self.through(Helper::Whole, atom)
            }
            _ => self.out.write(&self.rules.spelling(atom)),
        }
    }
}

/// A test cannot have a label.
fn is_only_eof(atom: &Atom) -> bool {
    match atom {
        Atom::Group(group) => {
            group.iter().flat_map(|it| &it.elements).all(|it| is_only_eof(&it.atom))
        }
        _ => matches!(atom, Atom::Eof),
    }
}
