//! Internal to Ellkay: patterns to minimal DFAs and their table encodings.
