//! Rules to tree-sitter's, in which a node is always a rule and only the start may be empty.
//!
//! A rule gives a symbol for each kind of node that it makes, and a hidden one that chooses among
//! them unless there is just one. A symbol stands for what its rule matches apart from the empty
//! input, and the uses of a rule that may be empty are optional.

use std::collections::{HashMap, HashSet};

use ellkay_analysis::decide::TokenSet;
use ellkay_analysis::grammar::{
    Alternative, Expr, ExprKind, Grammar, NodeKindId, OperatorMark, Repeat, RuleId,
};
use ellkay_syntax::Diagnostic;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;

use super::corners::may_end_with;
use super::facts::Facts;
use super::operators::layers;
use super::readings::Readings;
use super::term::{Claim, Mark, Names, Precedence, Symbol, SymbolId, Symbols, Term};
use super::{Refusal, Source, diagnostics};

/// The most productions that one alternative, or one repeated group, may multiply out to.
pub const MOST_PRODUCTIONS: usize = 10_000;

/// Takes what comes next rather than end here.
const GREEDY: Precedence = Precedence { level: 0, is_right: true, is_preferred: true, claim: None };

pub struct Translation {
    pub symbols: Symbols,
    pub names: Names,
    /// What trees show for each kind of node that has a symbol.
    pub node_names: HashMap<NodeKindId, String>,
    /// For each claim to greed, the tokens at which Ellkay is sure to go on.
    pub greed: HashMap<Claim, TokenSet>,
    pub warnings: Vec<Diagnostic>,
}

/// No precedence is given for a claim that `is_withdrawn`.
pub fn translate(
    facts: &Facts,
    names: Names,
    is_withdrawn: &dyn Fn(Claim) -> bool,
) -> Result<Translation, Refusal> {
    let Facts { source, reach, .. } = facts;
    let grammar = source.grammar;
    let mut translator = Translator {
        source: *source,
        facts,
        is_withdrawn,
        names,
        found: Vec::new(),
        greed: HashMap::new(),
        nodes: HashMap::new(),
        symbols: Symbols::new(),
        heads: HashMap::new(),
        kinds: HashMap::new(),
        readings: Readings::default(),
        is_greedy: index_vec![false; grammar.rules.len()],
        warned: HashSet::new(),
    };
    let start = reach.rules.first().copied();
    let is_root = start.is_some_and(|rule| {
        only_node(grammar, rule).is_some()
            && !(reach.is_start_called && source.analysis.rules[rule].may_be_empty)
    });
    if !is_root {
        let name = translator.names.invent("source_file");
        translator.add(name, None, None, Term::Blank);
    }
    let mut rules = Vec::from_iter(reach.rules.iter().copied());
    rules.sort_by_key(|&rule| (Some(rule) != start, rule));
    rules.retain(|&rule| {
        let matches_something = !source.analysis.rules[rule].first.is_empty();
        if !matches_something && Some(rule) != start {
            translator.warn_if_empty(rule, grammar.rules[rule].alternatives[0].node, &Term::Blank);
        }
        matches_something || is_root && Some(rule) == start
    });
    rules.iter().for_each(|&rule| translator.declare(rule));
    translator.find_greedy(&rules);
    if start.is_some() {
        translator.readings =
            Readings::declare(facts, &mut translator.names, &mut translator.symbols);
    }
    for &rule in &rules {
        translator.define(rule, is_root && Some(rule) == start)?;
    }
    if !is_root {
        let used = reach.tokens.indices().filter(|&token| reach.tokens[token]).map(Term::Token);
        translator.symbols[SymbolId::new(0)].body =
            start.map_or_else(|| repeated(Term::choice(used)).optional(), |it| translator.call(it));
    }
    let unreached = grammar.entries.iter().filter(|rule| !reach.rules.contains(*rule));
    translator.found.extend(unreached.map(|&rule| diagnostics::entry(grammar, rule)));
    let Translator { symbols, names, kinds, greed, found, .. } = translator;
    Ok(Translation { symbols, names, node_names: kinds, greed, warnings: found })
}

fn repeated(term: Term) -> Term {
    if term == Term::Blank { term } else { Term::Repeat(Box::new(term)) }
}

/// The kind of node that every alternative makes, if there is one.
fn only_node(grammar: &Grammar, rule: RuleId) -> Option<NodeKindId> {
    let alternatives = &grammar.rules[rule].alternatives;
    alternatives[0].node.filter(|&node| alternatives.iter().all(|top| top.node == Some(node)))
}

struct Translator<'a> {
    source: Source<'a>,
    facts: &'a Facts<'a>,
    is_withdrawn: &'a dyn Fn(Claim) -> bool,
    names: Names,
    found: Vec<Diagnostic>,
    greed: HashMap<Claim, TokenSet>,
    /// A use of each node's symbol, which the layers of a rule share where they can.
    nodes: HashMap<(RuleId, NodeKindId, Term), Term>,
    symbols: Symbols,
    /// A rule's symbol, and a use of it.
    heads: HashMap<RuleId, (SymbolId, Term)>,
    /// The names of the kinds of node that have a symbol.
    kinds: HashMap<NodeKindId, String>,
    readings: Readings,
    /// Whether a rule may be empty and would rather not be, by `@prefer`.
    is_greedy: IndexVec<RuleId, bool>,
    warned: HashSet<NodeKindId>,
}

impl Translator<'_> {
    fn add(
        &mut self,
        name: String,
        doc: Option<String>,
        rule: Option<RuleId>,
        body: Term,
    ) -> SymbolId {
        self.symbols.push(Symbol { name, doc, rule, body })
    }

    /// A symbol for a kind of node, and a use of it. If several rules make it, the later take an alias.
    fn add_node(&mut self, kind: NodeKindId, rule: RuleId, body: Term) -> (SymbolId, Term) {
        let node = &self.source.grammar.node_kinds[kind];
        let shown = self.kinds.get(&kind).cloned();
        let name = match &shown {
            Some(shown) => self.names.invent(shown),
            None => self.kinds.entry(kind).or_insert(self.names.visible(&node.name)).clone(),
        };
        let id = self.add(name, node.doc.clone(), Some(rule), body);
        (id, shown.map_or(Term::Symbol(id), |shown| Term::Symbol(id).marked(Mark::Alias(shown))))
    }

    fn declare(&mut self, id: RuleId) {
        let head = self.add_head(id);
        self.heads.insert(id, head);
    }

    /// A symbol for the rule or for one of its layers, and a use of it.
    fn add_head(&mut self, id: RuleId) -> (SymbolId, Term) {
        let rule = &self.source.grammar.rules[id];
        match only_node(self.source.grammar, id) {
            Some(kind) => self.add_node(kind, id, Term::Blank),
            None => {
                let name = self.names.hidden(&rule.name);
                let symbol = self.add(name, rule.doc.clone(), Some(id), Term::Blank);
                (symbol, Term::Symbol(symbol))
            }
        }
    }

    fn find_greedy(&mut self, rules: &[RuleId]) {
        let Source { grammar, analysis, .. } = self.source;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &rule in rules.iter().rev().filter(|&&rule| analysis.rules[rule].may_be_empty) {
                let mut tops = grammar.rules[rule].alternatives.iter();
                if !self.is_greedy[rule]
                    && tops.any(|top| self.ends_greedily(&top.alternative.expr))
                {
                    (self.is_greedy[rule], changed) = (true, true);
                }
            }
        }
    }

    fn define(&mut self, id: RuleId, is_root: bool) -> Result<(), Refusal> {
        let grammar = self.source.grammar;
        let (rule, mut terms) = (&grammar.rules[id], Vec::new());
        for top in &rule.alternatives {
            if let Some((OperatorMark::NonAssoc, span)) = top.operator {
                self.found.push(diagnostics::non_associative(rule, span));
            }
        }
        for (at, top) in rule.alternatives.iter().enumerate() {
            terms.push(self.alternative(id, at)?);
            if !is_root {
                self.warn_if_empty(id, top.node, &terms[at]);
            }
        }
        let (symbol, usage) = self.heads[&id].clone();
        if !(self.is_withdrawn)(Claim::Order(id)) {
            self.symbols[symbol].body = self.body(id, terms.into_iter().enumerate(), is_root);
            return Ok(());
        }
        let layers = layers(grammar, id, &self.facts.precedences, MOST_PRODUCTIONS)
            .ok_or_else(|| diagnostics::many_layers(rule))?;
        let mut heads = vec![(symbol, usage.clone())];
        heads.extend(layers[1..].iter().map(|_| self.add_head(id)));
        for (layer, (symbol, _)) in layers.iter().zip(&heads) {
            let members = layer.iter().map(|member| {
                let mut term = terms[member.alternative].clone();
                for (is_first, operand) in [(true, member.left), (false, member.right)] {
                    operand.inspect(|&it| term.replace_edge(is_first, &usage, &heads[it].1));
                }
                (member.alternative, term)
            });
            self.symbols[*symbol].body = self.body(id, members, is_root);
        }
        Ok(())
    }

    /// A choice of the alternatives of these numbers, each in its node.
    fn body(
        &mut self,
        id: RuleId,
        alternatives: impl Iterator<Item = (usize, Term)>,
        is_root: bool,
    ) -> Term {
        let mut groups = IndexMap::<Option<NodeKindId>, Vec<Term>>::new();
        for (at, term) in alternatives {
            let term = if is_root { term } else { term.non_empty() };
            if is_root || term != Term::Blank {
                let node = self.source.grammar.rules[id].alternatives[at].node;
                groups.entry(node).or_default().push(term);
            }
        }
        let is_one_node = only_node(self.source.grammar, id).is_some();
        Term::choice(Vec::from_iter(groups.into_iter().map(|(node, terms)| {
            let body = Term::choice(terms);
            let Some(kind) = node.filter(|_| !is_one_node) else { return body };
            let key = (id, kind, body);
            let known = self.nodes.get(&key).cloned();
            let usage = known.unwrap_or_else(|| self.add_node(kind, id, key.2.clone()).1);
            self.nodes.entry(key).or_insert(usage).clone()
        })))
    }

    fn warn_if_empty(&mut self, rule: RuleId, node: Option<NodeKindId>, term: &Term) {
        if let Some(kind) = node.filter(|&kind| term.may_be_empty() && self.warned.insert(kind)) {
            self.found.push(diagnostics::empty_node(self.source.grammar, rule, kind));
        }
    }

    /// The precedence of an alternative that is an operator.
    fn precedence(&self, rule: RuleId, at: usize) -> Option<Precedence> {
        let &(owner, precedence) = self.facts.precedences.get(&(rule, at))?;
        if !self.facts.has_unbounded {
            return Some(precedence);
        }
        let tops = &self.source.grammar.rules[owner].alternatives;
        let matters = precedence.is_preferred
            || tops.iter().any(|top| may_end_with(&top.alternative.expr, owner));
        let claim = Claim::Order(owner);
        (matters && !(self.is_withdrawn)(claim))
            .then_some(Precedence { claim: Some(claim), ..precedence })
    }

    /// What makes an alternative go on at its end, by `@prefer` or because that reading always wins.
    fn greed(&mut self, rule: RuleId, at: usize, expr: &Expr) -> Option<Precedence> {
        if self.ends_greedily(expr) {
            return Some(GREEDY);
        }
        let claim = Claim::Greed(rule, at);
        if !self.source.grammar.rules[rule].is_unbounded || (self.is_withdrawn)(claim) {
            return None;
        }
        let mut tokens = TokenSet::new(self.source.grammar.tokens.len());
        self.add_insisted(expr, &mut tokens);
        let is_claimed = !tokens.is_empty();
        self.greed.insert(claim, tokens);
        is_claimed.then_some(Precedence { is_preferred: false, claim: Some(claim), ..GREEDY })
    }

    fn add_insisted(&self, expr: &Expr, tokens: &mut TokenSet) {
        self.facts.decisions.insisted(expr).inspect(|more| _ = tokens.add(more));
        match &expr.kind {
            ExprKind::Token(_) | ExprKind::Rule(_) | ExprKind::Wildcard(_) | ExprKind::Test(_) => {}
            ExprKind::Sequence(parts) => {
                self.last_parts(parts).iter().for_each(|part| self.add_insisted(part, tokens));
            }
            ExprKind::Choice(parts) => {
                parts.iter().for_each(|part| self.add_insisted(&part.expr, tokens));
            }
            ExprKind::Repeat(Repeat::Optional, inner) | ExprKind::Label(_, inner) => {
                self.add_insisted(inner, tokens);
            }
            ExprKind::Repeat(..) => {}
        }
    }

    fn alternative(&mut self, rule: RuleId, at: usize) -> Result<Term, Refusal> {
        let alternative = &self.source.grammar.rules[rule].alternatives[at].alternative;
        let (expr, precedence) = (&alternative.expr, self.precedence(rule, at));
        let term = match precedence {
            Some(Precedence { is_preferred: true, .. }) => self.term(rule, expr, true)?,
            _ => self.branch(rule, alternative, true)?,
        };
        let greed = self.greed(rule, at, expr).map(Mark::Precedence);
        let term = match (precedence.map(Mark::Precedence), greed, term) {
            // The level belongs to the left operand. On the end it would beat the preferred choice.
            (Some(level), Some(greed), Term::Sequence(mut parts)) if !may_end_with(expr, rule) => {
                let rest = Term::sequence(parts.split_off(1)).marked(greed);
                Term::sequence(parts.into_iter().chain([rest])).marked(level)
            }
            (Some(mark), _, term) | (None, Some(mark), term) => term.marked(mark),
            (None, None, term) => term,
        };
        self.within_limit(rule, term.scored(self.facts.decisions.alternative_score(expr)))
    }

    fn within_limit(&self, rule: RuleId, term: Term) -> Result<Term, Refusal> {
        if term.productions() > MOST_PRODUCTIONS {
            return Err(Box::new(diagnostics::large_rule(&self.source.grammar.rules[rule])));
        }
        Ok(term)
    }

    fn greedy_if_asked(&self, expr: &Expr, term: Term) -> Term {
        if self.ends_greedily(expr) { term.marked(Mark::Precedence(GREEDY)) } else { term }
    }

    fn branch(
        &mut self,
        rule: RuleId,
        branch: &Alternative,
        is_last: bool,
    ) -> Result<Term, Refusal> {
        let term = self.term(rule, &branch.expr, is_last)?;
        if branch.prefer.is_none() {
            return Ok(term);
        }
        self.found
            .push(diagnostics::preference(&self.source.grammar.rules[rule], branch.expr.span));
        Ok(term.marked(Mark::Dynamic(self.facts.decisions.decisive_score())))
    }

    /// `is_last` says that nothing follows `expr` in its alternative.
    fn term(&mut self, rule: RuleId, expr: &Expr, is_last: bool) -> Result<Term, Refusal> {
        Ok(match &expr.kind {
            ExprKind::Token(id) => self.readings.token(*id),
            ExprKind::Wildcard(id) => self.readings.wildcard(*id),
            ExprKind::Test(_) => Term::Blank,
            ExprKind::Rule(callee) => {
                // The choice to leave it out has moved here, where it is no longer at an end.
                if self.is_greedy[*callee] && !is_last {
                    let callee = &self.source.grammar.rules[*callee];
                    self.found.push(diagnostics::moved_preference(callee, expr.span));
                }
                self.call(*callee)
            }
            ExprKind::Sequence(parts) => {
                let numbered = (1..).zip(parts);
                let terms =
                    numbered.map(|(n, part)| self.term(rule, part, is_last && n == parts.len()));
                Term::sequence(terms.collect::<Result<Vec<_>, _>>()?)
            }
            ExprKind::Choice(branches) => {
                let terms = branches.iter().map(|branch| {
                    let score = self.facts.decisions.alternative_score(&branch.expr);
                    self.branch(rule, branch, is_last).map(|term| term.scored(score))
                });
                Term::choice(terms.collect::<Result<Vec<_>, _>>()?)
            }
            ExprKind::Label(label, inner) => {
                self.term(rule, inner, is_last)?.marked(Mark::Field(label.clone()))
            }
            ExprKind::Repeat(repeat, inner) => {
                // At the end, associativity says all that the `@prefer` does.
                let inner = preferred(inner).filter(|_| is_last).unwrap_or(inner);
                let score = self.facts.decisions.repeat_score(expr);
                let once = self.term(rule, inner, is_last)?.scored(score);
                if *repeat == Repeat::Optional {
                    return Ok(once.optional());
                }
                let once = self.within_limit(rule, once)?.non_empty();
                let many = repeated(self.greedy_if_asked(inner, once));
                if self.may_be_empty(expr) { many.optional() } else { many }
            }
        })
    }

    fn call(&self, rule: RuleId) -> Term {
        let usage = self.heads.get(&rule).map_or(Term::Blank, |(_, usage)| usage.clone());
        if self.source.analysis.rules[rule].may_be_empty { usage.optional() } else { usage }
    }

    fn may_be_empty(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Token(_) | ExprKind::Wildcard(_) => false,
            ExprKind::Test(_) => true,
            ExprKind::Rule(rule) => self.source.analysis.rules[*rule].may_be_empty,
            ExprKind::Sequence(parts) => parts.iter().all(|part| self.may_be_empty(part)),
            ExprKind::Choice(parts) => parts.iter().any(|part| self.may_be_empty(&part.expr)),
            ExprKind::Repeat(Repeat::Plus, inner) | ExprKind::Label(_, inner) => {
                self.may_be_empty(inner)
            }
            ExprKind::Repeat(..) => true,
        }
    }

    /// The parts of a sequence that it can end in.
    fn last_parts<'e>(&self, parts: &'e [Expr]) -> &'e [Expr] {
        &parts[parts.iter().rposition(|part| !self.may_be_empty(part)).unwrap_or(0)..]
    }

    /// Whether `expr` can end at a place where a `@prefer` says to go on.
    fn ends_greedily(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Token(_) | ExprKind::Wildcard(_) | ExprKind::Test(_) => false,
            ExprKind::Rule(rule) => self.is_greedy[*rule],
            ExprKind::Sequence(parts) => {
                self.last_parts(parts).iter().any(|part| self.ends_greedily(part))
            }
            ExprKind::Choice(parts) => parts.iter().any(|part| self.ends_greedily(&part.expr)),
            ExprKind::Repeat(_, inner) => preferred(inner).is_some() || self.ends_greedily(inner),
            ExprKind::Label(_, inner) => self.ends_greedily(inner),
        }
    }
}

/// The `x` of `(@prefer x)`.
fn preferred(expr: &Expr) -> Option<&Expr> {
    let ExprKind::Choice(branches) = &expr.kind else { return None };
    if let [Alternative { prefer: Some(1), expr }] = branches.as_slice() {
        Some(expr)
    } else {
        None
    }
}
