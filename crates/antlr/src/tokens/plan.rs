//! One lexer rule to the declarations that match what it does.
//!
//! Most need one, with the rule's own pattern. Otherwise it tries the guess of `guess`, then the
//! shapes of `nesting`, and last a pattern or `@states` read off the rule's automaton.

use ellkay_syntax::Diagnostic;
use rustc_hash::FxHashMap;

use super::commands::{Commands, ModeAction};
use super::contest::Contest;
use super::declaration::{Body, Condition, Declaration, Plan};
use super::guess::without_empty;
use super::lexer::{Lexer, Role};
use super::nesting::{Brackets, Fence, Wrapped};
use super::traits::Survey;
use crate::automaton::{Alphabet, Dfa, Language, Limits, Nfa};
use crate::diagnostics;
use crate::pattern::{LexerRuleId, Pattern, Patterns};

/// A pattern with more parts is harder to read than the states that it came from.
const READABLE_PARTS: usize = 100;
/// For a token whose actions `@states` cannot have.
pub const MOST_PARTS: usize = 10_000;
/// An automaton for deeper recursion is used only if it has at most this many states.
const READABLE_STATES: usize = 300;
const DEPTHS: [usize; 7] = [1, 2, 3, 4, 8, 12, 16];

pub struct Planner<'a> {
    pub lexer: &'a mut Lexer,
    pub survey: &'a Survey,
    pub contest: &'a Contest<'a>,
    pub alphabet: &'a Alphabet,
    pub originals: Nfa<'a>,
    pub guesses: &'a Patterns,
    pub guessed: Nfa<'a>,
    pub unwieldy: FxHashMap<LexerRuleId, Brackets>,
    pub found: &'a mut Vec<Diagnostic>,
}

/// The tokens in brackets whose automata are too large even for a little nesting. Modes come closest.
pub fn find_unwieldy(
    lexer: &Lexer,
    guesses: &Patterns,
    survey: &Survey,
    nfa: &Nfa,
) -> FxHashMap<LexerRuleId, Brackets> {
    let brackets_of = |id: LexerRuleId| {
        let is_candidate = lexer.rules[id].role == Role::Token && survey.of_rule(id).is_recursive;
        let brackets = Wrapped::new(is_candidate.then_some(id)?, guesses, survey)?.brackets()?;
        nfa.determinize(&[nfa.entry(id)], Limits::for_token(2)).is_none().then_some((id, brackets))
    };
    guesses.indices().filter_map(brackets_of).collect()
}

impl Planner<'_> {
    pub fn plan(&mut self, id: LexerRuleId) -> Plan {
        let (standing, traits) = (self.contest.standings[id], self.survey.of_rule(id));
        let (name, span) = (self.lexer.rules[id].name.clone(), self.lexer.rules[id].span);
        let mut plan = Plan::default();
        if !standing.can_win() {
            let rival = standing.rival.map(|rival| &self.lexer.rules[rival]);
            let warning = match rival {
                Some(it) => diagnostics::never_wins(&name, span, &it.name, it.span),
                None => diagnostics::matches_no_text(&name, span),
            };
            plan.warn(warning, self.found);
            return plan;
        }
        if standing.matches_empty {
            plan.warn(diagnostics::matches_empty(&name, span), self.found);
        }
        let declarations = if traits.is_plain() && !standing.matches_empty {
            Some(vec![self.declare(id, Body::Own)])
        } else if let Some(brackets) = self.unwieldy.remove(&id) {
            plan.warn(diagnostics::approximate_nesting(&name, span), self.found);
            Some(self.in_modes(id, brackets))
        } else {
            self.nested(id).or_else(|| self.by_automaton(id, &mut plan))
        };
        plan.declarations = declarations.unwrap_or_else(|| {
            self.found.push(diagnostics::too_large(span, &format!("the token `{name}`")));
            Vec::new()
        });
        plan
    }

    fn declare(&self, rule: LexerRuleId, body: Body) -> Declaration {
        Declaration::new(rule, body, self.lexer.rules[rule].commands.clone())
    }

    fn nested(&mut self, id: LexerRuleId) -> Option<Vec<Declaration>> {
        let traits = self.survey.of_rule(id);
        if !traits.is_recursive || traits.has_eof {
            return None;
        }
        let wrapped = Wrapped::new(id, &self.lexer.patterns, self.survey)?;
        let (fence, brackets) = (wrapped.fence(), wrapped.exact_brackets(&mut self.originals));
        let Wrapped { prefix, suffix, .. } = wrapped;
        let settles = |opener: String| {
            self.contest.is_settled_by(id, self.lexer.rules[id].mode, &(prefix.clone() + &opener))
        };
        if let Some(Fence { mark, open, close }) = fence {
            let is_settled = (0..2).all(|marks| settles(mark.repeat(marks) + &open));
            let body = Body::Fence([prefix, open], mark, [close, suffix]);
            return is_settled.then(|| vec![self.declare(id, body)]);
        }
        let brackets = brackets.filter(|it| settles(it.open.clone()))?;
        Some(self.in_modes(id, brackets))
    }

    /// The outermost level has a mode of its own, since only its closer ends the token.
    fn in_modes(
        &mut self,
        id: LexerRuleId,
        Brackets { first, open, text, close, last, .. }: Brackets,
    ) -> Vec<Declaration> {
        let [outer, inner] = ["", "inner_"].map(|prefix| self.lexer.add_mode_in(id, prefix));
        let piece = |purpose, modes: &[_], pattern, action: Option<ModeAction>| Declaration {
            purpose,
            own_modes: modes.to_vec(),
            ..Declaration::new(id, Body::Pattern(pattern), Commands::piece(Vec::from_iter(action)))
        };
        let mut last = self.declare(id, Body::Pattern(Pattern::text(&last)));
        last.own_modes = vec![outer];
        last.commands.modes.insert(0, ModeAction::Pop);
        vec![
            piece("_OPEN", &[], Pattern::text(&first), Some(ModeAction::Push(outer))),
            last,
            piece(
                "_INNER_OPEN",
                &[outer, inner],
                Pattern::text(&open),
                Some(ModeAction::Push(inner)),
            ),
            piece("_INNER_CLOSE", &[inner], Pattern::text(&close), Some(ModeAction::Pop)),
            piece("_TEXT", &[outer, inner], text, None),
        ]
    }

    /// For a recursive rule, as deep as stays readable.
    fn by_automaton(&mut self, id: LexerRuleId, plan: &mut Plan) -> Option<Vec<Declaration>> {
        let mut best = None;
        for depth in DEPTHS {
            let entries = [self.originals.entry(id)];
            let Some(dfa) = self.originals.determinize(&entries, Limits::for_token(depth)) else {
                break;
            };
            let Some(declarations) = self.read_off(id, &dfa, best.is_some()) else { break };
            best = Some((declarations, dfa.is_cut_short.then_some(depth)));
            if !dfa.is_cut_short {
                break;
            }
        }
        let (declarations, depth) = best?;
        if let Some(depth) = depth {
            let rule = &self.lexer.rules[id];
            plan.warn(diagnostics::bounded_nesting(&rule.name, rule.span, depth), self.found);
        }
        Some(declarations)
    }

    fn read_off(
        &mut self,
        id: LexerRuleId,
        dfa: &Dfa,
        must_be_small: bool,
    ) -> Option<Vec<Declaration>> {
        let (standing, mut declarations) = (self.contest.standings[id], Vec::new());
        if standing.wins > 0 {
            let language = Language::new(dfa, self.alphabet, |state| !state.accepts.is_empty())?;
            if must_be_small && language.states.len() > READABLE_STATES {
                return None;
            }
            let body = self.proven_guess(id, &language).or_else(|| self.spell_out(id, language))?;
            declarations.push(self.declare(id, body));
        }
        if standing.wins_at_end {
            let language = Language::new(dfa, self.alphabet, |it| !it.accepts_at_end.is_empty())?;
            declarations.push(Declaration {
                purpose: if standing.wins > 0 { "_AT_END" } else { "" },
                condition: Some(Condition::AtEnd),
                precedes: standing.overtakes,
                ..self.declare(id, Body::Pattern(language.to_pattern(MOST_PARTS)?))
            });
        }
        Some(declarations)
    }

    fn proven_guess(&mut self, id: LexerRuleId, wanted: &Language) -> Option<Body> {
        if self.survey.of_rule(id).is_recursive {
            return None;
        }
        let matches_empty = self.contest.standings[id].matches_empty;
        let changed = matches_empty.then(|| without_empty(&self.guesses[id]));
        let entry = self.guessed.add(changed.as_ref().unwrap_or(&self.guesses[id]));
        let dfa = self.guessed.determinize(&[entry], Limits::for_token(1))?;
        let language = Language::new(&dfa, self.alphabet, |state| !state.accepts.is_empty())?;
        let is_exact = language == *wanted && dfa.states[0].accepts.is_empty();
        is_exact.then(|| changed.map_or(Body::Own, Body::Pattern))
    }

    fn spell_out(&self, id: LexerRuleId, language: Language) -> Option<Body> {
        let rule = &self.lexer.rules[id];
        let may_be_states = rule.commands.kind.as_ref() == Some(&rule.name);
        let pattern = language.to_pattern(if may_be_states { READABLE_PARTS } else { MOST_PARTS });
        pattern.map(Body::Pattern).or(may_be_states.then_some(Body::States(language)))
    }
}
