use std::path::PathBuf;

use ellkay::{Build, Error};

fn main() -> Result<(), Error> {
    Build::new("src/shapes.grammar").deny_warnings(true).run()?;
    Build::new(large_grammar()).run()?;
    Build::new("src/clashes.grammar").standalone(true).run()
}

/// `_item` has too many kinds for an enum, so the views that use it share their accessors.
fn large_grammar() -> PathBuf {
    let words: String = (0..500).map(|n| format!(" | \"k{n}\"")).collect();
    let text = format!(
        r#"WS = " " -> skip;
        file = _item*;
        _item = "-" _item #negation | "!" _item #not
            | "(" first:_item _item ")" #pair | "[" first:_item _item "]" #bracketed{words};"#
    );
    let path = PathBuf::from(std::env::var_os("OUT_DIR").unwrap()).join("large.grammar");
    if std::fs::read_to_string(&path).ok().as_ref() != Some(&text) {
        std::fs::write(&path, text).unwrap();
    }
    path
}
