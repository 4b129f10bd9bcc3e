//! LR(1) items: places in the productions that tree-sitter will make.

use ellkay_analysis::decide::TokenSet;
use index_vec::{IndexVec, define_index_type, index_vec};
use indexmap::IndexSet;

use super::productions::{Element, Productions, Step};
use super::term::{Claim, Precedence, SymbolId, Symbols};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Item {
    pub variable: SymbolId,
    pub production: usize,
    pub done: usize,
}

define_index_type! {
    /// The tokens that may follow a production. Few of these sets differ, and each is large.
    pub struct FollowId = u32;
}

#[derive(Default)]
pub struct Follows(IndexSet<TokenSet>);

impl Follows {
    pub fn intern(&mut self, tokens: TokenSet) -> FollowId {
        FollowId::new(self.0.insert_full(tokens).0)
    }
}

impl std::ops::Index<FollowId> for Follows {
    type Output = TokenSet;

    fn index(&self, id: FollowId) -> &TokenSet {
        &self.0[id.index()]
    }
}

/// Items in order, each with what may follow it.
pub type Kernel = Vec<(Item, FollowId)>;

pub struct Items<'a> {
    pub symbols: &'a Symbols,
    productions: Productions,
    pub first: IndexVec<SymbolId, TokenSet>,
}

impl<'a> Items<'a> {
    pub fn new(symbols: &'a Symbols, productions: Productions, kinds: usize) -> Self {
        Items { symbols, first: first_sets(&productions, kinds), productions }
    }

    pub fn next(&self, item: Item) -> Option<&Step> {
        self.productions[item.variable][item.production].get(item.done)
    }

    pub fn precedence(&self, item: Item) -> Option<Precedence> {
        self.productions[item.variable][item.production][item.done.checked_sub(1)?].precedence
    }

    pub fn is_repeat(&self, variable: SymbolId) -> bool {
        variable.index() >= self.symbols.len()
    }

    pub fn starts(&self, variable: SymbolId) -> impl Iterator<Item = Item> + use<> {
        (0..self.productions[variable].len()).map(move |production| Item {
            variable,
            production,
            done: 0,
        })
    }

    pub fn claim(&self, item: Item) -> Option<Claim> {
        self.precedence(item)?.claim
    }

    /// The elements that an item has passed.
    pub fn passed(&self, item: Item) -> impl DoubleEndedIterator<Item = Element> {
        self.productions[item.variable][item.production][..item.done].iter().map(|it| it.element)
    }
}

/// No variable is empty, but for a start that nothing uses.
fn first_sets(productions: &Productions, kinds: usize) -> IndexVec<SymbolId, TokenSet> {
    let mut first = index_vec![TokenSet::new(kinds); productions.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (variable, all) in productions.iter_enumerated().rev() {
            for step in all.iter().filter_map(|steps| steps.first()) {
                let more = match step.element {
                    Element::Token(token) => TokenSet::of(kinds, [token]),
                    Element::Variable(inner) => first[inner].clone(),
                };
                changed |= first[variable].add(&more);
            }
        }
    }
    first
}
