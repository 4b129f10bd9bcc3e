//! The lexer rules of a `Grammar` to a `Lexer`, in which every name is resolved.

use ellkay_syntax::{Diagnostic, Span};
use heck::ToSnakeCase;
use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::commands::Commands;
use super::sets;
use crate::chars::Chars;
use crate::g4::ast::{Alternative, Atom, Element, ItemKind, Member, Rule};
use crate::load::Grammar;
use crate::names::Names;
use crate::pattern::{Form, LexerRuleId, Literal, Pattern, Patterns};
use crate::{diagnostics, spell};

define_index_type! {
    pub struct ModeId = u32;
}

pub const DEFAULT_MODE: ModeId = ModeId::from_raw_unchecked(0);

pub struct LexerRule {
    /// For a literal that declares a token, its text in quotes.
    pub name: String,
    pub span: Span,
    pub role: Role,
    pub mode: ModeId,
    pub commands: Commands,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Literal,
    Token,
    Fragment,
}

pub struct Lexer {
    pub rules: IndexVec<LexerRuleId, LexerRule>,
    pub patterns: Patterns,
    pub by_name: FxHashMap<String, LexerRuleId>,
    /// The rule that each literal stands for in a parser rule.
    pub by_literal: FxHashMap<Vec<u32>, LexerRuleId>,
    /// As the source names them, in the order of their ids.
    pub source_modes: IndexSet<String>,
    /// As they are written. There may be more.
    pub modes: IndexVec<ModeId, String>,
    mode_names: Names,
}

struct Resolver<'a> {
    by_name: &'a FxHashMap<String, LexerRuleId>,
    is_caseless: bool,
    found: &'a mut Vec<Diagnostic>,
}

/// The text of a rule that is one literal and no more.
fn only_literal(rule: &Rule) -> Option<&Vec<u32>> {
    let [only] = &*rule.alternatives else { return None };
    match &*only.elements {
        [Element { atom: Atom::Literal(text), suffix: None, .. }] => Some(text),
        _ => None,
    }
}

fn literal(points: &[u32], is_caseless: bool) -> Pattern {
    let text: Option<String> = points.iter().map(|&point| char::from_u32(point)).collect();
    text.map_or_else(Pattern::never, |text| Form::Literal(Literal::new(text, is_caseless)).into())
}

impl Lexer {
    pub fn new(grammar: &Grammar, found: &mut Vec<Diagnostic>) -> Self {
        let mut lexer = Lexer {
            rules: IndexVec::new(),
            patterns: IndexVec::new(),
            by_name: FxHashMap::default(),
            by_literal: FxHashMap::default(),
            source_modes: IndexSet::from(["DEFAULT_MODE".to_owned()]),
            modes: IndexVec::new(),
            mode_names: Names::for_modes(),
        };
        lexer.add_mode("default");
        let written = lexer.place_in_modes(grammar);
        let tokens = written.iter().enumerate().filter(|(_, (rule, _))| !rule.is_fragment);
        let aliases = tokens.filter_map(|(index, (rule, _))| Some((only_literal(rule)?, index)));
        let aliases: FxHashMap<_, _> = aliases.rev().collect();
        if grammar.is_combined {
            lexer.declare_literals(grammar, |text| aliases.contains_key(text));
        }

        let first = lexer.rules.next_idx();
        lexer.by_literal.extend(aliases.iter().map(|(&text, &at)| (text.clone(), first + at)));
        let names = written.iter().map(|(rule, _)| rule.name.text.clone());
        lexer.by_name = names.enumerate().map(|(at, name)| (name, first + at)).collect();
        for (rule, mode) in written {
            let is_caseless = rule.is_caseless.unwrap_or(grammar.is_caseless);
            let mut resolver = Resolver { by_name: &lexer.by_name, is_caseless, found };
            lexer.patterns.push(resolver.choice(&rule.alternatives));
            lexer.rules.push(LexerRule {
                name: rule.name.text.clone(),
                span: rule.name.span,
                role: if rule.is_fragment { Role::Fragment } else { Role::Token },
                mode,
                commands: Commands::new(rule, &lexer.source_modes, found),
            });
        }
        lexer
    }

    pub fn add_mode(&mut self, name: &str) -> ModeId {
        let name = self.mode_names.fresh(name);
        self.modes.push(name)
    }

    /// A mode for the inside of the token `rule`.
    pub fn add_mode_in(&mut self, rule: LexerRuleId, prefix: &str) -> ModeId {
        self.add_mode(&format!("{prefix}{}", self.rules[rule].name.to_snake_case()))
    }

    fn place_in_modes<'g>(&mut self, grammar: &'g Grammar) -> Vec<(&'g Rule, ModeId)> {
        let (mut written, mut mode) = (Vec::new(), DEFAULT_MODE);
        for item in grammar.items() {
            match &item.kind {
                ItemKind::Heading => mode = DEFAULT_MODE,
                ItemKind::Mode(name) => {
                    let (index, is_new) = self.source_modes.insert_full(name.text.clone());
                    mode = if is_new { self.add_mode(&name.text) } else { ModeId::new(index) };
                }
                ItemKind::Rule(rule) if rule.is_token() => written.push((rule, mode)),
                _ => {}
            }
        }
        written
    }

    fn declare_literals(&mut self, grammar: &Grammar, has_rule: impl Fn(&Vec<u32>) -> bool) {
        for element in grammar.parser_rules().flat_map(Rule::elements) {
            if let Atom::Literal(points) = &element.atom
                && !has_rule(points)
                && !self.by_literal.contains_key(points)
            {
                let letters = points.iter().map(|&it| char::from_u32(it).unwrap_or('\u{FFFD}'));
                let name = spell::string(&letters.collect::<String>());
                let commands = Commands::plain(&name);
                let (span, role, mode) = (element.span, Role::Literal, DEFAULT_MODE);
                self.rules.push(LexerRule { name, span, role, mode, commands });
                let id = self.patterns.push(literal(points, grammar.is_caseless));
                self.by_literal.insert(points.clone(), id);
            }
        }
    }
}

impl Resolver<'_> {
    fn choice(&mut self, alternatives: &[Alternative]) -> Pattern {
        Pattern::choice(alternatives.iter().map(|alternative| {
            let elements = alternative.elements.iter().map(|element| self.element(element));
            Pattern::sequence(elements).at(Some(alternative.place))
        }))
    }

    fn element(&mut self, element: &Element) -> Pattern {
        let set = |members: &[Member], is_negated| {
            sets::set(members, is_negated, self.is_caseless)
                .map_err(|name| Box::new(diagnostics::unknown(element.span, "property", &name)))
        };
        let atom = match &element.atom {
            Atom::Literal(points) => Ok(literal(points, self.is_caseless)),
            Atom::Range(low, high) => Ok(sets::range(*low, *high, self.is_caseless)),
            Atom::Set(members) => set(members, false),
            Atom::Not(excluded) => members_of(excluded).and_then(|members| set(&members, true)),
            Atom::Any => Ok(Pattern::set(Chars::any())),
            Atom::Eof => Ok(Form::Eof.into()),
            Atom::Group(alternatives) => Ok(self.choice(alternatives)),
            Atom::Name(name) => match self.by_name.get(name) {
                Some(&rule) => Ok(Form::Rule(rule).into()),
                None => Err(diagnostics::unknown(element.span, "lexer rule", name).into()),
            },
        };
        let atom = atom.unwrap_or_else(|error| {
            self.found.push(*error);
            Pattern::never()
        });
        element.suffix.into_iter().fold(atom, Pattern::repeated).at(Some(element.place))
    }
}

fn members_of(excluded: &[Element]) -> Result<Vec<Member>, Box<Diagnostic>> {
    let mut all = Vec::new();
    for element in excluded {
        match &element.atom {
            Atom::Literal(text) if text.len() == 1 => all.push(Member::Range(text[0], text[0])),
            Atom::Range(low, high) => all.push(Member::Range(*low, *high)),
            Atom::Set(members) => all.extend_from_slice(members),
            _ => {
                let why = "in a lexer rule, `~` takes only characters, ranges and sets";
                return Err(diagnostics::misplaced(element.span, why).into());
            }
        }
    }
    Ok(all)
}
