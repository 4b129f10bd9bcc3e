//! Checked rule declarations to `Rule`s: one for each plain rule, in order, and then one for each
//! distinct use of a fragment with parameters.
//!
//! A set may name a rule that has no body yet. So the ids of tests and wildcards here stand for what
//! is written, and `conditions` gives them their meaning.

use std::collections::VecDeque;
use std::rc::Rc;

use ellkay_syntax::Span;
use ellkay_syntax::ast::{self, Mark, Name, Repetition, Test};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::actions::{Behaviour, SetAction};
use super::declare::{Declarations, RuleDecl, Symbol, TokenDecl};
use super::diagnostics;
use super::references::{Reference, References};
use super::report::Report;
use super::shape::{Shape, Step};
use super::speller::Speller;
use super::tokens::TokenTable;
use crate::Limits;
use crate::grammar::{
    Alternative, ConditionId, Expr, ExprKind, MAX_KINDS, NodeKind, NodeKindId, OperatorMark,
    Repeat, Rule, RuleId, TokenId, TopAlternative, WildcardId,
};

/// What a use of a fragment counts towards `max_size` besides its body, for its name and its rule.
const INSTANCE_SIZE: usize = 8;
/// Labels, names and `///` text are copied with what holds them, so this many bytes count as one.
const BYTES_PER_ELEMENT: usize = 32;
/// One level as written is at most a choice, a sequence, a label and a repeat.
const EXPRS_PER_LEVEL: usize = 4;

#[derive(Default)]
pub(super) struct Rules<'a> {
    pub rules: IndexVec<RuleId, Rule>,
    pub node_kinds: IndexVec<NodeKindId, NodeKind>,
    pub entries: Vec<RuleId>,
    pub tests: IndexVec<ConditionId, (Test, Written<'a>)>,
    /// Each with the set that it leaves out.
    pub wildcards: IndexVec<WildcardId, Written<'a>>,
    pub actions: Vec<(TokenId, SetAction, Written<'a>)>,
}

/// A test, a wildcard or an action, where it first stands.
pub(super) struct Written<'a> {
    pub set: Option<Expr>,
    pub text: String,
    pub span: Span,
    /// The rule or token that holds it.
    pub owner: &'a str,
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
    built: Rules<'a>,
    kinds: FxHashMap<&'a str, NodeKindId>,
    plain: IndexVec<RuleDecl, Option<RuleId>>,
    instances: FxHashMap<(RuleDecl, Vec<Step>, Vec<String>), RuleId>,
    tests: FxHashMap<(Test, Vec<Step>), ConditionId>,
    wildcards: FxHashMap<Vec<Step>, WildcardId>,
    /// Rules that have an id but no body yet.
    pending: VecDeque<(RuleId, RuleDecl, Rc<[Argument]>)>,
    size: usize,
    /// The rule or token being built, and its arguments.
    owner: &'a Name,
    arguments: Rc<[Argument]>,
}

/// Gives nothing if a limit was passed.
pub(super) fn rules<'a>(
    declared: &Declarations<'a>,
    behaviours: &IndexVec<TokenDecl, Behaviour>,
    references: &References<'a>,
    table: &TokenTable,
    limits: &Limits,
    report: &mut Report,
) -> Option<Rules<'a>> {
    let names = declared.rules.iter().map(|rule| &rule.definition.name);
    let Some(owner) = names.chain(declared.tokens.iter().map(|token| token.name)).next() else {
        return Some(Rules::default());
    };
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
        tests: FxHashMap::default(),
        wildcards: FxHashMap::default(),
        pending: VecDeque::new(),
        size: 0,
        owner,
        arguments: Rc::default(),
    };
    for (rule, declaration) in declared.rules.iter_enumerated() {
        let ast::Definition { name, parameters, .. } = declaration.definition;
        let id =
            parameters.is_empty().then(|| builder.reserve(rule, name.text.clone(), Rc::default()));
        builder.plain.push(id);
        builder.built.entries.extend(id.filter(|_| !name.is_fragment()));
    }
    for (token, behaviour) in behaviours.iter_enumerated() {
        builder.owner = declared.tokens[token].name;
        for &(action, set) in &behaviour.sets {
            let expr = builder.choice(set, set.span)?;
            let written = builder.written(Some(expr), action.name().to_owned(), set.span);
            builder.built.actions.extend(table.ids[token].map(|id| (id, action, written)));
        }
    }
    while let Some((id, rule, arguments)) = builder.pending.pop_front() {
        (builder.owner, builder.arguments) = (&declared.rules[rule].definition.name, arguments);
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
        let mut uses = Vec::new();
        for body in rules[id].bodies() {
            body.walk(&mut |expr| match expr.kind {
                ExprKind::Rule(callee) if callee.index() >= plain => uses.push(callee),
                _ => {}
            });
        }
        uses.retain(|&callee| !std::mem::replace(&mut rules[callee].is_unbounded, true));
        todo.append(&mut uses);
    }
}

impl<'a> Builder<'_, 'a> {
    fn speller(&self) -> Speller<'_> {
        Speller { table: self.table, built: &self.built }
    }

    fn reserve(&mut self, rule: RuleDecl, name: String, arguments: Rc<[Argument]>) -> RuleId {
        let declaration = &self.declared.rules[rule];
        let id = self.built.rules.push(Rule {
            name,
            doc: declaration.doc.map(str::to_owned),
            description: declaration.description.map(str::to_owned),
            highlight: declaration.highlight,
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
            let Name { text, span } = self.owner;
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
        let rule = self.owner;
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
            ast::ExprKind::Any => self.wildcard(None, written.span)?,
            ast::ExprKind::Not(set) => self.wildcard(Some(set), written.span)?,
            ast::ExprKind::Test(test, set) => self.test(*test, set.as_ref(), written.span)?,
            _ => unreachable!("`references` refuses the forms of tokens"),
        };
        self.node(kind, written.span)
    }

    fn written(&self, set: Option<Expr>, text: String, span: Span) -> Written<'a> {
        Written { set, text, span, owner: &self.owner.text }
    }

    fn wildcard(&mut self, excluded: Option<&ast::Expr>, span: Span) -> Option<ExprKind> {
        let set = match excluded {
            Some(set) => Some(self.expr(set)?),
            None => None,
        };
        let key = set.as_ref().map_or(Vec::new(), |set| Shape::of(set).steps);
        if let Some(&known) = self.wildcards.get(&key) {
            return Some(ExprKind::Wildcard(known));
        }
        if self.wildcards.len() == MAX_KINDS {
            return self.report.fail(diagnostics::too_many("kinds of token and wildcards", span));
        }
        let text = match &set {
            Some(set) => format!("!{}", self.speller().spell([set], true, "...)")),
            None => ".".to_owned(),
        };
        let id = self.built.wildcards.push(self.written(set, text, span));
        self.wildcards.insert(key, id);
        Some(ExprKind::Wildcard(id))
    }

    fn test(&mut self, test: Test, set: Option<&ast::Choice>, span: Span) -> Option<ExprKind> {
        let set = match set {
            Some(set) => Some(self.choice(set, set.span)?),
            None => None,
        };
        let key = (test, set.as_ref().map_or(Vec::new(), |set| Shape::of(set).steps));
        if let Some(&known) = self.tests.get(&key) {
            return Some(ExprKind::Test(known));
        }
        let mut text = test.directive().to_owned();
        text.extend(
            set.iter().map(|set| format!("({})", self.speller().spell([set], false, "..."))),
        );
        let id = self.built.tests.push((test, self.written(set, text, span)));
        self.tests.insert(key, id);
        Some(ExprKind::Test(id))
    }

    fn reference(&mut self, key: Span, arguments: &[ast::Choice], span: Span) -> Option<Expr> {
        let kind = match self.references.meanings[&key] {
            Reference::Parameter(index) => {
                self.grow(self.arguments[index].size)?;
                return Some(self.arguments[index].expr.clone());
            }
            Reference::Symbol(Symbol::Rule(rule)) => match self.plain[rule] {
                Some(id) => ExprKind::Rule(id),
                None => ExprKind::Rule(self.instance(rule, arguments)?),
            },
            token => ExprKind::Token(
                self.table.token(token).expect("`references` refuses token fragments"),
            ),
        };
        self.node(kind, span)
    }

    fn instance(&mut self, rule: RuleDecl, written: &[ast::Choice]) -> Option<RuleId> {
        let mut arguments = Vec::new();
        let (mut steps, mut labels) = (Vec::new(), Vec::new());
        for choice in written {
            let expr = self.choice(choice, choice.span)?;
            let mut shape = Shape::of(&expr);
            if shape.height / EXPRS_PER_LEVEL > self.limits.max_nesting {
                let culprit = format!("an argument in `{}`", self.owner.text);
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
        let exprs = arguments.iter().map(|argument| &argument.expr);
        let list = self.speller().spell(exprs, false, &format!("... {}", self.built.rules.len()));
        format!("{}<{list}>", self.declared.rules[rule].definition.name.text)
    }
}
