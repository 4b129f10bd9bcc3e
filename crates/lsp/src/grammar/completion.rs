//! The names and words that fit at the cursor, judged by the lexemes before it.

use std::collections::BTreeMap;

use ellkay_analysis::highlight::Class;
use ellkay_syntax::Span;
use ellkay_syntax::ast::Name;
use ellkay_syntax::lexer::{self, Kind, Lexeme};
use lsp_types::{
    CompletionItem, CompletionItemKind, Documentation, TextDocumentPositionParams, TextEdit,
};

use super::index::{Namespace, Occurrence, follows_mode_opener, takes_token_set};
use super::navigation::{contains, describe};
use super::workspace::Workspace;

/// Words with their meanings.
type Words = &'static [(&'static str, &'static str)];

pub const ACTIONS: Words = &[
    ("skip", "The token is trivia: rules never see it."),
    ("push", "Adds a mode to the stack."),
    ("pop", "Removes the top mode, unless it is the last."),
    ("switch", "Replaces the top mode."),
    ("before", "The token matches only if the next character is in the set."),
    ("not_before", "The token matches only if the next character is not in the set."),
    ("after", "The token matches only if the character before it is in the set."),
    ("not_after", "The token matches only if the character before it is not in the set."),
    ("follows", "The token matches only if the last token, trivia aside, is in the set."),
    ("not_follows", "The token matches only if the last token, trivia aside, is not in the set."),
    ("more", "The text becomes the start of the next token."),
    ("as", "The token is reported as that other one."),
    (
        "instead_of",
        "The text is scanned again for this token where the parser cannot take one of the set.",
    ),
    ("until", "The token continues through the first closer."),
];
pub const DIRECTIVES: Words = &[
    ("@import", "Inserts another file's declarations."),
    ("@mode", "Puts tokens in lexer modes."),
    ("@soft", "Lets a keyword also stand for a name."),
    ("@describe", "Gives the words that syntax errors use for a token or a rule."),
    ("@highlight", "Gives the colour in editors of a token, a rule or a block."),
    ("@layout", "Makes blocks from indentation."),
    (
        "@unbounded",
        "Lets decisions look as far ahead as they need: those of a rule, or with a semicolon all.",
    ),
    ("@states", "Describes tokens as a state machine."),
];
pub const MARKS: Words = &[
    ("@prefer", "Takes this choice whenever the next token can begin it."),
    ("@right", "Makes the operator right-associative."),
    ("@nonassoc", "Forbids chaining the operator."),
    ("@same", "Shares the level and associativity above."),
];
pub const TESTS: Words = &[
    ("@before", "Tests that the next token is in the set."),
    ("@not_before", "Tests that the next token is not in the set."),
    ("@new_line", "Tests that a line break stands before the next token, or that it is the first."),
    ("@same_line", "Tests that the next token is on the same line as the last."),
    ("@adjacent", "Tests that no trivia stands before the next token."),
    ("@never", "Matches nothing. As an argument, it switches alternatives off."),
];
pub const START: Words = &[("START", "The start of the input, past a byte order mark.")];
pub const END: Words = &[("EOF", "The end of the input.")];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Declaration,
    Action,
    Class,
    Mode,
    Node,
    State,
    Token,
    InPattern,
    /// In the argument of `before`, or of `after`.
    NextCharacter,
    LastCharacter,
    InRule,
    /// In a set of tokens in a rule, or in an action.
    InRuleSet,
    InActionSet,
}

pub fn complete(
    workspace: &Workspace,
    place: &TextDocumentPositionParams,
) -> Option<Vec<CompletionItem>> {
    let (project, cursor) = workspace.cursor(place)?;
    // Cut at the cursor, a string, regex or block comment around it becomes an `Error` lexeme.
    let text = &project.sources.text(cursor.file)[..cursor.start];
    let mut lexemes = lexer::lex(cursor.file, text, &mut Vec::new());
    let mut typed = cursor;
    if let Some(&last) = lexemes.last().filter(|last| last.span.end == cursor.start) {
        if last.kind == Kind::Name || last.text(text).starts_with('@') {
            typed = last.span;
            lexemes.pop();
        } else if matches!(last.kind, Kind::LineComment | Kind::Error) {
            return None;
        }
    }
    lexemes.retain(|lexeme| !lexeme.kind.is_comment());
    let wanted = wanted(&lexemes, text);

    let words: &[Words] = match wanted {
        Wanted::Declaration => &[DIRECTIVES],
        Wanted::Action => &[ACTIONS],
        Wanted::Class => &[Class::GLOSSARY],
        Wanted::InRule => &[MARKS, TESTS],
        Wanted::InRuleSet | Wanted::NextCharacter => &[END],
        Wanted::LastCharacter => &[START],
        Wanted::Mode => &[&[("default", "The mode that the lexer starts in.")]],
        _ => &[],
    };
    let range = project.range(typed);
    let item = |label: &str, kind, detail: &str| CompletionItem {
        label: label.to_owned(),
        kind: Some(workspace.client.completion_kinds.completion(kind)),
        detail: Some(detail.to_owned()),
        text_edit: Some(TextEdit::new(range, label.to_owned()).into()),
        ..Default::default()
    };
    let mut items: BTreeMap<&str, CompletionItem> = words
        .iter()
        .copied()
        .flatten()
        .map(|&(word, meaning)| (word, item(word, CompletionItemKind::KEYWORD, meaning)))
        .collect();

    // The cursor may stand past the last lexeme of an unfinished declaration.
    let anchor = lexemes.last().map_or(cursor, |last| last.span);
    let names = project.index().declarations().filter(|_| !project.text(typed).starts_with('@'));
    for name in names.filter(|name| fits(name, wanted, anchor) && !contains(name.name.span, cursor))
    {
        let kind = match name.namespace {
            Namespace::Global if name.name.is_token() => CompletionItemKind::CONSTANT,
            Namespace::Global => CompletionItemKind::FUNCTION,
            Namespace::Mode => CompletionItemKind::MODULE,
            Namespace::Node => CompletionItemKind::STRUCT,
            _ => CompletionItemKind::VARIABLE,
        };
        items.entry(&name.name.text).or_insert_with(|| CompletionItem {
            documentation: name.doc.clone().map(Documentation::String),
            ..item(&name.name.text, kind, describe(name).1)
        });
    }
    Some(items.into_values().collect())
}

fn wanted(before: &[Lexeme], text: &str) -> Wanted {
    let is_boundary =
        |l: &Lexeme| matches!(l.kind, Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace);
    let start = before.iter().rposition(|l| is_boundary(l) || l.kind == Kind::Defined);
    let statement = &before[start.map_or(0, |at| at + usize::from(is_boundary(&before[at])))..];
    let last_block = before.iter().rfind(|l| matches!(l.kind, Kind::States | Kind::CloseBrace));
    let in_states = last_block.is_some_and(|lexeme| lexeme.kind == Kind::States);
    let count = |part: &[Lexeme], kind| part.iter().filter(|lexeme| lexeme.kind == kind).count();
    let is_open = |part: &[Lexeme]| count(part, Kind::OpenParen) > count(part, Kind::CloseParen);
    let after =
        |kind| statement.iter().rposition(|l| l.kind == kind).map(|at| &statement[at + 1..]);

    match statement.last().map(|last| last.kind) {
        _ if follows_mode_opener(statement, text) => Wanted::Mode,
        Some(Kind::OpenParen) if after(Kind::Highlight).is_some_and(|rest| rest.len() == 1) => {
            Wanted::Class
        }
        Some(Kind::Hash) => Wanted::Node,
        Some(Kind::Caret) => Wanted::Token,
        Some(Kind::Arrow | Kind::PeekArrow) | None if in_states => Wanted::State,
        _ if in_states => match after(Kind::Caret) {
            Some(acceptor)
                if acceptor.get(1).is_some_and(|l| l.kind == Kind::OpenParen)
                    && is_open(acceptor) =>
            {
                in_argument(&acceptor[2..], text).unwrap_or(Wanted::Action)
            }
            _ => Wanted::InPattern,
        },
        _ => match (
            statement.first().filter(|first| first.kind == Kind::Defined),
            after(Kind::Arrow),
        ) {
            (None, _) if is_open(statement) => Wanted::Token,
            (None, _) => Wanted::Declaration,
            (Some(_), Some(actions)) => in_argument(actions, text).unwrap_or(Wanted::Action),
            (Some(head), _)
                if (Name { text: head.text(text).into(), span: head.span }).is_token() =>
            {
                Wanted::InPattern
            }
            (Some(_), _) if is_in_set(statement) => Wanted::InRuleSet,
            (Some(_), _) => Wanted::InRule,
        },
    }
}

/// The lexeme before each bracket that is still open, from the outermost in.
fn open_heads(lexemes: &[Lexeme]) -> Vec<Lexeme> {
    let mut heads = Vec::new();
    for pair in lexemes.windows(2) {
        match pair[1].kind {
            Kind::OpenParen | Kind::OpenAngle => heads.push(pair[0]),
            Kind::CloseParen | Kind::CloseAngle => _ = heads.pop(),
            _ => {}
        }
    }
    heads
}

/// Nothing if the cursor is between actions.
fn in_argument(actions: &[Lexeme], text: &str) -> Option<Wanted> {
    Some(match open_heads(actions).first()?.text(text) {
        "as" => Wanted::Token,
        "before" | "not_before" => Wanted::NextCharacter,
        "after" | "not_after" => Wanted::LastCharacter,
        action if takes_token_set(action) => Wanted::InActionSet,
        _ => Wanted::InPattern,
    })
}

fn is_in_set(statement: &[Lexeme]) -> bool {
    let heads = open_heads(statement);
    // The arguments of a fragment need not be sets.
    let mut around = heads.iter().rev().take_while(|head| head.kind != Kind::Name);
    statement.last().is_some_and(|last| last.kind == Kind::Bang)
        || around.any(|head| matches!(head.kind, Kind::Before | Kind::NotBefore | Kind::Bang))
}

fn fits(declaration: &Occurrence, wanted: Wanted, anchor: Span) -> bool {
    let name = &declaration.name;
    match (declaration.namespace, wanted) {
        (Namespace::Mode, Wanted::Mode) | (Namespace::Node, Wanted::Node) => true,
        (Namespace::Global, Wanted::Token) => name.is_token() && !name.is_fragment(),
        (Namespace::Global, Wanted::InPattern | Wanted::NextCharacter | Wanted::LastCharacter) => {
            name.is_token()
        }
        (Namespace::Global, Wanted::InRuleSet | Wanted::InActionSet) => {
            name.is_token() != name.is_fragment()
        }
        (Namespace::Global, Wanted::InRule) => !(name.is_token() && name.is_fragment()),
        (Namespace::State(scope), Wanted::State)
        | (Namespace::Parameter(scope), Wanted::InRule | Wanted::InRuleSet)
        | (Namespace::Label(scope), Wanted::InPattern) => contains(scope, anchor),
        _ => false,
    }
}
