//! The rows beside parsers that experts wrote by hand for one language.

use super::languages::toml_samples;
use super::{Options, Row, work};
use crate::checksum::Checksum;
use crate::generated::{javascript, lua, python, toml, xml};
use crate::inputs::{self, Sample};
use anyhow::Result;
use ellkay_runtime::Event;
use std::cell::RefCell;
use std::path::Path;
use toml_parser::parser::{Event as TomlEvent, EventKind};

pub fn rows(corpus: &Path, options: &Options) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    if let Some(folder) = &options.sources.python {
        let ours = |text: &str| python::parse(text).errors().is_empty();
        let peer = |text: &str| ruff_python_parser::parse_module(text).is_ok();
        let samples = vec![inputs::all_files(folder, "py")?];
        rows.push(trees("python tree", "ruff_python_parser", samples, ours, peer));
    }
    if let Some(folder) = &options.sources.javascript {
        let ours = |text: &str| javascript::parse(text).errors().is_empty();
        let samples = vec![inputs::all_files(folder, "js")?];
        rows.push(trees("javascript tree", "oxc_parser", samples, ours, oxc));
    }
    if let Some(folder) = &options.lua {
        let ours = |text: &str| lua::parse(text).errors().is_empty();
        let peer = |text: &str| full_moon::parse(text).is_ok();
        let samples = vec![inputs::all_files(folder, "lua")?];
        rows.push(trees("lua tree", "full_moon", samples, ours, peer));
    }
    let ours = |text: &str| xml::parse(text).errors().is_empty();
    let samples = inputs::each_file(&corpus.join("xml/bench"), "xml")?;
    rows.push(trees("xml tree", "roxmltree", samples, ours, roxmltree));
    rows.push(Row {
        name: "toml for_each",
        peer_name: "toml_parser",
        target: None,
        samples: toml_samples(corpus)?,
        takes: None,
        ours: work!(|text| our_toml(text)),
        peer: work!(|text| toml_parser(text)),
        agree: Box::new(|text| toml_parser(text) == Some(our_toml(text))),
    });
    Ok(rows)
}

/// Each side builds its tree, drops it, and says whether the text was valid, which is all that they
/// can agree on. Files that the peer rejects would time its recovery.
fn trees(
    name: &'static str,
    peer_name: &'static str,
    samples: Vec<Sample>,
    ours: fn(&str) -> bool,
    peer: fn(&str) -> bool,
) -> Row {
    Row {
        name,
        peer_name,
        target: None,
        samples,
        takes: Some(Box::new(peer)),
        ours: work!(|text| ours(text)),
        peer: work!(|text| peer(text)),
        agree: Box::new(ours),
    }
}

/// One arena serves all files, as oxc's own tools have it.
fn oxc(text: &str) -> bool {
    thread_local!(static ARENA: RefCell<oxc_allocator::Allocator> = RefCell::default());
    ARENA.with_borrow_mut(|arena| {
        arena.reset();
        let parsed =
            oxc_parser::Parser::new(arena, text, oxc_span::SourceType::unambiguous()).parse();
        parsed.diagnostics.is_empty()
    })
}

fn roxmltree(text: &str) -> bool {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    roxmltree::Document::parse_with_options(text, options).is_ok()
}

/// The checksum of the arrays and the inline tables.
#[inline(never)]
fn our_toml(text: &str) -> Checksum {
    toml::events(text).fold(Checksum::default(), |sum, event| match event {
        Event::Enter(kind @ (toml::NodeKind::Array | toml::NodeKind::InlineTable)) => {
            sum.node(kind as u16)
        }
        Event::Error(_) => sum.node(u16::MAX),
        _ => sum,
    })
}

#[inline(never)]
fn toml_parser(text: &str) -> Option<Checksum> {
    let (mut sum, mut error) = (Checksum::default(), None);
    let mut add = |event: TomlEvent| match event.kind() {
        EventKind::ArrayOpen => sum = sum.node(toml::NodeKind::Array as u16),
        EventKind::InlineTableOpen => sum = sum.node(toml::NodeKind::InlineTable as u16),
        _ => {}
    };
    let tokens = toml_parser::Source::new(text).lex().into_vec();
    toml_parser::parser::parse_document(&tokens, &mut add, &mut error);
    error.is_none().then_some(sum)
}
