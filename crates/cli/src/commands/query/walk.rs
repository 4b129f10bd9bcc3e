//! The files that the paths on the command line stand for, in a stable order.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, iter};

use ignore::WalkBuilder;
use ignore::overrides::{Override, OverrideBuilder};

use crate::input::is_stdin;
use crate::outcome::Failure;

#[derive(clap::Args)]
#[command(next_help_heading = "Files in folders")]
pub struct WalkFlags {
    /// Search only the files that match, or with `!` all others; it may be repeated
    #[arg(long, short)]
    glob: Vec<String>,
    /// Search hidden files and folders too
    #[arg(long)]
    hidden: bool,
    /// Search what `.gitignore` and `.ignore` files leave out too
    #[arg(long)]
    no_ignore: bool,
}

pub enum Found {
    /// A path that was named is searched whatever it holds.
    File {
        path: PathBuf,
        is_named: bool,
    },
    Unreadable(Failure),
    /// An ignore file has a mistake.
    Warning(String),
}

type Files<'a> = Box<dyn Iterator<Item = Found> + Send + 'a>;

impl WalkFlags {
    pub fn files<'a>(&'a self, paths: Vec<&'a PathBuf>) -> Result<Files<'a>, Failure> {
        let globs = self.globs().map_err(|error| Failure::new(format!("`--glob`: {error}")))?;
        Ok(Box::new(paths.into_iter().flat_map(move |path| -> Files {
            match !is_stdin(path) && path.is_dir() {
                true => Box::new(self.walk(path, globs.clone())),
                false => Box::new(iter::once(Found::File { path: path.clone(), is_named: true })),
            }
        })))
    }

    fn globs(&self) -> Result<Override, ignore::Error> {
        let mut builder = OverrideBuilder::new(env::current_dir().unwrap_or_default());
        for glob in &self.glob {
            builder.add(glob)?;
        }
        builder.build()
    }

    fn walk(&self, folder: &Path, globs: Override) -> impl Iterator<Item = Found> + use<> {
        let mut builder = WalkBuilder::new(folder);
        builder.standard_filters(!self.no_ignore).hidden(!self.hidden).overrides(globs);
        builder.sort_by_file_name(Ord::cmp).build().filter_map(|entry| match entry {
            Err(error) if error.is_io() => Some(Found::Unreadable(unreadable(&error))),
            Err(error) => Some(Found::Warning(error.to_string())),
            // Links are not followed, and reading a pipe or a device might never end.
            Ok(entry) if entry.file_type().is_some_and(|it| it.is_file()) => {
                Some(Found::File { path: entry.into_path(), is_named: false })
            }
            Ok(entry) => entry.error().map(|error| Found::Warning(error.to_string())),
        })
    }
}

/// The walker's own message names the folder twice.
fn unreadable(error: &ignore::Error) -> Failure {
    Failure::new(match (error, error.io_error().and_then(Error::source)) {
        (ignore::Error::WithPath { path, .. }, Some(cause)) => {
            format!("cannot read {}: {cause}", path.display())
        }
        _ => format!("cannot read {error}"),
    })
}
