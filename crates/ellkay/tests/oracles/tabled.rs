//! The runtime's own table loop, which otherwise only a very large generated grammar runs on.

use ellkay::runtime::machine::tables::LexerTables;
use ellkay::runtime::machine::{ParserTables, Scanner};
use ellkay::runtime::{Events, Language, Text};
use ellkay::{Grammar, NodeKind, TokenKind};

use crate::support::Compiled;

/// The interpreter, without its own `Language::run`.
#[derive(Clone, Copy)]
pub struct Tabled<'g>(&'g Grammar);

pub fn events<'g, 't>(compiled: &'g Compiled, text: &'t str) -> Events<'t, Tabled<'g>> {
    let start = compiled.table.machine.entries.first().unwrap().raw();
    Events::new(Tabled(&compiled.grammar), start, text.input())
}

impl<'g> Scanner for Tabled<'g> {
    type Token = TokenKind<'g>;

    fn token_kind(self, id: u16) -> TokenKind<'g> {
        self.0.token_kind(id)
    }

    fn lexer_tables(&self) -> &LexerTables {
        self.0.lexer_tables()
    }

    fn scan(self, mode: u16, input: &[u8], start: usize, utf8: bool) -> (u16, usize) {
        self.0.scan(mode, input, start, utf8)
    }

    fn is_trivia(self, kind: u16) -> bool {
        self.0.is_trivia(kind)
    }

    fn has_actions(self, kind: u16) -> bool {
        self.0.has_actions(kind)
    }
}

impl<'g> Language for Tabled<'g> {
    type Node = NodeKind<'g>;

    fn node_kind(self, id: u16) -> NodeKind<'g> {
        self.0.node_kind(id)
    }

    fn parser_tables(&self) -> &ParserTables {
        self.0.parser_tables()
    }
}
