//! The bounds on a grammar's cost. Passing one gives a diagnostic that names it and its flag.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// `--max-k`: tokens of lookahead for one decision.
    pub max_k: usize,
    /// `--max-dfa-states`: DFA states in one mode.
    pub max_dfa_states: usize,
    /// `--max-nesting`: levels of nesting in a grammar file.
    pub max_nesting: usize,
    /// `--max-size`: elements of the patterns, or of the rules, once fragments, counted repeats
    /// and parameters are expanded.
    pub max_size: usize,
    /// `--max-lookahead-work`: steps spent on separating choices, over the whole grammar.
    pub max_lookahead_work: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            max_k: 8,
            max_dfa_states: 100_000,
            max_nesting: 256,
            max_size: 1_000_000,
            max_lookahead_work: 10_000_000,
        }
    }
}
