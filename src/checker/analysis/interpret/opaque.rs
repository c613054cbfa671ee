//! Abstract evaluation of the properties that are not regular types.

use super::Interpreter;
use super::checks::{CheckContext, ConditionOwner, Split};
use crate::base::Route;
use crate::base::ir::{Goal, Term, Var};
use crate::checker::analysis::state::{AbstractState, CellId, TermShape};
use crate::checker::analysis::{Effects, PropertySet, Test, unary_property};
use crate::checker::types::TypeId;

impl Interpreter<'_, '_> {
    /// Evaluates a property that is not a regular type. A property that holds binds nothing, so its
    /// arguments already have the types of its solutions.
    pub(super) fn try_opaque(
        &mut self,
        mut state: AbstractState,
        test: &Test,
        checking: &CheckContext,
    ) -> Split {
        let goal = &test.literal.goal;
        let mut vars: Vec<Var> = Vec::new();
        goal.walk(&mut |goal| {
            goal.terms().iter().for_each(|term| term.for_each_var(&mut |var| vars.push(var)));
        });
        let terms: Vec<CellId> =
            vars.iter().map(|&v| self.build(&mut state, &Term::Var(v))).collect();
        let property = self.tracked_property_of(goal).filter(|_| !test.is_compat);
        if property.is_some_and(|property| state.cell(terms[0]).properties.contains(property)) {
            return Split::passes(state);
        }
        let is_builtin = test.builtin().is_some() && !test.may_have_effects();
        if !checking.runs && !is_builtin {
            return Split::either(state);
        }
        if let ConditionOwner::Predicate(id, _) = checking.owner
            && id.module != self.home
            && !is_builtin
        {
            // An import's summary covers the properties that it checks.
            let summary = self.modules.summary(id.module);
            let export = summary.as_ref().and_then(|summary| summary.exports.get(&id.key));
            if export.is_none_or(|export| export.effects.has(Effects::OBSERVES)) {
                self.call_external(&mut state.clone(), &terms, Route::ImportCall);
            }
            return Split::either(state);
        }
        let context = self.context;
        if let ConditionOwner::Predicate(id, _) = checking.owner {
            self.context.module = id.module;
        }
        let (solutions, effects) = self.as_condition(|this| this.run(state.clone(), goal));
        // A check undoes the property's bindings, and its failure is not the predicate's.
        self.context.effects = context.effects | effects.without(Effects::BINDS | Effects::FAILS);
        (self.context.module, self.context.span) = (context.module, context.span);
        if solutions.is_empty() {
            // An exception is not a violation, so a property that may throw does not make the
            // condition false.
            let may_throw = effects.has(Effects::THROWS);
            return if may_throw { Split::either(state) } else { Split::fails(state) };
        }
        let is_ground = terms.iter().all(|&term| self.is_ground(&state, term));
        if is_builtin
            && is_ground
            && self
                .failure_paths(&state, &[], std::slice::from_ref(goal))
                .is_some_and(|f| f.is_empty())
        {
            return Split::passes(state);
        }
        if test.is_compat && !is_ground {
            return Split::either(state);
        }
        let mut passed = state.clone();
        for (var, &term) in vars.iter().zip(&terms) {
            let mut ty = TypeId::EMPTY;
            for solution in &solutions {
                let solved = solution.vars.get(*var).expect("it was built before the goal ran");
                let solved = self.type_of(solution, solved);
                ty = self.types.union(ty, solved);
            }
            if !self.types.content(ty).closures && !self.constrain(&mut passed, term, ty) {
                return Split::fails(state);
            }
        }
        // A property that inspected no variable runs the same on every instance of the term.
        // Binding a private variable does not count as inspecting, so an unbound argument is
        // excluded here.
        let is_stable = !effects.has(Effects::INSPECTS)
            && terms.iter().all(|&term| !matches!(state.shape(term), TermShape::Free(_)));
        if let Some(property) = property.filter(|_| is_stable) {
            let cell = passed.cell_mut(terms[0]);
            cell.properties = cell.properties.with(property);
        }
        Split { passing: vec![passed], failing: vec![state] }
    }

    /// The singleton set of the property that the goal tests, if the goal applies a predicate of
    /// the home module to a variable. `None` too when no more properties can be tracked.
    fn tracked_property_of(&mut self, goal: &Goal) -> Option<PropertySet> {
        let (id, _) = unary_property(goal)?;
        if id.module != self.home {
            return None;
        }
        let tracked_properties = &mut self.findings.tracked_properties;
        let index = tracked_properties
            .iter()
            .position(|&known| known == id)
            .unwrap_or(tracked_properties.len());
        if index == tracked_properties.len() && index < PropertySet::CAPACITY {
            tracked_properties.push(id);
        }
        (index < PropertySet::CAPACITY).then(|| PropertySet::of(index))
    }
}
