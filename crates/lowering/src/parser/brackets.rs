//! Finds the pairs of tokens in a sequence that people read as brackets, so that an error can point
//! back at the opener. This affects messages and nothing else.
//!
//! A running rule has room to note one opener, so a pair that holds another in the same rule is not
//! marked.

use ellkay_analysis::decide::{Item, ItemKind};
use ellkay_analysis::grammar::{Grammar, ModeAction, Token, TokenId};

use crate::parser::machine::Bracket;

/// A closer is looked for this many items back, which keeps a very long sequence cheap.
pub const REACH: usize = 32;

/// The role of each item.
pub fn find(grammar: &Grammar, items: &[Item]) -> Vec<Bracket> {
    search(grammar, items).0
}

/// The roles, and whether the items hold a pair at any depth.
fn search(grammar: &Grammar, items: &[Item]) -> (Vec<Bracket>, bool) {
    let token = |at: usize| match items[at].kind {
        ItemKind::Token(id) => grammar.tokens.get(id).map(|_| id),
        _ => None,
    };
    let mut marks = vec![Bracket::None; items.len()];
    // Of several leading keywords, as in `local function … end`, the last is the opener.
    let is_keyword = |&at: &usize| token(at).is_some_and(|id| is_word(&grammar.tokens[id]));
    let leading = (0..items.len()).take_while(is_keyword).count();
    // No opener before this item is free to pair.
    let (mut floor, mut has_pair) = (0, false);
    for close in 0..items.len() {
        let Some(closer) = token(close) else {
            if holds_pair(grammar, &items[close]) {
                (floor, has_pair) = (close, true);
            }
            continue;
        };
        let pairs = |opener: TokenId, open: usize| {
            let (opener, closer) = (&grammar.tokens[opener], &grammar.tokens[closer]);
            let spans_all = open + 1 == leading && close + 1 == items.len();
            mirrors(opener, closer) || (spans_all && is_word(opener) && is_word(closer))
        };
        let mut openers = (floor.max(close.saturating_sub(REACH))..close)
            .rev()
            .filter_map(|open| Some((token(open)?, open)));
        if let Some((opener, open)) = openers.find(|&(opener, open)| pairs(opener, open)) {
            (marks[open], marks[close]) = (Bracket::Opens, Bracket::Closes(opener));
            (floor, has_pair) = (close + 1, true);
        }
    }
    (marks, has_pair)
}

fn holds_pair(grammar: &Grammar, item: &Item) -> bool {
    match &item.kind {
        ItemKind::Token(_) | ItemKind::Test(_) | ItemKind::Call(..) | ItemKind::Operand(_) => false,
        ItemKind::Choice(_, branches) => {
            branches.iter().any(|branch| holds_pair(grammar, &branch.item))
        }
        ItemKind::Repeat(_, _, inner) | ItemKind::Node(_, _, inner) => holds_pair(grammar, inner),
        ItemKind::Sequence(items) => search(grammar, items).1,
    }
}

fn mirrors(opener: &Token, closer: &Token) -> bool {
    let pushes = opener.actions.iter().any(|action| matches!(action, ModeAction::Push(_)));
    let texts = opener.literal.as_deref().zip(closer.literal.as_deref());
    let mirror = |(open, close): (char, char)| {
        texts.is_some_and(|(a, b)| a.contains(open) && !a.contains(close) && b.contains(close))
    };
    (pushes && closer.actions.contains(&ModeAction::Pop))
        || [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')].into_iter().any(mirror)
}

fn is_word(token: &Token) -> bool {
    token.literal.as_deref().is_some_and(|text| text.chars().all(char::is_alphabetic))
}
