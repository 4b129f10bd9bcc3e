//! Why a DFA cannot be encoded.

/// What an encoding has no room for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EncodeError {
    /// More than `MAX_CONDITIONS` different conditional accepts, over all modes.
    Conditions,
    /// More than `MAX_PACKED_CELLS` cells.
    PackedCells,
}
