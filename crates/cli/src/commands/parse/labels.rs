//! The labels of each node and token that a walk comes to, in linear time.

use ellkay::Grammar;
use ellkay::runtime::{Element, Step};

pub struct Labels<'a> {
    grammar: &'a Grammar,
    /// The labelled children that are yet to come in all open nodes, the next one last.
    ahead: Vec<(Element<'a, &'a Grammar>, u32)>,
    of_children: Vec<(Element<'a, &'a Grammar>, u32)>,
    own: Vec<&'a str>,
}

impl<'a> Labels<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Labels { grammar, ahead: Vec::new(), of_children: Vec::new(), own: Vec::new() }
    }

    /// The labels of what a step enters or passes, the innermost first. It must see every step.
    pub fn of(&mut self, step: Step<'a, &'a Grammar>) -> &[&'a str] {
        self.own.clear();
        let element = match step {
            Step::Enter(node) => Element::Node(node),
            Step::Token(leaf) => Element::Token(leaf),
            Step::Exit(_) => return &[],
        };
        while let Some((_, label)) = self.ahead.pop_if(|(child, _)| *child == element) {
            self.own.push(self.grammar.labels().name(label));
        }
        if let Element::Node(node) = element {
            node.child_labels(&mut self.of_children);
            self.ahead.extend(self.of_children.iter().rev());
        }
        &self.own
    }
}
