//! Why a grammar could not be compiled, in a form that reads well wherever it is printed.

use std::fmt::{self, Debug, Display, Formatter};
use std::io;
use std::path::Path;
use std::sync::Arc;

use ellkay_runtime::Position;
use ellkay_syntax::{Sources, Totals, render};

/// The most diagnostics that an [`Error`] prints.
pub(crate) const MOST_PRINTED: usize = 20;

/// A grammar has errors, or a file could not be read or written.
///
/// `Debug` prints the same snippets as `Display`, so `main` can return it.
#[derive(thiserror::Error)]
#[error(transparent)]
pub struct Error(Cause);

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("{action}: {error}")]
    Io { action: String, error: io::Error },
    #[error("{}", Report(.0))]
    Grammar(Vec<Diagnostic>),
}

impl Error {
    /// `action` says what failed, as in "cannot start the compiler".
    pub(crate) fn io(action: impl Into<String>, error: io::Error) -> Error {
        Error(Cause::Io { action: action.into(), error })
    }

    pub(crate) fn file(verb: &str, path: &Path, error: io::Error) -> Error {
        Error::io(format!("cannot {verb} {}", path.display()), error)
    }

    pub(crate) fn grammar(diagnostics: Vec<Diagnostic>) -> Error {
        Error(Cause::Grammar(diagnostics))
    }

    /// The grammar's errors, warnings and advice. There are none if the cause is I/O.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match &self.0 {
            Cause::Io { .. } => &[],
            Cause::Grammar(diagnostics) => diagnostics,
        }
    }

    /// The cause, if it is I/O. An import that cannot be read is a diagnostic instead.
    pub fn io_error(&self) -> Option<&io::Error> {
        match &self.0 {
            Cause::Io { error, .. } => Some(error),
            Cause::Grammar(_) => None,
        }
    }
}

impl Debug for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

struct Report<'a>(&'a [Diagnostic]);

impl Display for Report<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let totals = Totals::of(self.0.iter().map(|one| &one.inner));
        let (count, noun) = match totals.errors {
            0 => (totals.warnings, "denied warning"),
            count => (count, "error"),
        };
        write!(f, "the grammar has {count} {noun}{}", if count == 1 { "" } else { "s" })?;
        let mut gravest_first: Vec<_> = self.0.iter().collect();
        gravest_first.sort_by_key(|one| one.inner.severity());
        for diagnostic in gravest_first.iter().take(MOST_PRINTED) {
            write!(f, "\n\n{diagnostic}")?;
        }
        match self.0.len().saturating_sub(MOST_PRINTED) {
            0 => Ok(()),
            more => write!(f, "\n\nand {more} more"),
        }
    }
}

/// An error, a warning or advice about a grammar. It displays with its source snippets.
#[derive(Clone)]
pub struct Diagnostic {
    inner: ellkay_syntax::Diagnostic,
    sources: Arc<Sources>,
}

impl Diagnostic {
    pub(crate) fn all(list: Vec<ellkay_syntax::Diagnostic>, sources: Sources) -> Vec<Diagnostic> {
        let sources = Arc::new(sources);
        list.into_iter().map(|inner| Diagnostic { inner, sources: sources.clone() }).collect()
    }

    /// The stable code, such as `E0301`, under which the manual explains it.
    pub fn code(&self) -> &str {
        self.inner.code.0
    }

    /// What is wrong, on one line.
    pub fn message(&self) -> &str {
        &self.inner.message
    }

    /// Whether it is an error rather than a warning or advice.
    pub fn is_error(&self) -> bool {
        self.inner.is_error()
    }

    /// The file and the place that it chiefly points at.
    pub fn location(&self) -> Option<(&str, Position)> {
        let span = self.inner.labels.first()?.span;
        let (line, column) = self.sources.line_column(span.file, span.start);
        Some((self.sources.name(span.file), Position { line, column }))
    }
}

impl Display for Diagnostic {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(render(&self.inner, &self.sources, false).trim_end())
    }
}

impl Debug for Diagnostic {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
