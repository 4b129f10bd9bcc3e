//! Any bytes as input. The first picks one of the shipped grammars.

#![no_main]

use std::sync::LazyLock;

use ellkay::Grammar;

static GRAMMARS: LazyLock<[Grammar; 6]> = LazyLock::new(|| {
    ["json", "lua", "python", "template", "toml", "xml"].map(|name| {
        let path = format!("{}/../grammars/{name}.grammar", env!("CARGO_MANIFEST_DIR"));
        Grammar::load(path).expect("a shipped grammar compiles")
    })
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some((&pick, input)) = data.split_first() {
        ellkay_fuzz::check_parse(&GRAMMARS[usize::from(pick) % GRAMMARS.len()], input);
    }
});
