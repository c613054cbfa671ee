//! From a module's imports to its scope and its linkage.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::advice::{did_you_mean, where_instead, with_item_mends};
use super::rules::{BAD_IMPORT, UNDEFINED_EXPORT, UNKNOWN_PREDICATE};
use super::scope::{Imported, Scope};
use super::unknown::{is_ciao_internal, unsupported_message};
use crate::base::Name;
use crate::base::diagnostics::Diagnostic;
use crate::base::ir::{Callee, Import, MetaArg, PredKey};
use crate::base::object::Linkage;
use crate::front::interface::{Binding, Exports, builtin_binding, interface, own_binding};
use crate::front::parse::{FileKind, ImportKind, ImportText, Indicator, ParsedModule};

pub(super) struct ResolvedImports {
    pub scope: Scope,
    pub linkage: Linkage,
    /// Exports that have no definition. Calling one is an existence error.
    pub undefined_exports: Vec<Indicator>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(super) fn link(
    parsed: &ParsedModule,
    imports: &[ImportText],
    exports_of: &dyn Fn(Name) -> Arc<Exports>,
) -> ResolvedImports {
    let own = parsed.predicates.keys().filter_map(|&key| Some((key, own_binding(parsed, key)?)));
    let mut scope = Scope {
        module: parsed.id,
        is_plain_file: parsed.kind == FileKind::Plain,
        own: own.collect(),
        imports: Vec::new(),
        missing: Vec::new(),
    };
    let mut diagnostics = Vec::new();
    let mut reexported = Vec::new();
    let from_user = imports.iter().filter(|import| import.kind == ImportKind::User);
    let from_user: Vec<PredKey> = from_user.filter_map(listed_keys).flatten().collect();

    for import in imports {
        let Some(exports) = import.path.map(exports_of) else {
            if import.kind != ImportKind::Load || parsed.kind == FileKind::Plain {
                scope.missing.push((import.spec.stem(), listed_keys(import)));
            }
            continue;
        };
        check_import(parsed, import, &exports, &mut scope, &mut diagnostics);
        let only = match (import.kind, parsed.kind, exports.kind) {
            (ImportKind::Load, _, FileKind::Module) => Some(Vec::new()),
            (ImportKind::Load, FileKind::Plain, _) => None,
            (ImportKind::Load, _, _) => Some(from_user.clone()),
            _ => listed_keys(import),
        };
        let imported = Imported { exports, only, is_implicit: import.is_implicit };
        let is_shared = import.kind == ImportKind::Load && parsed.kind == FileKind::Plain;
        if import.kind == ImportKind::Reexport || is_shared {
            reexported.push(imported.clone());
        }
        scope.imports.push(imported);
    }

    let (exports, undefined) = exported_callees(parsed, &reexported);
    let undefined_exports = report_undefined_exports(parsed, undefined, &scope, &mut diagnostics);
    let linkage = Linkage {
        module: parsed.id,
        sources: parsed.sources.iter().map(|source| source.path).collect(),
        is_plain_file: parsed.kind == FileKind::Plain,
        exports,
        imports: (scope.imports.iter())
            .map(|import| Import { module: import.exports.module, only: import.only.clone() })
            .collect(),
        multifile: multifile_declarations(&scope),
        runtime_operators: parsed.runtime_operators.clone(),
        runtime_flags: parsed.runtime_flags.clone(),
    };
    ResolvedImports { scope, linkage, undefined_exports, diagnostics }
}

/// Each multifile predicate in scope, with the nearest `meta_predicate` declaration of it.
fn multifile_declarations(scope: &Scope) -> BTreeMap<PredKey, Option<Box<[MetaArg]>>> {
    let mut found = BTreeMap::new();
    for binding in scope.bindings().filter(|it| matches!(it.callee, Callee::Multifile(_))) {
        found.entry(binding.key()).or_insert_with(|| binding.declared_meta().map(Box::from));
    }
    found
}

fn listed_keys(import: &ImportText) -> Option<Vec<PredKey>> {
    import.only.as_ref().map(|list| list.iter().map(|item| item.key).collect())
}

fn check_import(
    parsed: &ParsedModule,
    import: &ImportText,
    exports: &Exports,
    scope: &mut Scope,
    found: &mut Vec<Diagnostic>,
) {
    let spec = import.spec;
    if exports.kind == FileKind::Package {
        let diagnostic = BAD_IMPORT.at(import.span, format!("`{spec}` is a package, not a module"));
        return found.push(diagnostic.with_help("load it with `use_package`"));
    }
    if exports.is_open || import.is_implicit {
        return;
    }
    // A predicate that Ciao exports from a library module may be a built-in or in the prelude here.
    let is_everywhere = |key| {
        let prelude = scope.imports.first().and_then(|prelude| prelude.get(key));
        exports.module.is_standard()
            && (prelude.is_some() || builtin_binding(key, scope.module).is_some())
    };
    let is_absent =
        |item: &&Indicator| !exports.bindings.contains_key(&item.key) && !is_everywhere(item.key);
    let mut absent = Vec::new();
    for &Indicator { key, span } in import.only.iter().flatten().filter(is_absent) {
        absent.push(key);
        // SWI-Prolog's module of this name has more predicates, so the import may well be right.
        let is_partial = exports.module.is_everyday() && !exports.module.is_supplement();
        if is_partial || exports.module.is_standard() && is_ciao_internal(key) {
            found.push(UNKNOWN_PREDICATE.at(span, unsupported_message(key)));
            continue;
        }
        let mut diagnostic = BAD_IMPORT.at(span, format!("`{spec}` does not export `{key}`"));
        diagnostic.help = (exports.module.is_standard().then(|| where_instead(key)).flatten())
            .or_else(|| did_you_mean(key, exports.bindings.keys().copied()));
        found.push(with_item_mends(
            diagnostic,
            parsed,
            Indicator { key, span },
            exports.bindings.keys().copied(),
        ));
    }
    // These have had their diagnostic, and get no other where they are called.
    if !absent.is_empty() {
        scope.missing.push((exports.module.name(), Some(absent)));
    }
}

fn report_undefined_exports(
    parsed: &ParsedModule,
    mut keys: FxHashSet<PredKey>,
    scope: &Scope,
    found: &mut Vec<Diagnostic>,
) -> Vec<Indicator> {
    let listed = parsed.exports.iter().flatten().copied();
    let undefined: Vec<Indicator> = listed.filter(|item| keys.remove(&item.key)).collect();
    for &Indicator { key, span } in undefined.iter().filter(|i| !parsed.gaps.may_define(i.key.name))
    {
        let mut diagnostic =
            UNDEFINED_EXPORT.at(span, format!("`{key}` is exported but not defined"));
        diagnostic.help = match scope.imports.iter().any(|import| import.get(key).is_some()) {
            true => Some("`reexport` passes an imported predicate on".into()),
            false => did_you_mean(key, scope.own.keys().copied()),
        };
        found.push(with_item_mends(
            diagnostic,
            parsed,
            Indicator { key, span },
            scope.own.keys().copied(),
        ));
    }
    undefined
}

/// All that the module exports, and which of those nothing defines.
fn exported_callees(
    parsed: &ParsedModule,
    reexported: &[Imported],
) -> (Vec<Callee>, FxHashSet<PredKey>) {
    let interface = interface(parsed);
    let again = (reexported.iter().rev())
        .flat_map(|import| import.exports.bindings.keys().filter_map(|&key| import.get(key)));
    // Round a cycle of reexports, the module's own undefined exports come back to it.
    let again = again
        .filter(|found| !matches!(found.callee, Callee::Defined(id) if id.module == parsed.id));
    let mut again: Vec<&Binding> = again.collect();
    again.sort_by_key(|found| found.callee.is_everyday());
    let mut seen = FxHashSet::default();
    let bindings = interface.exports.iter().chain(again).filter(|found| seen.insert(found.key()));
    let mut callees: Vec<Callee> = bindings.map(|binding| binding.callee).collect();
    let undefined = interface.undefined.into_iter().filter(|key| !seen.contains(key));
    callees.extend(undefined.clone().map(|key| Binding::defined(parsed.id, key).callee));
    (callees, undefined.collect())
}
