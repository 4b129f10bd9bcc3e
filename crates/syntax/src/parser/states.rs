//! The parser for `@states { … }`.

use chumsky::prelude::*;

use super::{Boxed, Context, block_end, expression, lexeme, list, name, parenthesized};
use crate::ast::{Acceptor, Choice, ItemKind, Name, StateDefinition, Target, Transition};
use crate::lexer::Kind;

pub(super) fn block<'a>(
    context: &'a Context<'a>,
    alternatives: Boxed<'a, Choice>,
) -> Boxed<'a, ItemKind> {
    let inside = |kind: &Kind| *kind != Kind::CloseBrace;
    let broken = any()
        .filter(move |kind| inside(kind) && *kind != Kind::Semicolon)
        .repeated()
        .then(lexeme(Kind::Semicolon).or_not())
        .map(|_| None);
    let definition = definition(context, alternatives).map(Some).recover_with(via_parser(broken));
    let definitions = any().filter(inside).rewind().ignore_then(definition.boxed());
    lexeme(Kind::States)
        .ignore_then(lexeme(Kind::OpenBrace))
        .ignore_then(definitions.repeated().collect::<Vec<_>>())
        .then_ignore(block_end())
        .map(|definitions| ItemKind::States(definitions.into_iter().flatten().collect()))
        .boxed()
}

/// In a heading, whichever name comes last is followed by `=`.
fn heading_name<'a>(context: &'a Context<'a>) -> Boxed<'a, Name> {
    name(context, Kind::Name).or(name(context, Kind::Defined)).boxed()
}

fn definition<'a>(
    context: &'a Context<'a>,
    alternatives: Boxed<'a, Choice>,
) -> Boxed<'a, StateDefinition> {
    let acceptor = lexeme(Kind::Caret)
        .ignore_then(heading_name(context))
        .then(parenthesized(expression::actions(context, alternatives.clone())).or_not())
        .map_with(|(name, actions), e| Acceptor {
            span: context.span(e.span()),
            name,
            actions: actions.unwrap_or_default(),
        })
        .boxed();
    let arrow = lexeme(Kind::Arrow).to(true).or(lexeme(Kind::PeekArrow).to(false));
    let target =
        name(context, Kind::Name).map(Target::State).or(acceptor.clone().map(Target::Accept));
    let transition = list(expression::operand(context, alternatives), Kind::Bar)
        .then(arrow.boxed())
        .then(target.boxed())
        .map_with(|((matchers, consumes), target), e| Transition {
            span: context.span(e.span()),
            matchers,
            consumes,
            target,
        });
    let transitions =
        lexeme(Kind::Equals).ignore_then(list(transition.boxed(), Kind::Bar).or_not());
    list(heading_name(context), Kind::Bar)
        .then(acceptor.or_not())
        .then(transitions.boxed().or_not())
        .then_ignore(lexeme(Kind::Semicolon))
        .map_with(|((names, acceptor), transitions), e| {
            let lexemes: SimpleSpan = e.span();
            StateDefinition {
                span: context.span(lexemes),
                doc: context.doc(lexemes.start, lexemes.start),
                names,
                acceptor,
                transitions: transitions.flatten().unwrap_or_default(),
            }
        })
        .boxed()
}
