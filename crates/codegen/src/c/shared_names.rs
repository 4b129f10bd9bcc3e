//! The names that are a function of one grammar and a type of another.
//!
//! `json_lines_position` is `_lines_position` of `json`, and `_position` of `json_lines`. Both are
//! public, so neither can change. They link together, since a type has no symbol, but one source
//! file cannot declare both. So each header marks what it has declared, and whichever comes second
//! makes the name a macro, which is the function before `(` and the type elsewhere. The function's
//! half is in `mylang.h`, and the type's is printed here, for the few modules that need it.

use crate::writer::Writer;

/// A module's ending, and the type that such a module shares with the one that lacks the ending.
const SHARED: [(&str, &str); 2] = [("_lines", "position"), ("_tree", "error")];

/// Prints the `typedef` of the module's struct of that name.
pub fn print_typedef(module: &str, structure: &str, out: &mut Writer) {
    let name = format!("{module}_{structure}");
    if !SHARED.iter().any(|&(ending, shared)| shared == structure && module.ends_with(ending)) {
        return out.line(format!("typedef struct {name} {name};"));
    }
    out.line(format!(
        "#ifdef {name}_is_function
/* Another grammar's header has a function of this name. A call still reaches it. */
typedef struct {name} {name}_either;
#define {name} {name}_either
#define {name}_either(...) {name}_call(__VA_ARGS__)
#else
#define {name}_is_type
typedef struct {name} {name};
#endif"
    ));
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn no_other_name_can_come_from_two_modules() {
        let words = source!("c/mylang.h").split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        let suffixes: BTreeSet<&str> = words
            .filter_map(|word| word.strip_prefix("mylang_").or(word.strip_prefix("MYLANG_")))
            .collect();
        let mut shared = BTreeSet::new();
        for suffix in &suffixes {
            let splits = suffix.match_indices('_').map(|(at, _)| (at, &suffix[at + 1..]));
            for (at, rest) in splits.filter(|(_, rest)| suffixes.contains(rest)) {
                shared.insert((format!("_{}", &suffix[..at]), rest));
            }
        }
        assert_eq!(shared, SHARED.map(|(ending, name)| (ending.to_owned(), name)).into());
    }
}
