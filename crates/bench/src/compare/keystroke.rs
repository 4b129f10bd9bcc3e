//! A whole parse after one keystroke, beside tree-sitter's reparse of only what changed.

use super::{Row, work};
use crate::generated::python;
use crate::inputs::{self, Sample};
use anyhow::{Result, ensure};
use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::path::Path;
use std::rc::Rc;
use tree_sitter::{InputEdit, Parser, Point, Tree};

const BYTES: RangeInclusive<usize> = 5_000..=80_000;

/// A text after the keystroke, and tree-sitter's tree from before it.
struct Typed {
    text: String,
    edit: InputEdit,
    before: Tree,
}

pub fn python_row(folder: &Path) -> Result<Row> {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_python::LANGUAGE.into())?;
    let texts = inputs::all_files(folder, "py")?.texts;
    let sized = texts.iter().filter(|text| BYTES.contains(&text.len()));
    let mut typed: Vec<Typed> = sized.filter_map(|text| type_into(text, &mut parser)).collect();
    ensure!(!typed.is_empty(), "{} has no valid file of 5 to 80 kB", folder.display());
    // A row's work gets only the text, and finds its tree by the length.
    typed.sort_by_key(|it| it.text.len());
    typed.dedup_by_key(|it| it.text.len());
    let texts = typed.iter().map(|it| it.text.clone()).collect();
    let name = format!("{} files", typed.len());

    let parser = RefCell::new(parser);
    let peer = Rc::new(move |text: &str| {
        let Typed { edit, before, .. } =
            &typed[typed.partition_point(|it| it.text.len() < text.len())];
        let mut old = before.clone();
        old.edit(edit);
        parser.borrow_mut().parse(text, Some(&old)).is_some_and(|it| !it.root_node().has_error())
    });
    let checked = Rc::clone(&peer);
    Ok(Row {
        name: "python keystroke",
        peer_name: "tree-sitter, incremental",
        target: None,
        samples: vec![Sample { name, texts }],
        takes: None,
        ours: work!(|text| python::parse(text)),
        peer: work!(|text| peer(text)),
        agree: Box::new(move |text| python::parse(text).errors().is_empty() && checked(text)),
    })
}

/// Adds a letter to the first name in the second half of a valid text.
fn type_into(text: &str, parser: &mut Parser) -> Option<Typed> {
    let before = parser.parse(text, None).filter(|tree| !tree.root_node().has_error())?;
    let tree = Some(python::parse(text)).filter(|tree| tree.errors().is_empty())?;
    // A name of one letter may be the conversion in a formatted string.
    let mut names = tree.root().tokens().filter(|it| it.kind() == python::TokenKind::Name);
    let at = names.find(|it| it.span().start > text.len() / 2 && it.span().len() > 1)?.span().end;
    let row = text[..at].matches('\n').count();
    let column = at - text[..at].rfind('\n').map_or(0, |line_break| line_break + 1);
    let edit = InputEdit {
        start_byte: at,
        old_end_byte: at,
        new_end_byte: at + 1,
        start_position: Point { row, column },
        old_end_position: Point { row, column },
        new_end_position: Point { row, column: column + 1 },
    };
    Some(Typed { text: format!("{}_{}", &text[..at], &text[at..]), edit, before })
}
