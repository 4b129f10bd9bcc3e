//! One constructor for each diagnostic of name resolution. See `docs/diagnostics/names.md`.

mod context;
mod names;
mod patterns;
mod rules;
mod wording;

pub(super) use self::context::*;
pub(super) use self::names::*;
pub(super) use self::patterns::*;
pub(super) use self::rules::*;
