//! The interpreter: a compiled grammar's tables, run by the runtime that generated code uses.

use std::fmt::{self, Debug, Formatter};
use std::io::Read;
use std::path::Path;

use ellkay_lowering::pack::{
    looks_behind, pack_context, pack_deferrals, pack_repairs, pack_with_moves,
};
use ellkay_lowering::plan::plan;
use ellkay_lowering::views::pack_labels;
use ellkay_lowering::{StateTable, Token};
use ellkay_runtime::machine::context::ContextTables;
use ellkay_runtime::machine::moves::MoveTable;
use ellkay_runtime::machine::tables::LexerTables;
use ellkay_runtime::machine::{
    DEFAULT_MAX_DEPTH, DeferralTables, Input, LabelTables, Lexeme, LoadedShortcut, ParserTables,
    RepairTables, Scanner, Sink, Start, Stop, parsed_tokens,
};
use ellkay_runtime::{Completion, Events, Language, ReadEvents, Text, Tokens, Tree};

use crate::query::Vocabulary;
use crate::rows::Rows;
use crate::{Diagnostic, Error, NodeKind, Options, TokenKind};

/// The name of a tree's root in a grammar without rules.
const LEXER_ROOT: &str = "tokens";

/// A grammar compiled at run time. It can be shared between threads.
///
/// `&Grammar` is the [`Language`] of the tokens, events and trees that it gives.
#[derive(Clone)]
pub struct Grammar {
    pub(crate) lexer: LexerTables,
    pub(crate) rows: Rows,
    pub(crate) parser: ParserTables,
    pub(crate) moves: MoveTable,
    pub(crate) deferrals: Option<DeferralTables>,
    pub(crate) repairs: RepairTables,
    pub(crate) context: Option<ContextTables>,
    pub(crate) labels: LabelTables,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) is_watched: bool,
    pub(crate) token_names: Vec<String>,
    pub(crate) node_names: Vec<String>,
    /// By token id.
    pub(crate) roles: Vec<Role>,
    /// The name and first state of each entry point.
    pub(crate) entries: Vec<(String, u32)>,
    /// Where parsing starts by default. A grammar without rules has this too.
    pub(crate) start: u32,
    pub(crate) warnings: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Role {
    is_trivia: bool,
    has_actions: bool,
}

/// Packs a state table for the interpreter.
pub fn interpreter(table: &StateTable) -> Grammar {
    let mut node_names: Vec<_> = table.node_kinds.iter().map(|kind| kind.name.clone()).collect();
    if node_names.is_empty() {
        node_names.push(LEXER_ROOT.to_owned());
    }
    let (plan, context) = (plan(&table.machine), pack_context(table));
    let role = |(token, kind): (&Token, u16)| {
        let is_special = context.as_ref().is_some_and(|context| context.is_special(kind));
        let ends_line = table.lexer.layout.is_some_and(|layout| layout.newline.raw() == kind);
        let has_actions = is_special || ends_line || !token.actions.is_empty();
        Role { is_trivia: token.trivia, has_actions }
    };
    let roles = table.lexer.kinds.iter().zip(0..).map(role).collect();
    let (parser, moves) = pack_with_moves(table, &plan);
    Grammar {
        lexer: table.lexer.pack(),
        rows: Rows::new(&table.lexer),
        parser,
        moves,
        deferrals: pack_deferrals(table),
        repairs: pack_repairs(table),
        is_watched: context.as_ref().is_some_and(|context| looks_behind(table, context)),
        context,
        labels: pack_labels(&table.shapes),
        vocabulary: Vocabulary::new(table),
        token_names: table.lexer.kinds.iter().map(|token| token.name.clone()).collect(),
        node_names,
        roles,
        entries: table
            .entries
            .iter()
            .map(|entry| (entry.name.clone(), entry.state.raw()))
            .collect(),
        start: table.default_state().raw(),
        warnings: Vec::new(),
    }
}

impl Grammar {
    /// Compiles a grammar's text. It reads no files, so `@import` is an error.
    pub fn compile(source: &str) -> Result<Grammar, Error> {
        Options::new().compile(source)
    }

    /// Compiles a grammar file and those that it imports.
    pub fn load(path: impl AsRef<Path>) -> Result<Grammar, Error> {
        Options::new().load(path)
    }

    /// What the compiler warned of.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The tokens of a `str` or of bytes, trivia too.
    pub fn tokens<'t>(&self, text: &'t (impl Text + ?Sized)) -> Tokens<'t, &Grammar> {
        Tokens::new(self, text.input())
    }

    /// The events of a parse from the first rule.
    pub fn events<'t>(&self, text: &'t (impl Text + ?Sized)) -> Events<'t, &Grammar> {
        self.default_entry().events(text)
    }

    /// The events of a parse from the first rule, reading as it goes.
    pub fn read_events<R: Read>(&self, reader: R) -> ReadEvents<R, &Grammar> {
        self.default_entry().read_events(reader)
    }

    /// The tree of a parse from the first rule. Without rules, a root named `tokens` holds them.
    pub fn parse<'t>(&self, text: &'t (impl Text + ?Sized)) -> Tree<'t, &Grammar> {
        self.default_entry().parse(text)
    }

    /// What can come at the byte `offset`, in a parse from the first rule.
    ///
    /// ```
    /// let grammar = ellkay::Grammar::compile(
    ///     r#"WS = " "+ -> skip;  PORT = /[0-9]+/;  rule = ("allow" | "deny") ("tcp" | "udp") PORT;"#,
    /// )?;
    /// let completion = grammar.complete("allow t", 7);
    /// assert_eq!(completion.span(), 6..7);
    /// assert_eq!(completion.literals().map(|(_, text)| text).collect::<Vec<_>>(), ["tcp"]);
    /// # Ok::<(), ellkay::Error>(())
    /// ```
    pub fn complete(&self, text: &(impl Text + ?Sized), offset: usize) -> Completion<&Grammar> {
        self.default_entry().complete(text, offset)
    }

    /// The entry point that [`events`](Self::events) and [`parse`](Self::parse) use.
    pub fn default_entry(&self) -> Entry<'_> {
        self.entries().next().unwrap_or(Entry {
            grammar: self,
            name: LEXER_ROOT,
            state: self.start,
        })
    }

    /// The rule with this name, unless it is a fragment.
    pub fn entry(&self, name: &str) -> Option<Entry<'_>> {
        self.entries().find(|entry| entry.name == name)
    }

    /// Every rule that is no fragment, the default one first.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry<'_>> {
        self.entries.iter().map(|(name, state)| Entry { grammar: self, name, state: *state })
    }

    /// The kind of token with this name. Comparing kinds is faster than comparing their names.
    pub fn token(&self, name: &str) -> Option<TokenKind<'_>> {
        let id = self.token_names.iter().position(|known| known == name)?;
        Some(TokenKind { grammar: self, id: id as u16 })
    }

    /// The kind of node with this name.
    pub fn node(&self, name: &str) -> Option<NodeKind<'_>> {
        let id = self.node_names.iter().position(|known| known == name)?;
        Some(NodeKind { grammar: self, id: id as u16 })
    }

    /// The names and ids of the grammar's labels, and which each kind of node has.
    #[doc(hidden)]
    pub fn labels(&self) -> &LabelTables {
        &self.labels
    }

    #[inline]
    fn role(&self, kind: u16) -> Role {
        self.roles.get(usize::from(kind)).copied().unwrap_or_default()
    }
}

impl Debug for Grammar {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let entries: Vec<_> = self.entries().map(|entry| entry.name).collect();
        f.debug_struct("Grammar").field("entries", &entries).finish_non_exhaustive()
    }
}

/// A rule to start parsing from.
#[derive(Clone, Copy)]
pub struct Entry<'g> {
    grammar: &'g Grammar,
    name: &'g str,
    state: u32,
}

impl<'g> Entry<'g> {
    /// The rule's name.
    pub fn name(self) -> &'g str {
        self.name
    }

    /// The events of a parse from this rule.
    pub fn events<'t>(self, text: &'t (impl Text + ?Sized)) -> Events<'t, &'g Grammar> {
        Events::new(self.grammar, self.state, text.input())
    }

    /// The events of a parse from this rule, reading as it goes.
    pub fn read_events<R: Read>(self, reader: R) -> ReadEvents<R, &'g Grammar> {
        ReadEvents::new(self.grammar, self.state, reader)
    }

    /// What can come at the byte `offset`, in a parse from this rule.
    pub fn complete(self, text: &(impl Text + ?Sized), offset: usize) -> Completion<&'g Grammar> {
        Completion::new(self.grammar, self.state, text.input(), offset)
    }

    /// The tree of a parse from this rule.
    pub fn parse<'t>(self, text: &'t (impl Text + ?Sized)) -> Tree<'t, &'g Grammar> {
        self.parse_with_max_depth(text, DEFAULT_MAX_DEPTH)
    }

    /// Like [`parse`](Self::parse), with another limit on the parser's stack and the mode stack
    /// than 1,000,000 entries.
    pub fn parse_with_max_depth<'t>(
        self,
        text: &'t (impl Text + ?Sized),
        entries: usize,
    ) -> Tree<'t, &'g Grammar> {
        Tree::new(self.grammar, self.state, text.input(), entries)
    }

    /// Like [`parse_with_max_depth`](Self::parse_with_max_depth), and with another limit on the work
    /// of deferred decisions than 1,000 steps a token.
    pub fn parse_with_limits<'t>(
        self,
        text: &'t (impl Text + ?Sized),
        max_depth: usize,
        max_work: usize,
    ) -> Tree<'t, &'g Grammar> {
        Tree::with_limits(self.grammar, self.state, text.input(), max_depth, max_work)
    }
}

impl Debug for Entry<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Entry").field(&self.name).finish()
    }
}

impl<'g> Scanner for &'g Grammar {
    type Token = TokenKind<'g>;

    #[inline]
    fn token_kind(self, id: u16) -> TokenKind<'g> {
        TokenKind { grammar: self, id }
    }

    #[inline]
    fn lexer_tables(&self) -> &LexerTables {
        &self.lexer
    }

    #[inline(always)]
    fn scan(self, mode: u16, input: &[u8], start: usize, utf8: bool) -> (u16, usize) {
        self.rows.scan(&self.lexer, mode, input, start, utf8)
    }

    #[inline]
    fn is_trivia(self, kind: u16) -> bool {
        self.role(kind).is_trivia
    }

    #[inline]
    fn has_actions(self, kind: u16) -> bool {
        self.role(kind).has_actions
    }

    #[inline]
    fn context_tables(&self) -> Option<&ContextTables> {
        self.context.as_ref()
    }

    #[inline]
    fn watched_context(&self) -> Option<&ContextTables> {
        self.context.as_ref().filter(|_| self.is_watched)
    }

    #[inline]
    fn loaded_shortcut(&self) -> Option<&dyn LoadedShortcut> {
        // In other grammars the general lexer seldom runs unless the rows have just missed.
        (self.lexer.layout.is_some() || self.deferrals.is_some()).then_some(*self)
    }

    fn parsed_tokens(self, input: Input<'_>, max_depth: usize) -> Vec<Lexeme> {
        parsed_tokens(self, self.start, input, max_depth)
    }
}

impl LoadedShortcut for Grammar {
    fn longest_match(&self, mode: u16, input: &[u8], start: usize) -> (u16, usize) {
        self.rows.scan(&self.lexer, mode, input, start, false)
    }
}

impl<'g> Language for &'g Grammar {
    type Node = NodeKind<'g>;

    #[inline]
    fn node_kind(self, id: u16) -> NodeKind<'g> {
        NodeKind { grammar: self, id }
    }

    #[inline]
    fn parser_tables(&self) -> &ParserTables {
        &self.parser
    }

    #[inline]
    fn run<S: Sink>(self, start: Start<'_>, sink: S) -> (Stop, S) {
        match self.deferrals {
            Some(_) => self.moves.run::<_, _, true, true>(self, start, sink),
            None if self.is_watched => self.moves.run::<_, _, false, true>(self, start, sink),
            None => self.moves.run::<_, _, false, false>(self, start, sink),
        }
    }

    #[inline]
    fn repair_tables(&self) -> Option<&RepairTables> {
        Some(&self.repairs)
    }

    #[inline]
    fn label_tables(&self) -> Option<&LabelTables> {
        Some(&self.labels)
    }

    #[inline]
    fn deferral_tables(&self) -> Option<&DeferralTables> {
        self.deferrals.as_ref()
    }
}
