//! A name's declaration, its `///` text, and what the compiler knows of it; a directive's meaning.

use ellkay_analysis::decide::TokenSet;
use ellkay_analysis::grammar::{Grammar, Rule};
use ellkay_analysis::highlight::Class;
use ellkay_lowering::dump::{DeferredDecision, deferred_decisions};
use ellkay_syntax::{Span, lexer};
use lsp_types::{Hover, HoverContents, MarkupContent, TextDocumentPositionParams};

use super::completion::{ACTIONS, DIRECTIVES, END, MARKS, START, TESTS};
use super::index::{Namespace, Occurrence};
use super::navigation::{contains, describe};
use super::project::Project;
use super::workspace::Workspace;
use crate::protocol::markup::Markup;

const MOST_LINES: usize = 12;
const MOST_COLUMNS: usize = 200;
const MOST_TOKENS: usize = 80;
/// Of a fragment with parameters.
const MOST_USES: usize = 5;
const MOST_DECISIONS: usize = 12;

pub fn hover(workspace: &Workspace, place: &TextDocumentPositionParams) -> Option<Hover> {
    let (project, cursor) = workspace.cursor(place)?;
    let markup = &Markup(workspace.client.hover_format.clone());
    let (span, paragraphs) = match project.index().at(cursor) {
        Some(subject) => (subject.name.span, about_name(project, subject, markup)?),
        None => about_directive(project, cursor, markup)?,
    };
    let content = MarkupContent { kind: markup.0.clone(), value: paragraphs.join("\n\n") };
    Some(Hover { contents: HoverContents::Markup(content), range: Some(project.range(span)) })
}

fn about_directive(
    project: &Project,
    cursor: Span,
    markup: &Markup,
) -> Option<(Span, Vec<String>)> {
    let text = project.sources.text(cursor.file);
    let mut lexemes = lexer::lex(cursor.file, text, &mut Vec::new()).into_iter();
    let lexeme = lexemes.rfind(|it| it.kind.is_directive() && contains(it.span, cursor))?;
    let (word, meaning) =
        DIRECTIVES.iter().chain(MARKS).chain(TESTS).find(|it| it.0 == lexeme.text(text))?;
    Some((lexeme.span, vec![format!("directive {}", markup.code(word)), (*meaning).to_owned()]))
}

fn about_name(project: &Project, subject: &Occurrence, markup: &Markup) -> Option<Vec<String>> {
    let mut paragraphs =
        vec![format!("{} {}", describe(subject).1, markup.code(&subject.name.text))];
    if subject.namespace == Namespace::Action
        || (subject.namespace, &*subject.name.text) == (Namespace::Global, "EOF")
    {
        let (_, meaning) =
            ACTIONS.iter().chain(START).chain(END).find(|(name, _)| *name == subject.name.text)?;
        paragraphs.push((*meaning).to_owned());
    } else if subject.namespace == Namespace::Class {
        let (_, meaning) = Class::GLOSSARY.iter().find(|(name, _)| *name == subject.name.text)?;
        paragraphs.push((*meaning).to_owned());
    } else if subject.namespace == Namespace::Mode {
        paragraphs.extend(mode_facts(project, subject, markup));
    } else {
        let declaration = project.index().declaration_of(subject)?;
        paragraphs.push(markup.block("ellkay", &quotation(project, declaration.extent)));
        paragraphs.extend(declaration.doc.clone());
        match (subject.namespace, subject.name.is_token()) {
            (Namespace::Global, true) => {
                paragraphs.extend(token_facts(project, declaration, markup))
            }
            (Namespace::Global, false) => {
                paragraphs.extend(rule_facts(project, declaration, markup))
            }
            _ => {}
        }
    }
    Some(paragraphs)
}

fn quotation(project: &Project, span: Span) -> String {
    let (_, column) = project.sources.line_column(span.file, span.start);
    let text = project.text(span).replace("\r\n", "\n");
    let mut lines = text.split(['\n', '\r']).enumerate().map(|(number, line)| {
        let indent = if number == 0 { 0 } else { line.bytes().take_while(|&b| b == b' ').count() };
        line[indent.min(column - 1)..].chars().take(MOST_COLUMNS).collect::<String>() + "\n"
    });
    let mut shown: String = lines.by_ref().take(MOST_LINES).collect();
    shown.extend(lines.next().map(|_| "…\n"));
    shown
}

fn listing<'a>(mut names: impl Iterator<Item = &'a String>, markup: &Markup) -> String {
    let mut words: Vec<String> =
        names.by_ref().take(MOST_TOKENS).map(|name| markup.code(name)).collect();
    match names.count() {
        0 if words.is_empty() => words.push("none".to_owned()),
        0 => {}
        more => words.push(format!("and {more} more")),
    }
    words.join(" ")
}

fn token_names(grammar: &Grammar, set: &TokenSet, markup: &Markup) -> String {
    listing(set.iter().map(|token| &grammar.tokens[token].name), markup)
}

fn rule_facts(project: &Project, declaration: &Occurrence, markup: &Markup) -> Vec<String> {
    let checked = project.checked();
    let is_own = |rule: &Rule| rule.span == declaration.name.span;
    if checked.grammar.as_ref().is_some_and(|grammar| !grammar.rules.iter().any(is_own)) {
        return vec!["The parser never calls it.".to_owned()];
    }
    let Some((grammar, analysis)) = checked.grammar.as_ref().zip(checked.analysis.as_ref()) else {
        return vec!["Lookahead is shown once the grammar has no errors.".to_owned()];
    };
    let deferred = deferred_decisions(grammar, analysis);
    let uses = grammar.rules.iter_enumerated().filter(|it| is_own(it.1));
    let describe = uses.take(MOST_USES).map(|(id, rule)| {
        let facts = &analysis.rules[id];
        let heading = match rule.name == declaration.name.text {
            true => String::new(),
            false => format!("As {}:\n", markup.code(&rule.name)),
        };
        let first = token_names(grammar, &facts.first, markup);
        let empty = if facts.may_be_empty { " (it may be empty)" } else { "" };
        let follow = token_names(grammar, &facts.follow, markup);
        let k =
            if facts.k == 0 { "0 (it makes no decision)".to_owned() } else { facts.k.to_string() };
        let deferred = match rule.is_unbounded {
            true => deferred_lines(project, grammar, &deferred[id], markup),
            false => String::new(),
        };
        format!("{heading}- FIRST: {first}{empty}\n- FOLLOW: {follow}\n- k = {k}{deferred}")
    });
    describe.collect()
}

fn deferred_lines(
    project: &Project,
    grammar: &Grammar,
    decisions: &[DeferredDecision],
    markup: &Markup,
) -> String {
    let line = |DeferredDecision { kind, span, tokens }: &DeferredDecision| {
        let (line, column) = project.sources.line_column(span.file, span.start);
        let (kind, tokens) = (markup.code(kind), token_names(grammar, tokens, markup));
        format!("\n- Deferred: {kind} at {line}:{column}, on {tokens}")
    };
    let lines: String = decisions.iter().take(MOST_DECISIONS).map(line).collect();
    match decisions.len() {
        0 => "\n- Deferred: nothing".to_owned(),
        1..=MOST_DECISIONS => lines,
        count => format!("{lines}\n- Deferred: {} more", count - MOST_DECISIONS),
    }
}

fn token_facts(project: &Project, declaration: &Occurrence, markup: &Markup) -> Option<String> {
    let grammar = project.checked().grammar.as_ref()?;
    let id = grammar.tokens.position(|token| token.name == declaration.name.text)?;
    let modes = grammar.modes.iter().filter(|mode| mode.tokens.contains(&id));
    Some(format!("Modes: {}", listing(modes.map(|mode| &mode.name), markup)))
}

fn mode_facts(project: &Project, subject: &Occurrence, markup: &Markup) -> Option<String> {
    let grammar = project.checked().grammar.as_ref()?;
    let mode = grammar.modes.iter().find(|mode| mode.name == subject.name.text)?;
    Some(format!(
        "Tokens: {}",
        listing(mode.tokens.iter().map(|&token| &grammar.tokens[token].name), markup)
    ))
}
