//! Internal to Ellkay: a checked grammar to the state table.
