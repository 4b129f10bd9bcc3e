//! `ellkay fmt` and `ellkay lsp`, through the binary.

mod client;
mod colours;
mod fmt;
mod language;
mod lsp;
mod lsp_protocol;
mod lsp_texts;
mod neovim;

const BINARY: &str = env!("CARGO_BIN_EXE_ellkay");
