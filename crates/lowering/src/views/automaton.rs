//! A node kind's alternatives to an automaton over its children (Thompson's construction), noting
//! for each edge the fields that it belongs to and how many children can come before it.

use ellkay_analysis::grammar::{Expr, ExprKind, Grammar, Repeat, RuleId, TokenOrigin};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::choices::{MOST_KINDS, Single, without_tests};
use super::{Child, ChildKind, Edge, FieldName};

/// Fragments are pasted in by recursion, which a long chain of them must not exhaust.
const DEEPEST: usize = 400;

/// A number of children.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Count {
    pub least: usize,
    /// Whether it is never more.
    pub exact: bool,
}

impl Count {
    fn or(self, other: Count) -> Count {
        Count { least: self.least.min(other.least), exact: self.exact && self == other }
    }

    fn or_more(self) -> Count {
        Count { exact: false, ..self }
    }
}

pub struct Place {
    pub edge: Edge,
    pub before: Count,
    /// Indices into `Automaton::fields`.
    pub fields: Vec<usize>,
    /// Whether it is a fixed token beside other items, such as the comma of a list.
    pub is_punctuation: bool,
}

pub struct Automaton {
    pub places: Vec<Place>,
    /// Each field, and whether one node can have several of it.
    pub fields: IndexMap<FieldName, bool>,
}

/// Nothing if `steps` run out.
pub fn build(
    grammar: &Grammar,
    single: &Single,
    bodies: &[&Expr],
    steps: &mut usize,
) -> Option<Automaton> {
    let mut builder = Builder {
        grammar,
        single,
        steps,
        depth: 0,
        states: 2,
        labels: Vec::new(),
        pasting: Vec::new(),
        repeats: Vec::new(),
        sequences: Vec::new(),
        automaton: Automaton { places: Vec::new(), fields: IndexMap::new() },
    };
    let start = Site { from: 0, to: 1, before: Count { least: 0, exact: true }, beside: false };
    for body in bodies {
        builder.expr(body, start)?;
    }
    Some(builder.finish())
}

/// Where an expression goes. Its edges never enter `from` or leave `to`, so choices can share both.
#[derive(Clone, Copy)]
struct Site {
    from: u32,
    to: u32,
    before: Count,
    /// Whether it is one of several items of a sequence.
    beside: bool,
}

/// A fragment that is being pasted in. A use of it inside itself jumps back to its start.
struct Pasting<'g> {
    rule: RuleId,
    labels: Vec<&'g str>,
    site: Site,
    is_recursive: bool,
}

struct Builder<'g> {
    grammar: &'g Grammar,
    single: &'g Single,
    steps: &'g mut usize,
    depth: usize,
    states: u32,
    /// The distinct labels around the current expression.
    labels: Vec<&'g str>,
    pasting: Vec<Pasting<'g>>,
    /// The first place of each loop, and the one after its last.
    repeats: Vec<(usize, usize)>,
    /// The first place of each item of each sequence, and the one after its last.
    sequences: Vec<Vec<usize>>,
    automaton: Automaton,
}

impl<'g> Builder<'g> {
    /// Gives the number of children up to the end of `expr`.
    fn expr(&mut self, expr: &'g Expr, site: Site) -> Option<Count> {
        *self.steps = self.steps.checked_sub(1).filter(|_| self.depth < DEEPEST)?;
        self.depth += 1;
        let after = match &expr.kind {
            ExprKind::Token(id) => self.child(Child::Kind(ChildKind::Token(*id)), site),
            ExprKind::Wildcard(id) => {
                let cost = self.grammar.wildcards[*id].tokens.len() / MOST_KINDS;
                *self.steps = self.steps.checked_sub(cost)?;
                self.child(self.single.wildcards[*id], Site { beside: false, ..site })
            }
            ExprKind::Test(_) => self.sequence(&[], site)?,
            ExprKind::Rule(id) => match self.single.rules[*id] {
                Some(child) => self.child(child, site),
                None => self.fragment(*id, site)?,
            },
            ExprKind::Sequence(items) => self.sequence(&without_tests(items), site)?,
            ExprKind::Choice(alternatives) => {
                let site = Site { beside: false, ..site };
                let counts = alternatives.iter().map(|choice| self.expr(&choice.expr, site));
                counts.collect::<Option<Vec<_>>>()?.into_iter().reduce(Count::or)?
            }
            ExprKind::Repeat(repeat, body) => self.repeat(*repeat, body, site)?,
            ExprKind::Label(label, body) => self.label(label, body, site)?,
        };
        self.depth -= 1;
        Some(after)
    }

    fn sequence(&mut self, items: &[&'g Expr], mut site: Site) -> Option<Count> {
        let end = site.to;
        if items.is_empty() {
            self.pass(site.from, end);
        }
        site.beside |= items.len() > 1;
        let mut bounds = vec![self.next_place()];
        for (index, item) in items.iter().enumerate() {
            site.to = if index + 1 == items.len() { end } else { self.state() };
            site.before = self.expr(item, site)?;
            site.from = site.to;
            bounds.push(self.next_place());
        }
        self.sequences.push(bounds);
        Some(site.before)
    }

    fn repeat(&mut self, repeat: Repeat, body: &'g Expr, site: Site) -> Option<Count> {
        if repeat == Repeat::Optional {
            let taken = self.expr(body, site)?;
            self.pass(site.from, site.to);
            return Some(taken.or(site.before));
        }
        let (first, from, to) = (self.next_place(), self.state(), self.state());
        self.pass(site.from, from);
        let once = self.expr(body, Site { from, to, beside: false, ..site })?;
        self.pass(to, from);
        self.pass(to, site.to);
        if repeat == Repeat::Star {
            self.pass(site.from, site.to);
        }
        self.repeats.push((first, self.next_place()));
        Some(if repeat == Repeat::Plus { once } else { site.before }.or_more())
    }

    /// A label names the children under it, apart from punctuation where there is anything else.
    fn label(&mut self, label: &'g str, body: &'g Expr, site: Site) -> Option<Count> {
        let (first, outer) = (self.next_place(), self.labels.len());
        if !self.labels.contains(&label) {
            self.labels.push(label);
        }
        let after = self.expr(body, Site { beside: false, ..site })?;
        self.labels.truncate(outer);

        let Automaton { places, fields } = &mut self.automaton;
        let children = || places[first..].iter().filter(|place| place.edge.child.is_some());
        if children().next().is_none() {
            return Some(after);
        }
        let only_punctuation = children().all(|place| place.is_punctuation);
        let field = fields.insert_full(FieldName::Label(label.to_owned()), false).0;
        for place in &mut places[first..] {
            let named = place.edge.child.is_some() && place.is_punctuation == only_punctuation;
            if named && !place.fields.contains(&field) {
                place.fields.push(field);
            }
        }
        Some(after)
    }

    fn fragment(&mut self, rule: RuleId, outer: Site) -> Option<Count> {
        let again = |open: &&mut Pasting| open.rule == rule && open.labels == self.labels;
        if let Some(open) = self.pasting.iter_mut().find(again) {
            open.is_recursive = true;
            let Site { from, to, .. } = open.site;
            self.pass(outer.from, from);
            self.pass(to, outer.to);
            return Some(outer.before.or_more());
        }

        let first = self.next_place();
        let site = Site { from: self.state(), to: self.state(), beside: false, ..outer };
        self.pass(outer.from, site.from);
        self.pasting.push(Pasting { rule, labels: self.labels.clone(), site, is_recursive: false });
        let mut counts = Vec::new();
        for top in &self.grammar.rules[rule].alternatives {
            *self.steps = self.steps.checked_sub(1)?;
            counts.push(match top.node {
                Some(kind) => self.child(Child::Kind(ChildKind::Node(kind)), site),
                None => self.expr(&top.alternative.expr, site)?,
            });
        }
        self.pass(site.to, outer.to);
        if self.pasting.pop()?.is_recursive {
            self.repeats.push((first, self.next_place()));
        }
        counts.into_iter().reduce(Count::or)
    }

    fn child(&mut self, child: Child, Site { from, to, before, beside }: Site) -> Count {
        let is_punctuation = beside
            && matches!(child, Child::Kind(ChildKind::Token(id)) if {
                let token = &self.grammar.tokens[id];
                token.literal.is_some() || token.origin != TokenOrigin::Declared
            });
        let edge = Edge { from, to, child: Some(child) };
        self.automaton.places.push(Place { edge, before, fields: Vec::new(), is_punctuation });
        Count { least: before.least + 1, ..before }
    }

    fn pass(&mut self, from: u32, to: u32) {
        self.automaton.places.push(Place {
            edge: Edge { from, to, child: None },
            before: Count { least: 0, exact: false },
            fields: Vec::new(),
            is_punctuation: false,
        });
    }

    fn state(&mut self) -> u32 {
        self.states += 1;
        self.states - 1
    }

    fn next_place(&self) -> usize {
        self.automaton.places.len()
    }

    /// Names the children that have no label, and marks the fields that can occur twice: those in
    /// a loop, and those in two items of one sequence.
    fn finish(mut self) -> Automaton {
        let Automaton { places, fields } = &mut self.automaton;
        for place in places.iter_mut().filter(|place| place.fields.is_empty()) {
            if let Some(child) = place.edge.child {
                place.fields.push(fields.insert_full(FieldName::Child(child), false).0);
            }
        }
        for (first, end) in self.repeats {
            for place in &mut places[first..end] {
                place.before.exact = false;
                place.fields.iter().for_each(|&field| fields[field] = true);
            }
        }
        for bounds in self.sequences {
            let mut first_item = FxHashMap::default();
            for (item, range) in bounds.windows(2).enumerate() {
                for &field in places[range[0]..range[1]].iter().flat_map(|place| &place.fields) {
                    fields[field] |= *first_item.entry(field).or_insert(item) != item;
                }
            }
        }
        self.automaton
    }
}
