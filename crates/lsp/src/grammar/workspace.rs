//! The open documents, the grammar files around them, and the `Project`s that they form.
//!
//! A file that another imports is checked as a part of that one, since it may use its names. To find
//! importers that are not open, the editor's folders are searched.
//!
//! An editor tells of changes on disk late or never, so each refresh reads the projects' files again
//! and compares their bytes. Their dates could miss a change.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use ellkay_analysis::Limits;
use ellkay_analysis::resolve::SourceFile;
use ellkay_syntax::{FileId, Span};
use lsp_types::{Location, TextDocumentPositionParams, Uri};

use super::project::Project;
use crate::protocol::client::Client;
use crate::protocol::documents::{Document, Documents};
use crate::protocol::uri;

/// The search for grammar files gives up after this many entries, nearest first.
const MOST_ENTRIES: usize = 20_000;
const SKIPPED_FOLDERS: [&str; 2] = ["target", "node_modules"];
const EXTENSION: &str = ".grammar";

/// A file's identity and bytes, or why it could not be read.
type Contents = Result<(PathBuf, Vec<u8>), String>;

pub struct Workspace {
    pub client: Client,
    pub limits: Limits,
    /// By the file's identity.
    pub documents: BTreeMap<PathBuf, Document>,
    /// No project's root is a part of another.
    pub projects: Vec<Project>,
    /// What the projects were made from, by the path that was asked for.
    inputs: BTreeMap<PathBuf, Contents>,
    /// The files on disk that hold an `@import`.
    importers: BTreeSet<PathBuf>,
    is_search_due: bool,
}

impl Workspace {
    pub fn new(client: Client, limits: Limits) -> Self {
        Workspace {
            client,
            limits,
            documents: BTreeMap::new(),
            projects: Vec::new(),
            inputs: BTreeMap::new(),
            importers: BTreeSet::new(),
            is_search_due: false,
        }
    }

    /// Makes the next refresh search for importers.
    pub fn search_again(&mut self) {
        self.is_search_due = true;
    }

    /// Brings the projects up to date, and says whether there was anything to do.
    ///
    /// Through links, several documents can be one file. `subject` then stands for it, or else the
    /// one that changed last.
    pub fn refresh(&mut self, documents: &Documents, subject: Option<&Document>) -> bool {
        let mut open: Vec<&Document> = documents.iter().collect();
        open.sort_by_key(|document| document.revision);
        let earlier = std::mem::take(&mut self.documents);
        for document in open.into_iter().chain(subject) {
            self.documents.insert(identity_of(&document.uri), document.clone());
        }
        let mut is_stale = self.documents != earlier
            || self.inputs.iter().any(|(path, contents)| self.read(path) != *contents);
        if std::mem::take(&mut self.is_search_due) {
            let importers = self.find_importers();
            is_stale |= importers != self.importers;
            self.importers = importers;
        }
        if is_stale {
            self.load_projects();
        }
        is_stale
    }

    fn load_projects(&mut self) {
        let mut earlier = std::mem::take(&mut self.projects);
        let mut projects: Vec<Project> = Vec::new();
        let mut inputs = BTreeMap::new();
        let mut load = |path: &Path| {
            let contents = inputs.entry(path.to_owned()).or_insert_with(|| self.read(path));
            contents.clone().map(|(identity, bytes)| SourceFile {
                path: path.into(),
                identity,
                bytes,
            })
        };
        let open = self.documents.values().map(|document| uri::to_path(&document.uri));
        for path in open.chain(self.importers.iter().cloned()) {
            let identity = uri::identity(&path);
            if projects.iter().any(|project| project.file(&identity).is_some()) {
                continue;
            }
            let Ok(root) = load(&path) else { continue };
            let mut project = Project::load(root, &mut load, self.limits);
            if let Some(same) = earlier.iter().position(|old| old.has_same_files(&project)) {
                project = earlier.swap_remove(same);
            }
            projects.retain(|other| project.file(&other.root).is_none());
            projects.push(project);
        }
        (self.projects, self.inputs) = (projects, inputs);
    }

    /// Glob patterns for all grammar files, and for what they import under another extension.
    pub fn watched_files(&self) -> BTreeSet<String> {
        let is_open = |path: &&PathBuf| self.documents.contains_key(&uri::identity(path));
        let others = self.inputs.keys().filter(|path| !path.to_string_lossy().ends_with(EXTENSION));
        let globs =
            others.filter(|path| !is_open(path)).filter_map(|path| uri::glob_for_name(path));
        globs.chain([format!("**/*{EXTENSION}")]).collect()
    }

    /// The editor's text of an open file, and otherwise the disk's.
    fn read(&self, path: &Path) -> Contents {
        let identity = uri::identity(path);
        if let Some(Document { text, .. }) = self.documents.get(&identity) {
            // The editor counts a byte order mark that it sends as a column, so a space stands in.
            let text =
                text.strip_prefix('\u{FEFF}').map_or(text.to_string(), |rest| format!(" {rest}"));
            return Ok((identity, text.into()));
        }
        // Reading a pipe or a terminal would stop the server.
        if !fs::metadata(path).map_err(|error| error.to_string())?.is_file() {
            return Err("it is not a regular file".to_owned());
        }
        let file = ellkay::internal::read_source(path).map_err(|error| error.to_string())?;
        Ok((file.identity, file.bytes))
    }

    fn find_importers(&self) -> BTreeSet<PathBuf> {
        // A file outside the editor's folders still has its neighbours searched.
        let beside =
            self.documents.keys().filter(|file| file.is_absolute()).filter_map(|f| f.parent());
        let mut level: BTreeMap<PathBuf, bool> =
            beside.map(|folder| (folder.into(), false)).collect();
        level.extend(self.client.folders.iter().map(|folder| (uri::identity(folder), true)));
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
                    } else if name.ends_with(EXTENSION) && self.has_import(&path) {
                        found.insert(path);
                    }
                }
            }
        }
        found
    }

    fn has_import(&self, path: &Path) -> bool {
        let text = self.read(path).ok().and_then(|(_, bytes)| ellkay_syntax::decode(&bytes).ok());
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
        let offset = project.lines(file).offset(place.position);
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
