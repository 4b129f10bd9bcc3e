//! Looks a pattern's kinds and labels up in the grammar, and refuses a child that its parent can
//! never have, since such a pattern would quietly find nothing.

use std::ops::Range;

use ellkay_lowering::views::ChildKind;
use ellkay_lowering::{NodeKindId, TokenId};
use ellkay_runtime::Kind;
use ellkay_syntax::json_string;

use super::error::Mistake;
use super::pattern::Test;
use super::spelling::{list, suggest};
use super::syntax::Word;
use crate::{Grammar, NodeKind};

#[derive(Clone, Copy)]
pub(super) struct Names<'g>(pub &'g Grammar);

impl<'g> Names<'g> {
    pub fn name(self, kind: ChildKind) -> &'g str {
        match kind {
            ChildKind::Node(id) => &self.0.node_names[id.index()],
            ChildKind::Token(id) => &self.0.token_names[id.index()],
        }
    }

    /// What `(name)` matches.
    pub fn kind(self, Word { text, span }: &Word) -> Result<Test, Mistake> {
        let (grammar, tokens) = (self.0, &self.0.vocabulary.tokens);
        if let Some(node) = grammar.node(text) {
            return Ok(Test::Kinds(vec![ChildKind::Node(NodeKindId::from_raw(node.id()))]));
        }
        let message = match (grammar.token(text).map(|it| TokenId::from_raw(it.id())), &**text) {
            (Some(id), _) if tokens[id].is_in_trees => {
                return Ok(Test::Kinds(vec![ChildKind::Token(id)]));
            }
            (Some(id), _) => match tokens[id].alias.map(|id| self.name(ChildKind::Token(id))) {
                Some(alias) => format!("no tree holds `{text}`: it is reported as `{alias}`"),
                None => format!("no tree holds `{text}` as a token of its own"),
            },
            (None, "_") => return Ok(Test::Named),
            (None, "ERROR") => return Ok(Test::Garbage),
            (None, "MISSING") => "a tree holds nothing in place of what is missing; \
                `!label` finds a node that lacks a child"
                .to_owned(),
            (None, _) if text.starts_with('_') => format!(
                "there is no kind `{text}`: a fragment makes no node, and there are no supertypes; \
                 list the kinds in `[…]`"
            ),
            (None, _) if grammar.entry(text).is_some() => format!(
                "no node is a `{text}`: each alternative of that rule has a `#name`; \
                 list those in `[…]`"
            ),
            (None, _) => {
                let in_trees =
                    tokens.iter().zip(&grammar.token_names).filter(|it| it.0.is_in_trees);
                let known = grammar.node_names.iter().chain(in_trees.map(|(_, name)| name));
                let known = known.map(String::as_str).filter(|name| !name.starts_with(['"', '?']));
                format!("there is no kind `{text}`{}", suggest(text, known))
            }
        };
        Err(Mistake::new(span, message))
    }

    /// What `"text"` matches.
    pub fn literal(self, Word { text, span }: &Word) -> Result<Test, Mistake> {
        let kinds = Vec::from_iter(self.0.vocabulary.tokens_spelt(text).map(ChildKind::Token));
        if !kinds.is_empty() {
            return Ok(Test::Kinds(kinds));
        }
        let known = Vec::from_iter(self.0.vocabulary.literals().map(|it| json_string(it.1)));
        let text = json_string(text);
        let nearest = suggest(&text, known.iter().map(String::as_str));
        let message =
            format!("the grammar has no literal `{text}` (`#eq?` tests any text){nearest}");
        Err(Mistake::new(span, message))
    }

    /// The id of a label, which the children of `parent` must be able to have.
    pub fn label(self, word: &Word, parent: Option<NodeKindId>) -> Result<u32, Mistake> {
        let (labels, text) = (self.0.labels(), &word.text);
        let Some(id) = labels.id(text) else {
            let nearest = match suggest(text, labels.names.iter().map(|name| &**name)) {
                none if none.is_empty() => "; the grammar has none".to_owned(),
                nearest => nearest,
            };
            return Err(Mistake::new(&word.span, format!("there is no label `{text}`{nearest}")));
        };
        let Some(parent) = parent.map(|id| NodeKind { grammar: self.0, id: id.raw() }) else {
            return Ok(id);
        };
        if labels.of_kind(parent).any(|own| own == id) {
            return Ok(id);
        }
        let own = match list(labels.of_kind(parent).map(|id| labels.name(id))) {
            none if none.is_empty() => "none".to_owned(),
            own => own,
        };
        Err(Mistake::new(&word.span, format!("`{parent}` has no label `{text}`; it has {own}")))
    }

    /// Checks that a child of `parent`, under `label`, can have one of `kinds`.
    pub fn check_child(
        self,
        parent: NodeKindId,
        label: Option<&str>,
        kinds: &[ChildKind],
        span: &Range<usize>,
    ) -> Result<(), Mistake> {
        let Some(possible) = self.0.vocabulary.children(parent, label) else { return Ok(()) };
        let is_possible = |kind: &ChildKind| match *kind {
            ChildKind::Token(id) if self.0.vocabulary.tokens[id].is_trivia => label.is_none(),
            _ => possible.contains(kind),
        };
        if kinds.iter().any(is_possible) {
            return Ok(());
        }
        let (child, parent) = (self.name(kinds[0]), self.name(ChildKind::Node(parent)));
        let place = label.map_or("a direct child".to_owned(), |label| format!("the `{label}`"));
        let nearest = suggest(child, possible.iter().map(|&kind| self.name(kind)));
        Err(Mistake::new(span, format!("`{child}` is never {place} of `{parent}`{nearest}")))
    }
}
