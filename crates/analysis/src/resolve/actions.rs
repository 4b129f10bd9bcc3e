//! What follows a token's `->`, to its `Behaviour`.

use ellkay_automata::{NextSet, Pattern};
use ellkay_syntax::ast::{Action, Choice, Expr, ExprKind};
use index_vec::IndexVec;

use super::declare::{Declarations, Form, TokenDecl};
use super::diagnostics;
use super::patterns::{FenceLabel, Lexical, Translator};
use super::report::Report;
use crate::grammar::{CloserPart, Fence, ModeAction};

/// Each action, with an example of its use.
const ACTIONS: [(&str, &str); 7] = [
    ("skip", "skip"),
    ("push", "push(mode)"),
    ("pop", "pop"),
    ("switch", "switch(mode)"),
    ("before", "before('a'..'z' | EOF)"),
    ("not_before", "not_before('a'..'z' | EOF)"),
    ("until", r#"until("]" label "]")"#),
];

#[derive(Clone)]
pub(super) struct Behaviour {
    pub trivia: bool,
    pub actions: Vec<ModeAction>,
    pub next: NextSet,
    pub fence: Option<Fence>,
}

pub(super) fn interpret<'a>(
    declared: &Declarations<'a>,
    lexical: &mut Lexical<'a>,
    report: &mut Report,
) -> IndexVec<TokenDecl, Behaviour> {
    let behaviours = declared.tokens.iter_enumerated().map(|(token, declaration)| {
        let name = declaration.name;
        let trivia = name.text == "_";
        let mut behaviour =
            Behaviour { trivia, actions: Vec::new(), next: NextSet::ANY, fence: None };
        let actions: &[Action] = match declaration.form {
            Form::Pattern(definition) => &definition.actions,
            Form::Acceptor(acceptor) => &acceptor.actions,
            Form::Layout => &[],
        };
        let mut closers = actions.iter().filter(|action| action.name.text == "until");
        match (closers.next(), closers.next(), lexical.translated[token].label) {
            (Some(first), Some(second), _) => {
                report.push(diagnostics::repeated("`until`", second.span, first.span));
            }
            (None, _, Some(label)) => report.push(diagnostics::unused_label(label.name, name)),
            _ => {}
        }
        if let Some(action) = actions.first().filter(|_| declaration.is_fragment()) {
            report.push(diagnostics::actions_not_allowed(name, action.span));
        } else {
            let mut translator = Translator::new(declared, lexical, &name.text, report);
            for action in actions {
                translator.action(token, action, &mut behaviour);
            }
        }
        behaviour
    });
    behaviours.collect()
}

impl Translator<'_, '_> {
    fn action(
        &mut self,
        token: TokenDecl,
        action: &Action,
        behaviour: &mut Behaviour,
    ) -> Option<()> {
        let in_states = matches!(self.declared.tokens[token].form, Form::Acceptor(_));
        let mode = action.argument.as_ref().and_then(Choice::single).and_then(Expr::as_name);
        match (action.name.text.as_str(), &action.argument, mode) {
            ("skip", None, _) => behaviour.trivia = true,
            ("pop", None, _) => behaviour.actions.push(ModeAction::Pop),
            ("push", _, Some(mode)) => {
                behaviour.actions.push(ModeAction::Push(self.declared.mode(mode, self.report)?));
            }
            ("switch", _, Some(mode)) => {
                behaviour.actions.push(ModeAction::Switch(self.declared.mode(mode, self.report)?));
            }
            ("before" | "not_before" | "until", ..) if in_states => {
                self.report.push(diagnostics::action_in_states(&action.name, self.owner));
            }
            (condition @ ("before" | "not_before"), Some(set), _) => {
                let set = self.next_set(set)?;
                let allowed = if condition == "before" { set } else { set.complement() };
                behaviour.next = behaviour.next.intersection(allowed);
            }
            ("until", Some(closer), _) => behaviour.fence = Some(self.fence(token, closer)?),
            (name, ..) => {
                let diagnostic = match ACTIONS.iter().find(|(known, _)| *known == name) {
                    Some((_, example)) => {
                        diagnostics::malformed_action(action, self.owner, example)
                    }
                    None => {
                        let nearest = self.report.nearest(name, ACTIONS.map(|(known, _)| known));
                        diagnostics::unknown_action(&action.name, self.owner, nearest)
                    }
                };
                self.report.push(diagnostic);
            }
        }
        Some(())
    }

    fn next_set(&mut self, choice: &Choice) -> Option<NextSet> {
        let mut set = NextSet::NONE;
        for alternative in &choice.alternatives {
            let plain = alternative.marks.is_empty() && alternative.node.is_none();
            let ([member], true) = (&alternative.elements[..], plain) else {
                return self.report.fail(diagnostics::bad_next_set(alternative.span, self.owner));
            };
            set = set.union(match &member.kind {
                ExprKind::Name(name, _) if name.text == "EOF" => NextSet::EOF,
                ExprKind::Group(inner) => self.next_set(inner)?,
                _ => self.ascii_set(member)?,
            });
        }
        Some(set)
    }

    fn ascii_set(&mut self, member: &Expr) -> Option<NextSet> {
        let pattern = self.argument(member)?;
        let members = self.members(pattern, member.span)?.filter(|m| m.strings.is_empty());
        let set = members.and_then(|members| {
            members.chars.ranges().iter().try_fold(NextSet::NONE, |set, &(low, high)| {
                high.is_ascii().then(|| set.union(NextSet::ascii_range(low as u8, high as u8)))
            })
        });
        set.or_else(|| self.report.fail(diagnostics::bad_next_set(member.span, self.owner)))
    }

    fn fence(&mut self, token: TokenDecl, written: &Choice) -> Option<Fence> {
        // If the opener has an error, its label is unknown.
        self.lexical.translated[token].pattern?;
        let label = self.lexical.translated[token].label;
        let elements = match &written.alternatives[..] {
            [only] if only.marks.is_empty() && only.node.is_none() => &only.elements,
            _ => return self.report.fail(diagnostics::bad_closer(written.span, self.owner)),
        };
        let mut closer = Vec::new();
        for element in elements {
            match (self.closer_part(element, label)?, closer.last_mut()) {
                (CloserPart::Text(text), _) if text.is_empty() => {}
                (CloserPart::Text(text), Some(CloserPart::Text(last))) => last.push_str(&text),
                (part, _) => closer.push(part),
            }
        }
        let may_vanish =
            label.is_some_and(|label| self.lexical.patterns.matches_empty(label.pattern));
        if closer.iter().all(|part| *part == CloserPart::Label && may_vanish) {
            return self.report.fail(diagnostics::empty_closer(written.span, self.owner));
        }
        let name = self.declared.tokens[token].name;
        match label {
            None => Some(Fence { before: 0, after: 0, closer }),
            Some(label) if !closer.contains(&CloserPart::Label) => {
                self.report.fail(diagnostics::unused_label(label.name, name))
            }
            Some(FenceLabel { before: Some(before), after: Some(after), .. }) => {
                Some(Fence { before, after, closer })
            }
            Some(label) => {
                let side = if label.before.is_none() { "before" } else { "after" };
                self.report.fail(diagnostics::fence_length(label.name, self.owner, side))
            }
        }
    }

    fn closer_part(&mut self, element: &Expr, label: Option<FenceLabel>) -> Option<CloserPart> {
        if let Some(name) = element.as_name() {
            let declared_label = label.map(|label| label.name.text.as_str());
            if declared_label == Some(&name.text) {
                return Some(CloserPart::Label);
            }
            if !name.is_token() {
                return self.report.fail(diagnostics::unknown_label(
                    name,
                    self.owner,
                    declared_label,
                ));
            }
        }
        let pattern = self.argument(element)?;
        match &self.lexical.patterns[pattern] {
            Pattern::Literal(text) => {
                let text = text.clone();
                self.spend(text.len(), element.span).map(|()| CloserPart::Text(text))
            }
            _ => self.report.fail(diagnostics::bad_closer(element.span, self.owner)),
        }
    }
}
