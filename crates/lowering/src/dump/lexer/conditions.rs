//! Sets of bytes and conditions on what stands before a token, much as a grammar would write them.

use crate::lexer::{AutomatonId, LexerTable, Row, TokenId};
use ellkay_automata::NextSet;
use indexmap::IndexMap;
use std::ops::RangeInclusive;

pub(super) type Bytes = Vec<RangeInclusive<u8>>;

/// The contexts in which a row scans with an automaton, unless that is all of them.
pub(super) fn when_used(lexer: &LexerTable, row: &Row, automaton: AutomatonId) -> Option<String> {
    let contexts = &lexer.contexts;
    let width = contexts.byte_class_count();
    // Last tokens that go with the same last bytes make one case.
    let mut cases: IndexMap<NextSet, Vec<usize>> = IndexMap::new();
    for offset in (0..contexts.count()).step_by(width) {
        let is_used = |byte| row.automata[offset + contexts.byte_offset(byte)] == automaton;
        let ascii = (0..0x80).filter(|&it| is_used(Some(it))).fold(0, |set, it| set | 1 << it);
        let bytes = NextSet { ascii, non_ascii: is_used(Some(0x80)), eof: is_used(None) };
        if bytes != NextSet::NONE {
            cases.entry(bytes).or_default().push(offset);
        }
    }
    let cases = cases.into_iter().map(|(bytes, offsets)| {
        let holds = |last: Option<TokenId>| {
            let offset = last.and_then(|last| contexts.token_offset(last));
            offsets.binary_search(&offset.unwrap_or(0)).is_ok()
        };
        Vec::from_iter(follows(lexer, &holds).into_iter().chain(after(bytes))).join(" and ")
    });
    Some(Vec::from_iter(cases).join(" or ")).filter(|text| !text.is_empty())
}

/// `follows(…)` or `not_follows(…)`, unless it always holds. `None` is the start of the input.
pub(super) fn follows(
    lexer: &LexerTable,
    holds: &dyn Fn(Option<TokenId>) -> bool,
) -> Option<String> {
    let kinds = lexer.kinds.indices().filter(|&id| lexer.contexts.token_offset(id).is_some());
    let (inside, outside): (Vec<_>, Vec<_>) =
        [None].into_iter().chain(kinds.map(Some)).partition(|&last| holds(last));
    // `not_follows` is what lets in unmatched text.
    let (action, set) = match holds(Some(lexer.unmatched)) {
        true => ("not_follows", Some(outside).filter(|set| !set.is_empty())?),
        false => ("follows", inside),
    };
    let names = set.into_iter().map(|last| last.map_or("START", |id| &lexer.kinds[id].name));
    Some(format!("{action}({})", Vec::from_iter(names).join(" | ")))
}

/// `after(…)` or `not_after(…)`, unless it always holds.
pub(super) fn after(set: NextSet) -> Option<String> {
    let (action, set) = match set {
        NextSet::ANY => return None,
        NextSet { non_ascii: true, .. } => ("not_after", set.complement()),
        _ => ("after", set),
    };
    let runs = bytes_of(set);
    let members = runs.iter().map(show_run).chain(set.eof.then(|| "START".to_owned()));
    Some(format!("{action}({})", Vec::from_iter(members).join(" | ")))
}

pub(super) fn bytes_of(set: NextSet) -> Bytes {
    let bytes: Vec<u8> = (0..=u8::MAX).filter(|&byte| set.contains(Some(byte))).collect();
    bytes.chunk_by(|low, high| low + 1 == *high).map(|run| run[0]..=run[run.len() - 1]).collect()
}

/// `'0'..'9' '_' 0xC2..0xDF`.
pub(super) fn show_bytes(bytes: &Bytes) -> String {
    Vec::from_iter(bytes.iter().map(show_run)).join(" ")
}

fn show_run(run: &RangeInclusive<u8>) -> String {
    let show = |byte: u8| match byte {
        b' '..=b'~' | b'\t' | b'\n' | b'\r' => format!("{:?}", char::from(byte)),
        _ => format!("0x{byte:02X}"),
    };
    match run.start() == run.end() {
        true => show(*run.start()),
        false => format!("{}..{}", show(*run.start()), show(*run.end())),
    }
}
