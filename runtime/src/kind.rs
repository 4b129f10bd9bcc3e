//! What token kinds and node kinds have in common.

use core::fmt::Debug;

/// A kind of token or of node.
pub trait Kind: Copy + Eq + Debug {
    /// The name in the grammar. A token that has none goes by its literal, as a JSON string.
    fn name(&self) -> &str;

    /// The kind's number in its grammar's tables.
    #[doc(hidden)]
    fn id(&self) -> u16;
}
