//! What each name and literal in a parser rule becomes.
//!
//! ANTLR lets a rule name a token that never reaches the parser. Such a token becomes a fragment that
//! is `@never`. A rule that cannot do without one becomes a fragment too, since an Ellkay rule is an
//! entry point and must match something.

use ellkay_syntax::Diagnostic;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::g4::ast::{Alternative, Atom, Element, Repeat, Rule, is_token_name};
use crate::load::Grammar;
use crate::names::{Names, ascii};
use crate::tokens::{Kind, Role, Tokens};
use crate::{diagnostics, has_errors};

pub struct Rules<'a> {
    tokens: &'a Tokens,
    pub start: Option<&'a Rule>,
    /// The rules that some rule names.
    pub called: FxHashSet<&'a str>,
    /// The tokens that never reach the parser, by their names in the source.
    pub absent: IndexMap<&'a str, StandIn>,
    /// The rules that match nothing.
    pub impossible: FxHashMap<&'a str, StandIn>,
    /// The rules that no input would end even with every token.
    pub endless: FxHashSet<&'a str>,
    /// Names for the fragments that `print` may need.
    pub helpers: [String; 3],
}

/// A fragment, and why it is there.
pub struct StandIn {
    pub name: String,
    pub note: String,
}

pub fn resolve<'a>(
    grammar: &'a Grammar,
    tokens: &'a Tokens,
    start: Option<&str>,
    names: &mut Names,
    found: &mut Vec<Diagnostic>,
) -> Option<Rules<'a>> {
    let all: IndexMap<&str, &Rule> =
        grammar.parser_rules().map(|it| (&*it.name.text, it)).collect();
    let mut rules = Rules {
        tokens,
        start: start.map_or(all.first().map(|it| *it.1), |name| all.get(name).copied()),
        called: FxHashSet::default(),
        absent: IndexMap::new(),
        impossible: FxHashMap::default(),
        endless: FxHashSet::default(),
        helpers: ["_fewest", "_fewest_of_one_or_more", "_whole"].map(|name| names.fresh(name)),
    };
    if let Some(name) = start.filter(|_| rules.start.is_none()) {
        found.push(diagnostics::unknown_start(name, all.keys().copied()));
    }
    for element in all.values().flat_map(|rule| rule.elements()) {
        rules.resolve(element, &all, names, found);
    }
    if has_errors(found) {
        return None;
    }

    let nullable = Fixpoint::new(&all, &|_| false);
    for element in all.values().flat_map(|rule| rule.elements()) {
        let is_loop = element.suffix.is_some_and(|it| it.repeat != Repeat::Optional);
        if is_loop && nullable.holds_for_atom(&element.atom) {
            found.push(diagnostics::misplaced(element.span, "a loop's body must read a token"));
        }
    }
    let finite = Fixpoint::new(&all, &|_| true);
    let is_present =
        |atom: &Atom| rules.kind_name(atom).is_none_or(|it| !rules.absent.contains_key(it));
    let possible = Fixpoint::new(&all, &is_present).holding;
    for (&name, rule) in all.iter().filter(|(name, _)| !possible.contains(*name)) {
        let is_endless = !finite.holding.contains(name);
        rules.endless.extend(is_endless.then_some(name));
        let stand_in = names.fresh(&format!("_{name}"));
        let warning = diagnostics::impossible_rule(&rule.name, is_endless);
        rules.impossible.insert(name, StandIn { name: stand_in, note: warning.message.clone() });
        found.push(warning);
    }
    if let Some(first) = rules.start.filter(|&first| start.is_none() && !names_eof(first)) {
        let other = all.values().find(|it| names_eof(it) && !rules.called.contains(&*it.name.text));
        found.extend(other.map(|other| diagnostics::likelier_start(&first.name, &other.name)));
    }
    (!has_errors(found)).then_some(rules)
}

fn names_eof(rule: &Rule) -> bool {
    rule.elements().iter().any(|element| matches!(element.atom, Atom::Eof))
}

impl<'a> Rules<'a> {
    fn resolve(
        &mut self,
        element: &'a Element,
        all: &IndexMap<&str, &Rule>,
        names: &mut Names,
        found: &mut Vec<Diagnostic>,
    ) {
        match (&element.atom, self.kind_name(&element.atom)) {
            (_, Some(kind)) if self.tokens.kinds.contains_key(kind) => {}
            (_, Some(kind)) if self.absent.contains_key(kind) => {}
            (_, Some(kind)) => {
                let name = if is_token_name(kind) { kind.to_lowercase() } else { "literal".into() };
                let warning = diagnostics::absent_token(kind, element.span, self.why_absent(kind));
                let (name, note) = (names.fresh(&format!("_{name}")), warning.message.clone());
                self.absent.insert(kind, StandIn { name, note });
                found.push(warning);
            }
            (Atom::Name(name), None) if all.contains_key(&**name) => _ = self.called.insert(name),
            (Atom::Name(name), None) => {
                found.push(diagnostics::unknown(element.span, "rule", name))
            }
            (Atom::Literal(_), None) => {
                let why =
                    "no lexer rule is just this literal, and a parser grammar declares no tokens";
                found.push(diagnostics::misplaced(element.span, why));
            }
            (Atom::Not(members), None) => {
                let is_token = |it: &Atom| match it {
                    Atom::Name(name) => is_token_name(name),
                    _ => matches!(it, Atom::Literal(_) | Atom::Eof),
                };
                for member in members.iter().filter(|member| !is_token(&member.atom)) {
                    let why = "in a parser rule, `~` takes only tokens";
                    found.push(diagnostics::misplaced(member.span, why));
                }
            }
            _ => {}
        }
    }

    fn why_absent(&self, kind: &str) -> &'static str {
        let Tokens { lexer, plans, .. } = self.tokens;
        let Some(&id) = lexer.by_name.get(kind) else { return "no lexer rule makes it" };
        let rule = &lexer.rules[id];
        match rule.commands.kind.as_deref() {
            _ if rule.role == Role::Fragment => "it is a fragment",
            _ if plans[id].declarations.is_empty() => "it can never win",
            _ if rule.commands.is_trivia => "it is skipped or hidden",
            Some(own) if own == kind => "no command enters its mode",
            _ => "its rule has `type` or `more`",
        }
    }

    /// The name in the source of the kind of token that `atom` is.
    fn kind_name<'k>(&self, atom: &'k Atom) -> Option<&'k str>
    where
        'a: 'k,
    {
        let lexer = &self.tokens.lexer;
        match atom {
            Atom::Name(name) if is_token_name(name) => Some(name),
            Atom::Literal(text) => lexer.by_literal.get(text).map(|&id| &*lexer.rules[id].name),
            _ => None,
        }
    }

    /// Whether `atom` is a token that reaches the parser.
    pub fn is_produced(&self, atom: &Atom) -> bool {
        self.kind_name(atom).is_some_and(|kind| self.tokens.kinds.contains_key(kind))
    }

    pub fn rule_name(&self, name: &str) -> String {
        self.impossible.get(name).map_or_else(|| ascii(name), |stand_in| stand_in.name.clone())
    }

    /// What is written for a name or a literal.
    pub fn spelling(&self, atom: &Atom) -> String {
        match (atom, self.kind_name(atom).map(|kind| (kind, self.tokens.kinds.get(kind)))) {
            (Atom::Literal(_), Some((_, Some(Kind { literal: Some(it), .. })))) => it.clone(),
            (_, Some((_, Some(kind)))) => kind.name.clone(),
            (_, Some((kind, None))) => self.absent[kind].name.clone(),
            (Atom::Name(name), None) => self.rule_name(name),
            (_, None) => unreachable!("every literal has a kind, and nothing else is asked for"),
        }
    }
}

/// The rules that derive some row of tokens which all `pass`.
struct Fixpoint<'a, 'p> {
    holding: FxHashSet<&'a str>,
    passes: &'p dyn Fn(&Atom) -> bool,
}

impl<'a, 'p> Fixpoint<'a, 'p> {
    fn new(all: &IndexMap<&'a str, &'a Rule>, passes: &'p dyn Fn(&Atom) -> bool) -> Self {
        let mut callers: FxHashMap<&str, Vec<&Rule>> = FxHashMap::default();
        for &rule in all.values() {
            for element in rule.elements() {
                if let Atom::Name(callee) = &element.atom {
                    callers.entry(callee).or_default().push(rule);
                }
            }
        }
        let mut fixpoint = Fixpoint { holding: FxHashSet::default(), passes };
        let mut pending: Vec<&Rule> = all.values().copied().collect();
        while let Some(rule) = pending.pop() {
            let name = &*rule.name.text;
            if !fixpoint.holding.contains(name) && fixpoint.holds_for_any(&rule.alternatives) {
                fixpoint.holding.insert(name);
                pending.extend(callers.remove(name).unwrap_or_default());
            }
        }
        fixpoint
    }

    fn holds_for_any(&self, alternatives: &[Alternative]) -> bool {
        let holds = |it: &Element| {
            it.suffix.is_some_and(|it| it.repeat != Repeat::Plus) || self.holds_for_atom(&it.atom)
        };
        alternatives.iter().any(|alternative| alternative.elements.iter().all(holds))
    }

    fn holds_for_atom(&self, atom: &Atom) -> bool {
        match atom {
            Atom::Eof => true,
            Atom::Group(alternatives) => self.holds_for_any(alternatives),
            Atom::Name(name) if !is_token_name(name) => self.holding.contains(&**name),
            _ => (self.passes)(atom),
        }
    }
}
