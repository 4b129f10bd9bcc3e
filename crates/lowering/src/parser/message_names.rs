//! How syntax errors spell tokens, and the sets of tokens that they call by a name.

use ellkay_analysis::decide::{Analysis, Item, ItemKind, TokenSet};
use ellkay_analysis::grammar::{Grammar, RuleId, Token, TokenOrigin};
use index_vec::IndexVec;
use indexmap::IndexMap;

use crate::parser::build::{Program, any_token};
use crate::parser::machine::SetId;

/// A list of this many tokens reads better than a name.
const MOST_LISTED: usize = 3;

#[derive(Clone, Debug)]
pub struct NamedSet {
    pub name: String,
    pub set: SetId,
}

/// One line, whatever the literal holds.
pub fn spell(token: &Token) -> String {
    let is_legible = |text: &&str| {
        text.chars().all(|c| c != '`' && (c == ' ' || !(c.is_control() || c.is_whitespace())))
    };
    match (token.origin, token.literal.as_deref().filter(is_legible)) {
        (TokenOrigin::Eof, _) => "end of input".into(),
        (TokenOrigin::Unmatched, _) => "text that no token matches".into(),
        (_, Some(text)) => format!("`{text}`"),
        (_, None) => token.name.clone(),
    }
}

/// The largest first.
pub fn named_sets(grammar: &Grammar, analysis: &Analysis, program: &mut Program) -> Vec<NamedSet> {
    let is_long = |set: &TokenSet| {
        set.iter().filter(|&token| grammar.tokens[token].soft.is_none()).count() > MOST_LISTED
    };
    let mut names = IndexMap::<TokenSet, String>::new();
    if grammar.entries.is_empty() {
        names.insert(any_token(grammar), "a token".into());
    }
    for id in grammar.tokens.indices() {
        let accepted = analysis.alphabet.kinds(&analysis.alphabet.accepts[id]);
        names.extend((accepted.len() > 1).then(|| (accepted, spell(&grammar.tokens[id]))));
    }
    for rule in best_named_first(grammar, analysis) {
        let first = &analysis.rules[rule].first;
        if is_long(first) {
            names.entry(first.clone()).or_insert_with(|| {
                grammar.rules[rule].name.trim_start_matches('_').replace('_', " ")
            });
        }
    }
    for &set in &program.operator_sets {
        let kinds = analysis.alphabet.kinds(&program.sets[set]);
        if is_long(&kinds) {
            names.entry(kinds).or_insert_with(|| "an operator".into());
        }
    }
    names.sort_by_cached_key(|set, _| std::cmp::Reverse(set.len()));
    let named = |(kinds, name): (TokenSet, String)| {
        let set = TokenSet::of(analysis.alphabet.size(), kinds.iter());
        NamedSet { name, set: program.sets.intern(set) }
    };
    names.into_iter().map(named).collect()
}

/// Rules often share their FIRST set, as `expression` does with `expression_list`. The one that
/// others use most is the one that people think of.
fn best_named_first(grammar: &Grammar, analysis: &Analysis) -> Vec<RuleId> {
    let mut uses: IndexVec<RuleId, usize> = grammar.rules.iter().map(|_| 0).collect();
    let mut todo: Vec<&Item> = Vec::new();
    for instance in &analysis.instances {
        todo.push(&instance.body);
        todo.extend(
            instance.operators.iter().flat_map(|operators| &operators.tails).map(|tail| &tail.item),
        );
    }
    while let Some(item) = todo.pop() {
        match &item.kind {
            ItemKind::Call(callee, _) if analysis.instances[*callee].part.is_some() => {}
            ItemKind::Call(callee, _) => uses[analysis.instances[*callee].rule] += 1,
            ItemKind::Sequence(items) => todo.extend(items),
            ItemKind::Choice(_, branches) => {
                todo.extend(branches.iter().map(|branch| &branch.item))
            }
            ItemKind::Repeat(_, _, inner) | ItemKind::Node(_, _, inner) => todo.push(inner),
            ItemKind::Token(_) | ItemKind::Test(_) | ItemKind::Operand(_) => {}
        }
    }
    // To expect what may be empty, or the whole input, says nothing.
    let is_telling = |&rule: &RuleId| {
        let facts = &analysis.rules[rule];
        uses[rule] > 0
            && facts.instances > 0
            && !facts.may_be_empty
            && !grammar.rules[rule].name.contains('<')
    };
    let mut rules: Vec<RuleId> = grammar.rules.indices().filter(is_telling).collect();
    rules.sort_by_key(|&rule| std::cmp::Reverse(uses[rule]));
    rules
}
