//! One grammar: a root file with its imports, parsed at once and compiled when first asked.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use ellkay_analysis::decide::{self, Analysis};
use ellkay_analysis::grammar::Grammar;
use ellkay_analysis::resolve::{self, Loader, Program, SourceFile};
use ellkay_analysis::{Limits, lexers};
use ellkay_syntax::{Diagnostic, FileId, Sources, Span};
use lsp_types::Range;

use super::index::Index;
use crate::protocol::position::{Encoding, Lines};

pub struct Project {
    /// The root file's identity.
    pub root: PathBuf,
    pub sources: Sources,
    pub program: Program,
    syntax_errors: Vec<Diagnostic>,
    limits: Limits,
    index: OnceCell<Index>,
    checked: OnceCell<Checked>,
}

pub struct Checked {
    pub diagnostics: Vec<Diagnostic>,
    pub grammar: Option<Grammar>,
    pub analysis: Option<Analysis>,
}

impl Project {
    pub fn load(root: SourceFile, loader: &mut Loader, limits: Limits) -> Self {
        let (mut sources, mut syntax_errors) = (Sources::new(), Vec::new());
        let identity = root.identity.clone();
        let program = resolve::load(root, loader, &limits, &mut sources, &mut syntax_errors);
        let (index, checked) = (OnceCell::new(), OnceCell::new());
        Project { root: identity, sources, program, syntax_errors, limits, index, checked }
    }

    /// If so, what has been worked out for one holds for the other.
    pub fn has_same_files(&self, other: &Project) -> bool {
        fn files(project: &Project) -> impl Iterator<Item = (&Path, &str)> {
            let files = project.program.files.iter();
            files.map(|file| (file.identity.as_path(), project.sources.text(file.id)))
        }
        self.root == other.root
            && self.syntax_errors == other.syntax_errors
            && self.program.imports == other.program.imports
            && files(self).eq(files(other))
    }

    pub fn file(&self, identity: &Path) -> Option<FileId> {
        self.program.files.iter().find(|file| file.identity == identity).map(|file| file.id)
    }

    /// Nothing for a file that could not be decoded.
    pub fn identity(&self, id: FileId) -> Option<&Path> {
        self.program.files.iter().find(|file| file.id == id).map(|file| file.identity.as_path())
    }

    /// The name of a file that could not be decoded.
    pub fn undecodable_file(&self) -> Option<&str> {
        let file = self.sources.files().find(|&file| self.identity(file).is_none())?;
        Some(self.sources.name(file))
    }

    pub fn text(&self, span: Span) -> &str {
        &self.sources.text(span.file)[span.start..span.end]
    }

    pub fn lines(&self, file: FileId) -> Lines<'_> {
        Lines::new(&self.sources, file, Encoding::Utf16)
    }

    pub fn range(&self, span: Span) -> Range {
        self.lines(span.file).range(span.start..span.end)
    }

    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(&self.program, &self.sources))
    }

    pub fn checked(&self) -> &Checked {
        self.checked.get_or_init(|| {
            let (limits, mut diagnostics) = (&self.limits, self.syntax_errors.clone());
            let resolved = resolve::resolve_program(&self.program, limits, &mut diagnostics);
            let analysis = resolved.as_ref().and_then(|resolved| {
                let lexers = lexers::build(resolved, limits, Default::default(), &mut diagnostics)?;
                let sample = |token| lexers.sample(token);
                decide::analyse(&resolved.grammar, limits, &sample, &mut diagnostics)
            });
            Checked { diagnostics, grammar: resolved.map(|resolved| resolved.grammar), analysis }
        })
    }
}
