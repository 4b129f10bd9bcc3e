//! Warnings for tokens and fragments that nothing uses.
//!
//! A grammar without entry rules is a lexer or a library, and an imported file may serve other
//! grammars too, so neither is warned about.

use index_vec::{IndexVec, index_vec};

use super::conditions::Conditions;
use super::declare::{Declarations, Form, RuleDecl, Symbol, TokenDecl};
use super::diagnostics;
use super::patterns::Lexical;
use super::references::References;
use super::report::Report;
use crate::grammar::{Grammar, TokenId};

pub(super) fn warn(
    declared: &Declarations,
    references: &References,
    lexical: &Lexical,
    ids: &IndexVec<TokenDecl, Option<TokenId>>,
    grammar: &Grammar,
    conditions: &Conditions,
    report: &mut Report,
) {
    let rule_name = |rule: RuleDecl| &declared.rules[rule].definition.name;
    let mut pending: Vec<_> =
        declared.rules.indices().filter(|&r| !rule_name(r).is_fragment()).collect();
    if pending.is_empty() {
        return;
    }
    let as_rule = |symbol: &Symbol| match symbol {
        Symbol::Rule(used) => Some(*used),
        Symbol::Token(_) => None,
    };
    pending.extend(references.uses_by_actions.iter().filter_map(as_rule));
    let mut reached: IndexVec<RuleDecl, bool> = index_vec![false; declared.rules.len()];
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut reached[rule], true) {
            pending.extend(references.uses[rule].iter().filter_map(as_rule));
        }
    }
    for name in declared.rules.indices().filter(|&rule| !reached[rule]).map(rule_name) {
        if name.span.file == declared.root {
            report.push(diagnostics::unused_fragment(name));
        }
    }

    // A use by something unused counts here, so that one leftover gives one warning.
    let mut named: IndexVec<TokenDecl, bool> = index_vec![false; declared.tokens.len()];
    let softened =
        declared.tokens.iter().filter_map(|token| token.soft).flat_map(|soft| soft.names());
    let by_directives = softened.chain(declared.layout.map(|[newline, ..]| newline));
    let by_rules = references.uses.iter().flatten().chain(&references.uses_by_actions).copied();
    for symbol in by_rules.chain(by_directives.filter_map(|name| declared.symbol(&name.text))) {
        if let Symbol::Token(token) = symbol {
            named[token] = true;
        }
    }
    let by_patterns = lexical.translated.iter().flat_map(|translated| &translated.uses);
    by_patterns.chain(&lexical.other_uses).for_each(|&token| named[token] = true);

    for (token, declaration) in declared.tokens.iter_enumerated() {
        let name = declaration.name;
        if named[token]
            || name.span.file != declared.root
            || matches!(declaration.form, Form::Layout)
        {
            continue;
        }
        match ids[token].map(|id| (id, &grammar.tokens[id])) {
            None => report.push(diagnostics::unused_fragment(name)),
            Some((_, token)) if !token.is_seen() || token.soft.is_some() => {}
            Some((id, _)) if conditions.has_wildcard_for(id) => {}
            Some(_) => report.push(diagnostics::unused_token(name)),
        }
    }
}
