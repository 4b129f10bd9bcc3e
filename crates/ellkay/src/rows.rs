//! The interpreter's stand-in for direct code: the same graph, as a row of steps for each node.
//!
//! One load tells both where a byte leads and, if nowhere, which token ends; self-loops run on
//! vectors. A mode that is not `direct`, and whatever the graph leaves out, is scanned in its table.

use ellkay_lowering::lexer::LexerTable;
use ellkay_lowering::scan::{self, Graph, NON_ASCII, NodeId, Outcome, Step};
use ellkay_runtime::machine::simd::{ByteRange, RangeSet};
use ellkay_runtime::machine::tables::LexerTables;
use ellkay_runtime::machine::{MISS, scan_tables};

/// The most rows for one mode. Each takes about a kilobyte.
const MAX_ROWS: usize = 512;

/// The most rows for all modes together.
const MAX_TOTAL_ROWS: usize = 8 * MAX_ROWS;

/// The kind that sends a token to the table.
const TABLE: u16 = MISS - 1;

/// The widest class whose runs are so often short that vectors wait for a second byte.
const NARROW: u32 = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Action {
    Finish,
    Goto,
    /// Goes to a row and passes its run.
    Run,
}

#[derive(Clone, Copy)]
#[repr(align(4))]
struct Cell {
    /// A token kind for `Finish`, and otherwise a row.
    target: u16,
    /// Where the token ends, from the byte under examination.
    end: i8,
    action: Action,
}

impl Cell {
    const fn finish(kind: u16, end: i8) -> Cell {
        Cell { target: kind, end, action: Action::Finish }
    }
}

#[derive(Clone)]
struct Row {
    cells: [Cell; 256],
    /// Bytes on which the row loops. Any that the set has no room for go through `cells`.
    run: RangeSet,
    /// All ones if it loops on every non-ASCII character too.
    non_ascii: u16,
}

#[derive(Clone)]
pub(crate) struct Rows {
    /// Row 0 sends everything to the table.
    rows: Vec<Row>,
    /// Each mode's first row.
    starts: Vec<u16>,
}

impl Rows {
    pub fn new(table: &LexerTable) -> Rows {
        let cells = [Cell::finish(TABLE, 0); 256];
        let mut rows = vec![Row { cells, run: RangeSet::new(&[]), non_ascii: 0 }];
        let mut starts = Vec::new();
        for automaton in &table.automata {
            let first = rows.len();
            if automaton.direct && first + MAX_ROWS <= MAX_TOTAL_ROWS {
                let graph = scan::graph(table, &automaton.dfa, MAX_ROWS);
                rows.extend(graph.indices().map(|id| row(&graph, id, first)));
                starts.push(first as u16);
            } else {
                starts.push(0);
            }
        }
        Rows {
            rows,
            starts: table.modes.iter().map(|mode| starts[mode.automaton.index()]).collect(),
        }
    }

    /// As `Scanner::scan`.
    #[inline(always)]
    pub fn scan(
        &self,
        tables: &LexerTables,
        mode: u16,
        input: &[u8],
        start: usize,
        utf8: bool,
    ) -> (u16, usize) {
        let mut row = &self.rows[usize::from(self.starts[usize::from(mode)])];
        let mut offset = start;
        while let Some(&byte) = input.get(offset) {
            let Cell { target, end, action } = row.cells[usize::from(byte)];
            if action == Action::Finish {
                if target == TABLE {
                    return scan_table(tables, mode, input, start);
                }
                return (target, offset.wrapping_add_signed(end.into()));
            }
            row = &self.rows[usize::from(target)];
            offset += 1;
            if action == Action::Run {
                let non_ascii = if utf8 { row.non_ascii } else { 0 };
                while let Some(block) = input[offset..].first_chunk() {
                    let stops = !row.run.mask(block, non_ascii);
                    if stops != 0 {
                        offset += stops.trailing_zeros() as usize;
                        break;
                    }
                    offset += block.len();
                }
            }
        }
        (MISS, start)
    }
}

#[cold]
#[inline(never)]
fn scan_table(tables: &LexerTables, mode: u16, input: &[u8], start: usize) -> (u16, usize) {
    scan_tables(tables, mode, input, start)
}

/// A node's row, in a graph whose rows begin at `first`.
fn row(graph: &Graph, id: NodeId, first: usize) -> Row {
    let cell = |step: Step| match step {
        Step::Goto(target) => {
            let is_run = target == id || graph[target].members.count_ones() > NARROW;
            let action = if is_run && RangeSet::IS_FAST { Action::Run } else { Action::Goto };
            Cell { target: (first + target.index()) as u16, end: 0, action }
        }
        Step::Finish(Outcome::Token { kind, back }) => Cell::finish(kind, -(back as i8)),
        Step::Finish(Outcome::Last { kind }) => Cell::finish(kind, 1),
        Step::Finish(Outcome::Miss) => Cell::finish(MISS, 0),
        Step::Enter(_) | Step::Finish(Outcome::Table | Outcome::Word { .. }) => {
            Cell::finish(TABLE, 0)
        }
    };
    let node = &graph[id];
    // Text holds few control characters, so their ranges are the first to be left out.
    let mut ranges: Vec<ByteRange> = scan::ranges(node.members, false);
    ranges.sort_by_key(|&(first, last)| std::cmp::Reverse((last >= b' ', last - first)));
    ranges.truncate(RangeSet::CAPACITY);
    Row {
        cells: std::array::from_fn(|byte| cell(node.steps[byte.min(NON_ASCII)])),
        run: RangeSet::new(&ranges),
        non_ascii: if node.text.as_ref().is_some_and(Vec::is_empty) { u16::MAX } else { 0 },
    }
}

#[cfg(test)]
mod tests {
    use crate::{LexerEncoding, Options};
    use ellkay_runtime::Kind;

    #[test]
    fn rows_give_the_tokens_of_the_table() {
        let source = r#"
            IF = "if";  NAME = /\p{XID_Start}\p{XID_Continue}*/;  WS = /[ \n]+/ -> skip;
            FLOAT = /[0-9]+\.[0-9]+/;  INT = /[0-9]+/ -> not_before('a');  DOT = ".";
            STRING = '"' !('"' | '\n' | '#' | '0' | 'q')* '"';  NOTE = /#[^\n\x{2028}]*/;"#;
        let pieces =
            ["if", "a", "1", ".", "\"", "#", "\n", "é", "\u{2028}", "a long name or text "];
        let rows = Options::new().compile(source).unwrap();
        let table = Options::new().lexer(LexerEncoding::Flat).compile(source).unwrap();
        let mut random = 1u32;
        let mut piece = || {
            random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            pieces[(random >> 16) as usize % pieces.len()]
        };
        for _ in 0..500 {
            let text: String = (0..40).map(|_| piece()).collect();
            let broken: Vec<u8> = text.bytes().filter(|&byte| byte != 0xa9).collect();
            let tokens = |grammar: &crate::Grammar| {
                let all = grammar.tokens(&text).chain(grammar.tokens(&broken));
                all.map(|token| (token.kind().id(), token.span())).collect::<Vec<_>>()
            };
            assert_eq!(tokens(&rows), tokens(&table), "{text:?}");
        }
    }
}
