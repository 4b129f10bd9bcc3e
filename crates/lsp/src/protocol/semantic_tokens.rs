//! Spans of text to the protocol's semantic tokens, each of which counts from the one before it.

use std::ops::Range;

use lsp_types::{SemanticToken, SemanticTokens};

use super::position::Lines;

pub struct TokenWriter<'a> {
    lines: Lines<'a>,
    data: Vec<SemanticToken>,
    last_line: usize,
    last_start: usize,
}

impl<'a> TokenWriter<'a> {
    pub fn new(lines: Lines<'a>) -> Self {
        TokenWriter { lines, data: Vec::new(), last_line: 0, last_start: 0 }
    }

    /// Spans must come in order. Each is cut at line ends, since few clients take a token of several.
    pub fn push(&mut self, span: Range<usize>, token_type: u32, modifiers: u32) {
        let Lines { text, encoding, .. } = self.lines;
        let mut start = self.lines.clamp(span.start);
        for part in text[start..self.lines.clamp(span.end)].split(['\n', '\r']) {
            if !part.is_empty() {
                let line = self.lines.line_of(start);
                let from = self.last_start.max(self.lines.span(line).start);
                self.data.push(SemanticToken {
                    delta_line: (line - self.last_line) as u32,
                    delta_start: encoding.length(&text[from..start]),
                    length: encoding.length(part),
                    token_type,
                    token_modifiers_bitset: modifiers,
                });
                (self.last_line, self.last_start) = (line, start);
            }
            start += part.len() + 1;
        }
    }

    pub fn finish(self) -> SemanticTokens {
        SemanticTokens { result_id: None, data: self.data }
    }
}
