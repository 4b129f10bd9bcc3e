//! Applies precedence to the conflicts of one LR(1) state as tree-sitter does, and checks that it
//! ends only readings which Ellkay would not take either.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use ellkay_analysis::decide::TokenSet;
use ellkay_analysis::grammar::TokenId;

use super::facts::Facts;
use super::items::{Follows, Item, Items, Kernel};
use super::productions::Element;
use super::term::{Claim, Precedence, SymbolId};

#[derive(Default)]
pub struct Verdicts {
    /// The variables of each conflict that precedence leaves.
    pub open: BTreeSet<BTreeSet<SymbolId>>,
    /// Symbols whose precedence settles something that it was not meant for, and before which token.
    pub misjudged: BTreeMap<SymbolId, TokenId>,
    /// The claims that settle a conflict, and those that would end a reading which may win.
    pub used: BTreeSet<Claim>,
    pub refuted: BTreeSet<Claim>,
    /// Repeats that have a conflict within their item. Tree-sitter takes that for the ambiguity of
    /// `r = r r`, and always ends the item.
    pub tangled: BTreeSet<SymbolId>,
}

pub struct Judge<'a> {
    pub facts: &'a Facts<'a>,
    pub items: &'a Items<'a>,
    pub greed: &'a HashMap<Claim, TokenSet>,
    pub verdicts: Verdicts,
}

impl Judge<'_> {
    /// Looks at each token on which the state may reduce.
    pub fn judge(&mut self, kernel: &Kernel, follows: &Follows) {
        let (ended, going): (Vec<_>, Vec<_>) =
            kernel.iter().partition(|(it, _)| self.items.next(*it).is_none());
        if ended.is_empty() || kernel.len() == 1 {
            return;
        }
        let tokens: BTreeSet<TokenId> =
            ended.iter().flat_map(|(_, follow)| follows[*follow].iter()).collect();
        for token in tokens {
            let reducing = ended.iter().filter(|(_, follow)| follows[*follow].contains(token));
            let reducing = Vec::from_iter(reducing.map(|(item, _)| *item));
            let takes_token = |item: &Item| match self.items.next(*item).map(|step| step.element) {
                Some(Element::Variable(variable)) => self.items.first[variable].contains(token),
                other => other == Some(Element::Token(token)),
            };
            let shifting = Vec::from_iter(going.iter().map(|(item, _)| *item).filter(takes_token));
            if reducing.len() + shifting.len() > 1 {
                self.settle(kernel, &reducing, &shifting, token);
            }
        }
    }

    fn settle(&mut self, kernel: &Kernel, reducing: &[Item], shifting: &[Item], token: TokenId) {
        let all = || reducing.iter().chain(shifting).copied();
        let variable = reducing[0].variable;
        // The ambiguity of `r = r r` is tree-sitter's own.
        if !shifting.is_empty()
            && self.items.is_repeat(variable)
            && all().all(|it| it.variable == variable)
        {
            let is_own = |&item: &Item| {
                self.items.next(item).is_some_and(|it| it.element == Element::Variable(variable))
            };
            if !shifting.iter().all(is_own) {
                self.verdicts.tangled.insert(variable);
            }
            return;
        }
        let level = |item: Item| self.items.precedence(item).map_or(0, |it| it.level);
        let highest = reducing.iter().map(|&item| level(item)).max().unwrap_or(0);
        let best = Vec::from_iter(reducing.iter().copied().filter(|&item| level(item) == highest));
        let lean = |is_right| {
            best.iter()
                .all(|&item| self.items.precedence(item).is_some_and(|it| it.is_right == is_right))
        };
        let is_higher = shifting.iter().any(|&item| level(item) > highest);
        let is_lower = shifting.iter().any(|&item| level(item) < highest);
        let (shifts, reduces) = match (is_higher, is_lower) {
            _ if shifting.is_empty() => (false, true),
            (false, false) => (!lean(false), !lean(true)),
            (true, true) => (true, true),
            _ => (is_higher, is_lower),
        };

        let rule =
            |item: Item| self.items.symbols.get(item.variable).and_then(|symbol| symbol.rule);
        let among_operators = all().all(|item| level(item) > 0 && rule(item) == rule(best[0]))
            && shifting.iter().all(|item| item.done == 1);
        let is_wrong = if among_operators {
            let orders = BTreeSet::from_iter(shifting.iter().map(|&it| level(it).cmp(&highest)));
            let is_contested =
                rule(best[0]).is_some_and(|it| self.facts.decisions.is_contested(it, token));
            orders.len() > 1 || !reduces && is_contested
        } else if reduces {
            best.len() < reducing.len() || !shifts && !shifting.is_empty()
        } else {
            !all().any(|item| self.items.precedence(item).is_some_and(|it| it.is_preferred))
        };
        let culprit =
            all().filter(|it| !self.items.is_repeat(it.variable)).max_by_key(|&it| level(it));
        let claims = BTreeSet::from_iter(all().filter_map(|item| self.items.claim(item)));
        if claims.is_empty() {
            // `@prefer` speaks for its own rule, and not for another reading beside it.
            let has_rival = || reducing.iter().any(|&item| rule(item) != rule(reducing[0]));
            let is_wrong = is_wrong || self.facts.has_unbounded && !reduces && has_rival();
            if let Some(culprit) = culprit.filter(|_| is_wrong) {
                self.verdicts.misjudged.entry(culprit.variable).or_insert(token);
            }
        } else {
            let mut dropped = reducing.iter().filter(|item| !reduces || !best.contains(item));
            let is_sound = dropped.all(|&item| shifts && self.may_go_on(item, shifting, token))
                && (shifts || shifting.is_empty() || self.may_stop(kernel, reducing, shifting))
                && !(is_higher && is_lower);
            // Greed is the less to lose, and the order of operators may be sound without it.
            let (greed, order): (Vec<_>, Vec<_>) =
                claims.into_iter().partition(|claim| matches!(claim, Claim::Greed(..)));
            if !is_sound {
                self.verdicts.refuted.extend(if greed.is_empty() { order } else { greed });
            } else if !reduces {
                self.verdicts
                    .used
                    .extend(Vec::from_iter(reducing.iter().filter_map(|&it| self.items.claim(it))));
            }
        }
        if reduces && best.len() + usize::from(shifts) > 1 {
            let involved = reducing.iter().chain(shifting.iter().filter(|_| shifts));
            self.verdicts.open.insert(involved.map(|item| item.variable).collect());
        }
    }

    /// Whether Ellkay too never ends the item `ended` before `token`, but goes on in the same reading
    /// as one of `shifting` does.
    fn may_go_on(&self, ended: Item, shifting: &[Item], token: TokenId) -> bool {
        let Some(own) = self.items.precedence(ended) else { return false };
        let continues = |&item: &Item| {
            self.items.claim(item) == own.claim
                && item.variable == ended.variable
                && self.items.passed(item).eq(self.items.passed(ended))
        };
        // It is left-recursive in the variable that `ended` ends with.
        let extends = |item: Item| {
            let Some(last @ Element::Variable(variable)) = self.items.passed(ended).next_back()
            else {
                return false;
            };
            let group =
                |it: SymbolId| Some(self.facts.corners.group_of[self.items.symbols.get(it)?.rule?]);
            self.items.passed(item).eq([last])
                && (item.variable == variable
                    || group(variable).is_some() && group(variable) == group(item.variable))
        };
        match own.claim {
            None => own.is_preferred,
            Some(claim @ Claim::Greed(..)) => {
                self.greed[&claim].contains(token)
                    && shifting.iter().any(|item| continues(item) || extends(*item))
            }
            Some(Claim::Order(rule)) => {
                let binds_tighter = |item: Item| {
                    self.items.precedence(item).is_some_and(|it| {
                        it.claim == own.claim && it.level + usize::from(own.is_right) > own.level
                    })
                };
                !self.facts.decisions.is_contested(rule, token)
                    && shifting.iter().all(|&item| extends(item) && binds_tighter(item))
            }
        }
    }

    /// Whether nothing is open but one operator's last operand, which may take none of `shifting`.
    fn may_stop(&self, kernel: &Kernel, reducing: &[Item], shifting: &[Item]) -> bool {
        let &[ended] = reducing else { return false };
        let Some(own @ Precedence { claim: Some(Claim::Order(_)), .. }) =
            self.items.precedence(ended)
        else {
            return false;
        };
        let is_looser = |&item: &Item| {
            self.items
                .precedence(item)
                .is_some_and(|it| it.level + usize::from(own.is_right) <= own.level)
        };
        let is_operator = |item: Item| item.done == 1 && self.items.claim(item) == own.claim;
        shifting.iter().all(is_looser) && kernel.iter().all(|it| it.0 == ended || is_operator(it.0))
    }
}
