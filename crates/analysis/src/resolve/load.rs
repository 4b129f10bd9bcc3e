//! A root file to the syntax trees of it and of all that it imports, each read once.

use std::path::{Path, PathBuf};

use ellkay_syntax::ast::{self, Item, ItemKind};
use ellkay_syntax::{Diagnostic, FileId, Sources, Span};
use rustc_hash::FxHashMap;

use super::diagnostics;
use crate::Limits;

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The name that diagnostics show. Imports are relative to its folder.
    pub path: PathBuf,
    /// The same for every path to one file, such as its canonical path.
    pub identity: PathBuf,
    pub bytes: Vec<u8>,
}

/// Reads the file at a path, or says why it cannot.
pub type Loader<'a> = dyn FnMut(&Path) -> Result<SourceFile, String> + 'a;

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The root first, unless it could not be decoded.
    pub files: Vec<LoadedFile>,
    /// From the path in an `@import` to the index in `files`.
    pub imports: FxHashMap<Span, usize>,
    /// Whether some file could not be read, or has syntax errors.
    pub is_broken: bool,
}

#[derive(Clone, Debug)]
pub struct LoadedFile {
    pub id: FileId,
    pub path: PathBuf,
    pub identity: PathBuf,
    pub syntax: ast::File,
}

/// The first half of `resolve`. It gives whatever could be read, even after errors.
pub fn load(
    root: SourceFile,
    loader: &mut Loader,
    limits: &Limits,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Program {
    let reported = diagnostics.len();
    let mut program = Program::default();
    let mut seen: FxHashMap<PathBuf, Option<usize>> = FxHashMap::default();
    let mut add = |file: SourceFile, files: &mut Vec<LoadedFile>, diagnostics: &mut Vec<_>| {
        *seen.entry(file.identity.clone()).or_insert_with(|| {
            files.push(parse(file, limits, sources, diagnostics)?);
            Some(files.len() - 1)
        })
    };
    add(root, &mut program.files, diagnostics);

    let mut next = 0;
    while let Some(importer) = program.files.get(next) {
        next += 1;
        let folder = importer.path.parent().unwrap_or(Path::new("")).to_owned();
        let mut imports = Vec::new();
        find_imports(&importer.syntax.items, &mut imports);
        for (written, span) in imports {
            let path: PathBuf = folder.join(&written).components().collect();
            match loader(&path) {
                Ok(file) => {
                    let index = add(file, &mut program.files, diagnostics);
                    program.imports.extend(index.map(|index| (span, index)));
                }
                Err(cause) => diagnostics.push(diagnostics::cannot_import(span, &path, &cause)),
            }
        }
    }
    program.is_broken = diagnostics.len() > reported;
    program
}

fn parse(
    SourceFile { path, identity, bytes }: SourceFile,
    limits: &Limits,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<LoadedFile> {
    let name = path.display().to_string();
    let text = ellkay_syntax::decode(&bytes)
        .map_err(|problem| diagnostics.push(problem.report(&name, sources)))
        .ok()?;
    let id = sources.add(name, text);
    let syntax = ellkay_syntax::parse(id, sources.text(id), limits.max_nesting, diagnostics);
    Some(LoadedFile { id, path, identity, syntax })
}

fn find_imports(items: &[Item], imports: &mut Vec<(String, Span)>) {
    for item in items {
        match &item.kind {
            ItemKind::Import(path, span) => imports.push((path.clone(), *span)),
            ItemKind::Block(inner) => find_imports(inner, imports),
            _ => {}
        }
    }
}
