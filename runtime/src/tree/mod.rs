//! Lossless syntax trees: events in, flat arrays out.
//!
//! There is no allocation for a node, and building, walking, printing and dropping never recurse.

mod align;
mod builder;
mod element;
mod fields;
mod labels;
mod store;
mod walk;

use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;
use core::convert::TryFrom;
use core::fmt::{self, Debug, Display, Formatter};

pub use self::align::NODE_CODE;
use self::builder::Builder;
pub use self::element::{Element, Leaf, Node};
pub use self::fields::{child_at, children_of, children_on, ShapeEdge};
pub use self::labels::{lookup, Fields, LabelTables};
use self::store::Store;
pub use self::walk::{Children, Preorder, Step};
use crate::error::{Error, ErrorKind, RawError};
use crate::language::Language;
use crate::lexer::Input;
use crate::parser::{Engine, DEFAULT_MAX_WORK};

/// A syntax tree whose tokens spell the input exactly, errors or not.
///
/// Input of 4 GiB or more is refused: its tree has an empty root and one error, of kind
/// [`ErrorKind::TooLarge`]. Events have no such limit. A tree displays as its root does.
#[derive(Clone)]
pub struct Tree<'t, L: Language> {
    language: L,
    input: Cow<'t, [u8]>,
    store: Store,
    errors: Vec<Error<L>>,
}

impl<'t, L: Language> Tree<'t, L> {
    /// Parses from the state `entry`, with at most `max_depth` entries on each stack.
    #[doc(hidden)]
    pub fn new(language: L, entry: u32, input: Input<'t>, max_depth: usize) -> Self {
        Self::with_limits(language, entry, input, max_depth, DEFAULT_MAX_WORK)
    }

    /// As `new`, with at most `max_work` steps a token for deferred decisions.
    #[doc(hidden)]
    pub fn with_limits(
        language: L,
        entry: u32,
        input: Input<'t>,
        max_depth: usize,
        max_work: usize,
    ) -> Self {
        let (mut text, mut refused) = (input, false);
        loop {
            let built = u32::try_from(text.bytes.len()).ok().and_then(|length| {
                let mut engine = Engine::new(entry);
                engine.set_max_depth(max_depth);
                engine.deferrals.max_work = max_work;
                Builder::run(language, engine, text).finish(length)
            });
            let Some((store, mut errors)) = built else {
                // Parsing nothing instead gives a root of the right kind.
                (text, refused) = (Input { bytes: &[], utf8: true }, true);
                continue;
            };
            if refused {
                errors = vec![Error { language, raw: RawError::new(ErrorKind::TooLarge, 0..0) }];
            }
            return Tree { language, input: Cow::Borrowed(text.bytes), store, errors };
        }
    }

    /// The entry rule's node. It also holds the trivia and garbage around it, so it spans the input.
    #[inline]
    pub fn root(&self) -> Node<'_, L> {
        Node { tree: self, index: 0 }
    }

    /// The syntax errors, in the order of the input.
    pub fn errors(&self) -> &[Error<L>] {
        &self.errors
    }

    /// The token that holds the byte at `offset`, in logarithmic time.
    pub fn token_at(&self, offset: usize) -> Option<Leaf<'_, L>> {
        Some(Leaf { tree: self, index: self.store.token_at(offset)? })
    }

    /// The same tree with a copy of the input, so that it borrows none.
    pub fn into_owned(self) -> Tree<'static, L> {
        let Tree { language, input, store, errors } = self;
        Tree { language, input: Cow::Owned(input.into_owned()), store, errors }
    }

    /// The bytes allocated for nodes and tokens.
    #[doc(hidden)]
    pub fn heap_size(&self) -> usize {
        self.store.heap_size()
    }
}

impl<L: Language> Display for Tree<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.root(), f)
    }
}

impl<L: Language> Debug for Tree<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut tree = f.debug_struct("Tree");
        tree.field("root", &format_args!("{self}")).field("errors", &self.errors).finish()
    }
}
