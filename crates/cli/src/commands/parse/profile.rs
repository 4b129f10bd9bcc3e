//! `--profile`: the deferred decisions by what they cost on one input, and the ambiguities in it.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use ellkay::Grammar;
use ellkay::internal::Compiled;
use ellkay::runtime::machine::{Ambiguity, Cost};
use ellkay::runtime::{Event, Events, LineIndex};
use ellkay_analysis::decide::DecisionId;
use ellkay_lowering::dump::{describe_choice, describe_decision};
use ellkay_lowering::machine::ThreadStep;
use ellkay_lowering::pack::decisions_by_arm;
use ellkay_syntax::Sources;

use crate::terminal::counted;

/// A piece of input is cut after this many characters.
const MOST_QUOTED: usize = 60;

type Choice = (DecisionId, usize);

/// What the packed tables lack: which decision a state or an arm belongs to, and where that is.
pub struct Profiler {
    by_state: BTreeMap<u32, DecisionId>,
    by_arm: BTreeMap<u32, Choice>,
    descriptions: BTreeMap<DecisionId, String>,
    choices: BTreeMap<Choice, String>,
}

impl Profiler {
    pub fn new(
        Compiled { grammar, analysis, table, .. }: &Compiled,
        sources: &Sources,
    ) -> Profiler {
        let states = table.machine.live_states();
        let by_state: BTreeMap<u32, DecisionId> =
            states.filter_map(|(id, state)| Some((id.raw(), state.defers.as_ref()?.0))).collect();
        let arms = table.machine.steps.iter().flat_map(|step| match step {
            ThreadStep::Fork { arms, .. } => &arms[..],
            _ => &[],
        });
        let by_arm: BTreeMap<u32, Choice> = decisions_by_arm(&table.machine)
            .zip(arms)
            .map(|((offset, id), arm)| (offset, (id, arm.written)))
            .collect();
        let describe = |&id: &DecisionId| (id, describe_decision(sources, grammar, analysis, id));
        let descriptions =
            by_state.values().chain(by_arm.values().map(|it| &it.0)).map(describe).collect();
        let describe = |&it: &Choice| (it, describe_choice(sources, analysis, it.0, it.1));
        let choices = by_arm.values().map(describe).collect();
        Profiler { by_state, by_arm, descriptions, choices }
    }

    /// The report on the input `text`, which is called `name` and gives `events`.
    pub fn run(&self, name: &str, text: &[u8], events: Events<&Grammar>) -> String {
        if self.by_state.is_empty() {
            return format!("profile of {name}: the grammar defers no decision\n");
        }
        let mut events = events.skip_trivia();
        events.take_profile();
        let tokens = events.by_ref().filter(|event| matches!(event, Event::Token(_))).count();
        let (profile, lines) = (events.take_profile(), LineIndex::new(text));
        let place = |offset: usize| {
            let position = lines.position(offset);
            format!("{}:{}", position.line, position.column)
        };

        // A loop over operators has a state for each level, and a fork for each token.
        let mut costs = BTreeMap::<DecisionId, Cost>::new();
        for (state, cost) in &profile.costs {
            costs.entry(self.by_state[state]).or_default().add(cost);
        }
        let tokens = counted(tokens, "token");
        if costs.is_empty() {
            return format!("profile of {name}: {tokens}; none of them needed a deferral\n");
        }
        let mut all = Cost::default();
        costs.values().for_each(|cost| all.add(cost));
        let mut report = format!(
            "profile of {name}: {tokens}; {} read {} in {}\n",
            counted(all.times as usize, "deferral"),
            counted(all.tokens as usize, "token"),
            counted(all.steps as usize, "step"),
        );
        let mut costs: Vec<_> = costs.into_iter().collect();
        costs.sort_by_key(|(_, cost)| Reverse(cost.steps));
        report += "\n     steps  share  deferrals  most tokens  from       decision\n";
        for (id, Cost { times, steps, longest, longest_at, .. }) in costs {
            let (share, at) = (100 * steps / all.steps.max(1), place(longest_at));
            let decision = &self.descriptions[&id];
            let _ = writeln!(
                report,
                "{steps:>10} {share:>5}% {times:>10} {longest:>12}  {at:<9}  {decision}"
            );
        }

        let mut ambiguities = BTreeMap::<Choice, Ambiguity>::new();
        for (arm, met) in profile.ambiguities {
            ambiguities.entry(self.by_arm[&arm]).and_modify(|known| known.add(&met)).or_insert(met);
        }
        let mut ambiguities: Vec<_> = ambiguities.into_iter().collect();
        ambiguities.sort_by_key(|(_, met)| Reverse(met.times));
        for (choice, Ambiguity { times, span }) in ambiguities {
            let (times, decision) =
                (counted(times as usize, "time"), &self.descriptions[&choice.0]);
            let (at, piece) = (place(span.start), quote(text, span));
            let _ = writeln!(report, "\nambiguous {times}: {decision}");
            let _ = writeln!(report, "    input at {at}: {piece}");
            let _ = writeln!(report, "    winner: {}", self.choices[&choice]);
        }
        report
    }
}

/// The text on one line, with nothing in it that a terminal would act on.
fn quote(text: &[u8], span: Range<usize>) -> String {
    let piece = String::from_utf8_lossy(&text[span]);
    let shown: String = piece.chars().take(MOST_QUOTED).collect();
    format!("{shown:?}{}", if shown.len() < piece.len() { "..." } else { "" })
}
