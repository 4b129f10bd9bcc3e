//! The `comb` encoding.
//!
//! A single default target does little for a keyword's prefix in a grammar with Unicode names: its
//! row has dozens of targets, one for each kind of lead byte. But that row is the name state's in
//! all but one class, so a state may borrow another's row and store only the difference.

use super::displace::displace;
use super::tally::Tally;
use super::widths::narrowest;
use crate::dfa::{Dfa, StateId};
use ellkay_runtime::machine::encodings::Comb;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::borrow::Cow;
use std::cmp::Reverse;

/// The check of an unused cell. It is no class, since the 13 bytes that UTF-8 never uses share one.
const NO_CLASS: u8 = u8::MAX;

/// How many of the latest templates a state is compared with, beside its commonest target.
const RECENT_TEMPLATES: usize = 8;

pub fn encode(dfa: &Dfa, accepts: &[u16]) -> Comb {
    let mut tally = Tally::new(dfa);
    let defaults: IndexVec<StateId, StateId> =
        dfa.states().map(|state| tally.commonest(dfa.row(state).iter().copied())).collect();
    let templates = choose_templates(dfa, &defaults, &mut tally);

    let mut rows: IndexSet<Vec<(u8, StateId)>, FxBuildHasher> = IndexSet::default();
    let mut row_of = Vec::new();
    for (state, &template) in templates.iter_enumerated() {
        let borrowed = dfa.row(template);
        let cells = (0..=u8::MAX).zip(dfa.row(state).iter().copied()).filter(|&(class, target)| {
            target != if template == state { defaults[state] } else { borrowed[usize::from(class)] }
        });
        row_of.push(rows.insert_full(cells.collect()).0);
    }
    let columns = rows.iter().map(|row| row.iter().map(|&(class, _)| class.into()).collect());
    let bases = displace(&columns.collect::<Vec<_>>());

    let length = bases.iter().max().unwrap_or(&0) + dfa.class_count();
    let mut checks = vec![NO_CLASS; length];
    let mut targets = vec![0; length];
    for (row, base) in rows.iter().zip(&bases) {
        for &(class, target) in row {
            checks[base + usize::from(class)] = class;
            targets[base + usize::from(class)] = target.raw();
        }
    }
    Comb {
        classes: Cow::Owned(*dfa.classes()),
        bases: narrowest(row_of.iter().map(|&row| bases[row] as u32)),
        templates: narrowest(templates.iter().map(|template| template.raw())),
        defaults: narrowest(templates.iter().map(|&template| defaults[template].raw())),
        checks: checks.into(),
        targets: narrowest(targets),
        accepts: narrowest(accepts.iter().map(|&accept| accept.into())),
    }
}

/// For each state, the one whose row it borrows; that one borrows none.
fn choose_templates(
    dfa: &Dfa,
    defaults: &IndexVec<StateId, StateId>,
    tally: &mut Tally,
) -> IndexVec<StateId, StateId> {
    let live = |state| dfa.row(state).iter().copied().filter(|&target| target != StateId::DEAD);
    let favourites: IndexVec<StateId, StateId> =
        dfa.states().map(|state| tally.commonest(live(state))).collect();
    // A state that many lead to is settled first, while it is still free to be a template.
    let mut admirers: IndexVec<StateId, usize> = index_vec![0; dfa.state_count()];
    for &favourite in &favourites {
        admirers[favourite] += 1;
    }
    let mut order: Vec<StateId> = dfa.states().collect();
    order.sort_by_key(|&state| Reverse(admirers[state]));

    let mut templates: IndexVec<StateId, Option<StateId>> = index_vec![None; dfa.state_count()];
    let mut recent = Vec::new();
    for state in order {
        let row = dfa.row(state);
        let alone = row.iter().filter(|&&target| target != defaults[state]).count();
        let differences = |other| row.iter().zip(dfa.row(other)).filter(|(a, b)| a != b).count();
        let candidates = recent.iter().rev().take(RECENT_TEMPLATES).copied();
        let candidates = templates[favourites[state]].into_iter().chain(candidates);
        // Borrowing costs a second probe, so it has to save at least half of the cells.
        let best = (alone > 2).then(|| candidates.map(|other| (differences(other), other)).min());
        let best = best.flatten().filter(|&(cells, _)| cells * 2 <= alone);
        if best.is_none() && alone > 2 {
            recent.push(state);
        }
        templates[state] = Some(best.map_or(state, |(_, template)| template));
    }
    templates.into_iter().flatten().collect()
}
