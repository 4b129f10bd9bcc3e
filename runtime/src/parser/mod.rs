//! The parser: two machines over one stack.
//!
//! The *general* machine runs the tables and does everything, recovery included. The *fast* one
//! knows only the ordinary case, keeps its state in registers and calls an inlined [`Sink`]. At
//! anything else it stops, and the general machine takes over until the way is clear again. So
//! there is one implementation of all that is subtle, whatever the grammar was compiled into.

mod cursor;
mod deferred;
mod engine;
mod expected;
mod fast;
mod general;
mod glance;
mod hindsight;
mod lookahead;
mod message;
pub mod moves;
mod near_miss;
mod recovery;
mod repair_tables;
mod report;
mod restart;
pub mod rows;
mod search;
mod sink;
mod stack;
mod steer;
mod tables;
mod trial;
mod unclosed;

pub(crate) use cursor::{Cursor, CURSOR_BYTE};
pub use deferred::{step, Ambiguity, Cost, DeferralTables, Profile, DEFAULT_MAX_WORK, DEFERRED};
pub(crate) use engine::{drive, Engine, Feed};
pub use fast::{Fast, Start, Stop, MOST_EVENTS, MOST_PUSHES, MOST_TAKES};
pub(crate) use hindsight::Hindsight;
#[cfg(feature = "std")]
pub(crate) use hindsight::HINDSIGHT_BYTES;
pub(crate) use near_miss::is_word_byte;
pub use repair_tables::{RepairTables, NAMES_ANYWHERE};
pub use sink::Sink;
pub use stack::DEFAULT_MAX_DEPTH;
pub use tables::{op, point_flag, ParserTables};
