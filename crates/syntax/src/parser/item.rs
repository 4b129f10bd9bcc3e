//! The parsers for declarations, and recovery between them.

use chumsky::prelude::*;

use super::{Boxed, Context, block_end, expression, lexeme, list, name, parenthesized, states};
use crate::ast::{
    Alternative, Attribute, AttributeKind, Choice, Definition, Expr, ExprKind, Item, ItemKind, Soft,
};
use crate::diagnostics;
use crate::lexer::Kind;

pub(super) const DECLARATION_STARTS: [Kind; 9] = [
    Kind::Defined,
    Kind::Describe,
    Kind::Highlight,
    Kind::Mode,
    Kind::Soft,
    Kind::Import,
    Kind::Layout,
    Kind::States,
    Kind::Unbounded,
];

pub(super) fn file<'a>(context: &'a Context<'a>) -> Boxed<'a, Vec<Item>> {
    let stray_brace = lexeme(Kind::CloseBrace).map(|index| {
        let span = context.lexemes[index].span;
        let help = Some("no block is open here");
        context.report(diagnostics::unexpected(span, "a declaration", "`}`", help));
        Item { span, doc: None, attributes: Vec::new(), kind: ItemKind::Error }
    });
    item(context).or(stray_brace).repeated().collect().boxed()
}

/// Fails only at a closing brace or at the end, and otherwise takes at least one lexeme.
fn item<'a>(context: &'a Context<'a>) -> Boxed<'a, Item> {
    let alternatives = expression::alternatives(context);
    recursive(|item| {
        let block = lexeme(Kind::OpenBrace)
            .ignore_then(item.repeated().collect())
            .then_ignore(block_end())
            .map(ItemKind::Block)
            .boxed();
        // A block that follows a broken heading is still parsed, so that its `}` is no surprise.
        let broken = any()
            .filter(|kind| ![Kind::Semicolon, Kind::OpenBrace, Kind::CloseBrace].contains(kind))
            .or_not()
            .ignore_then(skip_rest())
            .ignore_then(block.clone().or(lexeme(Kind::Semicolon).to(ItemKind::Error)).or_not())
            .map(|kind| kind.unwrap_or(ItemKind::Error))
            .boxed();
        let kind = choice([
            definition(context, alternatives.clone()),
            block,
            import(context),
            layout(context),
            lexeme(Kind::Unbounded).then(lexeme(Kind::Semicolon)).to(ItemKind::Unbounded).boxed(),
            states::block(context, alternatives),
            extends_or_stray_name(context),
            // Only a broken attribute is left by now, and this fails where it does.
            attribute(context).to(ItemKind::Error).boxed(),
        ])
        .recover_with(via_parser(broken))
        .map_with(|kind, e| (kind, e.span().start))
        .boxed();
        any()
            .filter(|kind| *kind != Kind::CloseBrace)
            .rewind()
            .ignore_then(attribute(context).repeated().collect())
            .then(kind)
            .map_with(|(attributes, (kind, kind_start)), e| {
                let lexemes: SimpleSpan = e.span();
                let doc = context.doc(lexemes.start, kind_start);
                Item { span: context.span(lexemes), doc, attributes, kind }
            })
    })
    .boxed()
}

/// Passes over lexemes up to a `;`, a brace or the next declaration, and gives their indices.
fn skip_rest<'a>() -> Boxed<'a, SimpleSpan> {
    let stops = |kind: &Kind| {
        matches!(kind, Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace)
            || DECLARATION_STARTS.contains(kind)
    };
    any().filter(move |kind| !stops(kind)).repeated().to_span().boxed()
}

fn attribute<'a>(context: &'a Context<'a>) -> Boxed<'a, Attribute> {
    let modes = parenthesized(list(name(context, Kind::Name), Kind::Comma));
    let mode = lexeme(Kind::Mode).ignore_then(modes).map(AttributeKind::Mode);
    let before = lexeme(Kind::Name).filter(|&index| context.text(index) == "before");
    let ending = lexeme(Kind::Comma)
        .ignore_then(name(context, Kind::Name))
        .then_ignore(before)
        .then(name(context, Kind::Name))
        .map(|(last, end)| Box::new([last, end]))
        .boxed();
    let soft = lexeme(Kind::Soft)
        .ignore_then(parenthesized(name(context, Kind::Name).then(ending.or_not()).boxed()))
        .map(|(base, ending)| AttributeKind::Soft(Soft { base, ending }));
    // With a `;` it is a declaration of its own.
    let unbounded = lexeme(Kind::Unbounded)
        .then(lexeme(Kind::Semicolon).not())
        .to(AttributeKind::Unbounded)
        .boxed();
    let describe = lexeme(Kind::Describe)
        .ignore_then(parenthesized(lexeme(Kind::String).boxed()))
        .map(|words| AttributeKind::Describe(context.literal(words).text))
        .boxed();
    let highlight = lexeme(Kind::Highlight)
        .ignore_then(parenthesized(name(context, Kind::Name)))
        .map(AttributeKind::Highlight)
        .boxed();
    mode.or(soft)
        .or(describe)
        .or(highlight)
        .or(unbounded)
        .map_with(|kind, e| Attribute { kind, span: context.span(e.span()) })
        .boxed()
}

/// The `;` of a declaration. If the next declaration starts in its place, this one is kept.
fn terminator<'a>() -> Boxed<'a, ()> {
    let next = any().filter(|kind| *kind == Kind::CloseBrace || DECLARATION_STARTS.contains(kind));
    lexeme(Kind::Semicolon)
        .ignored()
        .recover_with(via_parser(next.ignored().or(end()).rewind()))
        .boxed()
}

fn definition<'a>(
    context: &'a Context<'a>,
    alternatives: Boxed<'a, Choice>,
) -> Boxed<'a, ItemKind> {
    let parameters = list(name(context, Kind::Name), Kind::Comma)
        .delimited_by(lexeme(Kind::OpenAngle), lexeme(Kind::CloseAngle));
    let actions =
        lexeme(Kind::Arrow).ignore_then(expression::actions(context, alternatives.clone()));
    // An empty pair of braces, or one around a name, was meant as a count and not as a block.
    let bad_count =
        lexeme(Kind::OpenBrace).then(skip_rest()).then(lexeme(Kind::CloseBrace)).then(skip_rest());
    let broken_body = skip_rest()
        .then(bad_count.boxed().repeated())
        .then(lexeme(Kind::Semicolon).or_not())
        .to_span()
        .map(|lexemes| (broken_body(context, lexemes), None));
    let body = alternatives
        .then(actions.or_not())
        .then_ignore(terminator())
        .boxed()
        .recover_with(via_parser(broken_body.boxed()));
    name(context, Kind::Defined)
        .then(parameters.or_not())
        .then_ignore(lexeme(Kind::Equals))
        .then(body.boxed())
        .map(|((name, parameters), (body, actions))| {
            let (parameters, actions) =
                (parameters.unwrap_or_default(), actions.unwrap_or_default());
            ItemKind::Definition(Definition { name, parameters, body, actions })
        })
        .boxed()
}

fn broken_body(context: &Context, lexemes: SimpleSpan) -> Choice {
    let kind = |index: usize| context.lexemes.get(index).map(|lexeme| lexeme.kind);
    let names = lexemes
        .into_range()
        .take_while(|&index| kind(index) != Some(Kind::Arrow))
        .filter(|&index| kind(index) == Some(Kind::Name))
        .filter(|&index| {
            kind(index - 1) != Some(Kind::Hash) && kind(index + 1) != Some(Kind::Colon)
        })
        .map(|index| context.name(index));
    let span = context.span(lexemes);
    let elements = vec![Expr { kind: ExprKind::Error(names.collect()), span }];
    Choice {
        span,
        alternatives: vec![Alternative { span, marks: Vec::new(), elements, node: None }],
    }
}

fn import<'a>(context: &'a Context<'a>) -> Boxed<'a, ItemKind> {
    lexeme(Kind::Import)
        .ignore_then(lexeme(Kind::String))
        .then_ignore(terminator())
        .map(|path| ItemKind::Import(context.literal(path).text, context.lexemes[path].span))
        .boxed()
}

fn layout<'a>(context: &'a Context<'a>) -> Boxed<'a, ItemKind> {
    let next = || lexeme(Kind::Comma).ignore_then(name(context, Kind::Name));
    let names = name(context, Kind::Name).then(next()).then(next()).boxed();
    lexeme(Kind::Layout)
        .ignore_then(parenthesized(names))
        .then_ignore(terminator())
        .map(|((newline, indent), dedent)| ItemKind::Layout(Box::new([newline, indent, dedent])))
        .boxed()
}

/// `extends` is an ordinary name elsewhere. Any other name here lacks its `=`.
fn extends_or_stray_name<'a>(context: &'a Context<'a>) -> Boxed<'a, ItemKind> {
    let extends = lexeme(Kind::Name)
        .filter(|&index| context.text(index) == "extends")
        .ignore_then(list(name(context, Kind::Name), Kind::Comma))
        .then_ignore(terminator())
        .map(ItemKind::Extends);
    let stray = lexeme(Kind::Name).then(lexeme(Kind::Equals)).to(ItemKind::Error);
    extends.boxed().or(stray.boxed()).boxed()
}
