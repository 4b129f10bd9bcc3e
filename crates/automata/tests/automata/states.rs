//! Random `@states` blocks against an interpreter that looks ahead in the text itself.

use crate::{SETTINGS, config, texts};
use ellkay_automata::states::{
    Matcher, NamedState, NamedStateId, StatesBlock, StatesError, Target, Transition,
};
use ellkay_automata::{Compiler, Dfa, Patterns, StateId};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

type Block = StatesBlock<()>;

const LETTERS: [char; 4] = ['a', 'b', 'c', 'é'];

/// With `long`, literals have several characters; without, `->>` may lead to acceptors.
fn block(long: bool) -> impl Strategy<Value = Block> {
    let literals = if long { vec!["ab", "aab", "bé", "c"] } else { vec!["a", "c"] };
    let mut matchers: Vec<_> = literals.into_iter().map(|it| Matcher::Literal(it.into())).collect();
    matchers.extend([Matcher::Range('a', 'b'), Matcher::Range('c', 'é'), Matcher::Default]);
    let targets = (0..4usize).map(|state| Target::State(NamedStateId::new(state)));
    let targets: Vec<_> = targets.chain((1..3).map(Target::Accept)).collect();
    let moves = vec((select(targets), prop::bool::weighted(0.8)), matchers.len());
    let state = (subsequence(matchers.clone(), 0..=matchers.len()), moves, 1..5u16);
    vec(state, 4).prop_map(move |states| {
        // With long literals only the last two states accept, and no `->>` leads to them.
        let accepts = |index: usize| index >= if long { 2 } else { 1 };
        let states = states.into_iter().enumerate().map(|(index, (matchers, moves, token))| {
            let transitions =
                matchers.into_iter().zip(moves).map(|(matcher, (target, consumes))| {
                    let is_quiet =
                        matches!(target, Target::State(state) if !accepts(state.index()));
                    Transition {
                        matcher,
                        place: (),
                        consumes: consumes || (long && !is_quiet),
                        target,
                    }
                });
            let accept = Some(token).filter(|&token| accepts(index) && token < 4);
            NamedState {
                name: String::new(),
                place: (),
                accept,
                transitions: transitions.collect(),
            }
        });
        StatesBlock { states: states.collect() }
    })
}

/// Each token that the block accepts on its way through `text`, with its end, or `None` for a loop.
fn run(block: &Block, mut place: Target, text: &str) -> Option<Vec<(u16, usize)>> {
    let (mut accepted, mut end) = (Vec::new(), 0);
    for _ in 0..100 {
        let state = match place {
            Target::Accept(token) => return Some([accepted, vec![(token, end)]].concat()),
            Target::State(state) => &block.states[state],
        };
        accepted.extend(state.accept.map(|token| (token, end)));
        let letter = text[end..].chars().next();
        let width = letter.map_or(0, char::len_utf8);
        let matching = state.transitions.iter().filter_map(|it| match &it.matcher {
            Matcher::Literal(word) => text[end..].starts_with(word).then_some((0, word.len(), it)),
            Matcher::Range(low, high) => {
                (*low..=*high).contains(&letter?).then_some((1, width, it))
            }
            Matcher::Default => (width > 0 || !it.consumes).then_some((2, width, it)),
        });
        let Some((_, length, transition)) = matching.min_by_key(|it| it.0) else {
            return Some(accepted);
        };
        end += if transition.consumes { length } else { 0 };
        place = transition.target;
    }
    None
}

fn longest_match(dfa: &Dfa, text: &str) -> Option<(u16, usize)> {
    let (mut state, mut best) = (StateId::START, None);
    for (end, byte) in (1..).zip(text.bytes()) {
        state = dfa.step(state, byte);
        let token = dfa.accept(state).before(text.as_bytes().get(end).copied());
        best = token.map(|token| (token, end)).or(best);
    }
    best
}

/// The DFA, or `None` if the block is refused for a reason that holds.
fn compile(block: &Block) -> Option<Dfa> {
    let errors = match block.compile(SETTINGS.max_size) {
        Ok(machine) => {
            let patterns = Patterns::default();
            return Some(Compiler::new(&patterns, SETTINGS).compile(&[], &[&machine]).unwrap().dfa);
        }
        Err(errors) => errors,
    };
    match &errors[0] {
        StatesError::Loop { cycle, text } => {
            assert_eq!(run(block, Target::State(cycle[0].state), text), None);
        }
        StatesError::Empty { token } => {
            let accepts = |text| run(block, Target::State(Block::START), text).unwrap_or_default();
            assert!(
                ["", "a", "b", "c", "d", "é", "ü"].map(accepts).concat().contains(&(*token, 0))
            );
        }
        StatesError::Lookahead { state, .. } => {
            assert!(block.states[*state].transitions.iter().any(|it| !it.consumes));
        }
        other => panic!("the matchers are disjoint, yet {other:?}"),
    }
    None
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn the_last_acceptor_passed_gives_the_token(block in block(false)) {
        let Some(dfa) = compile(&block) else { return Ok(()) };
        for text in texts(&LETTERS, 4).into_iter().map(String::from_iter) {
            let accepted = run(&block, Target::State(Block::START), &text).expect("no loop");
            prop_assert_eq!(longest_match(&dfa, &text), accepted.last().copied(), "{}", text);
        }
    }

    #[test]
    fn the_longest_prefix_that_the_block_accepts_wins(block in block(true)) {
        let Some(dfa) = compile(&block) else { return Ok(()) };
        for text in texts(&LETTERS, 4).into_iter().map(String::from_iter) {
            let mut ends = (1..=text.len()).rev().filter(|&end| text.is_char_boundary(end));
            let expected = ends.find_map(|end| {
                let accepted = run(&block, Target::State(Block::START), &text[..end]);
                accepted.expect("no loop").pop().filter(|&(_, at)| at == end)
            });
            prop_assert_eq!(longest_match(&dfa, &text), expected, "{}", text);
        }
    }
}
