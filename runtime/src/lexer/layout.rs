//! The off-side rule: measures each line's indentation and keeps the stack of open blocks.

use alloc::vec::Vec;

use crate::simd;

const TAB_STOP: usize = 8;
const FORM_FEED: u8 = 0x0c;

/// One step from the open blocks towards a line's indentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Indent,
    Dedent,
    BadDedent,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    column: usize,
    /// The column of the last bad dedent out of this block, or else `column`. Lines there count
    /// as part of the block, so that one mistake gives one error.
    tolerated: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Indentation {
    /// The open blocks, without the outermost one at column 0.
    pub blocks: Vec<Block>,
    /// Whether the line has had no real token yet.
    pub at_line_start: bool,
    /// Whether the line has had nothing but indentation yet.
    measuring: bool,
    /// Bytes ahead of the indentation that are no part of it.
    ignored: usize,
    column: usize,
}

impl Indentation {
    pub fn new() -> Self {
        Self { blocks: Vec::new(), at_line_start: true, measuring: true, ignored: 0, column: 0 }
    }

    /// Leaves out a byte order mark that the grammar's own tokens will match.
    pub fn ignore(&mut self, bytes: usize) {
        self.ignored = bytes;
    }

    #[inline]
    pub fn start_line(&mut self) {
        self.at_line_start = true;
        self.measuring = true;
        self.ignored = 0;
        self.column = 0;
    }

    /// Takes in the line's next token, which is the first `length` bytes of `rest`. Measuring tokens
    /// reads each byte once, whatever the grammar calls a line break.
    #[inline]
    pub fn measure(&mut self, rest: &[u8], length: usize, is_real: bool) {
        if !self.measuring {
            return;
        }
        self.measuring = !is_real;
        // Nearly all indentation is a few spaces, which take no loop.
        let block = rest.first_chunk().filter(|_| self.ignored == 0);
        let others = block.map_or(0, |block| simd::mask(&[(b' ', b' ')], block) ^ simd::ALL);
        if others != 0 && simd::first(others) == length {
            self.column += length;
        } else {
            self.measure_bytes(&rest[..length]);
        }
    }

    #[inline]
    fn measure_bytes(&mut self, text: &[u8]) {
        for &byte in text {
            match byte {
                _ if self.ignored > 0 => self.ignored -= 1,
                b' ' => self.column += 1,
                b'\t' => self.column += TAB_STOP - self.column % TAB_STOP,
                FORM_FEED => self.column = 0,
                _ => {
                    // A continuation in the first column leaves it to the next line to be indented.
                    self.measuring &= self.column == 0 && matches!(text, [.., b'\n' | b'\r']);
                    return;
                }
            }
        }
    }

    /// The next step ahead of the line's first real token, if any is left.
    #[inline]
    pub fn next_step(&self) -> Option<Step> {
        let (column, outer) = (self.column, self.blocks.iter().rev().nth(1));
        let Some(block) = self.blocks.last() else { return (column > 0).then_some(Step::Indent) };
        if column == block.column || column == block.tolerated {
            None
        } else if column > block.column {
            Some(Step::Indent)
        } else if column <= outer.map_or(0, |outer| outer.column) {
            Some(Step::Dedent)
        } else {
            Some(Step::BadDedent)
        }
    }

    #[inline]
    pub fn take(&mut self, step: Step) {
        let column = self.column;
        match step {
            Step::Indent => self.blocks.push(Block { column, tolerated: column }),
            Step::Dedent => drop(self.blocks.pop()),
            Step::BadDedent => {
                self.blocks.last_mut().into_iter().for_each(|it| it.tolerated = column)
            }
        }
    }

    /// Closes the innermost block, if one is open.
    pub fn close_block(&mut self) -> bool {
        self.blocks.pop().is_some()
    }
}
