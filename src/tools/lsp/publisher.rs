//! Decides which diagnostics the editor shows, and sends what has changed.
//!
//! What should be shown is worked out anew each time, and whatever else is showing is cleared. So
//! no event can leave diagnostics behind under a URI that has gone out of use.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use lsp_types::Diagnostic;
use serde_json::json;

use super::documents::{Document, ProjectRoot};
use super::project::OpenProject;
use super::transport::Client;

#[derive(Default)]
pub struct Publisher {
    /// What was last sent for each URI, unless that cleared a closed file.
    shown: BTreeMap<Arc<str>, Publication>,
}

#[derive(Clone, PartialEq)]
struct Publication {
    /// The [`Document::edit`] that the diagnostics are for, if the file is open.
    edit: Option<u64>,
    version: Option<i64>,
    diagnostics: Arc<[Diagnostic]>,
}

impl Publisher {
    pub fn publish(
        &mut self,
        projects: &BTreeMap<ProjectRoot, OpenProject>,
        documents: &BTreeMap<Arc<str>, Document>,
        client: &Client,
    ) {
        let mut wanted = of_closed_files(projects, documents);
        for (uri, document) in documents {
            // Until a new text is checked, the editor keeps what it has.
            let publication = of_document(projects, documents, document);
            wanted.extend(publication.or(self.shown.get(uri).cloned()).map(|it| (uri.clone(), it)));
        }
        for (uri, old) in &self.shown {
            if !wanted.contains_key(uri) && !old.diagnostics.is_empty() {
                client.notify(METHOD, json!({ "uri": uri, "diagnostics": [] }));
            }
        }
        for (uri, new) in wanted.iter().filter(|&(uri, new)| self.shown.get(uri) != Some(new)) {
            let mut params = json!({ "uri": uri, "diagnostics": new.diagnostics });
            new.version.into_iter().for_each(|version| params["version"] = version.into());
            client.notify(METHOD, params);
        }
        self.shown = wanted;
    }
}

const METHOD: &str = "textDocument/publishDiagnostics";

/// The diagnostics of a document's present text, once its project has them.
fn of_document(
    projects: &BTreeMap<ProjectRoot, OpenProject>,
    documents: &BTreeMap<Arc<str>, Document>,
    document: &Document,
) -> Option<Publication> {
    let real = &document.location.real;
    // A file that is open under several URIs is checked as it was edited last.
    let same_file = documents.values().filter(|it| it.location.real == *real);
    let checked = same_file.max_by_key(|it| it.edit)?;
    let found = projects.get(&checked.location.root)?.diagnostics.get(real);
    let found = found.filter(|it| it.edit == Some(checked.edit))?;
    let diagnostics = if checked.text == document.text { found.list.clone() } else { Arc::new([]) };
    Some(Publication { edit: Some(document.edit), version: document.version, diagnostics })
}

/// The diagnostics of the files that are not open. If several projects have built a file, the
/// innermost that holds it decides.
fn of_closed_files(
    projects: &BTreeMap<ProjectRoot, OpenProject>,
    documents: &BTreeMap<Arc<str>, Document>,
) -> BTreeMap<Arc<str>, Publication> {
    let deciding = |real: &Path| {
        let builders = projects.iter().filter(|(_, it)| it.diagnostics.contains_key(real));
        builders.map(|(root, _)| root).max_by_key(|root| real.starts_with(&root.path))
    };
    let mut wanted = BTreeMap::new();
    for (root, project) in projects {
        for (real, found) in &project.diagnostics {
            if !found.list.is_empty()
                && found.edit.is_none()
                && !documents.values().any(|it| it.location.real == *real)
                && deciding(real) == Some(root)
                && let Some(uri) = &found.uri
            {
                let diagnostics = found.list.clone();
                wanted.insert(uri.clone(), Publication { edit: None, version: None, diagnostics });
            }
        }
    }
    wanted
}
