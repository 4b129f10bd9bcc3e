//! Takes keywords out of a graph and into a perfect hash.
//!
//! A keyword's states branch on every letter, which predicts badly and makes much code. But they
//! go on exactly as the identifier loop does, and differ from it only in the token that they accept.
//! Such states merge into the loop, and the finitely many texts on which the token then differs
//! are looked up when the loop ends. Nothing here knows which tokens are keywords.

use super::graph::{Graph, NON_ASCII, NodeId, Outcome, START, Step, successors};
use ellkay_runtime::machine::{MAX_KEYWORD_WORDS, keyword_hash, keyword_words};
use index_vec::{IndexVec, index_vec};
use std::cmp::Reverse;

const MAX_LENGTH: usize = 8 * MAX_KEYWORD_WORDS;
const MAX_KEYWORDS: usize = 4096;

/// How many loops to try, those with the most ways in first.
const CANDIDATES: usize = 3;

/// The arguments of a `Keywords` table in the runtime.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct KeywordHash {
    /// In order of text, and in lower case if `caseless`.
    pub keywords: Vec<(Vec<u8>, u16)>,
    pub caseless: bool,
    pub words: usize,
    pub slots: usize,
    pub multiplier: u64,
    pub displacements: Vec<u16>,
}

/// Merges the keywords of one loop into it. The merged nodes are left unreachable.
pub fn extract(graph: &mut Graph) -> Option<KeywordHash> {
    let mut ways_in: IndexVec<NodeId, usize> = index_vec![0; graph.len()];
    for target in graph.iter().flat_map(successors) {
        ways_in[target] += 1;
    }
    let is_candidate = |&id: &NodeId| graph[id].kind.is_some() && graph[id].members != 0;
    let mut candidates: Vec<NodeId> = graph.indices().filter(is_candidate).collect();
    candidates.sort_by_key(|&id| Reverse(ways_in[id]));
    let (name, alike, hash) = candidates.into_iter().take(CANDIDATES).find_map(|name| {
        let alike = alike_nodes(graph, name);
        let (keywords, caseless) = list_keywords(graph, name, &alike)?;
        Some((name, alike, find_hash(keywords, caseless)?))
    })?;
    merge(graph, name, &alike);
    Some(hash)
}

/// The nodes that differ from the loop `name` in their token alone, and lead into it without a
/// cycle. Non-ASCII bytes do not count, since they will all go to the table.
fn alike_nodes(graph: &Graph, name: NodeId) -> IndexVec<NodeId, bool> {
    let mut alike = index_vec![false; graph.len()];
    alike[name] = true;
    for _ in 0..MAX_LENGTH {
        let mut changed = false;
        for (id, node) in graph.iter_enumerated().rev() {
            let mut pairs = node.steps[..NON_ASCII].iter().zip(&graph[name].steps);
            let agrees = |(&own, &model): (&Step, &Step)| match (own, model) {
                (Step::Goto(target), _) if model == Step::Goto(name) => alike[target],
                (Step::Finish(Outcome::Token { .. }), Step::Finish(Outcome::Token { .. })) => true,
                _ => own == model,
            };
            if !alike[id] && node.kind.is_some() && pairs.all(agrees) {
                alike[id] = true;
                changed = true;
            }
        }
        if !changed {
            break;
        }
    }
    alike
}

type Keyword = (Vec<u8>, u16);

/// Every text that leads to an alike node with another token than `name`'s, and whether case is
/// of no account in them. Nothing, if there are none or too many.
fn list_keywords(
    graph: &Graph,
    name: NodeId,
    alike: &IndexVec<NodeId, bool>,
) -> Option<(Vec<Keyword>, bool)> {
    let keyword =
        |id: NodeId| graph[id].kind.filter(|_| alike[id] && graph[id].kind != graph[name].kind);
    let on_the_way =
        ancestors(graph, graph.indices().filter(|&id| keyword(id).is_some()).collect());
    let next = |id: NodeId, byte: u8| {
        graph[id].steps[usize::from(byte)].target().filter(|&target| on_the_way[target])
    };
    let caseless = graph.indices().filter(|&id| on_the_way[id]).all(|id| {
        (b'a'..=b'z').all(|letter| next(id, letter) == next(id, letter.to_ascii_uppercase()))
    });

    let mut keywords = Vec::new();
    let mut work = vec![(START, Vec::new())];
    while let Some((id, text)) = work.pop() {
        let leaves_ascii = next(id, NON_ASCII as u8).is_some();
        if text.len() > MAX_LENGTH || keywords.len() > MAX_KEYWORDS || leaves_ascii {
            return None;
        }
        for byte in (0..0x80u8).rev().filter(|byte| !(caseless && byte.is_ascii_uppercase())) {
            if let Some(target) = next(id, byte) {
                work.push((target, [&text[..], &[byte]].concat()));
            }
        }
        keywords.extend(keyword(id).map(|kind| (text, kind)));
    }
    let has_letters = keywords.iter().any(|(text, _)| text.iter().any(u8::is_ascii_alphabetic));
    (!keywords.is_empty()).then_some((keywords, caseless && has_letters))
}

/// The nodes from which any of `work` can be reached, those included.
fn ancestors(graph: &Graph, mut work: Vec<NodeId>) -> IndexVec<NodeId, bool> {
    let mut sources: IndexVec<NodeId, Vec<NodeId>> = index_vec![Vec::new(); graph.len()];
    for (id, node) in graph.iter_enumerated() {
        for target in successors(node) {
            if sources[target].last() != Some(&id) {
                sources[target].push(id);
            }
        }
    }
    let mut found = index_vec![false; graph.len()];
    while let Some(id) = work.pop() {
        if !std::mem::replace(&mut found[id], true) {
            work.extend(&sources[id]);
        }
    }
    found
}

fn merge(graph: &mut Graph, name: NodeId, alike: &IndexVec<NodeId, bool>) {
    let goes_on = graph.iter_enumerated().any(|(id, node)| {
        alike[id] && !matches!(node.steps[NON_ASCII], Step::Finish(Outcome::Token { .. }))
    });
    for step in graph.iter_mut().flat_map(|node| &mut node.steps) {
        match *step {
            Step::Goto(target) if alike[target] => *step = Step::Goto(name),
            Step::Enter(target) if alike[target] => *step = Step::Finish(Outcome::Table),
            _ => {}
        }
    }
    let node = &mut graph[name];
    node.text = None;
    let looping = (0..NON_ASCII).filter(|&byte| node.steps[byte] == Step::Goto(name));
    node.members = looping.fold(0, |set, byte| set | 1 << byte);
    if goes_on {
        node.steps[NON_ASCII] = Step::Finish(Outcome::Table);
    }
    for step in &mut node.steps {
        if let Step::Finish(Outcome::Token { kind, .. }) = *step {
            *step = Step::Finish(Outcome::Word { name: kind });
        }
    }
}

/// Tries a small table with no displacements first, since that saves a load.
fn find_hash(keywords: Vec<Keyword>, caseless: bool) -> Option<KeywordHash> {
    let words = keywords.iter().map(|(text, _)| text.len().div_ceil(8)).max()?;
    let keys: Vec<[u64; MAX_KEYWORD_WORDS]> =
        keywords.iter().map(|(text, _)| keyword_words(text)).collect();
    let roomy = (keys.len() * 3 / 2).next_power_of_two().max(2);
    let direct = [roomy, 2 * roomy].into_iter().filter(|&slots| slots <= 128);
    let shapes = direct.map(|slots| (1, slots, 4096)).chain([(roomy.max(8) / 4, roomy, 64)]);
    for (buckets, slots, tries) in shapes {
        let mut multiplier = 0x9e37_79b9_7f4a_7c15_u64;
        for _ in 0..tries {
            multiplier = multiplier.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(2);
            if let Some(displacements) = displace(&keys, multiplier, buckets, slots) {
                return Some(KeywordHash {
                    keywords,
                    caseless,
                    words,
                    slots,
                    multiplier,
                    displacements,
                });
            }
        }
    }
    None
}

/// Moves each bucket, the fullest first, to where all its keys find free slots.
fn displace(
    keys: &[[u64; MAX_KEYWORD_WORDS]],
    multiplier: u64,
    buckets: usize,
    slots: usize,
) -> Option<Vec<u16>> {
    let mut members = vec![Vec::new(); buckets];
    for key in keys {
        let (bucket, slot) = keyword_hash(key, multiplier, buckets, slots);
        if members[bucket].contains(&slot) {
            return None;
        }
        members[bucket].push(slot);
    }
    let mut order: Vec<usize> = (0..buckets).collect();
    order.sort_by_key(|&bucket| Reverse(members[bucket].len()));
    let mut taken = vec![false; slots];
    let mut displacements = vec![0; buckets];
    for bucket in order {
        let fits = |by: &usize| members[bucket].iter().all(|slot| !taken[slot ^ by]);
        let by = (0..slots).find(fits)?;
        for slot in &members[bucket] {
            taken[slot ^ by] = true;
        }
        displacements[bucket] = u16::try_from(by).ok()?;
    }
    Some(displacements)
}
