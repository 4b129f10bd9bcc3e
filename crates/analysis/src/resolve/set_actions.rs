//! `follows`, `not_follows` and `instead_of`, from their sets to the fields of their tokens.

use index_vec::IndexVec;

use super::actions::SetAction;
use super::diagnostics;
use super::instantiate::{Rules, Written};
use super::token_sets::{TokenSets, Tokens, ids, select};
use crate::grammar::{Follows, Token, TokenId, TokenOrigin};

/// An action with the tokens in its set.
pub(super) struct Evaluated(TokenId, SetAction, Tokens);

/// Leaves out the actions that have an error.
pub(super) fn evaluate(
    built: &Rules,
    tokens: &IndexVec<TokenId, Token>,
    sets: &mut TokenSets,
) -> Vec<Evaluated> {
    let evaluate = |&(token, action, ref written): &(TokenId, SetAction, Written)| {
        let Written { span, owner, .. } = *written;
        let named = sets.named(written)?;
        let is_rescan = action == SetAction::InsteadOf;
        let reported = tokens[token].alias.unwrap_or(token);
        for member in ids(&named) {
            let why = match tokens[member].origin {
                TokenOrigin::Eof if is_rescan => "at the end of the input there is nothing to scan",
                TokenOrigin::Eof => "no token comes after the end of the input",
                TokenOrigin::Layout => "`@layout` adds it once the token after it has been scanned",
                _ if is_rescan && member == reported => "a token cannot take its own place",
                _ => continue,
            };
            let name = &tokens[member].name;
            return sets.report.fail(diagnostics::bad_member(
                span,
                action.name(),
                owner,
                name,
                why,
            ));
        }
        if is_rescan && named.is_clear() {
            return sets.report.fail(diagnostics::rescan_of_nothing(span, owner));
        }
        let mut set = sets.with_soft_keywords(&named);
        if is_rescan {
            set.remove(reported.index());
        }
        Some(Evaluated(token, action, set))
    };
    built.actions.iter().filter_map(evaluate).collect()
}

pub(super) fn apply(actions: Vec<Evaluated>, tokens: &mut IndexVec<TokenId, Token>) {
    let any = ids(&select(tokens, |token| token.is_seen() && token.origin != TokenOrigin::Eof));
    for Evaluated(token, action, set) in actions {
        let token = &mut tokens[token];
        if action == SetAction::InsteadOf {
            token.instead_of = ids(&set);
            continue;
        }
        let is_wanted = action == SetAction::Follows;
        let follows =
            token.follows.get_or_insert_with(|| Follows { tokens: any.clone(), at_start: true });
        follows.tokens.retain(|last| set[last.index()] == is_wanted);
        follows.at_start &= !is_wanted;
    }
}
