//! What rules read: kinds of token, each split by the gap before it wherever a test asks for that.
//!
//! A *symbol* is a `TokenId`. The kinds come first, each standing for itself after a space. Then
//! comes an id for each wildcard, which no input has, and then the kinds' other symbols.

use index_vec::IndexVec;

use super::token_set::TokenSet;
use crate::grammar::{ConditionId, Gap, Grammar, TokenId, WildcardId};

/// The runtime keeps a bit of each symbol for itself.
pub(super) const MOST_SYMBOLS: usize = 0x7FFF;

/// A set of gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gaps(u8);

impl Gaps {
    pub const ALL: Gaps = Gaps(0b1111);

    fn of(gaps: impl IntoIterator<Item = Gap>) -> Self {
        Gaps(gaps.into_iter().fold(0, |bits, gap| bits | 1 << gap as u8))
    }

    pub fn contains(self, gap: Gap) -> bool {
        self.0 >> gap as u8 & 1 != 0
    }

    fn iter(self) -> impl Iterator<Item = Gap> {
        Gap::ALL.into_iter().filter(move |&gap| self.contains(gap))
    }

    /// A word for dumps, and how a message says that a token stands after one of these.
    pub fn describe(self) -> (&'static str, &'static str) {
        match Gap::ALL.map(|gap| self.contains(gap)) {
            [false, false, true, false] => ("start", "at the start of the input"),
            [false, false, _, true] => ("new_line", "on a new line"),
            [true, false, _, false] => ("adjacent", "with no space before it"),
            [true, true, false, false] => ("same_line", "on the same line"),
            [false, true, false, _] => ("spaced", "after a space"),
            _ => ("other", "with this spacing"),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    /// For each symbol, its kind and its gaps. A wildcard's are `?` and none.
    symbols: IndexVec<TokenId, (TokenId, Gaps)>,
    /// For each kind, its symbol after each gap.
    by_gap: IndexVec<TokenId, [TokenId; 4]>,
    /// For each kind and wildcard, the symbols that it takes. A name takes its soft keywords too.
    pub accepts: IndexVec<TokenId, TokenSet>,
    /// The symbols that pass each test.
    pub conditions: IndexVec<ConditionId, TokenSet>,
}

impl Alphabet {
    /// `tested` gives each test with the kinds that can come next there, which are the ones that it
    /// splits. Nothing if there would be too many symbols.
    pub(super) fn new(
        grammar: &Grammar,
        tested: impl IntoIterator<Item = (ConditionId, TokenSet)>,
    ) -> Option<Self> {
        let passing = |condition: ConditionId, kind: TokenId| {
            let by_gap = &grammar.conditions[condition].by_gap;
            Gaps::of(
                Gaps::ALL.iter().filter(|&gap| by_gap[gap as usize].binary_search(&kind).is_ok()),
            )
        };
        let mut parts: IndexVec<TokenId, _> =
            grammar.tokens.iter().map(|_| vec![Gaps::ALL]).collect();
        for (condition, kinds) in tested {
            for kind in kinds.iter() {
                let passes = passing(condition, kind).0;
                let halves =
                    parts[kind].iter().flat_map(|part| [part.0 & passes, part.0 & !passes]);
                parts[kind] = halves.filter(|&bits| bits != 0).map(Gaps).collect();
            }
        }
        if parts.iter().map(Vec::len).sum::<usize>() + grammar.wildcards.len() > MOST_SYMBOLS {
            return None;
        }
        let mut symbols: IndexVec<TokenId, _> = parts.indices().map(|it| (it, Gaps::ALL)).collect();
        symbols.extend(grammar.wildcards.iter().map(|_| (parts.last_idx(), Gaps(0))));
        let number = |(kind, parts): (TokenId, &Vec<Gaps>)| {
            let mut by_gap = [kind; 4];
            for &part in parts {
                let symbol =
                    if part.contains(Gap::Spaced) { kind } else { symbols.push((kind, part)) };
                symbols[symbol].1 = part;
                part.iter().for_each(|gap| by_gap[gap as usize] = symbol);
            }
            by_gap
        };
        let by_gap: IndexVec<TokenId, _> = parts.iter_enumerated().map(number).collect();

        let of_kinds = |kinds: &[TokenId]| {
            TokenSet::of(symbols.len(), kinds.iter().flat_map(|&kind| by_gap[kind]))
        };
        let mut accepts: IndexVec<TokenId, _> = parts.indices().map(|it| of_kinds(&[it])).collect();
        for (id, token) in grammar.tokens.iter_enumerated() {
            token.soft.into_iter().for_each(|name| _ = accepts[name].add(&of_kinds(&[id])));
        }
        accepts.extend(grammar.wildcards.iter().map(|wildcard| of_kinds(&wildcard.tokens)));
        let conditions = grammar.conditions.iter().map(|condition| {
            let by_gap = &by_gap;
            let passing = condition.by_gap.iter().enumerate();
            let passing =
                passing.flat_map(|(gap, kinds)| kinds.iter().map(move |&it| by_gap[it][gap]));
            TokenSet::of(symbols.len(), passing)
        });
        let conditions = conditions.collect();
        Some(Alphabet { symbols, by_gap, accepts, conditions })
    }

    /// The id that stands for a wildcard in a grammar with so many kinds.
    pub(super) fn wildcard(kinds: usize, id: WildcardId) -> TokenId {
        TokenId::new(kinds + id.index())
    }

    /// How many symbols there are.
    pub fn size(&self) -> usize {
        self.symbols.len()
    }

    /// Whether any kind has several symbols.
    pub fn is_split(&self) -> bool {
        self.symbols.len() > self.accepts.len()
    }

    pub fn none(&self) -> TokenSet {
        TokenSet::new(self.size())
    }

    pub fn all(&self) -> TokenSet {
        TokenSet::of(self.size(), self.symbols.indices())
    }

    pub fn unmatched(&self) -> TokenId {
        self.by_gap.last_idx()
    }

    pub fn kind(&self, symbol: TokenId) -> TokenId {
        self.symbols[symbol].0
    }

    pub fn gaps(&self, symbol: TokenId) -> Gaps {
        self.symbols[symbol].1
    }

    pub fn symbol(&self, kind: TokenId, gap: Gap) -> TokenId {
        self.by_gap[kind][gap as usize]
    }

    pub fn is_end(&self, symbol: TokenId) -> bool {
        self.kind(symbol) == TokenId::EOF
    }

    /// The kinds of some symbols, as a set with room for kinds alone.
    pub fn kinds(&self, symbols: &TokenSet) -> TokenSet {
        TokenSet::of(self.by_gap.len(), symbols.iter().map(|symbol| self.kind(symbol)))
    }

    /// The kind that all of some symbols have, if there is one.
    pub fn only_kind(&self, symbols: &TokenSet) -> Option<TokenId> {
        let mut kinds = symbols.iter().map(|symbol| self.kind(symbol));
        kinds.next().filter(|&first| kinds.all(|kind| kind == first))
    }

    /// Whether an item that wants a kind or a wildcard takes `symbol` as a soft keyword's name.
    pub fn reads_as_name(&self, wanted: TokenId, symbol: TokenId) -> bool {
        wanted <= self.unmatched() && self.kind(symbol) != wanted
    }

    /// A symbol among `allowed` that is `wanted` itself, for an example.
    pub(super) fn example(&self, wanted: TokenId, allowed: Option<&TokenSet>) -> Option<TokenId> {
        self.accepts[wanted].iter().find(|&symbol| {
            !self.reads_as_name(wanted, symbol) && allowed.is_none_or(|it| it.contains(symbol))
        })
    }

    /// The symbols that only the first token of an input can have.
    pub(super) fn only_first(&self) -> TokenSet {
        let symbols = self.symbols.indices().filter(|&it| self.gaps(it) == Gaps::of([Gap::Start]));
        TokenSet::of(self.size(), symbols)
    }

    /// The name of a kind or a wildcard, as rules write it.
    pub fn item_name<'g>(&self, grammar: &'g Grammar, wanted: TokenId) -> &'g str {
        match wanted.index().checked_sub(grammar.tokens.len()) {
            Some(wildcard) => &grammar.wildcards[wildcard].text,
            None => &grammar.tokens[wanted].name,
        }
    }

    /// A name for each kind that has all its symbols in the set, and for each other symbol.
    pub fn names(&self, grammar: &Grammar, symbols: &TokenSet) -> Vec<String> {
        let name = |symbol: TokenId| {
            let (kind, gaps) = self.symbols[symbol];
            let name = &grammar.tokens[kind].name;
            match self.by_gap[kind].iter().all(|&other| symbols.contains(other)) {
                true => (symbol == kind).then(|| name.clone()),
                false => (gaps != Gaps(0)).then(|| format!("{name}@{}", gaps.describe().0)),
            }
        };
        symbols.iter().filter_map(name).collect()
    }
}
