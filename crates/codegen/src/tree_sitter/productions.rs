//! Symbols to the plain productions that tree-sitter will make of them.
//!
//! It multiplies out every choice, and gives each distinct repeat a variable `r = r r | body`.

use ellkay_analysis::grammar::TokenId;
use index_vec::IndexVec;
use indexmap::IndexSet;

use super::term::{Mark, Precedence, SymbolId, Symbols, Term};
use super::tokens::Tokens;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Element {
    Token(TokenId),
    /// A symbol, or past the last of them a repeat.
    Variable(SymbolId),
}

#[derive(Clone, Copy)]
pub struct Step {
    pub element: Element,
    /// What counts in a conflict that arises directly after this step.
    pub precedence: Option<Precedence>,
}

/// For each variable, its productions.
pub type Productions = IndexVec<SymbolId, Vec<Vec<Step>>>;

/// The productions, and the body of each repeat.
pub fn expand<'a>(symbols: &'a Symbols, tokens: &'a Tokens) -> (Productions, IndexSet<&'a Term>) {
    let mut expander = Expander { tokens, first_repeat: symbols.len(), repeats: IndexSet::new() };
    let mut productions: Productions =
        symbols.iter().map(|symbol| expander.expand(&symbol.body, None, true)).collect();
    while let Some(&body) = expander.repeats.get_index(productions.len() - symbols.len()) {
        let own = Step { element: Element::Variable(productions.next_idx()), precedence: None };
        let mut all = expander.expand(body, None, true);
        all.push(vec![own, own]);
        productions.push(all);
    }
    (productions, expander.repeats)
}

struct Expander<'a> {
    tokens: &'a Tokens,
    first_repeat: usize,
    repeats: IndexSet<&'a Term>,
}

impl<'a> Expander<'a> {
    fn expand(
        &mut self,
        term: &'a Term,
        outer: Option<Precedence>,
        is_last: bool,
    ) -> Vec<Vec<Step>> {
        let only = |element| vec![vec![Step { element, precedence: outer }]];
        match term {
            Term::Blank => vec![Vec::new()],
            Term::Token(token) => only(Element::Token(self.tokens.terminal(*token))),
            Term::Symbol(symbol) => only(Element::Variable(*symbol)),
            Term::Repeat(body) => {
                let index = self.first_repeat + self.repeats.insert_full(body).0;
                only(Element::Variable(SymbolId::new(index)))
            }
            Term::Choice(parts) => {
                parts.iter().flat_map(|it| self.expand(it, outer, is_last)).collect()
            }
            Term::Sequence(parts) => {
                (1..).zip(parts).fold(vec![Vec::new()], |fronts, (n, part)| {
                    let backs = self.expand(part, outer, is_last && n == parts.len());
                    let join = |front: &Vec<Step>| {
                        Vec::from_iter(backs.iter().map(|b| [&front[..], b].concat()))
                    };
                    fronts.iter().flat_map(join).collect()
                })
            }
            Term::Marked(Mark::Precedence(inner), body) => {
                let mut all = self.expand(body, Some(*inner), is_last);
                // After its last step the parser is outside the mark, unless the production ends.
                if !is_last {
                    all.iter_mut()
                        .flat_map(|steps| steps.last_mut())
                        .for_each(|it| it.precedence = outer);
                }
                all
            }
            Term::Marked(_, body) => self.expand(body, outer, is_last),
        }
    }
}
