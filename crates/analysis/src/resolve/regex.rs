//! The text of a `/regex/` to a pattern, through regex-syntax.
//!
//! What a DFA with longest match cannot honour is refused at the place where it is written.

use ellkay_automata::{CharSet, PatternId, Patterns};
use ellkay_syntax::{Diagnostic, Span, line_ends};
use regex_syntax::ast::{self, Ast, ClassSetItem, ErrorKind, Flag};
use regex_syntax::hir::{self, Class, Hir, HirKind};

use super::diagnostics;

/// Roughly the ranges in a large Unicode class, which the translation holds once for each mention.
const CLASS_COST: usize = 700;
/// Folding a range's case visits each character; this many take about as long as copying a range.
const FOLDS_PER_STEP: usize = 16;
/// The same for a Unicode class under `(?i)`.
const FOLDED_CLASS_COST: usize = 150_000 / FOLDS_PER_STEP;

/// A regex that a DFA can honour. Parsing is linear, but translating need not be.
pub(super) struct Regex<'a> {
    /// Roughly the steps that translating takes.
    pub cost: usize,
    /// With LF line ends, the only kind that regex-syntax knows.
    text: String,
    syntax: Ast,
    survey: Survey<'a>,
}

impl<'a> Regex<'a> {
    /// `span` takes in the slashes, and `written` is what stands between them.
    pub fn parse(
        written: &'a str,
        span: Span,
        owner: &'a str,
        max_nesting: usize,
    ) -> Result<Self, Box<Diagnostic>> {
        let text = line_ends::replace(written, "\n");
        let survey =
            Survey { owner, written, span, max_nesting, depth: 0, caseless: false, cost: 0 };
        // regex-syntax counts up to four levels where we count one. `Survey` applies the exact limit.
        let nest_limit =
            u32::try_from(max_nesting.saturating_add(1).saturating_mul(4)).unwrap_or(u32::MAX);
        let parsed = ast::parse::ParserBuilder::new().nest_limit(nest_limit).build().parse(&text);
        let syntax = parsed.map_err(|error| {
            let place = survey.place(error.span());
            match error.kind() {
                ErrorKind::NestLimitExceeded(_) => survey.too_deep(error.span()),
                ErrorKind::UnsupportedLookAround => diagnostics::look_around(place, owner),
                ErrorKind::UnsupportedBackreference => diagnostics::backreference(place, owner),
                kind => diagnostics::bad_regex(place, owner, &kind.to_string()),
            }
        })?;
        Ok(Regex { cost: ast::visit(&syntax, survey)?, text, syntax, survey })
    }

    pub fn translate(&self, patterns: &mut Patterns) -> Result<PatternId, Box<Diagnostic>> {
        let mut translator = hir::translate::TranslatorBuilder::new().utf8(false).build();
        match translator.translate(&self.text, &self.syntax) {
            Ok(hir) => Ok(lower(&hir, patterns)),
            Err(error) => {
                let place = self.survey.place(error.span());
                Err(diagnostics::bad_regex(place, self.survey.owner, &error.kind().to_string())
                    .into())
            }
        }
    }
}

/// Looks for anchors, lazy repeats and deep nesting, and estimates the cost of translating.
#[derive(Clone, Copy)]
struct Survey<'a> {
    owner: &'a str,
    written: &'a str,
    /// The whole regex, with its slashes.
    span: Span,
    max_nesting: usize,
    depth: usize,
    /// Whether `(?i)` has occurred so far.
    caseless: bool,
    cost: usize,
}

impl Survey<'_> {
    fn place(&self, inner: &ast::Span) -> Span {
        Span { start: self.offset(inner.start), end: self.offset(inner.end), ..self.span }
    }

    /// The offset in the file, where each CRLF is a byte longer than the LF that was parsed.
    fn offset(&self, position: ast::Position) -> usize {
        let earlier_lines = line_ends::lines(self.written).take(position.line - 1);
        let crlfs = earlier_lines.filter(|&(_, end)| end == "\r\n").count();
        self.span.start + "/".len() + position.offset + crlfs
    }

    fn too_deep(&self, inner: &ast::Span) -> Diagnostic {
        let culprit = format!("the regex of `{}`", self.owner);
        ellkay_syntax::too_deep(self.place(inner), &culprit, self.max_nesting)
    }

    fn add_class(&mut self) {
        self.cost += if self.caseless { FOLDED_CLASS_COST } else { CLASS_COST };
    }

    fn descend(&mut self, inner: &ast::Span) -> Result<(), Box<Diagnostic>> {
        self.depth += 1;
        if self.depth > self.max_nesting { Err(self.too_deep(inner).into()) } else { Ok(()) }
    }
}

fn adds_level(syntax: &Ast) -> bool {
    match syntax {
        Ast::Group(_) => true,
        Ast::Repetition(repetition) => matches!(*repetition.ast, Ast::Repetition(_)),
        _ => false,
    }
}

impl ast::Visitor for Survey<'_> {
    type Output = usize;
    type Err = Box<Diagnostic>;

    fn finish(self) -> Result<usize, Self::Err> {
        Ok(self.cost)
    }

    fn visit_pre(&mut self, syntax: &Ast) -> Result<(), Self::Err> {
        let flags = match syntax {
            Ast::Flags(set) => Some(&set.flags),
            Ast::Group(group) => group.flags(),
            _ => None,
        };
        self.caseless |=
            flags.and_then(|flags| flags.flag_state(Flag::CaseInsensitive)) == Some(true);
        if let Some(flags) = flags.filter(|flags| flags.flag_state(Flag::SwapGreed) == Some(true)) {
            return Err(diagnostics::lazy_repeat(self.place(&flags.span), self.owner).into());
        }
        match syntax {
            Ast::Assertion(anchor) => {
                Err(diagnostics::anchor(self.place(&anchor.span), self.owner).into())
            }
            Ast::Repetition(repetition) if !repetition.greedy => {
                Err(diagnostics::lazy_repeat(self.place(&repetition.op.span), self.owner).into())
            }
            Ast::ClassUnicode(_) | Ast::ClassPerl(_) => {
                self.add_class();
                Ok(())
            }
            _ if adds_level(syntax) => self.descend(syntax.span()),
            _ => Ok(()),
        }
    }

    fn visit_post(&mut self, syntax: &Ast) -> Result<(), Self::Err> {
        self.depth -= usize::from(adds_level(syntax));
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Self::Err> {
        match item {
            ClassSetItem::Bracketed(class) => return self.descend(&class.span),
            ClassSetItem::Unicode(_) | ClassSetItem::Perl(_) => self.add_class(),
            ClassSetItem::Range(range) if self.caseless => {
                self.cost += (range.start.c..=range.end.c).count() / FOLDS_PER_STEP;
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_post(&mut self, item: &ClassSetItem) -> Result<(), Self::Err> {
        self.depth -= usize::from(matches!(item, ClassSetItem::Bracketed(_)));
        Ok(())
    }
}

/// Under `(?-u)` a literal need not be UTF-8.
fn literal(bytes: &[u8], patterns: &mut Patterns) -> PatternId {
    let mut parts = Vec::new();
    for chunk in bytes.utf8_chunks() {
        parts.extend((!chunk.valid().is_empty()).then(|| patterns.literal(chunk.valid())));
        parts.extend(chunk.invalid().iter().map(|&byte| patterns.bytes(vec![(byte, byte)])));
    }
    patterns.sequence(parts)
}

fn lower(hir: &Hir, patterns: &mut Patterns) -> PatternId {
    let mut lower_all = |parts: &[Hir]| parts.iter().map(|part| lower(part, patterns)).collect();
    match hir.kind() {
        HirKind::Empty => patterns.literal(""),
        HirKind::Look(_) => unreachable!("`Survey` refuses every assertion"),
        HirKind::Literal(text) => literal(&text.0, patterns),
        HirKind::Class(Class::Unicode(class)) => patterns.class(CharSet::from(class)),
        HirKind::Class(Class::Bytes(class)) => {
            patterns.bytes(class.iter().map(|range| (range.start(), range.end())).collect())
        }
        HirKind::Capture(capture) => lower(&capture.sub, patterns),
        HirKind::Repetition(repetition) => {
            let body = lower(&repetition.sub, patterns);
            patterns.repeat(body, repetition.min, repetition.max)
        }
        HirKind::Concat(parts) => {
            let parts = lower_all(parts);
            patterns.sequence(parts)
        }
        HirKind::Alternation(alternatives) => {
            let alternatives = lower_all(alternatives);
            patterns.choice(alternatives)
        }
    }
}
