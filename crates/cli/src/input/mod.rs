//! The text that commands examine: opening it, decoding it, and showing its errors.

mod decode;
mod history;
mod misencoding;
mod problem;
mod report;
mod source;

pub use decode::{Reader, Undecodable};
pub use history::{History, visible};
pub use misencoding::Misencoding;
pub use problem::Problem;
pub use report::{Report, render};
pub use source::{EncodingFlag, Source, check_stdin_once};

pub use crate::file_name::{is_stdin, name};
