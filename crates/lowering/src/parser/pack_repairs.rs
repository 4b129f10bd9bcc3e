//! Packs what only repairs and messages need.

use std::borrow::Cow;

use ellkay_analysis::grammar::{Token, TokenId};
use ellkay_runtime::machine::{NAMES_ANYWHERE, RepairTables};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use crate::lexer::LexerTable;
use crate::parser::brackets::REACH;
use crate::parser::machine::{Bracket, Machine, PointId, PointKind};
use crate::parser::message_names::text_of;
use crate::parser::rows::word;
use crate::table::StateTable;

pub fn pack_repairs(table: &StateTable) -> RepairTables {
    let (lexer, names) = (&table.lexer, &table.names);
    let text = |(id, token): (TokenId, &Token)| {
        let is_newline = lexer.layout.is_some_and(|layout| layout.newline == id);
        Cow::Owned(text_of(token).unwrap_or(if is_newline { "\n" } else { "" }).to_owned())
    };
    let mut name_lists = Vec::new();
    let mut add = |list: &Vec<usize>| {
        let offset = word(name_lists.len());
        name_lists.extend([list.len()].iter().chain(list).map(|&it| word(it)));
        offset
    };
    let (empty, anywhere, common) =
        (add(&names.lists[0]), add(&names.anywhere), add(&names.common));
    assert_eq!(anywhere, NAMES_ANYWHERE, "the first list is empty");
    let offsets: Vec<u32> = [empty].into_iter().chain(names.lists[1..].iter().map(add)).collect();
    let by_point = table.machine.points.iter().map(|point| offsets[point.names]);
    RepairTables {
        texts: lexer.kinds.iter_enumerated().map(text).collect(),
        aliases: aliases(lexer).into(),
        point_names: [common].into_iter().chain(by_point).collect(),
        step_names: table.machine.step_names.iter().map(|&list| offsets[list]).collect(),
        name_lists: name_lists.into(),
        insides: insides(&table.machine).into(),
        has_nodes: !table.node_kinds.is_empty(),
    }
}

fn aliases(lexer: &LexerTable) -> Vec<u32> {
    let text = |id: TokenId| text_of(&lexer.kinds[id]);
    let kind_of = |id: TokenId| lexer.kinds[id].alias;
    let respelled = |id| kind_of(id).filter(|&kind| text(id).is_some() && text(id) != text(kind));
    let varied: IndexSet<TokenId> = lexer.kinds.indices().filter_map(respelled).collect();
    let mut triples = Vec::new();
    for (mode, tokens) in lexer.modes.iter().map(|mode| &mode.tokens).enumerate() {
        let lives = |kind: &TokenId| tokens.binary_search(kind).is_ok();
        let mut chosen = IndexMap::new();
        for &id in tokens {
            // In a mode that inherits the kind itself, an earlier alias with the same text wins.
            let wins = |kind: &TokenId| id < *kind && text(id).is_some() && text(id) == text(*kind);
            if let Some(kind) = kind_of(id).filter(|kind| !lives(kind) || wins(kind)) {
                chosen.entry(kind).or_insert(id);
            }
        }
        // Where its text depends on the mode, any other mode has none to offer.
        for &kind in varied.iter().filter(|kind| !lives(kind)) {
            chosen.entry(kind).or_insert(TokenId::EOF);
        }
        for (kind, id) in chosen {
            triples.extend([word(mode), kind.raw().into(), id.raw().into()]);
        }
    }
    triples
}

/// The items that may be left out or may repeat, and the first item, between each pair of brackets.
fn insides(machine: &Machine) -> Vec<u32> {
    let points = &machine.points;
    let is_inside = |id: PointId| {
        let chain = std::iter::successors(Some(id), |&id| points[id].next).take(REACH);
        let mut marks = chain.map(|id| points[id].bracket).enumerate();
        matches!(marks.find(|it| it.1 != Bracket::None), Some((1.., Bracket::Closes(_))))
    };
    let is_item = |id: PointId| matches!(points[id].kind, PointKind::Item(_));
    let openers = points.iter().filter(|point| point.bracket == Bracket::Opens);
    let firsts: FxHashSet<PointId> = openers.filter_map(|point| point.next).collect();
    let may_begin = |id: PointId| firsts.contains(&id) || !points[id].item.empty.is_never();
    let ids = points.indices().filter(|&id| is_item(id) && may_begin(id) && is_inside(id));
    ids.map(|id| id.raw() + 1).collect()
}
