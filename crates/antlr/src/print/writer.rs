//! Output that has the source's line breaks, and its comments in their places. Spaces are left to the formatter.

use crate::g4::ast::{Comment, Gap, Place};

#[derive(Default)]
pub struct Writer<'a> {
    text: String,
    /// What must stand before the next text.
    gap: Option<Gap>,
    is_held: bool,
    /// Those of the current item that are not yet written.
    pub comments: &'a [Comment],
}

impl Writer<'_> {
    pub fn write(&mut self, text: &str) {
        let gap = self.gap.take().filter(|_| !self.text.is_empty());
        self.text += match gap {
            None | Some(Gap::Space) => " ",
            Some(Gap::NewLine) => "\n",
            Some(Gap::BlankLine) => "\n\n",
        };
        self.text += text;
        self.is_held = false;
    }

    pub fn leave(&mut self, gap: Gap) {
        self.gap = self.gap.max(Some(if self.is_held { gap.min(Gap::NewLine) } else { gap }));
    }

    /// No blank line will come before the next text.
    pub fn hold_together(&mut self) {
        self.is_held = true;
    }

    /// Text on lines of its own.
    pub fn line(&mut self, text: &str) {
        self.leave(Gap::NewLine);
        self.write(text);
        self.leave(Gap::NewLine);
    }

    /// A sentence of the importer's own.
    pub fn note(&mut self, note: &str) {
        self.line(&format!("// Imported: {note}."));
    }

    fn comments_while(&mut self, is_due: impl Fn(&Comment) -> bool) {
        while let Some((comment, later)) = self.comments.split_first().filter(|it| is_due(it.0)) {
            self.comments = later;
            let is_line = comment.text.starts_with("//");
            let has_lines = is_line && comment.text.contains('\n');
            self.leave(comment.place.gap.max(if has_lines { Gap::NewLine } else { Gap::Space }));
            self.write(&comment.text);
            self.leave(if is_line { Gap::NewLine } else { Gap::Space });
        }
    }

    pub fn comments_before(&mut self, offset: usize) {
        self.comments_while(|comment| comment.place.offset < offset);
    }

    /// Drops the comments in a part of the source that is quoted whole.
    pub fn skip_comments_before(&mut self, offset: usize) {
        self.comments =
            &self.comments[self.comments.partition_point(|it| it.place.offset < offset)..];
    }

    /// Before something that stood at `place`.
    pub fn reach(&mut self, place: Place) {
        self.comments_before(place.offset);
        self.leave(place.gap);
    }

    /// Before something that follows `=` or `|` directly, wherever it stood.
    pub fn reach_in_line(&mut self, place: Place) {
        self.comments_before(place.offset);
    }

    /// Ends a declaration that ended at `offset`. Comments that take a line follow it.
    pub fn end(&mut self, offset: usize) {
        self.comments_while(|it| {
            it.place.offset < offset && it.place.gap == Gap::Space && it.text.starts_with("/*")
        });
        self.write(";");
    }

    pub fn finish(self) -> String {
        self.text + "\n"
    }
}
