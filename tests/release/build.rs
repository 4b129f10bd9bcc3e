//! Generates today's Rust for the API programs, and the large forms of the release's Rust.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use ellkay::Build;

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    for name in ["calc", "names", "words"] {
        Build::new(format!("grammars/{name}.grammar")).deny_warnings(true).run()?;
    }
    Build::new("grammars/calc.grammar").standalone(true).out_dir(out.join("standalone")).run()?;

    // The release wrote these forms only for grammars whose code is too large to store.
    // Each differs from the stored form by one edit.
    println!("cargo:rerun-if-changed=generated");
    let calc = fs::read_to_string("generated/calc.rs")?;
    fs::write(out.join("shared.rs"), with_outlined_sink(&calc, "shared"))?;
    fs::write(out.join("apart.rs"), with_outlined_sink(&calc, "apart"))?;
    let forms = fs::read_to_string("generated/forms.rs")?;
    fs::write(out.join("tabled.rs"), without_direct_code(&forms))?;
    let flat = fs::read_to_string("generated/flat/marks.rs")?;
    fs::write(out.join("flat32.rs"), with_wide_states(&flat))?;
    Ok(())
}

fn replace(code: &str, old: &str, new: &str) -> String {
    assert!(code.contains(old), "the stored code has no `{old}`");
    code.replace(old, new)
}

/// A parser of more than 1,200 steps calls `take_shared`, and one of more than 3,000 `take_apart`.
fn with_outlined_sink(code: &str, suffix: &str) -> String {
    ["take", "enter", "wrap", "exit"].iter().fold(code.to_owned(), |code, method| {
        replace(&code, &format!("p.{method}("), &format!("p.{method}_{suffix}("))
    })
}

/// A parser of more than 20,000 steps has no `run` of its own.
fn without_direct_code(code: &str) -> String {
    let (before, rest) = code.split_once("#[inline(never)]\n        fn run<").expect("it begins");
    let (_, after) = rest.split_once("p.stop(stopped)\n        }").expect("it ends");
    format!("{before}{after}")
}

/// A flat table of more than 65,536 states numbers them in 32 bits.
fn with_wide_states(code: &str) -> String {
    let code = replace(code, "ModeTable::Flat8(", "ModeTable::Flat32(");
    let code = replace(&code, "Flat<u8>", "Flat<u32>");
    replace(&code, "TARGETS_0: [u8;", "TARGETS_0: [u32;")
}
