//! What the parser expected where it failed, and how to say so.

use chumsky::DefaultExpected;
use chumsky::error::LabelError;
use chumsky::span::SimpleSpan;
use chumsky::util::MaybeRef;

use super::Context;
use crate::lexer::Kind;
use crate::{Diagnostic, Span, diagnostics};

/// Far cheaper than chumsky's `Rich`, which allocates at every alternative that does not match.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unexpected {
    /// The index of the lexeme that was found.
    pub at: usize,
    /// One bit for each `Kind`.
    expected: u64,
}

const _: () = assert!((Kind::Error as u32) < u64::BITS);

impl<'a> chumsky::error::Error<'a, &'a [Kind]> for Unexpected {
    fn merge(self, other: Self) -> Self {
        Unexpected { expected: self.expected | other.expected, ..self }
    }
}

impl<'a> LabelError<'a, &'a [Kind], DefaultExpected<'a, Kind>> for Unexpected {
    fn expected_found<E: IntoIterator<Item = DefaultExpected<'a, Kind>>>(
        expected: E,
        _found: Option<MaybeRef<'a, Kind>>,
        span: SimpleSpan,
    ) -> Self {
        let expected = expected.into_iter().fold(0, |bits, expected| match expected {
            DefaultExpected::Token(kind) => bits | 1 << *kind as u8,
            _ => bits,
        });
        Unexpected { at: span.start, expected }
    }
}

const DESCRIPTIONS: &[(Kind, &str)] = &[
    (Kind::Name, "a name"),
    (Kind::Number, "a number"),
    (Kind::String, "a string"),
    (Kind::Char, "a character"),
    (Kind::Caret, "`^`"),
    (Kind::Equals, "`=`"),
    (Kind::OpenParen, "`(`"),
    (Kind::OpenBrace, "`{`"),
    (Kind::Arrow, "`->`"),
    (Kind::PeekArrow, "`->>`"),
    (Kind::Bar, "`|`"),
    (Kind::Comma, "`,`"),
    (Kind::CloseParen, "`)`"),
    (Kind::CloseAngle, "`>`"),
    (Kind::CloseCount, "`}`"),
    (Kind::CloseBrace, "`}`"),
    (Kind::Semicolon, "`;`"),
];

impl Unexpected {
    fn expects(self, kind: Kind) -> bool {
        self.expected & 1 << kind as u8 != 0
    }

    fn expectation(self) -> String {
        let closer = [Kind::Semicolon, Kind::CloseParen, Kind::CloseAngle]
            .into_iter()
            .find(|&closer| self.expects(closer));
        let in_expression = self.expects(Kind::Regex);
        // Where an expression may go on or end, listing all that could go on helps nobody.
        let listed = |kind| match closer {
            Some(closer) if in_expression => kind == closer,
            _ if self.expects(Kind::Import) => kind == Kind::CloseBrace && self.expects(kind),
            _ => !in_expression && self.expects(kind),
        };
        let mut words: Vec<&str> = Vec::new();
        if self.expects(Kind::Import) {
            words.push("a declaration");
        } else if in_expression && closer.is_none() {
            words.push("a pattern");
        }
        words.extend(DESCRIPTIONS.iter().filter(|(kind, _)| listed(*kind)).map(|(_, word)| word));
        match words.split_last() {
            None => "a declaration".to_owned(),
            Some((last, [])) => (*last).to_owned(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        }
    }

    pub fn describe(self, context: &Context) -> Diagnostic {
        let found = context.lexemes.get(self.at);
        let kind = found.map(|lexeme| lexeme.kind);
        let found_text = match kind {
            None => "the end of the file".to_owned(),
            Some(Kind::String) => "a string".to_owned(),
            Some(Kind::Regex) => "a regex".to_owned(),
            Some(Kind::Defined) => format!("the declaration of `{}`", context.text(self.at)),
            Some(_) => format!("`{}`", context.text(self.at)),
        };
        let begins_next = kind.is_none_or(|kind| super::item::DECLARATION_STARTS.contains(&kind));
        let help = match kind {
            _ if begins_next && self.expects(Kind::Semicolon) => {
                Some("end the declaration with `;`")
            }
            _ if self.expects(Kind::Equals) || self.expects(Kind::Import) => {
                Some("a declaration has the form `name = …;`")
            }
            Some(Kind::Prefer | Kind::Right | Kind::NonAssoc | Kind::Same) => {
                Some("this mark belongs at the start of an alternative")
            }
            Some(Kind::Arrow) => Some("actions stand once, at the end of a token's declaration"),
            Some(Kind::DotDot) => Some("a range joins two characters in single quotes: 'a'..'z'"),
            Some(Kind::Comma) if self.expects(Kind::Regex) => Some("a sequence needs no commas"),
            _ => None,
        };
        // What is missing at the end of a declaration belongs there, not on some later line.
        let span = match found {
            Some(lexeme) if !begins_next => lexeme.span,
            _ => {
                let end = context.end_before(self.at);
                Span { file: context.file, start: end, end }
            }
        };
        diagnostics::unexpected(span, &self.expectation(), &found_text, help)
    }
}
