//! Longest match for the general lexer: it backs up, resumes across refills, and stays linear.

use core::ops::Range;

use super::context::{may_rescan, ContextTables};
use super::encodings::{Automaton, Visitor, DEAD};
use super::input::Source;
use super::overruns::{Overruns, SHORT_OVERRUN};
use super::tables::{LexerTables, NO_TOKEN};

/// The search for the longest match at `start`. It gives (kind, end), or (`NO_TOKEN`, `start`).
pub(super) struct Longest<'a> {
    pub tables: &'a LexerTables,
    pub context: Option<&'a ContextTables>,
    pub source: &'a mut dyn Source,
    pub overruns: &'a mut Overruns,
    pub mode: u16,
    pub start: usize,
}

impl Visitor for Longest<'_> {
    type Output = (u16, usize);

    fn visit<A: Automaton>(self, automaton: &A) -> (u16, usize) {
        let Longest { tables, context, source, overruns, mode, start } = self;
        let mut best = (NO_TOKEN, start);
        let mut state = automaton.start();
        let mut offset = start;
        let mut checkpoint = overruns.next_checkpoint(offset);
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
                if let Some((kind, distance)) = overruns.find(checkpoint, mode, state) {
                    if kind != NO_TOKEN {
                        best = (kind, checkpoint + distance);
                    }
                    break;
                }
                checkpoint = overruns.next_checkpoint(offset);
            } else if !source.refill() {
                let kind = tables.resolve(automaton.accept(state), None);
                if kind != NO_TOKEN {
                    best = (kind, offset);
                }
                break;
            }
        }
        let kept = if may_rescan(context, best.0) { start } else { best.1 };
        if offset > kept + SHORT_OVERRUN {
            record(automaton, &source.bytes()[..offset], start..kept, best, mode, overruns);
        }
        best
    }
}

/// Runs a scan again, and records its states after the text that is sure to be `kept`.
#[cold]
fn record(
    automaton: &dyn Automaton,
    bytes: &[u8],
    kept: Range<usize>,
    (kind, end): (u16, usize),
    mode: u16,
    overruns: &mut Overruns,
) {
    let mut state = automaton.start();
    for (offset, &byte) in (kept.start + 1..).zip(&bytes[kept.start..]) {
        state = automaton.step(state, byte);
        if offset > kept.end {
            let ending = if offset <= end { (kind, end - offset) } else { (NO_TOKEN, 0) };
            overruns.insert(offset, mode, state, ending);
        }
    }
}
