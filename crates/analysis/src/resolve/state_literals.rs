//! The tokens of `@states` that a literal in a rule can stand for.

use ellkay_syntax::ast::{self, ExprKind, Literal};
use index_vec::{IndexVec, index_vec};

use super::declare::{Declarations, DeclaredBlock, TokenDecl};

/// The tokens that a block declares as exactly one literal, which a rule may then name by it: their
/// only acceptor is `"text" -> ^TOKEN` in a start state that nothing leads back to.
pub(super) fn literal_tokens<'a>(declared: &Declarations<'a>) -> Vec<(TokenDecl, &'a Literal)> {
    let mut acceptors: IndexVec<TokenDecl, usize> = index_vec![0; declared.tokens.len()];
    declared.acceptors.values().for_each(|&token| acceptors[token] += 1);
    let mut found = Vec::new();
    for DeclaredBlock { definitions, .. } in &declared.blocks {
        let Some(start) = definitions.first().map(|first| &first.names[0].text) else { continue };
        let mut targets = definitions.iter().flat_map(|d| &d.transitions).map(|t| &t.target);
        if targets.any(|target| matches!(target, ast::Target::State(name) if name.text == *start)) {
            continue;
        }
        let of_start =
            definitions.iter().filter(|d| d.names.iter().all(|name| name.text == *start));
        for transition in of_start.flat_map(|d| &d.transitions).filter(|t| t.consumes) {
            if let ([only], ast::Target::Accept(acceptor)) =
                (&transition.matchers[..], &transition.target)
                && let ExprKind::Literal(literal) = &only.ungrouped().kind
                && let Some(&token) = declared.acceptors.get(&acceptor.span)
                && acceptors[token] == 1
            {
                found.push((token, literal));
            }
        }
    }
    found
}
