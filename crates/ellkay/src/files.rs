//! The compiler's only contact with the file system.

mod staged;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use ellkay_analysis::resolve::SourceFile;

use self::staged::Staged;
use crate::Error;

/// No grammar is near this size, so a device or a data file named by mistake is refused.
const LONGEST_GRAMMAR: u64 = 256 << 20;

/// Reads a grammar file.
pub fn read_source(path: &Path) -> Result<SourceFile, Error> {
    load(path).map_err(|error| Error::file("read", path, error))
}

pub(crate) fn load(path: &Path) -> io::Result<SourceFile> {
    let mut bytes = Vec::new();
    if File::open(path)?.take(LONGEST_GRAMMAR).read_to_end(&mut bytes)? as u64 == LONGEST_GRAMMAR {
        return Err(io::Error::other("a grammar file must be smaller than 256 MiB"));
    }
    // A pipe has no canonical name.
    let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    Ok(SourceFile { path: path.to_owned(), identity, bytes })
}

/// Writes each text under its name in `folder`, which is made if need be.
///
/// All are written in full under other names before any is changed, so a failure leaves no half of
/// a file. One that exists keeps its links, owner and permissions. One that is up to date is left
/// alone, so that it causes no rebuild.
pub fn write_files<P: AsRef<Path>, T: AsRef<[u8]>>(
    folder: &Path,
    files: impl IntoIterator<Item = (P, T)>,
) -> Result<(), Error> {
    let mut staged = Vec::new();
    for (name, text) in files {
        let (path, text) = (folder.join(name), text.as_ref());
        if path.is_file() && fs::read(&path).is_ok_and(|old| old == text) {
            continue;
        }
        let file = Staged::new(&path, text).map_err(|error| Error::file("write", &path, error))?;
        staged.push((file, path));
    }
    staged.into_iter().try_for_each(|(file, path)| {
        file.commit().map_err(|error| Error::file("write", &path, error))
    })
}
