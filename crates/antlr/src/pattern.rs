//! What a lexer rule matches. It holds ANTLR's forms and Ellkay's, so that one becomes the other
//! a step at a time.

use index_vec::{IndexVec, define_index_type};

use crate::chars::{Chars, in_both_cases};
use crate::g4::ast::{Place, Repeat, Suffix};
use crate::spell;

define_index_type! {
    /// A lexer rule, or a literal that declares a token. The lowest wins a tie.
    pub struct LexerRuleId = u32;
}

pub type Patterns = IndexVec<LexerRuleId, Pattern>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    pub form: Form,
    /// Nothing if it is not from the source.
    pub place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    Literal(Literal),
    /// One character, with the spelling that is nearest to the source.
    Set(Chars, String),
    Rule(LexerRuleId),
    /// ANTLR's alone, as a lazy repeat is.
    Eof,
    /// With no parts, it matches the empty string.
    Sequence(Vec<Pattern>),
    /// With no parts, it matches nothing.
    Choice(Vec<Pattern>),
    Repeat(Box<Pattern>, Suffix),
    /// Ellkay's alone: these characters, up to and with the first of the closers to end.
    Until(Chars, Vec<Literal>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub text: String,
    pub is_caseless: bool,
}

impl Literal {
    pub fn new(text: String, ignores_case: bool) -> Self {
        let has_cases = |letter: char| in_both_cases(letter.into(), letter.into()).len() > 1;
        Literal { is_caseless: ignores_case && text.chars().any(has_cases), text }
    }

    /// What may stand at each of its places.
    pub fn sets(&self) -> impl DoubleEndedIterator<Item = Chars> + '_ {
        self.text.chars().map(|letter| match self.is_caseless {
            true => Chars::new(in_both_cases(letter.into(), letter.into())),
            false => Chars::one(letter),
        })
    }

    pub fn spelling(&self) -> String {
        spell::string(&self.text) + if self.is_caseless { "i" } else { "" }
    }
}

impl From<Form> for Pattern {
    fn from(form: Form) -> Self {
        Pattern { form, place: None }
    }
}

/// The constructors leave the empty string and "nothing" only as a whole pattern or, for the former,
/// as an alternative.
impl Pattern {
    pub fn empty() -> Self {
        Form::Sequence(Vec::new()).into()
    }

    pub fn never() -> Self {
        Form::Choice(Vec::new()).into()
    }

    pub fn text(text: &str) -> Self {
        match text {
            "" => Pattern::empty(),
            _ => Form::Literal(Literal::new(text.to_owned(), false)).into(),
        }
    }

    pub fn set(chars: Chars) -> Self {
        match chars.only_letter() {
            _ if chars.is_empty() => Pattern::never(),
            Some(letter) => Pattern::text(&letter.to_string()),
            None => Form::Set(chars.clone(), spell::set(&chars)).into(),
        }
    }

    pub fn sequence(parts: impl IntoIterator<Item = Pattern>) -> Self {
        let mut parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
        match parts.len() {
            _ if parts.iter().any(Pattern::is_never) => Pattern::never(),
            1 => parts.remove(0),
            _ => Form::Sequence(parts).into(),
        }
    }

    pub fn choice(parts: impl IntoIterator<Item = Pattern>) -> Self {
        let mut parts: Vec<_> = parts.into_iter().filter(|part| !part.is_never()).collect();
        if parts.len() == 1 { parts.remove(0) } else { Form::Choice(parts).into() }
    }

    pub fn repeated(self, suffix: Suffix) -> Self {
        match suffix.repeat {
            Repeat::Plus if self.is_never() => self,
            _ if self.is_never() || self.is_empty() => Pattern::empty(),
            _ => Form::Repeat(Box::new(self), suffix).into(),
        }
    }

    pub fn greedy(self, repeat: Repeat) -> Self {
        self.repeated(Suffix { repeat, is_lazy: false })
    }

    pub fn at(self, place: Option<Place>) -> Self {
        Pattern { place, ..self }
    }

    pub fn is_empty(&self) -> bool {
        matches!(&self.form, Form::Sequence(parts) if parts.is_empty())
    }

    pub fn is_never(&self) -> bool {
        matches!(&self.form, Form::Choice(parts) if parts.is_empty())
    }

    /// Its parts if it is a sequence, and otherwise itself.
    pub fn elements(&self) -> &[Pattern] {
        match &self.form {
            Form::Sequence(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// Its parts if it is a choice, and otherwise itself.
    pub fn alternatives(&self) -> &[Pattern] {
        match &self.form {
            Form::Choice(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// Itself and all that is nested in it, without following rules.
    pub fn forms(&self) -> impl Iterator<Item = &Form> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let form = &pending.pop()?.form;
            match form {
                Form::Sequence(parts) | Form::Choice(parts) => pending.extend(parts),
                Form::Repeat(body, _) => pending.push(body),
                _ => {}
            }
            Some(form)
        })
    }

    pub fn rules(&self) -> impl Iterator<Item = LexerRuleId> {
        self.forms().filter_map(|form| match form {
            Form::Rule(rule) => Some(*rule),
            _ => None,
        })
    }

    /// The same form, with each direct part changed.
    pub fn map_parts(&self, mut change: impl FnMut(&Pattern) -> Pattern) -> Pattern {
        let changed = match &self.form {
            Form::Sequence(parts) => Pattern::sequence(parts.iter().map(change)),
            Form::Choice(parts) => Pattern::choice(parts.iter().map(change)),
            Form::Repeat(body, suffix) => change(body).repeated(*suffix),
            _ => self.clone(),
        };
        changed.at(self.place)
    }
}
