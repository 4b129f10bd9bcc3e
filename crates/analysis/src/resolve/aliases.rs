//! Which kinds a token may be reported as, by `as(KIND)`.

use index_vec::IndexVec;

use super::actions::Behaviour;
use super::declare::{Declarations, Form, TokenDecl};

/// What is wrong with reporting `token` as `kind`, and what to do about it. `kind` is nothing for a
/// literal that has no declaration.
pub(super) fn objection(
    token: TokenDecl,
    kind: Option<TokenDecl>,
    declared: &Declarations,
    behaviours: &IndexVec<TokenDecl, Behaviour>,
) -> Option<(&'static str, &'static str)> {
    const ANOTHER: &str = "name a token that is reported under its own kind";
    Some(match kind.map(|kind| (&declared.tokens[kind], &behaviours[kind])) {
        _ if kind == Some(token) => ("this is the token itself", "remove the action"),
        Some((it, _)) if it.is_fragment() => ("this is a fragment, and no token", ANOTHER),
        Some((it, _)) if matches!(it.form, Form::Layout) => ("only `@layout` makes this", ANOTHER),
        Some((_, it)) if it.is_more => ("this has `more`", ANOTHER),
        Some((_, it)) if it.alias.is_some() => ("this has `as` itself", ANOTHER),
        other => match (behaviours[token].trivia, other.is_some_and(|(_, it)| it.trivia)) {
            (false, true) => ("this is trivia", "add `skip`: both must be trivia, or neither"),
            (true, false) => {
                ("this is not trivia", "remove `skip`: both must be trivia, or neither")
            }
            _ => return None,
        },
    })
}
