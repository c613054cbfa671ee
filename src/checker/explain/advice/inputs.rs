//! Which arguments a predicate is evidently meant to be given.
//!
//! A precondition on an output would stop every call, so each needs a sign in the clauses.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::Trial;
use crate::base::ModuleId;
use crate::base::ir::{Call, Callee, Clause, Goal, PredId, PredKey, Symbol, Term, Var};
use crate::base::syntax::{Ast, VarIndex};
use crate::checker::analysis::TestKind;
use crate::checker::explain::flow::{Class, Flow};
use crate::front::parse::ParsedModule;
use crate::front::parse::terms::{as_var, children, key_of, variables};
use crate::runtime::{self, Role, Shape};

/// Arguments, each as a predicate and a position.
pub type Arguments = BTreeSet<(PredKey, usize)>;

/// The arguments that a precondition demands or clauses are selected by, and those that some clause
/// would read, or leave with a hole, if they were unbound. `is_typed` tells where a hole matters.
pub fn inputs(trial: &Trial, flow: &Flow, is_typed: &dyn Fn(Class) -> bool) -> Arguments {
    let module = trial.program.linkage.module;
    let mut inputs = Arguments::new();
    for (&key, findings) in &trial.stages.analysis.findings.predicates {
        let contract = &findings.conditions.contract;
        for index in contract.entry_conditions.iter().flat_map(|it| it.check().conjuncts()) {
            let test = &contract.tests[index];
            if let (TestKind::Type(Term::Var(var), _), false) = (&test.kind, test.is_compat) {
                inputs.insert((key, var.index()));
            }
        }
    }
    let definitions = || trial.program.definitions.iter().filter(|(_, it)| it.property.is_none());
    for (&key, definition) in definitions() {
        let selects = |&position: &usize| is_selector(&definition.clauses, position);
        inputs.extend((0..key.arity as usize).find(selects).map(|position| (key, position)));
    }
    loop {
        let known = inputs.len();
        for (&key, definition) in definitions() {
            for position in 0..key.arity as usize {
                let class = flow.argument(PredId { module, key }, position);
                let needs = |clause| {
                    Unbound { module, inputs: &inputs, vars: FxHashSet::default() }
                        .finds_read(clause, position)
                        || class.is_some_and(|class| {
                            leaves_hole(clause, &clause.args[position], class, flow, is_typed)
                        })
                };
                if !inputs.contains(&(key, position)) && definition.clauses.iter().any(needs) {
                    inputs.insert((key, position));
                }
            }
        }
        if inputs.len() == known {
            return inputs;
        }
    }
}

/// The arguments that some clause of a module leaves unbound, by a variable that first occurs there.
/// Every term counts as a goal, since any may be called.
pub fn left_unbound(parsed: &ParsedModule) -> Arguments {
    fn add(ast: &Ast, seen: &mut FxHashSet<VarIndex>, found: &mut Arguments) {
        for (position, child) in children(ast).enumerate() {
            match as_var(child) {
                Some(var) if seen.insert(var) => {
                    found.extend(key_of(ast).map(|key| (key, position)))
                }
                Some(_) => {}
                None => add(child, seen, found),
            }
        }
    }
    let mut found = Arguments::new();
    for clause in parsed.predicates.values().flat_map(|it| &it.clauses) {
        let mut seen = variables(&clause.head).into_iter().collect();
        clause.body.iter().for_each(|body| add(body, &mut seen, &mut found));
    }
    found
}

/// Whether each of several rules has a pattern here, not all alike. Facts alone may as well list
/// outputs.
fn is_selector(clauses: &[Clause], position: usize) -> bool {
    let functor = |clause: &Clause| match &clause.args[position] {
        Term::App(symbol, _) => Some(Some(*symbol)),
        Term::List(..) => Some(Some(Symbol::cons())),
        Term::Int(_) | Term::Float(_) => Some(None),
        Term::Var(_) | Term::Closure(_) => None,
    };
    let Some(functors) = clauses.iter().map(functor).collect::<Option<BTreeSet<_>>>() else {
        return false;
    };
    let is_first = clauses
        .iter()
        .all(|clause| clause.args[..position].iter().all(|arg| arg.as_var().is_some()));
    // `from(N, empty) :- N < 1` builds its tree, and `size(empty, 0)` takes one.
    let tests_earlier = |clause: &Clause| {
        let mut earlier = FxHashSet::default();
        clause.args[..position]
            .iter()
            .for_each(|arg| arg.for_each_var(&mut |var| _ = earlier.insert(var)));
        matches!(clause.body.conjuncts().first(), Some(Goal::Call(call))
            if call.callee.is_standard() && call.args.iter().any(|arg| has_any(arg, &earlier)))
    };
    functors.len() > 1
        && is_first
        && clauses.iter().any(|it| it.body != Goal::True)
        && !clauses.iter().any(tests_earlier)
}

fn has_any(term: &Term, vars: &FxHashSet<Var>) -> bool {
    term.as_var().map_or_else(
        || term.children().any(|child| has_any(child, vars)),
        |var| vars.contains(&var),
    )
}

/// Whether a part of a clause's head has a variable that occurs nowhere else, at a typed place.
fn leaves_hole(
    clause: &Clause,
    pattern: &Term,
    class: Class,
    flow: &Flow,
    is_typed: &dyn Fn(Class) -> bool,
) -> bool {
    let Term::App(functor, args) = pattern else { return false };
    args.iter().enumerate().any(|(position, arg)| {
        match (arg, flow.field(class, *functor, position)) {
            (_, None) => false,
            (&Term::Var(hole), Some(class)) => {
                let mut count = 0;
                let mut note =
                    |term: &Term| term.for_each_var(&mut |var| count += usize::from(var == hole));
                clause.args.iter().for_each(&mut note);
                clause.body.walk(&mut |goal| goal.terms().into_iter().for_each(&mut note));
                count == 1 && is_typed(class)
            }
            (_, Some(class)) => leaves_hole(clause, arg, class, flow, is_typed),
        }
    })
}

/// The variables of a clause that are still unbound, in a call that leaves one argument so.
struct Unbound<'a> {
    module: ModuleId,
    inputs: &'a Arguments,
    vars: FxHashSet<Var>,
}

impl Unbound<'_> {
    fn finds_read(mut self, clause: &Clause, position: usize) -> bool {
        let mut seen = FxHashSet::default();
        let others = clause.args.iter().enumerate().filter(|(other, _)| *other != position);
        others.for_each(|(_, arg)| arg.for_each_var(&mut |var| _ = seen.insert(var)));
        self.add_new(&clause.args[position], &mut seen);
        let mut is_read = false;
        clause.body.walk(&mut |goal| {
            match goal {
                Goal::Call(Call { callee: Callee::Builtin(key), args, .. })
                    if key.parts() == ("=", 2)
                        && let Some(side) = args.iter().position(|arg| self.is_unbound(arg)) =>
                {
                    self.remove(&args[side]);
                    return self.add_new(&args[1 - side], &mut seen);
                }
                Goal::Call(call) => is_read |= self.reads(call),
                _ => {}
            }
            for term in goal.terms() {
                self.remove(term);
                term.for_each_var(&mut |var| _ = seen.insert(var));
            }
        });
        is_read
    }

    fn is_unbound(&self, term: &Term) -> bool {
        term.as_var().is_some_and(|var| self.vars.contains(&var))
    }

    fn add_new(&mut self, term: &Term, seen: &mut FxHashSet<Var>) {
        term.for_each_var(&mut |var| self.vars.extend(seen.insert(var).then_some(var)));
    }

    fn remove(&mut self, term: &Term) {
        term.for_each_var(&mut |var| _ = self.vars.remove(&var));
    }

    fn reads(&self, call: &Call) -> bool {
        call.args.iter().enumerate().any(|(position, arg)| match call.callee {
            Callee::Defined(id) => {
                id.module == self.module
                    && self.is_unbound(arg)
                    && self.inputs.contains(&(id.key, position))
            }
            Callee::Builtin(key) => runtime::signature(key).is_some_and(|signature| {
                let declared = &signature.args[position];
                let orders = declared.role == Role::Read
                    && matches!(key.name.as_str(), "compare" | "@<" | "@>" | "@=<" | "@>=");
                match declared.requires {
                    Shape::Evaluable | Shape::Ground => has_any(arg, &self.vars),
                    shape => (orders || shape != Shape::Any) && self.is_unbound(arg),
                }
            }),
            Callee::Multifile(_) | Callee::Late(_) => false,
        })
    }
}
