//! Internal to Ellkay: names, lints and LL(k) decisions.

pub mod decide;
pub mod grammar;
pub mod highlight;
pub mod lexers;
mod limits;
pub mod resolve;

pub use limits::Limits;
