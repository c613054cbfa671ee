//! What a test may meet that its type does not admit, and where that comes from.

use super::{Subject, places};
use crate::base::Span;
use crate::base::ir::{PredId, PredKey, Symbol, Term};
use crate::base::syntax::{TokenClass, tokens_in};
use crate::checker::analysis::{Test, TestKind};
use crate::checker::types::{Functor, Misfit, TypeId, TypePrinter, Types};

/// The functor of a misfit that is one constructor.
pub fn wrong_constructor(types: &Types, misfit: &Misfit) -> Option<Symbol> {
    match types.functor(types.lacking_functor(misfit)?) {
        Functor::Symbol(symbol) => Some(*symbol),
        _ => None,
    }
}

/// The names in the text that may give a test of this predicate a term with the functor.
pub fn sources(subject: &Subject, key: PredKey, test: &Test, functor: Symbol) -> Vec<Span> {
    let TestKind::Type(Term::Var(var), _) = test.kind else { return Vec::new() };
    let flow = subject.flow();
    let class = flow.argument(PredId { module: subject.parsed.id, key }, var.index());
    let sites = class.map(|class| flow.sources_of(functor, class)).unwrap_or_default();
    let mut spans = Vec::from_iter(sites.iter().map(|site| {
        let text = subject.parsed.text_around(site.span);
        let tokens = Vec::from_iter(tokens_in(text, site.span));
        let names = (0..tokens.len()).filter(|&at| {
            let has_arguments =
                tokens.get(at + 1).is_some_and(|it| it.class == TokenClass::Punct(b'('));
            tokens[at].is_atom(functor.name.as_str()) && has_arguments == (functor.arity > 0)
        });
        // With several to choose from, the whole goal or head stands for the name.
        match Vec::from_iter(names)[..] {
            [only] => tokens[only].span,
            _ => site.span,
        }
    }));
    spans.sort();
    spans.dedup();
    spans
}

/// A misfit in a sentence, without its full stop.
pub fn describe(misfit: &Misfit, printer: &mut TypePrinter) -> String {
    let (place, expected) = (printer.describe_place(misfit), printer.describe(misfit.expected));
    match printer.types.rules(misfit.found).first() {
        Some(rule) if printer.types.lacking_functor(misfit).is_none() => {
            format!(
                "the arguments of `{}` may not fit the same clause of `{expected}`",
                printer.indicator(rule.functor)
            )
        }
        Some(rule) => format!(
            "{place} may be `{}`, which is no `{expected}`",
            printer.indicator(rule.functor)
        ),
        None if misfit.found == TypeId::UNBOUND => {
            format!("{place} is unbound, and so is no `{expected}`")
        }
        None => format!(
            "{place} may be any `{}`, not only `{expected}`",
            printer.describe(misfit.found)
        ),
    }
}

pub fn describe_sources(subject: &Subject, sources: &[Span]) -> String {
    match sources {
        [] => String::new(),
        [_] => format!(" It is built on {}.", places(subject.program, sources)),
        _ => format!(" It comes from {}.", places(subject.program, sources)),
    }
}
