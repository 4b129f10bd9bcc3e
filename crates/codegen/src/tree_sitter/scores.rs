//! Keeps tree-sitter from dropping the scores that matter.
//!
//! It skips the reduction of a hidden rule or a repeat that is one element with no alias, and the
//! dynamic precedence goes with it. So such a score moves into the element's own rule, if nothing
//! else uses that. Otherwise a node gets its own name as an alias.

use index_vec::{IndexVec, index_vec};

use super::term::{Mark, SymbolId, Symbols, Term};

/// For an export without conflicts, where no two readings meet.
pub fn drop_scores(symbols: &mut Symbols) {
    fn unmark(term: &mut Term) {
        match term {
            Term::Sequence(parts) | Term::Choice(parts) => parts.iter_mut().for_each(unmark),
            Term::Marked(Mark::Dynamic(_), inner) => {
                unmark(inner);
                *term = std::mem::replace(inner, Term::Blank);
            }
            Term::Marked(_, inner) => unmark(inner),
            // Repeats that differ only in a score would become one, and have other conflicts.
            Term::Repeat(_) | Term::Blank | Term::Token(_) | Term::Symbol(_) => {}
        }
    }
    symbols.iter_mut().for_each(|symbol| unmark(&mut symbol.body));
}

pub fn keep_scores(symbols: &mut Symbols) {
    let mut uses = index_vec![0; symbols.len()];
    for symbol in symbols.iter_mut() {
        symbol.body.visit_mut(&mut |term| {
            if let Term::Symbol(used) = term {
                uses[*used] += 1;
            }
        });
    }
    uses[0] += 1;
    let names = symbols.iter().map(|symbol| symbol.name.clone()).collect();
    let mut keeper = Keeper { names, uses, moved: symbols.indices().map(|id| (id, 0)).collect() };
    while let Some((id, score)) = keeper.moved.pop() {
        let body = &mut symbols[id].body;
        add_score(body, score);
        if keeper.is_hidden(id) {
            keeper.protect(body);
        }
        body.visit_mut(&mut |term| {
            if let Term::Repeat(item) = term {
                keeper.protect(item);
            }
        });
    }
}

fn add_score(body: &mut Term, score: i32) {
    match body {
        _ if score == 0 => {}
        Term::Choice(parts) => parts.iter_mut().for_each(|part| add_score(part, score)),
        Term::Marked(Mark::Dynamic(own), _) => {
            *own = (*own + score).clamp(i16::MIN.into(), i16::MAX.into());
        }
        _ => *body = std::mem::replace(body, Term::Blank).marked(Mark::Dynamic(score)),
    }
}

struct Keeper {
    names: IndexVec<SymbolId, String>,
    uses: IndexVec<SymbolId, usize>,
    /// Symbols to look at, each with the score that has moved into it.
    moved: Vec<(SymbolId, i32)>,
}

impl Keeper {
    fn is_hidden(&self, id: SymbolId) -> bool {
        self.names[id].starts_with('_')
    }

    /// `term` is a whole production, or a choice of them.
    fn protect(&mut self, term: &mut Term) {
        match term {
            Term::Choice(parts) => parts.iter_mut().for_each(|part| self.protect(part)),
            Term::Marked(Mark::Dynamic(score), inner) => match **inner {
                Term::Symbol(id) if self.uses[id] == 1 => {
                    self.moved.push((id, *score));
                    *term = Term::Symbol(id);
                }
                Term::Symbol(id) if !self.is_hidden(id) => {
                    **inner = Term::Symbol(id).marked(Mark::Alias(self.names[id].clone()));
                }
                _ => {}
            },
            _ => {}
        }
    }
}
