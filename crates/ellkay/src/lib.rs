//! A lexer and LL(k) parser generator: compile a grammar in build.rs or at run time.
