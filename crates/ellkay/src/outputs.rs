//! Writing generated files into a folder that may hold others of their names.

use std::path::{Path, PathBuf};
use std::{fs, io};

use ellkay_codegen::{File, Origin};

use crate::Error;
use crate::files::write_files;

/// Writes the files, and gives a warning for each that replaces anything but its own older version.
///
/// Another grammar's file can be generated again. Any other cannot, so it is first copied aside.
pub fn write_generated(folder: &Path, files: &[File]) -> Result<Vec<String>, Error> {
    let (mut backups, mut warnings) = (Vec::new(), Vec::new());
    for file in files {
        let path = folder.join(&file.name);
        let Some(old) = read_existing(&path)? else { continue };
        let path = path.display();
        match Origin::of(&String::from_utf8_lossy(&old)) {
            origin if origin == Origin::of(&file.text) => {}
            Origin::Grammar(stem) => {
                warnings.push(format!("replaced {path}, which came from the grammar {stem:?}"));
            }
            Origin::Foreign if !old.trim_ascii().is_empty() => {
                let name = backup_name(folder, &file.name, &old)?;
                warnings.push(format!(
                    "replaced {path}, which Ellkay did not generate; the old file is kept as {}",
                    folder.join(&name).display()
                ));
                backups.push((name, old));
            }
            Origin::Foreign | Origin::UnknownGrammar => {}
        }
    }
    let backups = backups.iter().map(|(name, old)| (name, &old[..]));
    write_files(folder, backups.chain(files.iter().map(|it| (&it.name, it.text.as_bytes()))))?;
    Ok(warnings)
}

/// Writes a file that people go on to edit. If it holds something else, that is first copied aside, to
/// the path that is returned.
pub fn write_keeping_old(path: &Path, text: &str) -> Result<Option<PathBuf>, Error> {
    let old = read_existing(path)?.filter(|old| old != text.as_bytes() && !old.is_empty());
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let backup = old.as_ref().map(|old| backup_name(&path.with_file_name(""), &name, old));
    let backup = backup.transpose()?.map(|name| path.with_file_name(name));
    let kept = backup.as_deref().zip(old.as_deref());
    write_files(Path::new(""), kept.into_iter().chain([(path, text.as_bytes())]))?;
    Ok(backup)
}

/// The grammar beside `grammar` that the file at `path` came from, if that is another one.
pub fn other_grammar_of(path: &Path, grammar: &Path) -> Result<Option<PathBuf>, Error> {
    let old = read_existing(path)?.unwrap_or_default();
    let Origin::Grammar(stem) = Origin::of(&String::from_utf8_lossy(&old)) else { return Ok(None) };
    let extension = grammar.extension().map(|it| format!(".{}", it.display()));
    let other = grammar.with_file_name(stem + &extension.unwrap_or_default());
    let is_another = other.is_file() && other.canonicalize().ok() != grammar.canonicalize().ok();
    Ok(is_another.then_some(other))
}

/// Reading a pipe could block, and `write_files` reports whatever is not a regular file.
fn read_existing(path: &Path) -> Result<Option<Vec<u8>>, Error> {
    let bytes: Option<io::Result<_>> = path.is_file().then(|| fs::read(path));
    bytes.transpose().map_err(|error| Error::file("read", path, error))
}

/// The first of `NAME.orig`, `NAME.orig2` and so on that is free, or holds `bytes` already.
fn backup_name(folder: &Path, name: &str, bytes: &[u8]) -> Result<String, Error> {
    let (mut backup, mut number) = (format!("{name}.orig"), 1);
    loop {
        let path = folder.join(&backup);
        if path.symlink_metadata().is_err() || read_existing(&path)?.as_deref() == Some(bytes) {
            return Ok(backup);
        }
        number += 1;
        backup = format!("{name}.orig{number}");
    }
}
