//! The queries from the analysis to the object.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::build::Want;
use super::db::{Db, options};
use super::files::{File, is_embedded};
use super::front::{contracts, parsed, resolved};
use super::obstacles::obstacles;
use super::packed::Packed;
use super::reads::{Reader, Reads, Traced};
use super::record::{self, Cached, Stage, remembered};
use super::rules::UNREADABLE_PATH;
use super::silence;
use super::transient::{Transient, stage};
use crate::base::diagnostics::Diagnostic;
use crate::base::object::Object;
use crate::base::{Name, Span};
use crate::checker::analysis::{Analysis, Summary, analyse};
use crate::checker::escaping::{self, EscapingTerms};
use crate::checker::instrument::{Instrumented, Verdict, instrument, unchecked_object};
use crate::checker::specialize::{self, Specialized, specialize};
use crate::driver::cache::Digest;

stage! {
    pub fn analysis(db, module) -> Traced<Analysis> {
        let reader = Reader::new(db, module);
        let analysis = analyse(&resolved::get(db, module).value.program, &reader, options(db));
        reader.finish(analysis)
    }
}

stage! {
    pub fn escaping_terms(db, module) -> EscapingTerms {
        escaping::escaping_terms(&analysis::get(db, module).value)
    }
}

stage! {
    pub fn specialized(db, module) -> Traced<Specialized> {
        let reader = Reader::new(db, module);
        let specialized = specialize(
            &resolved::get(db, module).value.program,
            &analysis::get(db, module).value,
            &escaping_terms::get(db, module),
            &reader,
            options(db),
        );
        reader.finish(specialized)
    }
}

stage! {
    pub fn instrumented(db, module) -> Instrumented {
        instrument(
            &resolved::get(db, module).value.program,
            &analysis::get(db, module).value,
            &specialized::get(db, module).value,
            options(db),
        )
    }
}

/// All that a build keeps of a module, apart from its object.
#[derive(Clone, Serialize, Deserialize)]
pub struct Outcome {
    /// By `SourceIndex`.
    pub sources: Vec<Name>,
    /// At the levels of their rules, without those that a comment silences.
    pub diagnostics: Vec<Diagnostic>,
    /// What keeps the module from running.
    pub obstacles: Vec<Diagnostic>,
    pub verdicts: Vec<Verdict>,
    summary: Packed<Summary>,
    stored_object: Option<Digest>,
}

impl Cached for Outcome {
    const STAGE: Stage = Stage::Outcome;

    fn attachment(&self) -> Option<Digest> {
        self.stored_object
    }
}

struct Compiled {
    outcome: Arc<Outcome>,
    object: Transient<Object>,
}

#[salsa::tracked(no_eq)]
fn compiled(db: &dyn Db, module: File) -> Compiled {
    let mut object = None;
    let outcome = remembered(db, module, || {
        let (outcome, fresh) = compile(db, module);
        object = Some(fresh);
        outcome
    });
    Compiled { outcome: Arc::new(outcome), object: Transient::new(object) }
}

#[salsa::tracked]
pub fn summary(db: &dyn Db, module: File) -> Packed<Summary> {
    compiled(db, module).outcome.summary.clone()
}

/// A build's job for one module.
pub fn finish(db: &dyn Db, module: File, want: Want) -> (Arc<Outcome>, Option<Arc<Object>>) {
    let Compiled { outcome, object } = compiled(db, module);
    if want == Want::Findings {
        object.release();
        return (outcome.clone(), None);
    }
    let stored = || outcome.stored_object.and_then(|digest| record::attached(db, module, digest));
    (outcome.clone(), Some(object.load(|| stored().unwrap_or_else(|| compile(db, module).1))))
}

fn compile(db: &dyn Db, module: File) -> (Traced<Outcome>, Arc<Object>) {
    let is_standard = is_embedded(module.path(db));
    let parsed = parsed::get(db, module);
    let resolved = resolved::get(db, module);
    let program = &resolved.value.program;
    let mut diagnostics = [&parsed.value.diagnostics[..], &resolved.value.diagnostics].concat();
    if let Some(reason) = &module.contents(db).failure {
        let message = format!("cannot read this file: {reason}");
        diagnostics = vec![UNREADABLE_PATH.at(Span::default(), message)];
    }
    let obstacles = obstacles(&parsed.value, program, &diagnostics);

    let Traced { value: (instrumented, summary), reads } = if is_standard {
        let object = Arc::new(unchecked_object(program));
        let bare = Instrumented { object, verdicts: Vec::new(), diagnostics: Vec::new() };
        Traced { value: (bare, Summary::default()), reads: Reads::default() }
    } else {
        check(db, module)
    };
    diagnostics.extend(instrumented.diagnostics);
    silence::apply(&parsed.value.sources, &mut diagnostics);
    let outcome = Outcome {
        sources: program.linkage.sources.clone(),
        diagnostics,
        obstacles,
        verdicts: instrumented.verdicts,
        summary: Packed::new(summary),
        stored_object: record::attach(db, module, &instrumented.object),
    };
    let reads = Reads::joined(&[&resolved.reads, &reads]);
    (Traced { value: outcome, reads }, instrumented.object)
}

/// Runs the checking stages, and lets go of every stage's result.
fn check(db: &dyn Db, module: File) -> Traced<(Instrumented, Summary)> {
    // Importers will ask for them once the program is gone.
    contracts(db, module);
    let analysis = analysis::get(db, module);
    let summary = specialize::summary(&analysis.value, &escaping_terms::get(db, module));
    let reads = Reads::joined(&[&analysis.reads, &specialized::get(db, module).reads]);
    let instrumented = instrumented::get(db, module);
    db.shared().rebuilt.lock().unwrap().insert(module.path(db));

    parsed::release(db, module);
    resolved::release(db, module);
    analysis::release(db, module);
    escaping_terms::release(db, module);
    specialized::release(db, module);
    instrumented::release(db, module);
    Traced { value: (Arc::unwrap_or_clone(instrumented), summary), reads }
}
