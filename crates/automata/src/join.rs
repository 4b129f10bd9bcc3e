//! Several DFAs to one with a start for each, in which the states that they have in common are one.
//!
//! Modes that extend another differ near their starts, and each has all the states of its names.
//! For `\w+` those are over 300.

use crate::dfa::{Accept, Dfa, StateId};
use crate::graph::Edge;
use crate::sparse::Sparse;
use crate::{classes, minimize};

/// The joint DFA, and where each of `dfas` starts in it. `StateId::START` is just the first of those.
pub fn join(dfas: &[&Dfa]) -> (Dfa, Vec<StateId>) {
    let (mut all, mut starts) = (Sparse::default(), Vec::new());
    all.push(Accept::None, &[]);
    for dfa in dfas {
        let shift = all.state_count() - 1;
        starts.push(StateId::START + shift);
        for state in dfa.states().skip(1) {
            let edges = dfa.edges(state).into_iter().map(|(bytes, target)| Edge {
                low: *bytes.start(),
                high: *bytes.end(),
                target: target + shift,
            });
            all.push(dfa.accept(state).clone(), &Vec::from_iter(edges));
        }
    }
    let incoming = all.incoming();
    let stand_ins = minimize::stand_ins(&all, &incoming, &all.useful(&incoming));
    let (joint, starts) = all.renumbered(&stand_ins, &starts);
    (classes::tabulate(joint), starts)
}
