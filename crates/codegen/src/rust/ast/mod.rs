//! Prints the `ast` module from the table's shapes: a view for each node kind, and an enum for each
//! choice that has nodes. It decides only how things are spelled.

mod accessors;
mod choices;
mod families;
mod printer;
mod valid;
mod views;

use ellkay_lowering::StateTable;

use self::printer::Printer;
use crate::names::Names;
use crate::writer::Writer;

const HEADER: &str = "\
/// Typed views of a tree's nodes. Each single child is an `Option`, since recovery may leave it out.
#[rustfmt::skip]
#[allow(dead_code, non_camel_case_types, non_snake_case, unreachable_patterns, unused_imports)]
#[allow(unused_macros, clippy::all, rustdoc::all)]
pub mod ast {";

const WIDEN: &str = "
macro_rules! widen {
    ($narrow:ident: $($wide:ident,)*) => {$(
        impl<'a> ::core::convert::From<$narrow<'a>> for $wide<'a> {
            fn from(view: $narrow<'a>) -> Self {
                Self::cast(view.syntax()).expect(\"this enum holds every kind of the other\")
            }
        }
    )*};
}";

pub fn print(out: &mut Writer, table: &StateTable, names: &Names) {
    let printer = Printer::new(table, names);
    out.open(HEADER);
    // In lower case, which no view's name is.
    out.line("use super::{rt, NodeKind as node, TokenKind as token};");
    printer.view_macro(out);
    out.line(WIDEN);
    printer.views(out);
    for id in table.shapes.choices.indices() {
        printer.choice(out, id);
    }
    printer.helpers(out);
    printer.valid_module(out);
    out.close("}");
}
