//! Ellkay's decisions, traced back to the rules as they are written: where one token settles that
//! the parser goes on, where it does not, and which reading wins a tie.
//!
//! The least derivation is found by comparing choices in order, and tree-sitter can only add up
//! *scores*. So each choice of a deferred decision scores less than its earlier rivals, by more
//! than the rules that it begins with can make up for. That is a guess, and W0513 says so.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use ellkay_analysis::decide::{
    Alphabet, Analysis, Branch, Decision, DecisionId, InstanceId, Item, ItemKind, Outcome, TokenSet,
};
use ellkay_analysis::grammar::{Expr, ExprKind, Grammar, RuleId, TokenId};
use ellkay_syntax::{FileId, Span};
use index_vec::{IndexVec, index_vec};

use super::corners::Corners;
use super::uses::Uses;

/// Tree-sitter has 16 bits for a production's score.
const MOST_SCORE: i32 = 10_000;

/// Analysis may give a repeat the span of its alternative, so only its end tells which it is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Alternative(Span),
    Repeat(FileId, usize),
    /// The loop in which a left-recursive rule takes its operators, or grows.
    Growth(RuleId),
}

pub struct Decisions {
    alphabet: Arc<Alphabet>,
    /// Tokens that may begin an operator of a rule or follow it, so that only later ones tell.
    contested: BTreeSet<(RuleId, TokenId)>,
    /// The tokens at which a loop or an option goes on, whatever comes after them.
    insisted: HashMap<Place, TokenSet>,
    /// The rule that decides, and how many places a choice is behind its rivals. Going on with a
    /// loop is ahead of leaving it, and so below 0.
    ranks: HashMap<Place, (RuleId, i32)>,
    weights: IndexVec<RuleId, i32>,
}

impl Decisions {
    pub fn new(analysis: &Analysis, corners: &Corners) -> Self {
        let (contested, insisted, ranks, weights) = Default::default();
        let mut decisions =
            Decisions { alphabet: analysis.alphabet.clone(), contested, insisted, ranks, weights };
        for (id, instance) in analysis.instances.iter_enumerated() {
            decisions.read(analysis, id, &instance.body);
            let Some(operators) = &instance.operators else { continue };
            operators.tails.iter().for_each(|tail| decisions.read(analysis, id, &tail.item));
            let Some(decision) = reached(analysis, operators.decision) else { continue };
            let leaving = operators.tails.len();
            let (_, contested) = going_on(decision, leaving, &analysis.alphabet);
            decisions.contested.extend(contested.iter().map(|token| (instance.rule, token)));
            decisions.insist(Place::Growth(instance.rule), decision, leaving);
            decisions.rank(instance.rule, decision, &operators.tails);
        }
        decisions.weigh(corners);
        decisions
    }

    /// Forgets the doubts about growing that only other entry points give.
    pub fn narrow_to(&mut self, grammar: &Grammar, uses: &Uses) {
        for (place, tokens) in &mut self.insisted {
            let Place::Growth(rule) = *place else { continue };
            if grammar.rules[rule].is_unbounded {
                let sure = uses.only_for_growth(rule);
                sure.iter().for_each(|token| _ = self.contested.remove(&(rule, token)));
                tokens.add(&sure);
            }
        }
    }

    fn read(&mut self, analysis: &Analysis, id: InstanceId, item: &Item) {
        let rule = analysis.instances[id].rule;
        match &item.kind {
            ItemKind::Token(_) | ItemKind::Test(_) | ItemKind::Call(..) | ItemKind::Operand(_) => {}
            ItemKind::Sequence(items) => items.iter().for_each(|it| self.read(analysis, id, it)),
            ItemKind::Node(_, _, inner) => self.read(analysis, id, inner),
            ItemKind::Repeat(decision, _, inner) => {
                self.read(analysis, id, inner);
                let Some(decision) = reached(analysis, *decision) else { return };
                let place = Place::Repeat(item.span.file, item.span.end);
                self.insist(place, decision, 1);
                if decision.prediction.defers() {
                    self.ranks.insert(place, (rule, -1));
                }
            }
            ItemKind::Choice(decision, branches) => {
                branches.iter().for_each(|branch| self.read(analysis, id, &branch.item));
                let Some(decision) = reached(analysis, *decision) else { return };
                // The left-corner transform's own choice to stop at the goal has the span of its part.
                let stops =
                    |last: &Branch| last.item.items().is_empty() && last.item.span == item.span;
                let is_part = analysis.instances[id].part.is_some();
                match branches.split_last().filter(|(last, _)| is_part && stops(last)) {
                    Some((_, steps)) => {
                        self.insist(Place::Growth(rule), decision, steps.len());
                        self.rank(rule, decision, steps);
                    }
                    None => self.rank(rule, decision, branches),
                }
            }
        }
    }

    fn insist(&mut self, place: Place, decision: &Decision, leaving: usize) {
        let (tokens, _) = going_on(decision, leaving, &self.alphabet);
        self.insisted
            .entry(place)
            .and_modify(|all| *all = all.intersection(&tokens))
            .or_insert(tokens);
    }

    /// A choice past the last of `branches` leaves a loop.
    fn rank(&mut self, rule: RuleId, decision: &Decision, branches: &[Branch]) {
        let mut earlier = BTreeMap::<usize, Vec<usize>>::new();
        for fork in decision.prediction.forks.iter().filter(|_| decision.prediction.defers()) {
            for pair in fork.arms.windows(2) {
                earlier.entry(pair[1].0).or_default().push(pair[0].0);
            }
        }
        let mut ranks = BTreeMap::<usize, i32>::new();
        for (choice, rivals) in earlier {
            let behind = rivals.into_iter().map(|rival| *ranks.entry(rival).or_default()).max();
            ranks.insert(choice, behind.unwrap_or(0) + 1);
        }
        let leaving = ranks.remove(&branches.len()).unwrap_or(0);
        for (choice, rank) in ranks {
            let place = Place::Alternative(branches[choice].item.span);
            let known = self.ranks.entry(place).or_insert((rule, rank - leaving));
            // Steps that compete in a different order for each goal of a cycle are left level.
            known.1 = known.1.min(rank - leaving);
        }
    }

    fn weigh(&mut self, corners: &Corners) {
        let mut widest = vec![0; corners.groups.len()];
        for &(rule, rank) in self.ranks.values() {
            let group = corners.group_of[rule];
            widest[group] = rank.abs().max(widest[group]);
        }
        // The most that a group and its corners can score.
        let mut reach = vec![0; corners.groups.len()];
        self.weights = index_vec![0; corners.of_rule.len()];
        for (number, group) in corners.groups.iter().enumerate() {
            let callees = group.iter().flat_map(|&rule| &corners.of_rule[rule]);
            let below = callees.map(|&it| reach[corners.group_of[it]]).max().unwrap_or(0);
            let weight = (below + 1).min(MOST_SCORE / widest[number].max(1)).max(1);
            reach[number] = (below + weight * widest[number]).min(MOST_SCORE);
            group.iter().for_each(|&rule| self.weights[rule] = weight);
        }
    }

    pub fn is_contested(&self, rule: RuleId, token: TokenId) -> bool {
        self.contested.contains(&(rule, token))
    }

    /// Of a repeat, or of the call of a left-recursive rule.
    pub fn insisted(&self, expr: &Expr) -> Option<&TokenSet> {
        self.insisted.get(&match expr.kind {
            ExprKind::Rule(callee) => Place::Growth(callee),
            ExprKind::Repeat(..) => Place::Repeat(expr.span.file, expr.span.end),
            _ => return None,
        })
    }

    fn score(&self, place: Place) -> Option<i32> {
        let &(rule, rank) = self.ranks.get(&place).filter(|it| it.1 != 0)?;
        Some((-rank * self.weights[rule]).clamp(-MOST_SCORE, MOST_SCORE))
    }

    pub fn alternative_score(&self, expr: &Expr) -> Option<i32> {
        self.score(Place::Alternative(expr.span)).or_else(|| match &expr.kind {
            ExprKind::Label(_, inner) => self.alternative_score(inner),
            _ => None,
        })
    }

    /// For each time that the repeat's item is matched.
    pub fn repeat_score(&self, expr: &Expr) -> Option<i32> {
        self.score(Place::Repeat(expr.span.file, expr.span.end))
    }

    /// What `@prefer` gains and a soft keyword loses as a name. Both count for more than order.
    pub fn decisive_score(&self) -> i32 {
        if self.ranks.is_empty() { 1 } else { 3 * MOST_SCORE }
    }
}

fn reached(analysis: &Analysis, id: DecisionId) -> Option<&Decision> {
    analysis.decisions.get(id)?.as_ref()
}

/// The next tokens at which a loop or an option surely goes on, and those at which it may also be
/// left. The export has no tests, so a token at which the gap before it decides is contested.
fn going_on(decision: &Decision, leaving: usize, alphabet: &Alphabet) -> (TokenSet, TokenSet) {
    let prediction = &decision.prediction;
    let mut may_leave = IndexVec::new();
    let leaves = |outcome: Outcome, may_leave: &IndexVec<_, bool>| match outcome {
        Outcome::Choice(choice) => choice == leaving,
        Outcome::Test(next) => may_leave.get(next) == Some(&true),
        Outcome::Deferred => true,
    };
    for test in &prediction.tests {
        may_leave.push(test.cases.iter().any(|case| leaves(case.1, &may_leave)));
    }
    let [mut sure, mut contested, mut left] = [0, 1, 2].map(|_| alphabet.none());
    for (tokens, outcome) in &prediction.cases {
        match *outcome {
            outcome if !leaves(outcome, &may_leave) => sure.add(tokens),
            Outcome::Choice(_) => left.add(tokens),
            _ => contested.add(tokens),
        };
    }
    for fork in prediction.forks.iter().filter(|it| it.arms.iter().all(|arm| arm.0 != leaving)) {
        sure.add(&fork.tokens);
    }
    let [mut contested, left] = [contested, left].map(|it| alphabet.kinds(&it.difference(&sure)));
    let sure = alphabet.kinds(&sure);
    contested.add(&sure.intersection(&left));
    (sure.difference(&contested), contested)
}
