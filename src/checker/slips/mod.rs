//! Slips: small mistakes of typing that leave a program legal, and make it fail far from the cause.
//!
//! Nothing here is a proof, and no other stage reads it. Each lint weighs evidence, and stays silent
//! when the code may well be meant. `cargo xtask slips` measures both sides.

mod arguments;
mod arithmetic;
mod call_graph;
mod constructors;
mod duplicates;
mod entry_points;
mod places;
mod recursion;
mod rules;
mod shapes;
mod signatures;
mod templates;
mod text;
mod traversal;
mod variables;

use rustc_hash::FxHashMap;

pub use rules::RULES;

use crate::base::columns::shortened;
use crate::base::diagnostics::Diagnostic;
use crate::base::ir::{Clause, PredKey, Term};
use crate::base::syntax::show_term;
use crate::base::{CheckOptions, Name, Span};
use crate::checker::analysis::Imports;
use crate::front::parse::{FileKind, ParsedModule};
use crate::front::resolve::Program;
use call_graph::CallGraph;
use places::Places;
use text::Text;

/// Adds a module's slips to `diagnostics`, which holds what its analysis found.
pub fn add_slips(
    parsed: &ParsedModule,
    program: &Program,
    imports: &dyn Imports,
    options: CheckOptions,
    diagnostics: &mut Vec<Diagnostic>,
) {
    // Under a package that is not understood, a clause may mean anything.
    if options.skips_analysis || parsed.gaps.is_opaque || parsed.kind == FileKind::Package {
        return;
    }
    let module = Module { parsed, program, text: Text::of(parsed), calls: CallGraph::of(program) };
    let mut slips = Vec::new();
    duplicates::find(&module, &mut slips);
    for clause in module.clauses() {
        variables::find(&module, clause, &mut slips);
        templates::find(&module, clause, &mut slips);
    }
    // The other lints argue from what no clause does, so they need every clause.
    if !program.incomplete {
        let places = Places::of(&module);
        constructors::find(&module, &places, imports, &mut slips);
        arithmetic::find(&module, &places, &mut slips);
        arguments::find(&module, imports, &mut slips);
        let from_entry_points = entry_points::findings(&module, imports, options, diagnostics);
        merge(&mut slips, from_entry_points, |_, _| {});
    }
    slips.retain(|slip| module.text.is_authors(slip.span));
    // A finding of the analysis keeps its code, which configurations and comments may name.
    merge(diagnostics, slips, |finding, slip| {
        let advice = slip.help.map_or(String::new(), |help| format!("; {help}"));
        finding.help = Some(format!("{}{advice}", slip.message));
        finding.mends.extend(slip.mends);
    });
}

/// Adds each of `more` that has a span of its own. One that has not is handed to `combine`.
fn merge(
    found: &mut Vec<Diagnostic>,
    more: Vec<Diagnostic>,
    combine: impl Fn(&mut Diagnostic, Diagnostic),
) {
    let mut by_span: FxHashMap<Span, usize> =
        found.iter().enumerate().map(|(index, it)| (it.span, index)).collect();
    for diagnostic in more {
        match *by_span.entry(diagnostic.span).or_insert(found.len()) {
            index if index == found.len() => found.push(diagnostic),
            // Functional notation makes several clauses of one text.
            index if found[index].code == diagnostic.code => {}
            index => combine(&mut found[index], diagnostic),
        }
    }
}

/// The module that the lints look at.
struct Module<'a> {
    parsed: &'a ParsedModule,
    program: &'a Program,
    text: Text<'a>,
    calls: CallGraph,
}

/// A clause, or an initialization goal, with what is needed to speak of it.
#[derive(Clone, Copy)]
struct NamedClause<'a> {
    /// The predicate. An initialization goal has none.
    key: Option<PredKey>,
    clause: &'a Clause,
    var_names: &'a [Name],
}

impl NamedClause<'_> {
    /// One of the clause's terms, short enough for a message.
    fn show(self, term: &Term) -> String {
        shortened(&show_term(term, self.var_names), 48)
    }

    /// Whether a program, and no person, must have written the clause. Some lints take quadratic
    /// time in a clause's variables, and leave such a clause out.
    fn is_huge(self) -> bool {
        self.clause.var_count > 500
    }
}

impl<'a> Module<'a> {
    fn clauses(&self) -> impl Iterator<Item = NamedClause<'a>> {
        let keys = self.program.definitions.keys();
        keys.flat_map(|&key| self.clauses_of(key)).chain(self.initialization())
    }

    fn clauses_of(&self, key: PredKey) -> impl Iterator<Item = NamedClause<'a>> + use<'a> {
        let definition = &self.program.definitions[&key];
        let clauses = definition.clauses.iter().zip(&definition.var_names);
        clauses.map(move |(clause, var_names)| NamedClause { key: Some(key), clause, var_names })
    }

    fn initialization(&self) -> impl Iterator<Item = NamedClause<'a>> + use<'a> {
        let goals = self.program.initialization.iter();
        goals.map(|clause| NamedClause { key: None, clause, var_names: &[] })
    }
}
