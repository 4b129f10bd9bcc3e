//! Times several pieces of work in interleaved rounds, so that a slow spell of the machine falls
//! on all of them.

use cpu_time::ThreadTime;
use std::time::{Duration, Instant};

const MIN_ROUNDS: usize = 5;
const MAX_ROUNDS: usize = 301;

/// Seconds for one run, counting only while this thread runs.
#[derive(Clone, Copy, Debug)]
pub struct Times {
    pub best: f64,
    pub median: f64,
}

/// Runs each in turn, round after round, for about `budget` in all.
pub fn race(contenders: &[&dyn Fn()], budget: Duration) -> Vec<Times> {
    let mut samples = vec![Vec::new(); contenders.len()];
    let began = Instant::now();
    for round in 0..MAX_ROUNDS {
        if round >= MIN_ROUNDS && began.elapsed() > budget {
            break;
        }
        for (run, samples) in contenders.iter().zip(&mut samples) {
            let start = ThreadTime::now();
            run();
            samples.push(start.elapsed().as_secs_f64());
        }
    }
    let summarize = |mut samples: Vec<f64>| {
        samples.sort_by(f64::total_cmp);
        Times { best: samples[0], median: samples[samples.len() / 2] }
    };
    samples.into_iter().map(summarize).collect()
}
