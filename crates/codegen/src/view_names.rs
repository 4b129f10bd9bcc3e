//! Identifiers for the accessors and unions of typed views, for any target.

use ellkay_lowering::StateTable;
use ellkay_lowering::views::{Child, ChildKind, Field, FieldName};

use crate::names::{Namer, Names};

/// The ASCII words of a rule's name, which holds any text if it has arguments: `_list<",">`.
pub fn words(name: &str) -> String {
    const MOST_CHARACTERS: usize = 100;
    let letters = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { ' ' });
    letters.take(MOST_CHARACTERS).collect()
}

/// As the grammar spells it.
pub fn name_of<'t>(table: &'t StateTable, child: &Child) -> &'t str {
    match *child {
        Child::Kind(ChildKind::Token(id)) => &table.lexer.kinds[id].name,
        Child::Kind(ChildKind::Node(id)) => &table.node_kinds[id].name,
        Child::Choice(id) => &table.shapes.choices[id].name,
    }
}

/// A name for each of one view's fields, which `style` makes of its words. Labels come first, so
/// that an unlabelled child never takes a label's name.
pub fn accessor_names(
    table: &StateTable,
    names: &Names,
    fields: &[&Field],
    mut namer: Namer,
    style: impl Fn(&str) -> String,
) -> Vec<String> {
    let choices = &table.shapes.choices;
    let mut order: Vec<_> = fields.iter().enumerate().collect();
    order.sort_by_key(|(_, field)| matches!(field.name, FieldName::Child(_)));
    let mut claimed = vec![String::new(); order.len()];
    for (index, field) in order {
        let name = match &field.name {
            FieldName::Label(label) => label.clone(),
            FieldName::Child(Child::Kind(ChildKind::Token(id))) => {
                format!("{} token", names.tokens[id.index()])
            }
            FieldName::Child(Child::Choice(id)) if choices[*id].is_wildcard => {
                "any token".to_owned()
            }
            FieldName::Child(child @ Child::Choice(id)) if !choices[*id].has_nodes() => {
                format!("{} token", words(name_of(table, child)))
            }
            FieldName::Child(child) => words(name_of(table, child)),
        };
        claimed[index] = namer.claim(style(&name));
    }
    claimed
}
