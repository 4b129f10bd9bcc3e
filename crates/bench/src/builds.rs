//! What each shipped grammar costs to compile.

use crate::inputs;
use crate::scratch::{BENCH, Scratch, generate};
use anyhow::Result;
use std::path::Path;

/// The machine is compiled once for each way that it is used. This program has one: a tree.
const USER: &str = "pub fn errors(text: &str) -> usize { grammar::parse(text).errors().len() }";

pub fn run() -> Result<()> {
    let scratch = Scratch::new()?;
    println!("| Grammar | Lines | Debug build, s | Release build, s | Code and data, kB |");
    println!("|---|--:|--:|--:|--:|");
    let folder = Path::new(BENCH).join("../../grammars");
    let files = inputs::files(&folder, "grammar")?.into_iter();
    for path in files.filter(|path| path.parent() == Some(&folder)) {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let member = format!("grammar_{}", name.replace('-', "_"));
        let generated = generate(&path, &Default::default())?;
        scratch.add_generated(&member, &generated.code, USER)?;
        println!(
            "| `{name}` | {} | {:.1} | {:.1} | {} |",
            generated.code.lines().count(),
            scratch.build_time(&member, "ellkay-runtime", "dev", 1)?,
            scratch.build_time(&member, "ellkay-runtime", "release", 1)?,
            scratch.object_bytes(&member)? / 1000,
        );
    }
    Ok(())
}
