//! One mode's tokens as a nondeterministic automaton over bytes.
//!
//! The two constructions place the same leaves (literals, and the graphs of classes) and differ in
//! how they join them. Neither recurses, since fragments can nest a pattern to any depth.

mod automaton;
mod builder;
mod followpos;
mod thompson;

pub use self::automaton::{Nfa, NfaStateId, State};
use self::builder::Builder;
pub use self::builder::{Graphs, TokenPattern};
use crate::overflow::{Limit, Overflow};
use crate::pattern::Patterns;
use crate::states::Machine;

/// How patterns become a DFA. Once it is minimized, both give the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Construction {
    /// The faster on real grammars, if only just: see `docs/lexers.md`.
    #[default]
    Thompson,
    Followpos,
}

pub fn build(
    patterns: &Patterns,
    graphs: &mut Graphs,
    tokens: &[TokenPattern],
    machines: &[&Machine],
    construction: Construction,
    max_size: usize,
) -> Result<Nfa, Overflow> {
    let size = |token: &TokenPattern| patterns.size(token.pattern);
    if tokens.iter().map(size).fold(0, u64::saturating_add) > max_size as u64
        && let Some(largest) = tokens.iter().rev().max_by_key(|token| size(token))
    {
        return Err(Overflow { limit: Limit::Size, culprits: vec![largest.token] });
    }
    let mut builder = Builder::new(patterns, graphs, max_size);
    let built = match construction {
        Construction::Thompson => thompson::add_tokens(&mut builder, tokens),
        Construction::Followpos => followpos::add_tokens(&mut builder, tokens),
    };
    if built.is_err() {
        let culprits = builder.nfa.owners.last().map(|&(_, token)| token).into_iter().collect();
        return Err(Overflow { limit: Limit::Size, culprits });
    }
    for machine in machines {
        if let Some(token) = machine.first_token {
            builder.add_accepting_graph(token, &machine.graph);
        }
    }
    Ok(builder.nfa)
}
