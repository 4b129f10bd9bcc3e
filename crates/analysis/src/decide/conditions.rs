//! What a grammar's tests mean for the whole of it: which kinds they split, and which never pass.

use std::collections::BTreeMap;
use std::sync::Arc;

use ellkay_syntax::Diagnostic;
use index_vec::IndexVec;

use super::alphabet::{Alphabet, MOST_SYMBOLS};
use super::diagnostics;
use super::form::{Instance, InstanceId};
use super::graph::{Graph, Place};
use super::sets::Sets;
use crate::grammar::Grammar;

/// Splits only the kinds that can come next at a test of the gap, so that the tables stay small.
pub(super) fn alphabet(
    grammar: &Grammar,
    instances: &mut IndexVec<InstanceId, Instance>,
    entries: &[InstanceId],
    found: &mut Vec<Diagnostic>,
) -> Option<Arc<Alphabet>> {
    let plain = Arc::new(Alphabet::new(grammar, []).expect("kinds and wildcards have a limit"));
    if grammar.conditions.iter().all(|it| it.by_gap.iter().all(|kinds| *kinds == it.by_gap[0])) {
        return Some(plain);
    }
    let sets = Sets::new(grammar, &plain, Graph::new(instances), entries);
    let (mut tested, mut last) = (BTreeMap::new(), None);
    for (id, place) in sets.graph.places.iter_enumerated() {
        if let Place::Test(condition, _, span) = *place {
            tested.entry(condition).or_insert_with(|| plain.none()).add(&sets.next(id));
            last = Some(span);
        }
    }
    let split = Alphabet::new(grammar, tested);
    found.extend(
        last.filter(|_| split.is_none()).map(|it| diagnostics::too_many_symbols(it, MOST_SYMBOLS)),
    );
    split.map(Arc::new)
}

/// A warning for each test that no token which can come next passes, in any use.
pub(super) fn hopeless(sets: &Sets) -> Vec<Diagnostic> {
    let mut may_pass = BTreeMap::new();
    for (id, place) in sets.graph.places.iter_enumerated() {
        if let (&Place::Test(.., span), true) = (place, sets.reached[sets.graph.owner[id]]) {
            let mut next = sets.next(id);
            if !sets.may_be_first[id] {
                next = next.difference(&sets.only_first);
            }
            *may_pass.entry(span).or_default() |= !next.is_empty();
        }
    }
    may_pass.retain(|_, may_pass: &mut bool| !*may_pass);
    may_pass.into_keys().map(diagnostics::hopeless_test).collect()
}
