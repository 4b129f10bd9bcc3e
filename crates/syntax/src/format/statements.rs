//! Lexemes to `Statement`s, with every line break and every space decided.

use std::collections::BTreeSet;

use crate::ast::{Action, File, Item, ItemKind};
use crate::lexer::{Kind, Lexeme};

/// A declaration, a block's heading or closing brace, or a comment between those. It starts a line.
pub(super) struct Statement<'a> {
    /// How many blocks are around it.
    pub depth: usize,
    pub pieces: Vec<Piece<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub gap: Gap,
}

/// What stands before a piece.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    Nothing,
    Space,
    NewLine,
    BlankLine,
}

impl Piece<'_> {
    pub fn starts_line(&self) -> bool {
        self.gap >= Gap::NewLine
    }
}

pub(super) fn split<'a>(text: &'a str, lexemes: &[Lexeme], syntax: &File) -> Vec<Statement<'a>> {
    let mut callers = BTreeSet::new();
    find_callers(&syntax.items, &mut callers);
    let mut statements: Vec<Statement> = Vec::new();
    let mut depth = 0;
    // Whether the last statement has code but not yet its `;` or brace; whether it is all comments.
    let (mut unfinished, mut only_comments) = (false, true);
    let mut last_code = None;
    for (index, &lexeme) in lexemes.iter().enumerate() {
        let kind = lexeme.kind;
        let previous = index.checked_sub(1).map(|before| lexemes[before]);
        let written =
            previous.map_or(Gap::NewLine, |p| line_gap(&text[p.span.end..lexeme.span.start]));
        let after = previous.map(|previous| previous.kind);
        let inline = match previous {
            Some(previous) if touches(previous, &lexemes[index..], &callers) => Gap::Nothing,
            _ => Gap::Space,
        };
        let empty_block = kind == Kind::CloseBrace && after == Some(Kind::OpenBrace);
        let gap = match kind {
            _ if empty_block => Gap::Nothing,
            Kind::CloseBrace => Gap::NewLine,
            Kind::OpenBrace if unfinished && after != Some(Kind::LineComment) => Gap::Space,
            _ if written >= Gap::NewLine => {
                let opens_block = last_code == Some(Kind::OpenBrace) && !only_comments;
                if opens_block { Gap::NewLine } else { written }
            }
            _ if unfinished || only_comments || kind.is_comment() => inline,
            _ => Gap::NewLine,
        };

        depth -= usize::from(kind == Kind::CloseBrace);
        let text = match kind {
            Kind::LineComment => lexeme.text(text).trim_end(),
            _ => lexeme.text(text),
        };
        let piece = Piece { kind, text, gap };
        match statements.last_mut() {
            Some(last) if unfinished || !piece.starts_line() => last.pieces.push(piece),
            _ => {
                statements.push(Statement { depth, pieces: vec![piece] });
                only_comments = true;
            }
        }
        depth += usize::from(kind == Kind::OpenBrace);
        if !kind.is_comment() {
            unfinished = !matches!(kind, Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace);
            (only_comments, last_code) = (false, Some(kind));
        }
    }
    statements
}

fn line_gap(white_space: &str) -> Gap {
    let count = |line_end| white_space.matches(line_end).count();
    match count("\n") + count("\r") - count("\r\n") {
        0 => Gap::Space,
        1 => Gap::NewLine,
        _ => Gap::BlankLine,
    }
}

/// Whether no space belongs between `left` and the first of `rest`.
fn touches(left: Lexeme, rest: &[Lexeme], callers: &BTreeSet<usize>) -> bool {
    use Kind::*;
    match (left.kind, rest[0].kind) {
        (BlockComment, Semicolon | Comma | CloseParen) => true,
        (left, right) if left.is_comment() || right.is_comment() => false,
        (Equals | Bar, Semicolon) => false,
        (Describe | Highlight | Mode | Soft | Layout | Before | NotBefore, OpenParen)
        | (Comma, Number) => true,
        (Prefer, OpenParen) => rest.get(1).is_some_and(|inner| inner.kind == Number),
        (Name, OpenParen) => callers.contains(&left.span.start),
        (OpenParen | OpenAngle | OpenCount | Bang | Hash | Caret | Colon | DotDot, _) => true,
        (_, CloseParen | CloseAngle | CloseCount | OpenAngle | OpenCount) => true,
        (_, Semicolon | Comma | Colon | DotDot | Question | Star | Plus) => true,
        _ => false,
    }
}

/// The offsets of the names whose `(` holds arguments, and is not a group.
fn find_callers(items: &[Item], callers: &mut BTreeSet<usize>) {
    let start = |action: &Action| action.name.span.start;
    for item in items {
        match &item.kind {
            ItemKind::Definition(definition) => {
                callers.extend(definition.actions.iter().map(start))
            }
            ItemKind::Block(inner) => find_callers(inner, callers),
            ItemKind::States(states) => {
                for acceptor in states.iter().flat_map(|state| state.acceptors()) {
                    callers.insert(acceptor.name.span.start);
                    callers.extend(acceptor.actions.iter().map(start));
                }
            }
            _ => {}
        }
    }
}
