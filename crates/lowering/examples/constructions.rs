//! Times the two lexer constructions on the grammars given as arguments, which have no imports.
//!
//! Rounds are interleaved, and the best of each counts. Parsing the grammar is not timed.

use ellkay_analysis::Limits;
use ellkay_analysis::lexers::{self, Construction, Options};
use ellkay_analysis::resolve::resolve_text;
use ellkay_syntax::Sources;
use std::error::Error;
use std::time::Instant;

const ROUNDS: usize = 101;

fn main() -> Result<(), Box<dyn Error>> {
    let limits = Limits::default();
    for path in std::env::args().skip(1) {
        let has_errors = || format!("{path} has errors: run `ellkay check` on it");
        let text = std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
        let resolved = resolve_text(&text, &limits, &mut Sources::new(), &mut Vec::new());
        let resolved = resolved.ok_or_else(has_errors)?;
        let mut best = [f64::MAX; 2];
        for _ in 0..ROUNDS {
            let constructions = [Construction::Thompson, Construction::Followpos];
            for (best, construction) in best.iter_mut().zip(constructions) {
                let options = Options { construction, minimize: true };
                let start = Instant::now();
                lexers::build(&resolved, &limits, options, &mut Vec::new())
                    .ok_or_else(has_errors)?;
                *best = best.min(start.elapsed().as_secs_f64() * 1e3);
            }
        }
        let [thompson, followpos] = best;
        println!("{path}: thompson {thompson:.2} ms, followpos {:.2}x that", followpos / thompson);
    }
    Ok(())
}
