//! `--trace`: a line for each state that runs, with the events that it gave under it.

use std::io::{self, BufWriter, Write};

use ellkay::Grammar;
use ellkay::runtime::Events;
use ellkay::runtime::machine::{Scanner, Traced};
use ellkay_lowering::StateTable;

use crate::terminal::counted;

/// Of a deeper mode stack only the top is shown.
const MOST_MODES: usize = 8;

/// A deferral may have read any number of tokens ahead. No more are shown than this, or than k.
const MOST_AHEAD: usize = 8;

/// The names that the packed tables lack.
pub struct Tracer {
    labels: Vec<String>,
    modes: Vec<String>,
    most_ahead: usize,
}

impl Tracer {
    pub fn new(table: &StateTable) -> Tracer {
        let labels = table.machine.states.iter().map(|state| match state {
            Some(state) => state.label.clone(),
            None => String::new(),
        });
        let modes = table.lexer.modes.iter().map(|mode| mode.name.clone());
        Tracer {
            labels: labels.collect(),
            modes: modes.collect(),
            most_ahead: table.k.max(MOST_AHEAD),
        }
    }

    pub fn run(&self, grammar: &Grammar, mut events: Events<&Grammar>) -> io::Result<()> {
        let mut out = BufWriter::new(io::stderr().lock());
        let parse = &mut events;
        parse.take_profile();
        while let Some(Traced { state, callers, lookahead, modes, events }) = parse.trace() {
            let more = (lookahead.len() > self.most_ahead).then_some("...");
            let lookahead = lookahead.iter().take(self.most_ahead);
            let lookahead = lookahead.map(|&kind| grammar.token_kind(kind).name()).chain(more);
            let hidden = modes.len().saturating_sub(MOST_MODES);
            let modes = modes[hidden..].iter().map(|&mode| &*self.modes[usize::from(mode)]);
            writeln!(
                out,
                "state {state} {}  lookahead {}  modes [{}{}]  depth {callers}",
                self.labels[state as usize],
                lookahead.collect::<Vec<_>>().join(" "),
                if hidden > 0 { "... " } else { "" },
                modes.collect::<Vec<_>>().join(" "),
            )?;
            events.iter().try_for_each(|event| writeln!(out, "    {event}"))?;
            for (state, cost) in parse.take_profile().costs {
                let tokens = counted(cost.longest, "token");
                let (steps, label) =
                    (counted(cost.steps as usize, "step"), &self.labels[state as usize]);
                writeln!(out, "    deferred {label}: threads read {tokens} in {steps}")?;
            }
        }
        out.flush()
    }
}
