//! Goals: control constructs, the forms that are written in line, and calls.

use super::abstractions::Abstraction;
use super::program::{ProgramPoint, Status};
use super::resolver::Resolver;
use super::rules::NOT_CALLABLE;
use super::terms::is_body;
use super::unknown::NameUse;
use crate::base::ir::{Call, Callee, Closure, Goal, MetaArg, PointIndex, PredId, PredKey, Term};
use crate::base::syntax::Ast;
use crate::base::{Name, Span};
use crate::front::interface::Binding;
use crate::front::parse::terms::{
    as_atom, as_var, build, callable, is_connective, key_of, list_as_goal, map_children, operands,
    variables, view, with_arguments,
};
use crate::front::parse::{AddedArgument, grammar_body};

impl Resolver<'_> {
    pub fn goal(&mut self, ast: &Ast) -> Goal {
        match view(ast) {
            Some(("true", [])) => Goal::True,
            Some(("fail", [])) => Goal::Fail,
            Some(("!", [])) => Goal::Cut,
            Some((",", [_, _])) => Goal::all(operands(ast, ",").into_iter().map(|g| self.goal(g))),
            Some((";" | "|", [left, right])) => self.disjunction(left, right),
            Some(("->" | "*->", [_, _])) => self.disjunction(ast, &build("fail", vec![], ast.span)),
            Some(("if", [condition, then, otherwise])) => Goal::SoftIf {
                condition: self.goal(condition).into(),
                then: self.goal(then).into(),
                otherwise: self.goal(otherwise).into(),
            },
            Some(("\\+", [goal])) => Goal::Not(self.called_goal(goal).into()),
            Some((":", [module, goal])) => self.qualified(module, goal, ast),
            Some(_) => self.predication(None, ast, NameUse::Call),
            None if self.scope.lookup(PredKey::new(".", 2)).is_some()
                && let Some(cell) = list_as_goal(ast) =>
            {
                self.goal(&cell)
            }
            None => {
                if as_var(ast).is_none() && !self.parsed.gaps.is_opaque {
                    let message = "a goal must be an atom, a compound term or a variable";
                    self.diagnostics.push(NOT_CALLABLE.at(ast.span, message));
                }
                self.meta_call(ast, &[], ast.span)
            }
        }
    }

    /// Resolves a goal that is the argument of a built-in such as `findall/3`. If it is not
    /// callable, that is an error only at run time.
    pub fn called_goal(&mut self, ast: &Ast) -> Goal {
        if is_body(ast) { self.goal(ast) } else { self.meta_call(ast, &[], ast.span) }
    }

    fn disjunction(&mut self, left: &Ast, right: &Ast) -> Goal {
        if let Some((arrow @ ("->" | "*->"), [condition, then])) = view(left) {
            let (condition, then) = (self.goal(condition).into(), self.goal(then).into());
            let otherwise = self.goal(right).into();
            return match arrow {
                "->" => Goal::If { condition, then, otherwise },
                _ => Goal::SoftIf { condition, then, otherwise },
            };
        }
        let (mut branches, mut right) = (vec![self.goal(left)], right);
        while let Some((";" | "|", [left, rest])) = view(right)
            && !matches!(view(left), Some(("->" | "*->", [_, _])))
        {
            branches.push(self.goal(left));
            right = rest;
        }
        match self.goal(right) {
            Goal::Or(more) => branches.extend(more),
            last => branches.push(last),
        }
        Goal::Or(branches)
    }

    fn qualified(&mut self, module: &Ast, goal: &Ast, whole: &Ast) -> Goal {
        let (Some(name), Some(key)) = (as_atom(module), key_of(goal)) else {
            return self.meta_call(whole, &[], whole.span);
        };
        match key.parts() {
            (":", 2) | ("!" | "true" | "fail", 0) => self.goal(goal),
            _ if is_connective(key) => {
                let qualify =
                    |part: &Ast| build(":", vec![module.clone(), part.clone()], part.span);
                // An arrow stays next to its semicolon, or the else branch would always run too.
                let qualify_part = |part: &Ast| match view(part) {
                    Some(("->" | "*->", [_, _])) => map_children(part, qualify),
                    _ => qualify(part),
                };
                self.goal(&map_children(goal, qualify_part))
            }
            _ => self.predication(
                Some(name),
                &Ast { span: whole.span, ..goal.clone() },
                NameUse::Call,
            ),
        }
    }

    /// Resolves a goal that is not a control construct, with its module qualifier if it has one.
    fn predication(&mut self, module: Option<Name>, ast: &Ast, usage: NameUse) -> Goal {
        let Some((name, args)) = callable(ast) else { return self.goal(ast) };
        let (key, span) = (PredKey::new(name, args.len()), ast.span);
        let binding = self.binding(module, key, span);
        // A caught goal needs no declaration, so it may mean a predicate that any code has asserted.
        let binding =
            binding.filter(|it| usage != NameUse::Caught || !self.scope.is_incidental(it));
        if binding.as_ref().is_none_or(Binding::is_standard)
            && let Some(goal) = self.special_form(key, args, binding.is_some(), span)
        {
            return goal;
        }
        if let Some(binding) = binding {
            return self.call(&binding, args, span);
        }
        self.report_unknown(module, key, span, usage);
        match module.filter(|&module| module != self.parsed.id.name()) {
            // Without its qualifier, the name might come to mean another module's predicate.
            Some(module) => {
                let module = build(module, Vec::new(), span);
                self.meta_call(&build(":", vec![module, ast.clone()], span), &[], span)
            }
            None => self.call(&Binding::late(key), args, span),
        }
    }

    /// Whether a goal with this name is expanded in line and not called, unless the user defines
    /// it.
    pub fn is_special_form(&self, key: PredKey) -> bool {
        crate::front::interface::is_inline_form(key)
            || matches!(key.parts(), ("bagof" | "setof", 3) | ("phrase", 2 | 3) | ("^", 2))
            || self.point_status(key).is_some()
    }

    fn special_form(
        &mut self,
        key: PredKey,
        args: &[Ast],
        is_in_scope: bool,
        span: Span,
    ) -> Option<Goal> {
        Some(match (key.name.as_str(), args) {
            ("false", []) => Goal::Fail,
            ("otherwise", []) => Goal::True,
            ("call", [goal, extra @ ..]) => self.call_n(goal, extra, span),
            ("^", [_, goal]) => self.call_n(goal, &[], span),
            ("once", [goal]) => Goal::if_then_else(self.called_goal(goal), Goal::True, Goal::Fail),
            ("forall", [condition, action]) => {
                let condition = with_local_cuts(self.called_goal(condition));
                Goal::Not(Goal::all([condition, Goal::Not(self.called_goal(action).into())]).into())
            }
            ("catch", [goal, ball, recovery]) => Goal::Catch {
                goal: self.catch_goal(goal).into(),
                ball: self.term(ball),
                recovery: self.called_goal(recovery).into(),
            },
            ("findall", [template, goal, answers, tail @ ..]) if tail.len() < 2 => Goal::FindAll {
                template: self.term(template),
                goal: self.called_goal(goal).into(),
                answers: self.term(answers),
                tail: tail.first().map_or_else(Term::nil, |tail| self.term(tail)),
                span,
            },
            (name @ ("bagof" | "setof"), [template, goal, bag]) => {
                self.bagof_or_setof(name, template, goal, bag, span)?
            }
            ("phrase", [body, start, end @ ..]) if is_in_scope && end.len() < 2 => {
                let end = end.first().cloned().unwrap_or_else(|| build("[]", Vec::new(), span));
                // A variable body is left to the library's `phrase/3`: it would only expand to that
                // call.
                as_var(body).is_none().then_some(())?;
                let goal = grammar_body(body, start, &end, &mut self.sentence.var_names).ok()?;
                with_local_cuts(self.called_goal(&goal))
            }
            ("var", [goal]) if self.sentence.is_assertion && self.holds_closure(goal) => {
                Goal::builtin("$unbound_goal", vec![self.term(goal)], span)
            }
            (_, [formula]) => self.point(self.point_status(key)?, formula, span),
            _ => return None,
        })
    }

    /// Resolves the goal of a `catch/3`. An unknown predicate is no compile error here, since the
    /// program may mean to catch the existence error.
    fn catch_goal(&mut self, goal: &Ast) -> Goal {
        match key_of(goal) {
            Some(key) if !self.is_special_form(key) && key.parts() != (":", 2) => {
                self.predication(None, goal, NameUse::Caught)
            }
            _ => self.called_goal(goal),
        }
    }

    fn call_n(&mut self, goal: &Ast, extra: &[Ast], span: Span) -> Goal {
        if let Some(abstraction) = Abstraction::read(goal, &self.sentence.var_names) {
            let abstraction = abstraction.into_goal();
            let closure = self.abstraction(&abstraction);
            let extra = self.terms(extra);
            return match closure {
                Term::Closure(known) if abstraction.arity() == extra.len() => {
                    let Closure::Known { callee, args } = *known else { unreachable!() };
                    self.direct_call(callee, args.into_iter().chain(extra).collect(), span)
                }
                goal => Goal::Meta { goal, extra: extra.into(), span },
            };
        }
        if extra.len() == 1 && self.is_free_type(goal) {
            return Goal::True;
        }
        if !names_predicate(goal) {
            return self.meta_call(goal, extra, span);
        }
        // Copying a goal that holds other goals would take quadratic memory in a nest of them.
        let holds_goals = |key| self.argument_kinds(key).iter().any(|kind| *kind != MetaArg::Plain);
        if extra.is_empty() && key_of(goal).is_some_and(holds_goals) {
            return with_local_cuts(self.called_goal(goal));
        }
        let whole = Ast { span, ..with_arguments(goal, extra.to_vec()) };
        with_local_cuts(self.called_goal(&whole))
    }

    fn meta_call(&mut self, goal: &Ast, extra: &[Ast], span: Span) -> Goal {
        let goal = self.unsealed_term(goal, &MetaArg::Goal(extra.len() as u32));
        Goal::Meta { goal, extra: self.terms(extra).into(), span }
    }

    /// Expands `bagof/3` or `setof/3` of a goal that is known at compile time. The prelude finds
    /// the free variables, `findall/3` collects the answers, and the prelude groups them.
    fn bagof_or_setof(
        &mut self,
        name: &str,
        template: &Ast,
        goal: &Ast,
        bag: &Ast,
        span: Span,
    ) -> Option<Goal> {
        let mut bound = vec![template];
        collect_quantified(goal, &mut bound);
        let goal = unquantified(goal);
        let prelude = |name: &str, arity| self.scope.lookup(PredKey::new(name, arity));
        let (start, group) = (prelude("$bag_witness", 4)?, prelude(&format!("${name}"), 3)?);
        if !names_predicate(goal) || !is_body(goal) {
            return None;
        }
        let in_goal = variables(goal).into_iter().map(|index| self.var(index).into()).collect();
        let bound =
            Term::list(bound.into_iter().map(|part| self.term(part)).collect(), Term::nil());
        let (bag, witness, pairs) = (self.term(bag), self.fresh_var(), self.fresh_var());
        let args = vec![Term::list(in_goal, Term::nil()), bound, bag.clone(), witness.clone()];
        let start = self.direct_call(start.callee, args, span);
        let collect = Goal::FindAll {
            template: Term::compound("-", vec![witness.clone(), self.term(template)]),
            goal: self.goal(goal).into(),
            answers: pairs.clone(),
            tail: Term::nil(),
            span,
        };
        let group = self.direct_call(group.callee, vec![witness, pairs, bag], span);
        Some(Goal::all([start, collect, group]))
    }

    /// The status of the program-point assertion that `key` names, such as `check/1`, if it names
    /// one.
    pub fn point_status(&self, key: PredKey) -> Option<Status> {
        let is_point = self.parsed.features.assertions && key.arity == 1 && key.name != "checked";
        super::assertions::status_named(key.name).filter(|_| is_point)
    }

    fn point(&mut self, status: Status, formula: &Ast, span: Span) -> Goal {
        let formula = self.point_formula(formula);
        self.points.push(ProgramPoint { status, formula, predicate: self.sentence.owner, span });
        Goal::Point(PointIndex(self.points.len() as u32 - 1))
    }

    pub fn call(&mut self, binding: &Binding, args: &[Ast], span: Span) -> Goal {
        self.call_from(Term::atom(self.parsed.id.name()), binding, args, span)
    }

    /// Resolves a call, with the arguments that callers add. `module` is the term that an
    /// `addmodule` argument adds.
    pub fn call_from(&mut self, module: Term, binding: &Binding, args: &[Ast], span: Span) -> Goal {
        let mark = self.goals_before_call.len();
        let mut terms = self.arguments(binding, args);
        for &(position, added) in binding.added.iter().rev() {
            let term = match added {
                AddedArgument::Module => module.clone(),
                AddedArgument::Term => self.term(&args[position as usize]),
            };
            terms.insert(position as usize + 1, term);
        }
        let callee = match (binding.extended, binding.callee) {
            (Some(key), Callee::Defined(id)) => Callee::Defined(PredId { key, ..id }),
            (Some(key), _) => Callee::Multifile(key),
            (None, callee) => callee,
        };
        let call = self.direct_call(callee, terms, span);
        if self.goals_before_call.len() == mark {
            return call;
        }
        Goal::all(self.goals_before_call.drain(mark..).chain([call]))
    }

    pub fn direct_call(&self, callee: Callee, args: Vec<Term>, span: Span) -> Goal {
        let entry = callee.entry_from(self.parsed.id);
        Goal::Call(Call { callee, entry, args: args.into(), span })
    }
}

/// Whether the text shows which predicate a goal calls.
pub(super) fn names_predicate(goal: &Ast) -> bool {
    match view(goal) {
        Some((":", [module, inner])) => as_atom(module).is_some() && names_predicate(inner),
        other => other.is_some(),
    }
}

/// The goal under any number of `Variables^`.
pub(super) fn unquantified(goal: &Ast) -> &Ast {
    match view(goal) {
        Some(("^", [_, inner])) => unquantified(inner),
        _ => goal,
    }
}

/// Collects the left side of each `^` in a goal. As on Ciao, a `^` counts inside control constructs
/// too.
fn collect_quantified<'t>(goal: &'t Ast, found: &mut Vec<&'t Ast>) {
    match view(goal) {
        Some(("^", [variables, inner])) => {
            found.push(variables);
            collect_quantified(inner, found);
        }
        Some((_, parts)) if key_of(goal).is_some_and(is_connective) => {
            parts.iter().for_each(|part| collect_quantified(part, found));
        }
        _ => {}
    }
}

/// Keeps the cuts of a goal inside it.
pub(super) fn with_local_cuts(goal: Goal) -> Goal {
    if goal.cuts() { Goal::Barrier(goal.into()) } else { goal }
}
