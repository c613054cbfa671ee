//! Decides whether a property may drop a branch as soon as it has bound an older variable.
//!
//! No answer of that branch can count. Dropping it changes nothing else either, unless its success
//! would have cut other branches away or decided a condition.

use rustc_hash::FxHashSet;

use crate::base::ir::{Callee, Goal};
use crate::runtime::engine::Machine;
use crate::runtime::engine::program::{ModuleIndex, SharedClause};
use crate::runtime::engine::table::{BuiltinTable, Effect, Solutions};

/// A pass over one body, which collects the predicates that it calls.
struct BodyScan {
    builtins: &'static BuiltinTable,
    callees: Vec<Callee>,
    /// Whether a call or a disjunction has been passed, where a branch could be dropped.
    may_have_dropped: bool,
}

impl BodyScan {
    /// Whether dropping a branch of this goal changes nothing else. `is_decisive` says that the
    /// goal's success commits to something, as that of a condition does.
    fn is_safe(&mut self, goal: &Goal, is_decisive: bool) -> bool {
        match goal {
            Goal::Cut => !self.may_have_dropped,
            Goal::Meta { .. } => false,
            // It undoes or rejects its own bindings.
            Goal::Holds(_) => true,
            Goal::Call(call) => {
                let builtin = matches!(call.callee, Callee::Builtin(_)).then(|| call.callee.key());
                match builtin.map(|key| self.builtins.signature(key)) {
                    Some(Some(signature)) if signature.effect == Effect::Control => return false,
                    Some(Some(signature)) if signature.solutions != Solutions::Many => return true,
                    // Its choice point outlives each binding, and `length/2` has answers for ever.
                    Some(_) => return false,
                    None => self.callees.push(call.callee),
                }
                self.may_have_dropped = true;
                !is_decisive
            }
            Goal::And(goals) => goals.iter().all(|goal| self.is_safe(goal, is_decisive)),
            Goal::Or(goals) => {
                self.may_have_dropped |= !is_decisive;
                goals.iter().all(|goal| self.is_safe(goal, is_decisive))
            }
            Goal::If { condition, then, otherwise }
            | Goal::SoftIf { condition, then, otherwise } => {
                self.is_safe(condition, true)
                    && self.is_safe(then, is_decisive)
                    && self.is_safe(otherwise, is_decisive)
            }
            _ => goal.children().into_iter().all(|goal| self.is_safe(goal, true)),
        }
    }
}

impl Machine {
    pub(in crate::runtime::engine) fn may_prune(
        &mut self,
        module: ModuleIndex,
        goal: &Goal,
    ) -> bool {
        // `None` stands for the goal itself.
        let mut waiting: Vec<(ModuleIndex, Option<SharedClause>)> = vec![(module, None)];
        let mut visited = FxHashSet::default();
        while let Some((module, clause)) = waiting.pop() {
            let body = clause.as_ref().map_or(goal, |clause| &clause.body);
            let builtins = self.program.builtins;
            let mut scan = BodyScan { builtins, callees: Vec::new(), may_have_dropped: false };
            if !scan.is_safe(body, false) {
                return false;
            }
            for callee in scan.callees {
                let found = match callee {
                    Callee::Late(key) => self.program.look_up(module, key),
                    _ => Some(callee),
                };
                let Some(callee) = found else { return false };
                let id = self.procedure(callee);
                let procedure = &self.program[id];
                if procedure.is_dynamic || matches!(callee, Callee::Builtin(_)) {
                    return false;
                }
                // Wrappers are left out: they fail nothing, and a violation rejects the answer too.
                if visited.insert(id) {
                    let clauses = procedure.shared_clauses().into_iter();
                    waiting.extend(clauses.map(|(module, clause)| (module, Some(clause))));
                }
            }
        }
        true
    }
}
