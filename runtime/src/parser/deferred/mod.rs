//! Deferred decisions: those of `@unbounded` rules that a little lookahead cannot make.
//!
//! At such a decision the machine pauses. *Threads* follow all its choices in step, a token at a
//! time and with no events, until one reading is left. That reading's choices, those of nested
//! decisions too, are handed to the machine, which then parses the same tokens as it always does.

mod decide;
mod log;
mod profile;
mod readings;
mod rescan;
mod stacks;
mod tables;
mod threads;

pub use decide::DEFAULT_MAX_WORK;
pub(crate) use decide::{Deferrals, PAUSED};
pub use profile::{Ambiguity, Cost, Profile};
pub(crate) use tables::Graph;
pub use tables::{step, DeferralTables, DEFERRED};
