//! The runtime's `LexerTables` in, the same value as Rust source out.
//!
//! Each automaton is a `const` over `static` arrays: the compiler then knows its sizes and widths
//! wherever it is scanned, and still stores its arrays once.

use super::spell::list;
use crate::writer::Writer;
use ellkay_automata::{Encoding, encode};
use ellkay_lowering::lexer::LexerTable;
use ellkay_runtime::machine::encodings::{Flat, Ints, ModeTable};
use ellkay_runtime::machine::tables::{Effect, LexerTables, NO_EFFECT, TokenInfo};

/// Prints `static TABLES`, and a `const AUTOMATON_n` for each automaton. With `shortcut` the general
/// lexer tries the direct code first.
pub fn print(out: &mut Writer, lexer: &LexerTable, tables: &LexerTables, shortcut: bool) {
    let joint = lexer.joint(|automaton| automaton.encoding == Encoding::Comb);
    let one = |(index, table): (usize, &ModeTable)| {
        let start = joint.as_ref().and_then(|joint| joint.starts[index]);
        start.map_or_else(|| describe(table), |start| part_of_joint(start.raw()))
    };
    let automata: Vec<Description> = tables.automata.iter().enumerate().map(one).collect();
    out.open("static TABLES: tables::LexerTables = tables::LexerTables {");
    list(out, "tokens: Borrowed(&[", tables.tokens.iter().map(token), "]),");
    list(out, "effects: Borrowed(&[", tables.effects.iter().map(effect), "]),");
    let modes = tables.modes.iter().map(|mode| format!("tables::{mode:?}"));
    list(out, "modes: Borrowed(&[", modes, "]),");
    let variants = automata.iter().enumerate().map(|(index, description)| {
        format!("encodings::ModeTable::{}(AUTOMATON_{index})", description.variant)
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
        true => "shortcut: Some(|mode, input, start| rt::scan_apart(Language, mode, input, start, false)),",
        false => "shortcut: None,",
    });
    out.close("};");

    for (index, description) in automata.iter().enumerate() {
        automaton(out, "const", &index.to_string(), description);
    }
    if let Some(joint) = joint {
        let table = ModeTable::Comb(encode::comb(&joint.dfa, &lexer.accepts(&joint.dfa)));
        automaton(out, "static", "JOINT", &describe(&table));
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
    /// A reference to the table that several modes have in common.
    Joint,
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

fn part_of_joint(start: u32) -> Description {
    let fields = vec![("start", Field::Number(start as usize)), ("table", Field::Joint)];
    Description { variant: "Joint", name: "Joint", type_arguments: String::new(), fields }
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
        ModeTable::Joint(mode) => return part_of_joint(mode.start),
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

/// `item` is `const` or `static`.
fn automaton(out: &mut Writer, item: &str, suffix: &str, description: &Description) {
    let Description { name, type_arguments, fields, .. } = description;
    let array_name = |field: &str| format!("{}_{suffix}", field.to_uppercase());
    out.open(format!(
        "\n{item} AUTOMATON_{suffix}: encodings::{name}{type_arguments} = encodings::{name} {{"
    ));
    for (field, value) in fields {
        let borrowed = format!("Borrowed(&{})", array_name(field));
        out.line(match value {
            Field::Number(number) => format!("{field}: {number},"),
            Field::Joint => format!("{field}: &AUTOMATON_JOINT,"),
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
