//! The syntax tree of one grammar file.
//!
//! Tokens and rules share one expression type. Name resolution refuses a form that stands in the
//! wrong place, since it can say why. A broken file still has a tree, with `Error` nodes in it.

use crate::Span;

#[derive(Clone, Debug, Default)]
pub struct File {
    pub items: Vec<Item>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    /// Whether the first letter is upper case.
    pub fn is_token(&self) -> bool {
        self.text.chars().find(char::is_ascii_alphabetic).is_some_and(|c| c.is_ascii_uppercase())
    }

    pub fn is_fragment(&self) -> bool {
        self.text.starts_with('_')
    }
}

#[derive(Clone, Debug)]
pub struct Item {
    pub span: Span,
    /// The `///` lines before it, without their slashes.
    pub doc: Option<String>,
    pub attributes: Vec<Attribute>,
    pub kind: ItemKind,
}

#[derive(Clone, Debug)]
pub struct Attribute {
    pub kind: AttributeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum AttributeKind {
    /// The words that syntax errors use for a token or a rule.
    Describe(String),
    /// The class that editors colour a token or a rule by.
    Highlight(Name),
    Mode(Vec<Name>),
    Soft(Soft),
    Unbounded,
}

/// `@soft(base)` or `@soft(base, last before end)`.
#[derive(Clone, Debug)]
pub struct Soft {
    pub base: Name,
    pub ending: Option<Box<[Name; 2]>>,
}

impl Soft {
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        std::iter::once(&self.base).chain(self.ending.iter().flat_map(|names| names.iter()))
    }
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    Definition(Definition),
    /// `{ … }`: its attributes apply to everything in it.
    Block(Vec<Item>),
    /// `extends a, b;`
    Extends(Vec<Name>),
    Import(String, Span),
    /// `NEWLINE`, `INDENT` and `DEDENT`, in this order.
    Layout(Box<[Name; 3]>),
    States(Vec<StateDefinition>),
    /// `@unbounded;`, for the whole grammar.
    Unbounded,
    Error,
}

/// A token, a rule or a fragment of either.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Choice,
    pub actions: Vec<Action>,
}

/// One or more alternatives.
#[derive(Clone, Debug)]
pub struct Choice {
    pub span: Span,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    /// Without the marks and the `#name`.
    pub span: Span,
    pub marks: Vec<(Mark, Span)>,
    pub elements: Vec<Expr>,
    pub node: Option<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Prefer(u32),
    Right,
    NonAssoc,
    Same,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A name, and its arguments if it has any.
    Name(Name, Vec<Choice>),
    Literal(Literal),
    Range(char, char),
    Any,
    /// The text between the slashes, as written.
    Regex(String),
    Not(Box<Expr>),
    Group(Choice),
    Repeat(Box<Expr>, Repetition),
    Label(Name, Box<Expr>),
    /// A test of the next token, and its set if it takes one.
    Test(Test, Option<Choice>),
    /// Text that did not parse, and the names in it, which an editor still follows.
    Error(Vec<Name>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Before,
    NotBefore,
    NewLine,
    SameLine,
    Adjacent,
    Never,
}

impl Test {
    pub fn directive(self) -> &'static str {
        match self {
            Test::Before => "@before",
            Test::NotBefore => "@not_before",
            Test::NewLine => "@new_line",
            Test::SameLine => "@same_line",
            Test::Adjacent => "@adjacent",
            Test::Never => "@never",
        }
    }
}

/// A string or a character, with its escapes decoded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub text: String,
    pub caseless: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    Optional,
    Star,
    Plus,
    Counted { min: u32, max: Option<u32> },
}

/// `skip`, `push(text)`, `until("]" fence "]")` and the like.
#[derive(Clone, Debug)]
pub struct Action {
    pub span: Span,
    pub name: Name,
    pub argument: Option<Choice>,
}

#[derive(Clone, Debug)]
pub struct StateDefinition {
    pub span: Span,
    pub doc: Option<String>,
    pub names: Vec<Name>,
    pub acceptor: Option<Acceptor>,
    pub transitions: Vec<Transition>,
}

/// `^NAME(actions)`. For `^_` the name is `_`.
#[derive(Clone, Debug)]
pub struct Acceptor {
    pub span: Span,
    pub name: Name,
    pub actions: Vec<Action>,
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub span: Span,
    /// Any of these takes the transition. The default is the name `_`.
    pub matchers: Vec<Expr>,
    /// `->` rather than `->>`.
    pub consumes: bool,
    pub target: Target,
}

#[derive(Clone, Debug)]
pub enum Target {
    State(Name),
    Accept(Acceptor),
}

impl Choice {
    /// The only element of the only alternative, if nothing else is written.
    pub fn single(&self) -> Option<&Expr> {
        match &self.alternatives[..] {
            [Alternative { marks, elements, node: None, .. }] if marks.is_empty() => {
                if let [only] = &elements[..] { Some(only) } else { None }
            }
            _ => None,
        }
    }

    /// Visits every expression, parents first, arguments included.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        for element in self.alternatives.iter().flat_map(|alternative| &alternative.elements) {
            element.walk(visit);
        }
    }
}

impl Expr {
    /// This expression without the parentheses that change nothing.
    pub fn ungrouped(&self) -> &Expr {
        let mut expr = self;
        while let ExprKind::Group(group) = &expr.kind
            && let Some(inner) = group.single()
        {
            expr = inner;
        }
        expr
    }

    /// The name, if this is one and has no arguments.
    pub fn as_name(&self) -> Option<&Name> {
        match &self.kind {
            ExprKind::Name(name, arguments) if arguments.is_empty() => Some(name),
            _ => None,
        }
    }

    /// Visits this expression and all in it, parents first, arguments included.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        match &self.kind {
            ExprKind::Name(_, arguments) => arguments.iter().for_each(|a| a.walk(visit)),
            ExprKind::Group(group) | ExprKind::Test(_, Some(group)) => group.walk(visit),
            ExprKind::Not(inner) | ExprKind::Repeat(inner, _) | ExprKind::Label(_, inner) => {
                inner.walk(visit);
            }
            _ => {}
        }
    }
}

impl StateDefinition {
    /// The state's own acceptor, then those of its transitions.
    pub fn acceptors(&self) -> impl Iterator<Item = &Acceptor> {
        let inline = self.transitions.iter().filter_map(|transition| match &transition.target {
            Target::Accept(acceptor) => Some(acceptor),
            Target::State(_) => None,
        });
        self.acceptor.iter().chain(inline)
    }
}
