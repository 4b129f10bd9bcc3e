//! The parser's part in completion. The text is cut at the cursor, and ends there in a byte that no
//! token matches. Where recovery would begin at that byte, the parser notes what could have come.

use alloc::vec::Vec;

use crate::parser::general::General;
use crate::parser::lookahead::INVENTED;

/// It is not valid UTF-8.
pub(crate) const CURSOR_BYTE: u8 = 0xFF;

pub(crate) struct Cursor {
    pub offset: usize,
    /// Nothing until the parser has come there.
    pub symbols: Option<Vec<u16>>,
}

impl General<'_> {
    /// Whether the token `index` places ahead, which cannot come after `state`, is the cursor.
    pub fn is_at_cursor(&mut self, state: u32, index: usize) -> bool {
        let Some(Cursor { offset, symbols }) = &self.engine.history.cursor else { return false };
        let (offset, is_noted, symbol) = (*offset, symbols.is_some(), self.look(index));
        let before = self.engine.ahead.symbols.iter().take(index);
        let invented = before.filter(|&symbol| symbol & INVENTED != 0).count();
        if self.supply.kind_of(symbol) != self.tables.unmatched()
            || self.start_of(index - invented) != offset
        {
            return false;
        }
        // A decision that is still open comes first, and knows every reading.
        if !is_noted {
            self.engine.ahead.keyword_at = index;
            let symbols = self.fitting(state, index, (0..self.supply.symbols()).collect());
            self.engine.ahead.keyword_at = usize::MAX;
            self.engine.history.cursor = Some(Cursor { offset, symbols: Some(symbols) });
        }
        true
    }
}
