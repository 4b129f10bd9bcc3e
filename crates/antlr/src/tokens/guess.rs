//! For each lexer rule, the pattern that a person would write without `EOF` and non-greedy repeats.
//!
//! It is a guess: what a non-greedy repeat matches depends on the whole token. `plan` checks it.

use super::strings::{one_character, strings};
use super::traits::Survey;
use crate::chars::Chars;
use crate::g4::ast::{Repeat, Suffix};
use crate::pattern::{Form, Literal, Pattern, Patterns};

/// `!` takes a caseless string of at most 4,096 spellings, and a letter has two or three.
const MOST_CASELESS_LETTERS: usize = 7;

pub fn guess_all(patterns: &Patterns, survey: &Survey) -> Patterns {
    let mut guesses = patterns.clone();
    for &rule in &survey.order {
        guesses[rule] = greedy(&without_eof(&patterns[rule], &guesses), &guesses);
    }
    guesses
}

/// A guess at what `pattern` matches but for the empty string.
pub fn without_empty(pattern: &Pattern) -> Pattern {
    match &pattern.form {
        Form::Repeat(body, Suffix { repeat: Repeat::Star, .. }) => {
            Pattern::clone(body).greedy(Repeat::Plus)
        }
        Form::Repeat(body, Suffix { repeat: Repeat::Optional, .. }) => Pattern::clone(body),
        Form::Choice(_) => pattern.map_parts(|part| without_empty(part).at(part.place)),
        _ if pattern.is_empty() => Pattern::never(),
        _ => pattern.clone(),
    }
}

fn without_eof(pattern: &Pattern, rules: &Patterns) -> Pattern {
    match pattern.form {
        Form::Eof => Pattern::never(),
        Form::Rule(rule) if rules[rule].is_never() => Pattern::never(),
        _ => pattern.map_parts(|part| without_eof(part, rules)),
    }
}

fn greedy(pattern: &Pattern, rules: &Patterns) -> Pattern {
    match &pattern.form {
        Form::Repeat(body, suffix) => greedy(body, rules).greedy(suffix.repeat).at(pattern.place),
        Form::Sequence(parts) => {
            let (mut done, mut rest) = (Vec::new(), &parts[..]);
            while let Some((part, after)) = rest.split_first() {
                let closed = up_to_closer(part, after, rules);
                let (pattern, taken) = closed.unwrap_or_else(|| (greedy(part, rules), 0));
                done.push(pattern.at(part.place));
                rest = &after[taken..];
            }
            Pattern::sequence(done).at(pattern.place)
        }
        _ => pattern.map_parts(|part| greedy(part, rules)),
    }
}

/// A non-greedy loop as one that cannot pass what follows it, and how many of `after` that holds.
fn up_to_closer(part: &Pattern, after: &[Pattern], rules: &Patterns) -> Option<(Pattern, usize)> {
    let Form::Repeat(
        body,
        Suffix { repeat: repeat @ (Repeat::Star | Repeat::Plus), is_lazy: true },
    ) = &part.form
    else {
        return None;
    };
    let (closers, taken) = closers(after, rules)?;
    let body = greedy(body, rules);
    let first = if *repeat == Repeat::Plus { body.clone() } else { Pattern::empty() };
    if closers.iter().all(|closer| closer.sets().count() == 1) {
        let stops =
            closers.iter().flat_map(Literal::sets).fold(Chars::default(), |a, b| a.union(&b));
        let narrowed = body.alternatives().iter().map(|it| match one_character(it, rules) {
            Some(chars) if chars.without(&stops) != chars => {
                Pattern::set(chars.without(&stops)).at(it.place)
            }
            _ => it.clone(),
        });
        let narrowed = Pattern::choice(narrowed);
        return Some(match narrowed.alternatives() == body.alternatives() {
            true => (body.greedy(*repeat), 0),
            false => (Pattern::sequence([first, narrowed.greedy(Repeat::Star)]), 0),
        });
    }
    let until = Form::Until(one_character(&body, rules)?, closers);
    Some((Pattern::sequence([first, until.into()]), taken))
}

/// The strings that a run of `after` matches, and its length: as long as the run stays one string, or
/// else just long enough that none is empty.
fn closers(after: &[Pattern], rules: &Patterns) -> Option<(Vec<Literal>, usize)> {
    let mut best = None;
    for length in 1..=after.len() {
        let Some(all) = strings(&Pattern::sequence(after[..length].to_vec()), rules) else { break };
        if best.is_some() && all.len() > 1 {
            break;
        }
        if all.iter().all(|it| !it.text.is_empty()) {
            best = Some((all, length));
        }
    }
    let letters = |it: &Literal| it.sets().filter(|set| set.only_letter().is_none()).count();
    best.filter(|(all, _)| all.iter().all(|it| letters(it) <= MOST_CASELESS_LETTERS))
}
