//! What is written for a lexer rule.

use ellkay_syntax::Diagnostic;

use super::commands::Commands;
use super::lexer::ModeId;
use crate::automaton::Language;
use crate::pattern::{LexerRuleId, Pattern};

#[derive(Default)]
pub struct Plan {
    /// The warnings about the rule, which are written as comments too.
    pub notes: Vec<String>,
    /// The name of a fragment with the rule's own pattern, if one is written.
    pub fragment: Option<String>,
    /// Declarations for later rules that must win a tie against this one.
    pub hoisted: Vec<Declaration>,
    pub declarations: Vec<Declaration>,
}

pub struct Declaration {
    pub rule: LexerRuleId,
    /// Empty until `kinds` has named it.
    pub name: String,
    /// What its name adds to the rule's, if it cannot have that.
    pub purpose: &'static str,
    /// The modes that were made for it. With none, it lives in the rule's.
    pub own_modes: Vec<ModeId>,
    pub body: Body,
    pub condition: Option<Condition>,
    pub commands: Commands,
    /// The name in its `as(…)`.
    pub alias: Option<String>,
    /// An earlier rule that it must be declared before.
    pub precedes: Option<LexerRuleId>,
}

pub enum Body {
    /// The rule's own pattern, as other patterns paste it.
    Own,
    Pattern(Pattern),
    /// This text, written so that a literal in a rule does not mean it.
    Regex(String),
    States(Language),
    /// The strings before and after the marks in the opener, the mark, and likewise in the closer.
    Fence([String; 2], String, [String; 2]),
}

#[derive(Clone, Copy)]
pub enum Condition {
    AtStart,
    AtEnd,
}

impl Plan {
    pub fn warn(&mut self, warning: Diagnostic, found: &mut Vec<Diagnostic>) {
        self.notes.push(warning.message.clone());
        found.push(warning);
    }

    /// The declaration that has the rule's own pattern.
    pub fn own(&self) -> Option<&Declaration> {
        self.declarations.iter().find(|it| matches!(it.body, Body::Own))
    }
}

impl Declaration {
    pub fn new(rule: LexerRuleId, body: Body, commands: Commands) -> Self {
        Declaration {
            rule,
            name: String::new(),
            purpose: "",
            own_modes: Vec::new(),
            body,
            condition: None,
            commands,
            alias: None,
            precedes: None,
        }
    }
}
