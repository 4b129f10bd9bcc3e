//! The two output streams, and whether they get colour.

use std::io::{self, BufWriter, StdoutLock, Write};

use annotate_snippets::{Group, Level, Renderer};
use anstream::adapter::strip_str;
use anstream::{AutoStream, ColorChoice};

/// The most diagnostics printed for one file.
pub const MOST_SHOWN: usize = 20;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Colour {
    Auto,
    Always,
    Never,
}

impl Colour {
    pub fn apply(self) {
        match self {
            Colour::Auto => ColorChoice::Auto,
            Colour::Always => ColorChoice::Always,
            Colour::Never => ColorChoice::Never,
        }
        .write_global();
    }
}

pub type Output = BufWriter<StdoutLock<'static>>;

/// Buffered standard output. Flush it, since dropping it hides errors.
pub fn output() -> Output {
    BufWriter::with_capacity(64 << 10, io::stdout().lock())
}

pub fn print(text: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes())?;
    out.flush()
}

pub fn stderr_has_colour() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// Writes to standard error. A failure there has nowhere to be told, and `eprint!` would panic.
pub fn tell(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

pub fn render(group: Group) -> String {
    let renderer = if stderr_has_colour() { Renderer::styled() } else { Renderer::plain() };
    // Long lines are cut beforehand, and must not be cut again.
    let text = renderer.term_width(usize::from(u16::MAX)).render(&[group]);
    // A snippet whose place is given apart from it begins with a line that holds only `:::`.
    let lines = text.lines().filter(|line| strip_str(line).to_string().trim() != ":::");
    lines.flat_map(|line| [line, "\n"]).collect()
}

pub fn error(message: &str) {
    tell(&render(Group::with_title(Level::ERROR.primary_title(message))));
}

pub fn warning(message: &str) {
    tell(&render(Group::with_title(Level::WARNING.primary_title(message))));
}

/// "1 token", "2 tokens".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
