//! Names the declarations, and finds the kinds of token that reach the parser.
//!
//! In ANTLR a kind needs no rule of its own, and may be trivia in one rule and not in another. Here
//! one declaration has the kind's name, and the others say `as`.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::declaration::{Body, Declaration};
use super::lexer::{DEFAULT_MODE, ModeId, Role};
use super::strings::strings;
use super::{Kind, Tokens};
use crate::names::{Names, ascii};
use crate::pattern::{Form, Literal};

impl Tokens {
    pub(super) fn name_declarations(&mut self, names: &mut Names) {
        let rules = &self.lexer.rules;
        let mut all: Vec<_> = self.plans.iter_mut().flat_map(|it| &mut it.declarations).collect();
        // The first of each kind gets its name.
        all.sort_by_key(|it| {
            let is_own_kind = it.commands.kind.as_ref() == Some(&rules[it.rule].name);
            (it.commands.is_trivia, !is_own_kind, !it.purpose.is_empty())
        });
        let (mut is_trivia, mut others) = (FxHashMap::default(), Vec::new());
        let mut given = FxHashSet::default();
        for declaration in all {
            match declaration.commands.kind.clone().filter(|it| !is_trivia.contains_key(it)) {
                Some(kind) => {
                    declaration.name = ascii(&kind);
                    given.insert(declaration.name.clone());
                    is_trivia.insert(kind, declaration.commands.is_trivia);
                }
                None => others.push(declaration),
            }
        }
        for declaration in others {
            let Declaration { rule, purpose, ref commands, .. } = *declaration;
            let own = ascii(&rules[rule].name);
            let is_free = purpose.is_empty() && given.insert(own.clone());
            let kind = commands.kind.as_ref().filter(|&it| is_trivia[it] == commands.is_trivia);
            declaration.alias = kind.map(|kind| ascii(kind));
            declaration.name = match purpose {
                _ if is_free => own,
                BOM => BOM.to_owned(),
                _ => names.fresh(&format!("{own}{purpose}")),
            };
        }
    }

    /// The literal that a rule would mean this declaration by, if only this one had it.
    fn literal_of(&self, declaration: &Declaration) -> Option<Literal> {
        let pattern = match &declaration.body {
            Body::Own => &self.patterns[declaration.rule],
            Body::Pattern(pattern) => pattern,
            _ => return None,
        };
        let all = strings(pattern, &self.patterns).filter(|all| all.len() == 1)?;
        let Literal { text, is_caseless } = all.into_iter().next()?;
        let is_named = declaration.alias.is_none() && declaration.commands.kind.is_some();
        let text = if is_caseless { text.to_lowercase() } else { text };
        is_named.then_some(Literal { text, is_caseless })
    }

    pub(super) fn find_kinds(&mut self) {
        let mut sharers: FxHashMap<Literal, Vec<_>> = FxHashMap::default();
        for (id, plan) in self.plans.iter_enumerated() {
            for (at, declaration) in plan.declarations.iter().enumerate() {
                if let Some(literal) = self.literal_of(declaration) {
                    sharers.entry(literal).or_default().push((id, at));
                }
            }
        }
        let mut literals = FxHashMap::default();
        for (literal, sharers) in sharers {
            let (first, at) = sharers[0];
            let is_bare = self.lexer.rules[first].role == Role::Literal;
            for &(id, at) in sharers[1..].iter().filter(|_| is_bare && !literal.is_caseless) {
                let body = &mut self.plans[id].declarations[at].body;
                if !matches!(body, Body::Own) {
                    *body = Body::Regex(literal.text.clone());
                }
            }
            let declaration = &self.plans[first].declarations[at];
            if let (Body::Own, Form::Literal(own)) = (&declaration.body, &self.patterns[first].form)
                && (is_bare || sharers.len() == 1)
            {
                literals.insert(declaration.name.clone(), own.spelling());
            }
        }

        let is_entered = self.entered_modes();
        for declaration in self.plans.iter().flat_map(|plan| &plan.declarations) {
            let (rule, commands) = (&self.lexer.rules[declaration.rule], &declaration.commands);
            if let Some(kind) = commands.kind.as_ref().filter(|_| !commands.is_trivia)
                && is_entered[rule.mode]
            {
                let literal = literals.get(&ascii(kind)).cloned();
                let name = literal.clone().filter(|_| rule.role == Role::Literal);
                let name = name.unwrap_or_else(|| ascii(kind));
                self.kinds.insert(kind.clone(), Kind { name, literal });
            }
        }
    }

    fn entered_modes(&self) -> IndexVec<ModeId, bool> {
        let count = self.lexer.modes.len();
        let mut exits: IndexVec<ModeId, Vec<ModeId>> = index_vec![Vec::new(); count];
        for (rule, plan) in self.lexer.rules.iter().zip(&self.plans) {
            let actions = plan.declarations.iter().flat_map(|it| &it.commands.modes);
            exits[rule.mode].extend(actions.filter_map(|action| action.target()));
        }
        let (mut is_entered, mut pending) = (index_vec![false; count], vec![DEFAULT_MODE]);
        while let Some(mode) = pending.pop() {
            is_entered[mode] = true;
            pending.append(&mut exits[mode]);
        }
        is_entered
    }
}

/// The name that turns off Ellkay's own handling of a byte order mark.
pub(super) const BOM: &str = "BOM";
