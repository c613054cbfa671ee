//! Decides whether a property may drop a branch as soon as it has bound an older variable.
//!
//! No answer of that branch can count. Dropping it changes nothing else either, unless its success
//! would have cut other branches away or decided a condition, or it has side effects to come.

use rustc_hash::FxHashSet;

use crate::base::ir::{Callee, Goal};
use crate::runtime::engine::program::{ModuleIndex, SharedClause};
use crate::runtime::engine::table::{BuiltinTable, Effect, Solutions};
use crate::runtime::engine::{Cell, Machine};

/// When a branch that has bound an older variable is dropped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pruning {
    Never,
    /// At its first answer. Where polls fall depends on the calls that other checks made, so a poll
    /// must not decide which side effects happen.
    AtAnswer,
    AtAnswerOrPoll,
}

impl Pruning {
    pub fn to_cell(self) -> Cell {
        Cell::small(self as i64)
    }

    pub fn from_cell(cell: Cell) -> Pruning {
        let is_meant = |pruning: &Pruning| pruning.to_cell() == cell;
        [Pruning::AtAnswer, Pruning::AtAnswerOrPoll]
            .into_iter()
            .find(is_meant)
            .unwrap_or(Self::Never)
    }
}

/// A pass over one body, which collects the predicates that it calls.
struct BodyScan {
    builtins: &'static BuiltinTable,
    callees: Vec<Callee>,
    /// Whether a call or a disjunction has been passed, where a branch could be dropped.
    may_have_dropped: bool,
    has_side_effects: bool,
}

impl BodyScan {
    /// Whether dropping a branch of this goal changes nothing else. `is_decisive` says that the
    /// goal's success commits to something, as that of a condition does.
    fn is_safe(&mut self, goal: &Goal, is_decisive: bool) -> bool {
        match goal {
            Goal::Cut => !self.may_have_dropped,
            Goal::Meta { .. } => false,
            // It undoes or rejects its own bindings.
            Goal::Holds(_) | Goal::Recall(_) | Goal::Remember(_) => true,
            Goal::Call(call) => {
                let builtin = matches!(call.callee, Callee::Builtin(_)).then(|| call.callee.key());
                let signature = builtin.map(|key| self.builtins.signature(key));
                self.has_side_effects |=
                    matches!(signature, Some(Some(it)) if it.effect == Effect::State);
                match signature {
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
    pub(in crate::runtime::engine) fn pruning(
        &mut self,
        module: ModuleIndex,
        goal: &Goal,
    ) -> Pruning {
        // `None` stands for the goal itself.
        let mut waiting: Vec<(ModuleIndex, Option<SharedClause>)> = vec![(module, None)];
        let mut visited = FxHashSet::default();
        let mut has_side_effects = false;
        while let Some((module, clause)) = waiting.pop() {
            let body = clause.as_ref().map_or(goal, |clause| &clause.body);
            let builtins = self.program.builtins;
            let mut scan = BodyScan {
                builtins,
                callees: Vec::new(),
                may_have_dropped: false,
                has_side_effects,
            };
            if !scan.is_safe(body, false) {
                return Pruning::Never;
            }
            has_side_effects = scan.has_side_effects;
            for callee in scan.callees {
                let found = match callee {
                    Callee::Late(key) => {
                        self.program.look_up(module, key).filter(|it| !it.is_everyday())
                    }
                    _ => Some(callee),
                };
                let Some(callee) = found else { return Pruning::Never };
                let id = self.procedure(callee);
                let procedure = &self.program[id];
                if procedure.is_dynamic || matches!(callee, Callee::Builtin(_)) {
                    return Pruning::Never;
                }
                // Wrappers are left out: they fail nothing, and a violation rejects the answer too.
                if visited.insert(id) {
                    let clauses = procedure.shared_clauses().into_iter();
                    waiting.extend(clauses.map(|(module, clause)| (module, Some(clause))));
                }
            }
        }
        if has_side_effects { Pruning::AtAnswer } else { Pruning::AtAnswerOrPoll }
    }
}
