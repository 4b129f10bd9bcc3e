//! The peers, each set up as its manual advises for speed, and each given a `&str`.
//!
//! Where a peer and Ellkay report the same things, both fold them into the same `Checksum`.

pub mod lalrpop;
pub mod lelwel;
pub mod logos_json;
#[cfg(feature = "languages")]
pub mod logos_lua;
pub mod pest;
pub mod simd_json;
