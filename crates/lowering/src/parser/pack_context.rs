//! Completes the lexer's `ContextTables` with the symbols that the parser reads.

use ellkay_analysis::decide::{Alphabet, Gaps};
use ellkay_analysis::grammar::{Gap, TokenId};
use ellkay_runtime::machine::context::{ContextTables, START_COLUMN};
use indexmap::IndexSet;

use crate::parser::pack_threads::deferring_rules;
use crate::parser::rows::word;
use crate::table::StateTable;

fn remark(alphabet: &Alphabet, symbol: usize) -> Option<&'static str> {
    let (kind, gaps) = (alphabet.kind(symbol.into()), alphabet.gaps(symbol.into()));
    (gaps != Gaps::ALL && kind != alphabet.unmatched()).then(|| gaps.describe().1)
}

/// How messages say where a token stands. They are the last of the parser's words.
pub fn remarks(alphabet: &Alphabet) -> IndexSet<&'static str> {
    (0..alphabet.size()).filter_map(|symbol| remark(alphabet, symbol)).collect()
}

/// Nothing unless a token or a test depends on what stands before it.
pub fn pack_context(table: &StateTable) -> Option<ContextTables> {
    let (lexer, alphabet) = (&table.lexer, &*table.machine.alphabet);
    if !lexer.has_context() && !alphabet.is_split() {
        return None;
    }
    let symbols = lexer.kinds.iter_enumerated().flat_map(|(id, token)| {
        Gap::ALL.map(|gap| u32::from(alphabet.symbol(token.alias.unwrap_or(id), gap).raw()))
    });
    let first_remark =
        lexer.kinds.len() + table.names.sets.len() + deferring_rules(&table.machine).len();
    let remarks = remarks(alphabet);
    let kinds = (0..alphabet.size()).flat_map(|symbol| {
        let remark = remark(alphabet, symbol).and_then(|remark| remarks.get_index_of(remark));
        let kind = alphabet.kind(TokenId::new(symbol));
        [kind.raw().into(), remark.map_or(0, |index| word(first_remark + index))]
    });
    let (symbols, kinds) = (symbols.collect(), kinds.collect());
    Some(ContextTables { symbols, kinds, ..lexer.pack_context() })
}

/// Whether these tables matter after the first token. If not, fast scans need not read them.
pub fn matters_past_start(table: &StateTable, context: &ContextTables) -> bool {
    looks_behind(table, context)
        || table.lexer.kinds.indices().any(|it| context.is_special(it.raw()))
}

/// Whether what stands before a token matters after the first.
pub fn looks_behind(table: &StateTable, context: &ContextTables) -> bool {
    let has_classes = context.tokens.as_chunks::<3>().0.iter().any(|&[_, class, _]| class != 0);
    let classes = &context.bytes[..START_COLUMN];
    let rows = context.scans.chunks(context.width as usize);
    let is_own = |(row, mode): (&[u32], u32)| row[classes[0] as usize] == mode;
    table.machine.alphabet.is_split()
        || has_classes
        || classes.iter().any(|&class| class != classes[0])
        || !rows.take(table.lexer.modes.len()).zip(0..).all(is_own)
}
