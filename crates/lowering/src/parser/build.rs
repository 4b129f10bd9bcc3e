//! The build pass: instances to blocks of operations, each with a label and an interned FIRST set.
//!
//! A rule with operators becomes several routines: one for an operand, one for each operator, and
//! one loop for each limit on the level. A loop dispatches over all the operators that it may take,
//! so an operand costs the same however many levels there are, and no state needs a parameter.

use ellkay_analysis::decide::{
    Analysis, DecisionId, Empty, InstanceId, Item, ItemKind, Opening, Operators, TokenSet,
};
use ellkay_analysis::grammar::{
    ConditionId, Grammar, NodeKindId, Repeat, RuleId, TokenId, TokenOrigin,
};
use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;

use crate::parser::brackets;
use crate::parser::machine::{Bracket, SetId, SetPool, Start};

define_index_type! {
    /// A routine, or a part of one operation.
    pub struct BlockId = u32;
}

#[derive(Clone, Debug)]
pub struct Block {
    pub label: String,
    pub ops: Vec<Op>,
    pub start: Start,
}

#[derive(Clone, Debug)]
pub struct Op {
    pub kind: OpKind,
    pub start: Start,
}

#[derive(Clone, Debug)]
pub enum OpKind {
    Expect(TokenId, Bracket),
    Test(ConditionId),
    Call(BlockId),
    Node(Opening, NodeKindId, BlockId),
    /// One arm for each of the decision's choices. The number is 0, but in a loop over an operator's
    /// last operand, where it is the limit on the level.
    Choose(DecisionId, Vec<Arm>, usize),
    Repeat(DecisionId, Repeat, BlockId),
    /// All of a grammar without rules.
    AnyTokens,
    /// The end of input.
    End(Option<NodeKindId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arm {
    Block(BlockId),
    /// Goes on after the operation.
    Skip,
    /// A non-associative operator, directly after one of its level.
    Reject,
}

pub struct Program {
    pub blocks: IndexVec<BlockId, Block>,
    pub entries: Vec<BlockId>,
    pub sets: SetPool,
    /// For each rule with operators, the tokens that begin one.
    pub operator_sets: Vec<SetId>,
    /// The routines that begin a whole rule.
    pub rules: FxHashMap<BlockId, RuleId>,
}

/// The operator loops of this rule took the number of blocks past the limit.
pub struct TooLarge(pub RuleId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Routine {
    Rule(InstanceId),
    /// An operand, and then the operators below a level.
    Expression(InstanceId, usize),
    /// The operators below a level, but for one level that may not come next.
    Loop(InstanceId, usize, Option<usize>),
}

struct Builder<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    program: Program,
    routines: FxHashMap<Routine, BlockId>,
    todo: Vec<Routine>,
    /// For a rule with operators: its operand's routine, and each operator's.
    parts: FxHashMap<InstanceId, (BlockId, Vec<BlockId>)>,
}

pub fn build(
    grammar: &Grammar,
    analysis: &Analysis,
    most_blocks: usize,
) -> Result<Program, TooLarge> {
    let program = Program {
        blocks: IndexVec::new(),
        entries: Vec::new(),
        sets: SetPool::default(),
        operator_sets: Vec::new(),
        rules: FxHashMap::default(),
    };
    let mut builder = Builder {
        grammar,
        analysis,
        program,
        routines: FxHashMap::default(),
        todo: Vec::new(),
        parts: FxHashMap::default(),
    };
    if analysis.entries.is_empty() {
        let start = builder.program.sets.start(any_token(grammar), Empty::Always);
        builder.entry("tokens", Op { kind: OpKind::AnyTokens, start }, None);
    }
    for &entry in &analysis.entries {
        let rule = &grammar.rules[analysis.instances[entry].rule];
        let call = builder.call(Routine::Rule(entry));
        builder.entry(&rule.name, call, rule.alternatives.iter().find_map(|top| top.node));
    }
    let mut done = 0;
    while let Some(&routine) = builder.todo.get(done) {
        builder.fill(routine);
        done += 1;
        if let (Routine::Loop(instance, ..), true) =
            (routine, builder.program.blocks.len() > most_blocks)
        {
            return Err(TooLarge(analysis.instances[instance].rule));
        }
    }
    Ok(builder.program)
}

/// A rule's name, with a number after it if the rule is compiled more than once.
pub fn instance_name(grammar: &Grammar, analysis: &Analysis, instance: InstanceId) -> String {
    let rule = analysis.instances[instance].rule;
    let name = &grammar.rules[rule].name;
    if let Some(part) = &analysis.instances[instance].part {
        return format!("{name}/{part}");
    }
    if analysis.rules[rule].instances < 2 {
        return name.clone();
    }
    format!(
        "{name}'{}",
        analysis.instances[..=instance]
            .iter()
            .filter(|it| it.rule == rule && it.part.is_none())
            .count()
    )
}

/// The tokens that a grammar without rules accepts.
pub fn any_token(grammar: &Grammar) -> TokenSet {
    let is_real = |id: &TokenId| {
        grammar.tokens[*id].is_seen()
            && !matches!(grammar.tokens[*id].origin, TokenOrigin::Eof | TokenOrigin::Unmatched)
    };
    TokenSet::of(grammar.tokens.len(), grammar.tokens.indices().filter(is_real))
}

impl<'a> Builder<'a> {
    fn takes(&mut self, wanted: TokenId) -> Start {
        self.program.sets.start(self.analysis.alphabet.accepts[wanted].clone(), Empty::Never)
    }

    /// The start of any one of `parts`, or of none.
    fn optional(&mut self, parts: Vec<Start>) -> Start {
        Start {
            empty: Empty::Always,
            ..self.program.sets.choice(self.analysis.alphabet.none(), parts)
        }
    }

    fn block(&mut self, label: String, ops: Vec<Op>) -> BlockId {
        let parts = ops.iter().map(|op| op.start);
        let start = self.program.sets.sequence(self.analysis.alphabet.none(), parts);
        self.program.blocks.push(Block { label, ops, start })
    }

    fn entry(&mut self, name: &str, op: Op, root: Option<NodeKindId>) {
        let end = Op { kind: OpKind::End(root), start: self.takes(TokenId::EOF) };
        let block = self.block(format!("entry:{name}"), vec![op, end]);
        self.program.entries.push(block);
    }

    fn call_block(&self, block: BlockId) -> Op {
        Op { kind: OpKind::Call(block), start: self.program.blocks[block].start }
    }

    /// The routine's block is made now, and filled later.
    fn call(&mut self, routine: Routine) -> Op {
        if let Some(&block) = self.routines.get(&routine) {
            return self.call_block(block);
        }
        let (label, start) = match routine {
            Routine::Rule(instance) => {
                if let Some(operators) = &self.analysis.instances[instance].operators {
                    // Threads must know the outermost loop from one that takes every level too.
                    let is_apart = self.analysis.is_deferred(operators.decision);
                    let limit = operators.non_associative.len() + usize::from(is_apart);
                    return self.call(Routine::Expression(instance, limit));
                }
                (self.name(instance), self.rule_start(instance))
            }
            Routine::Expression(instance, limit) => {
                (format!("{}:below{limit}", self.name(instance)), self.rule_start(instance))
            }
            Routine::Loop(instance, limit, barred) => {
                let tails = self.operators(instance).tails.iter().zip(&self.parts[&instance].1);
                let tails =
                    tails.filter(|(tail, _)| tail.level < limit && Some(tail.level) != barred);
                let starts: Vec<Start> =
                    tails.map(|(_, &block)| self.program.blocks[block].start).collect();
                let not = barred.map(|level| format!(":not{level}")).unwrap_or_default();
                (format!("{}:loop{limit}{not}", self.name(instance)), self.optional(starts))
            }
        };
        let block = self.program.blocks.push(Block { label, ops: Vec::new(), start });
        self.routines.insert(routine, block);
        self.todo.push(routine);
        if let Routine::Rule(instance) | Routine::Expression(instance, _) = routine {
            self.begins_rule(block, instance);
        }
        self.call_block(block)
    }

    fn begins_rule(&mut self, block: BlockId, instance: InstanceId) {
        let instance = &self.analysis.instances[instance];
        self.program.rules.extend(instance.part.is_none().then_some((block, instance.rule)));
    }

    fn name(&self, instance: InstanceId) -> String {
        instance_name(self.grammar, self.analysis, instance)
    }

    fn rule_start(&mut self, instance: InstanceId) -> Start {
        let (first, empty) = self.analysis.starts[instance].clone();
        self.program.sets.start(first, empty)
    }

    fn operators(&self, instance: InstanceId) -> &'a Operators {
        self.analysis.instances[instance]
            .operators
            .as_ref()
            .expect("only such rules have operands and loops")
    }

    fn fill(&mut self, routine: Routine) {
        let block = self.routines[&routine];
        let label = self.program.blocks[block].label.clone();
        self.program.blocks[block].ops = match routine {
            Routine::Rule(instance) => {
                self.ops(&self.analysis.instances[instance].body, instance, &label)
            }
            Routine::Expression(instance, limit) => {
                let operand = self.operand(instance);
                let mut ops = vec![self.call_block(operand)];
                if self.operators(instance).tails.iter().any(|tail| tail.level < limit) {
                    ops.push(self.call(Routine::Loop(instance, limit, None)));
                }
                ops
            }
            Routine::Loop(instance, limit, barred) => {
                let operators = self.operators(instance);
                let mut arms = Vec::new();
                for (choice, tail) in operators.tails.iter().enumerate() {
                    arms.push(match tail.level {
                        level if level >= limit => Arm::Skip,
                        level if Some(level) == barred => Arm::Reject,
                        level => {
                            let again = self.call(Routine::Loop(
                                instance,
                                limit,
                                operators.non_associative[level].then_some(level),
                            ));
                            let ops = vec![self.call_block(self.parts[&instance].1[choice]), again];
                            Arm::Block(self.block(format!("{label}:alt{choice}"), ops))
                        }
                    });
                }
                arms.push(Arm::Skip);
                let floor = if limit > operators.non_associative.len() { 0 } else { limit };
                vec![Op {
                    kind: OpKind::Choose(operators.decision, arms, floor),
                    start: self.program.blocks[block].start,
                }]
            }
        };
    }

    /// The routine for one operand. The first call also makes those of the operators.
    fn operand(&mut self, instance: InstanceId) -> BlockId {
        if !self.parts.contains_key(&instance) {
            let name = self.name(instance);
            let operand = self.item_block(
                &self.analysis.instances[instance].body,
                instance,
                format!("{name}:operand"),
            );
            let tails = self.operators(instance).tails.iter().enumerate();
            let tails: Vec<BlockId> = tails
                .map(|(choice, tail)| {
                    self.item_block(&tail.item, instance, format!("{name}:operator{choice}"))
                })
                .collect();
            let starts: Vec<Start> =
                tails.iter().map(|&tail| self.program.blocks[tail].start).collect();
            let all = self.optional(starts);
            self.program.operator_sets.push(all.first);
            self.begins_rule(operand, instance);
            self.parts.insert(instance, (operand, tails));
        }
        self.parts[&instance].0
    }

    fn item_block(&mut self, item: &Item, instance: InstanceId, label: String) -> BlockId {
        let ops = self.ops(item, instance, &label);
        self.block(label, ops)
    }

    fn ops(&mut self, item: &Item, instance: InstanceId, label: &str) -> Vec<Op> {
        let marks = brackets::find(self.grammar, item.items());
        item.items()
            .iter()
            .zip(marks)
            .map(|(item, bracket)| self.op(item, bracket, instance, label))
            .collect()
    }

    fn op(&mut self, item: &Item, bracket: Bracket, instance: InstanceId, label: &str) -> Op {
        match &item.kind {
            ItemKind::Token(token) => {
                Op { kind: OpKind::Expect(*token, bracket), start: self.takes(*token) }
            }
            ItemKind::Test(condition) => {
                let alphabet = &self.analysis.alphabet;
                let passes = Empty::Before(alphabet.conditions[*condition].clone());
                let start = self.program.sets.start(alphabet.none(), passes);
                Op { kind: OpKind::Test(*condition), start }
            }
            ItemKind::Call(callee, _) => self.call(Routine::Rule(*callee)),
            ItemKind::Operand(limit) => self.call(Routine::Expression(instance, *limit)),
            ItemKind::Sequence(_) => unreachable!("a sequence never directly holds another"),
            ItemKind::Node(opening, kind, inner) => {
                let name = &self.grammar.node_kinds[*kind].name;
                let body = self.item_block(
                    inner,
                    instance,
                    if name == label { name.clone() } else { format!("{label}:{name}") },
                );
                Op {
                    kind: OpKind::Node(*opening, *kind, body),
                    start: self.program.blocks[body].start,
                }
            }
            ItemKind::Repeat(decision, repeat, inner) => {
                let body =
                    self.item_block(inner, instance, format!("{label}:{}", repeat_name(*repeat)));
                let empty = if *repeat == Repeat::Plus { Empty::Never } else { Empty::Always };
                let start = Start { empty, ..self.program.blocks[body].start };
                Op { kind: OpKind::Repeat(*decision, *repeat, body), start }
            }
            ItemKind::Choice(decision, branches) => {
                let block = |(choice, branch): (usize, &ellkay_analysis::decide::Branch)| {
                    self.item_block(&branch.item, instance, format!("{label}:alt{choice}"))
                };
                let blocks: Vec<BlockId> = branches.iter().enumerate().map(block).collect();
                let starts: Vec<Start> =
                    blocks.iter().map(|&block| self.program.blocks[block].start).collect();
                let start = self.program.sets.choice(self.analysis.alphabet.none(), starts);
                Op {
                    kind: OpKind::Choose(
                        *decision,
                        blocks.into_iter().map(Arm::Block).collect(),
                        0,
                    ),
                    start,
                }
            }
        }
    }
}

pub fn repeat_name(repeat: Repeat) -> &'static str {
    match repeat {
        Repeat::Optional => "opt",
        Repeat::Star => "star",
        Repeat::Plus => "plus",
    }
}
