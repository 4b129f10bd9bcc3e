//! A grammar with every name resolved: what the rest of the compiler works from.
//!
//! Imports are merged, token fragments are pasted into patterns, and each distinct use of a
//! fragment with parameters is a rule of its own.

use ellkay_syntax::Span;
use index_vec::{IndexVec, define_index_type};

define_index_type! {
    /// A token kind. Lower ids win ties in the lexer.
    pub struct TokenId = u16;
}
define_index_type! {
    /// A lexer mode.
    pub struct ModeId = u16;
}
define_index_type! {
    /// A rule, a rule fragment, or one use of a fragment with parameters.
    pub struct RuleId = u32;
}
define_index_type! {
    /// A kind of node: a rule's name or an alternative's `#name`.
    pub struct NodeKindId = u16;
}

/// The most token kinds, node kinds or modes in one grammar. Ids above it are the runtime's.
pub const MAX_KINDS: usize = 30_000;

impl TokenId {
    pub const EOF: TokenId = TokenId::from_raw_unchecked(0);
}

impl ModeId {
    pub const DEFAULT: ModeId = ModeId::from_raw_unchecked(0);
}

#[derive(Clone, Debug)]
pub struct Grammar {
    /// `EOF`, the literals that only rules mention, the declared tokens, the built-in `BOM` unless
    /// the grammar has its own, and last of all the unmatched token `?`.
    pub tokens: IndexVec<TokenId, Token>,
    pub modes: IndexVec<ModeId, Mode>,
    pub rules: IndexVec<RuleId, Rule>,
    /// Only kinds that some alternative makes. Alternatives with the same `#name` share one.
    pub node_kinds: IndexVec<NodeKindId, NodeKind>,
    /// Every rule that is no fragment, the default one first. Empty if the grammar is just a lexer.
    pub entries: Vec<RuleId>,
    pub layout: Option<Layout>,
}

#[derive(Clone, Debug)]
pub struct Token {
    /// The name in events: the declared one, or else the literal as a JSON string.
    pub name: String,
    pub origin: TokenOrigin,
    /// The text, if the pattern is exactly one case-sensitive literal.
    pub literal: Option<String>,
    pub doc: Option<String>,
    /// The declaration's name or the literal's first mention; built-in tokens have neither.
    pub span: Option<Span>,
    pub trivia: bool,
    /// `@soft(NAME)`: the token that this one may stand in for, itself never soft.
    pub soft: Option<TokenId>,
    /// What tells this soft keyword from a name, where the token after it does not.
    pub ending: Option<Ending>,
    pub actions: Vec<ModeAction>,
    pub fence: Option<Fence>,
}

/// `@soft(NAME, last before end)`: it is the keyword if the next `end` directly follows a `last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ending {
    pub last: TokenId,
    pub end: TokenId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenOrigin {
    Eof,
    /// A literal that only rules mention.
    Literal,
    Declared,
    /// `INDENT` or `DEDENT`, which have no pattern.
    Layout,
    /// The built-in byte order mark.
    Bom,
    Unmatched,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeAction {
    Push(ModeId),
    Pop,
    Switch(ModeId),
}

/// `until(…)`: the token runs on through the first closer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fence {
    /// The opener's bytes before and after the labelled text.
    pub before: usize,
    pub after: usize,
    pub closer: Vec<CloserPart>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CloserPart {
    Text(String),
    Label,
}

#[derive(Clone, Debug)]
pub struct Mode {
    pub name: String,
    pub span: Option<Span>,
    /// The tokens that live here, inherited ones too, in order of id.
    pub tokens: Vec<TokenId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub newline: TokenId,
    pub indent: TokenId,
    pub dedent: TokenId,
}

#[derive(Clone, Debug)]
pub struct NodeKind {
    pub name: String,
    pub doc: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    /// As written, with the arguments for one use of a fragment with parameters: `_list<_expr>`.
    pub name: String,
    pub doc: Option<String>,
    /// The name in the declaration.
    pub span: Span,
    pub is_fragment: bool,
    /// `@unbounded`: its decisions may be deferred, and it may be left-recursive through other rules.
    pub is_unbounded: bool,
    pub alternatives: Vec<TopAlternative>,
}

/// An alternative at the top level of a rule.
#[derive(Clone, Debug)]
pub struct TopAlternative {
    pub alternative: Alternative,
    /// Its `#name`, or else the rule's own kind; nothing for an unnamed alternative of a fragment.
    pub node: Option<NodeKindId>,
    pub operator: Option<(OperatorMark, Span)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorMark {
    Right,
    NonAssoc,
    Same,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    /// `@prefer(n)`, with `n` at least 1.
    pub prefer: Option<u8>,
    pub expr: Expr,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Token(TokenId),
    Rule(RuleId),
    /// Empty for an empty alternative.
    Sequence(Vec<Expr>),
    /// A group. It has a single alternative only if that one carries `@prefer`.
    Choice(Vec<Alternative>),
    Repeat(Repeat, Box<Expr>),
    Label(String, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repeat {
    Optional,
    Star,
    Plus,
}
