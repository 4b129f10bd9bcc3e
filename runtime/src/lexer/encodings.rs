//! The four ways to store one mode's DFA, behind one interface.
//!
//! Write a scan loop once, generic over `Automaton`. Generated code names its encoding's type;
//! the interpreter reaches it through `ModeTable::visit`, once a token rather than once a byte.

use alloc::borrow::Cow;

/// The state from which nothing matches, in every encoding. It accepts nothing and leads to itself.
pub const DEAD: u32 = 0;

/// A byte DFA.
pub trait Automaton {
    /// Where every token begins. It accepts nothing.
    fn start(&self) -> u32;

    /// The state after `byte`.
    fn step(&self, state: u32, byte: u8) -> u32;

    /// `NO_TOKEN`, a token kind, or a conditional accept for `LexerTables::resolve`.
    fn accept(&self, state: u32) -> u16;
}

/// Work that is compiled once for each encoding.
pub trait Visitor {
    /// What the work gives.
    type Output;

    /// Does the work.
    fn visit<A: Automaton>(self, automaton: &A) -> Self::Output;
}

/// One mode's DFA in any encoding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ModeTable {
    /// `flat`, with at most 256 states.
    Flat8(Flat<u8>),
    /// `flat`, with at most 65,536 states.
    Flat16(Flat<u16>),
    /// `flat`, with more.
    Flat32(Flat<u32>),
    /// `comb`.
    Comb(Comb),
    /// `bitmap`.
    Bitmap(Bitmap),
    /// `packed`.
    Packed(Packed),
    /// `comb`, in one table with other modes.
    Joint(Joint),
}

impl ModeTable {
    /// Runs `visitor` on the table as its own type.
    #[inline(always)]
    pub fn visit<V: Visitor>(&self, visitor: V) -> V::Output {
        match self {
            ModeTable::Flat8(table) => visitor.visit(table),
            ModeTable::Flat16(table) => visitor.visit(table),
            ModeTable::Flat32(table) => visitor.visit(table),
            ModeTable::Comb(table) => visitor.visit(table),
            ModeTable::Bitmap(table) => visitor.visit(table),
            ModeTable::Packed(table) => visitor.visit(table),
            ModeTable::Joint(table) => visitor.visit(table),
        }
    }

    /// The table behind dynamic dispatch, for paths where code size matters more than speed.
    #[inline]
    pub fn as_dyn(&self) -> &dyn Automaton {
        match self {
            ModeTable::Flat8(table) => table,
            ModeTable::Flat16(table) => table,
            ModeTable::Flat32(table) => table,
            ModeTable::Comb(table) => table,
            ModeTable::Bitmap(table) => table,
            ModeTable::Packed(table) => table,
            ModeTable::Joint(table) => table,
        }
    }
}

/// An array in the narrowest integers that hold its values. In a `static` the width is a
/// constant, so the match in `get` folds away.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ints {
    /// One byte each.
    U8(Cow<'static, [u8]>),
    /// Two bytes each.
    U16(Cow<'static, [u16]>),
    /// Four bytes each.
    U32(Cow<'static, [u32]>),
}

impl Ints {
    /// The value at `index`.
    #[inline(always)]
    pub fn get(&self, index: usize) -> u32 {
        match self {
            Ints::U8(values) => values[index].into(),
            Ints::U16(values) => values[index].into(),
            Ints::U32(values) => values[index],
        }
    }
}

/// Classes by states. A class's column is contiguous, so the multiplication depends on the byte
/// alone and stays out of the chain of loads that carries the state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flat<I: Copy + 'static> {
    /// Each byte's class.
    pub classes: Cow<'static, [u8; 256]>,
    /// The target at `class * accepts.len() + state`.
    pub targets: Cow<'static, [I]>,
    /// By state.
    pub accepts: Cow<'static, [u16]>,
}

impl<I: Copy + Into<u32>> Automaton for Flat<I> {
    #[inline(always)]
    fn start(&self) -> u32 {
        1
    }

    #[inline(always)]
    fn step(&self, state: u32, byte: u8) -> u32 {
        let column = usize::from(self.classes[usize::from(byte)]) * self.accepts.len();
        self.targets[column + state as usize].into()
    }

    #[inline(always)]
    fn accept(&self, state: u32) -> u16 {
        self.accepts[state as usize]
    }
}

/// Row displacement. A state stores only where it differs from its template, and a template only
/// where it differs from its default. A keyword's prefix thus costs one cell beside the
/// identifier state, and a step takes at most two probes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comb {
    /// Each byte's class.
    pub classes: Cow<'static, [u8; 256]>,
    /// By state: where its row begins. Different rows begin at different places.
    pub bases: Ints,
    /// By state: the state whose row fills the gaps in this one; a template names itself.
    pub templates: Ints,
    /// By state: the target where neither row has one.
    pub defaults: Ints,
    /// By cell: the class that it answers for.
    pub checks: Cow<'static, [u8]>,
    /// By cell.
    pub targets: Ints,
    /// By state.
    pub accepts: Ints,
}

impl Automaton for Comb {
    #[inline(always)]
    fn start(&self) -> u32 {
        1
    }

    #[inline(always)]
    fn step(&self, state: u32, byte: u8) -> u32 {
        let state = state as usize;
        let class = self.classes[usize::from(byte)];
        let own = self.bases.get(state) as usize + usize::from(class);
        if self.checks[own] == class {
            return self.targets.get(own);
        }
        let template = self.templates.get(state) as usize;
        let shared = self.bases.get(template) as usize + usize::from(class);
        if self.checks[shared] == class {
            self.targets.get(shared)
        } else {
            self.defaults.get(state)
        }
    }

    #[inline(always)]
    fn accept(&self, state: u32) -> u16 {
        self.accepts.get(state as usize) as u16
    }
}

/// One mode of a table that several have in common, so that their equal states are stored once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Joint {
    /// The mode's start state.
    pub start: u32,
    /// The states of all the modes.
    pub table: &'static Comb,
}

impl Automaton for Joint {
    #[inline(always)]
    fn start(&self) -> u32 {
        self.start
    }

    #[inline(always)]
    fn step(&self, state: u32, byte: u8) -> u32 {
        self.table.step(state, byte)
    }

    #[inline(always)]
    fn accept(&self, state: u32) -> u16 {
        self.table.accept(state)
    }
}

/// A bit for each class whose target is not the state's default; the set bits below it say where
/// that target is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bitmap {
    /// Each byte's class.
    pub classes: Cow<'static, [u8; 256]>,
    /// Masks a state: one for each 32 classes.
    pub words: usize,
    /// The mask at `state * words + class / 32`.
    pub masks: Ints,
    /// By mask: where its targets begin. Masks with the same targets share them.
    pub starts: Ints,
    /// One for each set bit.
    pub targets: Ints,
    /// By state.
    pub defaults: Ints,
    /// By state.
    pub accepts: Ints,
}

impl Automaton for Bitmap {
    #[inline(always)]
    fn start(&self) -> u32 {
        1
    }

    #[inline(always)]
    fn step(&self, state: u32, byte: u8) -> u32 {
        let class = usize::from(self.classes[usize::from(byte)]);
        let word = state as usize * self.words + class / 32;
        let mask = self.masks.get(word);
        let bit = 1 << (class % 32);
        if mask & bit == 0 {
            return self.defaults.get(state as usize);
        }
        self.targets.get((self.starts.get(word) + (mask & (bit - 1)).count_ones()) as usize)
    }

    #[inline(always)]
    fn accept(&self, state: u32) -> u16 {
        self.accepts.get(state as usize) as u16
    }
}

/// One array of cells, each a target in the high 24 bits and the byte that it answers for in the
/// low 8. A state is the offset of its row; the cell before holds its default, and the one before
/// that what happens at the end of input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packed {
    /// The offset of the start state.
    pub start: u32,
    /// Targets are offsets, or `STOP` plus the accept of the state that stops.
    pub cells: Cow<'static, [u32]>,
}

impl Packed {
    /// Marks a target that ends the scan.
    pub const STOP: u32 = 1 << 23;

    /// The state after `byte`, or `STOP` plus the accept of `state`, which must not be `DEAD`.
    #[inline(always)]
    pub fn follow(&self, state: u32, byte: u8) -> u32 {
        let default = self.cells[state as usize - 1];
        let cell = self.cells[state as usize + usize::from(byte)];
        (if cell as u8 == byte { cell } else { default }) >> 8
    }
}

impl Automaton for Packed {
    #[inline(always)]
    fn start(&self) -> u32 {
        self.start
    }

    #[inline(always)]
    fn step(&self, state: u32, byte: u8) -> u32 {
        if state == DEAD {
            return DEAD;
        }
        let target = self.follow(state, byte);
        if target < Self::STOP {
            target
        } else {
            DEAD
        }
    }

    #[inline(always)]
    fn accept(&self, state: u32) -> u16 {
        if state == DEAD {
            return 0;
        }
        (self.cells[state as usize - 2] >> 8) as u16
    }
}
