//! Which tokens live in which mode, once `extends` is followed. Modes may extend one another.

use index_vec::{IndexVec, index_vec};

use super::declare::Declarations;
use super::diagnostics;
use super::report::Report;
use super::tokens::TokenTable;
use crate::Limits;
use crate::grammar::{Mode, ModeAction, ModeId, TokenId};

pub(super) struct Modes {
    pub modes: IndexVec<ModeId, Mode>,
    /// For each mode, itself and all that extend it, directly or not, in order of id.
    pub heirs: IndexVec<ModeId, Vec<ModeId>>,
}

/// Gives nothing if the modes are too large.
pub(super) fn populate(
    declared: &Declarations,
    table: &TokenTable,
    limits: &Limits,
    report: &mut Report,
) -> Option<Modes> {
    let count = declared.modes.len();
    let mut own: IndexVec<ModeId, Vec<TokenId>> = index_vec![Vec::new(); count];
    own[ModeId::DEFAULT].extend(&table.literals);
    for (declaration, id) in declared.tokens.iter().zip(&table.ids) {
        declaration.modes.iter().for_each(|&mode| own[mode].extend(id));
    }
    let mut parents: IndexVec<ModeId, Vec<ModeId>> = index_vec![Vec::new(); count];
    for (children, names) in &declared.extensions {
        for parent in names.iter().filter_map(|name| declared.mode(name, report)) {
            children.iter().for_each(|&child| parents[child].push(parent));
        }
    }

    let mut modes: IndexVec<ModeId, Mode> = IndexVec::new();
    let mut heirs: IndexVec<ModeId, Vec<ModeId>> = index_vec![Vec::new(); count];
    let mut size = 0;
    for (&name, &span) in &declared.modes {
        let mode = modes.next_idx();
        let mut tokens: Vec<TokenId> = Vec::new();
        let mut pending = vec![mode];
        while let Some(ancestor) = pending.pop() {
            if heirs[ancestor].last() != Some(&mode) {
                heirs[ancestor].push(mode);
                tokens.extend(&own[ancestor]);
                pending.extend(&parents[ancestor]);
                size += own[ancestor].len() + parents[ancestor].len();
            }
        }
        if size > limits.max_size {
            return report.fail(diagnostics::modes_too_large(span, limits.max_size));
        }
        tokens.sort();
        tokens.dedup();
        modes.push(Mode { name: name.to_owned(), span, tokens });
    }
    // A token with an error may be missing, and its mode would seem empty.
    if !report.has_errors() {
        refuse_empty_targets(table, &modes, report);
    }
    Some(Modes { modes, heirs })
}

fn refuse_empty_targets(table: &TokenTable, modes: &IndexVec<ModeId, Mode>, report: &mut Report) {
    for token in &table.tokens {
        for action in &token.actions {
            if let ModeAction::Push(mode) | ModeAction::Switch(mode) = *action
                && modes[mode].tokens.is_empty()
                && let Some(span) = token.span
            {
                report.push(diagnostics::empty_mode(span, &token.name, &modes[mode].name));
            }
        }
    }
}
