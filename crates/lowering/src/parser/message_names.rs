//! How syntax errors spell tokens, and the sets of tokens that they call by a name.

use std::cmp::Reverse;

use ellkay_analysis::decide::{Analysis, Item, ItemKind, TokenSet};
use ellkay_analysis::grammar::{Grammar, Layout, Repeat, RuleId, Token, TokenId, TokenOrigin};
use index_vec::IndexVec;
use indexmap::IndexSet;

use crate::parser::build::{Arm, Block, BlockId, Op, OpKind, Program, any_token};
use crate::parser::machine::SetId;

/// A list of this many tokens reads better than a name.
const MOST_LISTED: usize = 3;
/// An item has this many names at most, which keeps a choice among thousands of rules cheap.
const MOST_NAMES: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NamedSet {
    pub name: String,
    pub set: SetId,
}

#[derive(Clone, Debug)]
pub struct Names {
    pub sets: Vec<NamedSet>,
    /// Lists of places in `sets`, each with its largest set first. The first list is empty.
    pub lists: Vec<Vec<usize>>,
    /// For an error whose place in the rules is not known.
    pub anywhere: Vec<usize>,
    /// The sets that are no rule's.
    pub common: Vec<usize>,
}

/// For each operation of each block, which of `Names::lists` has the rules that it may begin with.
pub type OpNames = IndexVec<BlockId, Vec<usize>>;

/// The one text that a token has, whatever its case.
pub fn text_of(token: &Token) -> Option<&str> {
    token.literal.as_deref().or(token.caseless.as_deref())
}

/// One line, whatever the literal holds.
pub fn spell(tokens: &IndexVec<TokenId, Token>, layout: Option<Layout>, id: TokenId) -> String {
    let is_legible = |text: &&str| {
        text.chars().all(|c| c != '`' && (c == ' ' || !(c.is_control() || c.is_whitespace())))
    };
    let (token, text) = (&tokens[id], text_of(&tokens[id]));
    if let Some(description) = &token.description {
        return description.clone();
    }
    match (token.origin, layout, text.filter(is_legible)) {
        (TokenOrigin::Eof, ..) => "end of input".into(),
        (TokenOrigin::Unmatched, ..) => "unmatched text".into(),
        (.., Some(text)) => format!("`{text}`"),
        (_, Some(layout), _) if id == layout.newline => "end of line".into(),
        (_, Some(layout), _) if id == layout.indent => "an indented block".into(),
        (_, Some(layout), _) if id == layout.dedent => "end of block".into(),
        _ if matches!(text, Some("\n" | "\r\n")) => "end of line".into(),
        _ => token.name.clone(),
    }
}

pub fn names(grammar: &Grammar, analysis: &Analysis, program: &mut Program) -> (Names, OpNames) {
    let namer = Namer { grammar, analysis, uses: count_uses(grammar, analysis) };
    let by_op = namer.rules_by_op(program);
    let mut sets = IndexSet::new();
    let mut common: Vec<(TokenSet, String)> = Vec::new();
    common.extend(grammar.entries.is_empty().then(|| (any_token(grammar), "a token".into())));
    for id in grammar.tokens.indices() {
        let accepted = analysis.alphabet.kinds(&analysis.alphabet.accepts[id]);
        let name = || spell(&grammar.tokens, grammar.layout, id);
        common.extend((accepted.len() > 1).then(|| (accepted, name())));
    }
    for &set in &program.operator_sets {
        let kinds = analysis.alphabet.kinds(&program.sets[set]);
        common.extend(namer.is_long(&kinds).then(|| (kinds, "an operator".into())));
    }
    common.sort_by_cached_key(|(set, _)| Reverse(set.len()));

    let mut add = |kinds: &TokenSet, name: String| {
        let set = program.sets.intern(TokenSet::of(analysis.alphabet.size(), kinds.iter()));
        sets.insert_full(NamedSet { name, set }).0
    };
    let common: IndexSet<usize> =
        common.into_iter().map(|(kinds, name)| add(&kinds, name)).collect();
    let (mut lists, mut used) = (IndexSet::from([Vec::new()]), IndexSet::new());
    let mut list = |rules: &Vec<RuleId>| {
        used.extend(rules);
        lists.insert_full(rules.clone()).0
    };
    let op_names = by_op.iter().map(|ops| ops.iter().map(&mut list).collect()).collect();
    let mut anywhere: Vec<RuleId> =
        used.into_iter().filter(|&rule| namer.is_long(namer.first(rule))).collect();
    namer.sort(&mut anywhere);
    let mut seen = IndexSet::new();
    anywhere.retain(|&rule| seen.insert(namer.first(rule)));
    let mut places = |rules: &Vec<RuleId>| {
        rules.iter().map(|&rule| add(namer.first(rule), namer.name(rule))).collect()
    };
    let (lists, anywhere) = (lists.iter().map(&mut places).collect(), places(&anywhere));
    let (sets, common) = (sets.into_iter().collect(), common.into_iter().collect());
    (Names { sets, lists, anywhere, common }, op_names)
}

struct Namer<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    uses: IndexVec<RuleId, usize>,
}

impl<'a> Namer<'a> {
    fn first(&self, rule: RuleId) -> &'a TokenSet {
        &self.analysis.rules[rule].first
    }

    fn is_described(&self, rule: RuleId) -> bool {
        self.grammar.rules[rule].description.is_some()
    }

    /// Without the arguments of a fragment that has parameters.
    fn name(&self, rule: RuleId) -> String {
        let rule = &self.grammar.rules[rule];
        let declared = rule.name.split('<').next().unwrap_or_default();
        let own = || declared.trim_start_matches('_').replace('_', " ");
        rule.description.clone().unwrap_or_else(own)
    }

    fn is_long(&self, set: &TokenSet) -> bool {
        set.iter().filter(|&token| self.grammar.tokens[token].soft.is_none()).count() > MOST_LISTED
    }

    /// To expect what may be empty, or the whole input, says nothing.
    fn is_telling(&self, rule: RuleId) -> bool {
        let facts = &self.analysis.rules[rule];
        if self.is_described(rule) {
            return !facts.first.is_empty();
        }
        self.uses[rule] > 0 && !facts.may_be_empty && self.is_long(&facts.first)
    }

    /// The largest first. Rules often share their FIRST set, as `expression` does with
    /// `expression_list`. The one that others use most is the one that people think of.
    fn sort(&self, rules: &mut [RuleId]) {
        rules.sort_by_cached_key(|&rule| {
            let uses = if self.is_described(rule) { usize::MAX } else { self.uses[rule] };
            Reverse((self.first(rule).len(), uses))
        });
    }

    /// The few names that stand for most of what `rules`, which are outermost first, begin with.
    fn choose(&self, mut rules: Vec<RuleId>) -> Vec<RuleId> {
        let mut seen = IndexSet::new();
        rules.retain(|&rule| seen.insert(rule));
        // A fragment such as `_list<item>` goes by the name of its argument.
        let names: Vec<&str> =
            rules.iter().map(|&rule| self.grammar.rules[rule].name.as_str()).collect();
        rules.retain(|&rule| {
            let arguments = self.grammar.rules[rule].name.split_once('<').map(|it| it.1);
            self.is_described(rule)
                || arguments.is_none_or(|it| !names.iter().any(|name| it.contains(name)))
        });
        self.sort(&mut rules);
        // A fragment that is little more than a described rule goes by that rule's words.
        let described: Vec<RuleId> =
            rules.iter().copied().filter(|&it| self.is_described(it)).take(2).collect();
        rules.retain(|&rule| {
            let left = described
                .iter()
                .fold(self.first(rule).clone(), |left, &it| left.difference(self.first(it)));
            self.is_described(rule) || !self.grammar.rules[rule].is_fragment || self.is_long(&left)
        });
        let mut covered: Option<TokenSet> = None;
        rules.retain(|&rule| {
            let first = self.first(rule);
            let gained = covered.as_ref().map_or(first.len(), |it| first.difference(it).len());
            let gains = gained >= first.len().min(2);
            if gains {
                covered.get_or_insert_with(|| first.clone()).add(first);
            }
            gains
        });
        rules.truncate(MOST_NAMES);
        rules
    }

    /// The rules to name where each operation of each block is the next.
    fn rules_by_op(&self, program: &Program) -> IndexVec<BlockId, Vec<Vec<RuleId>>> {
        let blocks = &program.blocks;
        let own =
            |id: BlockId| program.rules.get(&id).copied().filter(|&rule| self.is_telling(rule));
        let leading_blocks = |id: BlockId| leading_ops(&blocks[id]).iter().flat_map(inner_blocks);
        let (mut leading, mut order) =
            (IndexVec::from_vec(vec![None::<Vec<RuleId>>; blocks.len()]), Vec::new());
        let mut todo: Vec<(BlockId, bool)> = blocks.indices().map(|id| (id, false)).collect();
        while let Some((id, is_ready)) = todo.pop() {
            if is_ready {
                let inner = leading_blocks(id).flat_map(|it| leading[it].iter().flatten().copied());
                leading[id] = Some(self.choose(own(id).into_iter().chain(inner).collect()));
                order.push(id);
            } else if leading[id].is_none() {
                leading[id] = Some(Vec::new());
                todo.push((id, true));
                todo.extend(leading_blocks(id).map(|inner| (inner, false)));
            }
        }

        // An error is found in the innermost rule that begins at its place. That one has the names
        // of the rules around it too, if it is never used in another way.
        let mut callers: IndexVec<BlockId, Vec<Option<BlockId>>> =
            blocks.iter().map(|_| Vec::new()).collect();
        for (id, block) in blocks.iter_enumerated().filter(|it| !program.entries.contains(&it.0)) {
            for (at, op) in block.ops.iter().enumerate() {
                let is_unchecked =
                    matches!(op.kind, OpKind::Call(_) | OpKind::Repeat(_, Repeat::Plus, _));
                inner_blocks(op)
                    .into_iter()
                    .for_each(|inner| callers[inner].push((at == 0 && is_unchecked).then_some(id)));
            }
        }
        let mut around: IndexVec<BlockId, Vec<RuleId>> =
            blocks.iter().map(|_| Vec::new()).collect();
        for &id in order.iter().rev() {
            let mut outer =
                callers[id].iter().map(|caller| caller.map_or(&[][..], |it| &around[it]));
            let mut shared = outer.next().unwrap_or_default().to_vec();
            outer.for_each(|others| shared.retain(|rule| others.contains(rule)));
            shared.extend(own(id));
            around[id] = self.choose(shared);
        }

        let of_block = |(id, block): (BlockId, &Block)| {
            let of_op = |(at, op): (usize, &Op)| {
                let outer = around[id].iter().filter(|_| at == 0);
                let inner =
                    inner_blocks(op).into_iter().flat_map(|it| leading[it].iter().flatten());
                self.choose(outer.chain(inner).copied().collect())
            };
            block.ops.iter().enumerate().map(of_op).collect()
        };
        blocks.iter_enumerated().map(of_block).collect()
    }
}

/// The operations that can take a block's first token.
fn leading_ops(block: &Block) -> &[Op] {
    let optional = block.ops.iter().take_while(|op| !op.start.empty.is_never()).count();
    &block.ops[..block.ops.len().min(optional + 1)]
}

fn inner_blocks(op: &Op) -> Vec<BlockId> {
    match &op.kind {
        OpKind::Call(block) | OpKind::Node(_, _, block) | OpKind::Repeat(_, _, block) => {
            vec![*block]
        }
        OpKind::Choose(_, arms, _) => arms
            .iter()
            .filter_map(|arm| if let Arm::Block(it) = arm { Some(*it) } else { None })
            .collect(),
        OpKind::Expect(..) | OpKind::Test(_) | OpKind::AnyTokens | OpKind::End(_) => Vec::new(),
    }
}

fn count_uses(grammar: &Grammar, analysis: &Analysis) -> IndexVec<RuleId, usize> {
    let mut uses: IndexVec<RuleId, usize> = grammar.rules.iter().map(|_| 0).collect();
    let mut todo: Vec<&Item> = Vec::new();
    for instance in &analysis.instances {
        todo.push(&instance.body);
        todo.extend(
            instance.operators.iter().flat_map(|operators| &operators.tails).map(|tail| &tail.item),
        );
    }
    while let Some(item) = todo.pop() {
        match &item.kind {
            ItemKind::Call(callee, _) if analysis.instances[*callee].part.is_some() => {}
            ItemKind::Call(callee, _) => uses[analysis.instances[*callee].rule] += 1,
            ItemKind::Sequence(items) => todo.extend(items),
            ItemKind::Choice(_, branches) => {
                todo.extend(branches.iter().map(|branch| &branch.item))
            }
            ItemKind::Repeat(_, _, inner) | ItemKind::Node(_, _, inner) => todo.push(inner),
            ItemKind::Token(_) | ItemKind::Test(_) | ItemKind::Operand(_) => {}
        }
    }
    uses
}
