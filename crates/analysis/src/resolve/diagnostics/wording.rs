//! Phrases that several diagnostics share.

use ellkay_syntax::Diagnostic;

/// The most names that one message lists.
pub(super) const LISTED: usize = 6;

/// "`a`", "`a` and `b`", or "`a`, `b`, … and 7 more".
pub(super) fn listing<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    let rest = names.len().saturating_sub(LISTED);
    let mut words: Vec<String> = names.take(LISTED).map(|name| format!("`{name}`")).collect();
    words.extend((rest > 0).then(|| format!("{rest} more")));
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => words.concat(),
    }
}

pub(super) fn suggest(
    diagnostic: Diagnostic,
    nearest: Option<&str>,
    otherwise: impl Into<String>,
) -> Diagnostic {
    diagnostic.help(nearest.map_or(otherwise.into(), |name| format!("did you mean `{name}`?")))
}
