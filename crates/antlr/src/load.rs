//! Files to one `Grammar`: the parser, its lexer, and what each of them imports.
//!
//! As in ANTLR, the rules of an imported file come after those of the file that imports it, and of
//! two rules with one name the first counts.

use std::path::{Path, PathBuf};

use ellkay_syntax::{Diagnostic, Sources, decode};
use rustc_hash::FxHashMap;

use crate::g4::ast::{File, FileKind, Item, ItemKind, Name, Rule};
use crate::{diagnostics, g4, has_errors};

pub struct SourceFile {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

/// Reads a file, or says why it cannot.
pub type Loader<'a> = dyn FnMut(&Path) -> Result<Vec<u8>, String> + 'a;

pub struct Grammar {
    /// The parser's first.
    pub files: Vec<File>,
    /// Whether a literal in a rule declares a token, as it does in a combined grammar.
    pub is_combined: bool,
    pub is_caseless: bool,
}

impl Grammar {
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.files.iter().flat_map(|file| &file.items)
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.items().filter_map(|item| match &item.kind {
            ItemKind::Rule(rule) => Some(rule),
            _ => None,
        })
    }

    pub fn parser_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules().filter(|rule| !rule.is_token())
    }
}

struct Shelf<'a, 'l> {
    /// Read, and not yet part of the grammar.
    waiting: Vec<(PathBuf, File)>,
    placed: Vec<File>,
    /// Every name that was asked for, which need not be that of the grammar in its file.
    asked: Vec<String>,
    loader: &'a mut Loader<'l>,
    sources: &'a mut Sources,
    found: &'a mut Vec<Diagnostic>,
}

pub fn load(
    given: Vec<SourceFile>,
    loader: &mut Loader,
    sources: &mut Sources,
    found: &mut Vec<Diagnostic>,
) -> Option<Grammar> {
    let mut shelf = Shelf {
        waiting: Vec::new(),
        placed: Vec::new(),
        asked: Vec::new(),
        loader,
        sources,
        found,
    };
    let read: Vec<_> = given.into_iter().map(|source| shelf.read(source)).collect();
    shelf.waiting = read.into_iter().collect::<Option<_>>()?;

    let root = shelf.take_root(|kind| kind != FileKind::Lexer);
    let root = root.or_else(|| shelf.take_root(|_| true));
    // Files that import each other in a circle have no root.
    let (path, root) = root.or_else(|| shelf.waiting.pop())?;
    let (kind, mut is_caseless) = (root.kind, root.is_caseless);
    let (name, vocabulary) = (root.name.clone(), root.vocabulary.clone());
    shelf.place(path.clone(), root)?;
    if kind == FileKind::Parser {
        let (path, lexer) = match (shelf.take_root(|kind| kind == FileKind::Lexer), vocabulary) {
            (Some(lexer), _) => lexer,
            (None, Some(vocabulary)) => shelf.fetch(&vocabulary, &path)?,
            (None, None) => {
                shelf.found.push(diagnostics::no_lexer(&name));
                return None;
            }
        };
        is_caseless = lexer.is_caseless;
        shelf.place(path, lexer)?;
    }
    let Shelf { waiting, placed: mut files, .. } = shelf;
    found.extend(waiting.iter().map(|(_, file)| diagnostics::unrelated_file(&file.name, &name)));
    drop_overridden_rules(&mut files, found);
    let grammar = Grammar { files, is_combined: kind == FileKind::Combined, is_caseless };
    if grammar.rules().all(|rule| rule.is_fragment) {
        found.push(diagnostics::misplaced(name.span, "the grammar has no rules"));
    }
    let host_code = grammar.items().flat_map(|item| &item.host_code);
    found.extend(host_code.map(|&(span, what)| diagnostics::host_code(span, what)));
    (!has_errors(found)).then_some(grammar)
}

impl Shelf<'_, '_> {
    fn read(&mut self, SourceFile { path, bytes }: SourceFile) -> Option<(PathBuf, File)> {
        let name = path.display().to_string();
        let parsed = match decode(&bytes) {
            Ok(text) => {
                let id = self.sources.add(name, text);
                g4::parse(id, self.sources.text(id)).map_err(|error| *error)
            }
            Err(problem) => Err(problem.report(&name, self.sources)),
        };
        parsed.map(|file| (path, file)).map_err(|error| self.found.push(error)).ok()
    }

    /// A waiting file of a wanted kind that no other imports.
    fn take_root(&mut self, is_wanted: impl Fn(FileKind) -> bool) -> Option<(PathBuf, File)> {
        let files = || self.waiting.iter().map(|(_, file)| file);
        let is_imported = |name: &str| files().flat_map(|it| &it.imports).any(|it| it.text == name);
        let index = files().position(|it| is_wanted(it.kind) && !is_imported(&it.name.text))?;
        Some(self.waiting.remove(index))
    }

    /// The grammar of that name, from among the given files or else from beside `user`.
    fn fetch(&mut self, name: &Name, user: &Path) -> Option<(PathBuf, File)> {
        if let Some(index) = self.waiting.iter().position(|it| it.1.name.text == name.text) {
            return Some(self.waiting.remove(index));
        }
        let path = user.with_file_name("").join(format!("{}.g4", name.text));
        match (self.loader)(&path) {
            Ok(bytes) => self.read(SourceFile { path, bytes }),
            Err(why) => {
                self.found.push(diagnostics::missing_file(name, &why));
                None
            }
        }
    }

    /// Adds a file, and then all that it imports, depth first.
    fn place(&mut self, path: PathBuf, file: File) -> Option<()> {
        let mut pending: Vec<(Name, PathBuf)> = Vec::new();
        let mut next = Some((path, file));
        while let Some((path, file)) = next.take() {
            pending.extend(file.imports.iter().rev().map(|name| (name.clone(), path.clone())));
            self.asked.push(file.name.text.clone());
            self.placed.push(file);
            while let Some((name, user)) = pending.pop() {
                if !self.asked.contains(&name.text) {
                    next = Some(self.fetch(&name, &user)?);
                    self.asked.push(name.text);
                    break;
                }
            }
        }
        Some(())
    }
}

fn drop_overridden_rules(files: &mut [File], found: &mut Vec<Diagnostic>) {
    let mut first_spans = FxHashMap::default();
    for file in files {
        file.items.retain(|item| {
            let ItemKind::Rule(Rule { name, .. }) = &item.kind else { return true };
            let first = *first_spans.entry(name.text.clone()).or_insert(name.span);
            if first != name.span && first.file == name.span.file {
                found.push(diagnostics::duplicate(name, first));
            }
            first == name.span
        });
    }
}
