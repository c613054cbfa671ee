//! Predicate abstractions, `(Shared -> ''(X, Y) :- Body)`, as auxiliary predicates.

use super::closures::known;
use super::resolver::Resolver;
use crate::base::Name;
use crate::base::ir::{Goal, Term};
use crate::base::syntax::{Ast, VarIndex};
use crate::front::parse::terms::{as_var, children, variables, view};

pub(super) struct Abstraction<'t> {
    whole: &'t Ast,
    shared: Option<&'t Ast>,
    parameters: &'t [Ast],
    body: &'t Ast,
    /// Whether it stands where a goal is expected. Its parameters are then its own variables, even
    /// if the clause has others of the same name.
    is_goal: bool,
}

impl<'t> Abstraction<'t> {
    /// Recognizes a predicate abstraction, with or without braces.
    pub fn read(whole: &'t Ast, var_names: &[Name]) -> Option<Abstraction<'t>> {
        let (left, body) = match view(whole)? {
            ("{}", [inner]) => return Abstraction::read(inner, var_names),
            (":-", [left, body]) => (left, body),
            _ => return None,
        };
        let (shared, head) = match view(left)? {
            ("->", [shared, head]) => (Some(shared), head),
            _ => (None, left),
        };
        let is_anonymous = |name| as_var(name).is_some_and(|var| var_names[var.0 as usize] == "_");
        match view(head)? {
            ("", parameters) => {
                Some(Abstraction { whole, shared, parameters, body, is_goal: false })
            }
            // `_(X)` is read as `call(_, X)`.
            ("call", [name, parameters @ ..]) if is_anonymous(name) => {
                Some(Abstraction { whole, shared, parameters, body, is_goal: false })
            }
            _ => None,
        }
    }

    pub fn into_goal(self) -> Self {
        Abstraction { is_goal: true, ..self }
    }

    pub fn arity(&self) -> usize {
        self.parameters.len()
    }
}

impl Resolver<'_> {
    /// Notes the variables that occur outside every abstraction in `ast`, or are shared with one.
    pub fn note_outer_variables(&mut self, ast: &Ast) {
        if let Some(var) = as_var(ast) {
            self.sentence.outer.insert(var);
        } else if let Some(abstraction) = Abstraction::read(ast, &self.sentence.var_names) {
            abstraction.shared.into_iter().for_each(|shared| self.note_outer_variables(shared));
        } else {
            children(ast).for_each(|child| self.note_outer_variables(child));
        }
    }

    /// Compiles an abstraction to an auxiliary predicate, and returns a closure of it. Each call
    /// works on a copy of the abstraction, except for its shared variables. Only variables that
    /// also occur outside it need `copy_term/2`; the others are new in each call anyway.
    pub fn abstraction(&mut self, abstraction: &Abstraction) -> Term {
        let span = abstraction.whole.span;
        let shared = abstraction.shared.map(variables).unwrap_or_default();
        let parameters = abstraction.parameters.iter().filter(|_| abstraction.is_goal);
        let own: Vec<VarIndex> = parameters.flat_map(variables).collect();
        let copied: Vec<VarIndex> = (variables(abstraction.whole).into_iter())
            .filter(|var| {
                self.sentence.outer.contains(var) && !shared.contains(var) && !own.contains(var)
            })
            .collect();
        let values = shared.iter().chain(&copied).map(|&var| self.var(var).into()).collect();

        let enclosing = self.sentence.outer.clone();
        let was_assertion = std::mem::take(&mut self.sentence.is_assertion);
        let parts = abstraction.parameters.iter().chain([abstraction.body]);
        parts.for_each(|part| self.note_outer_variables(part));
        let callee = self.auxiliary(span, |resolver| {
            let kept: Vec<Term> = shared.iter().map(|&var| resolver.var(var).into()).collect();
            let originals: Vec<Term> = copied.iter().map(|_| resolver.fresh_var()).collect();
            let copies: Vec<Term> = copied.iter().map(|&var| resolver.var(var).into()).collect();
            let mut args = [kept.as_slice(), &originals].concat();
            let copy = (!copied.is_empty()).then(|| {
                let both = [args.clone(), [kept, copies].concat()];
                Goal::builtin("copy_term", both.map(|all| Term::compound("v", all)).into(), span)
            });
            args.extend(resolver.terms(abstraction.parameters));
            (args, Goal::all(copy.into_iter().chain([resolver.goal(abstraction.body)])))
        });
        self.sentence.outer = enclosing;
        self.sentence.is_assertion = was_assertion;
        known(callee, values)
    }
}
