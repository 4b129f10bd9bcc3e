//! The rows for JSON.

use super::{Row, work};
use crate::checksum::Checksum;
use crate::generated::json;
use crate::peers::{lalrpop, lelwel, logos_json, pest, simd_json};
use crate::{inputs, ours};
use anyhow::Result;
use ellkay_runtime::Kind;
use serde::de::IgnoredAny;
use std::path::Path;

pub fn rows(corpus: &Path) -> Result<Vec<Row>> {
    let samples = inputs::each_file(&corpus.join("json/bench"), "json")?;
    let source = include_str!("../../../../grammars/json.grammar");
    let grammar: &ellkay::Grammar = Box::leak(Box::new(ellkay::Grammar::compile(source)?));
    let all_events = |text: &str| Some(logos_json::with_whitespace(lalrpop::events(text)?, text));
    Ok(vec![
        Row {
            name: "json tokens",
            peer_name: "logos",
            target: Some(1.3),
            samples: samples.clone(),
            takes: None,
            ours: work!(|text| ours::tokens(json::tokens(text))),
            peer: work!(|text| logos_json::tokens(text)),
            agree: Box::new(|text| ours::tokens(json::tokens(text)) == logos_json::tokens(text)),
        },
        Row {
            name: "json for_each",
            peer_name: "lalrpop with logos",
            target: Some(1.4),
            samples: samples.clone(),
            takes: None,
            ours: work!(|text| for_each(text)),
            peer: work!(|text| lalrpop::events(text)),
            agree: Box::new(move |text| Some(for_each(text)) == all_events(text)),
        },
        Row {
            name: "json skip_trivia",
            peer_name: "serde_json",
            target: Some(1.0),
            samples: samples.clone(),
            takes: None,
            ours: work!(|text| skip_trivia(text)),
            peer: work!(|text| serde_json::from_str::<IgnoredAny>(text)),
            agree: Box::new(|text| {
                serde_json::from_str::<IgnoredAny>(text).is_ok()
                    && Some(skip_trivia(text)) == lalrpop::events(text)
            }),
        },
        Row {
            name: "json next",
            peer_name: "lalrpop with logos",
            target: Some(1.0),
            samples: samples.clone(),
            takes: None,
            ours: work!(|text| by_next(text)),
            peer: work!(|text| lalrpop::events(text)),
            agree: Box::new(move |text| Some(by_next(text)) == all_events(text)),
        },
        Row {
            name: "json tree",
            peer_name: "lelwel with logos",
            target: Some(3.0),
            samples: samples.clone(),
            takes: None,
            ours: work!(|text| json::parse(text)),
            peer: work!(|text| lelwel::tree(text)),
            agree: Box::new(|text| {
                let sum = ours::tree(&json::parse(text), |kind| Some(kind.id()));
                sum.is_some() && sum == lelwel::tree(text).map(|tree| lelwel::checksum(&tree))
            }),
        },
        Row {
            name: "json tree",
            peer_name: "simd-json",
            target: None,
            samples: samples.clone(),
            takes: None,
            ours: work!(|text| json::parse(text)),
            peer: work!(|text| simd_json::tape_length(text)),
            agree: Box::new(|text| {
                json::parse(text).errors().is_empty() && simd_json::tape_length(text).is_some()
            }),
        },
        Row {
            name: "json interpreter",
            peer_name: "pest",
            target: Some(8.0),
            samples: samples.clone(),
            takes: None,
            ours: work!(|text| grammar.parse(text)),
            peer: work!(|text| pest::tree(text)),
            agree: Box::new(|text| {
                let values = ["STRING", "NUMBER", "\"true\"", "\"false\"", "\"null\""];
                let sum = ours::tree(&grammar.parse(text), |kind| {
                    values.contains(&kind.name()).then_some(0)
                });
                sum.is_some() && sum == pest::tree(text).map(pest::checksum)
            }),
        },
        Row {
            name: "json read_events",
            peer_name: "`json for_each`",
            target: Some(0.6),
            samples,
            takes: None,
            ours: work!(|text| read_events(text)),
            peer: work!(|text| for_each(text)),
            agree: Box::new(|text| read_events(text) == Some(for_each(text))),
        },
    ])
}

#[inline(never)]
fn for_each(text: &str) -> Checksum {
    ours::for_each(json::events(text))
}

#[inline(never)]
fn skip_trivia(text: &str) -> Checksum {
    ours::for_each(json::events(text).skip_trivia())
}

#[inline(never)]
fn by_next(text: &str) -> Checksum {
    ours::by_next(json::events(text))
}

#[inline(never)]
fn read_events(text: &str) -> Option<Checksum> {
    let (mut sum, mut has_failed) = (Checksum::default(), false);
    json::read_events(text.as_bytes()).for_each(|event| match event {
        Ok(event) => sum = ours::add_event(sum, event),
        Err(_) => has_failed = true,
    });
    (!has_failed).then_some(sum)
}
