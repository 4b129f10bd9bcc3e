//! What stands for a token or a wildcard in the export's rules. Where several of the lexer's tokens
//! fit, that is a hidden symbol which offers them, so that tree-sitter multiplies nothing out.

use std::collections::HashMap;

use ellkay_analysis::grammar::{TokenId, WildcardId};
use indexmap::IndexMap;

use super::facts::Facts;
use super::term::{Mark, Names, Symbol, SymbolId, Symbols, Term};

#[derive(Default)]
pub struct Readings {
    tokens: HashMap<TokenId, SymbolId>,
    wildcards: HashMap<WildcardId, SymbolId>,
}

impl Readings {
    /// Where both readings of a soft keyword get through, the dynamic precedence picks the keyword.
    pub fn declare(facts: &Facts, names: &mut Names, symbols: &mut Symbols) -> Self {
        let Facts { source, reach, tokens, decisions, .. } = facts;
        let grammar = source.grammar;
        let reached = || grammar.tokens.iter_enumerated().filter(|&(id, _)| reach.tokens[id]);
        let mut aliases = HashMap::<TokenId, Vec<TokenId>>::new();
        for (id, kind) in reached().filter_map(|(id, token)| Some((id, token.alias?))) {
            if tokens.terminal(id) != tokens.terminal(kind) {
                aliases.entry(kind).or_default().push(id);
            }
        }
        let lexed_as = |kind: TokenId| {
            let others = aliases.get(&kind).into_iter().flatten().copied();
            [kind].into_iter().chain(others).map(Term::Token)
        };

        let mut offers = IndexMap::<TokenId, Vec<Term>>::new();
        for (id, token) in reached() {
            if aliases.contains_key(&id) {
                offers.entry(id).or_insert_with(|| lexed_as(id).collect());
            }
            let Some(base) = token.soft.filter(|&it| reach.tokens[it]) else { continue };
            let alias = Mark::Alias(tokens.get(base).name.clone().unwrap_or_default());
            let penalty = Mark::Dynamic(-decisions.decisive_score());
            let as_names = lexed_as(id).map(|it| it.marked(alias.clone()).marked(penalty.clone()));
            offers.entry(base).or_insert_with(|| lexed_as(base).collect()).extend(as_names);
        }

        let mut add = |name: &str, doc: Option<String>, body: Term| {
            symbols.push(Symbol { name: names.hidden(name), doc, rule: None, body })
        };
        let mut readings = Readings::default();
        for (kind, terms) in offers {
            readings
                .tokens
                .insert(kind, add(&grammar.tokens[kind].name, None, Term::choice(terms)));
        }
        for &id in &reach.wildcards {
            let wildcard = &grammar.wildcards[id];
            let body = Term::choice(wildcard.tokens.iter().copied().flat_map(lexed_as));
            readings.wildcards.insert(id, add("any", Some(wildcard.text.clone()), body));
        }
        readings
    }

    pub fn token(&self, id: TokenId) -> Term {
        self.tokens.get(&id).map_or(Term::Token(id), |&it| Term::Symbol(it))
    }

    pub fn wildcard(&self, id: WildcardId) -> Term {
        Term::Symbol(self.wildcards[&id])
    }
}
