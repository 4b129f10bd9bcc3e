//! Tells a rule's uses apart, for one string of lookahead.
//!
//! All that matters about a use is which suffixes of that string can follow it. That is one word
//! of bits, and a callee's word follows from its caller's, so the contexts are finite and exact.
//! If no context lets two choices read the string, their conflict comes only from merging uses,
//! and the rule is copied; so are those callers that must then call different copies, and no others.

use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::form::{Instance, InstanceId, ItemKind, PlaceId};
use super::graph::Place;
use super::sets::Sets;
use crate::grammar::TokenId;

/// The longest string whose offsets fit in a word.
pub const MOST_LOOKAHEAD: usize = 63;

/// Bit `n`: the string from offset `n` on can follow. The bit of its length is always set.
pub(super) type Follows = u64;

/// How far the rest of each rule can read into a string.
pub(super) struct Reader {
    length: usize,
    at_entry: Follows,
    /// By place and offset: the offsets at which the rule can end, and the string's length if it
    /// can read all that is left.
    reach: Vec<u64>,
}

impl Reader {
    pub fn new(sets: &Sets, tokens: &[TokenId]) -> Self {
        let (graph, length) = (&sets.graph, tokens.len());
        let at_end = u64::from(sets.alphabet.is_end(tokens[length - 1])) << (length - 1);
        let reach = vec![1 << length; graph.places.len() * (length + 1)];
        let mut reader = Reader { length, at_entry: at_end | 1 << length, reach };
        for (offset, &token) in tokens.iter().enumerate().rev() {
            for &place in &sets.order {
                reader.reach[place.index() * (length + 1) + offset] = match graph.places[place] {
                    Place::End => 1 << offset,
                    Place::Token(wanted, next, _)
                        if sets.alphabet.accepts[wanted].contains(token) =>
                    {
                        reader.reach(next, offset + 1)
                    }
                    Place::Test(condition, ..)
                        if !sets.alphabet.conditions[condition].contains(token) =>
                    {
                        0
                    }
                    Place::Token(..) => 0,
                    Place::Call { callee, next, .. } => {
                        let ends = reader.reach(graph.starts[callee], offset);
                        let ends = (offset..=length).filter(|end| ends >> end & 1 != 0);
                        ends.fold(0, |all, end| all | reader.reach(next, end))
                    }
                    _ => graph
                        .successors(place)
                        .iter()
                        .fold(0, |all, &to| all | reader.reach(to, offset)),
                };
            }
        }
        reader
    }

    fn reach(&self, place: PlaceId, offset: usize) -> u64 {
        self.reach[place.index() * (self.length + 1) + offset]
    }

    /// Whether the whole string can be read from `place`.
    pub fn reads(&self, place: PlaceId, follows: Follows) -> bool {
        self.reach(place, 0) & follows != 0
    }

    /// What can follow a callee that returns to `next`.
    pub fn for_callee(&self, next: PlaceId, follows: Follows) -> Follows {
        (0..=self.length).fold(0, |all, offset| {
            all | u64::from(self.reach(next, offset) & follows != 0) << offset
        })
    }
}

/// Every context that the entries can come to; the entries' own are the first.
pub(super) struct Contexts {
    pub reader: Reader,
    all: IndexSet<(InstanceId, Follows), FxBuildHasher>,
    /// For each context, the context of each call of its instance.
    callees: Vec<Vec<usize>>,
    /// The steps spent, or more than were allowed if the work is unfinished.
    pub cost: usize,
}

impl Contexts {
    pub fn new(sets: &Sets, entries: &[InstanceId], tokens: &[TokenId], allowed: usize) -> Self {
        let (reader, graph) = (Reader::new(sets, tokens), &sets.graph);
        let mut all: IndexSet<_, FxBuildHasher> =
            entries.iter().map(|&entry| (entry, reader.at_entry)).collect();
        let (mut callees, mut cost) = (Vec::new(), reader.reach.len() / 4);
        while let Some(&(instance, follows)) =
            all.get_index(callees.len()).filter(|_| cost <= allowed)
        {
            let calls = graph.calls[instance].iter().filter_map(|&call| graph.call(call));
            callees.push(
                calls
                    .map(|(callee, next)| {
                        all.insert_full((callee, reader.for_callee(next, follows))).0
                    })
                    .collect(),
            );
            cost += 4 + graph.calls[instance].len() * tokens.len();
        }
        Contexts { reader, all, callees, cost }
    }

    pub fn of(&self, instance: InstanceId) -> impl Iterator<Item = Follows> + '_ {
        self.all.iter().filter(move |context| context.0 == instance).map(|context| context.1)
    }

    /// The coarsest grouping of contexts that keeps instances apart, parts the contexts of
    /// `instance` by `side`, and gives each call of a group a single group to call.
    pub fn grouping(
        &mut self,
        instance: InstanceId,
        allowed: usize,
        side: impl Fn(&Reader, Follows) -> bool,
    ) -> Grouping {
        let mut keys = IndexSet::<_, FxBuildHasher>::default();
        let key = |&(own, follows): &(InstanceId, Follows)| {
            (own, own == instance && side(&self.reader, follows))
        };
        let groups = self.all.iter().map(|context| keys.insert_full(key(context)).0).collect();
        let mut grouping = Grouping { groups, count: keys.len() };
        while self.cost <= allowed {
            let mut keys = IndexSet::<Vec<usize>, FxBuildHasher>::default();
            let old = &grouping.groups;
            let key = |(context, callees): (usize, &Vec<usize>)| {
                callees.iter().chain([&context]).map(|&it| old[it]).collect()
            };
            grouping.groups =
                self.callees.iter().enumerate().map(|it| keys.insert_full(key(it)).0).collect();
            self.cost += self.callees.iter().map(|callees| callees.len() + 2).sum::<usize>();
            if std::mem::replace(&mut grouping.count, keys.len()) == keys.len() {
                break;
            }
        }
        grouping
    }

    /// One instance for each group. `entries` become the new ids.
    pub fn split(
        &self,
        sets: &Sets,
        grouping: &Grouping,
        instances: &IndexVec<InstanceId, Instance>,
        entries: &mut [InstanceId],
    ) -> IndexVec<InstanceId, Instance> {
        let mut copies = IndexVec::<InstanceId, Instance>::new();
        for (context, &(instance, _)) in self.all.iter().enumerate() {
            // Groups are numbered as they first occur.
            if grouping.groups[context] == copies.len() {
                let mut copy = instances[instance].clone();
                copy.visit_mut(|item| {
                    if let ItemKind::Call(callee, place) = &mut item.kind {
                        let call = sets.graph.calls[instance].partition_point(|call| call < place);
                        *callee = InstanceId::new(grouping.groups[self.callees[context][call]]);
                    }
                });
                copies.push(copy);
            }
        }
        entries
            .iter_mut()
            .zip(&grouping.groups)
            .for_each(|(entry, &group)| *entry = InstanceId::new(group));
        copies
    }
}

pub(super) struct Grouping {
    groups: Vec<usize>,
    pub count: usize,
}
