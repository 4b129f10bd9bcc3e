//! The text of the runtime, which `--standalone` copies. Every module must be listed.

macro_rules! sources {
    ($($path:literal,)*) => { &[$(($path, include_str!($path)),)*] };
}

/// Each file's path below `src`, and its text.
pub const SOURCES: &[(&str, &str)] = sources![
    "batch.rs",
    "error.rs",
    "event.rs",
    "events.rs",
    "kind.rs",
    "language.rs",
    "lexer/class.rs",
    "lexer/encodings.rs",
    "lexer/failures.rs",
    "lexer/fence.rs",
    "lexer/general.rs",
    "lexer/input.rs",
    "lexer/keywords.rs",
    "lexer/layout.rs",
    "lexer/lexeme.rs",
    "lexer/longest.rs",
    "lexer/mod.rs",
    "lexer/modes.rs",
    "lexer/scanner.rs",
    "lexer/tables.rs",
    "lexer/tokens.rs",
    "lib.rs",
    "parser/engine.rs",
    "parser/expected.rs",
    "parser/fast.rs",
    "parser/general.rs",
    "parser/lookahead.rs",
    "parser/mod.rs",
    "parser/recovery.rs",
    "parser/report.rs",
    "parser/sink.rs",
    "parser/stack.rs",
    "parser/tables.rs",
    "parser/trial.rs",
    "simd.rs",
    "stream.rs",
    "token.rs",
];
