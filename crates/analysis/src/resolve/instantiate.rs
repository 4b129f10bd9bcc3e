//! Checked rule declarations to `Rule`s: one for each plain rule, in order, and then one for each
//! distinct use of a fragment with parameters.

use std::collections::VecDeque;
use std::rc::Rc;

use ellkay_syntax::Span;
use ellkay_syntax::ast::{self, Mark, Name, Repetition};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::declare::{Declarations, RuleDecl, Symbol};
use super::diagnostics;
use super::references::{Reference, References};
use super::report::Report;
use super::tokens::TokenTable;
use crate::Limits;
use crate::grammar::{
    Alternative, Expr, ExprKind, MAX_KINDS, NodeKind, NodeKindId, OperatorMark, Repeat, Rule,
    RuleId, TopAlternative,
};

/// Names of nested uses can double at each level, so longer ones are cut and numbered.
const MAX_NAME_LENGTH: usize = 120;
/// What a use of a fragment counts towards `max_size` besides its body, for its name and its rule.
const INSTANCE_SIZE: usize = 8;
/// Labels, names and `///` text are copied with what holds them, so this many bytes count as one.
const BYTES_PER_ELEMENT: usize = 32;
/// One level as written is at most a choice, a sequence, a label and a repeat.
const EXPRS_PER_LEVEL: usize = 4;

#[derive(Default)]
pub(super) struct Rules {
    pub rules: IndexVec<RuleId, Rule>,
    pub node_kinds: IndexVec<NodeKindId, NodeKind>,
    pub entries: Vec<RuleId>,
}

/// An expression without its spans, in prefix order, so that equal arguments compare equal.
#[derive(Default)]
struct Shape<'a> {
    steps: Vec<Step>,
    labels: Vec<&'a str>,
    height: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    Token(u16),
    Rule(u32),
    Sequence(usize),
    Choice(usize),
    Prefer(u8),
    Repeat(Repeat),
    Label,
}

struct Argument {
    expr: Expr,
    size: usize,
}

struct Builder<'b, 'a> {
    declared: &'b Declarations<'a>,
    references: &'b References<'a>,
    table: &'b TokenTable,
    limits: &'b Limits,
    report: &'b mut Report,
    built: Rules,
    kinds: FxHashMap<&'a str, NodeKindId>,
    plain: IndexVec<RuleDecl, Option<RuleId>>,
    instances: FxHashMap<(RuleDecl, Vec<Step>, Vec<String>), RuleId>,
    /// Rules that have an id but no body yet.
    pending: VecDeque<(RuleId, RuleDecl, Rc<[Argument]>)>,
    size: usize,
    /// The rule being built, and its arguments.
    current: RuleDecl,
    arguments: Rc<[Argument]>,
}

/// Gives nothing if a limit was passed.
pub(super) fn rules<'a>(
    declared: &Declarations<'a>,
    references: &References<'a>,
    table: &TokenTable,
    limits: &Limits,
    report: &mut Report,
) -> Option<Rules> {
    let mut builder = Builder {
        declared,
        references,
        table,
        limits,
        report,
        built: Rules::default(),
        kinds: FxHashMap::default(),
        plain: IndexVec::new(),
        instances: FxHashMap::default(),
        pending: VecDeque::new(),
        size: 0,
        current: RuleDecl::new(0),
        arguments: Rc::default(),
    };
    for (rule, declaration) in declared.rules.iter_enumerated() {
        let ast::Definition { name, parameters, .. } = declaration.definition;
        let id =
            parameters.is_empty().then(|| builder.reserve(rule, name.text.clone(), Rc::default()));
        builder.plain.push(id);
        builder.built.entries.extend(id.filter(|_| !name.is_fragment()));
    }
    while let Some((id, rule, arguments)) = builder.pending.pop_front() {
        (builder.current, builder.arguments) = (rule, arguments);
        let written = declared.rules[rule].definition.body.alternatives.iter();
        let alternatives = written.map(|a| builder.top_alternative(a)).collect::<Option<_>>()?;
        builder.built.rules[id].alternatives = alternatives;
    }

    let Rules { rules, entries, .. } = &mut builder.built;
    cover_arguments(rules, builder.plain.iter().flatten().count());
    if let Some(default) = entries.iter().position(|&id| rules[id].span.file == declared.root) {
        entries[..=default].rotate_right(1);
    }
    Some(builder.built)
}

/// An argument's decisions are compiled in the fragment that takes it, so `@unbounded` on a rule
/// covers its uses of fragments with parameters. Those come after the `plain` rules.
fn cover_arguments(rules: &mut IndexVec<RuleId, Rule>, plain: usize) {
    let mut todo: Vec<RuleId> = rules.indices().filter(|&id| rules[id].is_unbounded).collect();
    while let Some(id) = todo.pop() {
        let mut exprs: Vec<&Expr> =
            rules[id].alternatives.iter().map(|top| &top.alternative.expr).collect();
        let mut uses = Vec::new();
        while let Some(expr) = exprs.pop() {
            match &expr.kind {
                ExprKind::Token(_) => {}
                ExprKind::Rule(callee) => uses.extend((callee.index() >= plain).then_some(*callee)),
                ExprKind::Sequence(inner) => exprs.extend(inner),
                ExprKind::Choice(alternatives) => {
                    exprs.extend(alternatives.iter().map(|it| &it.expr))
                }
                ExprKind::Repeat(_, inner) | ExprKind::Label(_, inner) => exprs.push(inner),
            }
        }
        uses.retain(|&callee| !std::mem::replace(&mut rules[callee].is_unbounded, true));
        todo.append(&mut uses);
    }
}

impl<'a> Builder<'_, 'a> {
    fn current_name(&self) -> &'a Name {
        &self.declared.rules[self.current].definition.name
    }

    fn reserve(&mut self, rule: RuleDecl, name: String, arguments: Rc<[Argument]>) -> RuleId {
        let declaration = &self.declared.rules[rule];
        let id = self.built.rules.push(Rule {
            name,
            doc: declaration.doc.map(str::to_owned),
            span: declaration.definition.name.span,
            is_fragment: declaration.definition.name.is_fragment(),
            is_unbounded: declaration.is_unbounded || self.declared.is_unbounded,
            alternatives: Vec::new(),
        });
        self.pending.push_back((id, rule, arguments));
        id
    }

    fn grow(&mut self, elements: usize) -> Option<()> {
        self.size += elements;
        if self.size > self.limits.max_size {
            let Name { text, span } = self.current_name();
            return self.report.fail(diagnostics::too_large(
                text,
                None,
                *span,
                self.limits.max_size,
            ));
        }
        Some(())
    }

    fn top_alternative(&mut self, written: &'a ast::Alternative) -> Option<TopAlternative> {
        let rule = self.current_name();
        let node = match &written.node {
            Some(name) => Some(self.node_kind(name)?),
            None if rule.is_fragment() => None,
            None => Some(self.node_kind(rule)?),
        };
        let operator = written.marks.iter().find_map(|&(mark, span)| match mark {
            Mark::Prefer(_) => None,
            Mark::Right => Some((OperatorMark::Right, span)),
            Mark::NonAssoc => Some((OperatorMark::NonAssoc, span)),
            Mark::Same => Some((OperatorMark::Same, span)),
        });
        Some(TopAlternative { alternative: self.alternative(written)?, node, operator })
    }

    fn node_kind(&mut self, name: &'a Name) -> Option<NodeKindId> {
        if let Some(&kind) = self.kinds.get(name.text.as_str()) {
            return Some(kind);
        }
        if self.kinds.len() == MAX_KINDS {
            return self.report.fail(diagnostics::too_many("kinds of node", name.span));
        }
        let doc = match self.declared.symbol(&name.text) {
            Some(Symbol::Rule(rule)) => self.declared.rules[rule].doc.map(str::to_owned),
            _ => None,
        };
        let kind = self.built.node_kinds.push(NodeKind { name: name.text.clone(), doc });
        self.kinds.insert(&name.text, kind);
        Some(kind)
    }

    fn alternative(&mut self, written: &ast::Alternative) -> Option<Alternative> {
        let prefer = written.marks.iter().find_map(|(mark, _)| match mark {
            Mark::Prefer(tokens) => u8::try_from(*tokens).ok(),
            _ => None,
        });
        let expr = if let [only] = &written.elements[..] {
            self.expr(only)?
        } else {
            let elements = written.elements.iter().map(|e| self.expr(e)).collect::<Option<_>>()?;
            self.node(ExprKind::Sequence(elements), written.span)?
        };
        Some(Alternative { prefer, expr })
    }

    fn choice(&mut self, written: &ast::Choice, span: Span) -> Option<Expr> {
        let alternatives = written.alternatives.iter().map(|a| self.alternative(a));
        let mut alternatives: Vec<_> = alternatives.collect::<Option<_>>()?;
        match alternatives[..] {
            [Alternative { prefer: None, .. }] => alternatives.pop().map(|only| only.expr),
            _ => self.node(ExprKind::Choice(alternatives), span),
        }
    }

    fn node(&mut self, kind: ExprKind, span: Span) -> Option<Expr> {
        self.grow(1).map(|()| Expr { kind, span })
    }

    fn expr(&mut self, written: &ast::Expr) -> Option<Expr> {
        let kind = match &written.kind {
            ast::ExprKind::Name(name, arguments) => {
                return self.reference(name.span, arguments, written.span);
            }
            ast::ExprKind::Literal(_) => return self.reference(written.span, &[], written.span),
            ast::ExprKind::Group(group) => return self.choice(group, written.span),
            ast::ExprKind::Label(label, inner) => {
                self.grow(label.text.len() / BYTES_PER_ELEMENT)?;
                ExprKind::Label(label.text.clone(), Box::new(self.expr(inner)?))
            }
            ast::ExprKind::Repeat(inner, repetition) => {
                let repeat = match repetition {
                    Repetition::Optional => Repeat::Optional,
                    Repetition::Star => Repeat::Star,
                    Repetition::Plus => Repeat::Plus,
                    Repetition::Counted { .. } => unreachable!("`references` refuses counts"),
                };
                ExprKind::Repeat(repeat, Box::new(self.expr(inner)?))
            }
            _ => unreachable!("`references` refuses the forms of tokens"),
        };
        self.node(kind, written.span)
    }

    fn reference(&mut self, key: Span, arguments: &[ast::Choice], span: Span) -> Option<Expr> {
        let kind = match self.references.meanings[&key] {
            Reference::Parameter(index) => {
                self.grow(self.arguments[index].size)?;
                return Some(self.arguments[index].expr.clone());
            }
            Reference::Literal(index) => ExprKind::Token(self.table.literals[index]),
            Reference::Symbol(Symbol::Token(token)) => ExprKind::Token(
                self.table.ids[token].expect("`references` refuses token fragments"),
            ),
            Reference::Symbol(Symbol::Rule(rule)) => match self.plain[rule] {
                Some(id) => ExprKind::Rule(id),
                None => ExprKind::Rule(self.instance(rule, arguments)?),
            },
        };
        self.node(kind, span)
    }

    fn instance(&mut self, rule: RuleDecl, written: &[ast::Choice]) -> Option<RuleId> {
        let mut arguments = Vec::new();
        let (mut steps, mut labels) = (Vec::new(), Vec::new());
        for choice in written {
            let expr = self.choice(choice, choice.span)?;
            let mut shape = Shape::default();
            shape.add(&expr, 0);
            if shape.height / EXPRS_PER_LEVEL > self.limits.max_nesting {
                let culprit = format!("an argument in `{}`", self.current_name().text);
                let diagnostic =
                    ellkay_syntax::too_deep(choice.span, &culprit, self.limits.max_nesting);
                return self.report.fail(diagnostic);
            }
            let label_bytes: usize = shape.labels.iter().map(|label| label.len()).sum();
            let size = shape.steps.len() + label_bytes / BYTES_PER_ELEMENT;
            steps.append(&mut shape.steps);
            labels.extend(shape.labels.into_iter().map(str::to_owned));
            arguments.push(Argument { expr, size });
        }
        let key = (rule, steps, labels);
        if let Some(&known) = self.instances.get(&key) {
            return Some(known);
        }
        let declaration = &self.declared.rules[rule];
        let bytes = declaration.definition.name.text.len() + declaration.doc.map_or(0, str::len);
        self.grow(INSTANCE_SIZE + bytes / BYTES_PER_ELEMENT)?;
        let id = self.reserve(rule, self.instance_name(rule, &arguments), arguments.into());
        self.instances.insert(key, id);
        Some(id)
    }

    fn instance_name(&self, rule: RuleDecl, arguments: &[Argument]) -> String {
        let mut list = String::new();
        for (index, argument) in arguments.iter().enumerate() {
            list.push_str(if index == 0 { "" } else { ", " });
            self.print(&argument.expr, false, &mut list);
        }
        if let Some((cut, _)) = list.char_indices().find(|&(at, _)| at >= MAX_NAME_LENGTH) {
            list.replace_range(cut.., &format!("... {}", self.built.rules.len()));
        }
        format!("{}<{list}>", self.declared.rules[rule].definition.name.text)
    }

    /// Writes `expr` as a grammar would, and stops early once `out` is too long to be kept.
    fn print(&self, expr: &Expr, nested: bool, out: &mut String) {
        if out.len() > MAX_NAME_LENGTH {
            return;
        }
        let grouped = match &expr.kind {
            ExprKind::Sequence(elements) => nested || elements.is_empty(),
            ExprKind::Choice(_) | ExprKind::Label(..) => nested,
            _ => false,
        };
        out.push_str(if grouped { "(" } else { "" });
        match &expr.kind {
            ExprKind::Token(token) => out.push_str(&self.table.tokens[*token].name),
            ExprKind::Rule(rule) => out.push_str(&self.built.rules[*rule].name),
            ExprKind::Sequence(elements) => {
                for (index, element) in elements.iter().enumerate() {
                    out.push_str(if index == 0 { "" } else { " " });
                    self.print(element, true, out);
                }
            }
            ExprKind::Choice(alternatives) => {
                for (index, Alternative { prefer, expr }) in alternatives.iter().enumerate() {
                    out.push_str(if index == 0 { "" } else { " | " });
                    out.extend(prefer.map(|tokens| format!("@prefer({tokens}) ")));
                    self.print(expr, matches!(expr.kind, ExprKind::Choice(_)), out);
                }
            }
            ExprKind::Repeat(repeat, inner) => {
                self.print(inner, true, out);
                out.push(match repeat {
                    Repeat::Optional => '?',
                    Repeat::Star => '*',
                    Repeat::Plus => '+',
                });
            }
            ExprKind::Label(label, inner) => {
                out.extend([label, ":"]);
                self.print(inner, true, out);
            }
        }
        out.push_str(if grouped { ")" } else { "" });
    }
}

impl<'a> Shape<'a> {
    fn add(&mut self, expr: &'a Expr, depth: usize) {
        self.height = self.height.max(depth);
        match &expr.kind {
            ExprKind::Token(token) => self.steps.push(Step::Token(token.raw())),
            ExprKind::Rule(rule) => self.steps.push(Step::Rule(rule.raw())),
            ExprKind::Sequence(elements) => {
                self.steps.push(Step::Sequence(elements.len()));
                elements.iter().for_each(|element| self.add(element, depth + 1));
            }
            ExprKind::Choice(alternatives) => {
                self.steps.push(Step::Choice(alternatives.len()));
                for alternative in alternatives {
                    self.steps.extend(alternative.prefer.map(Step::Prefer));
                    self.add(&alternative.expr, depth + 1);
                }
            }
            ExprKind::Repeat(repeat, inner) => {
                self.steps.push(Step::Repeat(*repeat));
                self.add(inner, depth + 1);
            }
            ExprKind::Label(label, inner) => {
                self.steps.push(Step::Label);
                self.labels.push(label);
                self.add(inner, depth + 1);
            }
        }
    }
}
