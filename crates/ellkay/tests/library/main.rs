//! The public API: run-time grammars, trees, lines and build scripts.

mod building;
mod compiling;
mod growth;
mod labels;
mod lines;
mod queries;
mod shapes;
mod trees;
mod unbounded;
