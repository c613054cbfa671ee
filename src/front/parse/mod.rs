//! Parsing: from a file's text, with its includes and packages, to a [`ParsedModule`].
//!
//! Directives take effect as they are read, since operators and conditions decide how the rest is
//! read. Grammar rules and functional notation are expanded here. No code of the user's is run,
//! and nothing is read of the modules that are imported.

mod assertion;
mod bulk;
mod clauses;
mod conditional;
mod converted;
mod dcg;
mod directives;
mod encoding;
mod files;
mod functional;
mod imports;
mod loader;
mod meta;
mod module;
mod read_flags;
mod rules;
mod singletons;
mod skipped;
mod source;
mod standard_index;
mod swi_features;
pub mod terms;

pub use dcg::phrase as grammar_body;
pub use encoding::edit_encoded;
pub use files::{Files, PathSpec, is_standard, standard_path, standard_text};
pub use module::*;
pub use rules::RULES;
pub use source::{MAX_SOURCE_BYTES, SourceText};
pub use standard_index::{StandardExport, is_in_ciao_library, standard_exports};
pub use swi_features::swi_directive;

use crate::base::Name;

/// Always gives a module: what cannot be read becomes a diagnostic, and reading goes on.
pub fn parse(path: Name, text: &SourceText, files: &dyn Files) -> ParsedModule {
    let mut module = loader::load(path, text, files);
    meta::declare_type_parameters(&mut module);
    module.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    module
}
