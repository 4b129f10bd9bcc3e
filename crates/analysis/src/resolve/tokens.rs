//! Declared tokens and the literals in rules to a `TokenTable`, in the order of their ids.

use ellkay_automata::NextSet;
use ellkay_syntax::ast::Name;
use ellkay_syntax::json_string;
use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use super::actions::{Behaviour, SetAction};
use super::declare::{Declarations, Form, Symbol, TokenDecl};
use super::diagnostics;
use super::patterns::Lexical;
use super::references::{Reference, References};
use super::report::Report;
use super::resolved::TokenPattern;
use crate::grammar::{Ending, Layout, MAX_KINDS, Token, TokenId, TokenOrigin};

#[derive(Default)]
pub(super) struct TokenTable {
    pub tokens: IndexVec<TokenId, Token>,
    pub patterns: IndexVec<TokenId, Option<TokenPattern>>,
    /// Nothing for a fragment.
    pub ids: IndexVec<TokenDecl, Option<TokenId>>,
    /// In the order of `References::literals`.
    pub literals: Vec<TokenId>,
    pub layout: Option<Layout>,
}

impl TokenTable {
    pub fn token(&self, meaning: Reference) -> Option<TokenId> {
        match meaning {
            Reference::Eof => Some(TokenId::EOF),
            Reference::Literal(index) => Some(self.literals[index]),
            Reference::Symbol(Symbol::Token(token)) => self.ids[token],
            Reference::Symbol(Symbol::Rule(_)) | Reference::Parameter(_) => None,
        }
    }

    fn add(&mut self, token: Token, pattern: Option<TokenPattern>) -> TokenId {
        self.patterns.push(pattern);
        self.tokens.push(token)
    }
}

fn plain_token(name: &str, origin: TokenOrigin) -> Token {
    Token {
        name: name.to_owned(),
        origin,
        literal: None,
        caseless: None,
        is_quoted: origin == TokenOrigin::Literal,
        doc: None,
        description: None,
        highlight: None,
        span: None,
        trivia: false,
        soft: None,
        ending: None,
        actions: Vec::new(),
        fence: None,
        follows: None,
        after: NextSet::ANY,
        is_more: false,
        alias: None,
        instead_of: Vec::new(),
    }
}

/// Gives nothing if there are too many tokens.
pub(super) fn number(
    declared: &Declarations,
    behaviours: &IndexVec<TokenDecl, Behaviour>,
    references: &References,
    lexical: &Lexical,
    report: &mut Report,
) -> Option<TokenTable> {
    let has_own_bom = declared.symbol("BOM").is_some();
    let built_in = if has_own_bom { 2 } else { 3 };
    let named = declared.tokens.iter().filter(|token| !token.is_fragment()).map(|t| t.name.span);
    let mut written = references.literals.values().map(|&(_, span)| span).chain(named);
    if let Some(span) = written.nth(MAX_KINDS - built_in) {
        return report.fail(diagnostics::too_many("kinds of token", span));
    }

    let mut table = TokenTable::default();
    table.add(plain_token("EOF", TokenOrigin::Eof), None);
    add_literals(references, &mut table);
    for ((token, declaration), behaviour) in declared.tokens.iter_enumerated().zip(behaviours) {
        let translated = &lexical.translated[token];
        let Behaviour { trivia, actions, next, fence, after, is_more, .. } = behaviour.clone();
        let (origin, pattern) = match declaration.form {
            Form::Pattern(definition) => {
                let span = definition.body.span;
                let pattern =
                    translated.pattern.map(|pattern| TokenPattern { pattern, next, span });
                (TokenOrigin::Declared, pattern)
            }
            Form::Acceptor(_) => (TokenOrigin::Declared, None),
            Form::Layout => (TokenOrigin::Layout, None),
        };
        let literal = translated.literal.filter(|_| fence.is_none());
        let text =
            |caseless| literal.filter(|it| it.caseless == caseless).map(|it| it.text.clone());
        let id = (!declaration.is_fragment()).then(|| {
            let token = Token {
                literal: text(false),
                caseless: text(true),
                is_quoted: references.quoted.contains(&token),
                description: declaration.description.map(str::to_owned),
                highlight: declaration.highlight,
                doc: declaration.doc.map(str::to_owned),
                span: Some(declaration.name.span),
                trivia,
                actions,
                fence,
                after,
                is_more,
                ..plain_token(&declaration.name.text, origin)
            };
            table.add(token, pattern)
        });
        table.ids.push(id);
    }
    if !has_own_bom {
        table.add(Token { trivia: true, ..plain_token("BOM", TokenOrigin::Bom) }, None);
    }
    table.add(plain_token("?", TokenOrigin::Unmatched), None);
    for (token, behaviour) in behaviours.iter_enumerated() {
        let meaning = behaviour.alias.and_then(|kind| references.meanings.get(&kind.span));
        if let (Some(id), Some(&meaning)) = (table.ids[token], meaning) {
            table.tokens[id].alias = table.token(meaning);
        }
    }
    link_soft_keywords(declared, &mut table, report);
    Some(table)
}

fn add_literals(references: &References, table: &mut TokenTable) {
    let literals = references.literals.values().map(|&(literal, _)| literal);
    let exact: FxHashSet<&str> =
        literals.filter(|l| !l.caseless).map(|l| l.text.as_str()).collect();
    for (&pattern, &(literal, span)) in &references.literals {
        let clashes = literal.caseless && exact.contains(literal.text.as_str());
        let name = json_string(&literal.text) + if clashes { "i" } else { "" };
        let token = Token {
            literal: (!literal.caseless).then(|| literal.text.clone()),
            caseless: literal.caseless.then(|| literal.text.clone()),
            span: Some(span),
            ..plain_token(&name, TokenOrigin::Literal)
        };
        let id = table.add(token, Some(TokenPattern { pattern, next: NextSet::ANY, span }));
        table.literals.push(id);
    }
}

fn why_unseen(token: &Token) -> &'static str {
    match token {
        Token { trivia: true, .. } => "it is trivia, which the parser never sees",
        Token { is_more: true, .. } => "it has `more`, so its text is part of the next token",
        _ => "it has `as`, so it is reported as another token",
    }
}

/// The token that a directive names. The parser must see it, and the lexer must match it.
fn real_token(
    name: &Name,
    directive: &str,
    declared: &Declarations,
    table: &TokenTable,
    report: &mut Report,
) -> Option<TokenId> {
    let token = declared.token(name, directive, report)?;
    let reason = match table.ids[token] {
        None => "it is a fragment",
        Some(id) if !table.tokens[id].is_seen() => why_unseen(&table.tokens[id]),
        Some(id) if table.tokens[id].origin == TokenOrigin::Layout => "`@layout` declares it",
        Some(_) if declared.tokens[token].soft.is_some() => "it is itself a soft keyword",
        Some(id) => return Some(id),
    };
    report.fail(diagnostics::unfit_token(name, directive, reason))
}

fn link_soft_keywords(declared: &Declarations, table: &mut TokenTable, report: &mut Report) {
    for (token, declaration) in declared.tokens.iter_enumerated() {
        let (Some(soft), Some(id)) = (declaration.soft, table.ids[token]) else { continue };
        if !table.tokens[id].is_seen() {
            let reason = why_unseen(&table.tokens[id]);
            report.push(diagnostics::unfit_token(declaration.name, "`@soft`", reason));
        } else {
            table.tokens[id].soft = real_token(&soft.base, "`@soft`", declared, table, report);
            table.tokens[id].ending =
                soft.ending.as_ref().and_then(|names| ending(names, declared, table, report));
        }
    }
}

fn ending(
    names: &[Name; 2],
    declared: &Declarations,
    table: &TokenTable,
    report: &mut Report,
) -> Option<Ending> {
    let [last, end] =
        names.each_ref().map(|name| real_token(name, "`@soft`", declared, table, report));
    let (last, end) = (last?, end?);
    if last == end {
        let reason = "the search stops at the first one, so none can stand before it";
        return report.fail(diagnostics::unfit_token(&names[0], "`before` itself", reason));
    }
    Some(Ending { last, end })
}

pub(super) fn layout(
    declared: &Declarations,
    behaviours: &IndexVec<TokenDecl, Behaviour>,
    table: &TokenTable,
    report: &mut Report,
) -> Option<Layout> {
    let [newline, indent, dedent] = declared.layout?;
    // A name that `@layout` could not declare has been reported.
    let made = |name: &Name| match declared.symbol(&name.text)? {
        Symbol::Token(token) => table.ids[token],
        Symbol::Rule(_) => None,
    };
    if let Some(Symbol::Token(token)) = declared.symbol(&newline.text)
        && behaviours[token].sets.iter().any(|&(action, _)| action == SetAction::InsteadOf)
    {
        let reason = "it has `instead_of`, so the lexer never makes it by itself";
        return report.fail(diagnostics::unfit_token(newline, "`@layout`", reason));
    }
    let newline = real_token(newline, "`@layout`", declared, table, report)?;
    Some(Layout { newline, indent: made(indent)?, dedent: made(dedent)? })
}
