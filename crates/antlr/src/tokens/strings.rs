//! Patterns that come to a few strings, or to one character, once their fragments are pasted in.

use crate::chars::Chars;
use crate::g4::ast::{Repeat, Suffix};
use crate::pattern::{Form, Literal, Pattern, Patterns};

const MOST_STRINGS: usize = 12;

/// Each question may look at this many parts, so cycles and large rules just give no answer.
const MOST_STEPS: usize = 200;

struct Reader<'a> {
    rules: &'a Patterns,
    steps: usize,
}

pub fn strings(pattern: &Pattern, rules: &Patterns) -> Option<Vec<Literal>> {
    Reader { rules, steps: MOST_STEPS }.strings(pattern)
}

/// The one string that the patterns match in a row.
pub fn text(patterns: &[Pattern], rules: &Patterns) -> Option<String> {
    match &*strings(&Pattern::sequence(patterns.to_vec()), rules)? {
        [Literal { text, is_caseless: false }] => Some(text.clone()),
        _ => None,
    }
}

pub fn one_character(pattern: &Pattern, rules: &Patterns) -> Option<Chars> {
    Reader { rules, steps: MOST_STEPS }.chars(pattern)
}

impl Reader<'_> {
    fn chars(&mut self, pattern: &Pattern) -> Option<Chars> {
        self.steps = self.steps.checked_sub(1)?;
        match &pattern.form {
            Form::Set(chars, _) => Some(chars.clone()),
            Form::Literal(literal) if literal.sets().count() == 1 => literal.sets().next(),
            Form::Rule(rule) => self.chars(&self.rules[*rule]),
            Form::Choice(parts) => {
                parts.iter().try_fold(Chars::default(), |all, it| Some(all.union(&self.chars(it)?)))
            }
            _ => None,
        }
    }

    fn strings(&mut self, pattern: &Pattern) -> Option<Vec<Literal>> {
        self.steps = self.steps.checked_sub(1)?;
        let exactly = |text: String| Literal::new(text, false);
        let all = match &pattern.form {
            Form::Literal(literal) => vec![literal.clone()],
            Form::Set(chars, _) => {
                chars.letters().take(MOST_STRINGS + 1).map(|it| exactly(it.into())).collect()
            }
            Form::Rule(rule) => self.strings(&self.rules[*rule])?,
            Form::Choice(parts) => {
                parts.iter().map(|it| self.strings(it)).collect::<Option<Vec<_>>>()?.concat()
            }
            Form::Repeat(body, Suffix { repeat: Repeat::Optional, .. }) => {
                [self.strings(body)?, vec![exactly(String::new())]].concat()
            }
            Form::Sequence(parts) => {
                let empty = vec![exactly(String::new())];
                parts.iter().try_fold(empty, |heads, it| product(&heads, &self.strings(it)?))?
            }
            _ => return None,
        };
        (all.len() <= MOST_STRINGS).then_some(all)
    }
}

fn product(heads: &[Literal], tails: &[Literal]) -> Option<Vec<Literal>> {
    let join = |head: &Literal, tail: &Literal| {
        let is_caseless = head.is_caseless || tail.is_caseless;
        let agrees = |part: &Literal| Literal::new(part.text.clone(), is_caseless) == *part;
        let text = format!("{}{}", head.text, tail.text);
        (agrees(head) && agrees(tail)).then_some(Literal { text, is_caseless })
    };
    let all = heads.iter().flat_map(|head| tails.iter().map(move |tail| join(head, tail)));
    all.collect::<Option<Vec<_>>>().filter(|all| all.len() <= MOST_STRINGS)
}
