//! Seals meta-arguments as closures. A goal whose predicate shows in the text becomes a known
//! closure, and any other is resolved when it is used.

use super::abstractions::Abstraction;
use super::goals::names_predicate;
use super::resolver::Resolver;
use super::terms::is_body;
use super::unknown::NameUse;
use crate::base::Name;
use crate::base::ir::{Callee, Closure, Goal, MetaArg, PredKey, Term};
use crate::base::resolution::is_taken_apart;
use crate::base::syntax::{Ast, AstKind, VarIndex};
use crate::front::interface::Binding;
use crate::front::parse::terms::{
    as_atom, as_var, build, callable, is_atom, key_of, variables, view, with_arguments,
};

impl Resolver<'_> {
    /// Resolves the arguments of a call, or the first few for a closure, and seals the
    /// meta-arguments.
    pub fn arguments(&mut self, binding: &Binding, args: &[Ast]) -> Vec<Term> {
        match (&binding.meta, &binding.stored_meta) {
            (Some(kinds), _) => {
                args.iter().zip(kinds.iter()).map(|(arg, kind)| self.seal(arg, kind)).collect()
            }
            (None, Some(kinds)) => args
                .iter()
                .zip(kinds.iter())
                .map(|(arg, kind)| self.seal_if_bound(arg, kind))
                .collect(),
            (None, None) => match self.called_arguments.get(&binding.key()).cloned() {
                Some(kinds) if binding.callee == self.scope.own[&binding.key()].callee => args
                    .iter()
                    .zip(kinds.iter())
                    .map(|(arg, kind)| self.seal_if_compilable(arg, kind))
                    .collect(),
                _ => self.terms(args),
            },
        }
    }

    /// Seals a meta-argument of a dynamic or multifile predicate. A variable is sealed only if it
    /// is bound at the time of the call.
    fn seal_if_bound(&mut self, ast: &Ast, kind: &MetaArg) -> Term {
        if as_var(ast).is_none() || *kind == MetaArg::Plain {
            return self.comparable_closure(ast, kind);
        }
        let (var, passed) = (self.term(ast), self.fresh_var());
        let pass = |term| Goal::builtin("=", vec![passed.clone(), term], ast.span);
        let mark = self.goals_before_call.len();
        let closure = self.seal(ast, kind);
        let sealing = Goal::all(self.goals_before_call.drain(mark..).chain([pass(closure)]));
        let is_unbound = Goal::builtin("var", vec![var.clone()], ast.span);
        self.goals_before_call.push(Goal::if_then_else(is_unbound, pass(var), sealing));
        passed
    }

    /// A closure that unifies with every other closure of the same goal in this module. A control
    /// construct is left uncompiled, since each occurrence would get an auxiliary predicate of its
    /// own and the closures would differ.
    pub fn comparable_closure(&mut self, ast: &Ast, kind: &MetaArg) -> Term {
        match (kind, key_of(ast)) {
            (MetaArg::Goal(0), Some(key)) if self.is_special_form(key) => {
                computed(self.unsealed_term(ast, kind))
            }
            _ => self.seal(ast, kind),
        }
    }

    fn seal_if_compilable(&mut self, ast: &Ast, kind: &MetaArg) -> Term {
        match kind {
            MetaArg::Goal(extra) if self.is_compilable(ast, *extra) => self.seal(ast, kind),
            _ => self.term(ast),
        }
    }

    /// Makes a meta-argument a closure of this module, unless it is a variable that already holds
    /// one.
    fn seal(&mut self, ast: &Ast, kind: &MetaArg) -> Term {
        let is_list = |kind: &MetaArg| matches!(kind, MetaArg::List(_));
        let is_sealed = |(var, held): &(VarIndex, MetaArg)| {
            as_var(ast) == Some(*var) && (held == kind || !is_list(held) && !is_list(kind))
        };
        if self.sentence.sealed.iter().any(is_sealed) {
            return self.term(ast);
        }
        let known = match kind {
            MetaArg::Plain => return self.term(ast),
            MetaArg::List(element) => return self.seal_each(ast, kind, element),
            MetaArg::Goal(1) if self.is_free_type(ast) => {
                self.goal_closure(&build("term", Vec::new(), ast.span), 1)
            }
            // Ciao has only `goal` for an argument that is passed on to `bagof/3`.
            MetaArg::Quantified | MetaArg::Goal(0) if matches!(view(ast), Some(("^", [_, _]))) => {
                None
            }
            MetaArg::Goal(extra) => self.goal_closure(ast, *extra as usize),
            MetaArg::Quantified => self.goal_closure(ast, 0),
            MetaArg::Clause => self.fact_closure(ast),
            MetaArg::Indicator => None,
        };
        known.unwrap_or_else(|| computed(self.unsealed_term(ast, kind)))
    }

    fn seal_each(&mut self, ast: &Ast, kind: &MetaArg, element: &MetaArg) -> Term {
        match &ast.kind {
            AstKind::List(items, tail) => {
                let items = items.iter().map(|item| self.seal(item, element)).collect();
                Term::list(items, self.seal(tail, kind))
            }
            _ if is_atom(ast, "[]") => Term::nil(),
            _ => {
                let (whole, each) = (computed(self.term(ast)), self.fresh_var());
                let close = Goal::builtin("$close_each", vec![whole, each.clone()], ast.span);
                self.goals_before_call.push(close);
                each
            }
        }
    }

    /// Whether `ast` is a free type: a variable of an assertion that stands for a type and is no
    /// argument, like `T` in `list(T, X)`. A variable that has not occurred yet is recorded as one.
    pub fn is_free_type(&mut self, ast: &Ast) -> bool {
        let Some(var) = as_var(ast).filter(|_| self.sentence.is_assertion) else { return false };
        if !self.is_numbered(var) && !self.sentence.free_types.contains(&var) {
            self.sentence.free_types.push(var);
        }
        self.sentence.free_types.contains(&var)
    }

    fn goal_closure(&mut self, ast: &Ast, extra: usize) -> Option<Term> {
        if let Some(abstraction) = Abstraction::read(ast, &self.sentence.var_names) {
            return Some(self.abstraction(&abstraction.into_goal()));
        }
        let (module, name, args) = goal_parts(ast)?;
        let key = PredKey::new(name, args.len() + extra);
        if key.parts() == ("true", 0) {
            return Some(known(Callee::Builtin(key), Vec::new()));
        }
        let binding = self.binding(module, key, ast.span);
        // A new predicate would take an added goal for plain data, and run it as this module's.
        let is_goal = |kind: &MetaArg| *kind != MetaArg::Plain;
        let lacks_goal =
            binding.is_some() && self.argument_kinds(key).iter().skip(args.len()).any(is_goal);
        if self.is_special_form(key) && binding.as_ref().is_none_or(Binding::is_standard) {
            match (name.as_str(), args) {
                ("call", [goal, given @ ..]) if extra > 0 && !self.is_abstraction(goal) => {
                    let whole =
                        names_predicate(goal).then(|| with_arguments(goal, given.to_vec()))?;
                    return self.goal_closure(&whole, extra);
                }
                _ if lacks_goal => return None,
                _ => {}
            }
            return is_body(ast).then(|| self.lifted(ast, extra));
        }
        let Some(binding) = binding else {
            let is_grammar_body = extra == 2 && is_taken_apart(PredKey::new(name, args.len()));
            if !is_grammar_body {
                self.report_unknown(module, key, ast.span, NameUse::Call);
            }
            return None;
        };
        if !binding.added.is_empty() {
            return (!lacks_goal).then(|| self.lifted(ast, extra));
        }
        Some(known(binding.callee, self.arguments(&binding, args)))
    }

    fn is_abstraction(&self, ast: &Ast) -> bool {
        Abstraction::read(ast, &self.sentence.var_names).is_some()
    }

    /// A closure of a new predicate that runs the goal, with `extra` more arguments.
    fn lifted(&mut self, goal: &Ast, extra: usize) -> Term {
        let captured = variables(goal);
        let values = captured.iter().map(|&index| self.var(index).into()).collect();
        let callee = self.auxiliary(goal.span, |resolver| {
            let later: Vec<Ast> = (0..extra).map(|_| resolver.fresh_ast(goal.span)).collect();
            let mut args: Vec<Term> = captured.iter().map(|&v| resolver.var(v).into()).collect();
            args.extend(resolver.terms(&later));
            let extended = (extra > 0).then(|| with_arguments(goal, later));
            (args, resolver.goal(extended.as_ref().unwrap_or(goal)))
        });
        known(callee, values)
    }

    fn fact_closure(&mut self, ast: &Ast) -> Option<Term> {
        let (module, name, args) = goal_parts(ast)?;
        if let (":-", [head, _]) = (name.as_str(), args) {
            let (module, name, args) = goal_parts(head)?;
            self.stored_predicate(module, PredKey::new(name, args.len()), head);
            return None;
        }
        let binding = self.stored_predicate(module, PredKey::new(name, args.len()), ast)?;
        let is_storable = !matches!(binding.callee, Callee::Builtin(_) | Callee::Late(_));
        // The head of a static predicate is only ever refused, and needs no closures in it.
        let args = if binding.dynamic { self.arguments(&binding, args) } else { self.terms(args) };
        is_storable.then(|| known(binding.callee, args))
    }

    fn stored_predicate(
        &mut self,
        module: Option<Name>,
        key: PredKey,
        at: &Ast,
    ) -> Option<Binding> {
        let binding = self.binding(module, key, at.span).filter(|it| !it.callee.is_everyday());
        if binding.is_none() {
            self.report_unknown(module, key, at.span, NameUse::Stored);
        }
        binding
    }
}

/// The innermost module qualifier, the name and the arguments of a goal.
pub(super) fn goal_parts(ast: &Ast) -> Option<(Option<Name>, Name, &[Ast])> {
    match view(ast)? {
        (":", [module, inner]) => {
            let (inner_module, name, args) = goal_parts(inner)?;
            Some((inner_module.or(Some(as_atom(module)?)), name, args))
        }
        _ => callable(ast).map(|(name, args)| (None, name, args)),
    }
}

pub(super) fn known(callee: Callee, args: Vec<Term>) -> Term {
    Term::Closure(Box::new(Closure::Known { callee, args: args.into() }))
}

pub(super) fn computed(term: Term) -> Term {
    Term::Closure(Box::new(Closure::Computed(term)))
}
