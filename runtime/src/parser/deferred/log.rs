//! What threads chose, and which of several ways to one place wins.
//!
//! A thread's history is a chain of cells, from its latest back to `ROOT`. Where threads meet, both
//! histories are kept and neither is judged, since most threads die. Only a survivor's are, in time
//! linear in its cells: a pass backwards finds the cells that lead to it, and a walk forwards takes
//! the earliest choice among them each time.
//!
//! A rule that several callers share is a *frame* of its own. Its cells go back to its *base*, the
//! cell of its first caller, and each caller gets one cell that stands for the whole call.

use alloc::vec;
use alloc::vec::Vec;

pub(crate) const NONE: u32 = u32::MAX;
pub(crate) const ROOT: u32 = 0;

/// `other` is the arm that was taken.
const CHOICE: u32 = NONE - 1;
/// `other` is how many soft keywords were read as names.
const COST: u32 = NONE - 2;
/// `before` and `other` are two ways to one place, and lead nowhere else.
const MERGE: u32 = NONE - 3;

#[derive(Clone, Copy)]
struct Cell {
    before: u32,
    other: u32,
    /// One of the three above. Anything less makes this a call: it is the callee's base, and `other`
    /// is the callee's last cell.
    tag: u32,
}

/// A cell as one frame's backward pass found it.
#[derive(Clone, Copy, Default)]
struct Mark {
    pass: u32,
    /// The first of the cells that come directly after it, and the next of those that it is among.
    child: u32,
    sibling: u32,
}

/// What a walk comes by where there are several readings. Cells are numbered as they are made, so
/// these tell when.
pub(crate) enum Sighting {
    /// `arm` won over so many others.
    Parting {
        arm: u32,
        rivals: usize,
        cell: u32,
    },
    Meeting {
        cell: u32,
    },
}

#[derive(Default)]
pub(crate) struct Log {
    cells: Vec<Cell>,
    has_costs: bool,
    has_merges: bool,
    marks: Vec<Mark>,
    pass: u32,
    todo: Vec<u32>,
    calls: Vec<u32>,
}

impl Log {
    pub fn clear(&mut self) {
        self.cells.clear();
        self.add(NONE, 0, COST);
        (self.has_costs, self.has_merges) = (false, false);
        if self.pass > NONE / 2 {
            self.marks.clear();
            self.pass = 0;
        }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn truncate(&mut self, length: usize) {
        self.cells.truncate(length);
    }

    #[inline(always)]
    fn add(&mut self, before: u32, other: u32, tag: u32) -> u32 {
        self.cells.push(Cell { before, other, tag });
        self.cells.len() as u32 - 1
    }

    #[inline(always)]
    pub fn choice(&mut self, before: u32, arm: u32) -> u32 {
        self.add(before, arm, CHOICE)
    }

    pub fn keyword_as_name(&mut self, before: u32) -> u32 {
        self.has_costs = true;
        self.add(before, 1, COST)
    }

    #[inline(always)]
    pub fn call(&mut self, before: u32, base: u32, last: u32) -> u32 {
        self.add(before, last, base)
    }

    /// A new cell for either history.
    pub fn either(&mut self, one: u32, other: u32) -> u32 {
        self.has_merges = true;
        self.add(one, other, MERGE)
    }

    /// Makes `kept` stand for `newcomer` too. The thread that came first may have gone on since,
    /// so its cell is changed in place. That is sound because no other thread has that cell: each
    /// gets a new one wherever threads part.
    pub fn merge(&mut self, kept: u32, newcomer: u32) {
        let Cell { before, other, tag } = self.cells[kept as usize];
        let copy = self.add(before, other, tag);
        self.cells[kept as usize] = Cell { before: copy, other: newcomer, tag: MERGE };
        self.has_merges = true;
    }

    /// The arms of the history that wins among those that end at `last`.
    pub fn settle(&mut self, last: u32, arms: &mut Vec<u32>) {
        self.drop_dearer(last);
        self.walk(last, arms, |_| {});
    }

    /// Cuts each merge down to the side that reads fewer soft keywords as names, if one does.
    pub fn drop_dearer(&mut self, last: u32) {
        if !(self.has_costs && self.has_merges) {
            return;
        }
        let mut costs = vec![NONE; self.cells.len()];
        let mut todo = Vec::from([(last, ROOT)]);
        while let Some(&(id, base)) = todo.last().filter(|_| last != ROOT) {
            let Cell { before, other, tag } = self.cells[id as usize];
            let other_base = if tag == MERGE { base } else { tag };
            let cost = |cell: u32, base: u32| if cell == base { 0 } else { costs[cell as usize] };
            let one = cost(before, base);
            let two = match tag {
                CHOICE => 0,
                COST => other,
                _ => cost(other, other_base),
            };
            if one == NONE {
                todo.push((before, base));
            } else if two == NONE {
                todo.push((other, other_base));
            } else {
                todo.pop();
                costs[id as usize] = if tag == MERGE { one.min(two) } else { one + two };
                if tag == MERGE && one != two {
                    let before = if one < two { before } else { other };
                    self.cells[id as usize] = Cell { before, other: 0, tag: COST };
                }
            }
        }
    }

    /// The arms of the least history that ends at `last`.
    pub fn walk(&mut self, last: u32, arms: &mut Vec<u32>, mut sight: impl FnMut(Sighting)) {
        arms.clear();
        self.marks.resize(self.marks.len().max(self.cells.len()), Mark::default());
        self.pass += 1;
        self.reach(last, ROOT);
        let (mut at, mut next) = (ROOT, self.link(ROOT));
        loop {
            if next == NONE {
                // The frame has ended at `at`, which tells the caller which of its ways goes on.
                let Some(mut call) = self.calls.pop() else { return };
                while self.cells[call as usize].other != at {
                    call = self.marks[call as usize].sibling;
                }
                at = call;
            } else {
                match self.cells[next as usize].tag {
                    CHOICE => {
                        at = self.earliest(next, &mut sight);
                        arms.push(self.cells[at as usize].other);
                    }
                    COST => at = next,
                    MERGE => {
                        sight(Sighting::Meeting { cell: self.cells[next as usize].before });
                        at = next;
                    }
                    base => {
                        // One call, which may have ended at several tokens. Its own choices tell.
                        self.calls.push(next);
                        self.pass += 1;
                        while next != NONE {
                            self.reach(self.cells[next as usize].other, base);
                            next = self.marks[next as usize].sibling;
                        }
                        (at, next) = (base, self.link(base));
                        continue;
                    }
                }
            }
            next = self.marks[at as usize].child;
        }
    }

    /// Of a list of choices at one fork, the one with the first arm.
    #[inline(always)]
    fn earliest(&self, first: u32, sight: &mut impl FnMut(Sighting)) -> u32 {
        let (mut best, mut oldest, mut rivals) = (first, first, 0);
        let mut rival = self.marks[first as usize].sibling;
        while rival != NONE {
            if self.cells[rival as usize].other < self.cells[best as usize].other {
                best = rival;
            }
            (oldest, rivals) = (oldest.min(rival), rivals + 1);
            rival = self.marks[rival as usize].sibling;
        }
        if rivals > 0 {
            // A merge takes the number of the cell that it replaces.
            let cell = oldest.min(self.marks[oldest as usize].child);
            sight(Sighting::Parting { arm: self.cells[best as usize].other, rivals, cell });
        }
        best
    }

    #[inline(always)]
    fn reach(&mut self, id: u32, base: u32) {
        if id != base && self.marks[id as usize].pass != self.pass {
            self.marks[id as usize] = Mark { pass: self.pass, child: NONE, sibling: NONE };
            self.todo.push(id);
        }
    }

    /// Links all that leads from `base` to the cells reached so far, and gives the first child of
    /// `base`. Its own mark is left alone, since it belongs to a caller's frame.
    fn link(&mut self, base: u32) -> u32 {
        let mut first = NONE;
        while let Some(id) = self.todo.pop() {
            let Cell { before, other, tag } = self.cells[id as usize];
            self.reach(before, base);
            let children =
                if before == base { &mut first } else { &mut self.marks[before as usize].child };
            self.marks[id as usize].sibling = core::mem::replace(children, id);
            if tag == MERGE {
                self.reach(other, base);
                self.marks[other as usize].child = id;
            }
        }
        first
    }
}
