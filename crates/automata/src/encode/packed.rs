//! The `packed` encoding. It reads bytes, not classes, so a step is two independent loads.

use super::displace::displace;
use super::error::EncodeError;
use super::tally::Tally;
use crate::dfa::{Dfa, StateId};
use ellkay_runtime::machine::encodings::Packed;

/// Offsets have to stay below the bit that marks a stop.
pub const MAX_PACKED_CELLS: usize = Packed::STOP as usize;

/// The cells before a state's offset: the end of input, and the default.
const HEADER: u16 = 2;

pub fn encode(dfa: &Dfa, accepts: &[u16]) -> Result<Packed, EncodeError> {
    // The dead state has no row: a stop takes its place.
    let live = || dfa.states().skip(1);
    let mut tally = Tally::new(dfa);
    let (mut defaults, mut rows) = (Vec::new(), Vec::new());
    let mut cell_count = 0;
    for state in live() {
        let row = dfa.row(state);
        let targets = dfa.classes().iter().map(|&class| row[usize::from(class)]);
        let default = tally.commonest(targets.clone());
        let others = (HEADER..).zip(targets).filter(|&(_, target)| target != default);
        let columns: Vec<u16> = (0..HEADER).chain(others.map(|(column, _)| column)).collect();
        cell_count += columns.len();
        if cell_count > MAX_PACKED_CELLS {
            return Err(EncodeError::PackedCells);
        }
        defaults.push(default);
        rows.push(columns);
    }
    let bases = displace(&rows);
    let offset = |state: StateId| bases[state.index() - 1] + usize::from(HEADER);
    let length = live().map(offset).max().unwrap_or(0) + 256;
    if length > MAX_PACKED_CELLS {
        return Err(EncodeError::PackedCells);
    }

    // A cell that is no transition must answer for a byte that leads to it from no state. Byte 0
    // does unless a state begins at the cell, and then byte 1 does: headers keep states two apart.
    let mut cells = vec![0; length];
    for state in live() {
        cells[offset(state)] = 1;
    }
    for ((state, columns), default) in live().zip(&rows).zip(defaults) {
        let stop = Packed::STOP | u32::from(accepts[state.index()]);
        let code = |target| if target == StateId::DEAD { stop } else { offset(target) as u32 };
        let at = offset(state);
        cells[at - 2] |= stop << 8;
        cells[at - 1] |= code(default) << 8;
        for &column in &columns[HEADER.into()..] {
            let byte = (column - HEADER) as u8;
            cells[at + usize::from(byte)] = code(dfa.step(state, byte)) << 8 | u32::from(byte);
        }
    }
    Ok(Packed { start: offset(StateId::START) as u32, cells: cells.into() })
}
