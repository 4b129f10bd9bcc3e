//! The commands that check, generate, run and test grammars, through the binary.

mod checking;
mod dumps;
mod exploring;
mod generating;
mod pages;
mod parsing;
mod samples;
mod scaffolding;
mod self_description;
mod session;
mod streaming;
mod targets;
mod testing;
mod tree_sitter;
