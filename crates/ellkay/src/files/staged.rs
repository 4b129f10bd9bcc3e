//! Giving a file new contents, whole or not at all, with its links, owner and permissions kept.
//!
//! The contents are first written under another name. Renaming that over the file is atomic, but
//! makes a different file: one that hard links do not lead to, and whose owner only some users may
//! set. Where that would show, the file is overwritten in place instead.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

/// New contents that have not yet touched their file. Dropping this leaves no trace of them.
pub(super) struct Staged {
    copy: TempPath,
    target: PathBuf,
    in_place: bool,
}

impl Staged {
    pub fn new(path: &Path, contents: &[u8]) -> io::Result<Staged> {
        let target = behind_links(path)?;
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it exists and is not a regular file"));
        }
        let folder = target.parent().filter(|folder| *folder != Path::new(""));
        let folder = folder.unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        // The usual permissions, where a temporary file would get private ones.
        let mut builder = tempfile::Builder::new();
        let mut copy = builder.prefix(".ellkay").make_in(folder, |path| File::create_new(path))?;
        let in_place = old.as_ref().is_some_and(|old| !take_identity(copy.as_file(), old));
        if let Some(old) = old {
            copy.as_file().set_permissions(old.permissions())?;
        }
        copy.write_all(contents)?;
        if in_place {
            // It is the only whole copy while the file is being overwritten.
            copy.as_file().sync_all()?;
            // A refusal must come now, before any other file has changed.
            open_in_place(&target)?;
        }
        Ok(Staged { copy: copy.into_temp_path(), target, in_place })
    }

    pub fn commit(self) -> io::Result<()> {
        if !self.in_place {
            return self.copy.persist(&self.target).map_err(|failure| failure.error);
        }
        let (mut file, mut old) = (open_in_place(&self.target)?, Vec::new());
        file.read_to_end(&mut old)?;
        let Err(error) = overwrite(&mut file, old.len(), &fs::read(&self.copy)?) else {
            return Ok(());
        };
        if overwrite(&mut file, old.len(), &old).is_ok() {
            return Err(error);
        }
        let copy = self.copy.keep().map_err(|failure| failure.error)?;
        let message = format!("{error}; it may be damaged, and {} is a whole copy", copy.display());
        Err(io::Error::new(error.kind(), message))
    }
}

/// Renaming over a symbolic link would replace the link. The file behind it need not exist yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..=MOST_LINKS {
        let Ok(next) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(next);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

/// Gives `copy` the old file's owner and group, and tells whether it can then take that file's place.
#[cfg(unix)]
fn take_identity(copy: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};

    let owner = |file: &Metadata| (file.uid(), file.gid());
    old.nlink() == 1
        && (copy.metadata().is_ok_and(|new| owner(&new) == owner(old))
            || fchown(copy, Some(old.uid()), Some(old.gid())).is_ok())
}

/// Here the standard library can neither count a file's links nor set its owner.
#[cfg(not(unix))]
fn take_identity(_: &File, _: &Metadata) -> bool {
    false
}

fn open_in_place(path: &Path) -> io::Result<File> {
    OpenOptions::new().read(true).write(true).open(path)
}

/// Writes what lies past the old end first, so that a full disk shows before an old byte is lost.
fn overwrite(file: &mut File, old_length: usize, contents: &[u8]) -> io::Result<()> {
    let (within, past) = contents.split_at(old_length.min(contents.len()));
    file.seek(SeekFrom::Start(old_length as u64))?;
    file.write_all(past)?;
    file.rewind()?;
    file.write_all(within)?;
    file.set_len(contents.len() as u64)?;
    file.sync_all()
}
