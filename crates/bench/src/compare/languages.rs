//! The rows for Lua, Python, TOML and XML.

use super::{Options, Row};
use anyhow::Result;
use std::path::Path;

pub fn rows(_corpus: &Path, _options: &Options) -> Result<Vec<Row>> {
    Ok(Vec::new())
}
