//! What to suggest for a name that is not known.

/// How much of a name is compared, since that takes quadratic time.
const MOST_COMPARED: usize = 64;
/// How many names are offered when none is close.
const MOST_OFFERED: usize = 3;

/// The end of a message, such as "; did you mean `call`?". It is empty if no name is known.
pub(super) fn suggest<'a>(wanted: &str, known: impl Iterator<Item = &'a str>) -> String {
    let start = |name: &str| name.chars().take(MOST_COMPARED).collect::<String>();
    let plain = |name: &str| start(name).to_lowercase();
    let (written, wanted) = (start(wanted), plain(wanted));
    let mut known: Vec<&str> = known.collect();
    // Case only breaks ties.
    let edits = |name: &&str| {
        (strsim::osa_distance(&wanted, &plain(name)), strsim::osa_distance(&written, &start(name)))
    };
    match known.iter().copied().min_by_key(edits) {
        None => String::new(),
        Some(name) if edits(&name).0 <= (wanted.len() / 3).max(1) => {
            format!("; did you mean `{name}`?")
        }
        Some(_) => {
            // This measure favours a common start, as `call_expression` has with `call`.
            let likeness = |name: &str| strsim::jaro_winkler(&wanted, &plain(name));
            known.sort_by(|a, b| likeness(b).total_cmp(&likeness(a)));
            known.truncate(MOST_OFFERED);
            let verb = if known.len() == 1 { "is" } else { "are" };
            format!("; the nearest {verb} {}", list(known.into_iter()))
        }
    }
}

/// "`a`, `b`, `c`", cut short if it is long.
pub(super) fn list<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let listed: Vec<_> = names.by_ref().take(12).map(|name| format!("`{name}`")).collect();
    match names.count() {
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}
