//! What is said once all files are searched, and the exit status.

use super::search::Searched;
use crate::outcome::{Failure, Outcome, Verdict};
use crate::terminal::{self, counted};

/// How many of the files with syntax errors are named.
const MOST_NAMED: usize = 3;

#[derive(Default)]
pub struct Summary {
    searched: usize,
    binary: usize,
    broken: usize,
    first_broken: Vec<String>,
    has_match: bool,
    has_failed: bool,
}

impl Summary {
    pub fn fail(&mut self, failure: &Failure) {
        failure.report();
        self.has_failed = true;
    }

    pub fn add(&mut self, searched: Searched) {
        let Searched::Text { name, has_match, has_errors } = searched else {
            return self.binary += 1;
        };
        self.searched += 1;
        self.has_match |= has_match;
        self.broken += usize::from(has_errors);
        if has_errors && self.broken <= MOST_NAMED {
            self.first_broken.push(name);
        }
    }

    pub fn finish(self) -> Outcome {
        if self.broken > 0 {
            let more = match self.broken - self.first_broken.len() {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            let (all, names) = (counted(self.searched, "file"), self.first_broken.join(", "));
            terminal::warning(&format!(
                "{} of {all} had syntax errors: {names}{more}",
                self.broken
            ));
        }
        if self.binary > 0 {
            terminal::warning(&format!("skipped {}", counted(self.binary, "binary file")));
        }
        if self.has_failed {
            return Err(Failure::Reported);
        }
        if self.searched == 0 {
            terminal::warning("no file was searched; see `--glob`, `--hidden` and `--no-ignore`");
        }
        Ok(Verdict::faulty_if(!self.has_match))
    }
}
