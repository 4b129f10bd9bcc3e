//! Where the passes of name resolution put their diagnostics, and the search for a near spelling.

use ellkay_syntax::Diagnostic;

/// Each search reads every name, so a file full of unknown names gets only this many.
const MAX_SEARCHES: usize = 50;
const MAX_NAME_LENGTH: usize = 64;

#[derive(Default)]
pub(super) struct Report {
    diagnostics: Vec<Diagnostic>,
    searches: usize,
}

impl Report {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Reports, for a caller that then has nothing to give.
    pub fn fail<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.push(diagnostic);
        None
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// In source order.
    pub fn into_diagnostics(mut self) -> Vec<Diagnostic> {
        self.diagnostics
            .sort_by_key(|diagnostic| diagnostic.labels.first().map(|label| label.span));
        self.diagnostics.dedup();
        self.diagnostics
    }

    /// The first candidate among the nearest, if it is within an edit for every three letters. Case
    /// and a leading `_` count only to break ties.
    pub fn nearest<'a>(
        &mut self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        self.searches += 1;
        if self.searches > MAX_SEARCHES || name.len() > MAX_NAME_LENGTH {
            return None;
        }
        let plain = |name: &str| name.trim_start_matches('_').to_ascii_lowercase();
        let wanted = plain(name);
        // Among names of one letter, any is an edit away from any other.
        let tolerance = (wanted.len() / 3).max(usize::from(wanted.len() > 1));
        candidates
            .into_iter()
            .filter(|candidate| candidate.len().abs_diff(name.len()) <= tolerance + 1)
            .map(|candidate| (strsim::osa_distance(&wanted, &plain(candidate)), candidate))
            .filter(|&(distance, _)| distance <= tolerance)
            .min_by_key(|&(distance, candidate)| (distance, strsim::osa_distance(name, candidate)))
            .map(|(_, candidate)| candidate)
    }
}
