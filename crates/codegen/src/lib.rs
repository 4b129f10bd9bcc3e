//! Internal to Ellkay: the state table to source text.

pub mod rust;
pub mod writer;
