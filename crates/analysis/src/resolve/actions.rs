//! What follows a token's `->`, to its `Behaviour`.

use ellkay_automata::{NextSet, Pattern};
use ellkay_syntax::ast::{Action, Choice, Expr, ExprKind, Name};
use index_vec::IndexVec;

use super::declare::{Declarations, Form, TokenDecl};
use super::diagnostics;
use super::patterns::{FenceLabel, Lexical, Translator};
use super::report::Report;
use crate::grammar::{CloserPart, Fence, ModeAction};

/// Each action, with an example of its use.
const ACTIONS: [(&str, &str); 14] = [
    ("skip", "skip"),
    ("push", "push(mode)"),
    ("pop", "pop"),
    ("switch", "switch(mode)"),
    ("before", "before('a'..'z' | EOF)"),
    ("not_before", "not_before('a'..'z' | EOF)"),
    ("after", "after('a'..'z' | START)"),
    ("not_after", "not_after('a'..'z' | START)"),
    ("follows", r#"follows(NAME | ")")"#),
    ("not_follows", r#"not_follows(NAME | ")")"#),
    ("more", "more"),
    ("as", "as(NAME)"),
    ("instead_of", r#"instead_of("/" | "/=")"#),
    ("until", r#"until("]" label "]")"#),
];

/// The actions that an acceptor cannot have.
const NEED_A_PATTERN: [&str; 8] =
    ["before", "not_before", "after", "not_after", "follows", "not_follows", "instead_of", "until"];

/// Pairs of actions that no token can have together, and why.
const EXCLUSIVE: [(&str, &str, &str); 4] = [
    ("more", "skip", "the token that finishes the text decides whether it is trivia"),
    ("more", "as", "the token that finishes the text gives it its kind"),
    ("more", "instead_of", "the parser asks for a whole token, and `more` makes only a part"),
    ("instead_of", "skip", "the parser never asks for trivia"),
];

/// The actions that take a set of tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SetAction {
    Follows,
    NotFollows,
    InsteadOf,
}

impl SetAction {
    pub fn name(self) -> &'static str {
        match self {
            SetAction::Follows => "follows",
            SetAction::NotFollows => "not_follows",
            SetAction::InsteadOf => "instead_of",
        }
    }
}

/// What names other tokens is kept as written, since a literal there may declare one.
#[derive(Clone)]
pub(super) struct Behaviour<'a> {
    pub trivia: bool,
    pub actions: Vec<ModeAction>,
    pub next: NextSet,
    pub fence: Option<Fence>,
    pub after: NextSet,
    pub is_more: bool,
    /// The name or literal in `as(…)`.
    pub alias: Option<&'a Expr>,
    pub sets: Vec<(SetAction, &'a Choice)>,
}

impl Behaviour<'_> {
    /// The action, if any, by which nothing is ever reported under the token's own kind.
    pub fn hiding_action(&self) -> Option<&'static str> {
        if self.is_more { Some("more") } else { self.alias.map(|_| "as") }
    }
}

pub(super) fn interpret<'a>(
    declared: &Declarations<'a>,
    lexical: &mut Lexical<'a>,
    report: &mut Report,
) -> IndexVec<TokenDecl, Behaviour<'a>> {
    let behaviours = declared.tokens.iter_enumerated().map(|(token, declaration)| {
        let name = declaration.name;
        let trivia = name.text == "_";
        let mut behaviour = Behaviour {
            trivia,
            actions: Vec::new(),
            next: NextSet::ANY,
            fence: None,
            after: NextSet::ANY,
            is_more: false,
            alias: None,
            sets: Vec::new(),
        };
        let actions: &'a [Action] = match declaration.form {
            Form::Pattern(definition) => &definition.actions,
            Form::Acceptor(acceptor) => &acceptor.actions,
            Form::Layout => &[],
        };
        refuse_clashes(name, actions, report);
        if let Some(label) = lexical.translated[token].label
            && actions.iter().all(|action| action.name.text != "until")
        {
            report.push(diagnostics::unused_label(label.name, name));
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

fn is_name_or_literal(expr: &Expr) -> bool {
    expr.as_name().is_some() || matches!(expr.kind, ExprKind::Literal(_))
}

fn refuse_clashes(owner: &Name, actions: &[Action], report: &mut Report) {
    let spans = |name: &'static str| {
        let implied = (name == "skip" && owner.text == "_").then_some(owner.span);
        actions.iter().filter(move |it| it.name.text == name).map(|it| it.span).chain(implied)
    };
    for name in ["until", "as", "instead_of"] {
        if let (Some(first), Some(second)) = (spans(name).next(), spans(name).nth(1)) {
            report.push(diagnostics::repeated(&format!("`{name}`"), second, first));
        }
    }
    for (one, other, reason) in EXCLUSIVE {
        if let (Some(first), Some(second)) = (spans(one).next(), spans(other).next()) {
            let pair = [(one, first), (other, second)];
            report.push(diagnostics::exclusive_actions(&owner.text, pair, reason));
        }
    }
}

impl<'a> Translator<'_, 'a> {
    fn action(
        &mut self,
        token: TokenDecl,
        action: &'a Action,
        behaviour: &mut Behaviour<'a>,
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
            (name, ..) if in_states && NEED_A_PATTERN.contains(&name) => {
                self.report.push(diagnostics::action_in_states(&action.name, self.owner));
            }
            (condition @ ("before" | "not_before"), Some(set), _) => {
                let set = self.characters(set, "EOF")?;
                let allowed = if condition == "before" { set } else { set.complement() };
                behaviour.next = behaviour.next.intersection(allowed);
            }
            (condition @ ("after" | "not_after"), Some(set), _) => {
                let set = self.characters(set, "START")?;
                let allowed = if condition == "after" { set } else { set.complement() };
                behaviour.after = behaviour.after.intersection(allowed);
            }
            ("follows", Some(set), _) => behaviour.sets.push((SetAction::Follows, set)),
            ("not_follows", Some(set), _) => behaviour.sets.push((SetAction::NotFollows, set)),
            ("instead_of", Some(set), _) => {
                if self.declared.rules.iter().all(|rule| rule.definition.name.is_fragment()) {
                    self.report.push(diagnostics::rescan_without_rules(action.span, self.owner));
                }
                behaviour.sets.push((SetAction::InsteadOf, set));
            }
            ("more", None, _) => behaviour.is_more = true,
            ("as", Some(kind), _) if kind.single().is_some_and(is_name_or_literal) => {
                behaviour.alias = kind.single();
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

    /// `edge` is the name for no character at all: `EOF` or `START`.
    fn characters(&mut self, choice: &Choice, edge: &str) -> Option<NextSet> {
        let mut set = NextSet::NONE;
        for alternative in &choice.alternatives {
            let plain = alternative.marks.is_empty() && alternative.node.is_none();
            let ([member], true) = (&alternative.elements[..], plain) else {
                return self.report.fail(diagnostics::bad_characters(
                    alternative.span,
                    self.owner,
                    edge,
                ));
            };
            set = set.union(match &member.kind {
                ExprKind::Name(name, _) if name.text == edge => NextSet::EOF,
                ExprKind::Name(name, _) if name.text == "EOF" => {
                    return self
                        .report
                        .fail(diagnostics::bad_characters(name.span, self.owner, edge));
                }
                ExprKind::Group(inner) => self.characters(inner, edge)?,
                _ => self.ascii_set(member, edge)?,
            });
        }
        Some(set)
    }

    fn ascii_set(&mut self, member: &Expr, edge: &str) -> Option<NextSet> {
        let pattern = self.argument(member)?;
        let members = self.members(pattern, member.span)?.filter(|m| m.strings.is_empty());
        let set = members.and_then(|members| {
            members.chars.ranges().iter().try_fold(NextSet::NONE, |set, &(low, high)| {
                high.is_ascii().then(|| set.union(NextSet::ascii_range(low as u8, high as u8)))
            })
        });
        set.or_else(|| self.report.fail(diagnostics::bad_characters(member.span, self.owner, edge)))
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
