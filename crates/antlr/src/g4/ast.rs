//! The syntax tree of a `.g4` file. Code in a host language is in it only as comments.

use ellkay_syntax::Span;

/// What stands between a piece of text and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    Space,
    NewLine,
    BlankLine,
}

/// Where something began, so that the translation can keep line breaks and comments in their places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub offset: usize,
    pub gap: Gap,
}

#[derive(Clone, Debug)]
pub struct Comment {
    pub place: Place,
    /// With its delimiters. It may be several `//` lines.
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

pub fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Combined,
    Lexer,
    Parser,
}

#[derive(Debug)]
pub struct File {
    pub kind: FileKind,
    pub name: Name,
    pub vocabulary: Option<Name>,
    pub is_caseless: bool,
    pub imports: Vec<Name>,
    /// Those of `tokens { … }`.
    pub declared_tokens: Vec<Name>,
    pub items: Vec<Item>,
}

/// A part of a file, with the comments before it, in it and on the rest of its last line.
#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
    pub gap: Gap,
    pub comments: Vec<Comment>,
    /// The code in it that only a host language could run, and what each piece is.
    pub host_code: Vec<(Span, &'static str)>,
}

#[derive(Debug)]
pub enum ItemKind {
    /// `grammar Name;`
    Heading,
    Mode(Name),
    Rule(Rule),
    /// Whatever leaves nothing but its comments: options, named actions, the end of the file.
    Other,
}

#[derive(Debug)]
pub struct Rule {
    pub name: Name,
    pub is_fragment: bool,
    /// Its own option `caseInsensitive`.
    pub is_caseless: Option<bool>,
    pub alternatives: Vec<Alternative>,
    pub commands: Vec<Command>,
}

/// What follows `->` in a lexer rule.
#[derive(Debug)]
pub struct Command {
    pub name: Name,
    pub argument: Option<Name>,
}

#[derive(Debug)]
pub struct Alternative {
    /// That of its `|`, or of the first thing in the first one.
    pub place: Place,
    pub is_right_associative: bool,
    pub elements: Vec<Element>,
    pub label: Option<Name>,
}

#[derive(Debug)]
pub struct Element {
    pub place: Place,
    pub span: Span,
    pub label: Option<Name>,
    pub atom: Atom,
    pub suffix: Option<Suffix>,
}

#[derive(Debug)]
pub enum Atom {
    Name(String),
    /// Code points, which may be surrogates.
    Literal(Vec<u32>),
    Range(u32, u32),
    Set(Vec<Member>),
    Any,
    Eof,
    /// `~x` or `~(x | y)`
    Not(Vec<Element>),
    Group(Vec<Alternative>),
}

/// A part of `[…]`.
#[derive(Clone, Debug)]
pub enum Member {
    Range(u32, u32),
    Property { name: String, is_negated: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeat {
    Optional,
    Star,
    Plus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Suffix {
    pub repeat: Repeat,
    /// Whether it is non-greedy.
    pub is_lazy: bool,
}

impl Repeat {
    pub fn sign(self) -> &'static str {
        match self {
            Repeat::Optional => "?",
            Repeat::Star => "*",
            Repeat::Plus => "+",
        }
    }
}

impl Element {
    fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Element)) {
        visit(self);
        match &self.atom {
            Atom::Not(members) => members.iter().for_each(|member| member.walk(visit)),
            Atom::Group(group) => group.iter().for_each(|inner| inner.walk(visit)),
            _ => {}
        }
    }
}

impl Alternative {
    fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Element)) {
        self.elements.iter().for_each(|element| element.walk(visit));
    }
}

impl Rule {
    pub fn is_token(&self) -> bool {
        is_token_name(&self.name.text)
    }

    /// All its elements, nested ones too, in the order written.
    pub fn elements(&self) -> Vec<&Element> {
        let mut all = Vec::new();
        self.alternatives.iter().for_each(|top| top.walk(&mut |element| all.push(element)));
        all
    }
}
