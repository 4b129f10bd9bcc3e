//! `@states` blocks to `StatesBlock`s. State names are local to their block.

use ellkay_automata::states::{Matcher, NamedState, NamedStateId, StatesBlock, Target, Transition};
use ellkay_syntax::Span;
use ellkay_syntax::ast::{self, Acceptor, Expr, ExprKind, Name};
use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::declare::{Declarations, DeclaredBlock};
use super::diagnostics;
use super::modes::Modes;
use super::patterns::{Lexical, Translator};
use super::report::Report;
use super::resolved::States;
use super::tokens::TokenTable;

/// A transition weighs about as much as this many steps of translating patterns.
const TRANSITION_COST: usize = 16;

pub(super) fn translate<'a>(
    declared: &Declarations<'a>,
    table: &TokenTable,
    modes: &Modes,
    lexical: &mut Lexical<'a>,
    report: &mut Report,
) -> Vec<States> {
    let blocks = declared.blocks.iter().filter_map(|written| {
        let mut translator = Translator::new(declared, lexical, "@states", report);
        let heirs = written.modes.iter().map(|&mode| &modes.heirs[mode]);
        translator.spend(heirs.clone().map(Vec::len).sum(), written.span)?;
        let block = translator.block(written, table)?;
        let mut modes: Vec<_> = heirs.flatten().copied().collect();
        modes.sort();
        modes.dedup();
        Some(States { block, modes })
    });
    blocks.collect()
}

type StateNames<'a> = IndexMap<&'a str, Span, FxBuildHasher>;

impl<'t, 'a: 't> Translator<'t, 'a> {
    fn block(
        &mut self,
        block: &DeclaredBlock<'a>,
        table: &TokenTable,
    ) -> Option<StatesBlock<Span>> {
        let mut names = StateNames::default();
        for name in block.definitions.iter().flat_map(|definition| &definition.names) {
            if name.text == "_" {
                self.report.push(diagnostics::reserved_name(name));
            }
            names.entry(&name.text).or_insert(name.span);
        }
        if names.is_empty() {
            return self.report.fail(diagnostics::no_states(block.span));
        }
        let empty = names.iter().map(|(&name, &place)| NamedState {
            name: name.to_owned(),
            place,
            accept: None,
            transitions: Vec::new(),
        });
        let mut states: IndexVec<NamedStateId, _> = empty.collect();

        for definition in block.definitions {
            self.owner = &definition.names[0].text;
            let transitions = definition.transitions.iter();
            let transitions: Vec<_> =
                transitions.filter_map(|t| self.transitions(t, &names, table)).flatten().collect();
            let own =
                definition.acceptor.as_ref().and_then(|a| Some((self.accepted(a, table)?, a)));
            for name in &definition.names {
                self.spend(transitions.len() * TRANSITION_COST, name.span)?;
                let state = &mut states[self.state(name, &names)?];
                state.transitions.extend(transitions.iter().cloned());
                if let Some((token, acceptor)) = own
                    && let Some(earlier) = state.accept.replace(token).filter(|&e| e != token)
                {
                    let earlier = &table.tokens[usize::from(earlier)].name;
                    self.report.push(diagnostics::two_acceptors(acceptor, &name.text, earlier));
                }
            }
        }
        Some(StatesBlock { states })
    }

    fn state(&mut self, name: &Name, names: &StateNames) -> Option<NamedStateId> {
        names.get_index_of(name.text.as_str()).map(NamedStateId::new).or_else(|| {
            let nearest = self.report.nearest(&name.text, names.keys().copied());
            self.report.fail(diagnostics::unknown_state(name, self.owner, nearest))
        })
    }

    fn accepted(&self, acceptor: &Acceptor, table: &TokenTable) -> Option<u16> {
        Some(table.ids[*self.declared.acceptors.get(&acceptor.span)?]?.raw())
    }

    fn transitions(
        &mut self,
        written: &ast::Transition,
        names: &StateNames,
        table: &TokenTable,
    ) -> Option<Vec<Transition<Span>>> {
        let mut matchers = Vec::new();
        for matcher in &written.matchers {
            self.matchers(matcher, &mut matchers);
        }
        let target = match &written.target {
            ast::Target::State(name) => Target::State(self.state(name, names)?),
            ast::Target::Accept(acceptor) => Target::Accept(self.accepted(acceptor, table)?),
        };
        let consumes = written.consumes;
        let transition = |(matcher, place)| Transition { matcher, place, consumes, target };
        Some(matchers.into_iter().map(transition).collect())
    }

    fn matchers(&mut self, expr: &Expr, out: &mut Vec<(Matcher, Span)>) -> Option<()> {
        let is_plain =
            |a: &ast::Alternative| a.elements.len() == 1 && a.marks.is_empty() && a.node.is_none();
        match &expr.kind {
            ExprKind::Name(name, _) if name.text == "_" => out.push((Matcher::Default, expr.span)),
            &ExprKind::Range(low, high) => out.push((Matcher::Range(low, high), expr.span)),
            ExprKind::Group(group) if group.alternatives.iter().all(is_plain) => {
                for alternative in &group.alternatives {
                    self.matchers(&alternative.elements[0], out);
                }
            }
            kind => {
                let pattern = self.argument(expr)?;
                let Some(members) = self.members(pattern, expr.span)? else {
                    return self.report.fail(diagnostics::bad_matcher(expr.span, self.owner));
                };
                let ranges = members.chars.ranges().iter();
                let mut strings = members.strings;
                if let ExprKind::Literal(_) = kind {
                    strings.extend(ranges.flat_map(|&(low, high)| low..=high).map(String::from));
                } else {
                    self.spend(ranges.len() * TRANSITION_COST, expr.span)?;
                    out.extend(ranges.map(|&(low, high)| (Matcher::Range(low, high), expr.span)));
                }
                out.extend(strings.into_iter().map(|text| (Matcher::Literal(text), expr.span)));
            }
        }
        Some(())
    }
}
