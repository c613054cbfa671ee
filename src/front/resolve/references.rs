//! The goals and closures in a module's text, each with the predicate that it names. Only the editor
//! asks for them.

use std::sync::Arc;

use super::closures::goal_parts;
use super::goals::unquantified;
use super::resolver::Resolver;
use super::test_cases::resolver_for_tests;
use crate::base::ir::{Callee, MetaArg, PredKey};
use crate::base::syntax::Ast;
use crate::base::{Name, Span};
use crate::front::interface::Exports;
use crate::front::parse::ParsedModule;
use crate::front::parse::terms::{as_atom, as_indicator, children, view};

/// A term that names a predicate. One term may be listed several times.
pub struct Reference {
    pub callee: Callee,
    /// The span of the whole term, which a goal that the compiler made up shares with its source.
    pub span: Span,
}

/// The references in a module's clauses, assertions and tests.
pub fn references(
    parsed: &ParsedModule,
    exports_of: &dyn Fn(Name) -> Arc<Exports>,
) -> Vec<Reference> {
    let mut resolver = resolver_for_tests(parsed, exports_of);
    resolver.references = Some(Vec::new());
    parsed.tests.iter().for_each(|text| _ = resolver.test_case(text));
    resolver.definitions();
    resolver.initialization_goals();
    resolver.references.unwrap_or_default()
}

impl Resolver<'_> {
    pub fn note_reference(&mut self, module: Option<Name>, key: PredKey, span: Span) {
        let Some(references) = &mut self.references else { return };
        let binding =
            module.map_or_else(|| self.scope.lookup(key), |it| self.scope.lookup_in(it, key));
        references
            .push(Reference { callee: binding.map_or(Callee::Late(key), |it| it.callee), span });
    }

    /// Notes the predicates in a meta-argument that stays a term until the program runs.
    pub fn note_references_in(&mut self, ast: &Ast, kind: &MetaArg) {
        if self.references.is_none() {
            return;
        }
        let added = match (kind, view(ast)) {
            (MetaArg::Plain, _) => return,
            (MetaArg::List(element), None) => {
                return children(ast).for_each(|it| self.note_references_in(it, element));
            }
            (MetaArg::List(_), _) => return,
            (MetaArg::Quantified, _) => {
                return self.note_references_in(unquantified(ast), &MetaArg::Goal(0));
            }
            (MetaArg::Indicator, parts) => {
                let (module, indicator) = match parts {
                    Some((":", [module, inner])) => (as_atom(module), inner),
                    _ => (None, ast),
                };
                return as_indicator(indicator)
                    .into_iter()
                    .for_each(|key| self.note_reference(module, key, indicator.span));
            }
            (MetaArg::Clause, Some((":-", parts @ [_, _]))) => {
                return parts.iter().for_each(|it| self.note_references_in(it, &MetaArg::Goal(0)));
            }
            (MetaArg::Clause, _) => 0,
            (MetaArg::Goal(added), _) => *added as usize,
        };
        let Some((module, name, args)) = goal_parts(ast) else { return };
        let key = PredKey::new(name, args.len() + added);
        self.note_reference(module, key, ast.span);
        args.iter()
            .zip(self.argument_kinds(key))
            .for_each(|(arg, kind)| self.note_references_in(arg, &kind));
    }
}
