//! What Node makes of the folder that a tree-sitter grammar is exported to.

use std::fs;
use std::path::{Path, PathBuf};

use ellkay_codegen::tree_sitter::{self, ModuleSystem};

/// The module system under which Node will load a `grammar.js` in `folder`.
///
/// `tree-sitter init` declares ES modules in its later versions, and nothing in 0.25. Where nothing is
/// declared a recent Node loads either, so an export that comes before `init` is an ES module.
pub fn module_system(folder: &Path) -> ModuleSystem {
    let read = |path: PathBuf| path.is_file().then(|| fs::read(path).ok()).flatten();
    let read = |path| read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let folder = real_path(folder);
    let manifest = folder.ancestors().find_map(|folder| read(folder.join("package.json")));
    let manifest: Option<serde_json::Value> =
        manifest.and_then(|text| serde_json::from_str(text.trim_start_matches('\u{feff}')).ok());
    let existing = read(folder.join(tree_sitter::FILE_NAME)).and_then(|it| ModuleSystem::of(&it));
    match (manifest.as_ref().and_then(|manifest| manifest["type"].as_str()), existing) {
        (Some("module"), _) => ModuleSystem::EcmaScript,
        (Some("commonjs"), _) => ModuleSystem::CommonJs,
        (_, Some(existing)) => existing,
        _ if folder.join("package.json").exists() => ModuleSystem::CommonJs,
        _ => ModuleSystem::EcmaScript,
    }
}

/// The canonical form of a path whose end may not exist yet.
fn real_path(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    let resolve =
        |start: &Path| Some(start.canonicalize().ok()?.join(path.strip_prefix(start).ok()?));
    path.ancestors().find_map(resolve).unwrap_or(path.clone())
}
