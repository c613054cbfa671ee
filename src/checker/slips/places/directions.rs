//! Whether the module's calls use each argument of a predicate as an input, an output or both.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Role;
use crate::base::ir::{Goal, PredKey, Var};
use crate::base::reach;
use crate::checker::slips::call_graph::own_key;
use crate::checker::slips::traversal::{VarSet, for_each_goal};
use crate::checker::slips::{Module, NamedClause};

type Argument = (PredKey, u32);

pub struct Directions {
    inputs: FxHashSet<Argument>,
    outputs: FxHashSet<Argument>,
}

/// The arguments that some call uses in each direction itself, and those that are passed on.
#[derive(Default)]
struct Evidence {
    inputs: Vec<Argument>,
    outputs: Vec<Argument>,
    passed_to: FxHashMap<Argument, Vec<Argument>>,
}

impl Directions {
    pub fn of(module: &Module) -> Directions {
        let mut evidence = Evidence::default();
        let keys = module.program.definitions.keys().copied();
        for key in keys.filter(|&key| module.calls.is_called_unseen(key)) {
            evidence.inputs.extend((0..key.arity).map(|index| (key, index)));
            evidence.outputs.extend((0..key.arity).map(|index| (key, index)));
        }
        module.clauses().for_each(|clause| evidence.add_clause(module, clause));
        let Evidence { inputs, outputs, passed_to } = evidence;
        let spread = |roots: Vec<Argument>| {
            let next = |argument| passed_to.get(&argument).into_iter().flatten().copied();
            reach(roots, next).into_iter().collect()
        };
        Directions { inputs: spread(inputs), outputs: spread(outputs) }
    }

    /// The role of a term in this argument of a head.
    pub fn in_head(&self, argument: Argument) -> Role {
        match (self.inputs.contains(&argument), self.outputs.contains(&argument)) {
            (true, false) => Role::Matched,
            (false, true) => Role::Built,
            _ => Role::Either,
        }
    }

    /// The role of a term in this argument of a call.
    pub fn in_call(&self, argument: Argument) -> Role {
        if self.in_head(argument) == Role::Matched { Role::Built } else { Role::Either }
    }
}

impl Evidence {
    fn add_clause(&mut self, module: &Module, named: NamedClause) {
        let (program, clause) = (module.program, named.clause);
        if clause.body == Goal::True {
            return;
        }
        let mut in_head: FxHashMap<Var, Vec<Argument>> = FxHashMap::default();
        if let Some(key) = named.key {
            for (index, arg) in (0..).zip(&clause.args) {
                arg.for_each_var(&mut |var| in_head.entry(var).or_default().push((key, index)));
            }
        }
        let mut in_body = VarSet::empty(clause);
        for_each_goal(program, clause, &mut |goal, seen| {
            if let Goal::Call(call) = goal
                && let Some(key) = own_key(program, call.callee)
            {
                for (index, arg) in (0..).zip(&call.args) {
                    let untouched = arg.as_var().filter(|&var| !in_body.contains(var));
                    if let Some(sources) = untouched.and_then(|var| in_head.get(&var)) {
                        let pass = |&it| self.passed_to.entry(it).or_default().push((key, index));
                        sources.iter().for_each(pass);
                        continue;
                    }
                    let has_new_variable = seen.first_missing(arg).is_some();
                    self.outputs.extend(has_new_variable.then_some((key, index)));
                    let is_given = !has_new_variable || arg.as_var().is_none();
                    self.inputs.extend(is_given.then_some((key, index)));
                }
            }
            goal.terms().into_iter().for_each(|term| in_body.add_term(term));
        });
    }
}
