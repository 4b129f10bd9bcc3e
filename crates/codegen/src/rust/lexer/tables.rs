//! The runtime's `LexerTables` in, the same value as Rust source out.
//!
//! Each automaton is a `const` over `static` arrays: the compiler then knows its sizes and widths
//! wherever it is scanned, and still stores its arrays once.

use super::spell::list;
use crate::writer::Writer;
use ellkay_runtime::machine::encodings::{Flat, Ints, ModeTable};
use ellkay_runtime::machine::tables::{Effect, LexerTables, NO_EFFECT, TokenInfo};

/// Prints `static TABLES`, and a `const AUTOMATON_n` for each automaton. With `shortcut` the general
/// lexer tries the direct code first.
pub fn print(out: &mut Writer, tables: &LexerTables, shortcut: bool) {
    out.open("static TABLES: tables::LexerTables = tables::LexerTables {");
    list(out, "tokens: Borrowed(&[", tables.tokens.iter().map(token), "]),");
    list(out, "effects: Borrowed(&[", tables.effects.iter().map(effect), "]),");
    let modes = tables.modes.iter().map(|mode| format!("tables::{mode:?}"));
    list(out, "modes: Borrowed(&[", modes, "]),");
    let automata = tables.automata.iter().enumerate();
    let variants = automata.clone().map(|(index, table)| {
        format!("encodings::ModeTable::{}(AUTOMATON_{index})", describe(table).variant)
    });
    list(out, "automata: Borrowed(&[", variants, "]),");
    list(out, "conditions: Borrowed(&[", tables.conditions.iter().map(u16::to_string), "]),");
    match tables.layout {
        Some(layout) => out.line(format!("layout: Some(tables::{layout:?}),")),
        None => out.line("layout: None,"),
    }
    out.line(format!("bom: {:?},", tables.bom));
    out.line(format!("unmatched: {},", tables.unmatched));
    out.line(match shortcut {
        true => "shortcut: Some(|mode, input, start| rt::Scanner::scan(Language, mode, input, start, false)),",
        false => "shortcut: None,",
    });
    out.close("};");

    for (index, table) in automata {
        out.line("");
        automaton(out, index, &describe(table));
    }
}

fn token(token: &TokenInfo) -> String {
    match (token.trivia, token.effect) {
        (false, NO_EFFECT) => "tables::REAL".to_owned(),
        (true, NO_EFFECT) => "tables::TRIVIA".to_owned(),
        _ => format!("tables::{token:?}"),
    }
}

fn effect(effect: &Effect) -> String {
    let actions: Vec<String> =
        effect.actions.iter().map(|action| format!("tables::Action::{action:?}")).collect();
    let fence = effect.fence.as_ref().map_or("None".to_owned(), |fence| {
        format!(
            "Some(tables::Fence {{ before: {}, after: {}, closer: Borrowed(&{:?}) }})",
            fence.before, fence.after, fence.closer
        )
    });
    format!("tables::Effect {{ actions: Borrowed(&[{}]), fence: {fence} }}", actions.join(", "))
}

/// One encoding's struct.
struct Description {
    /// Its variant of `ModeTable`.
    variant: &'static str,
    name: &'static str,
    type_arguments: String,
    fields: Vec<(&'static str, Field)>,
}

enum Field {
    Number(usize),
    /// `is_ints` says that the field is an `Ints`, and not a bare slice.
    Array {
        bits: usize,
        values: Vec<u32>,
        is_ints: bool,
    },
}

fn array<I: Copy + Into<u32>>(values: &[I], is_ints: bool) -> Field {
    let values = values.iter().map(|&value| value.into()).collect();
    Field::Array { bits: 8 * size_of::<I>(), values, is_ints }
}

fn ints(ints: &Ints) -> Field {
    match ints {
        Ints::U8(values) => array(values, true),
        Ints::U16(values) => array(values, true),
        Ints::U32(values) => array(values, true),
    }
}

fn describe(table: &ModeTable) -> Description {
    fn flat<I: Copy + Into<u32>>(variant: &'static str, table: &Flat<I>) -> Description {
        let fields = vec![
            ("classes", array(&table.classes[..], false)),
            ("targets", array(&table.targets, false)),
            ("accepts", array(&table.accepts, false)),
        ];
        let type_arguments = format!("<u{}>", 8 * size_of::<I>());
        Description { variant, name: "Flat", type_arguments, fields }
    }
    let (name, fields) = match table {
        ModeTable::Flat8(table) => return flat("Flat8", table),
        ModeTable::Flat16(table) => return flat("Flat16", table),
        ModeTable::Flat32(table) => return flat("Flat32", table),
        ModeTable::Comb(table) => (
            "Comb",
            vec![
                ("classes", array(&table.classes[..], false)),
                ("bases", ints(&table.bases)),
                ("templates", ints(&table.templates)),
                ("defaults", ints(&table.defaults)),
                ("checks", array(&table.checks, false)),
                ("targets", ints(&table.targets)),
                ("accepts", ints(&table.accepts)),
            ],
        ),
        ModeTable::Bitmap(table) => (
            "Bitmap",
            vec![
                ("classes", array(&table.classes[..], false)),
                ("words", Field::Number(table.words)),
                ("masks", ints(&table.masks)),
                ("starts", ints(&table.starts)),
                ("targets", ints(&table.targets)),
                ("defaults", ints(&table.defaults)),
                ("accepts", ints(&table.accepts)),
            ],
        ),
        ModeTable::Packed(table) => (
            "Packed",
            vec![
                ("start", Field::Number(table.start as usize)),
                ("cells", array(&table.cells, false)),
            ],
        ),
    };
    Description { variant: name, name, type_arguments: String::new(), fields }
}

fn automaton(out: &mut Writer, index: usize, description: &Description) {
    let Description { name, type_arguments, fields, .. } = description;
    let array_name = |field: &str| format!("{}_{index}", field.to_uppercase());
    out.open(format!(
        "const AUTOMATON_{index}: encodings::{name}{type_arguments} = encodings::{name} {{"
    ));
    for (field, value) in fields {
        let borrowed = format!("Borrowed(&{})", array_name(field));
        out.line(match value {
            Field::Number(number) => format!("{field}: {number},"),
            Field::Array { is_ints: false, .. } => format!("{field}: {borrowed},"),
            Field::Array { bits, .. } => format!("{field}: encodings::Ints::U{bits}({borrowed}),"),
        });
    }
    out.close("};");
    for (field, value) in fields {
        if let Field::Array { bits, values, .. } = value {
            let open = format!("static {}: [u{bits}; {}] = [", array_name(field), values.len());
            list(out, &open, values.iter().map(u32::to_string), "];");
        }
    }
}
