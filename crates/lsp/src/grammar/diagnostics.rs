//! The projects' diagnostics to the notifications that bring the editor up to date.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use ellkay_syntax::Diagnostic;
use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, PublishDiagnosticsParams,
    Range, Uri,
};

use super::project::Project;
use super::workspace::Workspace;
use crate::protocol::uri;

/// More would only slow the editor down.
const MOST_PER_PROJECT: usize = 200;

#[derive(Default)]
pub struct Publisher {
    /// What the editor shows now, and under which URI, for each file that has any.
    shown: BTreeMap<PathBuf, (Uri, Vec<lsp_types::Diagnostic>)>,
    /// The latest revision that has been checked. A later one gets a notification even if its
    /// diagnostics are the same.
    revision: u64,
}

impl Publisher {
    /// Only projects with an open file are checked.
    pub fn updates(&mut self, workspace: &Workspace) -> Vec<PublishDiagnosticsParams> {
        let mut current: BTreeMap<PathBuf, (Uri, Vec<_>)> = BTreeMap::new();
        for project in &workspace.projects {
            let mut files =
                project.program.files.iter().map(|file| &file.identity).chain([&project.root]);
            if !files.any(|file| workspace.documents.contains_key(file)) {
                continue;
            }
            for diagnostic in project.checked().diagnostics.iter().take(MOST_PER_PROJECT) {
                let (file, converted) = convert(workspace, project, diagnostic);
                let Some(uri) = workspace.uri(file) else { continue };
                let (_, of_file) = current.entry(file.to_owned()).or_insert((uri, Vec::new()));
                if !of_file.contains(&converted) {
                    of_file.push(converted);
                }
            }
        }

        let mut awaited = BTreeSet::new();
        let checked = self.revision;
        for (file, document) in workspace.documents.iter().filter(|(_, d)| d.revision > checked) {
            awaited.insert(file.clone());
            self.revision = self.revision.max(document.revision);
        }
        let files: BTreeSet<_> = current.keys().chain(self.shown.keys()).chain(&awaited).collect();
        let mut updates = Vec::new();
        for file in files {
            let (before, now) = (self.shown.get(file), current.get(file));
            let open = workspace.documents.get(file);
            let version = open.and_then(|document| document.version);
            let uri = now.map(|(uri, _)| uri).or(open.map(|document| &document.uri)).cloned();
            if let Some((old_uri, _)) = before.filter(|(old, _)| Some(old) != uri.as_ref()) {
                updates.push(PublishDiagnosticsParams::new(old_uri.clone(), Vec::new(), None));
            }
            if let Some(uri) = uri.filter(|_| before != now || awaited.contains(file)) {
                let diagnostics = now.map(|(_, list)| list.clone()).unwrap_or_default();
                updates.push(PublishDiagnosticsParams::new(uri, diagnostics, version));
            }
        }
        self.shown = current;
        updates
    }
}

/// One that has no place in a readable file goes to the start of the root file.
fn convert<'p>(
    workspace: &Workspace,
    project: &'p Project,
    diagnostic: &Diagnostic,
) -> (&'p Path, lsp_types::Diagnostic) {
    let primary = diagnostic.labels.first().map(|label| label.span);
    let place = primary.and_then(|span| Some((project.identity(span.file)?, project.range(span))));
    let (file, range) = place.unwrap_or((&project.root, Range::default()));

    let mut message = diagnostic.message.clone();
    message.extend(diagnostic.notes.iter().flat_map(|note| ["\nnote: ", note]));
    message.extend(diagnostic.helps.iter().flat_map(|help| ["\nhelp: ", help]));
    let related = diagnostic.labels.iter().skip(1).filter_map(|label| {
        let location = workspace.location(project, label.span)?;
        Some(DiagnosticRelatedInformation { location, message: label.message.clone() })
    });
    let mut related: Vec<_> = related.collect();
    if !workspace.client.shows_related_information {
        message.extend(related.drain(..).map(|related| in_words(&related)));
    }
    let severity = match diagnostic.is_error() {
        true => DiagnosticSeverity::ERROR,
        false => DiagnosticSeverity::WARNING,
    };
    let converted = lsp_types::Diagnostic {
        range,
        severity: Some(severity),
        code: Some(NumberOrString::String(diagnostic.code.0.to_owned())),
        source: Some("ellkay".to_owned()),
        message,
        related_information: Some(related).filter(|all| !all.is_empty()),
        ..Default::default()
    };
    (file, converted)
}

/// A further line for a message, such as `words.grammar:3: first declared here`.
fn in_words(
    DiagnosticRelatedInformation { location, message }: &DiagnosticRelatedInformation,
) -> String {
    let path = uri::to_path(&location.uri);
    let name = path.file_name().unwrap_or_default().display();
    format!("\n{name}:{}: {message}", location.range.start.line + 1)
}
