//! A grammar with every name resolved: what the rest of the compiler works from.
//!
//! Imports are merged, token fragments are pasted into patterns, and each distinct use of a
//! fragment with parameters is a rule of its own.

use ellkay_automata::NextSet;
use ellkay_syntax::Span;
use index_vec::{IndexVec, define_index_type};

use crate::highlight::Class;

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
define_index_type! {
    /// A test of the next token.
    pub struct ConditionId = u32;
}
define_index_type! {
    /// A distinct `.` or `!(set)` in rules.
    pub struct WildcardId = u16;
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
    pub conditions: IndexVec<ConditionId, Condition>,
    pub wildcards: IndexVec<WildcardId, Wildcard>,
}

#[derive(Clone, Debug)]
pub struct Token {
    /// The name in events: the declared one, or else the literal as a JSON string.
    pub name: String,
    pub origin: TokenOrigin,
    /// The text, if the pattern is exactly one case-sensitive literal.
    pub literal: Option<String>,
    /// The text as written, if the pattern is exactly one literal that ignores case.
    pub caseless: Option<String>,
    /// Whether a rule or an action writes it as its literal, rather than by a name.
    pub is_quoted: bool,
    pub doc: Option<String>,
    /// `@describe`: the words that syntax errors use for it.
    pub description: Option<String>,
    /// `@highlight`: its own, or that of the nearest block around it.
    pub highlight: Option<Class>,
    /// The declaration's name or the literal's first mention; built-in tokens have neither.
    pub span: Option<Span>,
    pub trivia: bool,
    /// `@soft(NAME)`: the token that this one may stand in for, itself never soft.
    pub soft: Option<TokenId>,
    /// What tells this soft keyword from a name, where the token after it does not.
    pub ending: Option<Ending>,
    pub actions: Vec<ModeAction>,
    pub fence: Option<Fence>,
    /// `follows` and `not_follows`, taken together.
    pub follows: Option<Follows>,
    /// `after` and `not_after`: what the byte before it may be. `eof` stands for `START`.
    pub after: NextSet,
    /// `more`: its text begins the next token.
    pub is_more: bool,
    /// `as(KIND)`: the kind that it is reported as, which has neither `as` nor `more` itself.
    pub alias: Option<TokenId>,
    /// `instead_of(set)`: the kinds, as reported, whose text may be scanned again for it. Ascending.
    pub instead_of: Vec<TokenId>,
}

impl Token {
    /// Whether a token of this kind can come before rules. Those of `EOF` and `?` can.
    pub fn is_seen(&self) -> bool {
        !self.trivia && !self.is_more && self.alias.is_none()
    }
}

/// What the last token that was not trivia may be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Follows {
    /// Kinds as they are reported, `?` too. Ascending.
    pub tokens: Vec<TokenId>,
    /// Whether there may be none.
    pub at_start: bool,
}

/// What stands between a token and the last one that was not trivia. The numbers are the runtime's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// Nothing.
    Adjacent,
    /// Trivia with no line break.
    Spaced,
    /// Nothing, at the start of the input. That counts as a new line too.
    Start,
    /// Trivia that has a line break, or that begins the input.
    NewLine,
}

impl Gap {
    pub const ALL: [Gap; 4] = [Gap::Adjacent, Gap::Spaced, Gap::Start, Gap::NewLine];
}

/// A test of the next token, or several that stand together.
#[derive(Clone, Debug)]
pub struct Condition {
    /// For each of `Gap::ALL`, the kinds that pass, ascending. Soft keywords are listed, and `?` never is.
    pub by_gap: [Vec<TokenId>; 4],
    /// As a grammar would write it.
    pub text: String,
}

/// Any one of some tokens, each under its own kind.
#[derive(Clone, Debug)]
pub struct Wildcard {
    /// Ascending, and not empty. Soft keywords are listed; `EOF` and `?` never are.
    pub tokens: Vec<TokenId>,
    /// As a grammar would write it.
    pub text: String,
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
    /// `@describe`: the words that syntax errors use for it.
    pub description: Option<String>,
    /// `@highlight`: its own, or that of the nearest block around it.
    pub highlight: Option<Class>,
    /// The name in the declaration.
    pub span: Span,
    pub is_fragment: bool,
    /// `@unbounded`: its decisions may be deferred, and it may be left-recursive through other rules.
    pub is_unbounded: bool,
    pub alternatives: Vec<TopAlternative>,
}

impl Rule {
    /// The expression of each alternative.
    pub fn bodies(&self) -> impl Iterator<Item = &Expr> {
        self.alternatives.iter().map(|top| &top.alternative.expr)
    }

    pub fn bodies_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.alternatives.iter_mut().map(|top| &mut top.alternative.expr)
    }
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

impl Expr {
    /// Whether this is `()`.
    pub fn is_empty(&self) -> bool {
        matches!(&self.kind, ExprKind::Sequence(parts) if parts.is_empty())
    }

    /// Whether it is made of nothing but tests and `()`.
    pub fn is_blank(&self) -> bool {
        match &self.kind {
            ExprKind::Test(_) => true,
            ExprKind::Sequence(parts) => parts.iter().all(Expr::is_blank),
            ExprKind::Label(_, inner) => inner.is_blank(),
            _ => false,
        }
    }

    /// Visits this expression and all in it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        match &self.kind {
            ExprKind::Token(_) | ExprKind::Rule(_) | ExprKind::Wildcard(_) | ExprKind::Test(_) => {}
            ExprKind::Sequence(parts) => parts.iter().for_each(|part| part.walk(visit)),
            ExprKind::Choice(parts) => parts.iter().for_each(|part| part.expr.walk(visit)),
            ExprKind::Repeat(_, inner) | ExprKind::Label(_, inner) => inner.walk(visit),
        }
    }

    /// As `walk`, with children first.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        match &mut self.kind {
            ExprKind::Token(_) | ExprKind::Rule(_) | ExprKind::Wildcard(_) | ExprKind::Test(_) => {}
            ExprKind::Sequence(parts) => parts.iter_mut().for_each(|part| part.walk_mut(visit)),
            ExprKind::Choice(parts) => parts.iter_mut().for_each(|part| part.expr.walk_mut(visit)),
            ExprKind::Repeat(_, inner) | ExprKind::Label(_, inner) => inner.walk_mut(visit),
        }
        visit(self);
    }
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Token(TokenId),
    Rule(RuleId),
    Wildcard(WildcardId),
    /// Matches nothing, and only if the next token passes.
    Test(ConditionId),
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
