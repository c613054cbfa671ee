//! The sources of a program, for the reports of its runs.

use std::sync::Arc;

use annotate_snippets::{Group, Level, Renderer};
use rustc_hash::FxHashMap;

use super::text::excerpt;
use super::{DisplayOptions, Place};
use crate::base::ir::PredKey;
use crate::base::{Name, Span};
use crate::driver::pipeline::{Build, Workspace};
use crate::front::parse::SourceText;
use crate::front::resolve::advice_for_unknown;
use crate::runtime::ProgramText;

struct BuiltText {
    /// The texts as they were compiled, whatever is on the disk by now.
    files: FxHashMap<Name, SourceText>,
    display: DisplayOptions,
}

pub fn program_text(workspace: &Workspace, build: &Build) -> Arc<dyn ProgramText> {
    let own = build.modules.iter().filter(|module| !module.id.is_standard());
    let files = own.flat_map(|module| &module.result.sources);
    Arc::new(BuiltText {
        files: files.map(|&file| (file, workspace.text(file))).collect(),
        display: DisplayOptions::new(&workspace.project().root, false),
    })
}

impl ProgramText for BuiltText {
    fn path(&self, file: Name) -> String {
        self.display.path(file)
    }

    fn excerpt(&self, file: Name, span: Span, label: Option<&str>) -> Option<String> {
        let place = Place::new(file, self.files.get(&file)?.clone(), span);
        let group = Group::with_level(Level::ERROR).element(excerpt(&place, label, &self.display));
        Some(Renderer::plain().render(&[group]))
    }

    fn advice(&self, unknown: PredKey, visible: &[PredKey]) -> Option<String> {
        advice_for_unknown(unknown, visible)
    }
}
