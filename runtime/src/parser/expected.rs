//! Reads from the stack what would have been accepted, and where the parse could go on.

use alloc::vec::Vec;

use crate::parser::general::General;
use crate::parser::stack::{verdict, Stack, Verdict, NO_OPENER, SEARCH_DEPTH};
use crate::parser::tables::{point_flag, ParserTables, Point};

/// An item that is still to come, in the rule at `depth` on the stack.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub id: u32,
    pub point: Point,
    pub depth: usize,
}

impl Place {
    pub fn is_optional(&self) -> bool {
        self.point.flags & point_flag::OPTIONAL != 0
    }
}

/// Walks what remains of each open rule, from the innermost outwards.
pub(crate) struct Remainder {
    next: u32,
    depth: usize,
    floor: usize,
}

impl Remainder {
    /// From `state`, through at most `frames` callers.
    pub fn new(tables: &ParserTables, stack: &Stack, state: u32, frames: usize) -> Self {
        let floor = stack.depth.saturating_sub(frames);
        Remainder { next: tables.point_of(state), depth: stack.depth, floor }
    }

    pub fn next(&mut self, tables: &ParserTables, stack: &Stack) -> Option<Place> {
        while self.next == 0 {
            if self.depth == self.floor {
                return None;
            }
            self.depth -= 1;
            self.next = tables.point_of(stack.frames[self.depth].state);
        }
        let place = Place { id: self.next, point: tables.point(self.next), depth: self.depth };
        self.next = place.point.next;
        Some(place)
    }

    /// The next item that can begin with `kind`.
    pub fn find(&mut self, tables: &ParserTables, stack: &Stack, kind: u16) -> Option<Place> {
        loop {
            let place = self.next(tables, stack)?;
            if tables.contains(place.point.first, kind) {
                return Some(place);
            }
            if !tables.contains(place.point.sync, kind) {
                self.next = 0;
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct Expected {
    /// In order of id.
    pub symbols: Vec<u16>,
    /// The first item that cannot be left out.
    pub required: Option<Place>,
    /// Whether `symbols` are those of all a deferral's readings, and not just of the one that won.
    pub is_foreseen: bool,
    /// Inside a deferral, the steps that its threads have come to.
    pub steps: Vec<u32>,
}

impl Expected {
    pub fn requires(&self, tables: &ParserTables, symbol: u16) -> bool {
        self.required.is_some_and(|place| tables.contains(place.point.first, symbol))
    }
}

impl General<'_> {
    /// What `state` and its callers accept. `found` is not among it: the sets know nothing of a
    /// non-associative operator that has just been used.
    pub fn expected_at(&self, state: u32, found: u16) -> Expected {
        let (tables, stack) = (self.tables, &self.engine.stack);
        let accepted = |&symbol: &u16| {
            let by_callers = || verdict(tables, stack.callers(), symbol) == Verdict::Accepted;
            symbol != found && tables.goes_on(state, symbol).unwrap_or_else(by_callers)
        };
        let mut remainder = Remainder::new(tables, stack, state, SEARCH_DEPTH);
        let mut places = core::iter::from_fn(|| remainder.next(tables, stack));
        let required = places.find(|place| !place.is_optional());
        let symbols = (0..self.supply.symbols()).filter(accepted).collect();
        Expected { symbols, required, is_foreseen: false, steps: Vec::new() }
    }

    /// What a node of a deep decision has edges for.
    pub fn expected_ahead(&self, node: u32, found: u16) -> Vec<u16> {
        let tables = self.tables;
        let accepted = |&symbol: &u16| {
            symbol != found && tables.edges(node).any(|(set, _)| tables.contains(set, symbol))
        };
        (0..self.supply.symbols()).filter(accepted).collect()
    }

    /// Whether the end of input would have been accepted.
    pub fn may_end(&self, expected: &Expected) -> bool {
        expected.symbols.iter().any(|&symbol| self.supply.kind_of(symbol) == 0)
    }
}

/// The items from `state` up to `end`, which is left out. With each, whether it closes a bracket that
/// is open.
pub(crate) fn passed<'a>(
    tables: &'a ParserTables,
    stack: &'a Stack,
    state: u32,
    end: Option<Place>,
) -> impl Iterator<Item = (Place, bool)> + 'a {
    let mut remainder = Remainder::new(tables, stack, state, SEARCH_DEPTH);
    // The depth of a rule in which the walk has passed an opener: that bracket never opened.
    let mut unopened = None;
    let is_before_end =
        move |it: &Place| end.is_none_or(|end| (it.id, it.depth) != (end.id, end.depth));
    core::iter::from_fn(move || remainder.next(tables, stack)).take_while(is_before_end).map(
        move |place| {
            if place.point.flags & point_flag::OPENS != 0 {
                unopened = Some(place.depth);
            }
            (place, place.point.closes != 0 && unopened != Some(place.depth))
        },
    )
}

/// The innermost bracket that the input has opened, and whose closer stands between `state` and `end`.
pub(crate) fn unclosed(
    tables: &ParserTables,
    stack: &Stack,
    state: u32,
    end: Option<Place>,
) -> Option<(Place, usize)> {
    let closers = passed(tables, stack, state, end).filter(|item| item.1);
    closers.map(|(place, _)| (place, stack.frames[place.depth].opener)).find(|it| it.1 != NO_OPENER)
}
