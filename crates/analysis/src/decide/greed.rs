//! Finds the tokens at which a loop or an option need never be left.
//!
//! In `s = "if" s ("else" s)? | "x";` an `else` that the option leaves can only be taken by that same
//! option further out. Whatever then parses, parses too if the inner one takes it, and that reading
//! wins. Knowing so beforehand spares a deferral, and the threads' walk down the whole stack.

use rustc_hash::FxHashSet;

use super::form::{Instance, PlaceId};
use super::graph::{DecisionKind, Place, Site};
use super::sets::Sets;
use super::token_set::TokenSet;

/// The next tokens for which the last lane of `site` is never the winner.
pub(super) fn greedy_tokens(sets: &Sets, instance: &Instance, site: &Site) -> TokenSet {
    let (graph, none) = (&sets.graph, sets.alphabet.none());
    let Some((_, entering)) = site.lanes.split_last().filter(|(last, _)| last.start == site.after)
    else {
        return none;
    };
    let mut greedy = none.clone();
    entering.iter().for_each(|lane| _ = greedy.add(sets.first(lane.start)));
    greedy = greedy.intersection(&sets.next(site.after));
    // The inner loop may be barred from such an operator where the outer one is not.
    for operators in instance.operators.iter().filter(|_| site.kind == DecisionKind::Operators) {
        for lane in
            entering.iter().filter(|it| operators.non_associative[operators.tails[it.choice].level])
        {
            greedy = greedy.difference(sets.first(lane.start));
        }
    }
    // Each place comes with whether its rule was open already, so that any use of it may follow.
    let (mut todo, mut seen) = (vec![(site.after, true)], FxHashSet::default());
    while let Some((place, was_open)) = todo.pop().filter(|_| !greedy.is_empty()) {
        let matters = sets.shortest.may_be_empty(place) || sets.first(place).intersects(&greedy);
        if !matters || !seen.insert((place, was_open)) {
            continue;
        }
        let mut go = |places: &[PlaceId]| todo.extend(places.iter().map(|&to| (to, was_open)));
        match graph.places[place] {
            _ if place == site.place => go(&[site.after]),
            // It could take a later token from the inner reading, which the outer one never shows it.
            _ if sets.preferring.contains(&place) => return none,
            Place::Token(token, ..) => greedy = greedy.difference(&sets.alphabet.accepts[token]),
            // The inner reading would come to this test at another token, which might fail it.
            Place::Test(condition, ..) => {
                greedy = greedy.difference(&sets.alphabet.conditions[condition]);
            }
            Place::Call { callee, next, .. } => {
                if sets.shortest.may_be_empty(graph.starts[callee]) {
                    go(&[next]);
                }
                todo.push((graph.starts[callee], false));
            }
            Place::Fork(_) | Place::Operand(_) => go(graph.successors(place)),
            Place::End if was_open => go(&sets.returns[graph.owner[place]]),
            Place::End => {}
        }
    }
    greedy
}
