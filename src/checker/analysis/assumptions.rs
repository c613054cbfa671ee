//! Which assertion a finding rests on.
//!
//! After `:- pred key(T) : node(T)`, the analysis takes `T` for a node, and may then find that a call
//! in `key/1` is wrong. The mistake may as well be in the assertion. To name it, the module is
//! analysed again with more and more assertions ignored, the nearest first, until the finding goes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::interpret::{Interpreter, Modules};
use super::{Findings, diagnose};
use crate::base::diagnostics::Diagnostic;
use crate::base::ir::{Callee, Goal, PointIndex, PredId, PredKey};
use crate::base::{CheckOptions, Name, Span, reach};
use crate::checker::types::Types;
use crate::front::resolve::Program;

/// The most times that a module is analysed again.
const MAX_RUNS: usize = 24;

/// Assertions that the analysis may narrow its states by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Assumption {
    Predicate(PredId),
    Point(PointIndex),
}

/// Adds to each of `diagnostics` the assertion without which it would not be reported, if there is
/// one and `budget` suffices to find it.
pub fn name_assumptions(
    diagnostics: &mut [Diagnostic],
    findings: &Findings,
    (modules, types): (&mut Modules, &mut Types),
    options: CheckOptions,
    budget: u64,
) {
    if diagnostics.is_empty() {
        return;
    }
    let assumptions = nearest_first(diagnostics, modules, types);
    let step_limit = types.steps + budget;
    let program = modules.program;
    let mut search =
        Search { modules, types, options, step_limit, assumptions, runs: FxHashMap::default() };
    for diagnostic in diagnostics {
        if let Some(assumption) = search.culprit((diagnostic.code, diagnostic.span)) {
            name(assumption, diagnostic, program, findings);
        }
    }
}

/// A finding, by its code and its place.
type FindingKey = (Name, Span);

struct Search<'a, 'm> {
    modules: &'m mut Modules<'a>,
    types: &'m mut Types,
    options: CheckOptions,
    step_limit: u64,
    assumptions: Vec<Assumption>,
    /// The findings that remain when so many of the assumptions are ignored.
    runs: FxHashMap<usize, FxHashSet<FindingKey>>,
}

impl Search<'_, '_> {
    /// Bisects for the assumption with whose loss the finding goes.
    fn culprit(&mut self, finding: FindingKey) -> Option<Assumption> {
        let (mut stays, mut goes) = (0, self.assumptions.len());
        if goes == 0 || self.remains(finding, goes)? {
            return None;
        }
        while goes - stays > 1 {
            let middle = (stays + goes) / 2;
            *if self.remains(finding, middle)? { &mut stays } else { &mut goes } = middle;
        }
        Some(self.assumptions[stays])
    }

    /// Whether the finding is made with the first `count` assumptions ignored. `None` past the limits.
    fn remains(&mut self, finding: FindingKey, count: usize) -> Option<bool> {
        if !self.runs.contains_key(&count) {
            let budget = self.step_limit.checked_sub(self.types.steps)?;
            (self.runs.len() < MAX_RUNS).then_some(())?;
            let program = self.modules.program;
            let mut interpreter =
                Interpreter::new(self.modules, self.types, self.options, None, budget);
            interpreter.ignored = self.assumptions[..count].iter().copied().collect();
            let findings = interpreter.run_to_findings()?;
            let found = diagnose::findings(program, &findings, self.types);
            self.runs.insert(count, found.iter().map(|it| (it.code, it.span)).collect());
        }
        Some(self.runs[&count].contains(&finding))
    }
}

/// Every assumption that is connected by calls to a predicate with a finding.
fn nearest_first(
    diagnostics: &[Diagnostic],
    modules: &mut Modules,
    types: &mut Types,
) -> Vec<Assumption> {
    let program = modules.program;
    let module = program.linkage.module;
    let mut neighbours: FxHashMap<Assumption, Vec<Assumption>> = FxHashMap::default();
    let mut places: Vec<(Span, PredKey)> = Vec::new();
    for (&key, definition) in &program.definitions {
        let caller = Assumption::Predicate(PredId { module, key });
        places.extend(definition.assertions.iter().map(|assertion| (assertion.span, key)));
        for clause in &definition.clauses {
            places.push((clause.span, key));
            clause.body.walk(&mut |goal| {
                for used in assumptions_in(goal) {
                    neighbours.entry(caller).or_default().push(used);
                    neighbours.entry(used).or_default().push(caller);
                }
            });
        }
    }
    places.sort();
    let enclosing = diagnostics.iter().filter_map(|diagnostic| {
        let after = places.partition_point(|(span, _)| *span <= diagnostic.span);
        Some(Assumption::Predicate(PredId { module, key: places[after.checked_sub(1)?].1 }))
    });
    let connected = reach(enclosing, |from| neighbours.get(&from).into_iter().flatten().copied());
    let says_something = |assumption: &Assumption| match *assumption {
        Assumption::Predicate(id) => !modules.contract(types, id).is_empty(),
        Assumption::Point(_) => true,
    };
    connected.into_iter().filter(says_something).collect()
}

/// The program point that a goal is, or the users' predicates that it calls or makes closures of.
fn assumptions_in(goal: &Goal) -> Vec<Assumption> {
    use crate::base::ir::{Closure, Term};
    let known = goal.terms().into_iter().filter_map(|term| match term {
        Term::Closure(closure) if let Closure::Known { callee, .. } = **closure => Some(callee),
        _ => None,
    });
    let called = match goal {
        Goal::Point(index) => return vec![Assumption::Point(*index)],
        Goal::Call(call) => Some(call.callee),
        _ => None,
    };
    let predicates = called.into_iter().chain(known).filter_map(|callee| match callee {
        Callee::Defined(id) if !id.module.is_standard() => Some(Assumption::Predicate(id)),
        _ => None,
    });
    predicates.collect()
}

/// Adds the assumption to the diagnostic, unless the diagnostic is about that very assertion.
fn name(
    assumption: Assumption,
    diagnostic: &mut Diagnostic,
    program: &Program,
    findings: &Findings,
) {
    let spans: Vec<Span> = match assumption {
        Assumption::Point(index) => vec![program.points[index.0 as usize].span],
        Assumption::Predicate(id) if id.module == program.linkage.module => {
            program.definitions[&id.key].assertions.iter().map(|it| it.span).collect()
        }
        Assumption::Predicate(id) => {
            if !findings.sites.contains_key(&(diagnostic.span, Callee::Defined(id))) {
                let note =
                    format!("this rests on an assertion of `{}` in {}", id.key, id.module.path());
                let help = diagnostic.help.iter().map(String::as_str).chain([note.as_str()]);
                diagnostic.help = Some(Vec::from_iter(help).join("; "));
            }
            return;
        }
    };
    let is_shown =
        |span: &Span| *span == diagnostic.span || diagnostic.related.iter().any(|it| it.0 == *span);
    if !spans.iter().any(is_shown) {
        for span in spans {
            *diagnostic = diagnostic.clone().with_related(span, "this rests on this assertion");
        }
    }
}
