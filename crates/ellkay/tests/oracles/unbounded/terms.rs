//! Rules without left recursion, in which the order of the choices says which derivation is least.

use ellkay_analysis::decide::{Item, ItemKind, Opening};
use ellkay_analysis::grammar::{Grammar, Repeat};

use crate::support::Compiled;

#[derive(Clone, Debug)]
pub enum Term {
    /// With its label.
    Letter(u8, Option<usize>),
    Call(usize),
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    Star(Box<Term>),
    Enter(String),
    /// Opens a node around the one that closed last.
    Wrap(String),
    Exit,
    /// An operator of this level comes next.
    Operator(usize),
    /// No operator of this level may come next in the same loop.
    Bar(usize),
    /// The end of an operator's last operand, which takes all operators below this level.
    EndOperand(usize),
    /// The end of any other use of a rule with operators.
    EndExpression,
}

impl Term {
    pub fn repeat(self, how: char) -> Term {
        match how {
            '?' => Term::Choice(vec![self, Term::Sequence(Vec::new())]),
            '*' => Term::Star(self.into()),
            _ => Term::Sequence(vec![self.clone(), Term::Star(self.into())]),
        }
    }

    pub fn in_node(self, opening: Option<Term>) -> Term {
        match opening {
            Some(opening) => Term::Sequence(vec![opening, self, Term::Exit]),
            None => self,
        }
    }
}

pub struct Terms {
    pub rules: Vec<Term>,
    pub has_soft_keyword: bool,
}

/// An infix or postfix operator, without its first operand.
pub struct Tail {
    pub level: usize,
    pub is_non_associative: bool,
    pub term: Term,
}

impl Terms {
    pub fn new(rules: usize, has_soft_keyword: bool) -> Self {
        Terms { rules: vec![Term::Choice(Vec::new()); rules], has_soft_keyword }
    }

    /// Adds `count` rules that are yet to be defined, and gives the first.
    pub fn reserve(&mut self, count: usize) -> usize {
        self.rules.extend(vec![Term::Choice(Vec::new()); count]);
        self.rules.len() - count
    }

    /// Defines a rule with operators. The rules from `operands` on, one for each limit from 0 to
    /// `levels`, become its last operands.
    pub fn define_operators(
        &mut self,
        rule: usize,
        (operands, levels): (usize, usize),
        primary: Term,
        tails: &[Tail],
    ) {
        let step = |tail: &Tail| {
            let steps = [Term::Operator(tail.level), tail.term.clone()].into_iter();
            Term::Sequence(
                steps.chain(tail.is_non_associative.then_some(Term::Bar(tail.level))).collect(),
            )
        };
        let below = |limit: usize, end: Term| {
            let steps = tails.iter().filter(|tail| tail.level < limit).map(step).collect();
            Term::Sequence(vec![primary.clone(), Term::Choice(steps).repeat('*'), end])
        };
        for limit in 0..=levels {
            self.rules[operands + limit] = below(limit, Term::EndOperand(limit));
        }
        self.rules[rule] = below(levels, Term::EndExpression);
    }

    /// The rules as the generator has rewritten them, and the one that each entry starts in.
    pub fn compiled(Compiled { rules, analysis, .. }: &Compiled) -> (Self, Vec<usize>) {
        let has_soft_keyword = rules.tokens.iter().any(|token| token.soft.is_some());
        let mut terms = Terms::new(analysis.instances.len(), has_soft_keyword);
        for (id, instance) in analysis.instances.iter().enumerate() {
            let Some(operators) = &instance.operators else {
                terms.rules[id] = convert(rules, &instance.body, usize::MAX);
                continue;
            };
            let levels = operators.non_associative.len();
            let operands = terms.reserve(levels + 1);
            let tails = operators.tails.iter().map(|tail| Tail {
                level: tail.level,
                is_non_associative: operators.non_associative[tail.level],
                term: convert(rules, &tail.item, operands),
            });
            let primary = convert(rules, &instance.body, operands);
            terms.define_operators(id, (operands, levels), primary, &Vec::from_iter(tails));
        }
        (terms, analysis.entries.iter().map(|entry| entry.index()).collect())
    }
}

fn convert(grammar: &Grammar, item: &Item, operands: usize) -> Term {
    let of = |item: &Item| convert(grammar, item, operands);
    match &item.kind {
        ItemKind::Token(id) => {
            Term::Letter(grammar.tokens[*id].literal.as_ref().unwrap().as_bytes()[0], None)
        }
        ItemKind::Test(_) => unreachable!("these models have no tests"),
        ItemKind::Call(callee, _) => Term::Call(callee.index()),
        ItemKind::Operand(limit) => Term::Call(operands + limit),
        ItemKind::Sequence(items) => Term::Sequence(items.iter().map(of).collect()),
        ItemKind::Choice(_, all) => Term::Choice(all.iter().map(|it| of(&it.item)).collect()),
        ItemKind::Repeat(_, Repeat::Optional, inner) => of(inner).repeat('?'),
        ItemKind::Repeat(_, Repeat::Star, inner) => of(inner).repeat('*'),
        ItemKind::Repeat(_, Repeat::Plus, inner) => of(inner).repeat('+'),
        ItemKind::Node(opening, kind, inner) => {
            let open = if *opening == Opening::Wrap { Term::Wrap } else { Term::Enter };
            of(inner).in_node(Some(open(grammar.node_kinds[*kind].name.clone())))
        }
    }
}
