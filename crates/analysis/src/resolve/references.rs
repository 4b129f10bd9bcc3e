//! Rule bodies, and the actions that name tokens, to `References`: what each name and literal in them stands for.
//!
//! Every rule is checked once, as written, whether or not anything uses it. If that finds no error,
//! `instantiate` can meet none but its limits, and it ends.

use ellkay_automata::PatternId;
use ellkay_syntax::Span;
use ellkay_syntax::ast::{
    Alternative, Choice, Definition, Expr, ExprKind, Literal, Mark, Name, Repetition,
};
use index_vec::IndexVec;
use indexmap::IndexMap;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::actions::Behaviour;
use super::declare::{Declarations, RuleDecl, Symbol, TokenDecl};
use super::patterns::Lexical;
use super::report::Report;
use super::{aliases, diagnostics, state_literals};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reference {
    Symbol(Symbol),
    /// An index into `References::literals`.
    Literal(usize),
    /// An index into the parameters of the rule around it.
    Parameter(usize),
    /// Only a set may hold it, which for a fragment or an argument is known once they are pasted in.
    Eof,
}

#[derive(Default)]
pub(super) struct References<'a> {
    /// By the span of the name or literal.
    pub meanings: FxHashMap<Span, Reference>,
    /// The literals that only rules mention, each at its first mention.
    pub literals: IndexMap<PatternId, (&'a Literal, Span), FxBuildHasher>,
    /// The declared tokens that a literal stands for somewhere.
    pub quoted: FxHashSet<TokenDecl>,
    /// What each rule names.
    pub uses: IndexVec<RuleDecl, Vec<Symbol>>,
    /// What the sets in the actions of tokens name.
    pub uses_by_actions: Vec<Symbol>,
}

/// An argument that holds a parameter: values flow from that parameter to the one it is given for.
struct Flow {
    /// Whether the argument is more than the parameter alone.
    grows: bool,
    span: Span,
}

struct Checker<'c, 'a> {
    declared: &'c Declarations<'a>,
    behaviours: &'c IndexVec<TokenDecl, Behaviour<'a>>,
    lexical: &'c mut Lexical<'a>,
    report: &'c mut Report,
    by_literal: FxHashMap<PatternId, Vec<TokenDecl>>,
    references: References<'a>,
    /// A node for each parameter of each rule; `first_parameter` gives a rule's first.
    flows: DiGraph<RuleDecl, Flow>,
    first_parameter: IndexVec<RuleDecl, usize>,
    /// The rule or token being checked.
    owner: &'a str,
    rule: Option<RuleDecl>,
    /// Whether what is being checked can be part of a set.
    may_be_set: bool,
    parameters: FxHashMap<&'a str, usize>,
}

pub(super) fn check<'a>(
    declared: &Declarations<'a>,
    behaviours: &IndexVec<TokenDecl, Behaviour<'a>>,
    lexical: &mut Lexical<'a>,
    report: &mut Report,
) -> References<'a> {
    let mut flows = DiGraph::new();
    let first_parameter = declared.rules.iter_enumerated().map(|(rule, declaration)| {
        let first = flows.node_count();
        for _ in &declaration.definition.parameters {
            flows.add_node(rule);
        }
        first
    });
    let mut checker = Checker {
        first_parameter: first_parameter.collect(),
        by_literal: tokens_by_literal(declared, behaviours, lexical),
        declared,
        behaviours,
        lexical,
        report,
        references: References::default(),
        flows,
        owner: "",
        rule: None,
        may_be_set: false,
        parameters: FxHashMap::default(),
    };
    for declaration in &declared.rules {
        checker.definition(declaration.definition);
    }
    for token in declared.tokens.indices() {
        checker.actions(token);
    }
    checker.refuse_endless_growth();
    checker.references
}

/// The tokens that are declared as exactly one literal.
fn tokens_by_literal<'a>(
    declared: &Declarations<'a>,
    behaviours: &IndexVec<TokenDecl, Behaviour>,
    lexical: &mut Lexical<'a>,
) -> FxHashMap<PatternId, Vec<TokenDecl>> {
    for (token, literal) in state_literals::literal_tokens(declared) {
        lexical.translated[token].literal = Some(literal);
    }
    let mut by_literal: FxHashMap<PatternId, Vec<TokenDecl>> = FxHashMap::default();
    for (token, declaration) in declared.tokens.iter_enumerated() {
        let is_whole_token = !declaration.is_fragment()
            && behaviours[token].fence.is_none()
            && behaviours[token].hiding_action().is_none();
        if let Some(literal) = lexical.translated[token].literal.filter(|_| is_whole_token) {
            by_literal.entry(lexical.literal(literal)).or_default().push(token);
        }
    }
    by_literal
}

fn is_test(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Test(..) => true,
        ExprKind::Repeat(inner, _) => is_test(inner),
        ExprKind::Group(group) => {
            let mut elements = group.alternatives.iter().flat_map(|it| &it.elements).peekable();
            elements.peek().is_some() && elements.all(is_test)
        }
        _ => false,
    }
}

impl<'a> Checker<'_, 'a> {
    fn definition(&mut self, Definition { name, parameters, body, actions }: &'a Definition) {
        self.rule = Some(self.references.uses.push(Vec::new()));
        (self.owner, self.may_be_set) = (&name.text, name.is_fragment());
        self.parameters = FxHashMap::default();
        for (index, parameter) in parameters.iter().enumerate() {
            if let Some(first) = self.parameters.insert(&parameter.text, index) {
                self.report.push(diagnostics::duplicate(parameter, parameters[first].span));
            }
        }
        if let Some(parameter) = parameters.first().filter(|_| !name.is_fragment()) {
            self.report.push(diagnostics::parameters_not_allowed(name, parameter.span));
        }
        if let Some(action) = actions.first() {
            self.report.push(diagnostics::actions_not_allowed(name, action.span));
        }
        self.choice(body, true);
    }

    fn actions(&mut self, token: TokenDecl) {
        (self.owner, self.rule) = (&self.declared.tokens[token].name.text, None);
        self.parameters = FxHashMap::default();
        let behaviour = &self.behaviours[token];
        behaviour.sets.iter().for_each(|&(_, set)| self.set(set));
        // It is no use of the kind, so it is not recorded as one.
        if let Some(kind) = behaviour.alias
            && let Some(meaning) = self.alias(token, kind)
        {
            self.references.meanings.insert(kind.span, meaning);
        }
    }

    fn alias(&mut self, token: TokenDecl, kind: &'a Expr) -> Option<Reference> {
        let (meaning, name) = match &kind.kind {
            ExprKind::Literal(literal) => (self.literal(literal, kind.span)?, &literal.text),
            _ => {
                let name = kind.as_name()?;
                let place = format!("the `as` of `{}`", self.owner);
                let target = self.declared.token(name, &place, self.report)?;
                (Reference::Symbol(Symbol::Token(target)), &name.text)
            }
        };
        let target = match meaning {
            Reference::Symbol(Symbol::Token(target)) => Some(target),
            _ => None,
        };
        match aliases::objection(token, target, self.declared, self.behaviours) {
            Some(why) => self.report.fail(diagnostics::bad_alias(kind.span, self.owner, name, why)),
            None => Some(meaning),
        }
    }

    fn set(&mut self, set: &'a Choice) {
        for alternative in &set.alternatives {
            let marks = alternative.marks.iter().map(|&(_, span)| (span, "a mark"));
            for (span, what) in marks.chain(alternative.node.iter().map(|it| (it.span, "`#name`")))
            {
                self.report.push(diagnostics::not_a_set(span, what, span, self.owner));
            }
            alternative.elements.iter().for_each(|member| self.member(member));
        }
    }

    /// Refuses what no arguments could make a set. `token_sets` checks the rest.
    fn member(&mut self, member: &'a Expr) {
        let what = match &member.kind {
            ExprKind::Group(group) => return self.set(group),
            ExprKind::Range(..) => "a range of characters",
            ExprKind::Regex(_) => "a regex",
            ExprKind::Label(..) => "a label",
            ExprKind::Repeat(..) => "a repeat",
            _ => return self.as_possible_set(|this| this.expr(member)),
        };
        self.report.push(diagnostics::not_a_set(member.span, what, member.span, self.owner));
    }

    fn as_possible_set(&mut self, check: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.may_be_set, true);
        check(self);
        self.may_be_set = outer;
    }

    fn choice(&mut self, choice: &'a Choice, is_top: bool) {
        for alternative in &choice.alternatives {
            self.marks(alternative, is_top);
            alternative.elements.iter().for_each(|element| self.expr(element));
        }
    }

    fn marks(&mut self, alternative: &Alternative, is_top: bool) {
        let (mut prefer, mut operator) = (None, None);
        for &(mark, span) in &alternative.marks {
            let (earlier, what) = match mark {
                Mark::Prefer(tokens) => {
                    if !(1..=u8::MAX.into()).contains(&tokens) {
                        self.report.push(diagnostics::prefer_count(span, self.owner));
                    }
                    (prefer.replace(span), "`@prefer`")
                }
                _ if !is_top => {
                    self.report.push(diagnostics::not_top_level(
                        span,
                        "an operator mark",
                        self.owner,
                    ));
                    continue;
                }
                _ => (operator.replace(span), "one of `@right`, `@nonassoc` and `@same`"),
            };
            if let Some(earlier) = earlier {
                self.report.push(diagnostics::repeated(what, span, earlier));
            }
        }
        match &alternative.node {
            Some(node) if !is_top => {
                let what = format!("`#{}`", node.text);
                self.report.push(diagnostics::not_top_level(node.span, &what, self.owner));
            }
            Some(node) if node.text == "_" => self.report.push(diagnostics::reserved_name(node)),
            _ => {}
        }
    }

    fn expr(&mut self, expr: &'a Expr) {
        let token_form = match &expr.kind {
            ExprKind::Name(name, arguments) => {
                let meaning = self.name(name, arguments);
                self.record(name.span, meaning);
                return self.as_possible_set(|this| {
                    arguments.iter().for_each(|argument| this.choice(argument, false));
                });
            }
            ExprKind::Literal(literal) => {
                let meaning = self.literal(literal, expr.span).and_then(|meaning| match meaning {
                    Reference::Symbol(Symbol::Token(token)) => self.token(token, expr.span),
                    _ => Some(meaning),
                });
                return self.record(expr.span, meaning);
            }
            ExprKind::Group(group) => return self.choice(group, false),
            ExprKind::Repeat(_, Repetition::Counted { .. }) => {
                return self.report.push(diagnostics::count_in_rule(expr.span, self.owner));
            }
            ExprKind::Label(label, _) if label.text == "_" => {
                return self.report.push(diagnostics::reserved_name(label));
            }
            ExprKind::Label(label, inner) if is_test(inner) => {
                self.report.push(diagnostics::label_on_test(label, self.owner));
                return self.expr(inner);
            }
            ExprKind::Repeat(inner, _) | ExprKind::Label(_, inner) => return self.expr(inner),
            ExprKind::Not(set) => return self.member(set),
            ExprKind::Test(_, Some(set)) => return self.set(set),
            ExprKind::Any | ExprKind::Test(_, None) | ExprKind::Error(_) => return,
            ExprKind::Range(..) => "a range",
            ExprKind::Regex(_) => "a regex",
        };
        self.report.push(diagnostics::token_form_in_rule(expr.span, token_form, self.owner));
    }

    fn record(&mut self, span: Span, meaning: Option<Reference>) {
        self.references.meanings.extend(meaning.map(|meaning| (span, meaning)));
        if let Some(Reference::Symbol(symbol)) = meaning {
            match self.rule {
                Some(rule) => self.references.uses[rule].push(symbol),
                None => self.references.uses_by_actions.push(symbol),
            }
        }
    }

    fn name(&mut self, name: &Name, arguments: &[Choice]) -> Option<Reference> {
        let parameter = self.parameters.get(name.text.as_str()).copied().map(Reference::Parameter);
        let eof = (name.text == "EOF" && self.may_be_set).then_some(Reference::Eof);
        let Some(meaning) =
            parameter.or(self.declared.symbol(&name.text).map(Reference::Symbol)).or(eof)
        else {
            return self.unknown(name);
        };
        let expected = match meaning {
            Reference::Symbol(Symbol::Rule(rule)) => {
                self.declared.rules[rule].definition.parameters.len()
            }
            _ => 0,
        };
        if arguments.len() != expected {
            return self.report.fail(diagnostics::argument_count(name, expected, arguments.len()));
        }
        match meaning {
            Reference::Symbol(Symbol::Token(token)) => return self.token(token, name.span),
            Reference::Symbol(Symbol::Rule(rule)) => self.add_flows(rule, arguments),
            _ => {}
        }
        Some(meaning)
    }

    fn unknown(&mut self, name: &Name) -> Option<Reference> {
        let place = format!("`{}`", self.owner);
        let diagnostic = match name.text.as_str() {
            "EOF" => diagnostics::eof_named(name.span, &place),
            "BOM" => diagnostics::trivia_in_rule(name.span, self.owner, "BOM", None),
            text => {
                let parameters = self.rule.map(|it| &self.declared.rules[it].definition.parameters);
                let local =
                    parameters.into_iter().flatten().map(|parameter| parameter.text.as_str());
                let nearest =
                    self.report.nearest(text, local.chain(self.declared.symbols.keys().copied()));
                diagnostics::unknown_name(name, &place, nearest)
            }
        };
        self.report.fail(diagnostic)
    }

    fn token(&mut self, token: TokenDecl, span: Span) -> Option<Reference> {
        let declaration = &self.declared.tokens[token];
        let Name { text, span: declared_at } = declaration.name;
        if declaration.is_fragment() {
            self.report.fail(diagnostics::fragment_in_rule(span, self.owner, text))
        } else if self.behaviours[token].trivia {
            self.report.fail(diagnostics::trivia_in_rule(
                span,
                self.owner,
                text,
                Some(*declared_at),
            ))
        } else if let Some(action) = self.behaviours[token].hiding_action() {
            self.report.fail(diagnostics::hidden_token(span, self.owner, declaration.name, action))
        } else {
            Some(Reference::Symbol(Symbol::Token(token)))
        }
    }

    fn literal(&mut self, literal: &'a Literal, span: Span) -> Option<Reference> {
        if literal.text.is_empty() {
            return self.report.fail(diagnostics::empty_literal(span, self.owner));
        }
        let pattern = self.lexical.literal(literal);
        match self.by_literal.get(&pattern).map_or(&[][..], Vec::as_slice) {
            [] => {
                let entry = self.references.literals.entry(pattern);
                let index = entry.index();
                entry.or_insert((literal, span));
                Some(Reference::Literal(index))
            }
            &[only] => {
                self.references.quoted.insert(only);
                Some(Reference::Symbol(Symbol::Token(only)))
            }
            several => {
                let names = several.iter().map(|&token| self.declared.tokens[token].name);
                let diagnostic =
                    diagnostics::ambiguous_literal(span, &literal.text, self.owner, names);
                self.report.fail(diagnostic)
            }
        }
    }

    fn add_flows(&mut self, callee: RuleDecl, arguments: &[Choice]) {
        let Some(caller) = self.rule else { return };
        for (position, argument) in arguments.iter().enumerate() {
            let to = NodeIndex::new(self.first_parameter[callee] + position);
            let grows = argument.single().map(Expr::ungrouped).and_then(Expr::as_name).is_none();
            argument.walk(&mut |expr| {
                if let Some(parameter) = expr.as_name().and_then(|n| self.parameters.get(&*n.text))
                {
                    let from = NodeIndex::new(self.first_parameter[caller] + parameter);
                    self.flows.add_edge(from, to, Flow { grows, span: argument.span });
                }
            });
        }
    }

    /// The uses of fragments are finite exactly when no cycle of flows has one that grows.
    fn refuse_endless_growth(&mut self) {
        let components = petgraph::algo::kosaraju_scc(&self.flows);
        let mut component_of = vec![0; self.flows.node_count()];
        for (index, component) in components.iter().enumerate() {
            component.iter().for_each(|node| component_of[node.index()] = index);
        }
        let mut reported = vec![false; components.len()];
        for flow in self.flows.edge_references().filter(|flow| flow.weight().grows) {
            let component = component_of[flow.source().index()];
            if component == component_of[flow.target().index()]
                && !std::mem::replace(&mut reported[component], true)
            {
                let [caller, callee] = [flow.source(), flow.target()]
                    .map(|node| &self.declared.rules[self.flows[node]].definition.name.text);
                self.report.push(diagnostics::endless_growth(flow.weight().span, caller, callee));
            }
        }
    }
}
