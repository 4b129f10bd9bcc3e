//! Ellkay beside its peers: one row for each kind of work.

#[cfg(feature = "languages")]
mod hand_written;
mod json;
#[cfg(feature = "languages")]
mod keystroke;
#[cfg(feature = "languages")]
mod languages;

use crate::inputs::{Sample, Sources};
use crate::timing::{Times, race};
use anyhow::{Result, ensure};
use std::hint::black_box;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Options {
    /// The folder that holds json/bench, xml/bench and toml/valid
    #[arg(required = true)]
    corpus: Option<PathBuf>,
    /// A folder of Lua sources
    lua: Option<PathBuf>,
    #[command(flatten)]
    sources: Sources,
    /// A file of SQLite's statements, each ended by `;` and a line break
    #[arg(long, value_name = "FILE")]
    sqlite: Option<PathBuf>,
    /// Runs only the rows whose name holds any of these
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    only: Vec<String>,
    /// Milliseconds for each row and sample
    #[arg(long, default_value_t = 1500)]
    millis: u64,
}

type Work = Box<dyn Fn(&str)>;
type Test = Box<dyn Fn(&str) -> bool>;

/// Keeps the compiler from dropping work whose result is unused. The result's own drop is timed.
macro_rules! work {
    (|$text:ident| $result:expr) => {
        Box::new(move |$text: &str| {
            std::hint::black_box(&$result);
        })
    };
}
use work;

struct Row {
    /// What `--only` selects by.
    name: &'static str,
    peer_name: &'static str,
    /// The ratio that the project holds itself to.
    target: Option<f64>,
    samples: Vec<Sample>,
    /// Which texts to time, if not all.
    takes: Option<Test>,
    ours: Work,
    peer: Work,
    /// Whether both sides accept a text and, as far as they report the same things, agree on it.
    agree: Test,
}

pub fn run(options: &Options) -> Result<()> {
    let corpus = options.corpus.clone().unwrap_or_default();
    let rows = json::rows(&corpus)?.into_iter();
    #[cfg(feature = "languages")]
    let rows =
        rows.chain(languages::rows(&corpus, options)?).chain(hand_written::rows(&corpus, options)?);
    let is_chosen = |row: &Row| {
        options.only.is_empty() || options.only.iter().any(|part| row.name.contains(part))
    };
    let rows: Vec<Row> = rows.filter(is_chosen).collect();
    ensure!(!rows.is_empty(), "no row's name holds {}", options.only.join(" or "));

    println!("| Row | Peer | Ellkay MB/s | Peer MB/s | Best | Median | Target | Best by sample |");
    println!("|---|---|--:|--:|--:|--:|--:|---|");
    rows.into_iter().try_for_each(|row| measure(row, Duration::from_millis(options.millis)))
}

fn measure(mut row: Row, budget: Duration) -> Result<()> {
    if let Some(takes) = &row.takes {
        for sample in &mut row.samples {
            let all = sample.texts.len();
            sample.texts.retain(|text| takes(text));
            ensure!(!sample.texts.is_empty(), "{}: every file has errors", row.name);
            sample.name = format!("{} of {all} files", sample.texts.len());
        }
    }
    let mut results: Vec<(&Sample, Times, Times)> = Vec::new();
    for sample in &row.samples {
        let differing = sample.texts.iter().filter(|text| !(row.agree)(text)).count();
        ensure!(
            differing == 0,
            "{}: the two sides differ on {differing} of {}",
            row.name,
            sample.name
        );
        let all = |work: &Work| sample.texts.iter().for_each(|text| work(black_box(text)));
        let times = race(&[&|| all(&row.ours), &|| all(&row.peer)], budget);
        results.push((sample, times[0], times[1]));
    }
    let mean = |of: fn(f64, Times, Times) -> f64| {
        let logs =
            results.iter().map(|&(sample, ours, peer)| of(sample.bytes() as f64, ours, peer).ln());
        (logs.sum::<f64>() / results.len() as f64).exp()
    };
    let each = results
        .iter()
        .map(|(sample, ours, peer)| format!("{}: {:.2}", sample.name, peer.best / ours.best));
    println!(
        "| `{}` | {} | {:.0} | {:.0} | {:.2}x | {:.2}x | {} | {} |",
        row.name,
        row.peer_name,
        mean(|bytes, ours, _| bytes / ours.best / 1e6),
        mean(|bytes, _, peer| bytes / peer.best / 1e6),
        mean(|_, ours, peer| peer.best / ours.best),
        mean(|_, ours, peer| peer.median / ours.median),
        row.target.map_or(String::new(), |target| format!("{target:.1}x")),
        each.collect::<Vec<_>>().join(", "),
    );
    Ok(())
}
