//! The queries from the analysis to the object.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::allow_comments;
use super::build::Want;
use super::db::{Db, options};
use super::fatal_diagnostics::fatal_diagnostics;
use super::files::{File, is_embedded};
use super::front::{contracts, parsed, resolved};
use super::packed::Packed;
use super::reads::{Lookup, Reader, Reads, Traced};
use super::record::{self, Cached, Stage, cached};
use super::rules::UNREADABLE_PATH;
use super::transient::{Transient, stage};
use crate::base::diagnostics::Diagnostic;
use crate::base::object::Object;
use crate::base::{Name, Span};
use crate::checker::Stages;
use crate::checker::analysis::Summary;
use crate::checker::instrument::{Instrumented, Verdict, unchecked_object};
use crate::checker::slips::add_slips;
use crate::driver::cache::Digest;

stage! {
    /// The checking stages are one query: each result holds spans, so none would stop an edit.
    pub fn checked(db, module) -> Traced<Stages> {
        let reader = Reader::new(db, module);
        let stages = Stages::of(&resolved::get(db, module).value.program, &reader, options(db));
        reader.finish(stages)
    }
}

/// All that a build keeps of a module, apart from its object.
#[derive(Clone, Serialize, Deserialize)]
pub struct ModuleResult {
    /// The module's file and those that it includes, indexed by `SourceIndex`.
    pub sources: Vec<Name>,
    /// The findings at their default levels, less those that an `allow` comment silences.
    pub diagnostics: Vec<Diagnostic>,
    /// The findings that keep the module from running.
    pub fatal_diagnostics: Vec<Diagnostic>,
    pub verdicts: Vec<Verdict>,
    summary: Packed<Summary>,
    stored_object: Option<Digest>,
}

impl Cached for ModuleResult {
    const STAGE: Stage = Stage::ModuleResult;

    fn attachment(&self) -> Option<Digest> {
        self.stored_object
    }
}

struct Compiled {
    result: Arc<ModuleResult>,
    object: Transient<Object>,
}

#[salsa::tracked(no_eq)]
fn compiled(db: &dyn Db, module: File) -> Compiled {
    let mut object = None;
    let result = cached(db, module, || {
        let (result, fresh) = compile(db, module);
        object = Some(fresh);
        result
    });
    Compiled { result: Arc::new(result), object: Transient::new(object) }
}

#[salsa::tracked]
pub fn summary(db: &dyn Db, module: File) -> Packed<Summary> {
    compiled(db, module).result.summary.clone()
}

/// Compiles one module for a build, or takes it from the cache.
pub fn finish(db: &dyn Db, module: File, want: Want) -> (Arc<ModuleResult>, Option<Arc<Object>>) {
    let Compiled { result, object } = compiled(db, module);
    if want == Want::Findings {
        object.release();
        return (result.clone(), None);
    }
    let stored = || result.stored_object.and_then(|digest| record::attached(db, module, digest));
    (result.clone(), Some(object.load(|| stored().unwrap_or_else(|| compile(db, module).1))))
}

fn compile(db: &dyn Db, module: File) -> (Traced<ModuleResult>, Arc<Object>) {
    let is_standard = is_embedded(module.path(db));
    let parsed = parsed::get(db, module);
    let resolved = resolved::get(db, module);
    let program = &resolved.value.program;
    let mut diagnostics = [&parsed.value.diagnostics[..], &resolved.value.diagnostics].concat();
    if let Some(reason) = &module.contents(db).failure {
        let message = format!("cannot read this file: {reason}");
        diagnostics = vec![UNREADABLE_PATH.at(Span::default(), message)];
    }
    let fatal_diagnostics = fatal_diagnostics(&parsed.value, program, &diagnostics);

    let Traced { value: (instrumented, summary), reads } = if is_standard {
        let object = Arc::new(unchecked_object(program));
        let bare = Instrumented { object, verdicts: Vec::new(), diagnostics: Vec::new() };
        Traced { value: (bare, Summary::default()), reads: Reads::default() }
    } else {
        check(db, module)
    };
    diagnostics.extend(instrumented.diagnostics);
    allow_comments::apply(&parsed.value.sources, &mut diagnostics);
    let result = ModuleResult {
        sources: program.linkage.sources.clone(),
        diagnostics,
        fatal_diagnostics,
        verdicts: instrumented.verdicts,
        summary: Packed::new(summary),
        stored_object: record::attach(db, module, &instrumented.object),
    };
    let reads = Reads::joined(&[&resolved.reads, &reads]);
    (Traced { value: result, reads }, instrumented.object)
}

/// Runs the checking stages, and releases the module's syntax tree, program and analysis.
fn check(db: &dyn Db, module: File) -> Traced<(Instrumented, Summary)> {
    // Importers will ask for the contracts, by when the program would have been released.
    contracts(db, module);
    let checked = checked::get(db, module);
    db.shared().rebuilt.lock().unwrap().insert(module.path(db));

    let (reader, mut instrumented) = (Reader::new(db, module), checked.value.instrumented.clone());
    let (text, program) =
        (parsed::get(db, module), resolved::get(db, module).value.program.clone());
    // The slips of a plain file take a second analysis, which a run should not wait for.
    if program.linkage.is_plain_file && !db.shared().shows_warnings {
        reader.note(Lookup::ShowsWarnings);
    } else {
        add_slips(&text.value, &program, &reader, options(db), &mut instrumented.diagnostics);
    }
    let Traced { value, reads } = reader.finish((instrumented, checked.value.summary()));

    parsed::release(db, module);
    resolved::release(db, module);
    checked::release(db, module);
    Traced { value, reads: Reads::joined(&[&checked.reads, &reads]) }
}
