//! A `Dfa` to one of the runtime's tables, each array in the narrowest integers that fit.
//!
//! `ellkay_runtime::machine::encodings` describes the layouts. Every table steps and accepts
//! exactly as the DFA does, though `packed` numbers the states its own way.

mod bitmap;
mod comb;
mod displace;
mod error;
mod packed;
mod tally;
mod widths;

pub use self::comb::encode as comb;
pub use self::error::EncodeError;
use self::widths::width;
use crate::dfa::{Accept, Dfa};
use ellkay_runtime::machine::encodings::{Comb, Flat, Ints, ModeTable};
use ellkay_runtime::machine::tables::{CONDITIONAL, NO_TOKEN};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Flat,
    Comb,
    Bitmap,
    Packed,
}

impl Encoding {
    pub const ALL: [Encoding; 4] =
        [Encoding::Flat, Encoding::Comb, Encoding::Bitmap, Encoding::Packed];

    /// As `--lexer` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Encoding::Flat => "flat",
            Encoding::Comb => "comb",
            Encoding::Bitmap => "bitmap",
            Encoding::Packed => "packed",
        }
    }
}

pub const MAX_CONDITIONS: usize = (u16::MAX - CONDITIONAL) as usize;
pub use packed::MAX_PACKED_CELLS;

/// The conditional accepts of all modes, numbered as the tables refer to them.
#[derive(Clone, Debug, Default)]
pub struct Conditions(IndexSet<Accept, FxBuildHasher>);

impl Conditions {
    /// The rows of `LexerTables::conditions`.
    pub fn rows(&self) -> Vec<u16> {
        let row = |accept: &Accept| {
            let columns = (0..=0x80).map(Some).chain([None]);
            columns.map(|next| accept.before(next).unwrap_or(NO_TOKEN)).collect::<Vec<_>>()
        };
        self.0.iter().flat_map(row).collect()
    }

    /// Each state's accept, as tables hold it.
    pub fn codes(&mut self, dfa: &Dfa) -> Result<Vec<u16>, EncodeError> {
        dfa.states().map(|state| self.code(dfa.accept(state))).collect()
    }

    fn code(&mut self, accept: &Accept) -> Result<u16, EncodeError> {
        match accept {
            Accept::None => Ok(NO_TOKEN),
            Accept::Token(token) => Ok(*token),
            Accept::Conditional(_) => match self.0.insert_full(accept.clone()).0 {
                row @ ..MAX_CONDITIONS => Ok(CONDITIONAL + row as u16),
                _ => Err(EncodeError::Conditions),
            },
        }
    }
}

pub fn encode(
    dfa: &Dfa,
    encoding: Encoding,
    conditions: &mut Conditions,
) -> Result<ModeTable, EncodeError> {
    let accepts = conditions.codes(dfa)?;
    Ok(match encoding {
        Encoding::Flat => match width(dfa.state_count() - 1) {
            1 => ModeTable::Flat8(flat(dfa, accepts, |state| state as u8)),
            2 => ModeTable::Flat16(flat(dfa, accepts, |state| state as u16)),
            _ => ModeTable::Flat32(flat(dfa, accepts, |state| state)),
        },
        Encoding::Comb => ModeTable::Comb(comb::encode(dfa, &accepts)),
        Encoding::Bitmap => ModeTable::Bitmap(bitmap::encode(dfa, &accepts)),
        Encoding::Packed => ModeTable::Packed(packed::encode(dfa, &accepts)?),
    })
}

/// The bytes in a table's arrays.
pub fn table_bytes(table: &ModeTable) -> usize {
    fn of_flat<I: Copy>(table: &Flat<I>) -> usize {
        table.classes.len() + size_of_val(&*table.targets) + size_of_val(&*table.accepts)
    }
    let of_ints = |arrays: [&Ints; 5]| -> usize {
        let bytes = |array: &Ints| match array {
            Ints::U8(values) => size_of_val(&**values),
            Ints::U16(values) => size_of_val(&**values),
            Ints::U32(values) => size_of_val(&**values),
        };
        arrays.into_iter().map(bytes).sum()
    };
    let of_comb = |table: &Comb| {
        let arrays =
            [&table.bases, &table.templates, &table.defaults, &table.accepts, &table.targets];
        table.classes.len() + table.checks.len() + of_ints(arrays)
    };
    match table {
        ModeTable::Flat8(table) => of_flat(table),
        ModeTable::Flat16(table) => of_flat(table),
        ModeTable::Flat32(table) => of_flat(table),
        ModeTable::Comb(table) => of_comb(table),
        ModeTable::Joint(mode) => of_comb(mode.table),
        ModeTable::Bitmap(table) => {
            let arrays =
                [&table.masks, &table.starts, &table.targets, &table.defaults, &table.accepts];
            table.classes.len() + of_ints(arrays)
        }
        ModeTable::Packed(table) => size_of_val(&*table.cells),
    }
}

/// What `table_bytes` would say of the flat table, without building it.
pub fn flat_bytes(dfa: &Dfa) -> usize {
    let row = dfa.class_count() * width(dfa.state_count() - 1) + size_of::<u16>();
    dfa.classes().len() + dfa.state_count() * row
}

fn flat<I: Copy>(dfa: &Dfa, accepts: Vec<u16>, narrow: impl Fn(u32) -> I) -> Flat<I> {
    let mut targets = vec![narrow(0); dfa.targets.len()];
    for state in dfa.states() {
        for (class, target) in dfa.row(state).iter().enumerate() {
            targets[class * dfa.state_count() + state.index()] = narrow(target.raw());
        }
    }
    Flat { classes: Cow::Owned(*dfa.classes()), targets: targets.into(), accepts: accepts.into() }
}
