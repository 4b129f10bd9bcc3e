//! What only repairs and messages need to know of a grammar.

use alloc::borrow::Cow;

/// The offset in `RepairTables::name_lists` of the names for an error whose place in the rules is
/// not known, since a decision is still open.
pub const NAMES_ANYWHERE: u32 = 1;

/// Code from before these tables has none. Its errors offer no text, and use every name.
#[derive(Clone, Debug)]
pub struct RepairTables {
    /// By kind: its one text, or else an empty one.
    pub texts: Cow<'static, [Cow<'static, str>]>,
    /// Three words for each token with `as` in each mode where it takes the place of that kind: the
    /// mode, that kind, and the token's own.
    pub aliases: Cow<'static, [u32]>,
    /// By point: the offset in `name_lists` of the rules that its item may begin with. Point 0 has
    /// the names that are no rule's.
    pub point_names: Cow<'static, [u32]>,
    /// The same by step of the threads.
    pub step_names: Cow<'static, [u32]>,
    /// Lists of places in `ParserTables::named`, each after its length.
    pub name_lists: Cow<'static, [u32]>,
    /// The points between a bracket's opener and its closer.
    pub insides: Cow<'static, [u32]>,
    /// A grammar that is just a lexer has none, and its repairs leave its tokens as they are.
    pub has_nodes: bool,
}

impl RepairTables {
    pub(crate) fn names(&self, list: u32) -> &[u32] {
        &self.name_lists[list as usize + 1..][..self.name_lists[list as usize] as usize]
    }

    /// The token that the lexer would report as `kind` in this mode.
    pub(crate) fn token_for(&self, kind: u16, mode: u16) -> u16 {
        let wanted = [u32::from(mode), u32::from(kind)];
        self.aliases.chunks_exact(3).find(|it| it[..2] == wanted).map_or(kind, |it| it[2] as u16)
    }
}
