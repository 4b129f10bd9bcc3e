//! Finds valid UTF-8 on which a DFA would begin or end a token inside a character, as only patterns
//! of bytes can. A token's text could then not be cut out of a string.
//!
//! The search runs the DFA in step with a UTF-8 decoder, and honours longest match: `#[^\n]*` over
//! bytes accepts after half a character, but never stops there.

use crate::dfa::{Dfa, StateId};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// Past this many steps, a search over pairs of states assumes the worst of one of them.
const MAX_PAIRS: usize = 1 << 18;

/// A shortest text in which a character is split, and the token that does it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Split {
    pub token: u16,
    pub text: String,
}

/// Where in a character a scan begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Boundary,
    Inside,
}

/// A longest match that ends inside a character, of a token for which `counts` holds.
pub fn ends_inside(dfa: &Dfa, origin: Origin, counts: &dyn Fn(u16) -> bool) -> Option<Split> {
    search(dfa, dfa, origin, Phase::Matching, counts)
}

/// A character at which `dfa` matches nothing, and inside which `inner` matches. The lexer tries
/// every byte of unmatched text.
pub fn begins_inside(dfa: &Dfa, inner: &Dfa) -> Option<Split> {
    search(dfa, inner, Origin::Boundary, Phase::Skipping, &|_| true)
}

/// Whether something matches wherever inside a character a scan begins.
pub fn always_matches_inside(dfa: &Dfa) -> bool {
    search(dfa, dfa, Origin::Inside, Phase::Failing, &|_| true).is_none()
}

/// What a character still needs: this many bytes, of which the next lies in `low..=high`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Decoder {
    left: u8,
    low: u8,
    high: u8,
}

impl Decoder {
    const BOUNDARY: Decoder = Decoder { left: 0, low: 0x80, high: 0xbf };

    /// One first byte for each state inside a character.
    const LEADS: [u8; 7] = [0xc3, 0xe0, 0xe1, 0xed, 0xf0, 0xf1, 0xf4];

    fn is_inside(self) -> bool {
        self.left > 0
    }

    fn step(self, byte: u8) -> Option<Decoder> {
        let (left, low, high) = match (self.left, byte) {
            (1.., _) if (self.low..=self.high).contains(&byte) => (self.left - 1, 0x80, 0xbf),
            (0, 0..=0x7f) => (0, 0x80, 0xbf),
            (0, 0xc2..=0xdf) => (1, 0x80, 0xbf),
            (0, 0xe0) => (2, 0xa0, 0xbf),
            (0, 0xed) => (2, 0x80, 0x9f),
            (0, 0xe1..=0xef) => (2, 0x80, 0xbf),
            (0, 0xf0) => (3, 0x90, 0xbf),
            (0, 0xf4) => (3, 0x80, 0x8f),
            (0, 0xf1..=0xf3) => (3, 0x80, 0xbf),
            _ => return None,
        };
        Some(Decoder { left, low, high })
    }

    /// The bytes that may come next, with the decoder after each. Those that read well come first.
    fn steps(self) -> impl Iterator<Item = (u8, Decoder)> {
        let bytes = [b'a', b' ', 0xc3, 0xa9].into_iter().chain(0..=u8::MAX);
        bytes.filter_map(move |byte| Some((byte, self.step(byte)?)))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    /// No character is split yet. In every other phase the scan must accept nothing more.
    Matching,
    /// The scan is in its first character.
    Skipping,
    /// A second scan began inside that character, and is in this state.
    Inner(StateId),
    /// A character is split, unless the scan finds a match after all.
    Failing,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    state: StateId,
    decoder: Decoder,
    phase: Phase,
}

/// How a place was first reached.
#[derive(Clone, Copy)]
struct Trail {
    from: Option<usize>,
    byte: Option<u8>,
    /// The token that splits a character, once there is one.
    token: u16,
}

type Places = IndexMap<Place, Trail, FxBuildHasher>;

/// Breadth first, until a scan in `Phase::Failing` has died or met the end of the input.
fn search(
    dfa: &Dfa,
    inner: &Dfa,
    origin: Origin,
    phase: Phase,
    counts: &dyn Fn(u16) -> bool,
) -> Option<Split> {
    let leads = match origin {
        Origin::Boundary => vec![None],
        Origin::Inside => Decoder::LEADS.map(Some).to_vec(),
    };
    let mut places = Places::from_iter(leads.into_iter().map(|byte| {
        let decoder = byte.and_then(|lead| Decoder::BOUNDARY.step(lead));
        let decoder = decoder.unwrap_or(Decoder::BOUNDARY);
        (Place { state: StateId::START, decoder, phase }, Trail { from: None, byte, token: 0 })
    }));
    let mut index = 0;
    while let Some((&place, &Trail { token, .. })) = places.get_index(index) {
        if place.phase == Phase::Failing && place.state == StateId::DEAD {
            return Some(Split { token, text: text(&places, index) });
        }
        let end = (!place.decoder.is_inside()).then_some((None, Decoder::BOUNDARY));
        let steps = place.decoder.steps().map(|(byte, decoder)| (Some(byte), decoder));
        for (byte, decoder) in end.into_iter().chain(steps) {
            let step = |dfa: &Dfa, state| byte.map_or(StateId::DEAD, |byte| dfa.step(state, byte));
            let (accepted, state) = (dfa.accept(place.state).before(byte), step(dfa, place.state));
            let is_crowded = places.len() > MAX_PAIRS;
            let mut reach = |state, phase, token| {
                let trail = Trail { from: Some(index), byte, token };
                places.entry(Place { state, decoder, phase }).or_insert(trail);
            };
            match (place.phase, accepted) {
                (Phase::Matching, _) => {
                    if let Some(token) =
                        accepted.filter(|&it| place.decoder.is_inside() && counts(it))
                    {
                        reach(state, Phase::Failing, token);
                    }
                    reach(state, Phase::Matching, token);
                }
                (_, Some(_)) => {}
                (Phase::Skipping, None) if decoder.is_inside() => {
                    reach(state, Phase::Skipping, token);
                    reach(state, Phase::Inner(StateId::START), token);
                }
                (Phase::Skipping, None) => {}
                (Phase::Inner(second), None) => match inner.accept(second).before(byte) {
                    Some(token) => reach(state, Phase::Failing, token),
                    None => {
                        let second = step(inner, second);
                        // Two scans that meet end alike.
                        let have_met = std::ptr::eq(dfa, inner) && second == state;
                        if second != StateId::DEAD && !have_met {
                            let state = if is_crowded { StateId::DEAD } else { state };
                            reach(state, Phase::Inner(second), token);
                        }
                    }
                },
                (Phase::Failing, None) => reach(state, Phase::Failing, token),
            }
        }
        index += 1;
    }
    None
}

/// The text that leads to a place, with its last character completed.
fn text(places: &Places, index: usize) -> String {
    let trails = std::iter::successors(Some(places[index]), |trail| Some(places[trail.from?]));
    let mut bytes: Vec<u8> = trails.filter_map(|trail| trail.byte).collect();
    bytes.reverse();
    let mut decoder = places.keys()[index].decoder;
    while let Some((byte, next)) = decoder.steps().next().filter(|_| decoder.is_inside()) {
        bytes.push(byte);
        decoder = next;
    }
    String::from_utf8(bytes).expect("the decoder passed every byte")
}
