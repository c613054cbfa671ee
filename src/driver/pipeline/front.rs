//! The queries up to name resolution, and the parts of them that other modules may read.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::db::{Db, file};
use super::files::{File, is_embedded};
use super::packed::Packed;
use super::reads::{Lookup, Reader, Traced};
use super::record::{Cached, Stage, cached};
use super::transient::stage;
use crate::base::diagnostics::Diagnostic;
use crate::base::{ModuleId, Name};
use crate::checker::types::{self, Contracts};
use crate::driver::cache::Digest;
use crate::front::interface::{self, Exports, Interface};
use crate::front::parse::{self, FileKind, ParsedModule, PathSpec};
use crate::front::resolve::{self, Program, Resolved, Scope};

stage! {
    /// The module's parse. Its spans change with nearly any edit, so no other module reads it.
    pub fn parsed(db, module) -> Traced<ParsedModule> {
        let reader = Reader::new(db, module);
        let parsed = parse::parse(module.path(db), &module.contents(db).text, &reader);
        reader.finish(parsed)
    }
}

/// What a build needs of a file before it compiles anything.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Header {
    pub id: ModuleId,
    pub kind: FileKind,
    /// The project's files that the module includes or uses as packages, even in a branch of
    /// conditional compilation that is not taken.
    pub includes: Vec<Name>,
    /// The includes that were not found.
    pub lost_includes: Vec<PathSpec>,
    pub dependencies: Vec<Name>,
    /// A hash of all that parsing read of other files.
    pub context: Digest,
    interface: Packed<Interface>,
}

impl Cached for Header {
    const STAGE: Stage = Stage::Header;
}

#[salsa::tracked]
pub fn header(db: &dyn Db, module: File) -> Header {
    cached(db, module, || {
        let Traced { value: parsed, reads } = &*parsed::get(db, module);
        let includes = parsed.sources.iter().skip(1).map(|source| source.path);
        let includes = includes.chain(parsed.skipped_sources.iter().copied());
        let header = Header {
            id: parsed.id,
            kind: parsed.kind,
            includes: includes.filter(|&path| !is_embedded(path)).collect(),
            lost_includes: parsed.gaps.lost_includes.clone(),
            dependencies: parsed.dependencies(),
            context: Digest::of(reads),
            interface: Packed::new(interface::interface(parsed)),
        };
        Traced { value: header, reads: reads.clone() }
    })
}

#[salsa::tracked]
fn module_interface(db: &dyn Db, module: File) -> Packed<Interface> {
    header(db, module).interface.clone()
}

/// The module's exports. Reexports are followed with a worklist, so that a cycle of them does not
/// become a cycle of queries.
#[salsa::tracked]
pub fn exports(db: &dyn Db, module: File) -> Packed<Exports> {
    let interface_of = |path| module_interface(db, file(db, path)).get().clone();
    Packed::new(interface::exports(module.path(db), &interface_of))
}

pub struct Resolution {
    pub program: Arc<Program>,
    pub scope: Scope,
    pub diagnostics: Vec<Diagnostic>,
}

stage! {
    /// The module with its names resolved. The recorded reads include those of parsing.
    pub fn resolved(db, module) -> Traced<Resolution> {
        let reader = Reader::new(db, module);
        reader.note(Lookup::OwnContext);
        let exports_of = |path| -> Arc<Exports> {
            reader.note(Lookup::Exports(path));
            exports(db, file(db, path)).get().clone()
        };
        let Resolved { program, scope, diagnostics } =
            resolve::resolve(&parsed::get(db, module).value, &exports_of);
        reader.finish(Resolution { program: Arc::new(program), scope, diagnostics })
    }
}

impl Cached for Packed<Contracts> {
    const STAGE: Stage = Stage::Contracts;
}

/// The module's types and its exports' assertions. They need no analysis, so the modules of an
/// import cycle can read one another's.
#[salsa::tracked]
pub fn contracts(db: &dyn Db, module: File) -> Packed<Contracts> {
    cached(db, module, || {
        let Traced { value: resolved, reads } = &*resolved::get(db, module);
        Traced { value: Packed::new(types::contracts(&resolved.program)), reads: reads.clone() }
    })
}
