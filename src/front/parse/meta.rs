//! `meta_predicate` declarations, written or implied.

use rustc_hash::FxHashSet;

use super::loader::Loader;
use super::module::{AddedArgument, ClauseText, MetaSpec, ParsedModule};
use super::rules::{INVALID_DIRECTIVE, UNUSED_DECLARATION};
use super::standard_index::is_in_ciao_library;
use super::terms::{as_natural, as_var, callable, children, is_connective, key_of, view};
use crate::base::Name;
use crate::base::diagnostics::Diagnostic;
use crate::base::ir::{MetaArg, PredKey};
use crate::base::syntax::{Ast, AstKind, VarIndex, remove_item};

/// The largest `N` that `pred(N)` may have in a declaration.
const MAX_EXTRA_ARGUMENTS: u32 = 255;

pub fn read_declaration(spec: &Ast) -> Result<(PredKey, MetaSpec), Diagnostic> {
    let Some((name, args)) = callable(spec) else {
        let message = "`meta_predicate` takes a head, as in `maplist(pred(1), ?)`";
        return Err(INVALID_DIRECTIVE.at(spec.span, message));
    };
    let mut added = Vec::new();
    let args = (0..).zip(args).map(|(position, arg)| {
        let (addition, inner) = match view(arg) {
            Some(("addmodule", inner @ ([] | [_]))) => (AddedArgument::Module, inner.first()),
            Some(("addterm", inner @ ([] | [_]))) => (AddedArgument::Term, inner.first()),
            _ => return read_argument(arg),
        };
        added.push((position, addition));
        inner.map_or(Ok(MetaArg::Plain), read_argument)
    });
    let args: Vec<MetaArg> = args.collect::<Result<_, _>>()?;
    Ok((PredKey::new(name, args.len()), MetaSpec { added, ..MetaSpec::of(args) }))
}

fn read_argument(arg: &Ast) -> Result<MetaArg, Diagnostic> {
    let lacking =
        |count| as_natural(count).filter(|&n| n <= MAX_EXTRA_ARGUMENTS).map(MetaArg::Goal);
    let read = match view(arg) {
        Some(("?" | "+" | "-" | "*" | "@" | "++" | "--", [])) => Some(MetaArg::Plain),
        Some(("goal" | ":", [])) => Some(MetaArg::Goal(0)),
        Some(("//", [])) => Some(MetaArg::Goal(2)),
        Some(("^", [])) => Some(MetaArg::Quantified),
        Some(("fact" | "clause" | "retracting_clause", [])) => Some(MetaArg::Clause),
        Some(("spec", [])) => Some(MetaArg::Indicator),
        Some(("pred", [count])) => lacking(count),
        Some(("primitive", [inner])) => Some(read_argument(inner)?),
        Some(("list", [element])) => Some(match read_argument(element)? {
            MetaArg::Plain => MetaArg::Plain,
            element => MetaArg::List(Box::new(element)),
        }),
        _ if matches!(arg.kind, AstKind::Var(_)) => Some(MetaArg::Plain),
        _ => lacking(arg),
    };
    read.ok_or_else(|| {
        INVALID_DIRECTIVE.at(arg.span, "this is not a kind of meta-argument").with_help(
            "use `goal`, `pred(N)`, a number, `fact`, `clause`, `spec`, `list(Kind)`, \
             `addmodule(Kind)`, `addterm(Kind)`, or `?` for a plain argument",
        )
    })
}

impl Loader<'_> {
    /// Gives each declaration to its predicate, once all the clauses are read.
    pub fn attach_meta_declarations(&mut self) {
        let declared = std::mem::take(&mut self.meta);
        let mut unextended = Vec::new();
        for (&key, (spec, span)) in &declared {
            let mut extended = PredKey { arity: key.arity + spec.added.len() as u32, ..key };
            let predicates = &mut self.module.predicates;
            if !predicates.contains_key(&extended) {
                if !self.module.gaps.may_define(key.name) && !self.module.id.is_standard() {
                    let message =
                        format!("`{extended}` is declared a meta-predicate, but not defined");
                    let edits =
                        remove_item(self.module.text_around(*span), *span).unwrap_or_default();
                    let diagnostic = UNUSED_DECLARATION.at(*span, message);
                    self.module
                        .diagnostics
                        .push(diagnostic.with_suggestion("Remove the declaration", edits));
                }
                continue;
            }
            // The clauses' own name and arity may be declared with added arguments too. A goal with
            // that name and arity then means a predicate of still higher arity, so the clauses get
            // a new name.
            let is_taken = declared.get(&extended).is_some_and(|(spec, _)| !spec.added.is_empty());
            if is_taken && let Some(clauses) = predicates.shift_remove(&extended) {
                extended.name = Name::new(&format!("{}+", key.name));
                predicates.insert(extended, clauses);
            }
            let mut args = spec.args.to_vec();
            for &(position, _) in spec.added.iter().rev() {
                args.insert(position as usize + 1, MetaArg::Plain);
            }
            predicates[&extended].meta = Some(MetaSpec::of(args));
            if extended.arity != key.arity {
                let spec = MetaSpec { extended: Some(extended), ..spec.clone() };
                unextended.push((key, spec, predicates[&extended].multifile, *span));
            }
        }
        for (key, spec, multifile, span) in unextended {
            let predicate = self.declare(key, span);
            (predicate.meta, predicate.multifile) = (Some(spec), multifile);
        }
    }
}

impl MetaSpec {
    fn of(args: Vec<MetaArg>) -> MetaSpec {
        MetaSpec { args: args.into(), added: Vec::new(), extended: None }
    }
}

/// Infers `meta_predicate` declarations for properties that have none. A parameter that is used as
/// a type, like `T` in `tree(T, leaf(X)) :- T(X)`, becomes `pred(1)`, so that a client can pass a
/// type of its own.
pub fn declare_type_parameters(module: &mut ParsedModule) {
    let mut seen = FxHashSet::default();
    let undeclared: Vec<(PredKey, bool)> = (module.assertions.iter())
        .filter(|assertion| assertion.declares_property() && assertion.key.arity > 1)
        .map(|assertion| (assertion.key, assertion.declares_regtype()))
        .filter(|(key, _)| {
            module
                .predicates
                .get(key)
                .is_some_and(|p| p.meta.is_none() && !p.dynamic && p.rows.is_empty())
        })
        .filter(|(key, _)| seen.insert(*key))
        .collect();
    // One property may pass its parameter on to another, so this goes on until nothing is new.
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &(key, is_regtype) in &undeclared {
            let search = TypeUse { module, is_regtype };
            let args: Vec<MetaArg> = (0..key.arity as usize)
                .map(|position| match search.is_parameter(key, position) {
                    true => MetaArg::Goal(1),
                    false => MetaArg::Plain,
                })
                .collect();
            let meta = (args.contains(&MetaArg::Goal(1))).then(|| MetaSpec::of(args));
            has_changed |= module.predicates[&key].meta != meta;
            module.predicates[&key].meta = meta;
        }
    }
}

/// Searches a property's clauses for parameters that are used as types.
struct TypeUse<'a> {
    module: &'a ParsedModule,
    is_regtype: bool,
}

impl TypeUse<'_> {
    fn is_parameter(&self, key: PredKey, position: usize) -> bool {
        let clauses = &self.module.predicates[&key].clauses;
        let parameter = |clause: &ClauseText| children(&clause.head).nth(position).and_then(as_var);
        let is_used = |clause: &ClauseText| {
            let used = |(var, body): (VarIndex, &Ast)| self.is_type_in(var, body, 0);
            parameter(clause).zip(clause.body.as_deref()).is_some_and(used)
        };
        clauses.iter().all(|clause| parameter(clause).is_some()) && clauses.iter().any(is_used)
    }

    /// Whether `goal`, which lacks `extra` arguments, uses `var` as a type.
    fn is_type_in(&self, var: VarIndex, goal: &Ast, extra: usize) -> bool {
        let Some((name, args)) = callable(goal) else {
            return extra == 1 && as_var(goal) == Some(var);
        };
        let key = PredKey::new(name, args.len() + extra);
        match (name.as_str(), args) {
            _ if key_of(goal).is_some_and(is_connective) => {
                args.iter().any(|part| self.is_type_in(var, part, 0))
            }
            (":", [_, inner]) => self.is_type_in(var, inner, extra),
            ("call" | "once", [closure, more @ ..]) => {
                self.is_type_in(var, closure, more.len() + extra)
            }
            _ => (args.iter().enumerate())
                .any(|(at, arg)| self.is_type_in(var, arg, 1) && self.takes_type(key, at)),
        }
    }

    /// Whether the predicate takes a type at `position`. An interface depends only on its module's
    /// own text, so imported predicates are judged by their name.
    fn takes_type(&self, key: PredKey, position: usize) -> bool {
        if let Some(predicate) = self.module.predicates.get(&key) {
            return predicate
                .meta
                .as_ref()
                .is_some_and(|meta| meta.args[position] == MetaArg::Goal(1));
        }
        match key.parts() {
            ("list" | "nlist" | "sequence" | "sequence_or_list" | "maplist", 2) => position == 0,
            // In a regular type, every argument of a goal but the last is a type.
            _ => {
                self.is_regtype
                    && position + 1 < key.arity as usize
                    && !is_in_ciao_library(key)
                    && crate::runtime::signature(key).is_none()
            }
        }
    }
}
