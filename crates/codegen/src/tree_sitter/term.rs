//! Tree-sitter's language of rules, as data that can be both printed and analysed.

use std::collections::HashSet;

use ellkay_analysis::grammar::{Grammar, RuleId, TokenId};
use index_vec::{IndexVec, define_index_type};

define_index_type! {
    /// A rule of the export that is no token. The first is the start.
    pub struct SymbolId = u32;
}

pub type Symbols = IndexVec<SymbolId, Symbol>;

pub struct Symbol {
    /// Hidden if it begins with `_`.
    pub name: String,
    pub doc: Option<String>,
    /// The rule that it is, or is a part of.
    pub rule: Option<RuleId>,
    pub body: Term,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Blank,
    Token(TokenId),
    Symbol(SymbolId),
    Sequence(Vec<Term>),
    /// `Blank` can only be the last.
    Choice(Vec<Term>),
    /// One or more.
    Repeat(Box<Term>),
    Marked(Mark, Box<Term>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    Field(String),
    Alias(String),
    Precedence(Precedence),
    Dynamic(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Precedence {
    /// Higher binds tighter. Operators are above 0.
    pub level: usize,
    pub is_right: bool,
    /// Whether the author asked for this choice with `@prefer`.
    pub is_preferred: bool,
    /// What it stands for, if the export can do without it.
    pub claim: Option<Claim>,
}

/// A reason for a precedence in a grammar with `@unbounded` rules. Several readings can be open there
/// for any time, so it is kept only if it ends none that Ellkay would follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Claim {
    /// The alternative of this number goes on at its end, where it could also stop.
    Greed(RuleId, usize),
    /// The order of the rule's operators.
    Order(RuleId),
}

impl Term {
    pub fn sequence(terms: impl IntoIterator<Item = Term>) -> Term {
        let mut parts = Vec::new();
        for term in terms {
            match term {
                Term::Blank => {}
                Term::Sequence(inner) => parts.extend(inner),
                other => parts.push(other),
            }
        }
        if parts.len() > 1 { Term::Sequence(parts) } else { parts.pop().unwrap_or(Term::Blank) }
    }

    pub fn choice(terms: impl IntoIterator<Item = Term>) -> Term {
        let mut parts = Vec::new();
        for term in terms {
            match term {
                Term::Choice(inner) => parts.extend(inner),
                other => parts.push(other),
            }
        }
        if parts.contains(&Term::Blank) {
            parts.retain(|part| *part != Term::Blank);
            parts.push(Term::Blank);
        }
        if parts.len() > 1 { Term::Choice(parts) } else { parts.pop().unwrap_or(Term::Blank) }
    }

    pub fn optional(self) -> Term {
        Term::choice([self, Term::Blank])
    }

    pub fn marked(self, mark: Mark) -> Term {
        if self == Term::Blank { self } else { Term::Marked(mark, Box::new(self)) }
    }

    pub fn scored(self, score: Option<i32>) -> Term {
        score.into_iter().fold(self, |term, score| term.marked(Mark::Dynamic(score)))
    }

    pub fn may_be_empty(&self) -> bool {
        match self {
            Term::Blank => true,
            Term::Token(_) | Term::Symbol(_) | Term::Repeat(_) => false,
            Term::Sequence(parts) => parts.iter().all(Term::may_be_empty),
            Term::Choice(parts) => parts.iter().any(Term::may_be_empty),
            Term::Marked(_, inner) => inner.may_be_empty(),
        }
    }

    /// What this matches apart from the empty input, or `Blank` if that is nothing:
    /// `a? b?` gives `a b? | b`.
    pub fn non_empty(&self) -> Term {
        let any = |terms: Vec<Term>| Term::choice(terms.into_iter().filter(|t| *t != Term::Blank));
        match self {
            _ if !self.may_be_empty() => self.clone(),
            Term::Sequence(parts) => {
                let from = |(index, first): (usize, &Term)| {
                    let rest = parts[index + 1..].iter().cloned();
                    Term::sequence([first.non_empty()].into_iter().chain(rest))
                };
                any(parts.iter().enumerate().map(from).collect())
            }
            Term::Choice(parts) => any(parts.iter().map(Term::non_empty).collect()),
            Term::Marked(mark, inner) => inner.non_empty().marked(mark.clone()),
            _ => Term::Blank,
        }
    }

    /// Visits the terms inside this one, and then this one.
    pub fn visit_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        match self {
            Term::Blank | Term::Token(_) | Term::Symbol(_) => {}
            Term::Sequence(parts) | Term::Choice(parts) => {
                parts.iter_mut().for_each(|part| part.visit_mut(visit));
            }
            Term::Repeat(inner) | Term::Marked(_, inner) => inner.visit_mut(visit),
        }
        visit(self);
    }

    /// Puts `usage` in the place of `symbol`, wherever that is the first element or else the last.
    pub fn replace_edge(&mut self, is_first: bool, symbol: &Term, usage: &Term) {
        match self {
            _ if self == symbol => *self = usage.clone(),
            Term::Sequence(parts) => {
                let at = if is_first { 0 } else { parts.len() - 1 };
                parts[at].replace_edge(is_first, symbol, usage);
            }
            Term::Choice(parts) => {
                parts.iter_mut().for_each(|part| part.replace_edge(is_first, symbol, usage));
            }
            Term::Marked(_, inner) => inner.replace_edge(is_first, symbol, usage),
            _ => {}
        }
    }

    /// How many productions tree-sitter makes of it, by multiplying out every choice. It saturates.
    pub fn productions(&self) -> usize {
        match self {
            Term::Sequence(parts) => {
                parts.iter().map(Term::productions).fold(1, usize::saturating_mul)
            }
            Term::Choice(parts) => {
                parts.iter().map(Term::productions).fold(0, usize::saturating_add)
            }
            Term::Marked(_, inner) => inner.productions(),
            _ => 1,
        }
    }
}

/// Names that mean something to tree-sitter's queries, or to the JavaScript object of rules.
const SPECIAL: [&str; 6] = ["ERROR", "MISSING", "UNEXPECTED", "_", "__proto__", "hasOwnProperty"];

/// Longer names, which come from the arguments of fragments, are cut.
const LONGEST_INVENTED: usize = 48;

/// Gives out the names of the export's rules, each once.
#[derive(Clone)]
pub struct Names(HashSet<String>);

impl Names {
    /// Sets aside the names that trees show.
    pub fn new(grammar: &Grammar) -> Self {
        let tokens = grammar.tokens.iter().map(|token| token.name.as_str());
        let nodes = grammar.node_kinds.iter().map(|kind| kind.name.as_str());
        Names(tokens.chain(nodes).chain(SPECIAL).map(str::to_owned).collect())
    }

    /// The name for a token or a kind of node, which is its own if tree-sitter can show that.
    pub fn visible(&mut self, name: &str) -> String {
        if name.starts_with('_') {
            self.invent(&format!("n{name}"))
        } else if SPECIAL.contains(&name) {
            self.invent(&format!("{name}_"))
        } else {
            name.to_owned()
        }
    }

    /// An unused name that hides its rule, from the words of any text.
    pub fn hidden(&mut self, text: &str) -> String {
        let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty());
        let mut name: String = words.flat_map(|word| ["_", word]).collect();
        name.truncate(LONGEST_INVENTED);
        self.invent(if name.is_empty() { "_token" } else { &name })
    }

    pub fn invent(&mut self, stem: &str) -> String {
        let (mut name, mut number) = (stem.to_owned(), 1);
        while !self.0.insert(name.clone()) {
            number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}
