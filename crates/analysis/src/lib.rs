//! Internal to Ellkay: names, lints and LL(k) decisions.

pub mod grammar;
mod limits;
pub mod resolve;

pub use limits::Limits;
