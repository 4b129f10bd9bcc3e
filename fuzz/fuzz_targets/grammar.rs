//! Any text as a grammar, as it is and under `@unbounded`: it compiles or gets diagnostics. What
//! follows a NUL is input for it. Start from `seeds/grammar`, with `-dict=grammar.dict`.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut parts = data.splitn(2, |&byte| byte == 0);
    let source = String::from_utf8_lossy(parts.next().unwrap_or_default());
    // Low limits keep a run short, and bring the code that refuses within reach.
    let options =
        ellkay::Options::new().max_dfa_states(300).max_size(3000).max_lookahead_work(50_000);
    let input = parts.next().unwrap_or(data);
    for mark in ["", "@unbounded;"] {
        match options.compile(&format!("{mark}{source}")) {
            Ok(grammar) => ellkay_fuzz::check_parse(grammar.default_entry(), input),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
});
