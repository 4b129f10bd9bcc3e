//! The lexer's part of the runtime's `ContextTables`.

use ellkay_analysis::grammar::{Token, TokenId};
use ellkay_analysis::lexers::{Row, RowOwner};
use ellkay_runtime::machine::context::{ContextTables, MORE, ORDINARY};
use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;

use super::table::LexerTable;

impl LexerTable {
    /// Whether any token has `follows`, `after`, their opposites, `more`, `as` or `instead_of`.
    pub fn has_context(&self) -> bool {
        self.kinds.iter().any(|token| {
            token.looks_behind()
                || token.is_more
                || token.alias.is_some()
                || !token.instead_of.is_empty()
        })
    }

    /// It leaves `symbols` and `kinds` empty, since they depend on the rules.
    pub fn pack_context(&self) -> ContextTables {
        let (rescans, lists) = self.pack_rescans();
        let tokens = self.kinds.iter_enumerated().flat_map(|(id, token)| {
            let reported = token.alias.unwrap_or(id);
            let course = match token {
                Token { is_more: true, .. } => MORE,
                Token { trivia: false, instead_of, .. } if instead_of.is_empty() => lists[reported],
                _ => ORDINARY,
            };
            [
                reported.raw().into(),
                self.contexts.token_offset(reported).unwrap_or(0) as u32,
                course,
            ]
        });
        let bytes = (0..=0x80).map(Some).chain([None]);
        ContextTables {
            tokens: tokens.collect(),
            symbols: Vec::new().into(),
            kinds: Vec::new().into(),
            bytes: bytes.map(|byte| self.contexts.byte_offset(byte) as u32).collect(),
            scans: self.pack_scans().into(),
            width: self.contexts.count() as u32,
            rescans: rescans.into(),
        }
    }

    fn pack_scans(&self) -> Vec<u32> {
        let mut first_entries = index_vec![0; self.automata.len()];
        for (entry, automaton) in self.entries().into_iter().enumerate().rev() {
            first_entries[automaton] = entry as u32;
        }
        let first_entries: &IndexVec<_, u32> = &first_entries;
        let pack_row = |Row { owner, automata }: &Row| {
            let entries = automata.iter().map(|&automaton| match *owner {
                RowOwner::Mode(mode) if self.modes[mode].automaton == automaton => {
                    mode.raw().into()
                }
                _ => first_entries[automaton],
            });
            entries.collect::<Vec<u32>>()
        };
        self.rows.iter().flat_map(pack_row).collect()
    }

    /// All the lists, and for each kind as reported the offset of its own, or else `ORDINARY`.
    fn pack_rescans(&self) -> (Vec<u32>, IndexVec<TokenId, u32>) {
        let mut lists: IndexMap<TokenId, Vec<[u32; 3]>> = IndexMap::new();
        for (row, Row { owner, .. }) in (0..).zip(&self.rows) {
            let RowOwner::Rescan(token) = *owner else { continue };
            let modes = self.modes.iter_enumerated();
            let homes = modes.filter(|(_, mode)| mode.tokens.binary_search(&token).is_ok());
            let entries: Vec<[u32; 3]> =
                homes.map(|(mode, _)| [mode.raw().into(), token.raw().into(), row]).collect();
            for &replaced in &self.kinds[token].instead_of {
                lists.entry(replaced).or_default().extend(&entries);
            }
        }
        let mut words = if lists.is_empty() { Vec::new() } else { vec![0, 0] };
        let mut offsets = index_vec![ORDINARY; self.kinds.len()];
        let mut known = IndexMap::new();
        for (&replaced, list) in &lists {
            offsets[replaced] = *known.entry(list).or_insert_with(|| {
                let offset = words.len() as u32;
                words.push(list.len() as u32);
                words.extend(list.as_flattened());
                offset
            });
        }
        (words, offsets)
    }
}
