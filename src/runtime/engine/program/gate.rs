//! The gate of a meta-predicate to which other modules can add clauses.
//!
//! Its callers leave an unbound meta-argument unbound, and the module that adds a clause or makes
//! a call may lack the declaration. Yet no module may be handed a bare term for a goal, as it would
//! look that up among its own predicates. So only closures and new variables pass, either way.

use super::{ModuleIndex, Procedure, ProcedureId, Program};
use crate::base::Span;
use crate::base::ir::{Call, Callee, Clause, Closure, Entry, Goal, MetaArg, Term, Var};
use crate::runtime::engine::code::Pc;
use crate::runtime::engine::{Cell, Machine};

impl Program {
    pub(in crate::runtime::engine) fn needs_gate(&self, procedure: &Procedure) -> bool {
        let is_shared = |&(module, _): &(ModuleIndex, _)| {
            let linkage = self.linkage(module);
            linkage.is_plain_file || linkage.exports.contains(&procedure.callee)
        };
        procedure.stores_goals()
            && (matches!(procedure.callee, Callee::Multifile(_))
                || procedure.definitions.iter().any(is_shared))
    }
}

impl Machine {
    /// Seals, in a head that is about to be stored, each unbound meta-argument that also occurs in
    /// another argument, as `G` does in `p(G, f(G))`. `clause/2` and `retract/1` pass no gate, so
    /// they could otherwise bind it to a bare term.
    pub(in crate::runtime::engine) fn seal_aliased(&mut self, id: ProcedureId, args: &mut [Cell]) {
        let procedure = &self.program[id];
        let Some(kinds) = procedure.meta.clone().filter(|_| self.program.needs_gate(procedure))
        else {
            return;
        };
        let is_open =
            |arg: &Cell, kind: &MetaArg| *kind != MetaArg::Plain && arg.resolved().is_var();
        let others = args.iter().zip(&*kinds).filter(|(arg, kind)| !is_open(arg, kind));
        let aliased: Vec<Cell> = others.flat_map(|(arg, _)| arg.variables()).collect();
        let seal = self.public_seal();
        for (arg, kind) in args.iter_mut().zip(&*kinds) {
            if is_open(arg, kind) && aliased.contains(&arg.resolved()) {
                *arg = self.sealed_with(seal, *arg);
            }
        }
    }

    /// Compiles the gate of a predicate. Its clause belongs to the engine's own module, so what it
    /// seals can name only built-ins.
    pub(in crate::runtime::engine) fn compile_gate(&mut self, id: ProcedureId) -> Pc {
        let procedure = &self.program[id];
        let (callee, kinds) = (procedure.callee, procedure.meta.clone().unwrap_or_default());
        let (arity, span) = (callee.key().arity, Span::default());
        let builtin = |name, args: &[&Term]| {
            Goal::builtin(name, args.iter().map(|&arg| arg.clone()).collect(), span)
        };
        let closure = |term: &Term| Term::Closure(Closure::Computed(term.clone()).into());
        let args: Box<[Term]> = (0..arity).map(|index| Var(index).into()).collect();
        let (mut before, mut passed, mut after) = (Vec::new(), args.clone(), Vec::new());
        for (position, kind) in kinds.iter().enumerate().filter(|it| *it.1 != MetaArg::Plain) {
            let (outer, inner) = (&args[position], &Var(arity + position as u32).into());
            let seal = |from: &Term, to: &Term| match kind {
                MetaArg::List(_) => builtin("$close_each", &[&closure(from), to]),
                _ => builtin("=", &[to, &closure(from)]),
            };
            let if_unbound = |term, then, otherwise| {
                Goal::if_then_else(builtin("var", &[term]), then, otherwise)
            };
            before.push(if_unbound(outer, Goal::True, seal(outer, inner)));
            let answer = if_unbound(outer, seal(inner, outer), Goal::True);
            after.push(if_unbound(inner, builtin("=", &[inner, &closure(outer)]), answer));
            passed[position] = inner.clone();
        }
        let call = Goal::Call(Call { callee, entry: Entry::Body, args: passed, span });
        let body = Goal::all(before.into_iter().chain([call]).chain(after));
        let clause = Clause { args, body, stored_body: None, var_count: 2 * arity, span };
        self.compile_clauses(None, &[(ModuleIndex::SYSTEM, &clause)])
    }
}
