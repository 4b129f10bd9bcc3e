//! Refuses a pattern of bytes that could split a character of valid UTF-8 between two tokens.
//!
//! So on valid UTF-8 every token is whole characters, which slicing a string and each target's own
//! offsets rely on. Pieces with `more` may split one among themselves.

use super::compiled::{AutomatonId, Lexers, Row, RowOwner};
use super::diagnostics;
use crate::grammar::{CloserPart, Grammar, TokenId};
use crate::resolve::Resolved;
use ellkay_automata::split_characters::{
    Origin, Split, always_matches_inside, begins_inside, ends_inside,
};
use ellkay_automata::{Pattern, PatternId};
use ellkay_syntax::Diagnostic;
use indexmap::{IndexMap, IndexSet};

pub(super) fn check(resolved: &Resolved, lexers: &Lexers, diagnostics: &mut Vec<Diagnostic>) {
    let grammar = &resolved.grammar;
    let has_bytes = |&token: &TokenId| {
        resolved.token_patterns[token].is_some_and(|it| resolved.patterns.has_bytes(it.pattern))
    };
    let reads_bytes = |id: &AutomatonId| lexers.automata[*id].tokens.iter().any(has_bytes);
    for id in grammar.tokens.indices().filter(|&id| closer_may_split(resolved, id)) {
        diagnostics.push(diagnostics::label_in_character(&grammar.tokens[id]));
    }
    let mut checked = IndexSet::new();
    let mut found = IndexMap::new();
    for row in &lexers.rows {
        let is_mode = matches!(row.owner, RowOwner::Mode(_));
        if !checked.insert((is_mode, &row.automata)) || !row.distinct().iter().any(reads_bytes) {
            continue;
        }
        let token = |split: &Split| &grammar.tokens[TokenId::from_raw(split.token)];
        if let Some(split) = bad_end(grammar, lexers, row) {
            found.insert(split.token, diagnostics::ends_in_character(token(&split), &split.text));
        } else if let Some(split) = bad_beginning(grammar, lexers, row).filter(|_| is_mode) {
            found.insert(split.token, diagnostics::begins_in_character(token(&split), &split.text));
        }
    }
    diagnostics.extend(found.into_values());
}

/// Whether a fence's closer ends in its label, and bytes beside the label could take part of its
/// first or last character.
fn closer_may_split(resolved: &Resolved, token: TokenId) -> bool {
    let patterns = &resolved.patterns;
    let (Some(fence), Some(written)) =
        (&resolved.grammar.tokens[token].fence, resolved.token_patterns[token])
    else {
        return false;
    };
    let Pattern::Sequence(parts) = &patterns[written.pattern] else { return false };
    let has_bytes_within = |parts: &mut dyn Iterator<Item = &PatternId>, mut length: usize| {
        let mut beside = parts.take_while(|&&part| {
            let own = patterns.fixed_length(part).unwrap_or(usize::MAX);
            length.checked_sub(own).inspect(|&rest| length = rest).is_some()
        });
        beside.any(|&part| patterns.has_bytes(part))
    };
    fence.closer.last() == Some(&CloserPart::Label)
        && (has_bytes_within(&mut parts.iter(), fence.before)
            || has_bytes_within(&mut parts.iter().rev(), fence.after))
}

/// Each automaton of a row, with the one that takes its place after a byte that is not ASCII.
fn with_inner(lexers: &Lexers, row: &Row) -> IndexSet<(AutomatonId, AutomatonId)> {
    let inner = lexers.contexts.byte_offset(Some(0x80));
    let by_last_token = row.automata.chunks(lexers.contexts.byte_class_count());
    by_last_token.flat_map(|all| all.iter().map(move |&outer| (outer, all[inner]))).collect()
}

fn bad_beginning(grammar: &Grammar, lexers: &Lexers, row: &Row) -> Option<Split> {
    let dfa = |id: AutomatonId| &lexers.automata[id].compiled.dfa;
    // Inside unmatched text the last token is `?`.
    let contexts = &lexers.contexts;
    let unmatched = contexts.token_offset(grammar.tokens.last_idx())?;
    let inner = row.automata[unmatched + contexts.byte_offset(Some(0x80))];
    row.distinct().into_iter().find_map(|own| begins_inside(dfa(own), dfa(inner)))
}

fn bad_end(grammar: &Grammar, lexers: &Lexers, row: &Row) -> Option<Split> {
    let dfa = |id: AutomatonId| &lexers.automata[id].compiled.dfa;
    // After such a piece the same row scans on.
    let is_piece = |token: u16| {
        let token = &grammar.tokens[TokenId::from_raw(token)];
        token.is_more && token.actions.is_empty() && token.instead_of.is_empty()
    };
    let is_whole = |token| !is_piece(token);
    with_inner(lexers, row).into_iter().find_map(|(own, inner)| {
        let split = ends_inside(dfa(own), Origin::Boundary, &|_| true)?;
        if !always_matches_inside(dfa(inner)) {
            return Some(split);
        }
        ends_inside(dfa(own), Origin::Boundary, &is_whole)
            .or_else(|| ends_inside(dfa(inner), Origin::Inside, &is_whole))
    })
}
