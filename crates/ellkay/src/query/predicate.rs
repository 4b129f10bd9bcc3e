//! The tests on the text of captures: the families of `#eq?`, `#match?` and `#any-of?`.

use index_vec::define_index_type;
use regex_automata::meta::{self, Regex};
use regex_automata::util::syntax;

use super::error::Mistake;
use super::spelling::suggest;
use super::syntax::{Argument, Word, WrittenPredicate};

define_index_type! {
    pub(super) struct CaptureId = u32;
}

impl CaptureId {
    /// It has no name. It tells apart matches that the written captures would not, and places them.
    pub const HIDDEN: CaptureId = CaptureId::from_raw_unchecked(0);
}

const NAMES: [&str; 10] = [
    "#eq?",
    "#not-eq?",
    "#any-eq?",
    "#any-not-eq?",
    "#match?",
    "#not-match?",
    "#any-match?",
    "#any-not-match?",
    "#any-of?",
    "#not-any-of?",
];

#[derive(Clone)]
pub(super) struct Predicate {
    subject: CaptureId,
    comparison: Comparison,
    is_negated: bool,
    /// Whether one of the subject's nodes is enough. Otherwise all must pass.
    takes_any: bool,
}

#[derive(Clone)]
enum Comparison {
    /// Sorted.
    OneOf(Vec<Vec<u8>>),
    SameAs(CaptureId),
    Regex(Regex),
}

impl Predicate {
    /// Nothing for a directive, such as `#set!`, which is for editors and selects no match.
    pub fn compile(
        WrittenPredicate { name, arguments }: &WrittenPredicate,
        find_capture: impl Fn(&Word) -> Result<CaptureId, Mistake>,
    ) -> Result<Option<Predicate>, Mistake> {
        let text = name.text.as_str();
        if text.ends_with('!') {
            return Ok(None);
        }
        if !NAMES.contains(&text) {
            let nearest = suggest(text, NAMES.into_iter());
            return Err(Mistake::new(
                &name.span,
                format!("there is no predicate `{text}`{nearest}"),
            ));
        }
        let family = text.rsplit(['#', '-']).next().unwrap_or_default();
        let misused = || {
            let rest = match family {
                "eq?" => "a string or another capture",
                "match?" => "a regex in a string",
                _ => "one string or more",
            };
            Mistake::new(&name.span, format!("`{text}` takes a capture, and then {rest}"))
        };
        let [Argument::Capture(subject), rest @ ..] = &arguments[..] else { return Err(misused()) };
        let subject = find_capture(subject)?;
        let comparison = match (family, rest) {
            ("eq?", [Argument::Capture(other)]) => Comparison::SameAs(find_capture(other)?),
            ("match?", [Argument::Text(regex)]) => Comparison::Regex(compile_regex(regex)?),
            ("eq?", [_]) | ("of?", [_, ..]) => {
                let texts = rest.iter().map(|argument| match argument {
                    Argument::Text(word) => Ok(word.text.clone().into_bytes()),
                    Argument::Capture(_) => Err(misused()),
                });
                let mut texts = texts.collect::<Result<Vec<_>, _>>()?;
                texts.sort_unstable();
                Comparison::OneOf(texts)
            }
            _ => return Err(misused()),
        };
        let takes_any = text.starts_with("#any-") && family != "of?";
        Ok(Some(Predicate { subject, comparison, is_negated: text.contains("not-"), takes_any }))
    }

    /// `texts` gives the text of each node that a capture holds.
    pub fn holds<'t, I: Iterator<Item = &'t [u8]>>(&self, texts: impl Fn(CaptureId) -> I) -> bool {
        let subjects = texts(self.subject);
        match &self.comparison {
            Comparison::OneOf(known) => self
                .judge(subjects.map(|text| known.binary_search_by(|it| it[..].cmp(text)).is_ok())),
            Comparison::Regex(regex) => self.judge(subjects.map(|text| regex.is_match(text))),
            &Comparison::SameAs(other) => {
                (self.takes_any || texts(self.subject).count() == texts(other).count())
                    && self.judge(subjects.zip(texts(other)).map(|(one, other)| one == other))
            }
        }
    }

    fn judge(&self, mut outcomes: impl Iterator<Item = bool>) -> bool {
        let passes = |outcome| outcome != self.is_negated;
        if self.takes_any { outcomes.any(passes) } else { outcomes.all(passes) }
    }
}

fn compile_regex(regex: &Word) -> Result<Regex, Mistake> {
    // Input need not be UTF-8.
    let mut builder = Regex::builder();
    builder.syntax(syntax::Config::new().utf8(false));
    builder.configure(meta::Config::new().utf8_empty(false));
    builder.build(&regex.text).map_err(|error| {
        // A syntax error shows the regex first, and has the reason on its last line.
        let reason = error.syntax_error().map(ToString::to_string);
        let reason = reason.as_deref().and_then(|it| it.lines().last()?.strip_prefix("error: "));
        let reason = reason.unwrap_or("it is too large");
        Mistake::new(&regex.span, format!("this regex cannot be used: {reason}"))
    })
}
