//! How a command ends.

use std::io;
use std::path::{Path, PathBuf};

use crate::{file_name, terminal};

pub type Outcome = Result<Verdict, Failure>;

/// What a command that ran found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Clean,
    Faulty,
}

impl Verdict {
    pub fn faulty_if(faulty: bool) -> Verdict {
        if faulty { Verdict::Faulty } else { Verdict::Clean }
    }
}

/// Why a command could not run.
#[derive(Debug)]
pub enum Failure {
    Message(String),
    /// The cause has been printed.
    Reported,
    /// Nobody reads the output any more, which is no fault.
    ClosedPipe,
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Failure {
        Failure::Message(message.into())
    }

    pub fn reading(path: &Path, error: io::Error) -> Failure {
        Failure::new(format!("cannot read {}: {error}", file_name::name(path)))
    }

    pub fn report(&self) {
        if let Failure::Message(message) = self {
            terminal::error(message);
        }
    }
}

/// For errors in writing standard output. All others name their file, through `Failure::reading`.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::new(format!("cannot write the output: {error}")),
        }
    }
}

impl From<ellkay::Error> for Failure {
    fn from(error: ellkay::Error) -> Failure {
        Failure::new(error.to_string())
    }
}

/// Refuses an `--out` that is one of the files being read.
pub fn check_not_a_source<'a>(
    out: &Path,
    mut sources: impl Iterator<Item = &'a PathBuf>,
) -> Result<(), Failure> {
    let Ok(out) = out.canonicalize() else { return Ok(()) };
    match sources.find(|source| source.canonicalize().is_ok_and(|source| source == out)) {
        Some(source) => Err(Failure::new(format!("`--out` would overwrite {}", source.display()))),
        None => Ok(()),
    }
}

/// Runs `each` on every item, though some fail, and gives the worst outcome.
pub fn worst_of<T>(items: &[T], mut each: impl FnMut(&T) -> Outcome) -> Outcome {
    let mut worst = Ok(Verdict::Clean);
    for item in items {
        worst = match each(item) {
            Ok(verdict) => worst.map(|worst| verdict.max(worst)),
            Err(Failure::ClosedPipe) => return Err(Failure::ClosedPipe),
            Err(failure) => {
                failure.report();
                Err(Failure::Reported)
            }
        };
    }
    worst
}
