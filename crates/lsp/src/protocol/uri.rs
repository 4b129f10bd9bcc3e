//! Between the editor's URIs and paths.
//!
//! Editors send URIs that `Uri` refuses, with a bare `[`, `|` or space, and know a document only by
//! their own spelling. So a `Uri` in the server is a wrapper: the spelling with all its punctuation
//! escaped once more. Messages are wrapped as they arrive and unwrapped as they leave.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~').remove(b':');

fn wrap(spelling: &str) -> String {
    percent_encode(spelling.as_bytes(), NON_ALPHANUMERIC).to_string()
}

fn unwrap(wrapped: &str) -> String {
    percent_decode_str(wrapped).decode_utf8_lossy().into_owned()
}

pub fn wrap_all(message: &mut Value) {
    convert_all(message, wrap);
}

pub fn unwrap_all(message: &mut Value) {
    convert_all(message, unwrap);
}

/// The protocol has URIs in fields such as `uri` and `rootUri`, and as the keys of `changes`.
fn convert_all(json: &mut Value, convert: fn(&str) -> String) {
    match json {
        Value::Array(items) => items.iter_mut().for_each(|item| convert_all(item, convert)),
        Value::Object(fields) => {
            for (key, value) in fields {
                match value {
                    Value::String(uri) if key == "uri" || key.ends_with("Uri") => {
                        *uri = convert(uri)
                    }
                    Value::Object(by_uri) if key == "changes" => {
                        let entries = std::mem::take(by_uri).into_iter();
                        by_uri.extend(entries.map(|(uri, edits)| (convert(&uri), edits)));
                        // They come from a hash table.
                        by_uri.sort_keys();
                    }
                    _ => convert_all(value, convert),
                }
            }
        }
        _ => {}
    }
}

/// From a field of a message that has been wrapped.
pub fn read(field: &Value) -> Option<Uri> {
    field.as_str()?.parse().ok()
}

/// As the editor writes it.
pub fn spelling(uri: &Uri) -> String {
    unwrap(uri.as_str())
}

/// A document that is no file, such as `untitled:1`, gets its URI as a path, where nothing is found.
pub fn to_path(uri: &Uri) -> PathBuf {
    let spelling = spelling(uri);
    let Some(rest) = spelling.strip_prefix("file:") else { return spelling.into() };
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
    wrap(&format!("file://{}", percent_encode(&bytes, ESCAPED))).parse().ok()
}

/// A pattern for the files of this one's name, in any folder.
pub fn glob_for_name(path: &Path) -> Option<String> {
    // Patterns have no escapes, but `?` matches any character.
    let name = path.file_name()?.to_string_lossy().replace(['*', '[', ']', '{', '}'], "?");
    Some(format!("**/{name}"))
}

/// The same for every path to one file, even one that is not saved yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
}
