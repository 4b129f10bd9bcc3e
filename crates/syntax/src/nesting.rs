//! The nesting limit, checked on lexemes so that nothing has recursed yet.
//!
//! A bracket adds a level, and so does each repeat after the first on one operand. Nothing else can
//! nest: `!` and labels do not stack. A tree's height is thus a small multiple of the limit.

use crate::lexer::{Kind, Lexeme};
use crate::{Diagnostic, diagnostics};

/// Bytes of stack on which the compiler can handle `max_nesting` levels.
pub fn stack_size(max_nesting: usize) -> usize {
    const BASE: usize = 8 << 20;
    const LEVEL: usize = if cfg!(debug_assertions) { 64 << 10 } else { 16 << 10 };
    max_nesting.saturating_mul(LEVEL).saturating_add(BASE)
}

/// The index of the first lexeme that is nested too deeply, and the diagnostic for it.
pub(crate) fn first_too_deep(
    lexemes: &[Lexeme],
    text: &str,
    limit: usize,
) -> Option<(usize, Diagnostic)> {
    let mut blocks = 0_usize;
    // For each open bracket, its closer and the height of the tallest operand in it so far.
    let mut open: Vec<(Kind, usize)> = Vec::new();
    let (mut operand_height, mut repeated) = (0, false);
    let mut definition = None;
    for (index, lexeme) in lexemes.iter().enumerate() {
        match lexeme.kind {
            Kind::Question | Kind::Star | Kind::Plus | Kind::OpenCount => {
                operand_height += usize::from(repeated);
                repeated = true;
            }
            Kind::Number | Kind::Comma | Kind::CloseCount => {}
            kind => {
                (operand_height, repeated) = (0, false);
                match kind {
                    Kind::OpenParen => open.push((Kind::CloseParen, 0)),
                    Kind::OpenAngle => open.push((Kind::CloseAngle, 0)),
                    Kind::OpenBrace => blocks += 1,
                    Kind::CloseBrace => blocks = blocks.saturating_sub(1),
                    // No expression goes on past these, whatever it has left open.
                    Kind::Semicolon | Kind::Defined => {
                        open.clear();
                        definition = (kind == Kind::Defined).then_some(lexeme);
                    }
                    _ => {
                        if let Some((_, tallest)) = open.pop_if(|(closer, _)| *closer == kind) {
                            operand_height = tallest + 1;
                        }
                    }
                }
            }
        }
        if let Some((_, tallest)) = open.last_mut() {
            *tallest = operand_height.max(*tallest);
        }
        if blocks + open.len() + operand_height > limit {
            let culprit = definition
                .map_or("this declaration".to_owned(), |name| format!("`{}`", name.text(text)));
            return Some((index, diagnostics::too_deep(lexeme.span, &culprit, limit)));
        }
    }
    None
}
