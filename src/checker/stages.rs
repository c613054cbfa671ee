//! The checking stages in their order. A build, `explain` and the test runner all come through here.

use std::collections::BTreeMap;

use super::analysis::{Analysis, Imports, Summary, analyse};
use super::escaping::{EscapingTerms, escaping_terms};
use super::instrument::{Instrumented, PropertyPlans, instrument};
use super::specialize::{self, Specialized, specialize};
use crate::base::ir::PredKey;
use crate::base::{CheckOptions, Mode};
use crate::front::resolve::Program;
use crate::runtime::StandIn;

/// The result of each checking stage for one module.
pub struct Stages {
    pub analysis: Analysis,
    pub escaping: EscapingTerms,
    pub specialized: Specialized,
    pub instrumented: Instrumented,
    properties: BTreeMap<PredKey, StandIn>,
}

impl Stages {
    pub fn of(program: &Program, imports: &dyn Imports, options: CheckOptions) -> Stages {
        let analysis = analyse(program, imports, options);
        let escaping = escaping_terms(&analysis);
        let specialized = specialize(program, &analysis, &escaping, imports, options);
        let mut plans = PropertyPlans::new(program, &analysis, imports, options);
        let instrumented = instrument(program, &analysis, &specialized, &mut plans, options);
        let properties =
            if options.mode == Mode::Unsafe { BTreeMap::new() } else { plans.exported() };
        Stages { analysis, escaping, specialized, instrumented, properties }
    }

    /// What the analysis of an importer may know of this module.
    pub fn summary(&self) -> Summary {
        Summary {
            properties: self.properties.clone(),
            ..specialize::summary(&self.analysis, &self.escaping)
        }
    }
}
