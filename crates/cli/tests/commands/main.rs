//! The commands that check, generate, run and test grammars, through the binary.

mod checking;
mod deferring;
mod dumps;
mod encodings;
mod exploring;
mod generating;
mod importing;
mod line_ends;
mod pages;
mod parsing;
mod querying;
mod recipes {
    pub mod rename;
}
#[cfg(unix)]
mod rewriting;
mod samples;
mod scaffolding;
mod self_description;
mod session;
mod severities;
mod streaming;
mod targets;
mod testing;
mod tree_sitter;
