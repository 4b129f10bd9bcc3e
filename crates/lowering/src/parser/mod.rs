//! The parser's half of the state table. Each pass is a file, and `machine` is what they work on.

mod brackets;
pub(crate) mod build;
mod choice_numbers;
mod fork_index;
pub(crate) mod layout;
pub mod machine;
pub(crate) mod message_names;
mod moves;
pub(crate) mod optimize;
pub mod pack;
mod pack_context;
mod pack_repairs;
mod pack_sets;
mod pack_threads;
pub mod plan;
pub(crate) mod references;
mod rows;
mod thread_chains;
pub(crate) mod threads;
pub(crate) mod validate;
