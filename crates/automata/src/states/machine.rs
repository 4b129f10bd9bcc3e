//! A checked `@states` block as a graph that reads each byte once.
//!
//! A block looks ahead: with `"if" -> a | 'a'..'z' -> b`, an `i` settles nothing. So a node of the
//! graph is a state plus the text that is read but not yet matched, which is always part of one of
//! that state's literals. A node accepts what the block would if the input ended there.
//!
//! A `->>` into an acceptor accepts without consuming, and becomes a condition on the next byte.

use super::block::{Matcher, NamedStateId, StatesBlock, StatesError, Target, TransitionId};
use super::check::Matchers;
use crate::graph::{Graph, GraphBuilder, Mark, NodeId, atoms, push_char_edge};
use crate::next::NextSet;
use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::cell::Cell;
use std::collections::BTreeMap;

/// Transitions that may be tried for each element that the limit on size allows.
const STEPS_PER_ELEMENT: usize = 10;

type Result<T> = std::result::Result<T, StatesError>;

/// Where the block is, and the text that it has not matched yet.
type Position = (Target, String);

pub fn graph<P>(
    block: &StatesBlock<P>,
    matchers: &IndexVec<NamedStateId, Matchers<'_>>,
    max_size: usize,
) -> Result<Graph> {
    let runner = Runner {
        block,
        matchers,
        atoms: block_atoms(block),
        steps_left: Cell::new(max_size.saturating_mul(STEPS_PER_ELEMENT)),
    };
    let accepts = block.states.indices().map(|state| runner.accepts(state));
    let accepts = accepts.collect::<Result<IndexVec<NamedStateId, _>>>()?;
    runner.refuse_long_lookahead()?;
    if let Some(&(token, _)) = accepts[0].first() {
        return Err(StatesError::Empty { token });
    }

    let mut builder = GraphBuilder::new();
    let mut nodes: IndexMap<Position, NodeId, FxBuildHasher> = IndexMap::default();
    // Unreachable states are explored too, so that their loops are found.
    for state in block.states.indices() {
        let node = if state == StatesBlock::<P>::START { Graph::ENTRY } else { builder.node() };
        nodes.insert((Target::State(state), String::new()), node);
    }
    let mut done = 0;
    while let Some(((place, pending), &node)) = nodes.get_index(done) {
        let (place, mut text) = (*place, pending.clone());
        done += 1;
        match runner.run(place, &text, true)? {
            Some((Target::State(state), _)) => {
                for &(token, next) in &accepts[state] {
                    builder.mark(node, Mark::Accept(token, next));
                }
            }
            Some((Target::Accept(token), _)) => {
                builder.mark(node, Mark::Accept(token, NextSet::ANY));
            }
            None => {}
        }
        let mut edges = Vec::new();
        for &(low, high) in &runner.atoms {
            text.push(low);
            if let Some((place, pending)) = runner.run(place, &text, false)? {
                let target = nodes.entry((place, pending.to_owned()));
                push_char_edge(&mut edges, (low, high, *target.or_insert_with(|| builder.node())));
            }
            text.pop();
        }
        builder.spell(node, edges);
    }
    Ok(builder.finish())
}

/// The ranges of characters that no matcher tells apart. None holds both ASCII and more.
fn block_atoms<P>(block: &StatesBlock<P>) -> Vec<(char, char)> {
    let mut ranges = vec![('\0', '\x7F')];
    for transition in block.states.iter().flat_map(|state| &state.transitions) {
        match &transition.matcher {
            Matcher::Literal(text) => ranges.extend(text.chars().map(|letter| (letter, letter))),
            &Matcher::Range(low, high) => ranges.push((low, high)),
            Matcher::Default => {}
        }
    }
    atoms(ranges.into_iter())
}

struct Runner<'a, P> {
    block: &'a StatesBlock<P>,
    matchers: &'a IndexVec<NamedStateId, Matchers<'a>>,
    atoms: Vec<(char, char)>,
    steps_left: Cell<usize>,
}

/// What a state does before one kind of character.
struct Glance {
    next: NextSet,
    /// The token accepted without consuming it.
    token: Option<u16>,
    /// Where consuming it leads.
    then: Option<Target>,
}

impl<P> Runner<'_, P> {
    fn accept(&self, place: Target) -> Option<u16> {
        match place {
            Target::State(state) => self.block.states[state].accept,
            Target::Accept(token) => Some(token),
        }
    }

    fn spend(&self, steps: usize) -> Result<()> {
        self.steps_left.set(self.steps_left.get().checked_sub(steps).ok_or(StatesError::TooLarge)?);
        Ok(())
    }

    /// Notes a `->>` taken before `text`. More of them in a row than there are states is a loop.
    fn stay(&self, trail: &mut Vec<TransitionId>, taken: TransitionId, text: &str) -> Result<()> {
        if trail.len() >= self.block.states.len()
            && let Some(from) = trail.iter().rposition(|&earlier| earlier == taken)
        {
            let mut cycle = trail.split_off(from);
            let first = (0..cycle.len()).min_by_key(|&index| cycle[index].state).unwrap_or(0);
            cycle.rotate_left(first);
            return Err(StatesError::Loop { cycle, text: text.to_owned() });
        }
        trail.push(taken);
        Ok(())
    }

    /// Takes every transition that `text` settles, and gives the place reached and the text left.
    fn run<'t>(
        &self,
        mut place: Target,
        mut text: &'t str,
        at_end: bool,
    ) -> Result<Option<(Target, &'t str)>> {
        let mut trail = Vec::new();
        self.spend(1 + text.len() / 16)?;
        while !text.is_empty() {
            self.spend(1)?;
            let Target::State(state) = place else { return Ok(None) };
            if !at_end && self.matchers[state].is_undecided(text) {
                break;
            }
            let Some((taken, length)) = self.matchers[state].choose(text) else { return Ok(None) };
            if self.block[taken].consumes {
                text = &text[length..];
                trail.clear();
            } else {
                self.stay(&mut trail, taken, text)?;
            }
            place = self.block[taken].target;
        }
        Ok(Some((place, text)))
    }

    /// Follows `->>` from `state` before `text`: one character, or nothing for only the defaults.
    fn glance(&self, state: NamedStateId, text: &str, next: NextSet) -> Result<Glance> {
        let mut place = Target::State(state);
        let mut glance = Glance { next, token: self.accept(place), then: None };
        let mut trail = Vec::new();
        while let Target::State(state) = place
            && let Some((taken, _)) = self.matchers[state].choose(text)
        {
            self.spend(1)?;
            place = self.block[taken].target;
            if self.block[taken].consumes {
                glance.then = Some(place).filter(|_| !text.is_empty());
                break;
            }
            self.stay(&mut trail, taken, text)?;
            glance.token = self.accept(place).or(glance.token);
        }
        Ok(glance)
    }

    /// The tokens that end in `state`, and before what.
    fn accepts(&self, state: NamedStateId) -> Result<Vec<(u16, NextSet)>> {
        let definition = &self.block.states[state];
        if definition.transitions.iter().all(|transition| transition.consumes) {
            return Ok(definition.accept.map(|token| (token, NextSet::ANY)).into_iter().collect());
        }
        let non_ascii = NextSet { non_ascii: true, ..NextSet::NONE };
        let mut glances = Vec::new();
        for &(low, high) in &self.atoms {
            let next = match high.is_ascii() {
                true => NextSet::ascii_range(low as u8, high as u8),
                false => non_ascii,
            };
            // Any character of the range would do, and this one may end up in a message.
            let letter = ['a', 'A', '0'].into_iter().find(|it| (low..=high).contains(it));
            glances.push(self.glance(
                state,
                letter.unwrap_or(low).encode_utf8(&mut [0; 4]),
                next,
            )?);
        }
        // Bytes that are no character meet only defaults, as the end of input does.
        let at_end = self.glance(state, "", NextSet::EOF.union(non_ascii))?;
        let otherwise = at_end.token;
        glances.push(at_end);

        // Where the next character gives a longer match anyway, it does not matter what ends here.
        // Leaving those out spares most states a condition.
        glances.retain(|glance| glance.then.and_then(|place| self.accept(place)).is_none());
        let stays = |it: &Glance| otherwise.is_some() && it.then == Some(Target::State(state));
        if glances.iter().all(|glance| glance.token == otherwise || stays(glance)) {
            return Ok(otherwise.map(|token| (token, NextSet::ANY)).into_iter().collect());
        }
        let mut sets = BTreeMap::new();
        for Glance { next, token, .. } in glances {
            if let Some(either) =
                token.or(otherwise).filter(|_| next.non_ascii && token != otherwise)
            {
                return Err(match state == StatesBlock::<P>::START {
                    true => StatesError::Empty { token: either },
                    false => StatesError::Lookahead { state, token: either },
                });
            }
            if let Some(token) = token {
                let set = sets.entry(token).or_insert(NextSet::NONE);
                *set = set.union(next);
            }
        }
        Ok(sets.into_iter().collect())
    }

    /// Refuses `"ab" ->> ^TOKEN` and the like, which would accept on sight of several characters.
    fn refuse_long_lookahead(&self) -> Result<()> {
        for (state, matchers) in self.matchers.iter_enumerated() {
            for &(text, first) in &matchers.literals {
                if text.chars().nth(1).is_none() {
                    continue;
                }
                let mut token = None;
                let mut trail = Vec::new();
                let mut taken = Some(first);
                while let Some(id) = taken.filter(|&id| !self.block[id].consumes) {
                    self.spend(1)?;
                    self.stay(&mut trail, id, text)?;
                    token = self.accept(self.block[id].target).or(token);
                    taken = match self.block[id].target {
                        Target::State(next) => self.matchers[next].choose(text).map(|(id, _)| id),
                        Target::Accept(_) => None,
                    };
                }
                let goes_on = taken.and_then(|id| self.accept(self.block[id].target)).is_some();
                if let Some(token) = token.filter(|_| !goes_on) {
                    return Err(StatesError::Lookahead { state, token });
                }
            }
        }
        Ok(())
    }
}
