//! A grammar's lexer rules to the declarations that give the same tokens.

mod commands;
mod contest;
mod declaration;
mod exits;
mod guess;
mod kinds;
mod lexer;
mod nesting;
mod plan;
mod sets;
mod strings;
mod traits;

use ellkay_syntax::Diagnostic;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

pub use self::commands::ModeAction;
use self::contest::Contest;
pub use self::declaration::{Body, Condition, Declaration, Plan};
pub use self::lexer::{DEFAULT_MODE, Lexer, Role};
use self::plan::Planner;
use self::traits::Survey;
use crate::automaton::{Alphabet, Nfa};
use crate::has_errors;
use crate::load::Grammar;
use crate::names::Names;
use crate::pattern::{LexerRuleId, Pattern, Patterns};

pub struct Tokens {
    pub lexer: Lexer,
    /// Each rule's own pattern, in Ellkay's forms.
    pub patterns: Patterns,
    pub plans: IndexVec<LexerRuleId, Plan>,
    /// The kinds that reach the parser, by their names in the source.
    pub kinds: FxHashMap<String, Kind>,
}

/// How a rule can name a kind of token.
pub struct Kind {
    pub name: String,
    pub literal: Option<String>,
}

pub fn translate(
    grammar: &Grammar,
    names: &mut Names,
    found: &mut Vec<Diagnostic>,
) -> Option<Tokens> {
    let mut lexer = Lexer::new(grammar, found);
    if has_errors(found) {
        return None;
    }
    let (survey, alphabet) = (Survey::new(&lexer.patterns), Alphabet::new(&lexer.patterns));
    let mut originals = Nfa::new(&lexer.patterns, &alphabet);
    let patterns = guess::guess_all(&lexer.patterns, &survey);
    let unwieldy = plan::find_unwieldy(&lexer, &patterns, &survey, &originals);
    // Those compete with their openers alone.
    let entry = |id| match unwieldy.get(&id) {
        Some(brackets) => originals.add(&Pattern::text(&brackets.first)),
        None => originals.entry(id),
    };
    let entries = patterns.indices().map(entry).collect();
    let contest = Contest::new(&lexer, &survey, &originals, &entries, &alphabet)
        .map_err(|it| found.push(*it))
        .ok()?;

    let roles: IndexVec<LexerRuleId, Role> = lexer.rules.iter().map(|rule| rule.role).collect();
    let mut planner = Planner {
        lexer: &mut lexer,
        survey: &survey,
        contest: &contest,
        alphabet: &alphabet,
        originals,
        guesses: &patterns,
        guessed: Nfa::new(&patterns, &alphabet),
        unwieldy,
        found,
    };
    let plans = roles.iter_enumerated().map(|(id, role)| match role {
        Role::Fragment => Plan::default(),
        Role::Literal | Role::Token => planner.plan(id),
    });
    let mut plans: IndexVec<LexerRuleId, Plan> = plans.collect();
    for id in plans.indices() {
        if let Some(copies) = planner.copies_for(id, &plans) {
            plans[id]
                .notes
                .push("its empty match left the mode, as the copies below now do".into());
            plans[id].declarations.extend(copies);
        }
    }
    let mut tokens = Tokens { lexer, patterns, plans, kinds: FxHashMap::default() };
    if !names.is_taken(kinds::BOM) {
        tokens.keep_byte_order_mark(&contest);
    }
    tokens.name_declarations(names);
    tokens.find_kinds();
    tokens.add_fragments(&survey, names);
    tokens.hoist();
    (!has_errors(found)).then_some(tokens)
}

impl Tokens {
    /// The name by which a pattern pastes that of `rule`.
    pub fn pasted_name(&self, rule: LexerRuleId) -> &str {
        let plan = &self.plans[rule];
        let own = plan.own().map(|declaration| &declaration.name);
        own.or(plan.fragment.as_ref()).expect("`add_fragments` has named all that are pasted")
    }

    /// Ellkay skips a byte order mark, and ANTLR does not. That matters if a token is there to match it.
    fn keep_byte_order_mark(&mut self, contest: &Contest) {
        let mark = "\u{FEFF}";
        let Some(id) = contest.winner(mark) else { return };
        let rule = &self.lexer.rules[id];
        let texts = strings::strings(&self.patterns[id], &self.patterns).unwrap_or_default();
        if rule.role == Role::Token && !rule.commands.is_trivia && !texts.is_empty() {
            let body = Body::Pattern(Pattern::text(mark));
            self.plans[id].declarations.push(Declaration {
                purpose: kinds::BOM,
                condition: Some(Condition::AtStart),
                precedes: Some(id),
                ..Declaration::new(id, body, rule.commands.clone())
            });
        }
    }

    /// Declares a fragment for each rule that is pasted and is no token as it stands.
    fn add_fragments(&mut self, survey: &Survey, names: &mut Names) {
        let mut is_named: IndexVec<LexerRuleId, bool> = index_vec![false; self.patterns.len()];
        self.lexer.patterns.iter().flat_map(Pattern::rules).for_each(|rule| is_named[rule] = true);
        // A fragment that the source does not use either stays, if it can.
        let mut pending: Vec<_> = self.patterns.indices().collect();
        pending.retain(|&id| {
            let is_spare = self.lexer.rules[id].role == Role::Fragment && !is_named[id];
            is_spare && survey.of_rule(id).is_plain() && !self.patterns[id].is_never()
        });
        for declaration in self.plans.iter().flat_map(|plan| &plan.declarations) {
            match &declaration.body {
                Body::Own => pending.extend(self.patterns[declaration.rule].rules()),
                Body::Pattern(pattern) => pending.extend(pattern.rules()),
                _ => {}
            }
        }
        while let Some(id) = pending.pop() {
            let plan = &mut self.plans[id];
            if plan.own().is_none() && plan.fragment.is_none() {
                plan.fragment = Some(names.fresh(&format!("_{}", self.lexer.rules[id].name)));
                pending.extend(self.patterns[id].rules());
            }
        }
    }

    fn hoist(&mut self) {
        for id in self.plans.indices() {
            // A literal cannot be preceded, since it has no declaration.
            let can_move = |it: &mut Declaration| {
                it.precedes.is_some_and(|rule| self.lexer.rules[rule].role == Role::Token)
            };
            let moved: Vec<_> = self.plans[id].declarations.extract_if(.., can_move).collect();
            for declaration in moved {
                self.plans[declaration.precedes.unwrap_or(id)].hoisted.push(declaration);
            }
        }
    }
}
