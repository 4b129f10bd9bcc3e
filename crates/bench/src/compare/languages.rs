//! The rows for all languages but JSON.

use super::{Options, Row, keystroke, work};
use crate::checksum::Checksum;
use crate::generated::{self, lua, sqlite, toml as our_toml, xml};
use crate::inputs::{self, Sample};
use crate::ours;
use crate::peers::logos_lua;
use anyhow::Result;
use ellkay_runtime::Event;
use quick_xml::events::Event as XmlEvent;
use sqlparser::dialect::SQLiteDialect;
use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

pub fn rows(corpus: &Path, options: &Options) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    if let Some(folder) = &options.lua {
        let sample = inputs::all_files(folder, "lua")?;
        let is_valid = |text: &str| lua::parse(text).errors().is_empty();
        rows.push(Row {
            name: "lua tokens",
            peer_name: "logos",
            target: Some(1.5),
            samples: vec![sample.clone()],
            takes: Some(Box::new(is_valid)),
            ours: work!(|text| ours::tokens(lua::tokens(text))),
            peer: work!(|text| logos_lua::tokens(text)),
            agree: Box::new(|text| ours::tokens(lua::tokens(text)) == logos_lua::tokens(text)),
        });
        let row =
            beside_tree_sitter("lua tree", sample, tree_sitter_lua::LANGUAGE.into(), is_valid)?;
        rows.push(Row { target: Some(20.0), ..row });
    }
    macro_rules! tree_row {
        ($name:literal, $ours:ident, $folder:expr, $extension:literal, $peer:ident) => {
            if let Some(folder) = $folder {
                let sample = inputs::all_files(folder, $extension)?;
                let is_valid = |text: &str| generated::$ours::parse(text).errors().is_empty();
                rows.push(beside_tree_sitter($name, sample, $peer::LANGUAGE.into(), is_valid)?);
            }
        };
    }
    tree_row!("python tree", python, &options.sources.python, "py", tree_sitter_python);
    tree_row!(
        "javascript tree",
        javascript,
        &options.sources.javascript,
        "js",
        tree_sitter_javascript
    );
    tree_row!("go tree", go, &options.sources.go, "go", tree_sitter_go);
    tree_row!("java tree", java, &options.sources.java, "java", tree_sitter_java);
    #[cfg(specified_java)]
    tree_row!("specified java", specified_java, &options.sources.java, "java", tree_sitter_java);
    rows.extend(options.sources.python.as_deref().map(keystroke::python_row).transpose()?);
    rows.extend(options.sqlite.as_deref().map(sqlite_row).transpose()?);
    rows.push(Row {
        name: "xml for_each",
        peer_name: "quick-xml",
        target: None,
        samples: inputs::each_file(&corpus.join("xml/bench"), "xml")?,
        takes: None,
        ours: work!(|text| our_xml(text)),
        peer: work!(|text| quick_xml(text)),
        agree: Box::new(|text| quick_xml(text) == Some(our_xml(text))),
    });
    rows.push(Row {
        name: "toml tree",
        peer_name: "toml",
        target: None,
        samples: toml_samples(corpus)?,
        takes: None,
        ours: work!(|text| our_toml::parse(text)),
        peer: work!(|text| toml::de::DeTable::parse(text)),
        agree: Box::new(|text| {
            our_toml::parse(text).errors().is_empty() && toml::de::DeTable::parse(text).is_ok()
        }),
    });
    Ok(rows)
}

pub fn toml_samples(corpus: &Path) -> Result<Vec<Sample>> {
    let lock_file =
        Sample { name: "Cargo.lock".into(), texts: vec![include_str!("../../Cargo.lock").into()] };
    Ok(vec![lock_file, inputs::all_files(&corpus.join("toml/valid"), "toml")?])
}

/// One script of those statements that sqlparser takes, which knows less of SQLite's syntax.
fn sqlite_row(path: &Path) -> Result<Row> {
    let peer = |text: &str| sqlparser::parser::Parser::parse_sql(&SQLiteDialect {}, text);
    let agree = move |text: &str| sqlite::parse(text).errors().is_empty() && peer(text).is_ok();
    let all = String::from_utf8_lossy(&std::fs::read(path)?).into_owned();
    let statements: Vec<&str> = all.split_inclusive(";\n").collect();
    // Some statements would take the next one in.
    let taken: Vec<&str> = statements.iter().copied().filter(|it| agree(&it.repeat(2))).collect();
    let name = format!("{} of {} statements", taken.len(), statements.len());
    Ok(Row {
        name: "sqlite tree",
        peer_name: "sqlparser",
        target: None,
        samples: vec![Sample { name, texts: taken.chunks(100).map(<[_]>::concat).collect() }],
        takes: None,
        ours: work!(|text| sqlite::parse(text)),
        peer: work!(|text| peer(text)),
        agree: Box::new(agree),
    })
}

/// `parse` builds Ellkay's tree, and says whether it has no errors. The two trees differ in shape,
/// so all that they can agree on is that. Files with errors would time tree-sitter's recovery.
fn beside_tree_sitter(
    name: &'static str,
    sample: Sample,
    language: tree_sitter::Language,
    parse: fn(&str) -> bool,
) -> Result<Row> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language)?;
    let parser = Rc::new(RefCell::new(parser));
    let peer = move |text: &str| {
        parser.borrow_mut().parse(text, None).is_some_and(|tree| !tree.root_node().has_error())
    };
    Ok(Row {
        name,
        peer_name: "tree-sitter",
        target: None,
        samples: vec![sample],
        takes: Some(Box::new(peer.clone())),
        ours: work!(|text| parse(text)),
        peer: work!(|text| peer(text)),
        agree: Box::new(parse),
    })
}

/// The checksum of the elements and their attributes.
#[inline(never)]
fn our_xml(text: &str) -> Checksum {
    xml::events(text).fold(Checksum::default(), |sum, event| match event {
        Event::Enter(kind @ (xml::NodeKind::Element | xml::NodeKind::Attribute)) => {
            sum.node(kind as u16)
        }
        Event::Error(_) => sum.node(u16::MAX),
        _ => sum,
    })
}

#[inline(never)]
fn quick_xml(text: &str) -> Option<Checksum> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().check_end_names = false;
    let mut sum = Checksum::default();
    loop {
        match reader.read_event().ok()? {
            XmlEvent::Start(tag) | XmlEvent::Empty(tag) => {
                sum = sum.node(xml::NodeKind::Element as u16);
                for attribute in tag.attributes().with_checks(false) {
                    attribute.ok()?;
                    sum = sum.node(xml::NodeKind::Attribute as u16);
                }
            }
            XmlEvent::Eof => return Some(sum),
            _ => {}
        }
    }
}
