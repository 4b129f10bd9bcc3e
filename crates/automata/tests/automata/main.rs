//! The automata against independent models. Runs are seeded; `PROPTEST_CASES` makes them longer and
//! `PROPTEST_RNG_SEED` different.

mod constructions;
mod encodings;
mod limits;
mod model;
mod states;

use ellkay_automata::{Accept, Construction, Dfa, Settings, StateId};
use proptest::test_runner::{Config, RngSeed};

const SETTINGS: Settings = Settings {
    construction: Construction::Thompson,
    minimize: true,
    max_states: 100_000,
    max_size: 1_000_000,
};

const CONSTRUCTIONS: [Construction; 2] = [Construction::Thompson, Construction::Followpos];

fn config(quick_cases: u32) -> Config {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = quick_cases;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}

fn accept_after<'a>(dfa: &'a Dfa, text: &str) -> &'a Accept {
    dfa.accept(text.bytes().fold(StateId::START, |state, byte| dfa.step(state, byte)))
}

/// Every text of at most `length` letters, the empty one first.
fn texts(letters: &[char], length: usize) -> Vec<Vec<char>> {
    let mut all = vec![Vec::new()];
    let mut done = 0;
    while all[done].len() < length {
        let stem = all[done].clone();
        all.extend(letters.iter().map(|&letter| [&stem[..], &[letter]].concat()));
        done += 1;
    }
    all
}
