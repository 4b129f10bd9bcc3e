//! The parsers for patterns, rule bodies and actions.

use chumsky::prelude::*;

use super::{Boxed, Context, lexeme, list, name, parenthesized};
use crate::ast::{Action, Alternative, Choice, Expr, ExprKind, Mark, Repetition, Test};
use crate::diagnostics;
use crate::lexer::Kind;

/// Alternatives joined by `|`. It matches nothing rather than fail.
pub(super) fn alternatives<'a>(context: &'a Context<'a>) -> Boxed<'a, Choice> {
    recursive(|alternatives| {
        let elements = element(context, alternatives.boxed()).repeated().collect().boxed();
        let node = lexeme(Kind::Hash).ignore_then(name(context, Kind::Name));
        let alternative = marks(context)
            .then(elements.map_with(|elements, e| (elements, context.span(e.span()))))
            .then(node.or_not())
            .map(|((marks, (elements, span)), node)| Alternative { span, marks, elements, node });
        list(alternative.boxed(), Kind::Bar)
            .map_with(|alternatives, e| Choice { span: context.span(e.span()), alternatives })
    })
    .boxed()
}

/// One or more actions, with commas between them.
pub(super) fn actions<'a>(
    context: &'a Context<'a>,
    alternatives: Boxed<'a, Choice>,
) -> Boxed<'a, Vec<Action>> {
    let action = name(context, Kind::Name)
        .then(parenthesized(alternatives).or_not())
        .map_with(|(name, argument), e| Action { span: context.span(e.span()), name, argument });
    list(action.boxed(), Kind::Comma)
}

/// An atom, perhaps after `!`.
pub(super) fn operand<'a>(
    context: &'a Context<'a>,
    alternatives: Boxed<'a, Choice>,
) -> Boxed<'a, Expr> {
    let arguments = list(alternatives.clone(), Kind::Comma)
        .delimited_by(lexeme(Kind::OpenAngle), lexeme(Kind::CloseAngle));
    let named = name(context, Kind::Name)
        .then(arguments.or_not())
        .map(|(name, arguments)| ExprKind::Name(name, arguments.unwrap_or_default()));
    let regex = lexeme(Kind::Regex).map(|index| {
        let written = context.text(index);
        ExprKind::Regex(written[1..written.len() - 1].to_owned())
    });
    let atom = choice([
        named.boxed(),
        lexeme(Kind::String).map(|index| ExprKind::Literal(context.literal(index))).boxed(),
        parenthesized(alternatives.clone()).map(ExprKind::Group).boxed(),
        character_or_range(context),
        regex.boxed(),
        lexeme(Kind::Dot).map(|_| ExprKind::Any).boxed(),
        test(alternatives),
    ])
    .map_with(|kind, e| Expr { kind, span: context.span(e.span()) });
    lexeme(Kind::Bang)
        .or_not()
        .then(atom.boxed())
        .map_with(|(bang, atom), e| match bang {
            Some(_) => Expr { kind: ExprKind::Not(Box::new(atom)), span: context.span(e.span()) },
            None => atom,
        })
        .boxed()
}

fn test<'a>(alternatives: Boxed<'a, Choice>) -> Boxed<'a, ExprKind> {
    let with_set = |kind, test| {
        lexeme(kind)
            .ignore_then(parenthesized(alternatives.clone()))
            .map(move |set| ExprKind::Test(test, Some(set)))
            .boxed()
    };
    let plain = |kind, test| lexeme(kind).to(ExprKind::Test(test, None)).boxed();
    choice([
        with_set(Kind::Before, Test::Before),
        with_set(Kind::NotBefore, Test::NotBefore),
        plain(Kind::NewLine, Test::NewLine),
        plain(Kind::SameLine, Test::SameLine),
        plain(Kind::Adjacent, Test::Adjacent),
        plain(Kind::Never, Test::Never),
    ])
    .boxed()
}

fn character_or_range<'a>(context: &'a Context<'a>) -> Boxed<'a, ExprKind> {
    let upper_bound = lexeme(Kind::DotDot).ignore_then(lexeme(Kind::Char));
    lexeme(Kind::Char)
        .then(upper_bound.or_not())
        .map_with(|(low, high), e| {
            let Some(high) = high else { return ExprKind::Literal(context.literal(low)) };
            let span = context.span(e.span());
            let bounds = [low, high].map(|index| context.literal(index));
            if bounds.iter().any(|bound| bound.caseless) {
                let help = Some("for a range in either case, write a regex: /(?i)[a-z]/");
                context.report(diagnostics::unexpected(span, "a plain range", "`i`", help));
            }
            // The lexer has reported a bound that is not one character.
            let [Ok(low), Ok(high)] = bounds.map(|bound| bound.text.parse::<char>()) else {
                return ExprKind::Error(Vec::new());
            };
            if low > high && low != char::REPLACEMENT_CHARACTER {
                context.report(diagnostics::backwards(span, "range"));
            }
            ExprKind::Range(low, high)
        })
        .boxed()
}

/// An operand with its label and repeats.
fn element<'a>(context: &'a Context<'a>, alternatives: Boxed<'a, Choice>) -> Boxed<'a, Expr> {
    let repeated = operand(context, alternatives)
        .foldl_with(repetition(context).repeated(), |operand, repetition, e| Expr {
            span: operand.span.to(context.span(e.span())),
            kind: ExprKind::Repeat(Box::new(operand), repetition),
        })
        .boxed();
    let label = lexeme(Kind::Name).then_ignore(lexeme(Kind::Colon));
    label
        .or_not()
        .then(repeated)
        .map_with(|(label, inner), e| match label {
            Some(label) => Expr {
                kind: ExprKind::Label(context.name(label), Box::new(inner)),
                span: context.span(e.span()),
            },
            None => inner,
        })
        .boxed()
}

fn number<'a>(context: &'a Context<'a>) -> Boxed<'a, u32> {
    // The lexer has reported a number that does not fit.
    lexeme(Kind::Number).map(|index| context.text(index).parse().unwrap_or(u32::MAX)).boxed()
}

fn repetition<'a>(context: &'a Context<'a>) -> Boxed<'a, Repetition> {
    let counted = number(context)
        .then(lexeme(Kind::Comma).ignore_then(number(context).or_not()).or_not())
        .delimited_by(lexeme(Kind::OpenCount), lexeme(Kind::CloseCount))
        .map_with(|(min, upper), e| {
            let max = upper.unwrap_or(Some(min));
            if max.is_some_and(|max| max < min) {
                context.report(diagnostics::backwards(context.span(e.span()), "repeat count"));
            }
            Repetition::Counted { min, max }
        });
    let sign = |kind, repetition: Repetition| lexeme(kind).to(repetition).boxed();
    choice([
        sign(Kind::Question, Repetition::Optional),
        sign(Kind::Star, Repetition::Star),
        sign(Kind::Plus, Repetition::Plus),
        counted.boxed(),
    ])
    .boxed()
}

fn marks<'a>(context: &'a Context<'a>) -> Boxed<'a, Vec<(Mark, crate::Span)>> {
    let prefer = lexeme(Kind::Prefer)
        .ignore_then(parenthesized(number(context)).or_not())
        .map(|tokens| Mark::Prefer(tokens.unwrap_or(1)));
    let plain = |kind, mark: Mark| lexeme(kind).to(mark).boxed();
    choice([
        prefer.boxed(),
        plain(Kind::Right, Mark::Right),
        plain(Kind::NonAssoc, Mark::NonAssoc),
        plain(Kind::Same, Mark::Same),
    ])
    .map_with(|mark, e| (mark, context.span(e.span())))
    .repeated()
    .collect()
    .boxed()
}
