//! An error in the input, apart from how it is shown.

use std::ops::Range;

use ellkay::Grammar;
use ellkay::runtime::{Error, ErrorKind};

pub struct Problem {
    pub span: Range<usize>,
    pub message: String,
    /// The offset of a token that is not closed.
    pub opener: Option<usize>,
    pub help: Option<&'static str>,
}

impl From<&Error<&Grammar>> for Problem {
    fn from(error: &Error<&Grammar>) -> Problem {
        let help = match error.kind() {
            ErrorKind::TooDeep => Some("`--max-depth` raises the limit"),
            ErrorKind::TooLarge => Some("`--format events` and `--quiet` take input of any length"),
            _ => None,
        };
        let opener = error.opener().map(|(_, offset)| offset);
        Problem { span: error.span(), message: error.to_string(), opener, help }
    }
}
