//! `instead_of`: threads tell which tokens the parser could go on with, and so what is scanned.
//!
//! The lexer scans nothing past a token that may be scanned again, so nothing is ever undone.

use super::threads::{Progress, Surroundings, Threads};

impl Threads {
    /// Decides the token `index` places ahead, which the live threads have come to.
    #[cold]
    pub fn decide_token(&mut self, around: &mut Surroundings<'_, '_>, index: usize) {
        let lexis = around.supply.lexis;
        if let Some(context) = lexis.context {
            let (scanned, others) = around.ahead.lexer.candidates(context);
            if !self.go_on_with(around, index, scanned) {
                for (symbol, row) in others {
                    if self.go_on_with(around, index, symbol) {
                        around.ahead.lexer.rescan(lexis, around.supply.source, row);
                    }
                }
            }
        }
        around.ahead.decide(around.supply);
    }

    /// Whether some thread could consume `symbol` there. Only the credit changes, and the stacks gain
    /// nodes that nothing leads to.
    fn go_on_with(&mut self, around: &mut Surroundings<'_, '_>, index: usize, symbol: u16) -> bool {
        let cells = self.log.len();
        self.before_trial.clone_from(&self.live);
        // Threads that meet change a cell in place, so these get cells that are thrown away.
        for thread in &mut self.live {
            thread.cell = self.log.choice(thread.cell, 0);
        }
        around.ahead.symbols[index] = symbol;
        let progress = self.advance(around, index, false);
        core::mem::swap(&mut self.live, &mut self.before_trial);
        self.log.truncate(cells);
        progress == Progress::Consumed
    }
}
