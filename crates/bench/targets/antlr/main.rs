//! Times trees: `timer FILE...`. See trees.py for what it answers.

mod ours;

use std::time::{Duration, Instant};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let texts = env::args_os().skip(1).map(fs::read_to_string).collect::<io::Result<Vec<_>>>()?;
    for request in io::stdin().lines() {
        request?;
        let (mut time, mut nodes) = (Duration::ZERO, 0);
        for text in &texts {
            let began = Instant::now();
            let tree = ours::parse(text.as_str());
            time += began.elapsed();
            assert!(tree.errors().is_empty());
            nodes += tree.root().descendants().count();
        }
        println!("{} {nodes}", time.as_nanos());
    }
    Ok(())
}
