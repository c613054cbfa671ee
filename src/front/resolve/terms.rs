//! Terms as data, where hidden functors get their owner.

use super::abstractions::Abstraction;
use super::resolver::Resolver;
use crate::base::Name;
use crate::base::ir::Callee;
use crate::base::ir::{MetaArg, PredKey, Symbol, Term};
use crate::base::resolution::Form;
use crate::base::syntax::{Ast, AstKind};
use crate::front::parse::terms::{as_var, callable, is_connective, key_of, view};

impl Resolver<'_> {
    pub fn term(&mut self, ast: &Ast) -> Term {
        match &ast.kind {
            AstKind::Var(index) => Term::Var(self.var(*index)),
            AstKind::Int(value) => Term::Int(value.clone()),
            AstKind::Float(value) => Term::Float(*value),
            AstKind::Atom(name) => Term::App(self.symbol(*name, 0), Box::default()),
            AstKind::Compound(name, args) => {
                if self.parsed.features.hiord
                    && let Some(abstraction) = Abstraction::read(ast, &self.sentence.var_names)
                {
                    return self.abstraction(&abstraction);
                }
                Term::App(self.symbol(*name, args.len()), self.terms(args).into())
            }
            AstKind::List(items, tail) => {
                let items = self.terms(items);
                Term::list(items, self.term(tail))
            }
            AstKind::Codes(text) | AstKind::String(text) => Term::codes(text),
        }
    }

    pub fn terms(&mut self, asts: &[Ast]) -> Vec<Term> {
        asts.iter().map(|ast| self.term(ast)).collect()
    }

    /// The symbol for a functor in this module's text. If the module hides it, the `hide` is marked
    /// as used.
    pub fn symbol(&mut self, name: Name, arity: usize) -> Symbol {
        let is_used = self.hidden.get_mut(&PredKey::new(name, arity));
        let owner = is_used.map(|is_used| *is_used = true).map(|()| self.parsed.id);
        Symbol { arity: arity as u32, name, owner }
    }

    /// Resolves a meta-argument of this kind as a plain term, without closures. A functor that
    /// names a predicate in it stays public, even if the module hides that functor.
    pub fn unsealed_term(&mut self, ast: &Ast, kind: &MetaArg) -> Term {
        self.note_references_in(ast, kind);
        self.with_public_names(ast, kind)
    }

    fn with_public_names(&mut self, ast: &Ast, kind: &MetaArg) -> Term {
        let Some((name, args)) = callable(ast) else {
            return match (&ast.kind, kind) {
                (AstKind::List(items, tail), MetaArg::List(element)) => {
                    let items =
                        items.iter().map(|item| self.with_public_names(item, element)).collect();
                    Term::list(items, self.with_public_names(tail, kind))
                }
                _ => self.term(ast),
            };
        };
        let goal = MetaArg::Goal(0);
        let kinds = match (name.as_str(), args.len(), kind) {
            (_, _, MetaArg::Plain | MetaArg::List(_)) => return self.term(ast),
            (":", 2, _) => vec![goal, kind.clone()],
            ("^", 2, MetaArg::Quantified) => vec![MetaArg::Plain, kind.clone()],
            (":-", 2, MetaArg::Clause) | ("/" | "//", 2, MetaArg::Indicator) => vec![goal; 2],
            (_, arity, MetaArg::Goal(extra)) => {
                self.argument_kinds(PredKey::new(name, arity + *extra as usize))
            }
            (_, arity, _) => self.argument_kinds(PredKey::new(name, arity)),
        };
        let kinds = kinds.iter().chain(std::iter::repeat(&MetaArg::Plain));
        let args = args.iter().zip(kinds).map(|(arg, kind)| self.with_public_names(arg, kind));
        Term::compound(name, args.collect())
    }

    /// The kind of each argument of a predicate or a control construct. Plain arguments at the end
    /// may be left out.
    pub fn argument_kinds(&self, key: PredKey) -> Vec<MetaArg> {
        if is_connective(key) {
            return vec![MetaArg::Goal(0); key.arity as usize];
        }
        let Some(binding) = self.scope.lookup(key) else { return Vec::new() };
        match (binding.callee, Form::of(key)) {
            (Callee::Builtin(_), Some(form)) => form.arguments(key.arity),
            _ => binding.meta.map_or(Vec::new(), |kinds| kinds.to_vec()),
        }
    }

    /// A body as `clause/2` shows it: a variable that is a goal stands under `call/1`.
    pub fn stored_body(&mut self, body: &Ast) -> Term {
        match view(body) {
            Some((name @ ("," | ";" | "->"), parts @ [_, _])) => {
                Term::compound(name, parts.iter().map(|part| self.stored_body(part)).collect())
            }
            _ if as_var(body).is_some() => Term::compound("call", vec![self.term(body)]),
            _ => self.unsealed_term(body, &MetaArg::Goal(0)),
        }
    }
}

/// Whether the term can be run as a goal once its variables are bound. `(p, 1)` cannot.
pub(super) fn is_body(ast: &Ast) -> bool {
    match (key_of(ast), view(ast)) {
        (_, Some(("\\+", [_]))) => true,
        (Some(key), Some((_, parts))) => !is_connective(key) || parts.iter().all(is_body),
        _ => as_var(ast).is_some(),
    }
}
