//! The places where a module's text names a predicate.
//!
//! The resolver gives the span of each goal, but not of the name in it. So a name is looked for
//! among the tokens of its goal, and a goal that the compiler made up is dropped for lack of one.

use std::ops::Range;

use super::declarations::declared_predicates;
use super::positions::bytes;
use crate::base::ir::{Callee, PredKey, Symbol};
use crate::base::syntax::{TokenClass, tokens_in};
use crate::base::{Name, Span};
use crate::driver::pipeline::Workspace;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    ClauseHead,
    /// In a directive such as `dynamic` or `meta_predicate`.
    Declaration,
    Use,
}

pub struct Occurrence {
    pub callee: Callee,
    pub file: Name,
    /// The predicate's name alone, with its quotes.
    pub name: Span,
    pub role: Role,
    /// Whether the name is written as an operator.
    pub is_operator: bool,
}

impl Occurrence {
    pub fn bytes(&self) -> Range<usize> {
        bytes(self.name)
    }
}

/// The occurrences in a module and the files that it includes, in the order of the text.
pub fn all(workspace: &Workspace, module: Name) -> Vec<Occurrence> {
    let module = workspace.inspect(module);
    let parsed = module.parsed();
    let mut named: Vec<(PredKey, Span, Role)> = Vec::new();
    for (&key, predicate) in &parsed.predicates {
        let rows = predicate
            .rows
            .iter()
            .flat_map(|(_, rows)| rows.facts(Symbol::public).map(|it| it.span));
        let heads = predicate.clauses.iter().map(|clause| clause.head.span).chain(rows);
        named.extend(heads.map(|span| (key, span, Role::ClauseHead)));
    }
    named.extend(
        declared_predicates(parsed).into_iter().map(|it| (it.key, it.span, Role::Declaration)),
    );
    named.extend(parsed.exports.iter().flatten().map(|it| (it.key, it.span, Role::Use)));
    named.extend(parsed.assertions.iter().map(|it| (it.key, it.head_span, Role::Use)));
    let look_up = |(key, span, role)| Some((module.scope().lookup(key)?.callee, span, role));
    let mut terms: Vec<(Callee, Span, Role)> = named.into_iter().filter_map(look_up).collect();

    // An import list names the predicates of the other module, even those that this one redefines.
    for import in parsed.imports.iter().chain(&parsed.test_imports).filter(|it| it.only.is_some()) {
        let exporter = import.path.map(|path| workspace.inspect(path));
        let scope = exporter.as_ref().unwrap_or(&module).scope();
        let listed = import.only.iter().flatten();
        terms.extend(
            listed.filter_map(|it| Some((scope.lookup(it.key)?.callee, it.span, Role::Use))),
        );
    }
    terms.extend(module.references().into_iter().map(|it| (it.callee, it.span, Role::Use)));

    let locate = |(callee, span, role): (Callee, Span, Role)| {
        let (name, is_operator) = name_in(parsed.text_around(span), span, callee.key().name)?;
        Some(Occurrence {
            callee,
            file: parsed.sources[span.source.0 as usize].path,
            name,
            role,
            is_operator,
        })
    };
    let mut found: Vec<Occurrence> = terms.into_iter().filter_map(locate).collect();
    found.sort_by_key(|it| (it.file, it.name.start, it.role, matches!(it.callee, Callee::Late(_))));
    found.dedup_by_key(|it| (it.file, it.name.start));
    found
}

/// The occurrence under the cursor. A cursor just after a name is still on it.
pub fn at(workspace: &Workspace, module: Name, file: Name, offset: usize) -> Option<Occurrence> {
    let touches =
        |it: &Occurrence| it.file == file && (it.bytes().start..=it.bytes().end).contains(&offset);
    all(workspace, module).into_iter().rfind(touches)
}

/// The token that names the predicate of a goal, a head or an indicator, and whether it is written
/// as an operator.
pub fn name_in(text: &str, term: Span, name: Name) -> Option<(Span, bool)> {
    let mut tokens = tokens_in(text, term).peekable();
    while let Some(token) = tokens.next() {
        let next = tokens.peek();
        // A name before a colon is a module's.
        if token.is_atom(name.as_str()) && !next.is_some_and(|it| it.is_atom(":")) {
            let is_operator = next.is_some_and(|next| match &next.class {
                TokenClass::Punct(b'(') => next.span.start > token.span.end,
                TokenClass::Punct(mark) => matches!(mark, b'[' | b'{'),
                TokenClass::Atom(atom) => !matches!(&**atom, "/" | "//" | ":="),
                _ => true,
            });
            return Some((token.span, is_operator));
        }
    }
    None
}
