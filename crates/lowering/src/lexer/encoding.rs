//! The ways to store a lexer's automata, and which of them `auto` takes.

use ellkay_automata::{Dfa, Encoding, StateId, encode};

/// `auto` writes a mode as code if at most this many of its states are reached on ASCII.
const MAX_DIRECT_STATES: usize = 5_000;

/// The most such states in all the modes that it writes as code.
const MAX_DIRECT_STATES_IN_ALL: usize = 4 * MAX_DIRECT_STATES;

/// Up to this size `auto` keeps a table `flat`, the fastest; above it takes `comb`, the smallest.
const MAX_FLAT_BYTES: usize = 32 * 1024;

/// Declares the public type and the flag's values from one list.
macro_rules! encodings {
    ($($(#[$attribute:meta])* $variant:ident = $name:literal,)*) => {
        /// How the lexer's automata are stored.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum LexerEncoding {
            $($(#[$attribute])* $variant,)*
        }

        /// Each encoding, with its name for `--lexer`.
        pub const ENCODINGS: &[(&str, LexerEncoding)] = &[$(($name, LexerEncoding::$variant),)*];
    };
}

encodings! {
    /// Chosen for each mode from its size.
    #[default]
    Auto = "auto",
    /// Code, in a generated parser.
    Direct = "direct",
    /// One table row a state.
    Flat = "flat",
    /// Rows that overlap: usually the smallest.
    Comb = "comb",
    /// Rows that hold only live transitions, found through a bitmap.
    Bitmap = "bitmap",
    /// One array of 32-bit cells, indexed by byte: often the largest.
    Packed = "packed",
}

/// Chooses for the automata of one grammar in turn.
pub(super) struct Chooser {
    choice: LexerEncoding,
    direct_states_left: usize,
}

impl Chooser {
    pub fn new(choice: LexerEncoding) -> Self {
        Chooser { choice, direct_states_left: MAX_DIRECT_STATES_IN_ALL }
    }

    /// Whether to write a DFA as code, and how to encode its table. One that is not `is_repeated`
    /// scans only the first token, and its code would crowd out the others'.
    pub fn choose(&mut self, dfa: &Dfa, is_repeated: bool) -> (bool, Encoding) {
        let by_size =
            if encode::flat_bytes(dfa) <= MAX_FLAT_BYTES { Encoding::Flat } else { Encoding::Comb };
        match self.choice {
            LexerEncoding::Auto => (is_repeated && self.make_room(ascii_states(dfa)), by_size),
            LexerEncoding::Direct => (true, by_size),
            LexerEncoding::Flat => (false, Encoding::Flat),
            LexerEncoding::Comb => (false, Encoding::Comb),
            LexerEncoding::Bitmap => (false, Encoding::Bitmap),
            LexerEncoding::Packed => (false, Encoding::Packed),
        }
    }

    fn make_room(&mut self, states: usize) -> bool {
        let fits = states <= MAX_DIRECT_STATES.min(self.direct_states_left);
        self.direct_states_left -= if fits { states } else { 0 };
        fits
    }
}

/// How many states ASCII text can reach.
fn ascii_states(dfa: &Dfa) -> usize {
    let mut reached = vec![false; dfa.state_count()];
    let mut stack = vec![StateId::START];
    while let Some(state) = stack.pop() {
        if state != StateId::DEAD && !std::mem::replace(&mut reached[state.index()], true) {
            let targets = (0..0x80).map(|byte| dfa.step(state, byte));
            stack.extend(targets.filter(|target| !reached[target.index()]));
        }
    }
    reached.into_iter().filter(|&is_reached| is_reached).count()
}
