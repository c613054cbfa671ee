//! Escaping terms: what other modules can hold of a module's hidden terms.
//!
//! The analysis lists each leak. This stage sums those up, as one regular type and as the
//! non-regular properties that every leak of a functor guarantees.

mod guarantees;

use crate::base::ir::{Automaton, PredId, StateId, Symbol};
use crate::checker::analysis::{Analysis, Findings, leaked_terms};
use crate::checker::types::AutomatonBuilder;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EscapingTerms {
    pub types: Automaton,
    /// The type of the escaping terms. It covers their hidden subterms too, since a client can draw
    /// one out by unifying it with a variable in another term. `None` if anything may escape.
    pub terms: Option<StateId>,
    pub guarantees: Vec<Guarantee>,
    /// The escaping terms until the module's guard trips, if it has a guard.
    pub guarded: Option<Box<EscapingTerms>>,
}

/// A property that holds of every term with one of these functors that another module holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guarantee {
    pub property: PredId,
    pub functors: Vec<Symbol>,
}

pub fn escaping_terms(analysis: &Analysis) -> EscapingTerms {
    if !analysis.is_complete {
        return EscapingTerms::default();
    }
    let guarded = analysis.guard().map(|guard| summed_up(analysis, &guard.findings).into());
    EscapingTerms { guarded, ..summed_up(analysis, &analysis.findings) }
}

fn summed_up(analysis: &Analysis, findings: &Findings) -> EscapingTerms {
    let mut types = analysis.working_types();
    let leaked = leaked_terms(&mut types, findings);
    let mut builder = AutomatonBuilder::default();
    let terms = Some(builder.add(&types, leaked));
    let guarantees = guarantees::guarantees(&mut types, findings, leaked);
    EscapingTerms { types: builder.finish(), terms, guarantees, guarded: None }
}
