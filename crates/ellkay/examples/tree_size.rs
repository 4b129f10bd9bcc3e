//! Prints the bytes that each file's tree allocates for each byte of the file.
//!
//! `cargo run -p ellkay --example tree_size -- GRAMMAR FILE...`

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let grammar = ellkay::Grammar::load(arguments.next().ok_or("name a grammar and files")?)?;
    for path in arguments {
        let text = std::fs::read(&path)?;
        println!("{:.2} {path}", grammar.parse(&text).heap_size() as f64 / text.len() as f64);
    }
    Ok(())
}
