//! Looks names up, and reports those that mean nothing or more than one thing.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::advice::{Advice, did_you_mean, with_clash_mends};
use super::resolver::Resolver;
use super::rules::{
    FOREIGN_ASSERTION, IMPORT_CLASH, NOT_IMPORTED, UNDEFINED_PREDICATE, UNDEFINED_PROPERTY,
    UNKNOWN_PREDICATE,
};
use super::scope::Imported;
use crate::base::diagnostics::{Diagnostic, Missing};
use crate::base::ir::{Callee, PredKey};
use crate::base::resolution::{admits, look_up};
use crate::base::{Name, Span, library};
use crate::front::interface::Binding;
use crate::front::parse::{AssertionText, FileKind};

/// Each search for a similar name reads the whole scope, so a module gets only so many.
const MAX_SUGGESTIONS: usize = 200;

/// How a goal uses a predicate's name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum NameUse {
    Call,
    /// The call is the whole goal of a `catch/3`.
    Caught,
    /// The name heads a clause that is asserted, retracted or read.
    Stored,
}

/// What the resolver keeps so as to report each unknown name once.
#[derive(Default)]
pub(super) struct UnknownNames {
    /// The uses of each name that is left to run time, and how the first one uses it.
    late: IndexMap<PredKey, (Vec<Span>, NameUse), FxBuildHasher>,
    stored: FxHashSet<PredKey>,
    advice: FxHashMap<PredKey, Advice>,
    visible: Option<Vec<PredKey>>,
}

impl Resolver<'_> {
    pub fn binding(&mut self, module: Option<Name>, key: PredKey, span: Span) -> Option<Binding> {
        self.note_reference(module, key, span);
        // Another plain file may define the name, or this one assert it, so it is left to run time.
        let is_settled = |it: &Binding| !self.scope.is_plain_file || !self.scope.is_incidental(it);
        if let Some(module) = module {
            return self
                .scope
                .lookup_in(module, key)
                .filter(|it| module != "user" || is_settled(it));
        }
        if let Some(known) = self.bindings.get(&key) {
            return known.clone();
        }
        let found = self.scope.lookup(key).filter(is_settled);
        if let Some(binding) = &found {
            self.report_clash(binding, span);
        }
        self.bindings.insert(key, found.clone());
        found
    }

    fn report_clash(&mut self, chosen: &Binding, span: Span) {
        let key = chosen.key();
        // A whole module of the standard library brings many names that its importer never meant.
        let is_deliberate = |import: &&Imported| {
            !import.is_implicit && (import.only.is_some() || !import.exports.module.is_standard())
        };
        let is_rival = |import: &&Imported| {
            let is_meant = |callee: Callee| import.only.is_some() || !callee.is_everyday();
            import.get(key).is_some_and(|it| it.callee != chosen.callee && is_meant(it.callee))
        };
        let Some(rival) = self.scope.imports.iter().filter(is_deliberate).rfind(is_rival) else {
            return;
        };
        let is_allowed = |&(name, arity): &(Option<Name>, Option<u32>)| {
            name.is_none_or(|name| name == key.name) && arity.is_none_or(|arity| arity == key.arity)
        };
        if self.parsed.redefining.iter().any(is_allowed) {
            return;
        }
        let winner = match chosen.callee {
            _ if self.scope.own.contains_key(&key) => "this module's own".into(),
            Callee::Defined(id) => format!("the one of `{}`", id.module.name()),
            _ => "that of a later import".into(),
        };
        let loser = rival.exports.module.name();
        let message = format!("`{key}` is also imported from `{loser}`; this goal calls {winner}");
        let help = format!("qualify the goal with its module, or declare `:- redefining({key}).`");
        let diagnostic = IMPORT_CLASH.at(span, message).with_help(help);
        self.diagnostics.push(with_clash_mends(diagnostic, self.parsed, key, loser));
    }

    pub fn report_unknown(
        &mut self,
        module: Option<Name>,
        key: PredKey,
        span: Span,
        usage: NameUse,
    ) {
        let module = module.filter(|&module| module != self.parsed.id.name());
        if self.parsed.gaps.may_define(key.name) || self.scope.may_provide(module, key) {
            return;
        }
        let is_plain = self.parsed.kind == FileKind::Plain;
        // An everyday predicate that has the name may have been passed over until run time.
        let everyday = look_up(&self.scope, module.map(Name::as_str), key);
        let is_silent = |it| usage != NameUse::Stored || is_plain && self.scope.is_incidental(it);
        if everyday.as_ref().is_some_and(is_silent) {
            return;
        }
        if let Some(module) = module {
            if self.may_be_reexported(module, key) {
                return;
            }
            if is_ciao_internal(key) && library::has_module(module.as_str()) {
                return self.diagnostics.push(UNKNOWN_PREDICATE.at(span, unsupported_message(key)));
            }
            return self.report_qualified(module, key, span, is_plain || module == "user");
        }
        if usage == NameUse::Stored {
            self.reported.stored.insert(key);
        }
        if is_plain || usage != NameUse::Call || is_ciao_internal(key) {
            self.reported.late.entry(key).or_insert((Vec::new(), usage)).0.push(span);
            return;
        }
        let diagnostic = match self.sentence.is_assertion {
            true => UNDEFINED_PROPERTY.at(span, format!("the property `{key}` is not defined")),
            false => UNDEFINED_PREDICATE.at(span, format!("`{key}` is not defined")),
        };
        let diagnostic = self.with_advice(diagnostic, key, &[span]);
        self.diagnostics.push(diagnostic);
    }

    /// Whether an import may pass `key` on from `module`, whose exports are not all known.
    fn may_be_reexported(&self, module: Name, key: PredKey) -> bool {
        self.scope.imports.iter().any(|import| {
            let is_presumed = import.get(key).is_some_and(|it| it.callee == Callee::Late(key));
            let is_admitted = admits(&import.only, key);
            import.exports.open_modules.contains(&module)
                && (is_presumed || import.exports.is_open && is_admitted)
        })
    }

    fn report_qualified(&mut self, module: Name, key: PredKey, span: Span, may_run: bool) {
        let mut named = self.scope.imports.iter().filter(|i| i.exports.module.name() == module);
        let (message, help) = match named.next_back().map(|import| &import.exports.bindings) {
            None => {
                (format!("`{module}` is not imported, so `{key}` cannot be called in it"), None)
            }
            Some(exports) if exports.contains_key(&key) => (
                format!("`{key}` is not among the predicates imported from `{module}`"),
                Some("add it to the import list".into()),
            ),
            Some(exports) => (
                format!("`{module}` does not export `{key}`"),
                did_you_mean(key, exports.keys().copied()),
            ),
        };
        let mut diagnostic =
            if may_run { &UNKNOWN_PREDICATE } else { &NOT_IMPORTED }.at(span, message);
        diagnostic.help = help;
        self.diagnostics.push(self.with_import_from(diagnostic, module, key));
    }

    /// Reports each name that is left to run time, at its first use. A plain file need not declare
    /// the predicates that it asserts.
    pub fn report_late_calls(&mut self) {
        self.sentence.is_assertion = false;
        for (key, (spans, usage)) in std::mem::take(&mut self.reported.late) {
            // Without a declaration, its calls would go to an everyday predicate of the name.
            let needs_none = self.scope.is_plain_file && self.scope.lookup(key).is_none();
            if needs_none && self.reported.stored.contains(&key) {
                continue;
            }
            let span = spans[0];
            let diagnostic = match usage {
                NameUse::Stored => UNKNOWN_PREDICATE.at(span, format!("`{key}` is not declared")),
                _ if is_ciao_internal(key) => UNKNOWN_PREDICATE.at(span, unsupported_message(key)),
                _ => {
                    let message =
                        format!("`{key}` is not defined; calling it raises an existence error");
                    UNKNOWN_PREDICATE.at(span, message).with_missing(Missing::Predicate(key))
                }
            };
            let diagnostic = self.with_advice(diagnostic, key, &spans);
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reports an assertion on a predicate that the module does not define.
    pub fn report_stray_assertion(&mut self, text: &AssertionText) {
        let (key, span) = (text.key, text.head_span);
        let is_export = self.undefined_exports.iter().any(|export| export.key == key);
        if self.parsed.gaps.may_define(key.name) || self.parsed.id.is_standard() {
            return;
        }
        if !is_export && (self.scope.lookup(key).is_some() || self.scope.may_provide(None, key)) {
            let message = format!("`{key}` is not defined in this module, so this has no effect");
            return self.diagnostics.push(FOREIGN_ASSERTION.at(span, message));
        }
        let message = format!("this assertion describes `{key}`, which is not defined");
        let rule = match self.parsed.kind {
            FileKind::Plain => &UNKNOWN_PREDICATE,
            _ => &UNDEFINED_PREDICATE,
        };
        let mut diagnostic = rule.at(span, message);
        diagnostic.help = did_you_mean(key, self.scope.own.keys().copied().take(10_000));
        self.diagnostics.push(diagnostic);
    }

    /// Adds help and mends to the finding that `key`, which is used at `uses`, means nothing.
    fn with_advice(&mut self, diagnostic: Diagnostic, key: PredKey, uses: &[Span]) -> Diagnostic {
        if self.reported.stored.contains(&key) {
            return diagnostic.with_help(format!("declare it with `:- dynamic {key}.`"));
        }
        if !self.reported.advice.contains_key(&key) && self.reported.advice.len() < MAX_SUGGESTIONS
        {
            let keys = || self.scope.visible().iter().map(Binding::key).collect();
            let visible = self.reported.visible.take().unwrap_or_else(keys);
            let advice = self.advise(key, &visible);
            self.reported.advice.insert(key, advice);
            self.reported.visible = Some(visible);
        }
        match self.reported.advice.get(&key) {
            Some(advice) => advice.attach_to(diagnostic, self.parsed, key, uses),
            None => diagnostic,
        }
    }
}

/// Whether the predicate is internal to Ciao's engine, or loads code at run time. A program that
/// names one is not wrong, and may never reach the call.
pub(super) fn is_ciao_internal(key: PredKey) -> bool {
    key.name.as_str().starts_with('$')
        || matches!(key.parts(), ("use_module", 1 | 2) | ("ensure_loaded" | "SYSCALL", 1))
}

pub(super) fn unsupported_message(key: PredKey) -> String {
    format!("ciaobuild does not have `{key}`; calling it raises an existence error")
}
