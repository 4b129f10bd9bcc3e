//! Any bytes as input. The first picks a shipped grammar, or an entry that defers or uses context.

#![no_main]

use std::sync::LazyLock;

use ellkay::{Entry, Grammar};

static ENTRIES: LazyLock<Vec<Entry<'static>>> = LazyLock::new(|| {
    let load = |folder: &str, name: &str| -> &'static Grammar {
        let path = format!("{}/../{folder}/{name}.grammar", env!("CARGO_MANIFEST_DIR"));
        Box::leak(Box::new(Grammar::load(path).expect("the project's grammars compile")))
    };
    let shipped =
        ["go", "java", "javascript", "json", "lua", "python", "sqlite", "template", "toml", "xml"];
    let shipped = shipped.map(|name| load("grammars", name).default_entry());
    let [blocks, letters] =
        ["blocks", "letters"].map(|name| load("crates/ellkay/tests/oracles/unbounded", name));
    let forms = load("crates/ellkay/tests/oracles/context", "forms");
    shipped
        .into_iter()
        .chain([blocks, forms].map(Grammar::default_entry))
        .chain(letters.entries())
        .collect()
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some((&pick, input)) = data.split_first() {
        ellkay_fuzz::check_parse(ENTRIES[usize::from(pick) % ENTRIES.len()], input);
    }
});
