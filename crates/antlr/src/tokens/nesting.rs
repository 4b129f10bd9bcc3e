//! The two shapes of recursive token that Ellkay matches to any depth.

use super::strings::{one_character, text};
use super::traits::Survey;
use crate::automaton::{Limits, Nfa};
use crate::chars::Chars;
use crate::g4::ast::{Repeat, Suffix};
use crate::pattern::{Form, LexerRuleId, Pattern, Patterns};

/// A token that is a recursive rule, perhaps between two strings.
pub struct Wrapped<'a> {
    pub prefix: String,
    pub suffix: String,
    core: LexerRuleId,
    rules: &'a Patterns,
    survey: &'a Survey,
}

/// `open (itself | text)* close`, which becomes modes.
pub struct Brackets {
    pub open: String,
    pub text: Pattern,
    pub close: String,
    /// The outermost opener and closer, with what stands around them.
    pub first: String,
    pub last: String,
    /// Whether ANTLR tries the closer, then the opener, and then text.
    prefers_brackets: bool,
}

/// `mark itself mark | open .*? close`, which becomes `until`.
pub struct Fence {
    pub mark: String,
    pub open: String,
    pub close: String,
}

impl<'a> Wrapped<'a> {
    pub fn new(token: LexerRuleId, rules: &'a Patterns, survey: &'a Survey) -> Option<Self> {
        let (mut prefix, mut suffix, mut core) = (String::new(), String::new(), token);
        if !rules[token].rules().any(|named| named == token) {
            let (before, inner, after) =
                around(&rules[token], rules, |it| survey.of(it).is_recursive)?;
            let Form::Rule(rule) = inner.form else { return None };
            (prefix, suffix, core) = (before, after, rule);
        }
        Some(Wrapped { prefix, suffix, core, rules, survey })
    }

    /// The rule itself, or one that is just another name for it.
    fn is_core(&self, pattern: &Pattern) -> bool {
        let core = Form::Rule(self.core);
        pattern.form == core
            || matches!(pattern.form, Form::Rule(it) if self.rules[it].form == core)
    }

    pub fn fence(&self) -> Option<Fence> {
        let [first, second] = self.rules[self.core].alternatives() else { return None };
        [(first, second), (second, first)].into_iter().find_map(|(marked, inner)| {
            let (mark, _, again) = around(marked, self.rules, |it| self.is_core(it))?;
            let (open, body, close) = around(inner, self.rules, is_loop)?;
            let Form::Repeat(body, Suffix { is_lazy: true, .. }) = &body.form else { return None };
            let takes_all = one_character(body, self.rules)? == Chars::any();
            let is_fence = takes_all && mark == again && are_distinct(&mark, &open);
            (is_fence && !close.is_empty()).then_some(Fence { mark, open, close })
        })
    }

    /// The brackets as they are written, whether or not modes would match the same.
    pub fn brackets(&self) -> Option<Brackets> {
        let (open, body, close) = around(&self.rules[self.core], self.rules, is_loop)?;
        let Form::Repeat(body, suffix) = &body.form else { return None };
        let (cores, others): (Vec<_>, Vec<_>) =
            body.alternatives().iter().cloned().partition(|it| self.is_core(it));
        let text = Pattern::choice(others).at(None);
        let is_flat = !text.is_never() && !self.survey.of(&text).is_recursive;
        (is_flat && !cores.is_empty() && are_distinct(&open, &close)).then(|| Brackets {
            first: format!("{}{open}", self.prefix),
            last: format!("{close}{}", self.suffix),
            prefers_brackets: suffix.is_lazy && self.is_core(&body.alternatives()[0]),
            open,
            text,
            close,
        })
    }

    /// The brackets, if taking the longest piece each time reads a closed token as ANTLR does.
    pub fn exact_brackets(&self, nfa: &mut Nfa) -> Option<Brackets> {
        let found = self.brackets().filter(|it| self.survey.of(&it.text).is_plain())?;
        let brackets = [&*found.open, &*found.close];
        if is_unambiguous(brackets, &found.text, nfa) {
            return Some(found);
        }
        let chars = one_character(&found.text, self.rules).filter(|_| found.prefers_brackets)?;
        let starts = brackets.iter().flat_map(|it| it.chars().next()).map(Chars::one);
        let run = Pattern::set(starts.fold(chars.clone(), |all, it| all.without(&it)));
        let text = Pattern::choice([run.greedy(Repeat::Plus), Pattern::set(chars)]);
        Some(Brackets { text, ..found })
    }
}

fn is_loop(pattern: &Pattern) -> bool {
    matches!(pattern.form, Form::Repeat(_, Suffix { repeat: Repeat::Star, .. }))
}

/// Whether neither begins the other, and so neither is empty.
fn are_distinct(first: &str, second: &str) -> bool {
    !first.starts_with(second) && !second.starts_with(first)
}

/// The element of a sequence that `is_it`, if what comes before it and after it are strings.
fn around<'p>(
    pattern: &'p Pattern,
    rules: &Patterns,
    is_it: impl Fn(&Pattern) -> bool,
) -> Option<(String, &'p Pattern, String)> {
    let parts = pattern.elements();
    let at = parts.iter().position(is_it)?;
    Some((text(&parts[..at], rules)?, &parts[at], text(&parts[at + 1..], rules)?))
}

/// Whether no piece begins another, so that a text falls into pieces in only one way.
fn is_unambiguous(brackets: [&str; 2], others: &Pattern, nfa: &mut Nfa) -> bool {
    let once = others.alternatives().iter().map(|piece| match &piece.form {
        Form::Repeat(body, Suffix { repeat: Repeat::Plus, .. }) => Pattern::clone(body),
        _ => piece.clone(),
    });
    let pieces = [Pattern::text(brackets[0]), Pattern::text(brackets[1]), Pattern::choice(once)];
    let entries = pieces.map(|piece| nfa.add(&piece));
    nfa.determinize(&entries, Limits::for_token(1)).is_some_and(|dfa| {
        let mut ends = dfa.states.iter().filter(|state| !state.accepts.is_empty());
        ends.all(|state| state.accepts.len() == 1 && state.edges.is_empty())
    })
}
