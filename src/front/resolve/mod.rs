//! Name resolution: from a parsed module and its imports' exports to a [`Program`].

mod abstractions;
mod advice;
mod assertions;
mod called_arguments;
mod closures;
mod computation;
mod definitions;
mod goals;
mod heads;
mod imports;
mod meta_heads;
mod program;
mod references;
mod resolver;
mod rules;
mod scope;
mod sharing;
mod terms;
mod test_cases;
mod unknown;

use std::sync::Arc;

pub use advice::advice_for_unknown;
pub use computation::Computation;
pub use program::*;
pub use references::{Reference, references};
pub use rules::RULES;
pub use scope::Scope;
pub use test_cases::{TestCase, resolve_with_tests};

use crate::base::Name;
use crate::base::diagnostics::Diagnostic;

use crate::front::interface::Exports;
use crate::front::parse::ParsedModule;
use resolver::Resolver;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resolved {
    pub program: Program,
    pub scope: Scope,
    /// The findings of name resolution. Those of parsing stay in the [`ParsedModule`].
    pub diagnostics: Vec<Diagnostic>,
}

/// Resolves every name in a module. `exports_of` is asked for each of [`ParsedModule::dependencies`].
pub fn resolve(parsed: &ParsedModule, exports_of: &dyn Fn(Name) -> Arc<Exports>) -> Resolved {
    Resolver::new(parsed, imports::link(parsed, &parsed.imports, exports_of)).finish()
}
