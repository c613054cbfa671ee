//! The meta-arguments in a clause's head: patterns, and goals that the caller left unbound.
//!
//! A caller seals even an unbound variable, so that whatever it is bound to later is the caller's
//! goal. A predicate that inspects such an argument, say with `var(G)` or `G = true`, should still
//! see a variable. So its clause runs with a new variable in that place, which the caller cannot
//! reach. When the clause exits, the caller's variable is bound to the value, sealed as a goal of
//! the callee's module. Such an argument is called an output.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::closures::{computed, goal_parts};
use super::program::Definition;
use super::resolver::Resolver;
use crate::base::Span;
use crate::base::ir::{Callee, Clause, Goal, MetaArg, PredKey, Term};
use crate::base::syntax::{Ast, VarIndex};
use crate::front::interface::Binding;
use crate::front::parse::terms::{as_var, children, is_ground};

/// The most outputs that a predicate can have, since each doubles the code of its clauses. Further
/// meta-arguments stay closures.
const MAX_OUTPUTS: usize = 4;

/// A predicate of the module, and the position of an argument.
type ArgumentPosition = (PredKey, usize);

/// The arguments that some precondition tests with `var/1`.
pub(super) fn unbound_arguments(
    definitions: &IndexMap<PredKey, Definition>,
) -> FxHashSet<ArgumentPosition> {
    let mut found = FxHashSet::default();
    for (&key, definition) in definitions {
        for literal in definition.assertions.iter().flat_map(|it| it.pre.literals()) {
            if let Term::App(symbol, args) = &literal.written
                && symbol.is_public("var", 1)
            {
                found.extend(args[0].as_var().map(|var| (key, var.index())));
            }
        }
    }
    found
}

fn is_single_goal(kind: &MetaArg) -> bool {
    !matches!(kind, MetaArg::Plain | MetaArg::List(_))
}

/// Seals the meta-arguments of a fact that was read in bulk, and so has not been through
/// `head_arguments`.
pub(super) fn with_sealed_goals(mut fact: Clause, kinds: &[MetaArg]) -> Clause {
    for (arg, _) in fact.args.iter_mut().zip(kinds).filter(|(_, kind)| is_single_goal(kind)) {
        *arg = computed(arg.clone());
    }
    fact
}

impl Resolver<'_> {
    /// The positions of the outputs: the meta-arguments where the predicate could tell an unbound
    /// variable from a closure of one.
    pub fn possible_outputs(&self, binding: &Binding) -> Vec<usize> {
        let Some(kinds) = binding.meta.as_deref().filter(|_| !self.parsed.id.is_standard()) else {
            return Vec::new();
        };
        let key = binding.key();
        let is_repeated = |position: usize| {
            self.parsed.predicates[&key].clauses.iter().any(|clause| {
                let own = children(&clause.head).nth(position).and_then(as_var);
                let goals = children(&clause.head).zip(kinds).filter(|(_, k)| is_single_goal(k));
                own.is_some() && goals.filter(|(arg, _)| as_var(arg) == own).count() > 1
            })
        };
        let goals = (0..kinds.len()).filter(|&at| is_single_goal(&kinds[at]));
        goals
            .filter(|&at| is_repeated(at) || self.is_inspected((key, at)))
            .take(MAX_OUTPUTS)
            .collect()
    }

    /// Whether the argument is matched, tested or looked up, in its predicate or in any other of
    /// the module that gets it as data.
    fn is_inspected(&self, argument: ArgumentPosition) -> bool {
        let (mut waiting, mut seen) = (vec![argument], FxHashSet::default());
        while let Some((key, position)) = waiting.pop() {
            if !seen.insert((key, position)) {
                continue;
            }
            if self.unbound_arguments.contains(&(key, position)) {
                return true;
            }
            for clause in self.parsed.predicates.get(&key).into_iter().flat_map(|it| &it.clauses) {
                let Some(var) = children(&clause.head).nth(position).and_then(as_var) else {
                    return true;
                };
                if clause.body.iter().any(|body| self.goal_inspects(body, 0, var, &mut waiting)) {
                    return true;
                }
            }
        }
        false
    }

    /// Whether the goal itself inspects `var`. The arguments of the module's own predicates to
    /// which it passes `var` are added to `passed`.
    fn goal_inspects(
        &self,
        goal: &Ast,
        extra: u32,
        var: VarIndex,
        passed: &mut Vec<ArgumentPosition>,
    ) -> bool {
        let Some((_, name, args)) = goal_parts(goal) else { return false };
        let key = PredKey::new(name, args.len() + extra as usize);
        let (binding, kinds) = (self.scope.lookup(key), self.argument_kinds(key));
        args.iter().enumerate().any(|(position, arg)| match (kinds.get(position), &binding) {
            (Some(MetaArg::Goal(extra)), _) => self.goal_inspects(arg, *extra, var, passed),
            (Some(MetaArg::Clause), _) if name.as_str().starts_with("assert") => false,
            (Some(MetaArg::Clause | MetaArg::Quantified), _) => {
                self.goal_inspects(arg, 0, var, passed)
            }
            (None | Some(MetaArg::Plain), Some(binding)) if as_var(arg) == Some(var) => {
                match binding.callee {
                    _ if binding.dynamic => true,
                    Callee::Defined(id) if id.module == self.parsed.id => {
                        passed.push((key, position));
                        false
                    }
                    Callee::Multifile(_) => true,
                    _ => binding.is_standard() && key.name != "call",
                }
            }
            _ => false,
        })
    }

    /// Whether `ast` is a variable of the head that holds a meta-argument.
    pub fn holds_closure(&self, ast: &Ast) -> bool {
        let mut sealed = self.sentence.sealed.iter();
        sealed.any(|(var, kind)| as_var(ast) == Some(*var) && is_single_goal(kind))
    }

    /// Resolves the arguments of a clause's head. A pattern for a meta-argument becomes a closure,
    /// because the arguments that it has to match are closures.
    pub fn head_arguments(
        &mut self,
        head: &Ast,
        binding: &Binding,
        outputs: &[usize],
    ) -> Vec<Term> {
        let kinds = binding.declared_meta().unwrap_or_default();
        let argument = |(position, arg): (usize, &Ast)| match (kinds.get(position), as_var(arg)) {
            (_, Some(var)) if outputs.contains(&position) => {
                self.sentence.sealed.retain(|(sealed, _)| *sealed != var);
                self.term(arg)
            }
            (Some(kind), None) if is_single_goal(kind) => self.pattern(arg, kind),
            _ => self.term(arg),
        };
        children(head).enumerate().map(argument).collect()
    }

    fn pattern(&mut self, ast: &Ast, kind: &MetaArg) -> Term {
        if let MetaArg::Goal(extra) = kind
            && self.is_compilable(ast, *extra)
            && (is_ground(ast) || !self.takes_goals(ast, *extra))
        {
            return self.comparable_closure(ast, kind);
        }
        computed(self.unsealed_term(ast, kind))
    }

    /// Whether `goal` may have meta-arguments of its own. Sealing a variable there can need goals
    /// that run first, and a head has no place for those.
    fn takes_goals(&self, goal: &Ast, extra: u32) -> bool {
        let key = goal_parts(goal).map(|(_, name, args)| (name, args.len() + extra as usize));
        let binding = key.and_then(|(name, arity)| self.scope.lookup(PredKey::new(name, arity)));
        binding.is_none_or(|binding| binding.declared_meta().is_some())
    }

    /// Moves the unification of each output from the head into the body. The body is duplicated:
    /// one copy runs if the caller left the argument unbound, and binds it afterwards. The other is
    /// the usual case, and keeps its last call.
    pub fn with_outputs(&mut self, args: &mut [Term], mut body: Goal, outputs: &[usize]) -> Goal {
        let builtin = |name, args: &[&Term]| {
            Goal::builtin(name, args.iter().map(|&arg| arg.clone()).collect(), Span::default())
        };
        for &position in outputs {
            let given = self.fresh_var();
            let own = std::mem::replace(&mut args[position], given.clone());
            let matching = builtin("=", &[&own, &given]);
            let mut answer = builtin("$bind_goal", &[&given, &computed(own.clone())]);
            if own.as_var().is_some() {
                answer = Goal::if_then_else(builtin("var", &[&own]), matching.clone(), answer);
            }
            body = Goal::if_then_else(
                builtin("$unbound_goal", &[&given]),
                Goal::all([body.clone(), answer]),
                Goal::all([matching, body]),
            );
        }
        body
    }
}
