//! Programs written against the first release. `README.md` says why they are never edited.

// One program runs on three copies of a parser.
#![allow(clippy::duplicate_mod)]

mod binary;
mod commands;
mod grammar_files;
mod library;
mod names;
mod stored;

use std::path::{Path, PathBuf};

/// The path of a file in `tests/release`.
fn frozen(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Declares a module that holds a file of `OUT_DIR`.
macro_rules! built {
    ($name:ident, $file:literal) => {
        pub mod $name {
            include!(concat!(env!("OUT_DIR"), "/", $file));
        }
    };
}
use built;

/// Today's code on today's runtime.
#[path = "."]
mod linked {
    use ellkay_runtime as runtime;
    crate::built!(calc, "calc.rs");
    mod api;
    mod views;
}

/// Today's code with its own copy of the runtime.
#[path = "."]
mod standalone {
    use calc::runtime;
    crate::built!(calc, "standalone/calc.rs");
    mod api;
    mod views;
}

/// The release's code on today's runtime.
#[path = "."]
mod released {
    use crate::stored::calc;
    use ellkay_runtime as runtime;
    mod api;
    mod views;
}
