//! Prints the tables of the forms for context, and the methods of `Scanner` that give them.

use ellkay_lowering::StateTable;
use ellkay_lowering::pack::{looks_behind, pack_context};
use ellkay_runtime::machine::context::ContextTables;

use crate::rust::text::print_numbers;
use crate::writer::Writer;

/// What a lexer must provide for the parser above it.
#[derive(Default)]
pub struct ParserNeeds {
    pub defers: bool,
    pub context: Option<ContextTables>,
    pub is_watched: bool,
    /// The default entry's state.
    pub entry: u32,
}

impl ParserNeeds {
    pub fn of(table: &StateTable) -> Self {
        let context = pack_context(table);
        ParserNeeds {
            defers: table.machine.defers(),
            is_watched: context.as_ref().is_some_and(|context| looks_behind(table, context)),
            context,
            entry: table.default_state().raw(),
        }
    }
}

pub fn print_methods(out: &mut Writer, parser: &ParserNeeds) {
    let Some(context) = &parser.context else { return };
    for name in ["context_tables"].into_iter().chain(parser.is_watched.then_some("watched_context"))
    {
        out.line("\n#[inline(always)]");
        out.open(format!("fn {name}(&self) -> Option<&rt::context::ContextTables> {{"));
        out.line("Some(&CONTEXT)");
        out.close("}");
    }
    if context.has_rescans() {
        out.line("\n#[inline]");
        out.open("fn parsed_tokens(self, input: rt::Input<'_>, max_depth: usize) -> rt::Vec<rt::Lexeme> {");
        out.line(format!("rt::parsed_tokens(self, {}, input, max_depth)", parser.entry));
        out.close("}");
    }
}

pub fn print_tables(out: &mut Writer, tables: &ContextTables) {
    out.line("");
    out.open("static CONTEXT: rt::context::ContextTables = rt::context::ContextTables {");
    print_numbers(out, "tokens", tables.tokens.iter());
    print_numbers(out, "symbols", tables.symbols.iter());
    print_numbers(out, "kinds", tables.kinds.iter());
    print_numbers(out, "bytes", tables.bytes.iter());
    print_numbers(out, "scans", tables.scans.iter());
    out.line(format!("width: {},", tables.width));
    print_numbers(out, "rescans", tables.rescans.iter());
    out.close("};");
}
