//! Which lexer rules use, directly or through others, a form that Ellkay's patterns lack.

use index_vec::{IndexVec, index_vec};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::pattern::{Form, LexerRuleId, Pattern, Patterns};

#[derive(Clone, Copy, Default)]
pub struct Traits {
    pub is_lazy: bool,
    pub has_eof: bool,
    pub is_recursive: bool,
}

pub struct Survey {
    traits: IndexVec<LexerRuleId, Traits>,
    /// Every rule, after those that it names unless they name it too.
    pub order: Vec<LexerRuleId>,
}

impl Traits {
    pub fn is_plain(self) -> bool {
        !(self.is_lazy || self.has_eof || self.is_recursive)
    }

    fn with(self, other: Traits) -> Traits {
        Traits {
            is_lazy: self.is_lazy || other.is_lazy,
            has_eof: self.has_eof || other.has_eof,
            is_recursive: self.is_recursive || other.is_recursive,
        }
    }
}

impl Survey {
    pub fn new(patterns: &Patterns) -> Self {
        let mut graph = DiGraph::<LexerRuleId, ()>::new();
        patterns.indices().for_each(|rule| _ = graph.add_node(rule));
        for (rule, pattern) in patterns.iter_enumerated() {
            for callee in pattern.rules() {
                graph.add_edge(NodeIndex::new(rule.index()), NodeIndex::new(callee.index()), ());
            }
        }
        let mut survey =
            Survey { traits: index_vec![Traits::default(); patterns.len()], order: Vec::new() };
        for cycle in petgraph::algo::kosaraju_scc(&graph) {
            let is_recursive = cycle.len() > 1 || graph.contains_edge(cycle[0], cycle[0]);
            let own = cycle.iter().map(|&node| survey.of(&patterns[graph[node]]));
            let shared = own.fold(Traits { is_recursive, ..Traits::default() }, Traits::with);
            for node in cycle {
                survey.traits[graph[node]] = shared;
                survey.order.push(graph[node]);
            }
        }
        survey
    }

    pub fn of_rule(&self, rule: LexerRuleId) -> Traits {
        self.traits[rule]
    }

    pub fn of(&self, pattern: &Pattern) -> Traits {
        let own = |form: &Form| match form {
            Form::Rule(rule) => self.traits[*rule],
            Form::Repeat(_, suffix) => Traits { is_lazy: suffix.is_lazy, ..Traits::default() },
            _ => Traits { has_eof: *form == Form::Eof, ..Traits::default() },
        };
        pattern.forms().map(own).fold(Traits::default(), Traits::with)
    }
}
