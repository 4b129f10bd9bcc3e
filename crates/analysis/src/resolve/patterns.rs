//! Token declarations to patterns in one arena.
//!
//! Each is translated after those it names, so a name becomes an id that already exists and no
//! chain of fragments recurses. A pattern that has an error, or names one that has, gets no id.

use ellkay_automata::{CharSet, PatternId, Patterns};
use ellkay_syntax::Span;
use ellkay_syntax::ast::{
    Alternative, Choice, Definition, Expr, ExprKind, Literal, Name, Repetition,
};
use index_vec::{IndexVec, index_vec};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;

use super::declare::{Declarations, Form, Symbol, TokenDecl};
use super::diagnostics;
use super::regex::Regex;
use super::report::Report;
use super::sets::{self, Members};
use crate::Limits;

/// Steps of translation allowed for each element that `max_size` allows. They are spent only where
/// the cost is not linear in the text: Unicode classes, and looking into fragments for `!`.
const WORK_PER_ELEMENT: usize = 16;

pub(super) struct Lexical<'a> {
    pub patterns: Patterns,
    pub translated: IndexVec<TokenDecl, Translated<'a>>,
    /// Tokens and fragments named outside any pattern, as by `before(…)`.
    pub other_uses: Vec<TokenDecl>,
    pub limits: Limits,
    work_left: usize,
    /// Whether the size limit was passed, which is reported once.
    overflowed: bool,
}

#[derive(Clone, Default)]
pub(super) struct Translated<'a> {
    pub pattern: Option<PatternId>,
    /// If the pattern is written as one literal, or as a fragment that is.
    pub literal: Option<&'a Literal>,
    pub label: Option<FenceLabel<'a>>,
    pub uses: Vec<TokenDecl>,
    /// Whether `!"text"*` occurs in it. Joining that to its closer may copy the pattern.
    avoids: bool,
}

#[derive(Clone, Copy)]
pub(super) struct FenceLabel<'a> {
    pub name: &'a Name,
    pub pattern: PatternId,
    /// The lengths of what stands on either side, if they are fixed.
    pub before: Option<usize>,
    pub after: Option<usize>,
}

pub(super) fn translate<'a>(
    declared: &Declarations<'a>,
    limits: &Limits,
    report: &mut Report,
) -> Lexical<'a> {
    let mut lexical = Lexical {
        patterns: Patterns::default(),
        translated: index_vec![Translated::default(); declared.tokens.len()],
        other_uses: Vec::new(),
        limits: *limits,
        work_left: limits.max_size.saturating_mul(WORK_PER_ELEMENT),
        overflowed: false,
    };
    for token in dependency_order(declared, report) {
        let Form::Pattern(definition) = declared.tokens[token].form else { continue };
        let mut translator = Translator::new(declared, &mut lexical, &definition.name.text, report);
        lexical.translated[token] = translator.definition(definition);
    }
    lexical
}

/// Every token after the ones it names. Cycles are reported, and their members come in any order.
fn dependency_order(declared: &Declarations, report: &mut Report) -> Vec<TokenDecl> {
    let mut graph: DiGraph<TokenDecl, Span> = DiGraph::new();
    for token in declared.tokens.indices() {
        graph.add_node(token);
    }
    for token in declared.tokens.indices() {
        for (used, span) in named_by(declared, token) {
            graph.add_edge(NodeIndex::new(token.index()), NodeIndex::new(used.index()), span);
        }
    }
    let mut order = Vec::new();
    // Kosaraju's algorithm, because petgraph's Tarjan recurses.
    for mut component in petgraph::algo::kosaraju_scc(&graph) {
        component.sort();
        let inner_use =
            graph.edges(component[0]).find(|edge| component.binary_search(&edge.target()).is_ok());
        if let Some(edge) = inner_use {
            let names: Vec<&Name> =
                component.iter().map(|&n| declared.tokens[graph[n]].name).collect();
            report.push(diagnostics::token_cycle(&names, *edge.weight()));
        }
        order.extend(component.iter().map(|&node| graph[node]));
    }
    order
}

/// The first token whose pattern holds `fragment`, if that is a fragment.
fn first_user<'a>(declared: &Declarations<'a>, fragment: &str) -> Option<&'a str> {
    let mut seen = FxHashSet::default();
    let tokens = declared.tokens.iter_enumerated().filter(|(_, token)| !token.is_fragment());
    for (token, declaration) in tokens.filter(|_| fragment.starts_with('_')) {
        let mut pending = vec![token];
        while let Some(next) = pending.pop() {
            if declared.tokens[next].name.text == fragment {
                return Some(&declaration.name.text);
            }
            if seen.insert(next) {
                pending.extend(named_by(declared, next).into_iter().map(|(used, _)| used));
            }
        }
    }
    None
}

/// The tokens and fragments that a token's pattern names, and where.
fn named_by(declared: &Declarations, token: TokenDecl) -> Vec<(TokenDecl, Span)> {
    let mut named = Vec::new();
    if let Form::Pattern(definition) = declared.tokens[token].form {
        definition.body.walk(&mut |expr| {
            if let Some(Symbol::Token(used)) = expr.as_name().and_then(|n| declared.symbol(&n.text))
            {
                named.push((used, expr.span));
            }
        });
    }
    named
}

impl Lexical<'_> {
    pub fn literal(&mut self, literal: &Literal) -> PatternId {
        match literal.caseless {
            true => self.patterns.caseless(&literal.text),
            false => self.patterns.literal(&literal.text),
        }
    }
}

/// Translates the expressions of one declaration.
pub(super) struct Translator<'t, 'a> {
    pub declared: &'t Declarations<'a>,
    pub lexical: &'t mut Lexical<'a>,
    /// The token or state that messages name.
    pub owner: &'t str,
    pub report: &'t mut Report,
    uses: Vec<TokenDecl>,
    avoids: bool,
}

impl<'t, 'a> Translator<'t, 'a> {
    pub fn new(
        declared: &'t Declarations<'a>,
        lexical: &'t mut Lexical<'a>,
        owner: &'t str,
        report: &'t mut Report,
    ) -> Self {
        Translator { declared, lexical, owner, report, uses: Vec::new(), avoids: false }
    }

    /// Translates an expression that is not part of a token's pattern.
    pub fn argument(&mut self, expr: &Expr) -> Option<PatternId> {
        let pattern = self.expr(expr);
        self.lexical.other_uses.append(&mut self.uses);
        pattern
    }

    pub fn spend(&mut self, steps: usize, span: Span) -> Option<()> {
        if self.lexical.overflowed || steps > self.lexical.work_left {
            return self.too_large(span);
        }
        self.lexical.work_left -= steps;
        Some(())
    }

    /// The inner `None` says that the pattern is no such set. The outer says that the limit on work
    /// was passed, which has been reported.
    pub fn members(&mut self, pattern: PatternId, span: Span) -> Option<Option<Members>> {
        // Once the limit has been passed, the walk is not even begun.
        self.spend(1, span)?;
        let mut steps = 0;
        let members = sets::members(&self.lexical.patterns, pattern, &mut steps);
        self.spend(steps, span).map(|()| members)
    }

    /// Only the first is reported: its neighbours are likely too large for the same reason.
    fn too_large<T>(&mut self, span: Span) -> Option<T> {
        if std::mem::replace(&mut self.lexical.overflowed, true) {
            return None;
        }
        let user = first_user(self.declared, self.owner);
        let limit = self.lexical.limits.max_size;
        self.report.fail(diagnostics::too_large(self.owner, user, span, limit))
    }

    fn definition(&mut self, definition: &'a Definition) -> Translated<'a> {
        if let Some(parameter) = definition.parameters.first() {
            self.report.push(diagnostics::parameters_not_allowed(&definition.name, parameter.span));
            return Translated::default();
        }
        let (pattern, label) = match &definition.body.alternatives[..] {
            [only] if only.elements.iter().any(|e| matches!(e.kind, ExprKind::Label(..))) => {
                self.opener(only).unzip()
            }
            _ => (self.choice(&definition.body), None),
        };
        let limit = self.lexical.limits.max_size as u64;
        let pattern = match pattern {
            Some(id) if self.lexical.patterns.size(id) > limit => {
                self.too_large(definition.name.span)
            }
            fitting => fitting,
        };
        let literal = definition.body.single().and_then(|only| match &only.ungrouped().kind {
            ExprKind::Literal(literal) => Some(literal),
            ExprKind::Name(name, _) if name.is_fragment() => {
                self.lexical.translated[*self.uses.first()?].literal
            }
            _ => None,
        });
        let uses = std::mem::take(&mut self.uses);
        Translated { pattern, literal, label, uses, avoids: self.avoids }
    }

    /// A pattern with a label at its top level.
    fn opener(&mut self, alternative: &'a Alternative) -> Option<(PatternId, FenceLabel<'a>)> {
        self.refuse_marks(alternative);
        let mut label: Option<(usize, &Name)> = None;
        let mut parts = Vec::new();
        for (index, mut element) in alternative.elements.iter().enumerate() {
            if let ExprKind::Label(name, inner) = &element.kind {
                if let Some((_, first)) = label.replace((index, name)) {
                    return self
                        .report
                        .fail(diagnostics::repeated("a label", name.span, first.span));
                }
                element = inner;
            }
            parts.push(self.expr(element));
        }
        let (parts, (index, name)) = (parts.into_iter().collect::<Option<Vec<_>>>()?, label?);
        let patterns = &mut self.lexical.patterns;
        let length = |parts: &[PatternId]| {
            parts
                .iter()
                .try_fold(0_usize, |sum, &part| sum.checked_add(patterns.fixed_length(part)?))
        };
        let (before, after) = (length(&parts[..index]), length(&parts[index + 1..]));
        let label = FenceLabel { name, pattern: parts[index], before, after };
        Some((patterns.sequence(parts), label))
    }

    fn refuse_marks(&mut self, alternative: &Alternative) {
        let marks = alternative.marks.iter().map(|&(_, span)| (span, "a mark on an alternative"));
        for (span, what) in marks.chain(alternative.node.iter().map(|node| (node.span, "`#name`")))
        {
            self.report.push(diagnostics::rule_form_in_token(span, what, self.owner));
        }
    }

    fn choice(&mut self, choice: &Choice) -> Option<PatternId> {
        // Every alternative is translated before giving up, so that each reports its errors.
        let all: Vec<_> = choice.alternatives.iter().map(|a| self.alternative(a)).collect();
        Some(self.lexical.patterns.choice(all.into_iter().collect::<Option<_>>()?))
    }

    fn alternative(&mut self, alternative: &Alternative) -> Option<PatternId> {
        self.refuse_marks(alternative);
        let parts: Vec<_> = alternative.elements.iter().map(|element| self.expr(element)).collect();
        let mut parts: Vec<_> = parts.into_iter().collect::<Option<_>>()?;
        for index in 1..parts.len() {
            if let ellkay_automata::Pattern::Avoid(_) = self.lexical.patterns[parts[index - 1]] {
                parts[index] = self.as_closers(parts[index], alternative.span);
            }
        }
        Some(self.lexical.patterns.sequence(parts))
    }

    fn expr(&mut self, expr: &Expr) -> Option<PatternId> {
        match &expr.kind {
            ExprKind::Name(name, arguments) => self.paste(name, arguments),
            ExprKind::Literal(literal) => Some(self.lexical.literal(literal)),
            &ExprKind::Range(low, high) => Some(self.class(CharSet::new([(low, high)]))),
            ExprKind::Any => Some(self.class(CharSet::any())),
            ExprKind::Regex(text) => self.regex(text, expr.span),
            ExprKind::Group(group) => self.choice(group),
            ExprKind::Not(inner) => match self.excluded(inner)? {
                Members { chars, strings } if strings.is_empty() => {
                    Some(self.class(chars.negated()))
                }
                _ => self.report.fail(diagnostics::text_needs_repeat(expr.span, self.owner)),
            },
            ExprKind::Repeat(inner, repetition) => self.repeat(inner, *repetition, expr.span),
            ExprKind::Label(name, _) => {
                self.report.fail(diagnostics::nested_label(name, self.owner))
            }
            ExprKind::Test(test, _) => {
                let what = format!("`{}`", test.directive());
                self.report.fail(diagnostics::test_in_token(expr.span, &what, self.owner))
            }
            ExprKind::Error(_) => None,
        }
    }

    fn regex(&mut self, text: &str, span: Span) -> Option<PatternId> {
        let parsed = Regex::parse(text, span, self.owner, self.lexical.limits.max_nesting);
        let regex = parsed.map_err(|refusal| self.report.push(*refusal)).ok()?;
        self.spend(regex.cost, span)?;
        let pattern = regex.translate(&mut self.lexical.patterns);
        pattern.map_err(|refusal| self.report.push(*refusal)).ok()
    }

    fn class(&mut self, set: CharSet) -> PatternId {
        self.lexical.patterns.class(set)
    }

    fn paste(&mut self, name: &Name, arguments: &[Choice]) -> Option<PatternId> {
        let token = self.declared.token(name, &format!("`{}`", self.owner), self.report)?;
        if !arguments.is_empty() {
            return self.report.fail(diagnostics::argument_count(name, 0, arguments.len()));
        }
        let reason = match self.declared.tokens[token].form {
            Form::Acceptor(_) => Some("it is written as states"),
            Form::Layout => Some("`@layout` makes it, and it has no text"),
            Form::Pattern(definition) => (definition.actions.iter())
                .any(|action| action.name.text == "until")
                .then_some("it runs on to a closer, which no pattern can express"),
        };
        if let Some(reason) = reason {
            return self.report.fail(diagnostics::cannot_paste(name, self.owner, reason));
        }
        self.uses.push(token);
        let Translated { pattern, avoids, .. } = self.lexical.translated[token];
        if avoids {
            self.avoids = true;
            self.spend(self.lexical.patterns.size(pattern?) as usize, name.span)?;
        }
        pattern
    }

    fn repeat(&mut self, inner: &Expr, repetition: Repetition, span: Span) -> Option<PatternId> {
        let (min, max) = match repetition {
            Repetition::Optional => (0, Some(1)),
            Repetition::Star => (0, None),
            Repetition::Plus => (1, None),
            Repetition::Counted { min, max } => (min, max),
        };
        let body = if let ExprKind::Not(excluded) = &inner.ungrouped().kind {
            let Members { chars, strings } = self.excluded(excluded)?;
            if strings.is_empty() {
                self.class(chars.negated())
            } else if min <= 1 && max.is_none() {
                self.avoids = true;
                return Some(self.lexical.patterns.avoid(strings, chars, min == 1));
            } else {
                return self.report.fail(diagnostics::text_needs_repeat(span, self.owner));
            }
        } else {
            self.expr(inner)?
        };
        Some(self.lexical.patterns.repeat(body, min, max))
    }

    /// What stands after a `!`.
    fn excluded(&mut self, expr: &Expr) -> Option<Members> {
        let pattern = self.expr(expr)?;
        let members = self.members(pattern, expr.span)?;
        members.or_else(|| self.report.fail(diagnostics::cannot_negate(expr.span, self.owner)))
    }

    /// The same pattern as a flat choice of literals if it can be one, since that is the form in
    /// which `Patterns::sequence` recognises a closer.
    fn as_closers(&mut self, pattern: PatternId, span: Span) -> PatternId {
        let strings = self.members(pattern, span).flatten().and_then(Members::into_strings);
        let Some(strings) = strings else { return pattern };
        let literals = strings.iter().map(|text| self.lexical.patterns.literal(text)).collect();
        self.lexical.patterns.choice(literals)
    }
}
