//! Definitions, references, renaming and symbols, from the `Index`.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use ellkay_syntax::Span;
use ellkay_syntax::ast::Name;
use ellkay_syntax::lexer::{self, Kind};
use lsp_types::{
    DocumentChanges, DocumentSymbol, DocumentSymbolResponse, GotoDefinitionResponse, Location,
    OneOf, OptionalVersionedTextDocumentIdentifier, PrepareRenameResponse, ReferenceParams,
    RenameParams, SymbolInformation, SymbolKind, TextDocumentEdit, TextDocumentPositionParams,
    TextEdit, Uri, WorkspaceEdit, WorkspaceSymbolResponse,
};

use super::index::{Namespace, Occurrence, Role};
use super::project::Project;
use super::workspace::{Workspace, identity_of};
use crate::protocol::client::Kinds;
use crate::protocol::message::Refusal;
use crate::protocol::uri;

/// Of a name, of a literal that stands for a token, or of the path in an `@import`.
pub fn definition(
    workspace: &Workspace,
    place: &TextDocumentPositionParams,
) -> Option<GotoDefinitionResponse> {
    let (project, cursor) = workspace.cursor(place)?;
    let holds =
        |path: &Span| path.file == cursor.file && (path.start..path.end).contains(&cursor.start);
    let target = match project.program.imports.iter().find(|(path, _)| holds(path)) {
        Some((_, &file)) => Span { file: project.program.files[file].id, start: 0, end: 0 },
        None => project.index().declaration_of(project.index().at(cursor)?)?.name.span,
    };
    workspace.location(project, target).map(Into::into)
}

/// The projects that share the name: if it occurs in a file, then all that hold that file.
fn sharers<'w>(
    workspace: &'w Workspace,
    project: &'w Project,
    subject: &Occurrence,
) -> Vec<&'w Project> {
    let mut sharers = vec![project];
    if !matches!(subject.namespace, Namespace::Global | Namespace::Mode | Namespace::Node) {
        return sharers;
    }
    let mut others: Vec<&Project> =
        workspace.projects.iter().filter(|p| p.root != project.root).collect();
    let mut visited = 0;
    while let Some(&sharer) = sharers.get(visited) {
        visited += 1;
        let same = sharer.index().occurrences.iter().filter(|other| other.names_same(subject));
        let files: BTreeSet<_> =
            same.filter_map(|other| sharer.identity(other.name.span.file)).collect();
        sharers.extend(
            others.extract_if(.., |other| files.iter().any(|file| other.file(file).is_some())),
        );
    }
    sharers
}

/// Each place once, in order of URI and position.
fn mentions(
    workspace: &Workspace,
    projects: &[&Project],
    subject: &Occurrence,
) -> Vec<(Location, Role)> {
    let mut found = Vec::new();
    for project in projects {
        let same = project.index().occurrences.iter().filter(|other| other.names_same(subject));
        found
            .extend(same.filter_map(|o| Some((workspace.location(project, o.name.span)?, o.role))));
    }
    found.sort_by_cached_key(|(place, _)| (uri::spelling(&place.uri), place.range.start));
    found.dedup();
    found
}

pub fn references(workspace: &Workspace, request: &ReferenceParams) -> Option<Vec<Location>> {
    let (project, cursor) = workspace.cursor(&request.text_document_position)?;
    let subject = project.index().at(cursor)?;
    let all = mentions(workspace, &sharers(workspace, project, subject), subject).into_iter();
    let wanted = |role: &Role| request.context.include_declaration || *role != Role::Declaration;
    Some(all.filter(|(_, role)| wanted(role)).map(|(location, _)| location).collect())
}

fn renamable<'w>(
    workspace: &'w Workspace,
    place: &TextDocumentPositionParams,
) -> Result<(&'w Project, &'w Occurrence), Refusal> {
    let found =
        workspace.cursor(place).and_then(|(project, at)| Some((project, project.index().at(at)?)));
    match found {
        Some((_, subject)) if is_built_in(subject.namespace, &subject.name.text) => {
            Err(format!("`{}` is built in", subject.name.text))
        }
        Some((project, subject)) if subject.role != Role::Literal => Ok((project, subject)),
        _ => Err("there is no name here".to_owned()),
    }
}

fn is_built_in(namespace: Namespace, name: &str) -> bool {
    matches!(
        (namespace, name),
        (Namespace::Action | Namespace::Class, _)
            | (Namespace::Mode, "default")
            | (Namespace::Global, "EOF" | "BOM")
            | (_, "_")
    )
}

pub fn prepare_rename(
    workspace: &Workspace,
    place: &TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>, Refusal> {
    let (project, subject) = renamable(workspace, place)?;
    Ok(Some(PrepareRenameResponse::Range(project.range(subject.name.span))))
}

pub fn rename(workspace: &Workspace, request: &RenameParams) -> Result<WorkspaceEdit, Refusal> {
    let (project, subject) = renamable(workspace, &request.text_document_position)?;
    let projects = sharers(workspace, project, subject);
    check_new_name(subject, &request.new_name, &projects)?;
    if let Some(file) = projects.iter().find_map(|project| project.undecodable_file()) {
        return Err(format!("{file} may use the name, but cannot be decoded; save it as UTF-8"));
    }
    let mut edits: BTreeMap<String, (Uri, Vec<TextEdit>)> = BTreeMap::new();
    for (Location { uri, range }, role) in mentions(workspace, &projects, subject) {
        if role != Role::Literal {
            let (_, of_file) = edits.entry(uri.to_string()).or_insert((uri, Vec::new()));
            of_file.push(TextEdit::new(range, request.new_name.clone()));
        }
    }
    if !workspace.client.takes_versioned_edits {
        return Ok(WorkspaceEdit::new(edits.into_values().collect()));
    }
    // With versions, the editor can refuse the edits if the user has typed since.
    let versioned = edits.into_values().map(|(uri, edits)| {
        let version = workspace.documents.get(&identity_of(&uri)).and_then(|open| open.version);
        TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        }
    });
    let document_changes = Some(DocumentChanges::Edits(versioned.collect()));
    Ok(WorkspaceEdit { document_changes, ..Default::default() })
}

fn check_new_name(subject: &Occurrence, new: &str, projects: &[&Project]) -> Result<(), Refusal> {
    let (old, mut problems) = (&subject.name, Vec::new());
    let lexemes = lexer::lex(old.span.file, new, &mut problems);
    let is_name = matches!(lexemes[..], [only] if only.kind == Kind::Name && only.text(new) == new);
    if !is_name || !problems.is_empty() {
        return Err(format!("`{new}` is not a name: use ASCII letters, digits and `_`"));
    }
    if is_built_in(subject.namespace, new) {
        return Err(format!("`{new}` is built in"));
    }
    let renamed = Name { text: new.to_owned(), span: old.span };
    if subject.namespace == Namespace::Global && renamed.is_token() != old.is_token() {
        let (kind, case) = if old.is_token() { ("token", "upper") } else { ("rule", "lower") };
        return Err(format!("`{}` is a {kind}, so its first letter must be {case} case", old.text));
    }
    // A parameter would hide a token or rule of its name.
    let collides = |other: &Occurrence| match (subject.namespace, other.namespace) {
        (Namespace::Parameter(scope), Namespace::Global) => contains(scope, other.name.span),
        (Namespace::Global, Namespace::Parameter(_)) => true,
        (mine, theirs) => mine == theirs && other.role == Role::Declaration,
    };
    let mut all = projects.iter().flat_map(|project| &project.index().occurrences);
    if new != old.text && all.any(|other| other.name.text == new && collides(other)) {
        return Err(format!("`{new}` is already in use"));
    }
    Ok(())
}

pub fn contains(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}

/// The kind of symbol, and what the manual calls it.
pub fn describe(occurrence: &Occurrence) -> (SymbolKind, &'static str) {
    let name = &occurrence.name;
    match occurrence.namespace {
        Namespace::Global => match (name.is_token(), name.is_fragment()) {
            (true, false) => (SymbolKind::CONSTANT, "token"),
            (true, true) => (SymbolKind::CONSTANT, "token fragment"),
            (false, false) => (SymbolKind::FUNCTION, "rule"),
            (false, true) => (SymbolKind::FUNCTION, "rule fragment"),
        },
        Namespace::Mode => (SymbolKind::NAMESPACE, "mode"),
        Namespace::Node => (SymbolKind::STRUCT, "node kind"),
        Namespace::Action if name.is_token() => (SymbolKind::CONSTANT, "built-in name"),
        Namespace::Action => (SymbolKind::OPERATOR, "action"),
        Namespace::Class => (SymbolKind::CONSTANT, "highlight class"),
        Namespace::State(_) => (SymbolKind::VARIABLE, "state"),
        Namespace::Parameter(_) => (SymbolKind::TYPE_PARAMETER, "parameter"),
        Namespace::Label(_) => (SymbolKind::FIELD, "label"),
    }
}

/// The first declaration of each name in each file, but for parameters and labels.
fn symbols(project: &Project) -> impl Iterator<Item = &Occurrence> {
    let mut seen = HashSet::new();
    project.index().declarations().filter(move |symbol| {
        !matches!(symbol.namespace, Namespace::Parameter(_) | Namespace::Label(_))
            && seen.insert((symbol.name.span.file, symbol.namespace, &symbol.name.text))
    })
}

#[expect(deprecated, reason = "the field `deprecated` has to be given")]
fn flat_symbol(
    workspace: &Workspace,
    project: &Project,
    symbol: &Occurrence,
    kinds: Kinds,
) -> Option<SymbolInformation> {
    Some(SymbolInformation {
        name: symbol.name.text.clone(),
        kind: kinds.symbol(describe(symbol).0),
        tags: None,
        deprecated: None,
        location: workspace.location(project, symbol.name.span)?,
        container_name: None,
    })
}

/// If the client can nest them, each `#name` stands under its rule.
#[expect(deprecated, reason = "the field `deprecated` has to be given")]
pub fn document_symbols(workspace: &Workspace, uri: &Uri) -> Option<DocumentSymbolResponse> {
    let (project, file) = workspace.find(uri)?;
    let in_file = symbols(project).filter(|symbol| symbol.name.span.file == file);
    let kinds = workspace.client.document_symbol_kinds;
    if !workspace.client.nests_symbols {
        let flat = in_file.filter_map(|symbol| flat_symbol(workspace, project, symbol, kinds));
        return Some(DocumentSymbolResponse::Flat(flat.collect()));
    }
    let mut outline: Vec<DocumentSymbol> = Vec::new();
    for symbol in in_file {
        let (kind, detail) = describe(symbol);
        let entry = DocumentSymbol {
            name: symbol.name.text.clone(),
            detail: Some(detail.to_owned()),
            kind: kinds.symbol(kind),
            tags: None,
            deprecated: None,
            range: project.range(symbol.extent),
            selection_range: project.range(symbol.name.span),
            children: None,
        };
        match outline.last_mut() {
            Some(rule)
                if symbol.namespace == Namespace::Node && entry.range.end <= rule.range.end =>
            {
                rule.children.get_or_insert_default().push(entry);
            }
            _ => outline.push(entry),
        }
    }
    Some(DocumentSymbolResponse::Nested(outline))
}

pub fn workspace_symbols(workspace: &Workspace, query: &str) -> WorkspaceSymbolResponse {
    let (query, mut seen) = (query.to_lowercase(), HashSet::new());
    let (mut found, kinds) = (Vec::new(), workspace.client.workspace_symbol_kinds);
    for project in &workspace.projects {
        for symbol in symbols(project).filter(|s| s.name.text.to_lowercase().contains(&query)) {
            if seen.insert((project.identity(symbol.name.span.file), symbol.name.span.start)) {
                found.extend(flat_symbol(workspace, project, symbol, kinds));
            }
        }
    }
    WorkspaceSymbolResponse::Flat(found)
}
