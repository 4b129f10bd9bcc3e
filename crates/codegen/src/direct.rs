//! What the printers of direct code read off a plan, whatever their language.

use ellkay_lowering::lexer::LexerTable;
use ellkay_lowering::machine::StateId;
use ellkay_lowering::plan::{End, Plan, Routine, Step, Steps};
use ellkay_lowering::scan::{self, Arm, Code, KeywordHash, Label, Outcome};
use ellkay_runtime::machine::{MAX_KEYWORD_WORDS, keyword_hash, keyword_words};

use crate::names::Names;

/// The routines that direct code has.
pub fn hot_routines(plan: &Plan) -> Vec<(StateId, &Routine)> {
    let routines = plan.routines.iter_enumerated();
    routines.filter_map(|(id, it)| Some((id, it.as_ref().filter(|it| it.is_hot)?))).collect()
}

/// Direct code names each token of each arm, so with many soft keywords it grows with their square.
/// Past this many names a grammar gets tables, whatever its number of steps.
const MOST_LABELS: usize = 50_000;

pub fn has_too_many_labels(hot: &[(StateId, &Routine)]) -> bool {
    fn labels(steps: &Steps) -> usize {
        let own = match &steps.end {
            End::Switch { arms, .. } => arms.iter().map(|(tokens, _)| tokens.len()).sum(),
            _ => 0,
        };
        own + steps.arms().into_iter().map(labels).sum::<usize>()
    }
    hot.iter().map(|(_, routine)| labels(&routine.steps)).sum::<usize>() > MOST_LABELS
}

/// How many steps are printed, in code that scans in one place and so stops at each new token.
pub fn printed_size(steps: &Steps) -> usize {
    let arms = if steps.takes_token() { Vec::new() } else { steps.arms() };
    steps.steps.len() + 1 + arms.into_iter().map(printed_size).sum::<usize>()
}

/// The printed steps of the direct code, unless the grammar is to have tables in its place.
pub fn size(plan: &Plan, most_steps: usize) -> Option<usize> {
    let hot = hot_routines(plan);
    let size = hot.iter().map(|(_, routine)| printed_size(&routine.steps)).sum();
    ((1..=most_steps).contains(&size) && !has_too_many_labels(&hot)).then_some(size)
}

/// The most events, apart from trivia, on one way through the printed steps.
pub fn most_events(steps: &Steps) -> usize {
    let is_event =
        |step: &&Step| matches!(step, Step::Open(..) | Step::Exit(_) | Step::Take { .. });
    let arms = if steps.takes_token() { Vec::new() } else { steps.arms() };
    steps.steps.iter().filter(is_event).count()
        + arms.into_iter().map(most_events).max().unwrap_or(0)
}

/// By automaton. One without a plan runs from its table.
pub fn scan_plans(table: &LexerTable) -> Vec<Option<scan::Plan>> {
    table
        .automata
        .iter()
        .map(|it| it.direct.then(|| scan::plan(table, &it.dfa, scan::LineEnds::General)))
        .collect()
}

/// An identifier that is unique within one automaton's code.
pub fn label_name(names: &Names, label: Label) -> String {
    let purpose = names.tokens.get(usize::from(label.purpose));
    let word = purpose.map_or("token", String::as_str).to_ascii_lowercase();
    format!("{word}_{}", label.node.index())
}

/// A branch on a byte, for a language whose `switch` has no ranges. The arms that start a run are
/// tested for, since that predicts better than a jump table.
pub struct Branching<'a> {
    pub tested: Vec<&'a Arm>,
    /// These have only ASCII bytes.
    pub switched: Vec<&'a Arm>,
    pub other: &'a Arm,
}

impl<'a> Branching<'a> {
    /// The most tests ahead of a `switch`, and the most arms that need none.
    const MOST_TESTS: usize = 3;

    pub fn new(arms: &'a [Arm]) -> Option<Self> {
        let (other, arms) = arms.split_last()?;
        let mut tested: Vec<&Arm> = arms.iter().collect();
        tested.sort_by_key(|arm| {
            std::cmp::Reverse((arm.non_ascii, arm.starts_run, arm.ascii.count_ones()))
        });
        let is_tested =
            |arm: &&&Arm| arms.len() <= Self::MOST_TESTS || arm.non_ascii || arm.starts_run;
        let count = tested.iter().take_while(is_tested).take(Self::MOST_TESTS).count();
        let switched = tested.split_off(count);
        Some(Branching { tested, switched, other })
    }
}

pub fn bytes_of(set: u128) -> impl Iterator<Item = u8> {
    (0..0x80).filter(move |byte| set >> byte & 1 == 1)
}

/// A set's ranges, unless a look in a table tests for it sooner.
pub fn compared_ranges(set: u128) -> Option<Vec<(u8, u8)>> {
    Some(scan::ranges(set, false)).filter(|ranges| ranges.len() <= 2)
}

/// The ASCII bytes at which a set begins or ends. A member is at or above an odd number of them.
pub fn word_edges(members: u128) -> Vec<u8> {
    bytes_of(members ^ members << 1).collect()
}

/// Whether a run of this set is likely to be indentation, which mostly repeats one byte.
pub fn is_blank(members: u128) -> bool {
    members >> b' ' == 1
}

/// The bytes that are a whole token whatever follows them, each with its kind.
pub fn one_byte_tokens(code: &Code) -> Vec<(u8, u16)> {
    let of_arm = |arm: &Arm| match arm.code {
        Code::Return(Outcome::Last { kind }) if !arm.consumes => {
            bytes_of(arm.ascii).map(|byte| (byte, kind)).collect()
        }
        _ => Vec::new(),
    };
    match code {
        Code::Loop { body, .. } | Code::Block { body, .. } => one_byte_tokens(body),
        Code::Branch { run: None, arms } => arms.iter().flat_map(of_arm).collect(),
        _ => Vec::new(),
    }
}

/// A keyword in its place in a perfect hash.
pub struct KeywordSlot {
    pub slot: usize,
    /// Its text in little-endian words, padded with zeros.
    pub words: Vec<u64>,
    pub length: usize,
    pub kind: u16,
}

pub fn keyword_slots(hash: &KeywordHash) -> impl Iterator<Item = KeywordSlot> + '_ {
    let KeywordHash { keywords, words, slots, multiplier, displacements, .. } = hash;
    keywords.iter().map(move |(text, kind)| {
        let words = keyword_words::<MAX_KEYWORD_WORDS>(text)[..*words].to_vec();
        let (bucket, slot) = keyword_hash(&words, *multiplier, displacements.len(), *slots);
        let slot = (slot ^ usize::from(displacements[bucket])) % slots;
        KeywordSlot { slot, words, length: text.len(), kind: *kind }
    })
}

/// A set of ASCII bytes as ranges: of its members or, with `true`, of all other bytes, whichever
/// takes fewer vector instructions. A range may wrap past 0xff.
pub fn vector_ranges(members: u128) -> (bool, Vec<(u8, u8)>) {
    let inside = scan::ranges(members, false);
    let mut outside = scan::ranges(!members, true);
    if let [(0, first_end), .., (last_start, u8::MAX)] = outside[..] {
        outside.pop();
        outside[0] = (last_start, first_end);
    }
    let cost = |ranges: &[(u8, u8)]| -> usize {
        ranges.iter().map(|(first, last)| if first == last { 2 } else { 3 }).sum()
    };
    if cost(&outside) < cost(&inside) { (true, outside) } else { (false, inside) }
}
