//! A name's declaration, its `///` text, and what the compiler knows of it.

use ellkay_analysis::decide::TokenSet;
use ellkay_analysis::grammar::Grammar;
use ellkay_syntax::Span;
use lsp_types::{Hover, HoverContents, MarkupContent, TextDocumentPositionParams};

use super::completion::ACTIONS;
use super::index::{Namespace, Occurrence};
use super::navigation::describe;
use super::project::Project;
use super::workspace::Workspace;
use crate::protocol::markup::Markup;

const MOST_LINES: usize = 12;
const MOST_COLUMNS: usize = 200;
const MOST_TOKENS: usize = 80;
/// Of a fragment with parameters.
const MOST_USES: usize = 5;

pub fn hover(workspace: &Workspace, place: &TextDocumentPositionParams) -> Option<Hover> {
    let (project, cursor) = workspace.cursor(place)?;
    let subject = project.index().at(cursor)?;
    let markup = &Markup(workspace.client.hover_format.clone());
    let mut paragraphs =
        vec![format!("{} {}", describe(subject).1, markup.code(&subject.name.text))];
    if subject.namespace == Namespace::Action {
        let (_, meaning) = ACTIONS.iter().find(|(name, _)| *name == subject.name.text)?;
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
    let content = MarkupContent { kind: markup.0.clone(), value: paragraphs.join("\n\n") };
    Some(Hover {
        contents: HoverContents::Markup(content),
        range: Some(project.range(subject.name.span)),
    })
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
    let Some((grammar, analysis)) = checked.grammar.as_ref().zip(checked.analysis.as_ref()) else {
        return vec!["Lookahead is shown once the grammar has no errors.".to_owned()];
    };
    let uses = grammar
        .rules
        .iter()
        .zip(&analysis.rules)
        .filter(|(rule, _)| rule.span == declaration.name.span);
    let describe = uses.take(MOST_USES).map(|(rule, facts)| {
        let heading = match rule.name == declaration.name.text {
            true => String::new(),
            false => format!("As {}:\n", markup.code(&rule.name)),
        };
        let first = token_names(grammar, &facts.first, markup);
        let empty = if facts.may_be_empty { " (it may be empty)" } else { "" };
        let follow = token_names(grammar, &facts.follow, markup);
        let k =
            if facts.k == 0 { "0 (it makes no decision)".to_owned() } else { facts.k.to_string() };
        format!("{heading}- FIRST: {first}{empty}\n- FOLLOW: {follow}\n- k = {k}")
    });
    describe.collect()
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
