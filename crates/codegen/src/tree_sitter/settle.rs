//! Translates the rules again until tree-sitter's tables would lose no reading.
//!
//! Each round withdraws the precedences that end a reading which Ellkay follows, so that a conflict
//! stays in their place. A grammar without `@unbounded` makes no such claims, and takes one round.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use ellkay_analysis::grammar::{NodeKindId, RuleId};
use ellkay_syntax::Diagnostic;

use super::conflicts::{self, Conflict, Findings};
use super::facts::Facts;
use super::judge::Verdicts;
use super::rules::{Translation, translate};
use super::scores::{drop_scores, keep_scores};
use super::term::{Claim, Mark, Names, Precedence, Symbol, Symbols, Term};
use super::{Refusal, diagnostics};

/// Each round builds the LR(1) automaton. After so many, every claim is withdrawn.
const MOST_ROUNDS: usize = 6;

pub struct Settled {
    pub symbols: Symbols,
    pub conflicts: BTreeSet<Conflict>,
    pub node_names: HashMap<NodeKindId, String>,
}

pub fn settle(
    facts: &Facts,
    names: &Names,
    found: &mut Vec<Diagnostic>,
) -> Result<Settled, Refusal> {
    let (mut withdrawn, mut rounds) = (BTreeSet::new(), 0);
    let (Translation { mut symbols, mut warnings, node_names, .. }, findings) = loop {
        rounds += 1;
        let is_withdrawn = |claim| rounds > MOST_ROUNDS || withdrawn.contains(&claim);
        let mut translation = translate(facts, names.clone(), &is_withdrawn)?;
        let mut findings = conflicts::find(facts, &translation)?;
        while findings.verdicts.refuted.is_empty() && !findings.tangled.is_empty() {
            name_items(&mut translation, &findings.tangled);
            findings = conflicts::find(facts, &translation)?;
        }
        if findings.verdicts.refuted.is_empty() {
            break (translation, findings);
        }
        withdrawn.append(&mut findings.verdicts.refuted);
    };
    let Findings { conflicts, verdicts: Verdicts { misjudged, used, .. }, .. } = findings;
    symbols.iter_mut().for_each(|symbol| drop_idle_greed(&mut symbol.body, &used));
    match (facts.has_unbounded, conflicts.is_empty()) {
        (true, true) => drop_scores(&mut symbols),
        (true, false) => keep_scores(&mut symbols),
        (false, _) => {}
    }

    let grammar = facts.source.grammar;
    found.append(&mut warnings);
    let misjudged: BTreeMap<_, _> =
        misjudged.iter().filter_map(|(&id, &token)| Some((symbols[id].rule?, token))).collect();
    found.extend(misjudged.iter().map(|(&rule, &it)| diagnostics::misjudged(grammar, rule, it)));
    if let Some((&first, others)) = uncertain(facts, &symbols, &conflicts).split_first() {
        found.push(diagnostics::ties(grammar, first, others));
    }
    Ok(Settled { symbols, conflicts, node_names })
}

/// The rules that choose among readings. Without a conflict no input has several.
fn uncertain(facts: &Facts, symbols: &Symbols, conflicts: &BTreeSet<Conflict>) -> Vec<RuleId> {
    let involved: BTreeSet<RuleId> =
        conflicts.iter().flatten().filter_map(|&symbol| symbols[symbol].rule).collect();
    let chooses = |&rule: &RuleId| {
        facts.source.analysis.rules[rule].deferred > 0 && !conflicts.is_empty()
            || facts.source.grammar.rules[rule].is_unbounded && involved.contains(&rule)
    };
    Vec::from_iter(BTreeSet::from_iter(facts.reach.rules.iter().copied().filter(chooses)))
}

/// Makes each of these bodies of repeats a hidden rule, whose conflicts can be declared.
fn name_items(Translation { symbols, names, .. }: &mut Translation, bodies: &[Term]) {
    for body in bodies {
        let (item, mut user) = (Term::Symbol(symbols.next_idx()), None);
        for (id, symbol) in symbols.iter_mut_enumerated() {
            symbol.body.visit_mut(&mut |term| match term {
                Term::Repeat(inner) if **inner == *body => {
                    **inner = item.clone();
                    user.get_or_insert(id);
                }
                _ => {}
            });
        }
        // A body that has changed, because a repeat in it was named, waits for the next search.
        let Some(user) = user else { continue };
        let (name, rule) =
            (names.hidden(&format!("{} item", symbols[user].name)), symbols[user].rule);
        symbols.push(Symbol { name, doc: None, rule, body: body.clone() });
    }
}

/// Most alternatives that end in a loop have no conflict there, and read better without the mark.
/// One inside an operator stays, since it also keeps the operator's level from its end.
fn drop_idle_greed(term: &mut Term, used: &BTreeSet<Claim>) {
    match term {
        Term::Choice(parts) => parts.iter_mut().for_each(|part| drop_idle_greed(part, used)),
        Term::Marked(Mark::Dynamic(_), inner) => drop_idle_greed(inner, used),
        Term::Marked(
            Mark::Precedence(Precedence { claim: Some(claim @ Claim::Greed(..)), .. }),
            inner,
        ) if !used.contains(claim) => {
            *term = std::mem::replace(inner, Term::Blank);
        }
        _ => {}
    }
}
