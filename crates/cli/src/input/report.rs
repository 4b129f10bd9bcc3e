//! An input's errors on standard error: the first few with snippets, then a count.
//!
//! They are printed at the end of the input, since only then is it known whether they all come
//! from its encoding, which gets one message instead.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Snippet};
use ellkay::Grammar;
use ellkay::runtime::{Error, ErrorKind};

use super::history::{Excerpt, History};
use crate::outcome::Verdict;
use crate::terminal::{self, MOST_SHOWN, counted};

const CONVERT: &str = "convert the file to UTF-8, for example with `iconv -f ENCODING -t UTF-8`";

/// An error in the input.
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

pub struct Report<'a> {
    path: &'a Path,
    shown: Vec<String>,
    count: usize,
    /// The message for the first unmatched byte that is not UTF-8.
    not_utf8: Option<String>,
}

impl<'a> Report<'a> {
    pub fn new(path: &'a Path) -> Self {
        Report { path, shown: Vec::new(), count: 0, not_utf8: None }
    }

    /// Counts an error, and asks for its details if it is among the first.
    pub fn add(&mut self, history: &History, problem: impl FnOnce() -> Problem) {
        self.count += 1;
        if self.count > MOST_SHOWN {
            return;
        }
        let Problem { span, message, opener, help } = problem();
        let excerpt =
            |span: Range<usize>| history.excerpt(span.clone()).or_else(|| self.reread(span));
        let name = super::name(self.path);
        let mut group = titled(message);
        group = match excerpt(span.clone()) {
            Some(place) => snippets(group, &name, place, opener.and_then(|at| excerpt(at..at))),
            None => group.element(Level::NOTE.message(format!("at byte {} of {name}", span.start))),
        };
        self.shown
            .push(terminal::render(group.elements(help.map(|help| Level::HELP.message(help)))));
    }

    /// Looks at text that no token matches. Bytes that are not UTF-8 count only here, since a token
    /// that ends at a closer may hold any.
    pub fn unmatched(&mut self, history: &History, span: Range<usize>) {
        if self.not_utf8.is_some() {
            return;
        }
        let Some((byte, at)) = history.invalid_byte(span) else { return };
        let name = super::name(self.path);
        let title = format!("{name} is not valid UTF-8: byte 0x{byte:02X} is out of place");
        let cause = "it may be in a legacy code page such as Windows-1252, or be binary";
        self.not_utf8 = history.excerpt(at..at + 1).map(|place| {
            let group = snippets(titled(title), &name, place, None);
            terminal::render(
                group.elements([Level::NOTE.message(cause), Level::HELP.message(CONVERT)]),
            )
        });
    }

    /// Goes back for a place that streaming has left behind, which only a regular file allows.
    fn reread(&self, span: Range<usize>) -> Option<Excerpt> {
        if super::is_stdin(self.path) || !self.path.is_file() {
            return None;
        }
        let mut file = File::open(self.path).ok()?;
        let (mut history, mut chunk) = (History::new(Vec::new()), vec![0; 64 << 10]);
        while history.end() < span.start + chunk.len() {
            match file.read(&mut chunk).ok()? {
                0 => break,
                count => history.push(&chunk[..count]),
            }
        }
        history.excerpt(span)
    }

    pub fn finish(self, history: &History) -> Verdict {
        if self.count == 0 {
            return Verdict::Clean;
        }
        let name = super::name(self.path);
        let wide = history.wide_encoding().map(|encoding| {
            let title = format!("{name} looks like {encoding}, but input must be UTF-8");
            terminal::render(titled(title).element(Level::HELP.message(CONVERT)))
        });
        if let Some(message) = wide.or(self.not_utf8) {
            terminal::tell(&message);
            return Verdict::Faulty;
        }
        terminal::tell(&self.shown.join("\n"));
        if self.count > MOST_SHOWN {
            let (all, more) = (counted(self.count, "error"), self.count - MOST_SHOWN);
            terminal::tell(&format!("\n{name}: {more} more not shown ({all} in all)\n"));
        }
        Verdict::Faulty
    }
}

fn titled<'a>(message: String) -> Group<'a> {
    Group::with_title(Level::ERROR.primary_title(message))
}

fn snippets<'a>(
    group: Group<'a>,
    name: &str,
    place: Excerpt,
    opener: Option<Excerpt>,
) -> Group<'a> {
    // The renderer would count columns from the start of the excerpt.
    let origin = Origin::path(name.to_owned()).line(place.position.line);
    let group = group.element(origin.char_column(place.position.column));
    let snippet =
        |shown: &Excerpt| Snippet::source(shown.text.clone()).line_start(shown.position.line);
    let primary = snippet(&place).annotation(AnnotationKind::Primary.span(place.marked.clone()));
    let Some(opener) = opener else { return group.element(primary) };
    let label = AnnotationKind::Context.span(opener.marked.clone()).label("opened here");
    if opener.position.line == place.position.line && !place.is_cut && !opener.is_cut {
        group.element(primary.annotation(label))
    } else {
        group.element(snippet(&opener).annotation(label)).element(primary)
    }
}
