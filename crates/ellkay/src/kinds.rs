//! The kinds of a grammar that was compiled at run time. Each knows its name.

use std::fmt::{self, Debug, Display, Formatter};
use std::hash::{Hash, Hasher};
use std::ptr;

use ellkay_runtime::Kind;

use crate::Grammar;

macro_rules! kind {
    ($(#[$doc:meta])* $name:ident in $names:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name<'g> {
            pub(crate) grammar: &'g Grammar,
            pub(crate) id: u16,
        }

        impl<'g> $name<'g> {
            /// The name that events show.
            #[inline]
            pub fn name(&self) -> &'g str {
                &self.grammar.$names[usize::from(self.id)]
            }
        }

        impl Kind for $name<'_> {
            #[inline]
            fn name(&self) -> &str {
                $name::name(self)
            }

            #[inline]
            fn id(&self) -> u16 {
                self.id
            }
        }

        impl PartialEq for $name<'_> {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                self.id == other.id && ptr::eq(self.grammar, other.grammar)
            }
        }

        impl Eq for $name<'_> {}

        impl Hash for $name<'_> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.id.hash(state);
            }
        }

        impl Display for $name<'_> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl Debug for $name<'_> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

kind! {
    /// A kind of token in a [`Grammar`]. One that has no name goes by its literal, as a JSON string.
    TokenKind in token_names
}

kind! {
    /// A kind of node in a [`Grammar`]: a rule, or an alternative with a `#name`.
    NodeKind in node_names
}
