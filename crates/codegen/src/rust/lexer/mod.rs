//! A `LexerTable` in, a Rust module with its tables and its `Scanner` out.
//!
//! The module is private and takes `rt`, `Language` and `TokenKind` from the one around it. Each
//! automaton gets a scan function: direct code, or the runtime's loop over its table.

mod constants;
mod context;
mod direct;
mod spell;
mod tables;

use crate::writer::Writer;
use constants::Constants;
pub use context::ParserNeeds;
use ellkay_lowering::lexer::{LexerTable, RowOwner};
use ellkay_lowering::scan::{self, Code, Outcome, Plan};
use ellkay_runtime::machine::tables::LexerTables;
use heck::ToSnakeCase;

/// Inlining is what fuses the lexer into its callers, but would make debug builds' frames huge.
const INLINE: &str = "#[cfg_attr(not(debug_assertions), inline(always))]";

/// What a self-loop or a keyword hash adds to a scan's size, where a branch adds one.
const LOOP_SIZE: usize = 6;

/// The largest size of the modes that are inlined. The others are called, and compiled only once.
const MAX_INLINED: usize = 800;

/// The variants of `TokenKind`, by id.
struct Kinds<'a>(&'a [String]);

impl Kinds<'_> {
    fn variant(&self, kind: u16) -> String {
        format!("TokenKind::{}", self.0[usize::from(kind)])
    }

    /// An expression for a kind's id.
    fn id(&self, kind: u16) -> String {
        self.variant(kind) + " as u16"
    }

    /// A word for labels and constants.
    fn word(&self, kind: u16) -> String {
        let name = self.0.get(usize::from(kind)).map(|name| name.to_snake_case());
        name.filter(|name| !name.is_empty()).unwrap_or_else(|| "token".to_owned())
    }
}

/// Prints the module, given the variant of `TokenKind` for each id. Returns about how many branches
/// each inlined call of `scan` costs.
pub fn print(
    out: &mut Writer,
    table: &LexerTable,
    variants: &[String],
    parser: &ParserNeeds,
) -> usize {
    let tables = table.pack();
    let kinds = Kinds(variants);
    out.line("#[rustfmt::skip]");
    out.open("mod lexer {");
    out.line("use super::rt::{self, Borrowed, encodings, tables};");
    out.line("use super::{Language, TokenKind};");
    out.line("");
    scanner(out, &tables, &kinds, parser);

    let mut constants = Constants::default();
    let mut size = 0;
    for (index, (automaton, owners)) in table.automata.iter().zip(table.owners()).enumerate() {
        out.line("");
        out.line(format!("/// Scans {}.", purpose(table, &owners)));
        if automaton.direct {
            let plan = scan::plan(table, &automaton.dfa, scan::LineEnds::Fast);
            size += direct_scan(out, index, &plan, size, &kinds, &mut constants);
        } else {
            out.line("#[inline]");
            out.open(scan_head(index, false));
            out.line(table_scan(index));
            out.close("}");
            size += 2 * LOOP_SIZE;
        }
    }
    constants.print(out, &kinds);
    out.line("");
    // The general lexer scans much in both cases: all that threads read, and for `tokens` the start of
    // each line.
    tables::print(out, table, &tables, parser.defers || tables.layout.is_some());
    parser.context.iter().for_each(|tables| context::print_tables(out, tables));
    out.close("}");
    size
}

/// "in mode `a` or `b`", or "again for `REGEX`".
fn purpose(table: &LexerTable, owners: &[RowOwner]) -> String {
    let (modes, tokens): (Vec<_>, Vec<_>) =
        owners.iter().partition(|owner| matches!(owner, RowOwner::Mode(_)));
    let parts = [("in mode", modes), ("again for", tokens)].map(|(words, owners)| {
        let names = Vec::from_iter(owners.into_iter().map(|it| format!("`{}`", table.name_of(it))));
        (!names.is_empty()).then(|| format!("{words} {}", names.join(" or ")))
    });
    Vec::from_iter(parts.into_iter().flatten()).join(", or ")
}

fn scan_head(index: usize, reads_utf8: bool) -> String {
    let utf8 = if reads_utf8 { "utf8" } else { "_utf8" };
    format!("fn scan_{index}(input: &[u8], start: usize, {utf8}: bool) -> (u16, usize) {{")
}

fn table_scan(index: usize) -> String {
    format!("rt::scan_automaton(&TABLES, const {{ &AUTOMATON_{index} }}, input, start)")
}

/// Returns the size that it adds to `inlined`, that of the modes before it.
fn direct_scan(
    out: &mut Writer,
    index: usize,
    plan: &Plan,
    inlined: usize,
    kinds: &Kinds,
    constants: &mut Constants,
) -> usize {
    let (mut size, mut reads_utf8, mut restarts) = (0, false, false);
    plan.code.walk(&mut |code| match code {
        Code::Branch { run, arms } => {
            size += arms.len() + run.as_ref().map_or(0, |_| LOOP_SIZE);
            reads_utf8 |= run.as_ref().is_some_and(|run| run.text.is_some());
        }
        Code::Literal { .. } => size += 2,
        Code::Return(Outcome::Word { .. }) => size += LOOP_SIZE,
        Code::Return(Outcome::Table) => restarts = true,
        _ => {}
    });
    let restart = format!("rescan_{index}");
    if inlined + size <= MAX_INLINED {
        out.line(INLINE);
    } else {
        out.line("#[inline(never)]");
        size = 1;
    }
    out.open(scan_head(index, reads_utf8));
    direct::Printer { out, kinds, constants, plan, table_scan: &restart }.print();
    out.close("}");
    if restarts {
        out.line("");
        out.line(format!("/// Starts again on a token that `scan_{index}` has no code for."));
        out.line("#[cold]");
        out.line("#[inline(never)]");
        out.open(format!("fn {restart}(input: &[u8], start: usize) -> (u16, usize) {{"));
        out.line(table_scan(index));
        out.close("}");
    }
    size
}

fn scanner(out: &mut Writer, tables: &LexerTables, kinds: &Kinds, parser: &ParserNeeds) {
    out.open("impl rt::Scanner for Language {");
    out.line("type Token = TokenKind;");
    for (head, body) in [
        ("token_kind(self, id: u16) -> TokenKind", "TokenKind::from_id(id)"),
        ("lexer_tables(&self) -> &tables::LexerTables", "&TABLES"),
    ] {
        out.line("");
        out.line("#[inline]");
        out.open(format!("fn {head} {{"));
        out.line(body);
        out.close("}");
    }
    out.line("");
    scan_by_mode(out, tables);
    kind_test(out, "is_trivia", kinds, &|kind| tables.is_trivia(kind));
    kind_test(out, "has_actions", kinds, &|kind| {
        tables.effect(kind).is_some_and(|effect| !effect.actions.is_empty())
            || tables.layout.is_some_and(|layout| layout.newline == kind)
            || parser.context.as_ref().is_some_and(|context| context.is_special(kind))
    });
    context::print_methods(out, parser);
    out.close("}");
}

fn scan_by_mode(out: &mut Writer, tables: &LexerTables) {
    let last = tables.automata.len() - 1;
    let mode = if last == 0 { "_mode" } else { "mode" };
    let call = |index: usize| format!("scan_{index}(input, start, utf8)");
    out.line(INLINE);
    out.open(format!(
        "fn scan(self, {mode}: u16, input: &[u8], start: usize, utf8: bool) -> (u16, usize) {{"
    ));
    if last == 0 {
        out.line(call(0));
    } else {
        let mut modes = vec![Vec::new(); last + 1];
        for (id, mode) in (0..).zip(tables.modes.iter()) {
            modes[usize::from(mode.automaton)].push(id);
        }
        out.open("match mode {");
        for (index, ids) in modes[..last].iter().enumerate() {
            out.line(format!("{} => {},", spell::ids(ids), call(index)));
        }
        out.line(format!("_ => {},", call(last)));
        out.close("}");
    }
    out.close("}");
}

/// A method that tests a kind by constants alone, so that it folds away after `scan`.
fn kind_test(out: &mut Writer, name: &str, kinds: &Kinds, holds: &dyn Fn(u16) -> bool) {
    let ids: Vec<u16> = (0..).take(kinds.0.len()).filter(|&kind| holds(kind)).collect();
    out.line("");
    out.line(INLINE);
    if ids.is_empty() {
        out.open(format!("fn {name}(self, _kind: u16) -> bool {{"));
        out.line("false");
    } else {
        out.open(format!("fn {name}(self, kind: u16) -> bool {{"));
        let names: Vec<&str> =
            ids.iter().map(|&kind| kinds.0[usize::from(kind)].as_str()).collect();
        for line in names.chunks(8) {
            out.line(format!("// {}", line.join(", ")));
        }
        out.line(format!("matches!(kind, {})", spell::ids(&ids)));
    }
    out.close("}");
}
