//! A `Program` to one flat list of `Declarations`, with imports in place and blocks dissolved.
//!
//! Each name is declared once. A second declaration is reported and left out.

use std::rc::Rc;

use ellkay_syntax::ast::{
    Acceptor, AttributeKind, Definition, Expr, ExprKind, Item, ItemKind, Literal, Name, Soft,
    StateDefinition,
};
use ellkay_syntax::{FileId, Span};
use index_vec::{IndexVec, define_index_type};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::diagnostics;
use super::load::Program;
use super::report::Report;
use crate::Limits;
use crate::grammar::{MAX_KINDS, ModeId};
use crate::highlight::Class;

define_index_type! {
    /// A token or a token fragment, in order of declaration.
    pub(super) struct TokenDecl = u32;
}
define_index_type! {
    /// A rule or a rule fragment, in order of declaration.
    pub(super) struct RuleDecl = u32;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    Token(TokenDecl),
    Rule(RuleDecl),
}

pub(super) struct Declarations<'a> {
    pub root: FileId,
    pub symbols: IndexMap<&'a str, Symbol, FxBuildHasher>,
    pub tokens: IndexVec<TokenDecl, DeclaredToken<'a>>,
    pub rules: IndexVec<RuleDecl, DeclaredRule<'a>>,
    /// In order of id, each with its first mention.
    pub modes: IndexMap<&'a str, Option<Span>, FxBuildHasher>,
    /// The modes that extend, and the ones they extend.
    pub extensions: Vec<(Vec<ModeId>, &'a [Name])>,
    pub blocks: Vec<DeclaredBlock<'a>>,
    /// The token of each acceptor, by the acceptor's span.
    pub acceptors: FxHashMap<Span, TokenDecl>,
    pub layout: Option<&'a [Name; 3]>,
    /// Whether `@unbounded;` covers every rule.
    pub is_unbounded: bool,
}

pub(super) struct DeclaredToken<'a> {
    pub name: &'a Name,
    pub doc: Option<&'a str>,
    pub description: Option<&'a str>,
    pub highlight: Option<Class>,
    pub form: Form<'a>,
    /// Not those that only `extends` adds. There may be repeats.
    pub modes: Vec<ModeId>,
    pub soft: Option<&'a Soft>,
}

#[derive(Clone, Copy)]
pub(super) enum Form<'a> {
    Pattern(&'a Definition),
    /// The first acceptor that names it.
    Acceptor(&'a Acceptor),
    Layout,
}

pub(super) struct DeclaredRule<'a> {
    pub definition: &'a Definition,
    pub doc: Option<&'a str>,
    pub description: Option<&'a str>,
    pub highlight: Option<Class>,
    pub is_unbounded: bool,
}

pub(super) struct DeclaredBlock<'a> {
    pub span: Span,
    pub definitions: &'a [StateDefinition],
    pub modes: Vec<ModeId>,
}

impl DeclaredToken<'_> {
    pub fn is_fragment(&self) -> bool {
        matches!(self.form, Form::Pattern(_)) && self.name.is_fragment()
    }
}

impl Declarations<'_> {
    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        self.symbols.get(name).copied()
    }

    /// The token or token fragment that `name` must be.
    pub fn token(&self, name: &Name, place: &str, report: &mut Report) -> Option<TokenDecl> {
        match self.symbol(&name.text) {
            Some(Symbol::Token(token)) => Some(token),
            Some(Symbol::Rule(_)) => report.fail(diagnostics::rule_for_token(name, place)),
            None if name.text == "EOF" => report.fail(diagnostics::eof_named(name.span, place)),
            None => {
                let tokens = self.tokens.iter().map(|token| token.name.text.as_str());
                let nearest = report.nearest(&name.text, tokens);
                report.fail(diagnostics::unknown_name(name, place, nearest))
            }
        }
    }

    pub fn mode(&self, name: &Name, report: &mut Report) -> Option<ModeId> {
        self.modes.get_index_of(name.text.as_str()).map(ModeId::new).or_else(|| {
            let nearest = report.nearest(&name.text, self.modes.keys().copied());
            report.fail(diagnostics::unknown_mode(name, nearest))
        })
    }
}

/// The attributes in force at an item: its own and those of the blocks around it.
#[derive(Clone, Default)]
struct Scope<'a> {
    modes: Rc<Vec<ModeId>>,
    soft: Option<&'a Soft>,
    description: Option<(&'a str, Span)>,
    highlight: Option<Class>,
    is_unbounded: bool,
}

/// An acceptor's actions, in a form that can be compared.
type ActionKey<'a> = Vec<(&'a str, Option<&'a str>, Option<&'a Literal>)>;

struct Collector<'a, 'r> {
    declared: Declarations<'a>,
    /// The tokens named `_`: one for each list of actions.
    anonymous: FxHashMap<ActionKey<'a>, TokenDecl>,
    /// How many times so far something was put in a mode.
    memberships: usize,
    limits: &'r Limits,
    report: &'r mut Report,
}

/// Gives nothing if a limit was passed.
pub(super) fn collect<'a>(
    program: &'a Program,
    limits: &Limits,
    report: &mut Report,
) -> Option<Declarations<'a>> {
    let root = program.files.first()?;
    let declared = Declarations {
        root: root.id,
        symbols: IndexMap::default(),
        tokens: IndexVec::new(),
        rules: IndexVec::new(),
        modes: [("default", None)].into_iter().collect(),
        extensions: Vec::new(),
        blocks: Vec::new(),
        acceptors: FxHashMap::default(),
        layout: None,
        is_unbounded: false,
    };
    let mut collector =
        Collector { declared, anonymous: FxHashMap::default(), memberships: 0, limits, report };
    let mut imported = vec![false; program.files.len()];
    imported[0] = true;
    let mut open = vec![(root.syntax.items.iter(), Scope::default())];
    while let Some((items, outer)) = open.last_mut() {
        let Some(item) = items.next() else {
            open.pop();
            continue;
        };
        let scope = collector.scope_of(item, outer.clone())?;
        match &item.kind {
            ItemKind::Block(inner) => {
                for item in inner.iter().filter(|item| matches!(item.kind, ItemKind::Unbounded)) {
                    collector.report.push(diagnostics::unbounded_in_block(item.span));
                }
                open.push((inner.iter(), scope));
            }
            ItemKind::Import(_, span) => {
                let file = program.imports[span];
                if !std::mem::replace(&mut imported[file], true) {
                    open.push((program.files[file].syntax.items.iter(), scope));
                }
            }
            _ => collector.item(item, &scope)?,
        }
    }
    let declared = collector.declared;
    let is_empty = declared.tokens.is_empty() && declared.rules.is_empty();
    if is_empty && declared.blocks.is_empty() && !report.has_errors() {
        return report.fail(diagnostics::empty_grammar(Span { file: root.id, start: 0, end: 0 }));
    }
    Some(declared)
}

impl<'a> Collector<'a, '_> {
    fn scope_of(&mut self, item: &'a Item, mut scope: Scope<'a>) -> Option<Scope<'a>> {
        let (mut unbounded, mut highlight) = (None, None);
        for attribute in &item.attributes {
            if let Some(target) = refuses_attribute(&item.kind, &attribute.kind) {
                self.report.push(diagnostics::misplaced_attribute(attribute, &target));
                continue;
            }
            match &attribute.kind {
                AttributeKind::Describe(words) => {
                    let breaks_line =
                        |it: char| it.is_control() || matches!(it, '\u{2028}' | '\u{2029}');
                    if words.trim().is_empty() || words.contains(breaks_line) {
                        self.report.push(diagnostics::unfit_description(attribute.span));
                    }
                    if let Some((_, first)) = scope.description.replace((words, attribute.span)) {
                        self.report.push(diagnostics::repeated(
                            "`@describe`",
                            attribute.span,
                            first,
                        ));
                    }
                }
                AttributeKind::Highlight(name) => {
                    scope.highlight = self.class(name);
                    if let Some(first) = highlight.replace(attribute.span) {
                        let repeated = diagnostics::repeated("`@highlight`", attribute.span, first);
                        self.report.push(repeated);
                    }
                }
                AttributeKind::Soft(soft) => {
                    if let Some(first) = scope.soft.replace(soft) {
                        let (span, first) = (soft.base.span, first.base.span);
                        self.report.push(diagnostics::repeated("`@soft`", span, first));
                    }
                }
                AttributeKind::Unbounded => {
                    scope.is_unbounded = true;
                    if let Some(first) = unbounded.replace(attribute.span) {
                        let repeated = diagnostics::repeated("`@unbounded`", attribute.span, first);
                        self.report.push(repeated);
                    }
                }
                AttributeKind::Mode(names) => {
                    self.count_memberships(scope.modes.len(), attribute.span)?;
                    for name in names {
                        let entry = self.declared.modes.entry(&name.text);
                        if entry.index() >= MAX_KINDS {
                            return self.report.fail(diagnostics::too_many("modes", name.span));
                        }
                        Rc::make_mut(&mut scope.modes).push(ModeId::new(entry.index()));
                        entry.or_default().get_or_insert(name.span);
                    }
                    let modes = Rc::make_mut(&mut scope.modes);
                    modes.sort();
                    modes.dedup();
                }
            }
        }
        Some(scope)
    }

    fn class(&mut self, name: &Name) -> Option<Class> {
        Class::named(&name.text).or_else(|| {
            let nearest = self.report.nearest(&name.text, Class::ALL.iter().map(|it| it.name()));
            self.report.fail(diagnostics::unknown_class(name, nearest))
        })
    }

    fn count_memberships(&mut self, count: usize, span: Span) -> Option<()> {
        self.memberships += count;
        if self.memberships > self.limits.max_size {
            return self
                .report
                .fail(diagnostics::modes_too_large(Some(span), self.limits.max_size));
        }
        Some(())
    }

    fn modes_of(&mut self, scope: &Scope, span: Span) -> Option<Vec<ModeId>> {
        self.count_memberships(scope.modes.len(), span)?;
        Some(if scope.modes.is_empty() { vec![ModeId::DEFAULT] } else { scope.modes.to_vec() })
    }

    fn item(&mut self, item: &'a Item, scope: &Scope<'a>) -> Option<()> {
        let (doc, description) = (item.doc.as_deref(), scope.description.map(|it| it.0));
        let highlight = scope.highlight;
        match &item.kind {
            ItemKind::Definition(definition) if definition.name.text == "_" => {
                self.report.push(diagnostics::reserved_name(&definition.name));
            }
            ItemKind::Definition(definition) if definition.name.is_token() => {
                let (name, form) = (&definition.name, Form::Pattern(definition));
                let modes = self.modes_of(scope, name.span)?;
                let soft = scope.soft.filter(|_| !name.is_fragment());
                self.add_token(DeclaredToken {
                    name,
                    doc,
                    description,
                    highlight,
                    form,
                    modes,
                    soft,
                });
            }
            ItemKind::Definition(definition) => {
                if self.claim(&definition.name, Symbol::Rule(self.declared.rules.next_idx())) {
                    self.declared.rules.push(DeclaredRule {
                        definition,
                        doc,
                        description,
                        highlight,
                        is_unbounded: scope.is_unbounded,
                    });
                }
            }
            ItemKind::Extends(_) if scope.modes.is_empty() => {
                self.report.push(diagnostics::extends_without_mode(item.span));
            }
            ItemKind::Extends(parents) => {
                self.count_memberships(scope.modes.len().saturating_mul(parents.len()), item.span)?;
                self.declared.extensions.push((scope.modes.to_vec(), parents));
            }
            ItemKind::Layout(names) => self.layout(names, doc),
            ItemKind::Unbounded => self.declared.is_unbounded = true,
            ItemKind::States(definitions) => {
                for definition in definitions {
                    for acceptor in definition.acceptors() {
                        let own =
                            definition.acceptor.as_ref().is_some_and(|a| a.span == acceptor.span);
                        self.acceptor(acceptor, definition.doc.as_deref().filter(|_| own), scope)?;
                    }
                }
                let modes = self.modes_of(scope, item.span)?;
                self.declared.blocks.push(DeclaredBlock { span: item.span, definitions, modes });
            }
            ItemKind::Block(_) | ItemKind::Import(..) | ItemKind::Error => {}
        }
        Some(())
    }

    fn layout(&mut self, names: &'a [Name; 3], doc: Option<&'a str>) {
        if let Some(first) = self.declared.layout {
            return self.report.push(diagnostics::repeated(
                "`@layout`",
                names[0].span,
                first[0].span,
            ));
        }
        self.declared.layout = Some(names);
        for name in &names[1..] {
            if self.is_token_name(name, "`@layout`") {
                let modes = Vec::new();
                self.add_token(DeclaredToken {
                    name,
                    doc,
                    description: None,
                    highlight: None,
                    form: Form::Layout,
                    modes,
                    soft: None,
                });
            }
        }
    }

    fn acceptor(
        &mut self,
        acceptor: &'a Acceptor,
        doc: Option<&'a str>,
        scope: &Scope<'a>,
    ) -> Option<()> {
        let name = &acceptor.name;
        let modes = self.modes_of(scope, name.span)?;
        let form = Form::Acceptor(acceptor);
        let new = DeclaredToken {
            name,
            doc,
            description: None,
            highlight: scope.highlight,
            form,
            modes: Vec::new(),
            soft: scope.soft,
        };
        let earlier = match self.declared.symbol(&name.text) {
            Some(Symbol::Token(token)) => match self.declared.tokens[token].form {
                Form::Acceptor(first) => Some((token, first)),
                _ => None,
            },
            _ => None,
        };
        let token = if name.text == "_" {
            let entry = self.anonymous.entry(action_key(acceptor));
            Some(*entry.or_insert_with(|| self.declared.tokens.push(new)))
        } else if let Some((token, first)) = earlier {
            if action_key(first) != action_key(acceptor) {
                self.report.push(diagnostics::actions_differ(acceptor, first.span));
            }
            Some(token)
        } else if self.is_token_name(name, "an acceptor") {
            self.add_token(new)
        } else {
            None
        };
        if let Some(token) = token {
            self.declared.tokens[token].modes.extend(modes);
            self.declared.acceptors.insert(acceptor.span, token);
        }
        Some(())
    }

    fn is_token_name(&mut self, name: &Name, declarer: &str) -> bool {
        let fits = name.is_token() && !name.is_fragment();
        if !fits {
            self.report.push(diagnostics::not_a_token_name(name, declarer));
        }
        fits
    }

    fn add_token(&mut self, token: DeclaredToken<'a>) -> Option<TokenDecl> {
        self.claim(token.name, Symbol::Token(self.declared.tokens.next_idx()))
            .then(|| self.declared.tokens.push(token))
    }

    fn claim(&mut self, name: &'a Name, symbol: Symbol) -> bool {
        let first = match self.declared.symbol(&name.text) {
            Some(Symbol::Token(token)) => self.declared.tokens[token].name,
            Some(Symbol::Rule(rule)) => &self.declared.rules[rule].definition.name,
            None if name.text == "EOF" => {
                self.report.push(diagnostics::reserved_name(name));
                return false;
            }
            None => {
                self.declared.symbols.insert(&name.text, symbol);
                return true;
            }
        };
        self.report.push(diagnostics::duplicate(name, first.span));
        false
    }
}

/// What the item is called, if the attribute makes no sense directly before it.
fn refuses_attribute(kind: &ItemKind, attribute: &AttributeKind) -> Option<String> {
    let is_soft = matches!(attribute, AttributeKind::Soft(_));
    let is_for_rules = matches!(attribute, AttributeKind::Unbounded);
    let describes = matches!(attribute, AttributeKind::Describe(_));
    let highlights = matches!(attribute, AttributeKind::Highlight(_));
    match kind {
        ItemKind::Definition(Definition { name, .. }) if describes || highlights => {
            (name.is_token() && name.is_fragment()).then(|| format!("the fragment `{}`", name.text))
        }
        ItemKind::Block(_) if describes => Some("a block".to_owned()),
        ItemKind::Import(..) if describes => Some("`@import`".to_owned()),
        ItemKind::Definition(Definition { name, .. }) if is_for_rules => {
            name.is_token().then(|| format!("the token `{}`", name.text))
        }
        ItemKind::States(_) if is_for_rules || describes => Some("`@states`".to_owned()),
        ItemKind::Unbounded => Some("`@unbounded;`".to_owned()),
        ItemKind::Definition(Definition { name, .. }) if !name.is_token() => {
            Some(format!("the rule `{}`", name.text))
        }
        ItemKind::Definition(Definition { name, .. }) if name.is_fragment() && is_soft => {
            Some(format!("the fragment `{}`", name.text))
        }
        ItemKind::Layout(_) => Some("`@layout`".to_owned()),
        ItemKind::Extends(_) if is_soft || is_for_rules || describes || highlights => {
            Some("`extends`".to_owned())
        }
        _ => None,
    }
}

fn action_key(acceptor: &Acceptor) -> ActionKey<'_> {
    let implied = |action: &str| action == "skip" && acceptor.name.text == "_";
    let actions = acceptor.actions.iter().filter(|action| !implied(&action.name.text));
    actions
        .map(|action| {
            let argument = action.argument.as_ref().and_then(|a| a.single());
            let name = argument.and_then(Expr::as_name).map(|name| name.text.as_str());
            let literal = argument.and_then(|argument| match &argument.kind {
                ExprKind::Literal(literal) => Some(literal),
                _ => None,
            });
            (action.name.text.as_str(), name, literal)
        })
        .collect()
}
