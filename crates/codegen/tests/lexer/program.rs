// The fixed part of the program that `generated.rs` builds. It adds the scanners and `main`.

#![forbid(unsafe_code)]

use ellkay_runtime::machine::tables::LexerTables;
use ellkay_runtime::machine::{Lexer, Lexis, MISS, Role, Scanner, Text, Tokens};
use ellkay_runtime::Kind;

macro_rules! language {
    ($($variant:ident),*) => {
        use ellkay_runtime::machine as rt;

        #[derive(Clone, Copy)]
        pub struct Language;

        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum TokenKind { $($variant),* }

        impl TokenKind {
            const fn from_id(id: u16) -> Self {
                [$(Self::$variant),*][id as usize]
            }
        }

        impl ellkay_runtime::Kind for TokenKind {
            fn name(&self) -> &str {
                ""
            }

            fn id(&self) -> u16 {
                *self as u16
            }
        }
    };
}

type Found = (u16, bool, std::ops::Range<usize>);

fn general(scanner: impl Scanner, mut input: &[u8]) -> Vec<Found> {
    let tables = LexerTables { shortcut: None, ..scanner.lexer_tables().clone() };
    let (mut lexer, lexis) = (Lexer::new(), Lexis { tables: &tables, ..Lexis::of(&scanner) });
    std::iter::repeat_with(|| lexer.next(lexis, &mut input))
        .filter(|lexeme| !matches!(lexeme.role, Role::Fault(_)))
        .take_while(|lexeme| lexeme.kind != 0)
        .map(|lexeme| (lexeme.kind, lexeme.role == Role::Trivia, lexeme.start..lexeme.end))
        .collect()
}

fn fast(scanner: impl Scanner, text: &(impl Text + ?Sized)) -> Vec<Found> {
    let mut found = Vec::new();
    for token in Tokens::new(scanner, text.input()) {
        found.push((token.kind().id(), token.is_trivia(), token.span()));
    }
    found
}

fn inputs(pieces: &[&str]) -> Vec<Vec<u8>> {
    let rare: [&[u8]; 6] = ["é".as_bytes(), "€".as_bytes(), "😀".as_bytes(), b"\xc3", b"\xff", b"\xed\xa0\x80"];
    let mut state = 1u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    };
    let mut inputs = vec![Vec::new(); 150];
    for (index, input) in inputs.iter_mut().enumerate() {
        for _ in 0..below(80) {
            input.extend(match below(8) {
                0 => rare[below(if index % 2 == 0 { 3 } else { 6 })],
                _ => pieces[below(pieces.len())].as_bytes(),
            });
        }
    }
    inputs
}

fn check(scanner: impl Scanner, grammar: &str, pieces: &[&str], ordinary: &str) {
    let padded = format!("{ordinary}{}", "\u{1}".repeat(40));
    for input in inputs(pieces).into_iter().chain([padded.clone().into_bytes()]) {
        let wanted = general(scanner, &input);
        assert_eq!(fast(scanner, &input), wanted, "{grammar}\n{}", input.escape_ascii());
        if let Ok(text) = std::str::from_utf8(&input) {
            assert_eq!(fast(scanner, text), wanted, "{grammar}\n{text:?}");
        }
    }

    let mut lexer = Lexer::new();
    loop {
        let (mode, start) = (lexer.mode(), lexer.position);
        let lexeme = lexer.next(Lexis::of(&scanner), &mut padded.as_bytes());
        if lexeme.end > ordinary.len() {
            break;
        }
        let (kind, _) = scanner.scan(mode, padded.as_bytes(), start, true);
        assert_ne!(kind, MISS, "{grammar}\nmissed at {start} in {ordinary:?}");
    }
}
