//! Keeps a compiled grammar in step with its files.
//!
//! Contents are compared, since a time stamp can miss a quick second save, and not every editor
//! reports changes.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use ellkay::Grammar;
use ellkay::internal::{Compilation, Settings, compile_with_loader, interpreter, read_source};
use ellkay_analysis::grammar::Token;
use ellkay_analysis::resolve::SourceFile;
use ellkay_lowering::highlight::Highlights;

/// A grammar that compiled.
pub struct Language {
    pub grammar: Grammar,
    pub highlights: Highlights,
    /// By id.
    pub tokens: Vec<Token>,
}

pub struct Loader {
    root: PathBuf,
    settings: Settings,
    /// What the last compilation got for each file that it asked for.
    inputs: BTreeMap<PathBuf, Option<Vec<u8>>>,
    /// The last version that compiled.
    pub language: Option<Language>,
    /// Why the present version does not.
    pub fault: Option<String>,
}

impl Loader {
    pub fn new(root: PathBuf, settings: Settings) -> Self {
        Loader { root, settings, inputs: BTreeMap::new(), language: None, fault: None }
    }

    pub fn name(&self) -> String {
        self.root.display().to_string()
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.inputs.keys().chain([&self.root]).map(PathBuf::as_path)
    }

    /// Whether it has never loaded.
    pub fn is_new(&self) -> bool {
        self.inputs.is_empty()
    }

    pub fn is_stale(&self) -> bool {
        let has_changed =
            |(path, bytes): (&PathBuf, _)| &read(path).ok().map(|it| it.bytes) != bytes;
        self.is_new() || self.inputs.iter().any(has_changed)
    }

    pub fn load(&mut self) {
        let mut inputs = BTreeMap::new();
        let mut noting = |path: &Path| {
            let file = read(path);
            // If it changes between two readings, the first shows that.
            let bytes = || file.as_ref().ok().map(|file| file.bytes.clone());
            inputs.entry(path.to_owned()).or_insert_with(bytes);
            file
        };
        let language = noting(&self.root).and_then(|root| {
            let compilation = compile_with_loader(root, &mut noting, &self.settings);
            let done = compilation.compiled.as_ref().ok_or_else(|| self.summary(&compilation))?;
            Ok(Language {
                grammar: interpreter(&done.table),
                highlights: done.lexicon.highlights(&done.grammar),
                tokens: done.grammar.tokens.raw.clone(),
            })
        });
        self.inputs = inputs;
        self.fault = language.map(|language| self.language = Some(language)).err();
    }

    /// The first error with its place, and how many others there are.
    fn summary(&self, Compilation { sources, diagnostics, .. }: &Compilation) -> String {
        let mut errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        let Some(first) = errors.next() else { return format!("{} has errors", self.name()) };
        let place = first.labels.first().map_or(self.name(), |label| {
            let (line, column) = sources.line_column(label.span.file, label.span.start);
            format!("{}:{line}:{column}", sources.name(label.span.file))
        });
        match errors.count() {
            0 => format!("{place}: {}", first.message),
            more => format!("{place}: {} (and {more} more)", first.message),
        }
    }
}

fn read(path: &Path) -> Result<SourceFile, String> {
    // Reading a pipe or a terminal would stop the server.
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return Err(format!("{} is not a regular file", path.display()));
    }
    read_source(path).map_err(|error| error.to_string())
}
