//! A parser as flat arrays. `docs/architecture.md` describes them for those who port the runtime.
//!
//! Wherever these branch on a token they read its symbol, which in most grammars is its kind.

use alloc::borrow::Cow;

use crate::parser::deferred::DEFERRED;
use crate::parser::rows::arm_number;

/// A word of code has its operation in the low bits and an argument above them.
pub mod op {
    /// The width of the operation.
    pub const BITS: u32 = 4;
    /// Branches on the next token. The argument is an offset in `rows`, the next word is that
    /// row's bounds, and then comes the address of each arm.
    pub const SWITCH: u32 = 0;
    /// Consumes the next token. The argument's low 16 bits are 0, or 1 + the kind to report it
    /// as. Above them is the number of pushes put off so far, which count towards the stack limit.
    pub const TAKE: u32 = 1;
    /// Opens a node of the given kind.
    pub const ENTER: u32 = 2;
    /// Closes a node of the given kind.
    pub const EXIT: u32 = 3;
    /// Opens a node of the given kind around the last one.
    pub const WRAP: u32 = 4;
    /// Pushes a state to return to.
    pub const PUSH: u32 = 5;
    /// Goes to a state.
    pub const JUMP: u32 = 6;
    /// Goes to the state that it pops.
    pub const RETURN: u32 = 7;
    /// Notes that the next token opens a bracket.
    pub const OPEN: u32 = 8;
    /// Fails in the given state unless some open rule can go on with the next token.
    pub const GUARD: u32 = 9;
    /// Fails in the given state.
    pub const FAIL: u32 = 10;
    /// Branches on the tokens after the next. The argument is an offset in `lookahead`, the next
    /// word is the state to start again from, and then comes the address of each choice.
    pub const PEEK: u32 = 11;
    /// Ends the parse. The argument is 0, or 1 + the kind of the root of an empty tree.
    pub const FINISH: u32 = 12;
    /// Takes the next choice that threads have left, or else the one that a test settles, or else
    /// starts threads. The argument is 0, or 1 + the test's offset in `lookahead`; the rest is as
    /// for `PEEK`, which a grammar with this operation does not have.
    pub const DEFER: u32 = 13;
}

/// The bits of a point's flags.
pub mod point_flag {
    /// The item may match nothing.
    pub const OPTIONAL: u32 = 1;
    /// The item is a token that opens a bracket.
    pub const OPENS: u32 = 2;
}

/// Everything that the general machine knows about a grammar's rules.
#[derive(Clone, Debug)]
pub struct ParserTables {
    /// The routine of each state.
    pub code: Cow<'static, [u32]>,
    /// Arm numbers by token kind, for `SWITCH`.
    pub rows: Cow<'static, [u16]>,
    /// Four words a state: its routine's address; its point; the set of tokens that the rest of
    /// its rule can begin with; and whether that rest may be empty: 0 for never, 1 for always, or 1 +
    /// the set of next tokens that pass its tests. State 0 means finished.
    pub states: Cow<'static, [u32]>,
    /// Seven words a point, in the order of the fields of `Point`. Point 0 is the end of a rule.
    pub points: Cow<'static, [u32]>,
    /// Nodes of deep decisions: the number of edges; the choice if none fits; 1 if the token is
    /// then surely the one at fault; and each edge's set and target. A target is
    /// `choice << 1 | 1` or `offset << 1`. Edges may form loops.
    pub lookahead: Cow<'static, [u32]>,
    /// Sets of symbols as bits. A set goes by the offset of its first word, and sets may overlap.
    pub sets: Cow<'static, [u32]>,
    /// How many token kinds there are. The last is the unmatched token.
    pub kinds: u16,
    /// The sets that messages call by a name, the largest first.
    pub named: Cow<'static, [u32]>,
    /// How messages spell each token kind, then each of `named`, then the rules that defer, and
    /// then any remarks on gaps.
    pub words: Cow<'static, [Cow<'static, str>]>,
}

/// An item of a rule as recovery sees it. Points describe the rules before any optimization, which
/// is why every optimizer setting recovers alike.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    /// The tokens that the item can begin with.
    pub first: u32,
    /// The tokens that this item or a later one of its rule can begin with.
    pub sync: u32,
    /// The point after the item.
    pub next: u32,
    /// The state that parses the item, or 0 where a node closes.
    pub state: u32,
    /// The kind of the node that closes here.
    pub exit: u16,
    pub flags: u32,
    /// The kind of the token whose bracket this item closes, or 0.
    pub closes: u16,
}

/// A deep decision that is still open after this many further tokens takes its node's default.
/// Only the search for a soft keyword's ending gets so far, and the bound keeps it linear.
const MOST_PEEKED_TOKENS: usize = 1024;

/// How a deep decision came out.
pub(crate) struct Peeked {
    pub choice: usize,
    /// The place in the lookahead of a token that fits no choice.
    pub at_fault: Option<(usize, u32)>,
}

impl ParserTables {
    #[inline(always)]
    pub(crate) fn contains(&self, set: u32, kind: u16) -> bool {
        self.sets[set as usize + usize::from(kind / 32)] >> (kind % 32) & 1 != 0
    }

    pub(crate) fn members(&self, set: u32) -> impl Iterator<Item = u16> + '_ {
        (0..self.kinds).filter(move |&kind| self.contains(set, kind))
    }

    pub(crate) fn unmatched(&self) -> u16 {
        self.kinds - 1
    }

    #[inline(always)]
    pub(crate) fn address(&self, state: u32) -> usize {
        self.states[state as usize * 4] as usize
    }

    #[inline(always)]
    pub(crate) fn instruction(&self, at: usize) -> (u32, u32) {
        let word = self.code[at];
        (word & ((1 << op::BITS) - 1), word >> op::BITS)
    }

    /// The address of the arm for `kind`; `at` is the address after the `SWITCH`.
    #[inline(always)]
    pub(crate) fn switch(&self, row: u32, at: usize, kind: u16) -> usize {
        let bounds = self.code[at];
        let arm = arm_number(&self.rows, row, bounds >> 16, bounds & 0xFFFF, kind);
        self.code[at + 1 + arm] as usize
    }

    /// Whether the rest of the rule at `state` begins with `kind`, or else `None` if it may be empty.
    #[inline(always)]
    pub(crate) fn goes_on(&self, state: u32, kind: u16) -> Option<bool> {
        let record = &self.states[state as usize * 4..][..4];
        if self.contains(record[2], kind) {
            Some(true)
        } else if record[3] == 1 || (record[3] > 1 && self.contains(record[3] - 1, kind)) {
            None
        } else {
            Some(false)
        }
    }

    pub(crate) fn point_of(&self, state: u32) -> u32 {
        self.states[state as usize * 4 + 1]
    }

    pub(crate) fn point_count(&self) -> u32 {
        (self.points.len() / 7) as u32
    }

    pub(crate) fn point(&self, id: u32) -> Point {
        let record = &self.points[id as usize * 7..][..7];
        Point {
            first: record[0],
            sync: record[1],
            next: record[2],
            state: record[3],
            exit: record[4] as u16,
            flags: record[5],
            closes: record[6] as u16,
        }
    }

    /// The edges of a node of a deep decision, as set and target.
    pub(crate) fn edges(&self, node: u32) -> impl Iterator<Item = (u32, u32)> + '_ {
        let node = node as usize;
        let edges = &self.lookahead[node + 3..][..2 * self.lookahead[node] as usize];
        edges.chunks_exact(2).map(|edge| (edge[0], edge[1]))
    }

    /// The choice that the test of a `DEFER` or a `FORK` settles, if there is one and it does.
    #[inline(always)]
    pub(crate) fn settle(
        &self,
        test: u32,
        look: impl FnMut(usize) -> Option<u16>,
    ) -> Option<usize> {
        let Peeked { choice, at_fault } = self.peek(test.checked_sub(1)?, look)?;
        (at_fault.is_none() && choice != DEFERRED as usize).then_some(choice)
    }

    /// Follows a deep decision. `look(n)` gives the kind `n` tokens after the next, or gives up.
    #[inline]
    pub(crate) fn peek(
        &self,
        mut node: u32,
        mut look: impl FnMut(usize) -> Option<u16>,
    ) -> Option<Peeked> {
        let mut depth = 1;
        loop {
            let kind = look(depth)?;
            let Some((_, target)) = self.edges(node).find(|&(set, _)| self.contains(set, kind))
            else {
                let record = &self.lookahead[node as usize..][..3];
                let at_fault = (record[2] != 0).then_some((depth, node));
                return Some(Peeked { choice: record[1] as usize, at_fault });
            };
            if target & 1 != 0 {
                return Some(Peeked { choice: (target >> 1) as usize, at_fault: None });
            }
            node = target >> 1;
            if depth == MOST_PEEKED_TOKENS {
                let choice = self.lookahead[node as usize + 1] as usize;
                return Some(Peeked { choice, at_fault: None });
            }
            depth += 1;
        }
    }
}
