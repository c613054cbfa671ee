//! Tells which checks of properties are remembered, by the plan that the engine will follow.
//!
//! The engine sees every module's clauses. The checker sees only its own module's and the standard
//! library's, so it may call a check walked that the engine remembers.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::base::ir::{Call, Callee, Entry, Goal, PredId, PredKey, Term, Var};
use crate::base::{CheckOptions, Span};
use crate::checker::analysis::{Analysis, Claim, Enforcement, Imports, Side};
use crate::front::resolve::Program;
use crate::runtime::{self, Obstacle, Source, Sources, StandIn, VersionKey, Walk};

/// Why a deep check walks its whole term each time.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum WalkReason {
    /// `--no-memo`.
    TurnedOff,
    /// Something in the code of a property, which is given as it was written.
    Property(String, Walk),
}

pub struct PropertyPlans<'a> {
    program: &'a Program,
    analysis: &'a Analysis,
    imports: &'a dyn Imports,
    options: CheckOptions,
    sources: FxHashMap<PredId, Result<Rc<Source>, Obstacle>>,
    walks: FxHashMap<VersionKey, Option<Walk>>,
}

impl<'a> PropertyPlans<'a> {
    pub fn new(
        program: &'a Program,
        analysis: &'a Analysis,
        imports: &'a dyn Imports,
        options: CheckOptions,
    ) -> PropertyPlans<'a> {
        let (sources, walks) = Default::default();
        PropertyPlans { program, analysis, imports, options, sources, walks }
    }

    /// Why the check of a property walks parts of its term that have not changed.
    pub fn walk(&mut self, call: &Call) -> Option<Walk> {
        let within = call.callee.key();
        if let Callee::Defined(_) = call.callee
            && let Some(stand_in) =
                self.source(call.callee, call.entry).ok().and_then(|it| it.stand_in)
        {
            return (stand_in == StandIn::Walked)
                .then_some(Walk { obstacle: Obstacle::Imported(within), within });
        }
        let key = match VersionKey::of_check(call, self.analysis.module, self) {
            Ok((key, _)) => key,
            Err(obstacle) => return Some(Walk { obstacle, within }),
        };
        if !self.walks.contains_key(&key) {
            let walk = runtime::walk_in(key.clone(), self);
            self.walks.insert(key.clone(), walk);
        }
        self.walks[&key]
    }

    pub fn is_pure(&mut self, goal: &Goal) -> bool {
        runtime::is_pure(goal, self.analysis.module, self)
    }

    /// What importers are told of the exported properties that are pure.
    pub fn exported(&mut self) -> BTreeMap<PredKey, StandIn> {
        let (program, analysis) = (self.program, self.analysis);
        let is_property =
            |key: &&PredKey| program.definitions.get(*key).is_some_and(|it| it.property.is_some());
        let stand_in = |&key: &PredKey| {
            let callee = Callee::Defined(PredId { module: analysis.module, key });
            let args = (0..key.arity).map(|index| Term::Var(Var(index))).collect();
            let call = Call { callee, entry: Entry::Outer, args, span: Span::default() };
            if !self.is_pure(&Goal::Call(call.clone())) {
                return None;
            }
            let is_walked = !analysis.regular_types.contains(&key) && self.walk(&call).is_some();
            Some((key, if is_walked { StandIn::Walked } else { StandIn::Remembered }))
        };
        analysis.exports.iter().filter(is_property).filter_map(stand_in).collect()
    }

    /// Whether a wrapper checks a computation property of one of the module's predicates.
    fn is_monitored(&self, key: PredKey) -> bool {
        let Some(found) = self.analysis.findings.predicates.get(&key) else { return false };
        let (conditions, uses_proofs) =
            (&found.conditions, super::checks::uses_proofs(self.options));
        conditions.contract.exit_conditions.iter().zip(&conditions.exit_conditions).any(
            |(exit, result)| {
                matches!(exit.claim, Claim::Computation { .. })
                    && exit.policy.enforcement(Side::Inner, &self.options) == Enforcement::Enforced
                    && !(uses_proofs && result.is_proved())
            },
        )
    }

    fn read_source(&self, id: PredId) -> Result<Source, Obstacle> {
        let of = |program: &Program| {
            let definition = program.definitions.get(&id.key).ok_or(Obstacle::Open(id.key))?;
            Source::of(id, &definition.traits, &definition.clauses, None)
        };
        if id.module == self.analysis.module {
            return if self.is_monitored(id.key) {
                Err(Obstacle::Monitored(id.key))
            } else {
                of(self.program)
            };
        }
        if id.module.is_standard() {
            return of(&*self.imports.standard(id.module).ok_or(Obstacle::Open(id.key))?);
        }
        let stand_in =
            self.imports.summary(id.module).and_then(|it| it.properties.get(&id.key).copied());
        let stand_in = Some(stand_in.ok_or(Obstacle::Imported(id.key))?);
        let (callee, clauses) = (Callee::Defined(id), Vec::new());
        Ok(Source { callee, entry: Entry::Body, module: id.module, meta: None, clauses, stand_in })
    }
}

impl Sources for PropertyPlans<'_> {
    fn source(&mut self, callee: Callee, _: Entry) -> Result<Rc<Source>, Obstacle> {
        let Callee::Defined(id) = callee else { return Err(Obstacle::Open(callee.key())) };
        if !self.sources.contains_key(&id) {
            self.sources.insert(id, self.read_source(id).map(Rc::new));
        }
        self.sources[&id].clone()
    }
}
