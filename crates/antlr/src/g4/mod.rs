//! The text of one `.g4` file to its syntax tree. Reading stops at the first error.

pub mod ast;
mod declarations;
mod escapes;
mod expressions;
mod options;
mod scanner;

pub use declarations::parse;
pub use scanner::commented_out;
