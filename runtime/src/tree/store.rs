//! The flat form of a tree: every node and token in one preorder array of 8-byte slots.
//!
//! A slot holds where its element starts and how many slots its subtree takes. Tokens cover the
//! input without holes, so an element ends where the slot after its subtree starts; a sentinel
//! closes the array. Slot 0 is the root.

use alloc::vec::Vec;

/// Set in the tag of everything but a node, whose tag is the size of its subtree.
const LEAF: u16 = 0x8000;
pub(super) const TOKEN: u16 = LEAF;
pub(super) const TRIVIA: u16 = LEAF | 1;
pub(super) const GARBAGE: u16 = LEAF | 2;
/// Where recovery left out a required child. Only typed views see it.
pub(super) const GAP: u16 = LEAF | 3;
/// The tag of a node with this many slots or more. `Store::large` has the true size.
pub(super) const HUGE: u16 = 0x3fff;
/// A node with fewer slots than this is found from its children by a short backward scan.
pub(super) const LARGE: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub start: u32,
    pub kind: u16,
    pub tag: u16,
}

impl Slot {
    #[inline]
    pub fn is_node(self) -> bool {
        self.tag & LEAF == 0
    }
}

/// The root, or a node of `LARGE` slots or more.
#[derive(Clone, Copy)]
pub(super) struct Large {
    pub index: u32,
    pub size: u32,
}

/// From slot `from` up to the next run, the innermost large ancestor is `owner`.
#[derive(Clone, Copy)]
struct Run {
    from: u32,
    owner: u32,
}

#[derive(Clone)]
pub(super) struct Store {
    pub slots: Vec<Slot>,
    large: Vec<Large>,
    runs: Vec<Run>,
}

impl Store {
    /// `slots` ends with the sentinel; `large` is in preorder and begins with the root.
    pub fn new(slots: Vec<Slot>, mut large: Vec<Large>) -> Store {
        let mut runs = Vec::with_capacity(2 * large.len());
        let mut open: Vec<Large> = Vec::new();
        let past_the_end = Large { index: u32::MAX, size: 0 };
        for &node in large.iter().chain([&past_the_end]) {
            while let [.., outer, inner] = open[..] {
                let end = inner.index + inner.size;
                if end > node.index {
                    break;
                }
                runs.push(Run { from: end, owner: outer.index });
                open.pop();
            }
            if node.size > 0 {
                runs.push(Run { from: node.index + 1, owner: node.index });
                open.push(node);
            }
        }
        large.retain(|node| node.size >= u32::from(HUGE));
        large.shrink_to_fit();
        Store { slots, large, runs }
    }

    #[inline]
    pub fn slot(&self, index: u32) -> Slot {
        self.slots[index as usize]
    }

    /// The slot that follows the subtree at `index`.
    #[inline]
    pub fn after(&self, index: u32) -> u32 {
        match self.slot(index).tag {
            size @ 0..HUGE => index + u32::from(size),
            HUGE => index + self.huge_size(index),
            _ => index + 1,
        }
    }

    #[cold]
    fn huge_size(&self, index: u32) -> u32 {
        self.large[self.large.partition_point(|node| node.index < index)].size
    }

    /// At most `LARGE` steps and a binary search, however wide or deep the tree is.
    pub fn parent(&self, index: u32) -> Option<u32> {
        let run = self.runs.partition_point(|run| run.from <= index).checked_sub(1)?;
        let owner = self.runs[run].owner;
        let near = index.saturating_sub(LARGE as u32).max(owner + 1)..index;
        let small = near.rev().find(|&at| {
            let slot = self.slot(at);
            slot.is_node() && at + u32::from(slot.tag) > index
        });
        Some(small.unwrap_or(owner))
    }

    pub fn next_sibling(&self, index: u32) -> Option<u32> {
        let end = self.after(self.parent(index)?);
        (self.after(index)..end).find(|&at| self.slot(at).tag != GAP)
    }

    /// Climbs the right edge of that sibling. Each slot is on one such edge, so asking for every
    /// element of a tree is linear.
    pub fn previous_sibling(&self, index: u32) -> Option<u32> {
        let parent = self.parent(index)?;
        let mut after = index;
        while after > parent + 1 {
            let mut sibling = after - 1;
            while let Some(above) = self.parent(sibling).filter(|&above| above != parent) {
                sibling = above;
            }
            if self.slot(sibling).tag != GAP {
                return Some(sibling);
            }
            after = sibling;
        }
        None
    }

    /// The token that holds the byte at `offset`: the last slot that starts there or sooner.
    pub fn token_at(&self, offset: usize) -> Option<u32> {
        let after = self.slots.partition_point(|slot| slot.start as usize <= offset);
        (after < self.slots.len()).then(|| after as u32 - 1)
    }

    pub fn heap_size(&self) -> usize {
        self.slots.capacity() * size_of::<Slot>()
            + self.large.capacity() * size_of::<Large>()
            + self.runs.capacity() * size_of::<Run>()
    }
}
