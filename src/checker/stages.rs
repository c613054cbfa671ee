//! The checking stages in their order. A build, `explain` and the test runner all come through here.

use super::analysis::{Analysis, Imports, Summary, analyse};
use super::escaping::{EscapingTerms, escaping_terms};
use super::instrument::{Instrumented, instrument};
use super::specialize::{self, Specialized, specialize};
use crate::base::CheckOptions;
use crate::front::resolve::Program;

/// The result of each checking stage for one module.
pub struct Stages {
    pub analysis: Analysis,
    pub escaping: EscapingTerms,
    pub specialized: Specialized,
    pub instrumented: Instrumented,
}

impl Stages {
    pub fn of(program: &Program, imports: &dyn Imports, options: CheckOptions) -> Stages {
        let analysis = analyse(program, imports, options);
        let escaping = escaping_terms(&analysis);
        let specialized = specialize(program, &analysis, &escaping, imports, options);
        let instrumented = instrument(program, &analysis, &specialized, options);
        Stages { analysis, escaping, specialized, instrumented }
    }

    /// What the analysis of an importer may know of this module.
    pub fn summary(&self) -> Summary {
        specialize::summary(&self.analysis, &self.escaping)
    }
}
