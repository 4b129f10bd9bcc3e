//! A plain Earley recognizer, which shares nothing with the generator.

use std::collections::{BTreeSet, HashSet};

use crate::model::{Expr, Model};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Letter(u8),
    Open(String),
    Close,
    Rule(usize),
}

/// Productions by nonterminal. The first nonterminals are the model's rules.
pub struct Bnf(Vec<Vec<Vec<Symbol>>>);

impl Bnf {
    /// With `nodes`, the language is that of trees: each node's text stands between brackets.
    pub fn new(model: &Model, nodes: bool) -> Self {
        let mut bnf = Bnf(vec![Vec::new(); model.rules.len()]);
        for (own, rule) in model.rules.iter().enumerate() {
            for alternative in &rule.alternatives {
                let mut symbols =
                    vec![bnf.symbol(model, &Expr::Sequence(alternative.items.clone()), own)];
                if let Some(node) = model.node(own, alternative).filter(|_| nodes) {
                    symbols = [vec![Symbol::Open(node)], symbols, vec![Symbol::Close]].concat();
                }
                bnf.0[own].push(symbols);
            }
        }
        bnf
    }

    fn symbol(&mut self, model: &Model, expr: &Expr, own: usize) -> Symbol {
        let id = self.0.len();
        self.0.push(Vec::new());
        let mut of = |expr: &Expr| self.symbol(model, expr, own);
        let productions = match expr {
            Expr::Token(b'a') | Expr::Labelled(_, b'a') if model.has_soft_keyword() => {
                vec![vec![Symbol::Letter(b'a')], vec![Symbol::Letter(b'b')]]
            }
            Expr::Token(letter) | Expr::Labelled(_, letter) => return Symbol::Letter(*letter),
            Expr::Rule(rule) => return Symbol::Rule(rule % model.rules.len()),
            Expr::Own => return Symbol::Rule(own),
            Expr::Sequence(items) => vec![items.iter().map(of).collect()],
            Expr::Choice(alternatives) => alternatives.iter().map(|it| vec![of(it)]).collect(),
            Expr::Repeat('?', inner) => vec![vec![], vec![of(inner)]],
            Expr::Repeat('*', inner) => vec![vec![], vec![Symbol::Rule(id), of(inner)]],
            Expr::Repeat(_, inner) => vec![vec![of(inner)], vec![Symbol::Rule(id), of(inner)]],
            Expr::List(item, separator) => {
                vec![vec![of(item)], vec![Symbol::Rule(id), of(separator), of(item)]]
            }
        };
        self.0[id] = productions;
        Symbol::Rule(id)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    rule: usize,
    production: usize,
    dot: usize,
    origin: usize,
}

/// The item sets for a prefix of the input, which can grow and shrink.
pub struct Chart<'a> {
    bnf: &'a Bnf,
    start: usize,
    sets: Vec<Vec<Item>>,
}

impl<'a> Chart<'a> {
    pub fn new(bnf: &'a Bnf, start: usize) -> Self {
        let mut chart = Chart { bnf, start, sets: Vec::new() };
        chart.close(
            (0..bnf.0[start].len())
                .map(|production| Item { rule: start, production, dot: 0, origin: 0 })
                .collect(),
        );
        chart
    }

    fn next(&self, item: Item) -> Option<&'a Symbol> {
        self.bnf.0[item.rule][item.production].get(item.dot)
    }

    fn advanced(&self, set: usize, symbol: &Symbol) -> Vec<Item> {
        let waiting = self.sets[set].iter().filter(|&&item| self.next(item) == Some(symbol));
        waiting.map(|&item| Item { dot: item.dot + 1, ..item }).collect()
    }

    fn close(&mut self, mut todo: Vec<Item>) {
        let (here, mut seen, mut empty) = (self.sets.len(), HashSet::new(), HashSet::new());
        self.sets.push(Vec::new());
        while let Some(item) = todo.pop() {
            if !seen.insert(item) {
                continue;
            }
            self.sets[here].push(item);
            match self.next(item) {
                Some(&Symbol::Rule(rule)) => {
                    todo.extend((0..self.bnf.0[rule].len()).map(|production| Item {
                        rule,
                        production,
                        dot: 0,
                        origin: here,
                    }));
                    todo.extend(
                        empty.contains(&rule).then_some(Item { dot: item.dot + 1, ..item }),
                    );
                }
                Some(_) => {}
                None => {
                    empty.extend((item.origin == here).then_some(item.rule));
                    todo.extend(self.advanced(item.origin, &Symbol::Rule(item.rule)));
                }
            }
        }
    }

    /// Reads a symbol, and says whether some valid input begins with what has been read.
    pub fn push(&mut self, symbol: &Symbol) -> bool {
        self.close(self.advanced(self.sets.len() - 1, symbol));
        !self.sets[self.sets.len() - 1].is_empty()
    }

    pub fn pop(&mut self) {
        self.sets.pop();
    }

    /// The letters that may come next.
    pub fn expected(&self) -> BTreeSet<u8> {
        let letter = |&item: &Item| match self.next(item) {
            Some(&Symbol::Letter(letter)) => Some(letter),
            _ => None,
        };
        self.sets[self.sets.len() - 1].iter().filter_map(letter).collect()
    }

    /// Whether these symbols complete a valid input. They are not kept.
    pub fn accepts_after(&mut self, symbols: &[Symbol]) -> bool {
        symbols.iter().for_each(|symbol| _ = self.push(symbol));
        let accepts = self.accepts();
        symbols.iter().for_each(|_| self.pop());
        accepts
    }

    pub fn accepts(&self) -> bool {
        let is_done =
            |&item: &Item| item.rule == self.start && item.origin == 0 && self.next(item).is_none();
        self.sets[self.sets.len() - 1].iter().any(is_done)
    }
}
