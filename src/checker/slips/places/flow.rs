//! Unifies the places that each clause connects, and records what is written in them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::directions::Directions;
use super::graph::{Place, Uses};
use super::{Context, Expression, Form, Occurrence, Places, Role, Site};
use crate::base::Span;
use crate::base::ir::{Call, Callee, Closure, Goal, PredKey, Symbol, Term};
use crate::checker::slips::arithmetic::is_expression;
use crate::checker::slips::call_graph::own_key;
use crate::checker::slips::signatures::{Parameter, signature, standard_name};
use crate::checker::slips::traversal::{VarSet, for_each_goal};
use crate::checker::slips::{Module, NamedClause};

/// The most places that a generic predicate's arguments may have. Each call copies them.
const MAX_GENERIC_PLACES: usize = 32;

pub fn places<'a>(module: &Module<'a>) -> Places<'a> {
    let mut places = Places::default();
    let ball = places.graph.place();
    places.graph.note(ball, Uses::OPEN);
    let mut flow = Flow {
        module,
        directions: Directions::of(module),
        places,
        ball,
        arguments: FxHashMap::default(),
        generic: FxHashSet::default(),
        shared: Vec::new(),
        vars: Vec::new(),
        cons: Symbol::cons(),
        nil: Symbol::nil(),
    };
    module.calls.components.iter().for_each(|component| flow.component(component));
    module.initialization().for_each(|clause| flow.clause(clause));
    for (&key, definition) in &module.program.definitions {
        if module.calls.entry_points.contains(&key) || definition.traits.multifile {
            let arguments = flow.own_arguments(key);
            arguments.into_iter().for_each(|place| flow.places.graph.note(place, Uses::OPEN));
        }
    }
    flow.places.graph.hand_down_uses();
    flow.places
}

struct Flow<'a, 'm> {
    module: &'m Module<'a>,
    directions: Directions,
    places: Places<'a>,
    /// The places of the arguments of the module's predicates.
    arguments: FxHashMap<PredKey, Vec<Place>>,
    /// The predicates that name no functor, such as a module's own `append/3`. Each call gets a copy
    /// of their places, so that the lists of unrelated callers stay apart.
    generic: FxHashSet<PredKey>,
    /// The predicates whose places the component at hand uses without copying them.
    shared: Vec<PredKey>,
    /// The places of the variables of the clause at hand.
    vars: Vec<Place>,
    /// The place of every ball that is thrown or caught.
    ball: Place,
    cons: Symbol,
    nil: Symbol,
}

/// Where the term at hand is written.
#[derive(Clone, Copy)]
struct Position<'a> {
    clause: NamedClause<'a>,
    call: Option<&'a Call>,
    near: Span,
    site: Site,
    context: Context,
    role: Role,
    expression: Option<Form>,
}

impl<'a> Flow<'a, '_> {
    fn component(&mut self, keys: &[PredKey]) {
        let occurrences = self.places.occurrences.len();
        self.shared.clear();
        for &key in keys {
            self.module.clauses_of(key).for_each(|clause| self.clause(clause));
        }
        let is_static = |key: &PredKey| {
            let traits = &self.module.program.definitions[key].traits;
            !(traits.dynamic || traits.multifile)
        };
        let own: FxHashSet<&PredKey> = keys.iter().collect();
        if self.places.occurrences.len() == occurrences
            && self.shared.iter().all(|key| own.contains(key))
            && keys.iter().all(is_static)
        {
            self.generic.extend(keys);
        }
    }

    fn clause(&mut self, named: NamedClause<'a>) {
        let (program, clause) = (self.module.program, named.clause);
        self.vars = (0..clause.var_count).map(|_| self.places.graph.place()).collect();
        let anywhere = Position {
            clause: named,
            call: None,
            near: clause.span,
            site: Site::Other,
            context: Context::Other,
            role: Role::Either,
            expression: None,
        };
        if let Some(key) = named.key {
            let mut in_head = VarSet::empty(clause);
            clause.args.iter().for_each(|arg| in_head.add_term(arg));
            for ((index, arg), place) in (0..).zip(&clause.args).zip(self.own_arguments(key)) {
                let (site, context) = (Site::Head(key, index), Context::Predicate(key, index));
                let role = self.directions.in_head((key, index));
                self.argument(arg, place, Position { site, context, role, ..anywhere }, &in_head);
            }
        }
        for_each_goal(program, clause, &mut |goal, seen| match goal {
            Goal::Call(call) => {
                self.call(call, Position { call: Some(call), near: call.span, ..anywhere }, seen);
            }
            Goal::FindAll { template, answers, tail, span, .. } => {
                let (list, at) = (self.places.graph.place(), Position { near: *span, ..anywhere });
                let element = self.places.graph.field(list, self.cons, 0);
                self.term(template, element, Position { role: Role::Built, ..at });
                self.term(answers, list, at);
                self.term(tail, list, at);
            }
            Goal::Catch { ball, .. } => {
                self.ball(ball, Position { role: Role::Matched, ..anywhere })
            }
            Goal::Rows { args, .. } => {
                args.iter().for_each(|arg| self.used(arg, Uses::OPEN | Uses::UNCOUNTED, anywhere));
            }
            Goal::Meta { goal, extra, span } => {
                let at = Position { near: *span, ..anywhere };
                self.used(goal, Uses::OPEN, Position { context: Context::Goal, ..at });
                extra.iter().for_each(|term| self.used(term, Uses::OPEN, at));
            }
            _ => goal.terms().into_iter().for_each(|term| self.used(term, Uses::OPEN, anywhere)),
        });
    }

    fn own_arguments(&mut self, key: PredKey) -> Vec<Place> {
        let graph = &mut self.places.graph;
        let fresh = || (0..key.arity).map(|_| graph.place()).collect();
        self.arguments.entry(key).or_insert_with(fresh).clone()
    }

    /// The places that one call's arguments go to.
    fn parameters(&mut self, callee: Callee) -> Vec<Place> {
        if let Some(key) = own_key(self.module.program, callee) {
            let places = self.own_arguments(key);
            let is_generic = self.generic.contains(&key);
            let copy = is_generic.then(|| self.places.graph.copy(&places, MAX_GENERIC_PLACES));
            return copy.flatten().unwrap_or_else(|| {
                self.shared.push(key);
                places
            });
        }
        let mut variables = FxHashMap::default();
        let types = signature(callee).unwrap_or_default().iter();
        let types = types.chain(std::iter::repeat(&Parameter::Unknown));
        let types = types.take(callee.key().arity as usize);
        let places: Vec<Place> = types.map(|ty| self.instantiate(ty, &mut variables)).collect();
        if let Callee::Defined(id) = callee
            && !id.module.is_standard()
        {
            self.places.imported_calls.push((id, places.clone()));
        }
        places
    }

    fn instantiate(&mut self, ty: &Parameter, variables: &mut FxHashMap<u32, Place>) -> Place {
        let place = self.places.graph.place();
        let (functor, parts) = match ty {
            Parameter::Variable(number) => return *variables.entry(*number).or_insert(place),
            Parameter::List(element) => (self.cons, std::slice::from_ref(&**element)),
            Parameter::Pair(parts) => (Symbol::public("-", 2), &parts[..]),
            leaf => {
                let uses = match leaf {
                    Parameter::Number => Uses::NUMBER,
                    Parameter::Operand => Uses::OPERAND,
                    Parameter::Printed => Uses::PRINTED,
                    _ => Uses::OPEN,
                };
                self.places.graph.note(place, uses);
                return place;
            }
        };
        for (index, part) in (0..).zip(parts) {
            let part = self.instantiate(part, variables);
            let field = self.places.graph.field(place, functor, index);
            self.places.graph.unify(field, part);
        }
        place
    }

    fn call(&mut self, call: &'a Call, at: Position<'a>, seen: &VarSet) {
        let name = standard_name(call.callee);
        if let Some(("maplist", _)) = name
            && let [Term::Closure(closure), lists @ ..] = &*call.args
            && let Closure::Known { callee, args } = &**closure
        {
            return self.maplist(*callee, args, lists, at);
        }
        let types = signature(call.callee).unwrap_or_default();
        let own = own_key(self.module.program, call.callee);
        for ((index, arg), place) in (0..).zip(&call.args).zip(self.parameters(call.callee)) {
            let context = Context::Predicate(call.callee.key(), index);
            let at = Position { site: Site::Call(call.callee, index), context, ..at };
            match (name, own) {
                (Some(("is", 2)), _) if index == 1 && arg.as_var().is_some() => {
                    self.used(arg, Uses::EVALUATED, at);
                }
                _ if types.get(index as usize) == Some(&Parameter::Operand) => {
                    let (graph, vars) = (&mut self.places.graph, &self.vars);
                    arg.for_each_var(&mut |var| graph.note(vars[var.index()], Uses::OPERAND));
                }
                (Some((operator @ ("=" | "==" | "\\==" | "\\="), 2)), _) => {
                    let other = &call.args[1 - index as usize];
                    let role = if operator == "=" {
                        role_against(arg, other, seen)
                    } else {
                        Role::Matched
                    };
                    self.side(
                        arg,
                        other,
                        place,
                        Position { role, context: Context::Other, ..at },
                        seen,
                    );
                }
                (Some(("throw", 1)), _) => self.ball(arg, Position { role: Role::Built, ..at }),
                (_, Some(key)) => {
                    let role = self.directions.in_call((key, index));
                    self.argument(arg, place, Position { role, ..at }, seen);
                }
                _ => self.term(arg, place, at),
            }
        }
    }

    fn maplist(&mut self, callee: Callee, given: &'a [Term], lists: &'a [Term], at: Position<'a>) {
        let mut places = self.parameters(callee).into_iter();
        given.iter().zip(&mut places).for_each(|(arg, place)| self.term(arg, place, at));
        for (arg, place) in lists.iter().zip(places) {
            let list = self.places.graph.place();
            let element = self.places.graph.field(list, self.cons, 0);
            self.places.graph.unify(element, place);
            self.term(arg, list, at);
        }
    }

    /// Adds one side of a unification or of a test for equality.
    fn side(
        &mut self,
        term: &'a Term,
        other: &Term,
        place: Place,
        at: Position<'a>,
        seen: &VarSet,
    ) {
        let takes_number = matches!(other, Term::Var(_) | Term::Int(_) | Term::Float(_));
        match takes_number && is_expression(term, seen) {
            true => self.expression(term, Form::Unified, place, at),
            false => self.term(term, place, at),
        }
    }

    /// Adds an argument of one of the module's predicates. Only one with a number in it, such as
    /// `N - 1`, counts as an expression: `K - V` is a pair.
    fn argument(&mut self, term: &'a Term, place: Place, at: Position<'a>, seen: &VarSet) {
        let has_number = term.children().any(|it| matches!(it, Term::Int(_) | Term::Float(_)));
        match has_number && is_expression(term, seen) {
            true => self.expression(term, Form::Argument, place, at),
            false => self.term(term, place, at),
        }
    }

    fn expression(&mut self, term: &'a Term, form: Form, place: Place, at: Position<'a>) {
        let mut operands = Vec::new();
        term.for_each_var(&mut |var| operands.push(self.vars[var.index()]));
        let Position { clause, call, .. } = at;
        self.places.expressions.push(Expression { term, form, place, operands, clause, call });
        self.term(term, place, Position { expression: Some(form), ..at });
    }

    /// Adds a ball or a catcher. A variable is left out, since any ball may pass through it, and
    /// so is `error(...)`, which the system throws.
    fn ball(&mut self, term: &'a Term, at: Position<'a>) {
        match term {
            Term::Var(_) => self.used(term, Uses::OPEN, at),
            Term::App(symbol, _) if symbol.name == "error" => {
                self.used(term, Uses::OPEN, Position { role: Role::Either, ..at });
            }
            _ => self.term(term, self.ball, at),
        }
    }

    fn used(&mut self, term: &'a Term, uses: Uses, at: Position<'a>) {
        let place = self.places.graph.place();
        self.places.graph.note(place, uses);
        self.term(term, place, at);
    }

    fn term(&mut self, term: &'a Term, place: Place, at: Position<'a>) {
        match term {
            Term::Var(var) => self.places.graph.unify(self.vars[var.index()], place),
            Term::Int(_) | Term::Float(_) => {
                let is_test = at.role == Role::Matched || matches!(at.site, Site::Head(..));
                let matched = is_test && at.role != Role::Built;
                let uses = if matched { Uses::NUMBER | Uses::MATCHED_NUMBER } else { Uses::NUMBER };
                self.places.graph.note(place, uses);
            }
            Term::List(items, tail) => {
                let element = self.places.graph.field(place, self.cons, 0);
                items.iter().for_each(|item| self.term(item, element, at));
                self.term(tail, place, at);
            }
            Term::App(symbol, _) if *symbol == self.nil => {}
            &Term::App(symbol, ref args) => {
                let Position { clause, near, site, context, role, expression, .. } = at;
                let occurrence =
                    Occurrence { symbol, place, clause, near, site, context, role, expression };
                self.places.occurrences.push(occurrence);
                for (index, arg) in (0..).zip(args) {
                    let field = self.places.graph.field(place, symbol, index);
                    self.term(
                        arg,
                        field,
                        Position { context: Context::Functor(symbol, index), ..at },
                    );
                }
            }
            Term::Closure(closure) => self.closure(closure, at),
        }
    }

    fn closure(&mut self, closure: &'a Closure, at: Position<'a>) {
        let at = Position { site: Site::Other, role: Role::Either, ..at };
        match closure {
            Closure::Known { callee, args } => {
                for (index, place) in self.parameters(*callee).into_iter().enumerate() {
                    let context = Context::Predicate(callee.key(), index as u32);
                    match args.get(index) {
                        Some(arg) => self.term(arg, place, Position { context, ..at }),
                        None => self.places.graph.note(place, Uses::OPEN),
                    }
                }
            }
            Closure::Computed(goal) => {
                self.used(goal, Uses::OPEN, Position { context: Context::Goal, ..at })
            }
        }
    }
}

/// The role of a term that is unified with another.
fn role_against(term: &Term, other: &Term, seen: &VarSet) -> Role {
    match (seen.first_missing(other), seen.first_missing(term)) {
        (Some(_), _) if other.as_var().is_some() => Role::Built,
        (None, Some(_)) => Role::Matched,
        _ => Role::Either,
    }
}
