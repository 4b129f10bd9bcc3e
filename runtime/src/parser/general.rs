//! The general machine: runs one state's routine from the tables, whatever the input holds.

use crate::parser::deferred::DeferralTables;
use crate::parser::engine::Engine;
use crate::parser::lookahead::Supply;
use crate::parser::repair_tables::RepairTables;
use crate::parser::stack::{verdict, Verdict, NO_OPENER};
use crate::parser::tables::{op, ParserTables};

pub(crate) struct General<'a> {
    pub engine: &'a mut Engine,
    pub tables: &'a ParserTables,
    pub graph: Option<&'a DeferralTables>,
    pub repairs: Option<&'a RepairTables>,
    pub supply: Supply<'a>,
}

impl General<'_> {
    #[inline]
    pub fn look(&mut self, n: usize) -> u16 {
        self.engine.ahead.symbol(n, &mut self.supply)
    }

    /// The next token's symbol. Past the stack's limit it is one that no state accepts, which
    /// brings the machine to a place where recovery knows how to close what is open.
    fn next_symbol(&mut self) -> u16 {
        let kind = self.look(0);
        if self.engine.too_deep {
            self.tables.unmatched()
        } else {
            kind
        }
    }

    /// Runs the current state's routine, and gives the state after it.
    pub fn step(&mut self) -> u32 {
        let tables = self.tables;
        let mut at = tables.address(self.engine.state);
        loop {
            let (operation, argument) = tables.instruction(at);
            at += 1;
            match operation {
                op::SWITCH => at = tables.switch(argument, at, self.next_symbol()),
                op::TAKE => {
                    let engine = &mut *self.engine;
                    engine.reporter.take((argument as u16).checked_sub(1), &mut engine.ahead);
                    engine.accepted = false;
                    engine.too_deep =
                        engine.stack.depth + (argument >> 16) as usize > engine.stack.limit;
                }
                op::ENTER => self.engine.reporter.enter(argument as u16, &mut self.engine.ahead),
                op::EXIT => self.engine.reporter.exit(argument as u16, &mut self.engine.ahead),
                op::WRAP => self.engine.reporter.wrap(argument as u16, &mut self.engine.ahead),
                op::PUSH => self.engine.stack.push(argument),
                op::JUMP => return argument,
                op::RETURN => return self.engine.stack.pop(),
                op::OPEN => self.open(),
                op::GUARD | op::FAIL if self.engine.ahead.is_undecided(0) => {
                    self.rescan(argument);
                    return argument;
                }
                op::GUARD if self.guard() => {}
                op::GUARD | op::FAIL => return self.recover(argument),
                op::PEEK => match self.peek(argument, tables.code[at]) {
                    Some(choice) => at = tables.code[at + 1 + choice] as usize,
                    None => return tables.code[at],
                },
                op::DEFER => {
                    let arms = &tables.code[at + 1..];
                    let choice = match self.known_choice(argument) {
                        Some(choice) => choice,
                        None => match self.defer(tables.code[at]) {
                            Some(state) => return state,
                            None => arms.iter().take_while(|&&arm| arm == 0).count(),
                        },
                    };
                    at = arms[choice] as usize;
                }
                _ => {
                    let root = argument.checked_sub(1).map(|kind| kind as u16);
                    self.engine.reporter.finish(root, &mut self.engine.ahead);
                    return 0;
                }
            }
        }
    }

    fn open(&mut self) {
        let Engine { ahead, stack, reporter, .. } = &mut *self.engine;
        stack.frames[stack.depth].opener = if ahead.next_is_invented() {
            NO_OPENER
        } else {
            reporter.base + ahead.queue[ahead.place(0)].lexeme.start
        };
    }

    fn guard(&mut self) -> bool {
        if self.engine.accepted {
            return true;
        }
        let kind = self.next_symbol();
        let verdict = verdict(self.tables, self.engine.stack.callers(), kind);
        self.engine.accepted = verdict == Verdict::Accepted;
        verdict != Verdict::Refused && !self.engine.too_deep
    }

    fn known_choice(&mut self, test: u32) -> Option<usize> {
        self.engine.accepted = false;
        let handed_over = self.engine.ahead.choices.pop().map(|choice| choice as usize);
        handed_over
            .or_else(|| self.tables.settle(test, |n| self.engine.ahead.known(n, &mut self.supply)))
    }

    /// The choice to take, or nothing if the lookahead was repaired and `state` must start again.
    fn peek(&mut self, node: u32, state: u32) -> Option<usize> {
        self.engine.accepted = false;
        let peeked = self.tables.peek(node, |n| Some(self.look(n)))?;
        match peeked.at_fault {
            Some((depth, node)) if self.repair_ahead(state, depth, node) => None,
            _ => Some(peeked.choice),
        }
    }
}
