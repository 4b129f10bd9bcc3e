//! Compiles each `@states` block once, whatever modes it lives in, and reports what is wrong with it.

use super::diagnostics;
use crate::Limits;
use crate::grammar::{Grammar, TokenId};
use crate::resolve::Resolved;
use ellkay_automata::states::{Machine, StatesBlock, StatesError};
use ellkay_syntax::{Diagnostic, Span};

/// One machine for each block, unless an error is reported.
pub(super) fn compile_all(
    resolved: &Resolved,
    limits: &Limits,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Machine> {
    let mut machines = Vec::new();
    for block in resolved.states.iter().map(|states| &states.block) {
        match block.compile(limits.max_size) {
            Ok(machine) => machines.push(machine),
            Err(errors) => {
                let describe = |error| describe(&resolved.grammar, block, limits, error);
                diagnostics.extend(errors.into_iter().map(describe));
            }
        }
        for state in block.unreachable() {
            diagnostics.push(diagnostics::unreachable_state(block, state));
        }
    }
    machines
}

fn describe(
    grammar: &Grammar,
    block: &StatesBlock<Span>,
    limits: &Limits,
    error: StatesError,
) -> Diagnostic {
    let token = |id| &grammar.tokens[TokenId::from_raw(id)];
    match error {
        StatesError::Overlap { first, second, shared } => {
            diagnostics::ranges_overlap(block, first, second, shared)
        }
        StatesError::Prefix { shorter, longer } => {
            diagnostics::not_prefix_free(block, shorter, longer)
        }
        StatesError::TwoDefaults { first, second } => {
            diagnostics::two_defaults(block, first, second)
        }
        StatesError::Loop { cycle, text } => diagnostics::endless_loop(block, &cycle, &text),
        StatesError::Empty { token: id } => diagnostics::empty_acceptor(block, token(id)),
        StatesError::Lookahead { state, token: id } => {
            diagnostics::long_lookahead(block, state, token(id))
        }
        StatesError::TooLarge => diagnostics::block_too_large(block, limits),
    }
}
