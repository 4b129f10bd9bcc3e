//! Longest match for the general lexer: it backs up, resumes across refills, and stays linear.

use super::encodings::{Automaton, Visitor, DEAD};
use super::failures::{Failures, SHORT_OVERRUN};
use super::input::Source;
use super::tables::{LexerTables, NO_TOKEN};

/// The search for the longest match at `start`. It gives (kind, end), or (`NO_TOKEN`, `start`).
pub(super) struct Longest<'a> {
    pub tables: &'a LexerTables,
    pub source: &'a mut dyn Source,
    pub failures: &'a mut Failures,
    pub mode: u16,
    pub start: usize,
}

impl Visitor for Longest<'_> {
    type Output = (u16, usize);

    fn visit<A: Automaton>(self, automaton: &A) -> (u16, usize) {
        let Longest { tables, source, failures, mode, start } = self;
        let mut best = (NO_TOKEN, start);
        let mut state = automaton.start();
        let mut offset = start;
        let mut checkpoint = failures.next_checkpoint(offset);
        'scan: loop {
            let bytes = source.bytes();
            for &byte in &bytes[offset..checkpoint.min(bytes.len())] {
                let kind = tables.resolve(automaton.accept(state), Some(byte));
                if kind != NO_TOKEN {
                    best = (kind, offset);
                }
                state = automaton.step(state, byte);
                if state == DEAD {
                    break 'scan;
                }
                offset += 1;
            }
            if offset == checkpoint {
                if failures.contains(checkpoint, mode, state) {
                    break;
                }
                checkpoint = failures.next_checkpoint(offset);
            } else if !source.refill() {
                let kind = tables.resolve(automaton.accept(state), None);
                if kind != NO_TOKEN {
                    best = (kind, offset);
                }
                break;
            }
        }
        if offset - best.1 > SHORT_OVERRUN {
            record(automaton, &source.bytes()[..offset], start, best.1, mode, failures);
        }
        best
    }
}

/// Runs a scan again, and records its states after `end`, from which it found no token.
#[cold]
fn record(
    automaton: &dyn Automaton,
    bytes: &[u8],
    start: usize,
    end: usize,
    mode: u16,
    failures: &mut Failures,
) {
    let mut state = automaton.start();
    for (offset, &byte) in bytes.iter().enumerate().skip(start) {
        state = automaton.step(state, byte);
        if offset >= end {
            failures.insert(offset + 1, mode, state);
        }
    }
}
