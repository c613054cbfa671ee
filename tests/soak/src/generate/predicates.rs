//! Random predicates, and calls to them.

use super::routes::Route;
use super::types::Type;
use super::{Generator, application};
use crate::program::Clause;

/// The level from which a predicate is no longer called by others. It bounds the depth of calls,
/// and with it the number of answers.
const MAX_LEVEL: usize = 3;

#[derive(Clone, PartialEq)]
pub enum Param {
    In(Type),
    Out(Type),
    /// An argument that no assertion mentions.
    Unconstrained,
    /// A closure that lacks one argument.
    Closure,
    /// An integer that says how much deeper the predicate may recurse.
    Fuel,
}

#[derive(Clone)]
pub struct Signature {
    pub name: String,
    pub module: &'static str,
    pub params: Vec<Param>,
    pub exported: bool,
    /// The depth of the calls below the predicate: one more than the level of any predicate that it
    /// calls.
    pub level: usize,
}

impl Signature {
    pub fn is_callable(&self) -> bool {
        self.level < MAX_LEVEL
    }
}

impl Generator {
    /// One predicate, or two that call each other.
    pub(super) fn define_predicates(&mut self, exported: bool) {
        let recursive = self.random.chance(25);
        let count = if recursive && self.random.chance(25) { 2 } else { 1 };
        let mut group: Vec<Signature> = (0..count).map(|_| self.signature(exported)).collect();
        if recursive {
            group.iter_mut().for_each(|signature| signature.params.insert(0, Param::Fuel));
        }
        let recursive_callees = if recursive { group.clone() } else { Vec::new() };
        let levels = group.iter().map(|one| self.define_predicate(one, &recursive_callees, None));
        let level = levels.max().unwrap_or_default() + usize::from(recursive);
        self.signatures.extend(group.into_iter().map(|one| Signature { level, ..one }));
    }

    /// An export whose first clause sends a term out by `route`.
    pub(super) fn define_leak(&mut self, route: Route) {
        let mut signature = self.signature(true);
        signature.params.truncate(self.random.below(3));
        for needed in route.params() {
            if !signature.params.contains(needed) {
                signature.params.push(needed.clone());
            }
        }
        signature.level = self.define_predicate(&signature, &[], Some(route));
        self.signatures.push(signature);
    }

    fn signature(&mut self, exported: bool) -> Signature {
        let mut params = Vec::new();
        for _ in 0..self.random.within(0..=2) {
            params.push(Param::In(self.some_type()));
        }
        for _ in 0..self.random.pick(&[0, 1, 1, 1, 1, 2]) {
            params.push(Param::Out(self.some_type()));
        }
        params.extend(self.random.chance(12).then_some(Param::Unconstrained));
        params.extend(self.random.chance(8).then_some(Param::Closure));
        Signature { name: self.new_name("p"), module: self.module.name, params, exported, level: 0 }
    }

    /// Writes a predicate with its assertions, and gives its level.
    fn define_predicate(
        &mut self,
        signature: &Signature,
        recursive_callees: &[Signature],
        route: Option<Route>,
    ) -> usize {
        let Signature { name, params, exported, .. } = signature;
        let counts: &[usize] =
            if recursive_callees.is_empty() { &[1, 1, 1, 2, 2, 3] } else { &[2, 2, 3] };
        let count = self.random.pick(counts);
        let mut level = 0;
        let clauses = (0..count).map(|index| {
            self.clause(|this| {
                let last = index + 1 == count;
                let callees = if last { &[] } else { recursive_callees };
                let head = this.clause_of(signature, last, callees, route.filter(|_| index == 0));
                level = level.max(this.scope.level);
                head
            })
        });
        let clauses: Vec<Clause> = clauses.collect();
        let mut directives = self.assertions(signature);
        if params.contains(&Param::Closure) {
            let spec = |param| if param == &Param::Closure { "pred(1)" } else { "?" }.to_owned();
            let specs: Vec<String> = params.iter().map(spec).collect();
            directives.insert(0, format!("meta_predicate {}", application(name, &specs)));
        }
        if *exported {
            directives.insert(0, format!("export({name}/{})", params.len()));
        }
        self.define(directives, clauses);
        level + 1
    }

    /// Writes a body and gives its head. The last clause has fewer patterns in its head, so that
    /// most calls succeed.
    fn clause_of(
        &mut self,
        signature: &Signature,
        last: bool,
        recursive_callees: &[Signature],
        route: Option<Route>,
    ) -> String {
        self.scope.calls_left = 2;
        self.scope.may_leak = true;
        let pattern_percent = if last || route.is_some() { 15 } else { 70 };
        let mut args: Vec<String> = (signature.params.iter())
            .map(|param| self.parameter(param, pattern_percent, recursive_callees))
            .collect();
        if !last && route.is_none() && self.random.chance(35) {
            self.push("!", &[]);
        }
        if self.scope.recursion.is_some() {
            self.call_something();
        }
        self.statements(2);
        for (arg, param) in args.iter_mut().zip(&signature.params) {
            if let Param::Out(ty) = param {
                let value = self.value(ty, 2);
                if self.random.chance(55) {
                    *arg = value;
                } else {
                    self.scope.goals.push(format!("{arg} = {value}"));
                    self.scope.known.push((arg.clone(), ty.clone()));
                }
            }
        }
        if let Some(route) = route {
            self.use_route(route);
        }
        self.statements(1);
        application(&signature.name, &args)
    }

    fn parameter(
        &mut self,
        param: &Param,
        pattern_percent: usize,
        callees: &[Signature],
    ) -> String {
        match param {
            Param::In(ty) => {
                let pattern = self.random.chance(pattern_percent).then(|| self.destructured(ty));
                pattern.flatten().unwrap_or_else(|| self.fresh_of(ty))
            }
            Param::Out(_) => self.fresh(),
            Param::Unconstrained => {
                let variable = self.fresh_of(&Type::Any);
                self.scope.unconstrained.insert(variable).clone()
            }
            Param::Closure => {
                let variable = self.fresh();
                self.scope.closure.insert(variable).clone()
            }
            Param::Fuel => {
                let [fuel, rest] = [(); 2].map(|()| self.fresh());
                if !callees.is_empty() {
                    self.push("$F > 0, $R is $F - 1", &[('F', &fuel), ('R', &rest)]);
                    self.scope.recursion = Some((rest, callees.to_vec()));
                }
                fuel
            }
        }
    }

    /// The predicates that the clause may call next, each with the fuel to give it.
    fn callees(&self) -> Vec<(Signature, String)> {
        if self.scope.calls_left == 0 {
            return Vec::new();
        }
        if let Some((fuel, callees)) = &self.scope.recursion {
            return callees.iter().map(|callee| (callee.clone(), fuel.clone())).collect();
        }
        (self.signatures.iter())
            .filter(|callee| callee.exported || callee.module == self.module.name)
            .filter(|callee| callee.is_callable())
            .map(|callee| (callee.clone(), "2".to_owned()))
            .collect()
    }

    pub(super) fn call_something(&mut self) {
        if let Some((callee, fuel)) = self.random.pick_any(self.callees()) {
            self.push_call(&callee, &fuel);
        }
    }

    pub(super) fn result_of_call(&mut self, ty: &Type) -> Option<String> {
        let wanted = Param::Out(ty.clone());
        let fitting =
            self.callees().into_iter().filter(|(callee, _)| callee.params.contains(&wanted));
        let (callee, fuel) = self.random.pick_any(fitting)?;
        let position = callee.params.iter().position(|param| *param == wanted)?;
        Some(self.push_call(&callee, &fuel).swap_remove(position))
    }

    fn push_call(&mut self, callee: &Signature, fuel: &str) -> Vec<String> {
        if self.random.chance(60) {
            self.scope.recursion = None;
        }
        let args = self.arguments(callee, fuel);
        let call = self.call(&callee.name, &args);
        self.scope.goals.push(call);
        args
    }

    /// Arguments for a call that comes next. Its results come into scope.
    pub(super) fn arguments(&mut self, callee: &Signature, fuel: &str) -> Vec<String> {
        self.scope.calls_left = self.scope.calls_left.saturating_sub(1);
        self.scope.level = self.scope.level.max(callee.level);
        let mut results: Vec<(String, Type)> = Vec::new();
        let mut args = Vec::new();
        for param in &callee.params {
            args.push(match param {
                Param::In(ty) => self.value(ty, 1),
                Param::Out(ty) if self.makes_mistake() => match self.random.pick_any(&args) {
                    Some(alias) if self.random.chance(50) => String::clone(alias),
                    _ => self.value(ty, 1),
                },
                Param::Unconstrained if self.random.chance(25) => self.value(&Type::Any, 1),
                Param::Out(_) | Param::Unconstrained => {
                    let ty = if let Param::Out(ty) = param { ty.clone() } else { Type::Any };
                    let variable = self.fresh();
                    results.push((variable.clone(), ty));
                    variable
                }
                Param::Closure => String::new(),
                Param::Fuel => fuel.to_owned(),
            });
        }
        // The closure is made last, since it may capture any of the other arguments.
        if let Some(position) = callee.params.iter().position(|param| *param == Param::Closure) {
            let unconstrained =
                callee.params.iter().position(|param| *param == Param::Unconstrained);
            args[position] = self.closure_argument(unconstrained.map(|index| args[index].clone()));
        }
        self.scope.known.extend(results);
        args
    }

    fn closure_argument(&mut self, shared: Option<String>) -> String {
        if let Some(own) = self.scope.closure.clone().filter(|_| self.random.chance(70)) {
            return own;
        }
        let held = self.fresh_of(&Type::Any);
        let templates: &[&str] = match self.module.name {
            "main" => &["inspect", "keep", "=($H)", "=($H)", "spoil", "(''($A) :- inspect($A))"],
            _ => &["@@same($H)", "nonvar", "@@latest(_, 1)"],
        };
        match shared {
            Some(shared) if self.module.name == "main" && self.random.chance(40) => {
                format!("watch({shared})")
            }
            _ => {
                let template = self.random.pick(templates);
                self.expand(template, &[('H', &held)])
            }
        }
    }
}
