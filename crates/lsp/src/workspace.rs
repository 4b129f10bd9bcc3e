//! The open documents, the grammar files around them, and the `Project`s that they form.
//!
//! A file that another imports is checked as a part of that one, since it may use its names. To find
//! importers that are not open, the editor's folders are searched.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use ellkay_analysis::Limits;
use ellkay_analysis::resolve::SourceFile;
use ellkay_syntax::{FileId, Span};
use lsp_types::{
    DidChangeTextDocumentParams, Location, TextDocumentItem, TextDocumentPositionParams, Uri,
};

use crate::project::Project;
use crate::{position, uri};

/// The search for grammar files gives up after this many entries, nearest first.
const MOST_ENTRIES: usize = 20_000;
const SKIPPED_FOLDERS: [&str; 2] = ["target", "node_modules"];

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    text: String,
}

pub struct Workspace {
    pub limits: Limits,
    /// By the file's identity.
    pub documents: BTreeMap<PathBuf, Document>,
    /// No project's root is a part of another.
    pub projects: Vec<Project>,
    folders: Vec<PathBuf>,
    /// The files on disk that hold an `@import`, once they have been searched for.
    importers: Option<BTreeSet<PathBuf>>,
    is_stale: bool,
}

impl Workspace {
    pub fn new(folders: impl Iterator<Item = Uri>, limits: Limits) -> Self {
        Workspace {
            limits,
            documents: BTreeMap::new(),
            projects: Vec::new(),
            folders: folders.map(|folder| uri::to_path(&folder)).collect(),
            importers: None,
            is_stale: false,
        }
    }

    pub fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        self.documents.insert(identity_of(&uri), Document { uri, version, text });
        self.rescan();
    }

    pub fn change(&mut self, changes: DidChangeTextDocumentParams) {
        let Some(document) = self.documents.get_mut(&identity_of(&changes.text_document.uri))
        else {
            return;
        };
        document.version = changes.text_document.version;
        for change in changes.content_changes {
            let offset = |position| position::to_offset(&document.text, position);
            let (start, end) =
                change.range.map_or((0, document.text.len()), |r| (offset(r.start), offset(r.end)));
            document.text.replace_range(start..end.max(start), &change.text);
        }
        self.is_stale = true;
    }

    pub fn close(&mut self, uri: &Uri) {
        self.documents.retain(|_, document| document.uri != *uri);
        self.rescan();
    }

    /// Notes that files on disk may have changed.
    pub fn rescan(&mut self) {
        (self.importers, self.is_stale) = (None, true);
    }

    /// Brings the projects up to date, and says whether there was anything to do.
    pub fn refresh(&mut self) -> bool {
        if !std::mem::take(&mut self.is_stale) {
            return false;
        }
        let importers = self.importers.take().unwrap_or_else(|| self.find_importers());
        let mut earlier = std::mem::take(&mut self.projects);
        let mut projects: Vec<Project> = Vec::new();
        let open = self.documents.values().map(|document| uri::to_path(&document.uri));
        for path in open.chain(importers.iter().cloned()) {
            let identity = uri::identity(&path);
            if projects.iter().any(|project| project.file(&identity).is_some()) {
                continue;
            }
            let Ok(root) = self.read(&path) else { continue };
            let mut project = Project::load(root, &mut |path| self.read(path), self.limits);
            if let Some(same) = earlier.iter().position(|old| old.has_same_files(&project)) {
                project = earlier.swap_remove(same);
            }
            projects.retain(|other| project.file(&other.root).is_none());
            projects.push(project);
        }
        (self.projects, self.importers) = (projects, Some(importers));
        true
    }

    /// The editor's text of an open file, and otherwise the disk's.
    fn read(&self, path: &Path) -> Result<SourceFile, String> {
        let identity = uri::identity(path);
        if let Some(Document { text, .. }) = self.documents.get(&identity) {
            // The editor counts a byte order mark that it sends as a column, so a space stands in.
            let text =
                text.strip_prefix('\u{FEFF}').map_or(text.clone(), |rest| format!(" {rest}"));
            return Ok(SourceFile { path: path.to_owned(), identity, bytes: text.into() });
        }
        // Reading a pipe or a terminal would stop the server.
        if !fs::metadata(path).map_err(|error| error.to_string())?.is_file() {
            return Err("it is not a regular file".to_owned());
        }
        ellkay::internal::read_source(path).map_err(|error| error.to_string())
    }

    fn find_importers(&self) -> BTreeSet<PathBuf> {
        // A file outside the editor's folders still has its neighbours searched.
        let beside =
            self.documents.keys().filter(|file| file.is_absolute()).filter_map(|f| f.parent());
        let mut level: BTreeMap<PathBuf, bool> =
            beside.map(|folder| (folder.into(), false)).collect();
        level.extend(self.folders.iter().map(|folder| (uri::identity(folder), true)));
        let (mut found, mut budget) = (BTreeSet::new(), MOST_ENTRIES);
        while !level.is_empty() {
            for (folder, descends) in std::mem::take(&mut level) {
                for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(budget) {
                    budget -= 1;
                    let (path, name) =
                        (entry.path(), entry.file_name().to_string_lossy().into_owned());
                    if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                        if descends && !name.starts_with('.') && !SKIPPED_FOLDERS.contains(&&*name)
                        {
                            level.insert(path, true);
                        }
                    } else if name.ends_with(".grammar") && self.has_import(&path) {
                        found.insert(path);
                    }
                }
            }
        }
        found
    }

    fn has_import(&self, path: &Path) -> bool {
        let text = self.read(path).ok().and_then(|file| ellkay_syntax::decode(&file.bytes).ok());
        text.is_some_and(|text| text.contains("@import"))
    }

    /// The first project that holds a document.
    pub fn find(&self, uri: &Uri) -> Option<(&Project, FileId)> {
        let identity = identity_of(uri);
        self.projects.iter().find_map(|project| Some((project, project.file(&identity)?)))
    }

    /// A position as an empty span.
    pub fn cursor(&self, place: &TextDocumentPositionParams) -> Option<(&Project, Span)> {
        let (project, file) = self.find(&place.text_document.uri)?;
        let offset = position::to_offset(project.sources.text(file), place.position);
        Some((project, Span { file, start: offset, end: offset }))
    }

    /// The editor's own spelling, for an open file.
    pub fn uri(&self, identity: &Path) -> Option<Uri> {
        self.documents
            .get(identity)
            .map(|open| open.uri.clone())
            .or_else(|| uri::from_path(identity))
    }

    pub fn location(&self, project: &Project, span: Span) -> Option<Location> {
        Some(Location::new(self.uri(project.identity(span.file)?)?, project.range(span)))
    }
}

pub fn identity_of(uri: &Uri) -> PathBuf {
    uri::identity(&uri::to_path(uri))
}
