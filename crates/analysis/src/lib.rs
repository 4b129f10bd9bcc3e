//! Internal to Ellkay: names, lints and LL(k) decisions.

pub mod grammar;
mod limits;

pub use limits::Limits;
