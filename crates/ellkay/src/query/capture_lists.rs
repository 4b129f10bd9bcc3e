//! The captures of matches in progress, and the rule that only the longest matches count.
//!
//! A list is its last cell, which points to the list before it, so lists share their beginnings and
//! grow in constant time. Equal lists are one cell. Each cell also has a skew-binary jump pointer
//! (Myers' random-access stack), so that a capture is found in a long list in logarithmic time.

use std::cmp::Reverse;
use std::iter;

use index_vec::{IndexVec, define_index_type, index_vec};
use rustc_hash::FxHashMap;

use super::predicate::CaptureId;

define_index_type! {
    pub(super) struct ListId = u32;
}

impl ListId {
    pub const EMPTY: ListId = ListId::from_raw_unchecked(0);
}

/// Up to this many lists are compared in pairs. More get an index.
const FEW: usize = 8;
/// A table that has grown beyond this is not kept, since each clearing would take long.
const MOST_KEPT: usize = 256;

/// One captured node or token. They ascend along a list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Captured {
    /// Its place in the tree's preorder.
    pub slot: u32,
    pub name: CaptureId,
}

#[derive(Clone, Copy)]
struct Cell {
    captured: Captured,
    previous: ListId,
    jump: ListId,
    length: u32,
}

/// The limit on steps is passed.
pub(super) struct Exhausted;

/// The steps that may still be taken.
pub(super) struct Budget(pub usize);

impl Budget {
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.0 = self.0.checked_sub(steps).ok_or(Exhausted)?;
        Ok(())
    }
}

pub(super) struct CaptureLists {
    cells: IndexVec<ListId, Cell>,
    known: FxHashMap<(ListId, Captured), ListId>,
}

impl CaptureLists {
    pub fn new() -> CaptureLists {
        let captured = Captured { slot: 0, name: CaptureId::HIDDEN };
        let empty = Cell { captured, previous: ListId::EMPTY, jump: ListId::EMPTY, length: 0 };
        CaptureLists { cells: index_vec![empty], known: FxHashMap::default() }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.cells.truncate(1);
        if self.known.capacity() > MOST_KEPT {
            self.known = FxHashMap::default();
        }
        self.known.clear();
    }

    pub fn append(&mut self, list: ListId, captured: Captured) -> Result<ListId, Exhausted> {
        let cells = &mut self.cells;
        if cells.len() >= ListId::MAX_INDEX {
            return Err(Exhausted);
        }
        Ok(*self.known.entry((list, captured)).or_insert_with(|| {
            let (last, landing) = (cells[list], cells[cells[list].jump]);
            let is_even =
                last.length - landing.length == landing.length - cells[landing.jump].length;
            let jump = if is_even { landing.jump } else { list };
            cells.push(Cell { captured, previous: list, jump, length: last.length + 1 })
        }))
    }

    pub fn length(&self, list: ListId) -> usize {
        self.cells[list].length as usize
    }

    pub fn backward(&self, list: ListId) -> impl Iterator<Item = Captured> {
        let cells =
            iter::successors(Some(self.cells[list]), |cell| Some(self.cells[cell.previous]));
        cells.take(self.length(list)).map(|cell| cell.captured)
    }

    /// Puts a list's captures at the end of `out`.
    pub fn read(&self, list: ListId, out: &mut Vec<Captured>) {
        let start = out.len();
        out.extend(self.backward(list));
        out[start..].reverse();
    }

    /// Drops repeats, and each list whose captures are all in a longer one.
    #[inline]
    pub fn keep_longest(
        &self,
        lists: &mut Vec<ListId>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        if lists.len() > 1 { self.drop_contained(lists, budget) } else { Ok(()) }
    }

    fn drop_contained(
        &self,
        lists: &mut Vec<ListId>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        budget.spend(lists.len())?;
        lists.sort_unstable_by_key(|&list| (Reverse(self.length(list)), list));
        lists.dedup();
        // `lists[..kept]` stay. The first `longer` of them are longer than the one at hand, and if
        // those are many, `holders` tells which of the first `indexed` hold each capture.
        let (mut kept, mut longer, mut indexed) = (0, 0, 0);
        let mut holders: FxHashMap<Captured, Vec<ListId>> = FxHashMap::default();
        for at in 0..lists.len() {
            let list = lists[at];
            if kept > 0 && self.length(lists[kept - 1]) > self.length(list) {
                longer = kept;
            }
            let mut rivals = &lists[..longer];
            if longer > FEW && list != ListId::EMPTY {
                for &holder in &lists[indexed..longer] {
                    budget.spend(self.length(holder))?;
                    self.backward(holder)
                        .for_each(|it| holders.entry(it).or_default().push(holder));
                }
                indexed = longer;
                let holding = |it| holders.get(&it).map_or(&[][..], Vec::as_slice);
                let fewest = self.backward(list).take(FEW).map(holding).min_by_key(|it| it.len());
                rivals = fewest.unwrap_or_default();
            }
            if !self.is_within_any(list, rivals, budget)? {
                lists[kept] = list;
                kept += 1;
            }
        }
        lists.truncate(kept);
        Ok(())
    }

    fn is_within_any(
        &self,
        list: ListId,
        rivals: &[ListId],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        for &rival in rivals {
            let (mut part, mut whole) = (list, rival);
            loop {
                budget.spend(1)?;
                if part == ListId::EMPTY {
                    return Ok(true);
                }
                let wanted = self.cells[part].captured;
                whole = self.up_to(whole, wanted);
                if whole == part {
                    return Ok(true);
                }
                if self.length(whole) < self.length(part) || self.cells[whole].captured != wanted {
                    break;
                }
                (part, whole) = (self.cells[part].previous, self.cells[whole].previous);
            }
        }
        Ok(false)
    }

    /// The beginning of a list, without what comes after `last`. The empty list's cell is the least.
    fn up_to(&self, mut list: ListId, last: Captured) -> ListId {
        while self.cells[list].captured > last {
            let Cell { previous, jump, .. } = self.cells[list];
            list = if self.cells[jump].captured > last { jump } else { previous };
        }
        list
    }
}
