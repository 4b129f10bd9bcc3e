//! The rows for Lua, Python, Java, TOML and XML.

use super::{Options, Row, work};
use crate::checksum::Checksum;
use crate::generated::{lua, python, toml as our_toml, xml};
use crate::inputs::{self, Sample};
use crate::ours;
use crate::peers::logos_lua;
use anyhow::Result;
use ellkay_runtime::Event;
use quick_xml::events::Event as XmlEvent;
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
    if let Some(folder) = &options.python {
        let sample = inputs::all_files(folder, "py")?;
        let is_valid = |text: &str| python::parse(text).errors().is_empty();
        rows.push(beside_tree_sitter(
            "python tree",
            sample,
            tree_sitter_python::LANGUAGE.into(),
            is_valid,
        )?);
    }
    #[cfg(java)]
    if let Some(folder) = &options.java {
        let sample = inputs::all_files(folder, "java")?;
        let is_valid = |text: &str| crate::generated::java::parse(text).errors().is_empty();
        let row =
            beside_tree_sitter("java tree", sample, tree_sitter_java::LANGUAGE.into(), is_valid)?;
        rows.push(Row { target: Some(1.5), ..row });
    }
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
    let lock_file =
        Sample { name: "Cargo.lock".into(), texts: vec![include_str!("../../Cargo.lock").into()] };
    rows.push(Row {
        name: "toml tree",
        peer_name: "toml",
        target: None,
        samples: vec![lock_file, inputs::all_files(&corpus.join("toml/valid"), "toml")?],
        takes: None,
        ours: work!(|text| our_toml::parse(text)),
        peer: work!(|text| toml::de::DeTable::parse(text)),
        agree: Box::new(|text| {
            our_toml::parse(text).errors().is_empty() && toml::de::DeTable::parse(text).is_ok()
        }),
    });
    Ok(rows)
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
