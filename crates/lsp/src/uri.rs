//! Between the editor's URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~').remove(b':');

/// A document that is no file, such as `untitled:1`, gets its URI as a path, where nothing is found.
pub fn to_path(uri: &Uri) -> PathBuf {
    let Some(rest) = uri.as_str().strip_prefix("file:") else { return uri.as_str().into() };
    let rest = match rest.strip_prefix("//localhost").or(rest.strip_prefix("//")) {
        Some(local) if local.starts_with('/') => local,
        _ => rest,
    };
    let bytes: Vec<u8> = percent_decode_str(rest).collect();
    #[cfg(unix)]
    return <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into();
    #[cfg(not(unix))]
    {
        let has_drive = bytes.get(2) == Some(&b':');
        String::from_utf8_lossy(&bytes[usize::from(has_drive)..]).into_owned().into()
    }
}

pub fn from_path(path: &Path) -> Option<Uri> {
    let mut bytes = path.as_os_str().as_encoded_bytes().to_vec();
    if cfg!(windows) {
        let plain = bytes.strip_prefix(br"\\?\").unwrap_or(&bytes).iter();
        bytes =
            [b'/'].into_iter().chain(plain.map(|&b| if b == b'\\' { b'/' } else { b })).collect();
    }
    format!("file://{}", percent_encode(&bytes, ESCAPED)).parse().ok()
}

/// The same for every path to one file, even one that is not saved yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
}
