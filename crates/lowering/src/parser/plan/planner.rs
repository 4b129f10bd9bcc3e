//! Plans one routine, by following its state's body on through the states that come after it.

use ellkay_analysis::decide::{Empty, TokenSet};
use ellkay_analysis::grammar::TokenId;
use ellkay_runtime::machine::{MOST_PUSHES, MOST_TAKES};
use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{End, Routine, Step, Steps};
use crate::parser::machine::{Body, Edge, Instr, Machine, SetId, StateId, Tail};
use crate::parser::optimize::MOST_INSTRS;

/// What a routine may copy of the states that it shares with others.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub arms: usize,
    /// Whether it may go on to a shared state's new token, to save a push.
    pub scans: bool,
    /// Whether it goes on for a name alone, where it may not for all tokens.
    pub names: bool,
    /// The most steps in all the routines for valid input.
    pub steps: usize,
}

pub const NO_ALLOWANCE: Allowance =
    Allowance { arms: 0, scans: false, names: false, steps: usize::MAX };
/// A path through a routine passes this many states at most, each with one event at most.
const MOST_STATES: usize = 40;

pub struct Planner<'a> {
    pub machine: &'a Machine,
    references: IndexVec<StateId, usize>,
    is_returned_to: IndexVec<StateId, bool>,
    all: TokenSet,
    /// The symbols of the token that is likely to be the commonest.
    name: TokenSet,
    /// The states that no routine runs on into.
    pub stops: IndexVec<StateId, bool>,
    /// Of the routine at hand.
    allowance: Allowance,
    pushes: usize,
}

/// What is known at one place in a routine.
#[derive(Clone, Default)]
struct Path {
    put_off: Vec<StateId>,
    /// Entries added to the stack, whether put off or not.
    height: usize,
    states: usize,
    takes: usize,
    /// Whether the path has entered a state that other routines have too.
    is_copy: bool,
    /// Whether a push that is put off is known to accept the next token.
    is_accepted: bool,
}

/// The steps for each part of a set of tokens.
type Parts = Vec<(TokenSet, Steps)>;

impl Path {
    /// The pushes that were put off, and then `end`.
    fn settle(&mut self, end: End) -> Steps {
        Steps { steps: self.put_off.drain(..).map(Step::Push).collect(), end }
    }
}

fn prepend(steps: &[Step], mut parts: Parts) -> Parts {
    parts.iter_mut().for_each(|(_, rest)| _ = rest.steps.splice(..0, steps.iter().copied()));
    parts
}

/// The token that the most states can begin with, which in a programming language is a name.
fn commonest_token(machine: &Machine) -> TokenSet {
    let mut uses: IndexMap<SetId, usize, FxBuildHasher> = IndexMap::default();
    for point in machine.live_states().filter_map(|(_, state)| state.point) {
        *uses.entry(machine.points[point].item.first).or_default() += 1;
    }
    let mut counts: IndexVec<TokenId, usize> = (0..machine.alphabet.size()).map(|_| 0).collect();
    for (&set, count) in &uses {
        machine.sets[set].iter().for_each(|symbol| counts[symbol] += count);
    }
    // A soft keyword begins all that a name does, and more.
    let alphabet = &*machine.alphabet;
    let soft = alphabet.accepts.iter_enumerated().flat_map(|(id, accepted)| {
        accepted.iter().filter(move |&symbol| alphabet.reads_as_name(id, symbol))
    });
    soft.for_each(|symbol| counts[symbol] = 0);
    let commonest =
        counts.iter_enumerated().rev().max_by_key(|it| it.1).map(|it| alphabet.kind(it.0));
    TokenSet::of(
        alphabet.size(),
        alphabet.all().iter().filter(|&it| Some(alphabet.kind(it)) == commonest),
    )
}

impl<'a> Planner<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let mut is_returned_to: IndexVec<StateId, bool> =
            machine.states.iter().map(|_| false).collect();
        for (edge, to) in machine.live_states().flat_map(|(_, state)| state.body.edges()) {
            is_returned_to[to] |= edge == Edge::Return;
        }
        Planner {
            machine,
            references: machine.reference_counts(),
            is_returned_to,
            all: machine.alphabet.all(),
            name: commonest_token(machine),
            stops: machine.states.iter().map(|_| false).collect(),
            allowance: NO_ALLOWANCE,
            pushes: 0,
        }
    }

    pub fn routine(&mut self, id: StateId, allowance: Allowance) -> Routine {
        (self.allowance, self.pushes) = (allowance, 0);
        let body = &self.machine.state(id).body;
        let steps = self.unscanned(&body.instrs, &body.tail, Path::default());
        Routine { steps, is_hot: false, pushes: self.pushes }
    }

    /// Plans the rest of a body where nothing is known of the next token.
    fn unscanned(&mut self, instrs: &[Instr], tail: &Tail, mut path: Path) -> Steps {
        match (instrs.split_first(), tail) {
            (Some((&Instr::PushRet(state), rest)), _) => {
                self.put_off(state, &mut path);
                self.unscanned(rest, tail, path)
            }
            (Some((&Instr::Exit(kind), rest)), _) => {
                let mut steps = self.unscanned(rest, tail, path);
                steps.steps.insert(0, Step::Exit(kind));
                steps
            }
            (None, Tail::Jump(_) | Tail::Ret) => match self.next_body(tail, None, &mut path) {
                Ok(body) => self.unscanned(&body.instrs, &body.tail, path),
                Err(steps) => steps,
            },
            (None, Tail::Finish(root)) => path.settle(End::Finish(*root)),
            _ => {
                let parts = self.scanned(instrs, tail, self.all.clone(), path);
                Steps { steps: Vec::new(), end: self.switch(parts) }
            }
        }
    }

    fn put_off(&mut self, state: StateId, path: &mut Path) {
        path.put_off.push(state);
        path.height += 1;
        self.pushes = self.pushes.max(path.height);
    }

    /// Parts with the same steps share an arm.
    fn switch(&self, parts: Parts) -> End {
        let mut merged = IndexMap::<Steps, TokenSet, FxBuildHasher>::default();
        for (tokens, steps) in parts {
            merged.entry(steps).and_modify(|all| _ = all.add(&tokens)).or_insert(tokens);
        }
        let mut arms: Parts = merged.into_iter().map(|(steps, tokens)| (tokens, steps)).collect();
        let unmatched = self.machine.alphabet.unmatched();
        let otherwise = arms
            .iter()
            .position(|(tokens, _)| tokens.contains(unmatched))
            .unwrap_or(arms.len() - 1);
        let otherwise = Box::new(arms.remove(otherwise).1);
        End::Switch { arms, otherwise }
    }

    /// Plans the rest of a body where the next token is one of `tokens`.
    fn scanned(
        &mut self,
        instrs: &[Instr],
        tail: &Tail,
        tokens: TokenSet,
        mut path: Path,
    ) -> Parts {
        if tokens.is_empty() {
            return Vec::new();
        }
        let Some((&instr, rest)) = instrs.split_first() else {
            return self.scanned_tail(tail, tokens, path);
        };
        match instr {
            Instr::PushRet(state) => {
                self.put_off(state, &mut path);
                self.scanned(rest, tail, tokens, path)
            }
            Instr::Open(opening, kind) => {
                prepend(&[Step::Open(opening, kind)], self.scanned(rest, tail, tokens, path))
            }
            Instr::Exit(kind) => {
                prepend(&[Step::Exit(kind)], self.scanned(rest, tail, tokens, path))
            }
            Instr::Guard(_) if path.is_accepted => self.scanned(rest, tail, tokens, path),
            Instr::Guard(origin) => self.guard(origin, rest, tail, tokens, path),
            Instr::TakeAny => vec![(tokens, self.take(None, false, rest, tail, path))],
            Instr::Expect { token, opens_bracket, origin } => {
                let alphabet = &*self.machine.alphabet;
                let accepted = &alphabet.accepts[token];
                let (taken, refused) = (tokens.intersection(accepted), tokens.difference(accepted));
                let mut parts = Vec::new();
                if !taken.is_empty() {
                    let is_soft = |symbol| alphabet.reads_as_name(token, symbol);
                    let rename = taken.iter().any(is_soft).then_some(token);
                    parts.push((taken, self.take(rename, opens_bracket, rest, tail, path.clone())));
                }
                parts.extend(
                    origin
                        .filter(|_| !refused.is_empty())
                        .map(|origin| (refused, path.settle(End::Fail(origin)))),
                );
                parts
            }
        }
    }

    fn take(
        &mut self,
        rename: Option<TokenId>,
        opens_bracket: bool,
        rest: &[Instr],
        tail: &Tail,
        mut path: Path,
    ) -> Steps {
        let mut steps = Vec::new();
        if opens_bracket {
            steps.extend(path.put_off.drain(..).map(Step::Push).chain([Step::NoteBracket]));
        }
        steps.push(Step::Take { rename, put_off: path.put_off.len() });
        let after =
            self.unscanned(rest, tail, Path { takes: path.takes + 1, is_accepted: false, ..path });
        Steps { steps: [steps, after.steps].concat(), end: after.end }
    }

    /// The pushes that are put off settle a guard for some tokens; the others need the real stack.
    fn guard(
        &mut self,
        origin: StateId,
        rest: &[Instr],
        tail: &Tail,
        tokens: TokenSet,
        mut path: Path,
    ) -> Parts {
        let machine = self.machine;
        let (mut open, mut accepted) = (tokens.clone(), machine.alphabet.none());
        for point in path.put_off.iter().rev().filter_map(|&state| machine.state(state).point) {
            let rest = machine.points[point].rest;
            accepted.add(&open.intersection(&machine.sets[rest.first]));
            open = match machine.sets.empty(rest) {
                Empty::Never => machine.alphabet.none(),
                Empty::Before(passing) => open.difference(&accepted).intersection(passing),
                Empty::Always => open.difference(&accepted),
            };
        }
        let refused = tokens.difference(&accepted).difference(&open);
        let mut parts =
            self.scanned(rest, tail, accepted, Path { is_accepted: true, ..path.clone() });
        let failure = path.settle(End::Fail(origin));
        let guard = [&failure.steps[..], &[Step::Guard(origin)]].concat();
        parts.extend(prepend(&guard, self.scanned(rest, tail, open, path)));
        parts.extend((!refused.is_empty()).then_some((refused, failure)));
        parts
    }

    fn scanned_tail(&mut self, tail: &Tail, tokens: TokenSet, mut path: Path) -> Parts {
        let steps = match tail {
            Tail::Jump(_) | Tail::Ret => {
                let name = tokens.intersection(&self.name);
                let apart = (self.allowance.names && !name.is_empty() && name != tokens)
                    .then(|| path.clone());
                match (self.next_body(tail, Some(&tokens), &mut path), apart) {
                    (Ok(body), _) => return self.scanned(&body.instrs, &body.tail, tokens, path),
                    (Err(steps), Some(path)) => {
                        let mut parts = vec![(tokens.difference(&name), steps)];
                        parts.extend(self.scanned_tail(tail, name, path));
                        return parts;
                    }
                    (Err(steps), None) => steps,
                }
            }
            Tail::Dispatch { arms, otherwise } => {
                let (mut parts, mut left) = (Vec::new(), tokens.clone());
                for (set, arm) in
                    arms.iter().filter(|(set, _)| tokens.intersects(&self.machine.sets[*set]))
                {
                    let set = &self.machine.sets[*set];
                    parts.extend(self.scanned(
                        &arm.instrs,
                        &arm.tail,
                        tokens.intersection(set),
                        path.clone(),
                    ));
                    left = left.difference(set);
                }
                parts.extend(self.scanned(&otherwise.instrs, &otherwise.tail, left, path));
                return parts;
            }
            Tail::Peek { test, origin, arms } => {
                let mut steps = path.settle(End::Return);
                path.is_accepted = false;
                let arm = |(choice, arm): &(usize, Body)| {
                    let mut parts =
                        self.scanned(&arm.instrs, &arm.tail, tokens.clone(), path.clone());
                    (
                        *choice,
                        if parts.len() == 1 {
                            parts.remove(0).1
                        } else {
                            Steps { steps: Vec::new(), end: self.switch(parts) }
                        },
                    )
                };
                steps.end = End::Peek {
                    test: *test,
                    origin: *origin,
                    arms: arms.iter().map(arm).collect(),
                };
                steps
            }
            Tail::Fail(origin) => path.settle(End::Fail(*origin)),
            Tail::Finish(root) => path.settle(End::Finish(*root)),
        };
        vec![(tokens, steps)]
    }

    /// The body that a jump or a return runs on into, or else the steps that end the routine.
    fn next_body(
        &mut self,
        tail: &Tail,
        tokens: Option<&TokenSet>,
        path: &mut Path,
    ) -> Result<&'a Body, Steps> {
        let id = match tail {
            Tail::Jump(id) => *id,
            _ => {
                let id = path.put_off.pop().ok_or(Steps { steps: Vec::new(), end: End::Return })?;
                path.height -= 1;
                id
            }
        };
        let body = &self.machine.state(id).body;
        let is_copy = path.is_copy || self.references[id] > 1 || self.is_returned_to[id];
        let has_room = path.states < MOST_STATES && path.height + MOST_INSTRS <= MOST_PUSHES;
        if self.stops[id] || !has_room || !self.is_worth_it(body, tokens, is_copy, path) {
            return Err(path.settle(End::Jump(id)));
        }
        (path.is_copy, path.states) = (is_copy, path.states + 1);
        Ok(body)
    }

    fn is_worth_it(
        &mut self,
        body: &Body,
        tokens: Option<&TokenSet>,
        is_copy: bool,
        path: &Path,
    ) -> bool {
        let expects = body.instrs.iter().any(|instr| matches!(instr, Instr::Expect { .. }));
        let arms = match &body.tail {
            Tail::Finish(_) => return false,
            Tail::Dispatch { arms, .. } => {
                let tokens = tokens.unwrap_or(&self.all);
                let live: Vec<_> = arms
                    .iter()
                    .filter(|(set, _)| tokens.intersects(&self.machine.sets[*set]))
                    .collect();
                live.iter().map(|(_, arm)| arm.arms().len().max(1)).sum()
            }
            _ if expects => 1,
            _ => return true,
        };
        let may_copy = self.allowance.scans && !path.put_off.is_empty();
        if tokens.is_none()
            && path.takes > 0
            && ((is_copy && !may_copy) || path.takes == MOST_TAKES)
        {
            return false;
        }
        if !is_copy || (arms <= 1 && tokens.is_some()) {
            return true;
        }
        self.allowance.arms.checked_sub(arms).map(|left| self.allowance.arms = left).is_some()
    }
}
