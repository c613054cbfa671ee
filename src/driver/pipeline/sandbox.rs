//! A copy of a project in memory, in which `explain` tries its advice.

use std::panic;
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::build::{Build, Want};
use super::workspace::Workspace;
use crate::base::diagnostics::{Edit, Severity, edited};
use crate::base::{Name, reach};
use crate::checker::Stages;
use crate::checker::explain::{OtherModule, Sandbox, Trial};
use crate::front::parse::ModuleSource;

pub(super) struct ProjectCopy<'w> {
    original: &'w Workspace,
    /// The folder to search for other modules, if any.
    folder: Option<PathBuf>,
    module: Name,
    sources: &'w [ModuleSource],
    /// The copy is made when it is first needed.
    opened: Option<Opened>,
}

struct Opened {
    workspace: Workspace,
    /// The source files of each other module of the project, its own first.
    others: Vec<Vec<Name>>,
    /// The modules that import this one, directly or not, or include one of its files.
    clients: Vec<Name>,
    /// The clients, and all that they or this module import.
    relatives: Vec<Name>,
    /// The files that have an edited text at present.
    edited: Vec<Name>,
}

impl<'w> ProjectCopy<'w> {
    pub fn new(
        original: &'w Workspace,
        folder: Option<PathBuf>,
        sources: &'w [ModuleSource],
    ) -> ProjectCopy<'w> {
        ProjectCopy { original, folder, module: sources[0].path, sources, opened: None }
    }

    fn open(&self) -> Opened {
        let (mut workspace, files) = self.original.copy(self.folder.clone());
        let mut others = workspace.module_sources(&[&files[..], &[self.module]].concat());
        let imports: FxHashMap<Name, Vec<Name>> =
            others.iter().map(|it| (it[0], workspace.imports_of(it[0]))).collect();
        let mut importers: FxHashMap<Name, Vec<Name>> = FxHashMap::default();
        for sources in &others {
            for &used in imports[&sources[0]].iter().chain(sources) {
                importers.entry(used).or_default().push(sources[0]);
            }
        }
        let own = others.iter().find(|it| it[0] == self.module).cloned().unwrap_or_default();
        let dependants =
            reach(own.clone(), |path| importers.get(&path).cloned().unwrap_or_default());
        let relatives =
            reach(dependants.clone(), |path| imports.get(&path).cloned().unwrap_or_default());
        others.retain(|it| it[0] != self.module);
        // The stages of a module need a build that has marked the import cycles.
        build(&mut workspace, &[self.module]);
        let clients = dependants.into_iter().filter(|path| !own.contains(path)).collect();
        Opened {
            workspace,
            others,
            clients,
            relatives: Vec::from_iter(relatives),
            edited: Vec::new(),
        }
    }

    fn with_edits(&mut self, edits: &[Edit]) -> &mut Opened {
        let mut opened = self.opened.take().unwrap_or_else(|| self.open());
        for path in std::mem::take(&mut opened.edited) {
            opened.workspace.set_overlay(path, Some(self.original.text(path).as_str()));
        }
        for edits in edits.chunk_by(|a, b| a.span.source == b.span.source) {
            let ModuleSource { path, text } = &self.sources[edits[0].span.source.0 as usize];
            opened.workspace.set_overlay(*path, Some(&edited(text.as_str(), edits)));
            opened.edited.push(*path);
        }
        self.opened.insert(opened)
    }
}

/// An interrupt unwinds, as it does in a stage.
fn build(workspace: &mut Workspace, files: &[Name]) -> Build {
    workspace
        .build_files(files, Want::Findings)
        .unwrap_or_else(|it| panic::resume_unwind(Box::new(it)))
}

impl Sandbox for ProjectCopy<'_> {
    fn analyse(&mut self, edits: &[Edit]) -> Trial {
        let path = self.module;
        let workspace = &self.with_edits(edits).workspace;
        let module = workspace.inspect(path);
        let stages = Stages::of(module.program(), &module.imports(), workspace.project().options);
        let diagnostics =
            module.front_diagnostics().chain(&stages.instrumented.diagnostics).cloned().collect();
        Trial { program: module.program().clone(), stages, diagnostics }
    }

    fn client_findings(&mut self, edits: &[Edit]) -> Vec<Name> {
        let Opened { workspace, clients, .. } = self.with_edits(edits);
        let build = build(workspace, clients);
        let modules = build.modules.iter().filter(|it| clients.contains(&it.id.path()));
        let diagnostics = modules.flat_map(|it| &it.result.diagnostics);
        diagnostics.filter(|it| it.severity > Severity::Note).map(|it| it.code).collect()
    }

    fn other_modules(&mut self, words: &[Name]) -> Vec<OtherModule> {
        let Opened { workspace, others, clients, relatives, .. } = self.with_edits(&[]);
        let has_word = |&path: &Name| {
            words.iter().any(|word| workspace.text(path).as_str().contains(word.as_str()))
        };
        let wanted =
            others.iter().filter(|it| relatives.contains(&it[0]) || it.iter().any(has_word));
        let read = |sources: &Vec<Name>| {
            let module = workspace.inspect(sources[0]);
            let is_client = clients.contains(&sources[0]);
            OtherModule {
                parsed: module.parsed().clone(),
                program: module.program().clone(),
                is_client,
            }
        };
        wanted.map(read).collect()
    }
}
