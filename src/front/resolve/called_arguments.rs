//! Finds the arguments that a predicate without a `meta_predicate` declaration only ever calls.
//!
//! Within the predicate's module, a goal written in such an argument can be passed as a known
//! closure, and the program cannot tell the difference. The goal then runs compiled, and the
//! analysis sees which predicate it reaches.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::closures::goal_parts;
use super::goals::unquantified;
use super::program::{Assertion, Definition};
use super::resolver::Resolver;
use crate::base::ir::{MetaArg, PredKey, Term, Var};
use crate::base::syntax::{Ast, VarIndex};
use crate::front::parse::ClauseText;
use crate::front::parse::terms::{as_var, callable, children, for_each_var, is_connective};

/// What a predicate does with an argument, ordered as a lattice from bottom to top.
#[derive(Clone, Copy, PartialEq)]
enum ArgumentUse {
    Ignored,
    /// The argument is only called, always with this many extra arguments.
    Called(u32),
    /// The argument is used as data, or is called with differing numbers of arguments.
    Inspected,
}

/// The use of each argument of each candidate predicate. The arguments are numbered consecutively,
/// and `first` has the number of each predicate's first one.
#[derive(Default)]
struct ArgumentUses {
    first: FxHashMap<PredKey, usize>,
    uses: Vec<ArgumentUse>,
    /// For each argument, the arguments that are passed on to it.
    sources: Vec<Vec<usize>>,
}

impl ArgumentUses {
    fn record(&mut self, argument: usize, usage: ArgumentUse) {
        let old = self.uses[argument];
        let new = match (old, usage) {
            (ArgumentUse::Ignored, other) | (other, ArgumentUse::Ignored) => other,
            _ if old == usage => old,
            _ => ArgumentUse::Inspected,
        };
        self.uses[argument] = new;
    }

    /// Joins the use of each argument into the arguments that are passed on to it, up to a
    /// fixpoint.
    fn propagate(&mut self) {
        let mut pending: Vec<usize> = (0..self.uses.len()).collect();
        while let Some(target) = pending.pop() {
            for at in 0..self.sources[target].len() {
                let source = self.sources[target][at];
                let old = self.uses[source];
                self.record(source, self.uses[target]);
                if self.uses[source] != old {
                    pending.push(source);
                }
            }
        }
    }
}

impl Resolver<'_> {
    /// The inferred meta-arguments of each predicate that only calls some argument. `definitions`
    /// must already hold their assertions; their clauses are not read.
    pub fn called_arguments(
        &self,
        definitions: &IndexMap<PredKey, Definition>,
    ) -> FxHashMap<PredKey, Arc<[MetaArg]>> {
        let candidates = || {
            let predicates = self.parsed.predicates.iter();
            predicates.filter(|(_, p)| p.meta.is_none() && !p.dynamic && !p.multifile)
        };
        let mut arguments = ArgumentUses::default();
        for (&key, predicate) in candidates() {
            arguments.first.insert(key, arguments.uses.len());
            let assertions = &definitions[&key].assertions;
            let is_checked = |var| assertions.iter().any(|assertion| inspects(assertion, Var(var)));
            let start = |var| {
                if !predicate.rows.is_empty() || is_checked(var) {
                    ArgumentUse::Inspected
                } else {
                    ArgumentUse::Ignored
                }
            };
            arguments.uses.extend((0..key.arity).map(start));
        }
        arguments.sources.resize(arguments.uses.len(), Vec::new());
        for (key, predicate) in candidates() {
            let first = arguments.first[key];
            predicate
                .clauses
                .iter()
                .for_each(|clause| self.scan_clause(clause, first, &mut arguments));
        }
        arguments.propagate();

        let kinds = arguments.first.iter().filter_map(|(&key, &first)| {
            let kinds = arguments.uses[first..][..key.arity as usize].iter().map(|t| match t {
                ArgumentUse::Called(extra) => MetaArg::Goal(*extra),
                _ => MetaArg::Plain,
            });
            kinds.clone().any(|kind| kind != MetaArg::Plain).then(|| (key, kinds.collect()))
        });
        kinds.collect()
    }

    fn scan_clause(&self, clause: &ClauseText, first: usize, arguments: &mut ArgumentUses) {
        let mut scan = ClauseScan { resolver: self, arguments, head_vars: Vec::new() };
        for (argument, arg) in (first..).zip(children(&clause.head)) {
            let is_open = scan.arguments.uses[argument] != ArgumentUse::Inspected;
            match as_var(arg) {
                Some(var) if is_open => scan.head_vars.push((var, argument)),
                _ => scan.arguments.record(argument, ArgumentUse::Inspected),
            }
        }
        if scan.head_vars.is_empty() {
            return;
        }
        for (argument, arg) in (first..).zip(children(&clause.head)) {
            scan.inspect(arg, Some(argument));
        }
        clause.body.iter().for_each(|body| scan.goal(body, 0));
    }

    /// Whether `ast`, lacking `extra` arguments, would mean the same compiled as it does as a
    /// term, and has only names that are in scope.
    pub fn is_compilable(&self, ast: &Ast, extra: u32) -> bool {
        let Some((module, name, args)) = goal_parts(ast) else { return false };
        let key = PredKey::new(name, args.len() + extra as usize);
        let binding = match module {
            Some(module) => self.scope.lookup_in(module, key),
            None => self.scope.lookup(key),
        };
        let is_compilable = |(arg, kind): (&Ast, MetaArg)| match kind {
            MetaArg::Plain | MetaArg::Indicator => true,
            // Bound before the call, a variable here could be a cut or an arrow.
            _ if as_var(arg).is_some() => !is_connective(key),
            MetaArg::Goal(extra) => self.is_compilable(arg, extra),
            MetaArg::Quantified => self.is_compilable(unquantified(arg), 0),
            MetaArg::Clause => self.is_compilable(arg, 0),
            MetaArg::List(_) => false,
        };
        binding.is_some()
            && (module.is_none() || !self.is_special_form(key))
            && args.iter().zip(self.argument_kinds(key)).all(is_compilable)
    }
}

/// Whether the assertion could tell a closure from the goal that it stands for.
fn inspects(assertion: &Assertion, argument: Var) -> bool {
    let fields = [&assertion.compat, &assertion.pre, &assertion.post];
    fields.into_iter().flat_map(|field| field.literals()).any(|literal| {
        let holds_of_both = matches!(&literal.written, Term::App(symbol, _)
            if symbol.arity == 1 && ["term", "nonvar", "callable", "cgoal"].contains(&symbol.name.as_str()));
        let mut mentions = false;
        literal.written.for_each_var(&mut |var| mentions |= var == argument);
        mentions && !holds_of_both
    })
}

/// The walk over one clause.
struct ClauseScan<'a> {
    resolver: &'a Resolver<'a>,
    arguments: &'a mut ArgumentUses,
    /// The variables of the head that are whole arguments.
    head_vars: Vec<(VarIndex, usize)>,
}

impl ClauseScan<'_> {
    fn argument_in(&self, ast: &Ast) -> Option<usize> {
        let var = as_var(ast)?;
        self.head_vars.iter().find(|(held, _)| *held == var).map(|&(_, argument)| argument)
    }

    /// Marks the arguments whose variables occur in `ast` as inspected. If `ast` is an argument of
    /// the head, `own` is its number, and that occurrence does not count.
    fn inspect(&mut self, ast: &Ast, own: Option<usize>) {
        for_each_var(ast, &mut |var, _| {
            for &(held, argument) in &self.head_vars {
                if held == var && Some(argument) != own {
                    self.arguments.record(argument, ArgumentUse::Inspected);
                }
            }
        });
    }

    fn goal(&mut self, goal: &Ast, extra: u32) {
        if let Some(argument) = self.argument_in(goal) {
            return self.arguments.record(argument, ArgumentUse::Called(extra));
        }
        let Some((name, args)) = callable(goal) else { return self.inspect(goal, None) };
        let key = PredKey::new(name, args.len() + extra as usize);
        let first = self.arguments.first.get(&key).copied();
        let kinds = if first.is_some() { Vec::new() } else { self.resolver.argument_kinds(key) };
        for (position, arg) in args.iter().enumerate() {
            match (kinds.get(position), first.zip(self.argument_in(arg))) {
                (Some(MetaArg::Goal(extra)), _) => self.goal(arg, *extra),
                (_, Some((first, source))) => self.arguments.sources[first + position].push(source),
                _ => self.inspect(arg, None),
            }
        }
    }
}
