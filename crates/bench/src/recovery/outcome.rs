//! What a parser made of a text, in terms that fit both parsers, and the score of many such.

use std::collections::HashSet;
use std::ops::Range;

use anyhow::{Context, Result};
use ellkay::Grammar;
use ellkay::runtime::Kind;

use super::mutant::Mutant;

/// A mistake is contained if it gives one error and no more garbage tokens than this.
const MOST_GARBAGE: usize = 3;
/// More errors than this are a cascade.
const MOST_ERRORS: usize = 3;

#[derive(Default)]
pub struct Outcome {
    pub errors: usize,
    garbage: usize,
    nodes: Vec<(u16, Range<usize>)>,
}

impl Outcome {
    pub fn of_ellkay(grammar: &Grammar, text: &str) -> Self {
        let tree = grammar.parse(text);
        Outcome {
            errors: tree.errors().len(),
            garbage: tree.root().tokens().filter(|token| token.is_garbage()).count(),
            nodes: tree.root().descendants().map(|node| (node.kind().id(), node.span())).collect(),
        }
    }

    /// Its nodes are the named ones. Its errors are `MISSING` nodes and outermost `ERROR` nodes, and
    /// its garbage is the tokens directly in an `ERROR`: subtrees in one still count as nodes.
    pub fn of_tree_sitter(parser: &mut tree_sitter::Parser, text: &str) -> Result<Self> {
        let tree = parser.parse(text, None).context("tree-sitter gave no tree")?;
        let (mut outcome, mut cursor) = (Outcome::default(), tree.walk());
        let mut todo = vec![(tree.root_node(), false)];
        while let Some((node, in_error)) = todo.pop() {
            if node.is_error() || node.is_missing() {
                outcome.errors += usize::from(!in_error);
            } else if node.is_named() {
                outcome.nodes.push((node.kind_id(), node.byte_range()));
            }
            for child in node.children(&mut cursor) {
                let is_token = child.child_count() == 0 && !child.is_extra();
                outcome.garbage += usize::from(node.is_error() && is_token);
                todo.push((child, in_error || node.is_error()));
            }
        }
        Ok(outcome)
    }

    /// Each node as its kind and the run of `tokens` that it covers, unless that is empty. This
    /// leaves out how a parser places trivia, and any nodes that it makes inside a token.
    fn shapes(&self, tokens: &[Range<usize>]) -> HashSet<(u16, Range<usize>)> {
        let shape = |(kind, span): &(u16, Range<usize>)| {
            let first = tokens.partition_point(|token| token.start < span.start);
            let end = tokens.partition_point(|token| token.end <= span.end);
            (first < end).then_some((*kind, first..end))
        };
        self.nodes.iter().filter_map(shape).collect()
    }
}

#[derive(Default)]
pub struct Score {
    mutants: usize,
    contained: usize,
    cascades: usize,
    whole: usize,
    lost: usize,
    /// The sum of each mutant's share, so that large files weigh no more than small ones.
    surviving: f64,
}

impl Score {
    pub const HEADINGS: &str = "One error, at most 3 garbage tokens | More than 3 errors | Nodes that survive | Nodes lost, mean | No node lost";

    /// A mistake that a parser overlooks counts as contained.
    pub fn add(&mut self, mutant: &Mutant, before: &Outcome, after: &Outcome) {
        let nodes = before.shapes(&mutant.kept_before);
        let lost = nodes.difference(&after.shapes(&mutant.kept_after)).count();
        self.mutants += 1;
        self.contained += usize::from(after.errors <= 1 && after.garbage <= MOST_GARBAGE);
        self.cascades += usize::from(after.errors > MOST_ERRORS);
        self.whole += usize::from(lost == 0);
        self.lost += lost;
        self.surviving += 1.0 - lost as f64 / nodes.len().max(1) as f64;
    }

    /// The cells for a parser of which only the number of errors in each mutant is known.
    pub fn cells_of_counts(errors: &[usize]) -> String {
        let share = |most: usize| {
            100.0 * errors.iter().filter(|&&count| count <= most).count() as f64
                / errors.len() as f64
        };
        format!("{:.1}% | {:.1}% | | |", share(1), 100.0 - share(MOST_ERRORS))
    }

    /// The cells under `HEADINGS`.
    pub fn cells(&self) -> String {
        let mean = |sum: f64| sum / self.mutants as f64;
        format!(
            "{:.1}% | {:.1}% | {:.2}% | {:.1} | {:.1}%",
            100.0 * mean(self.contained as f64),
            100.0 * mean(self.cascades as f64),
            100.0 * mean(self.surviving),
            mean(self.lost as f64),
            100.0 * mean(self.whole as f64),
        )
    }
}
