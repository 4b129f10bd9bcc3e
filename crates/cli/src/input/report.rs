//! An input's errors on standard error: the first few with snippets, then a count.
//!
//! A message about the input's encoding comes last, where no number of other errors crowds it out.

use std::io::Read;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Snippet};

use super::decode::Undecodable;
use super::history::{Excerpt, History};
use super::misencoding::Misencoding;
use super::problem::Problem;
use super::source::Source;
use crate::file_name::is_stdin;
use crate::outcome::Verdict;
use crate::terminal::{self, MOST_SHOWN, counted};

/// The bytes of one character in UTF-32.
const WIDEST_CHARACTER: usize = 4;

pub struct Report<'a> {
    source: Source<'a>,
    /// The first errors, each after its offset.
    shown: Vec<(usize, String)>,
    count: usize,
    first_unmatched: Option<usize>,
    /// The first place that is not in the input's encoding.
    misencoded: Option<(Misencoding, Option<Excerpt>)>,
}

impl<'a> Report<'a> {
    pub fn new(source: Source<'a>) -> Self {
        Report { source, shown: Vec::new(), count: 0, first_unmatched: None, misencoded: None }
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
        let name = self.source.name();
        let mut group = titled(message);
        let opened = opener.and_then(|at| excerpt(at..at));
        let out_of_sight = opener.filter(|_| opened.is_none());
        group = match excerpt(span.clone()) {
            Some(place) => snippets(group, &name, place, opened),
            None => group.element(Level::NOTE.message(format!("at byte {} of {name}", span.start))),
        };
        let note = out_of_sight.map(|at| Level::NOTE.message(format!("opened at byte {at}")));
        let group = group.elements(note).elements(help.map(|help| Level::HELP.message(help)));
        self.shown.push((span.start, terminal::render(group)));
    }

    /// Looks at text that no token matches. Bytes that are not UTF-8 count only here, since a token
    /// that ends at a closer may hold any.
    pub fn unmatched(&mut self, history: &History, span: Range<usize>) {
        self.first_unmatched.get_or_insert(span.start);
        if self.misencoded.is_none()
            && let Some((byte, offset)) = history.invalid_byte(span)
        {
            let cause = Misencoding::NotUtf8 { byte, offset };
            self.misencoded = Some((cause, history.excerpt(cause.span())));
        }
    }

    /// Takes what the decoder has found so far, once the input has been read up to it.
    pub fn undecodable(&mut self, history: &History, found: Option<Undecodable>) {
        let Some(found) = found.filter(|found| found.span().end <= history.end()) else { return };
        let place = self.misencoded.take().and_then(|(_, place)| place);
        let place = place.or_else(|| history.excerpt(found.span()));
        self.misencoded = Some((Misencoding::Undecodable(found), place));
    }

    /// The error about the input's encoding, if there is one. Call it after all the others.
    pub fn encoding_problem(&self, history: &History) -> Option<Problem> {
        let cause = self.wide_encoding(history).or(self.misencoded.as_ref().map(|found| found.0));
        cause.map(|cause| cause.problem(&self.source.name()))
    }

    /// A guess, so it is made only for an input that has errors, and was not decoded.
    fn wide_encoding(&self, history: &History) -> Option<Misencoding> {
        history.wide_encoding().filter(|_| self.count > 0 && self.source.encoding.is_none())
    }

    /// Goes back for a place that streaming has left behind, which only a regular file allows.
    fn reread(&self, span: Range<usize>) -> Option<Excerpt> {
        if is_stdin(self.source.path) || !self.source.path.is_file() {
            return None;
        }
        let mut reader = self.source.open().ok()?;
        let (mut history, mut chunk) = (History::new(Vec::new()), vec![0; 64 << 10]);
        while history.end() < span.start + chunk.len() {
            match reader.read(&mut chunk).ok()? {
                0 => break,
                count => history.push(&chunk[..count]),
            }
        }
        history.excerpt(span)
    }

    pub fn finish(mut self, history: &History) -> Verdict {
        let name = self.source.name();
        let mut place = self.misencoded.as_ref().and_then(|(_, place)| place.clone());
        if self.wide_encoding(history).is_some() {
            place = None;
            // If the grammar cannot read the first character, the errors from there on are noise.
            if let Some(noise) = self.first_unmatched.filter(|&at| at < WIDEST_CHARACTER) {
                self.shown.retain(|&(start, _)| start < noise);
            }
        }
        let about_encoding =
            self.encoding_problem(history).map(|problem| render(&problem.message, &name, place));
        let all = self.count + usize::from(about_encoding.is_some());
        let mut parts = Vec::from_iter(self.shown.into_iter().map(|(_, text)| text));
        parts.extend(about_encoding);
        if all > parts.len() {
            let (more, all) = (all - parts.len(), counted(all, "error"));
            parts.push(format!("{name}: {more} more not shown ({all} in all)\n"));
        }
        terminal::tell(&parts.join("\n"));
        Verdict::faulty_if(all > 0)
    }
}

/// An error, with its place in the file `name` if it has one.
pub fn render(message: &str, name: &str, place: Option<Excerpt>) -> String {
    let group = titled(message.to_owned());
    terminal::render(match place {
        Some(place) => snippets(group, name, place, None),
        None => group,
    })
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
