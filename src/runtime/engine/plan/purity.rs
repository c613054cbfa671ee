//! Whether a check reads no state and has no effect, whatever its arguments are.

use rustc_hash::FxHashSet;

use super::{Sources, builtins};
use crate::base::ModuleId;
use crate::base::ir::{Callee, Closure, Entry, Goal, MetaArg, Term};
use crate::runtime::engine::table::BuiltinTable;

/// Whether a goal in the text of `module`, and all that it may call, is pure. It may throw.
pub fn is_pure(
    goal: &Goal,
    module: ModuleId,
    sources: &mut dyn Sources,
    builtins: &BuiltinTable,
) -> bool {
    let mut scan = PurityScan { waiting: Vec::new(), is_pure: true };
    scan.goal(goal, module);
    let mut seen = FxHashSet::default();
    while let Some(call) = scan.waiting.pop().filter(|_| scan.is_pure) {
        if let Callee::Builtin(key) = call.callee {
            let is_pure = builtins.signature(key).is_some_and(builtins::is_pure);
            scan.is_pure = is_pure || key.parts() == ("throw", 1);
            continue;
        }
        let Ok(source) = sources.source(call.callee, call.entry) else { return false };
        let mut kinds = source.meta.iter().flatten().enumerate();
        scan.is_pure = kinds
            .all(|(at, kind)| *kind == MetaArg::Plain || call.is_scanned.get(at) == Some(&true));
        if !seen.insert((call.callee, source.entry)) {
            continue;
        }
        for clause in &source.clauses {
            // A violation that is counted is an effect.
            clause
                .body
                .walk(&mut |it| scan.is_pure &= !matches!(it, Goal::Violate(it) if it.is_reported));
            clause.args.iter().for_each(|arg| scan.term(arg, source.module));
            scan.goal(&clause.body, source.module);
        }
    }
    scan.is_pure
}

/// The standard library calls only the closures that it is given, and those are scanned where they
/// are written. Any other module's computed goal may be anything.
struct PurityScan {
    waiting: Vec<ScannedCall>,
    is_pure: bool,
}

struct ScannedCall {
    callee: Callee,
    entry: Entry,
    /// For each argument, whether it is scanned if it is a goal.
    is_scanned: Vec<bool>,
}

impl PurityScan {
    fn goal(&mut self, goal: &Goal, module: ModuleId) {
        goal.walk(&mut |part| {
            match part {
                Goal::Call(call) => self.call(call.callee, call.entry, &call.args, module),
                Goal::Meta { .. } => self.is_pure &= module.is_standard(),
                Goal::Listen { .. } => self.is_pure = false,
                _ => {}
            }
            part.terms().iter().for_each(|term| self.term(term, module));
        });
    }

    fn call(&mut self, callee: Callee, entry: Entry, args: &[Term], module: ModuleId) {
        let is_scanned = |arg: &Term| module.is_standard() || matches!(arg, Term::Closure(_));
        self.waiting.push(ScannedCall {
            callee,
            entry,
            is_scanned: args.iter().map(is_scanned).collect(),
        });
    }

    fn term(&mut self, term: &Term, module: ModuleId) {
        match term {
            Term::Closure(closure) if let Closure::Known { callee, args } = &**closure => {
                self.call(*callee, callee.entry_from(module), args, module);
            }
            Term::Closure(_) => {
                let is_passed_on = term.children().all(|goal| goal.as_var().is_some());
                self.is_pure &= module.is_standard() && is_passed_on;
            }
            _ => {}
        }
        term.children().for_each(|child| self.term(child, module));
    }
}
