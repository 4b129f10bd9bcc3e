//! Asks `ruff` for the syntax errors of Python texts. The command shows neither tree nor garbage.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// The number of syntax errors in each text.
pub fn count_errors<'t>(texts: impl Iterator<Item = &'t str>) -> Result<Vec<usize>> {
    let folder = std::env::temp_dir().join(format!("ellkay-ruff-{}", std::process::id()));
    fs::create_dir(&folder)?;
    let mut counts = Vec::new();
    for text in texts {
        fs::write(folder.join(format!("{}.py", counts.len())), text)?;
        counts.push(0);
    }
    // E902 is about files that cannot be read, so this selects nothing but syntax errors.
    let output = Command::new("ruff")
        .args("check --isolated --no-cache --exit-zero --quiet --select E902".split(' '))
        .args("--target-version py314 --output-format concise .".split(' '))
        .current_dir(&folder)
        .output();
    fs::remove_dir_all(&folder)?;
    let output = output.context("cannot run `ruff`")?;
    ensure!(output.status.success(), "ruff failed: {}", String::from_utf8_lossy(&output.stderr));
    for line in String::from_utf8_lossy(&output.stdout).lines() {
        if let Some(number) = line.split_once(".py:").and_then(|it| it.0.parse::<usize>().ok()) {
            counts[number] += 1;
        }
    }
    Ok(counts)
}
