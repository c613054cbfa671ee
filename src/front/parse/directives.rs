//! What each directive does to the module being read.

use super::loader::Loader;
use super::module::{FileKind, ImportKind, Indicator};
use super::rules::{INVALID_DIRECTIVE, INVALID_HIDE, UNKNOWN_DIRECTIVE};
use super::swi_features::Feature;
use super::terms::{
    as_atom, as_indicator, as_list, as_natural, as_var, callable, is_control_construct, items, view,
};
use super::{assertion, meta};
use crate::base::Name;
use crate::base::diagnostics::Edit;
use crate::base::ir::PredKey;
use crate::base::syntax::{Ast, Sentence, remove_item, replace_atom};
use crate::runtime;

/// The directives that "did you mean" suggests.
const COMMON_DIRECTIVES: [&str; 16] = [
    "use_module",
    "use_package",
    "reexport",
    "export",
    "include",
    "ensure_loaded",
    "dynamic",
    "data",
    "multifile",
    "discontiguous",
    "meta_predicate",
    "initialization",
    "hide",
    "op",
    "doc",
    "redefining",
];

impl Loader<'_> {
    pub fn directive(&mut self, directive: &Ast, sentence: &Sentence) {
        if self.module.kind == FileKind::Plain && as_list(directive).is_some() {
            let imports = self.imports(ImportKind::Load, directive, None);
            return self.module.imports.extend(imports);
        }
        let Some((name, args)) = callable(directive) else {
            return self.invalid(directive, "a directive must be an atom or a compound term");
        };
        let key = PredKey::new(name, args.len());
        match (name.as_str(), args) {
            ("op", [priority, kind, names]) => self.operator(priority, kind, names),
            ("char_conversion", [from, to]) => {
                self.convert_char(from, to);
                if self.module.kind == FileKind::Plain {
                    self.other_directive(key, directive, sentence);
                }
            }
            ("set_prolog_flag", [flag, value]) => self.set_flag(flag, value, sentence),
            ("push_prolog_flag", [flag, value]) => self.push_flag(flag, value, sentence),
            ("pop_prolog_flag", [flag]) => self.pop_flag(flag, sentence),
            ("use_module" | "reexport", [files] | [files, _])
            | ("ensure_loaded" | "consult", [files]) => {
                let kind = match name.as_str() {
                    "use_module" => ImportKind::Use,
                    "reexport" => ImportKind::Reexport,
                    _ => ImportKind::Load,
                };
                let imports = self.imports(kind, files, args.get(1));
                self.module.imports.extend(imports);
            }
            ("load_test_module", [files] | [files, _]) => {
                // What only the tests need is reported when they are run.
                let reported = self.module.diagnostics.len();
                let imports = self.imports(ImportKind::Use, files, args.get(1));
                self.module.diagnostics.truncate(reported);
                self.module.test_imports.extend(imports);
            }
            ("import", [module, list]) => self.import_unchecked(module, list),
            ("include", [file]) => self.include(file),
            ("use_package", [packages]) => self.use_packages(packages),
            ("export", [list]) => self.export(list),
            ("hide", [list]) => self.hide(list),
            ("dynamic" | "data" | "concurrent" | "multifile", [list])
            | ("discontiguous" | "impl_defined", [list]) => self.declare_each(name, list),
            ("meta_predicate", [specs]) => self.declare_meta(specs),
            ("redefining", [patterns]) => self.redefining(patterns),
            ("initialization", [goal] | [goal, _]) => {
                let goal = self.goal_of(goal, sentence);
                self.module.initialization.push(goal);
            }
            ("compilation_fact", [fact]) => self.facts.push(fact.clone()),
            ("new_declaration", [list] | [list, _]) => {
                let declared = self.indicators(list);
                self.declarations.extend(declared.iter().map(|item| item.key));
            }
            ("fun_eval" | "fun_return", [specs]) if self.module.features.fsyntax => {
                self.declare_functions(name, specs);
            }
            ("$feature", [feature]) if self.is_in_standard_package() => self.enable(feature),
            ("load_compilation_module", [_]) => {}
            (
                "add_sentence_trans" | "add_term_trans" | "add_clause_trans" | "add_goal_trans",
                _,
            )
            | ("notation" | "notation_macro", _) => self.note_translation(directive.span),
            ("module", [_, _] | [_, _, _]) => {
                self.invalid(directive, "`module` must be the first thing in its file");
            }
            // These are hints for old compilers. With an atom as its argument, as in `:-
            // mode(fast)`, the directive is instead a call to the program's own predicate.
            ("mode" | "public", [hints])
                if self.module.kind == FileKind::Plain
                    && items(hints).into_iter().all(is_compound) => {}
            ("package" | "on_abort", [_]) | ("doc" | "comment", [_, _]) => {}
            _ if assertion::is_assertion(key) && self.module.features.assertions => {
                self.assertion(name, args, sentence);
            }
            _ => self.other_directive(key, directive, sentence),
        }
    }

    pub fn invalid(&mut self, at: &Ast, message: &str) {
        self.report_unless_opaque(INVALID_DIRECTIVE.at(at.span, message));
    }

    /// Reads a `Name/Arity`, or a list or a sequence of them, and reports any other item.
    pub fn indicators(&mut self, list: &Ast) -> Vec<Indicator> {
        let mut found = Vec::new();
        for item in items(list) {
            match (as_indicator(unqualified(item)), view(item)) {
                (Some(key), _) => found.push(Indicator { key, span: item.span }),
                (None, Some(("op", [priority, kind, names]))) => {
                    let diagnostic = INVALID_DIRECTIVE
                        .at(item.span, "operators are neither exported nor imported")
                        .with_help("put them in a file, and `include` it wherever they are used");
                    self.module.diagnostics.push(diagnostic);
                    self.operator(priority, kind, names);
                }
                (None, _) => {
                    self.invalid(item, "expected `Name/Arity`");
                    self.module.gaps.has_lost_declaration = true;
                }
            }
        }
        found
    }

    pub fn export(&mut self, list: &Ast) {
        if as_var(list).is_some() {
            self.module.exports = None;
            return;
        }
        let listed = self.indicators(list);
        if let Some(exports) = &mut self.module.exports {
            exports.extend(listed);
        }
    }

    fn hide(&mut self, list: &Ast) {
        for item in self.indicators(list) {
            let key = item.key;
            let what = match key.parts() {
                ("[]", 0) | (".", 2) => "a part of every list",
                ("call", 1) | ("catch", 3) | ("throw", 1) => "a control construct",
                _ if is_control_construct(key) => "a control construct",
                _ => {
                    if self.module.hidden.iter().all(|earlier| earlier.key != key) {
                        self.module.hidden.push(item);
                    }
                    continue;
                }
            };
            let message = format!("`{key}` is {what}, and cannot be hidden");
            let edits =
                remove_item(self.module.text_around(item.span), item.span).unwrap_or_default();
            let diagnostic = INVALID_HIDE.at(item.span, message);
            self.module
                .diagnostics
                .push(diagnostic.with_suggestion(format!("Remove `{key}`"), edits));
        }
    }

    fn declare_each(&mut self, declaration: Name, list: &Ast) {
        for Indicator { key, span } in self.indicators(list) {
            if is_control_construct(key) {
                let message = format!("`{key}` is a control construct, and cannot be declared");
                self.module.diagnostics.push(INVALID_DIRECTIVE.at(span, message));
                continue;
            }
            match declaration.as_str() {
                "discontiguous" => _ = self.discontiguous.insert(key),
                "multifile" => self.declare(key, span).multifile = true,
                "impl_defined" => _ = self.declare(key, span),
                _ => self.declare(key, span).dynamic = true,
            }
        }
    }

    fn declare_meta(&mut self, specs: &Ast) {
        for spec in items(specs) {
            match meta::read_declaration(unqualified(spec)) {
                Ok((key, read)) => _ = self.meta.insert(key, (read, spec.span)),
                Err(diagnostic) => self.report_unless_opaque(diagnostic),
            }
        }
    }

    fn redefining(&mut self, patterns: &Ast) {
        for pattern in items(patterns) {
            match view(pattern) {
                Some(("/", [name, arity])) => {
                    self.module.redefining.push((as_atom(name), as_natural(arity)));
                }
                _ if as_var(pattern).is_some() => self.module.redefining.push((None, None)),
                _ => self.invalid(pattern, "expected `Name/Arity`, where either may be `_`"),
            }
        }
    }

    fn declare_functions(&mut self, declaration: Name, specs: &Ast) {
        for spec in items(specs) {
            let is_understood = match declaration.as_str() {
                "fun_eval" => self.functions.declare_evaluated(spec),
                _ => self.functions.declare_result(spec).is_some(),
            };
            match view(spec) {
                _ if is_understood => {}
                // A further notation of Ciao's, such as `statevars(true)` or `arith(clpfd)`.
                Some((_, [value])) if as_atom(value).is_some() => self.note_translation(spec.span),
                _ => self.invalid(spec, "expected `Name/Arity`, or a head with `~` for its result"),
            }
        }
    }

    fn enable(&mut self, feature: &Ast) {
        let features = &mut self.module.features;
        match view(feature) {
            Some(("assertions", [])) => features.assertions = true,
            Some(("hiord", [])) => features.hiord = true,
            Some(("fsyntax", [])) => features.fsyntax = true,
            Some(("runtime_ops", [])) => features.runtime_ops = true,
            _ => self.invalid(feature, "there is no such feature"),
        }
    }

    fn assertion(&mut self, kind: Name, args: &[Ast], sentence: &Sentence) {
        let texts = match assertion::split(kind, args, &sentence.var_names, sentence.term.span) {
            Ok(texts) => texts,
            Err(diagnostic) => return self.report_unless_opaque(diagnostic),
        };
        match kind.as_str() {
            "test" | "texec" => self.module.tests.extend(texts),
            "modedef" => self.module.modes.extend(texts.into_iter().map(|text| (text.key, text))),
            _ => self.module.assertions.extend(texts),
        }
    }

    fn goal_of(&self, goal: &Ast, sentence: &Sentence) -> Sentence {
        let mut var_names = sentence.var_names.clone();
        let term = match self.module.features.fsyntax {
            true => self.functions.goal(goal, &mut var_names),
            false => goal.clone(),
        };
        Sentence { term, var_names }
    }

    fn other_directive(&mut self, key: PredKey, directive: &Ast, sentence: &Sentence) {
        // A package speaks to Ciao's compiler with `?- Goal` and with names that start with `$`.
        let is_for_compiler = self.file().is_package
            && matches!(view(&sentence.term), Some(("?-", _)))
            || key.name.as_str().starts_with('$');
        if self.declarations.contains(&key) || is_for_compiler || self.module.gaps.is_opaque {
            return;
        }
        if self.module.kind == FileKind::Plain && !assertion::is_assertion(key) {
            let goal = self.goal_of(directive, sentence);
            return self.directive_goals.push(goal);
        }
        if let Some(feature) = Feature::of_directive(key) {
            return self.report_feature(feature, directive.span);
        }
        let is_near =
            |known: &&&str| strsim::osa_distance(known, key.name.as_str()) <= known.len() / 4;
        let (span, text) = (directive.span, self.module.text_around(directive.span));
        let diagnostic = UNKNOWN_DIRECTIVE.at(span, format!("`{key}` is not a directive"));
        let diagnostic = match COMMON_DIRECTIVES.iter().find(is_near) {
            _ if assertion::is_assertion(key) => {
                diagnostic.with_help("it needs the package `assertions`")
            }
            Some(known) if key.name != *known => {
                let edit = replace_atom(text, span, key.name.as_str(), known);
                let diagnostic = diagnostic.with_help(format!("did you mean `{known}`?"));
                diagnostic.with_suggestion(format!("Replace `{}` with `{known}`", key.name), edit)
            }
            Some(known) => {
                diagnostic.with_help(format!("`{known}` does not take {} arguments", key.arity))
            }
            None => {
                let goal = &text[span.start as usize..span.end as usize];
                let goal =
                    if is_control_construct(key) { format!("({goal})") } else { goal.into() };
                let edit = Edit::replace(span, format!("initialization({goal})"));
                // Any other is as likely to be a declaration of some other system.
                let is_goal = key.arity == 0
                    || is_control_construct(key)
                    || self.module.predicates.contains_key(&key)
                    || runtime::signature(key).is_some();
                diagnostic
                    .with_help("to run a goal before `main`, write `:- initialization(Goal).`")
                    .with_suggestion("Make it an `initialization` goal", is_goal.then_some(edit))
            }
        };
        self.module.diagnostics.push(diagnostic);
    }
}

fn is_compound(ast: &Ast) -> bool {
    callable(ast).is_some_and(|(_, args)| !args.is_empty())
}

/// Drops the module from `user:p/1`, which other systems write in declarations. `:` binds less
/// tightly than `/`, so the term is `user:(p/1)`.
fn unqualified(ast: &Ast) -> &Ast {
    match view(ast) {
        Some((":", [module, inner])) if as_atom(module).is_some() && is_compound(inner) => inner,
        _ => ast,
    }
}
