//! Internal to Ellkay: the state table to source text.
