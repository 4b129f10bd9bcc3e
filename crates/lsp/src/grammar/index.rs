//! A project's syntax trees to every `Occurrence` of a name, and what it names.
//!
//! It needs no name resolution, so it works on broken files. A name that the parser passed over in
//! recovery is classed by the lexemes before it.

use std::collections::HashMap;

use ellkay_analysis::resolve::Program;
use ellkay_syntax::ast::{
    Acceptor, Action, AttributeKind, Choice, Definition, Expr, ExprKind, Item, ItemKind, Literal,
    Name, StateDefinition, Target,
};
use ellkay_syntax::lexer::{self, Kind, Lexeme};
use ellkay_syntax::{FileId, Sources, Span};

/// A set of names. Those that are local hold the span of their declaration or block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// Tokens, rules and fragments.
    Global,
    Mode,
    Node,
    /// Actions, and the `START` in their arguments.
    Action,
    /// The classes of `@highlight`.
    Class,
    State(Span),
    Parameter(Span),
    Label(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Declaration,
    Use,
    /// A literal in a rule or a set, which stands for the token declared as that literal.
    Literal,
}

#[derive(Clone, Debug)]
pub struct Occurrence {
    /// For a literal, the token's name with the literal's span.
    pub name: Name,
    pub namespace: Namespace,
    pub role: Role,
    /// For a declaration, all of it, and its `///` text.
    pub extent: Span,
    pub doc: Option<String>,
}

#[derive(Default)]
pub struct Index {
    /// In order of span.
    pub occurrences: Vec<Occurrence>,
}

impl Occurrence {
    pub fn names_same(&self, other: &Occurrence) -> bool {
        self.namespace == other.namespace && self.name.text == other.name.text
    }
}

impl Index {
    pub fn new(program: &Program, sources: &Sources) -> Self {
        let mut walker = Walker::default();
        for file in &program.files {
            file.syntax.items.iter().for_each(|item| walker.item(item));
        }
        for (literal, span) in std::mem::take(&mut walker.literals) {
            if let Some([only]) = walker.literal_tokens.get(literal).map(Vec::as_slice) {
                walker.add(
                    &Name { text: only.text.clone(), span },
                    Namespace::Global,
                    Role::Literal,
                );
            }
        }
        for file in &program.files {
            walker.guess_all(file.id, sources.text(file.id));
        }
        // The sort is stable, so a guess is kept only where the tree had nothing.
        walker.found.sort_by_key(|occurrence| occurrence.name.span);
        walker.found.dedup_by_key(|occurrence| occurrence.name.span);
        Index { occurrences: walker.found }
    }

    /// The occurrence that holds the cursor, or ends at it.
    pub fn at(&self, cursor: Span) -> Option<&Occurrence> {
        let place = |span: Span| (span.file, span.start);
        let after = self.occurrences.partition_point(|o| place(o.name.span) <= place(cursor));
        let last = self.occurrences[..after].last()?;
        (last.name.span.file == cursor.file && cursor.start <= last.name.span.end).then_some(last)
    }

    pub fn declarations(&self) -> impl Iterator<Item = &Occurrence> {
        self.occurrences.iter().filter(|occurrence| occurrence.role == Role::Declaration)
    }

    pub fn declaration_of(&self, occurrence: &Occurrence) -> Option<&Occurrence> {
        self.declarations().find(|declaration| declaration.names_same(occurrence))
    }
}

#[derive(Default)]
struct Walker<'a> {
    found: Vec<Occurrence>,
    literals: Vec<(&'a Literal, Span)>,
    literal_tokens: HashMap<&'a Literal, Vec<&'a Name>>,
}

/// What the expressions of one declaration can see.
#[derive(Clone, Copy)]
struct Scope<'a> {
    span: Span,
    parameters: &'a [Name],
    /// Whether a literal stands for a token, and not for its text.
    names_tokens: bool,
}

impl<'a> Walker<'a> {
    fn add(&mut self, name: &Name, namespace: Namespace, role: Role) {
        if name.text != "_" {
            let (name, extent) = (name.clone(), name.span);
            self.found.push(Occurrence { name, namespace, role, extent, doc: None });
        }
    }

    fn declare(&mut self, name: &Name, namespace: Namespace, extent: Span, doc: Option<&String>) {
        if name.text != "_" {
            let (name, doc) = (name.clone(), doc.cloned());
            self.found.push(Occurrence { name, namespace, role: Role::Declaration, extent, doc });
        }
    }

    fn item(&mut self, item: &'a Item) {
        for attribute in &item.attributes {
            match &attribute.kind {
                AttributeKind::Mode(modes) => {
                    modes
                        .iter()
                        .for_each(|m| self.declare(m, Namespace::Mode, attribute.span, None));
                }
                AttributeKind::Highlight(class) => self.add(class, Namespace::Class, Role::Use),
                AttributeKind::Describe(_) | AttributeKind::Unbounded => {}
                AttributeKind::Soft(soft) => {
                    soft.names().for_each(|name| self.add(name, Namespace::Global, Role::Use));
                }
            }
        }
        match &item.kind {
            ItemKind::Definition(definition) => {
                self.declare(&definition.name, Namespace::Global, item.span, item.doc.as_ref());
                self.definition(definition, item.span);
            }
            ItemKind::Block(items) => items.iter().for_each(|inner| self.item(inner)),
            ItemKind::Extends(modes) => {
                modes.iter().for_each(|m| self.add(m, Namespace::Mode, Role::Use))
            }
            ItemKind::Layout(names) => {
                self.add(&names[0], Namespace::Global, Role::Use);
                for name in &names[1..] {
                    self.declare(name, Namespace::Global, item.span, item.doc.as_ref());
                }
            }
            ItemKind::States(states) => {
                states.iter().for_each(|state| self.state(state, item.span))
            }
            ItemKind::Import(..) | ItemKind::Unbounded | ItemKind::Error => {}
        }
    }

    fn definition(
        &mut self,
        Definition { name, parameters, body, actions }: &'a Definition,
        span: Span,
    ) {
        let scope = Scope { span, parameters, names_tokens: !name.is_token() };
        for parameter in parameters {
            self.add(parameter, Namespace::Parameter(span), Role::Declaration);
        }
        for alternative in &body.alternatives {
            if let Some(node) = &alternative.node {
                self.declare(node, Namespace::Node, alternative.span.to(node.span), None);
            }
        }
        if let Some(ExprKind::Literal(literal)) = body.single().map(|only| &only.ungrouped().kind)
            && name.is_token()
            && !name.is_fragment()
            && !actions.iter().any(|action| matches!(&*action.name.text, "more" | "as"))
        {
            self.literal_tokens.entry(literal).or_default().push(name);
        }
        body.walk(&mut |expr| self.expr(expr, scope));
        actions.iter().for_each(|action| self.action(action, Some(body), scope));
    }

    fn expr(&mut self, expr: &'a Expr, scope: Scope) {
        match &expr.kind {
            ExprKind::Name(name, _) => self.reference(name, scope),
            ExprKind::Error(names) => names.iter().for_each(|name| self.reference(name, scope)),
            ExprKind::Label(label, _) => {
                self.declare(label, Namespace::Label(scope.span), expr.span, None)
            }
            ExprKind::Literal(literal) if scope.names_tokens => {
                self.literals.push((literal, expr.span))
            }
            _ => {}
        }
    }

    fn reference(&mut self, name: &Name, scope: Scope) {
        let is_local = scope.parameters.iter().any(|parameter| parameter.text == name.text);
        let namespace = if is_local { Namespace::Parameter(scope.span) } else { Namespace::Global };
        self.add(name, namespace, Role::Use);
    }

    fn action(&mut self, action: &'a Action, pattern: Option<&Choice>, scope: Scope) {
        self.add(&action.name, Namespace::Action, Role::Use);
        let Some(argument) = &action.argument else { return };
        let elements = pattern.into_iter().flat_map(|p| &p.alternatives).flat_map(|a| &a.elements);
        let is_label = |name: &Name| {
            elements
                .clone()
                .any(|e| matches!(&e.kind, ExprKind::Label(l, _) if l.text == name.text))
        };
        argument.walk(&mut |expr| match (action.name.text.as_str(), expr.as_name()) {
            ("push" | "switch", Some(mode)) => self.add(mode, Namespace::Mode, Role::Use),
            ("until", Some(name)) if is_label(name) => {
                self.add(name, Namespace::Label(scope.span), Role::Use)
            }
            ("after" | "not_after", Some(name)) if name.text == "START" => {
                self.add(name, Namespace::Action, Role::Use)
            }
            (action, _) => {
                let names_tokens = action == "as" || takes_token_set(action);
                self.expr(expr, Scope { names_tokens, ..scope })
            }
        });
    }

    fn state(&mut self, state: &'a StateDefinition, block: Span) {
        let scope = Scope { span: block, parameters: &[], names_tokens: false };
        for name in &state.names {
            self.declare(name, Namespace::State(block), state.span, state.doc.as_ref());
        }
        for Acceptor { name, actions, .. } in state.acceptors() {
            self.declare(name, Namespace::Global, state.span, None);
            actions.iter().for_each(|action| self.action(action, None, scope));
        }
        for transition in &state.transitions {
            transition.matchers.iter().for_each(|m| m.walk(&mut |expr| self.expr(expr, scope)));
            if let Target::State(name) = &transition.target {
                self.add(name, Namespace::State(block), Role::Use);
            }
        }
    }

    /// Adds a guess for each name of a file whose context tells what it is.
    fn guess_all(&mut self, file: FileId, text: &str) {
        let mut lexemes = lexer::lex(file, text, &mut Vec::new());
        lexemes.retain(|lexeme| !lexeme.kind.is_comment());
        for (index, lexeme) in lexemes.iter().enumerate() {
            if !matches!(lexeme.kind, Kind::Name | Kind::Defined) {
                continue;
            }
            let name = Name { text: lexeme.text(text).to_owned(), span: lexeme.span };
            if follows_mode_opener(&lexemes[..index], text) {
                self.add(&name, Namespace::Mode, Role::Use);
            } else if index > 0 && lexemes[index - 1].kind == Kind::Hash {
                self.add(&name, Namespace::Node, Role::Declaration);
            } else if name.is_token() {
                self.add(&name, Namespace::Global, Role::Use);
            }
        }
    }
}

pub fn takes_token_set(action: &str) -> bool {
    matches!(action, "follows" | "not_follows" | "instead_of")
}

/// Whether the name of a mode belongs after these lexemes, which hold no comments.
pub fn follows_mode_opener(mut before: &[Lexeme], text: &str) -> bool {
    /// Keeps the search linear in a long list of something else.
    const LONGEST_LIST: usize = 64;
    for _ in 0..LONGEST_LIST {
        match before {
            [rest @ .., name, comma] if (name.kind, comma.kind) == (Kind::Name, Kind::Comma) => {
                before = rest
            }
            _ => break,
        }
    }
    match before {
        [.., head, open] if open.kind == Kind::OpenParen => {
            matches!(head.text(text), "@mode" | "push" | "switch")
        }
        [.., close, word] => close.kind == Kind::CloseParen && word.text(text) == "extends",
        _ => false,
    }
}
