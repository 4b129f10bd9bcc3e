//! Reads the files to time.

use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};

/// Folders of real files. A language without one gets no rows.
#[derive(clap::Args)]
pub struct Sources {
    /// A folder of Python sources
    #[arg(long, value_name = "FOLDER")]
    pub python: Option<PathBuf>,
    /// A folder of Java sources
    #[arg(long, value_name = "FOLDER")]
    pub java: Option<PathBuf>,
    /// A folder of JavaScript sources
    #[arg(long, value_name = "FOLDER")]
    pub javascript: Option<PathBuf>,
    /// A folder of Go sources
    #[arg(long, value_name = "FOLDER")]
    pub go: Option<PathBuf>,
}

/// Texts that are timed together, each parsed on its own.
#[derive(Clone)]
pub struct Sample {
    pub name: String,
    pub texts: Vec<String>,
}

impl Sample {
    pub fn bytes(&self) -> usize {
        self.texts.iter().map(String::len).sum()
    }
}

/// One sample for each file with this extension.
pub fn each_file(folder: &Path, extension: &str) -> Result<Vec<Sample>> {
    let sample = |path: PathBuf| {
        let text = fs::read_to_string(&path).with_context(|| cannot_read(&path))?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Sample { name, texts: vec![text] })
    };
    files(folder, extension)?.into_iter().map(sample).collect()
}

/// One sample of all UTF-8 files with this extension.
#[cfg(feature = "languages")]
pub fn all_files(folder: &Path, extension: &str) -> Result<Sample> {
    let mut texts = Vec::new();
    for path in files(folder, extension)? {
        texts.extend(String::from_utf8(fs::read(&path).with_context(|| cannot_read(&path))?));
    }
    Ok(Sample { name: format!("*.{extension}"), texts })
}

/// The files at any depth, in order of path. Links are left out, so that none counts twice.
pub fn files(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    let mut folders = vec![folder.to_owned()];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(&folder).with_context(|| cannot_read(&folder))? {
            let entry = entry?;
            let (path, kind) = (entry.path(), entry.file_type()?);
            if kind.is_dir() {
                folders.push(path);
            } else if kind.is_file() && path.extension().is_some_and(|own| own == extension) {
                found.push(path);
            }
        }
    }
    ensure!(!found.is_empty(), "there is no .{extension} file in {}", folder.display());
    found.sort();
    Ok(found)
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", path.display())
}
