//! The interpreter's stand-in for direct code: the same graph, as a row of steps for each node.
//!
//! One load tells both where a byte leads and, if nowhere, which token ends; self-loops run on
//! vectors. A mode that is not `direct`, and whatever the graph leaves out, is scanned in its table.

use ellkay_lowering::lexer::LexerTable;
use ellkay_lowering::scan::{self, Graph, NON_ASCII, NodeId, Outcome, Step};
use ellkay_runtime::machine::simd::{self, Mask, RangeSet};
use ellkay_runtime::machine::tables::LexerTables;
use ellkay_runtime::machine::{MISS, miss, scan_tables};

/// The most rows for one mode. Each takes about a kilobyte.
const MAX_ROWS: usize = 2048;

/// The most rows for all modes together.
const MAX_TOTAL_ROWS: usize = 4 * MAX_ROWS;

/// What a row does with a byte. A token's end follows from the action and not from a loaded value,
/// so that the processor can predict it and start on the next token.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Action {
    /// The token ends before the byte.
    EndBefore,
    /// The token ends with the byte.
    EndWith,
    Goto,
    /// Goes to a row and passes its run.
    Run,
    /// The token must be scanned in the table.
    Table,
}

#[derive(Clone, Copy)]
#[repr(align(4))]
struct Cell {
    /// A token kind or `MISS` for an end, and otherwise a row.
    target: u16,
    action: Action,
}

const TABLE: Cell = Cell { target: 0, action: Action::Table };

/// A row's self-loop.
#[derive(Clone)]
struct Run {
    /// Members that the set has no room for go through the row.
    members: RangeSet,
    /// A whole block if it takes every non-ASCII character too.
    non_ascii: Mask,
}

#[derive(Clone)]
pub(crate) struct Rows {
    rows: Vec<[Cell; 256]>,
    /// By row.
    runs: Vec<Run>,
    /// A copy of the first row for each of `LexerTable::entries`, which saves a load for each token.
    starts: Vec<[Cell; 256]>,
}

impl Rows {
    pub fn new(table: &LexerTable) -> Rows {
        let (mut rows, mut runs, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        for automaton in &table.automata {
            let first = rows.len();
            if automaton.direct && first + MAX_ROWS <= MAX_TOTAL_ROWS {
                let graph = scan::graph(table, &automaton.dfa, MAX_ROWS);
                rows.extend(graph.indices().map(|id| row(&graph, id, first)));
                runs.extend(graph.indices().map(|id| run(&graph, id)));
            }
            starts.push(rows.get(first).copied().unwrap_or([TABLE; 256]));
        }
        let starts = table.entries().into_iter().map(|id| starts[id.index()]).collect();
        Rows { rows, runs, starts }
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
        let Some(&byte) = input.get(start) else { return miss() };
        let mut cell = self.starts[usize::from(mode)][usize::from(byte)];
        let mut offset = start + 1;
        while cell.action != Action::EndWith {
            if cell.action == Action::Run {
                offset = self.runs[usize::from(cell.target)].skip(input, offset, utf8);
            } else if cell.action != Action::Goto {
                return scan_table(tables, mode, input, start);
            }
            let Some(&byte) = input.get(offset) else { return miss() };
            cell = self.rows[usize::from(cell.target)][usize::from(byte)];
            if cell.action == Action::EndBefore {
                break;
            }
            offset += 1;
        }
        (cell.target, offset)
    }
}

impl Run {
    /// It leaves the last bytes of the input to the row.
    #[inline(always)]
    fn skip(&self, input: &[u8], mut offset: usize, utf8: bool) -> usize {
        let non_ascii = if utf8 { self.non_ascii } else { 0 };
        while let Some(block) = input.get(offset..).and_then(<[u8]>::first_chunk) {
            let stops = self.members.mask(block, non_ascii) ^ simd::ALL;
            if stops != 0 {
                return offset + simd::first(stops);
            }
            unlikely();
            offset += block.len();
        }
        offset
    }
}

/// Keeps the compiler from preparing a loop for many rounds, when most runs take one.
#[cold]
#[inline(always)]
fn unlikely() {}

#[cold]
#[inline(never)]
fn scan_table(tables: &LexerTables, mode: u16, input: &[u8], start: usize) -> (u16, usize) {
    scan_tables(tables, mode, input, start)
}

/// A node's row, in a graph whose rows begin at `first`.
fn row(graph: &Graph, id: NodeId, first: usize) -> [Cell; 256] {
    std::array::from_fn(|byte| match graph[id].steps[byte.min(NON_ASCII)] {
        Step::Goto(target) => {
            let node = &graph[target];
            let is_run = target == id || (node.members != 0 && node.singly() == 0);
            let action = if is_run { Action::Run } else { Action::Goto };
            Cell { target: (first + target.index()) as u16, action }
        }
        Step::Finish(Outcome::Token { kind, back: 0 }) => {
            Cell { target: kind, action: Action::EndBefore }
        }
        Step::Finish(Outcome::Last { kind }) => Cell { target: kind, action: Action::EndWith },
        Step::Finish(Outcome::Miss | Outcome::Token { .. }) => {
            Cell { target: MISS, action: Action::EndWith }
        }
        Step::Enter(_) | Step::Finish(Outcome::Table | Outcome::Word { .. }) => TABLE,
    })
}

fn run(graph: &Graph, id: NodeId) -> Run {
    let node = &graph[id];
    // Text holds few control characters, so their ranges are the first to be left out.
    let mut ranges = scan::ranges(node.members, false);
    ranges.sort_by_key(|&(first, last)| std::cmp::Reverse((last >= b' ', last - first)));
    let takes_all = node.text.as_ref().is_some_and(Vec::is_empty);
    Run { members: RangeSet::new(&ranges), non_ascii: if takes_all { simd::ALL } else { 0 } }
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
