//! The directives that name other files: the header, imports, includes and packages.

use super::files::{
    PathSpec, everyday_path, is_standard, standard_package, standard_path, standard_text, stem,
};
use super::loader::{Loader, OpenFile};
use super::module::{FileKind, ImportKind, ImportText, Indicator};
use super::rules::{
    INCLUDE_CYCLE, INVALID_DIRECTIVE, MODULE_NAME_MISMATCH, UNRESOLVED_IMPORT, UNSUPPORTED_PACKAGE,
};
use super::standard_index::is_exported_by;
use super::terms::{as_atom, as_var, is_atom, items, view};
use crate::base::diagnostics::{Edit, Missing};
use crate::base::syntax::{Ast, quote_atom};
use crate::base::{ModuleId, Name, Span};

/// The most files that one module may include. If each file includes the next one twice, the text
/// grows exponentially.
pub(super) const MAX_SOURCES: usize = 4096;

fn aliased(alias: &str, path: &str) -> PathSpec {
    PathSpec { alias: Some(Name::new(alias)), path: Name::new(path) }
}

/// The file that a package's name means. `spec` is `written` read as a file's name: a bare `p` then
/// stands for `library(p)`.
pub(super) fn package_spec(written: &Ast, spec: PathSpec) -> PathSpec {
    let is_relative = matches!(view(written), Some((".", [_])));
    let alias = spec.alias.or_else(|| (!is_relative).then(|| Name::new("library")));
    PathSpec { alias, ..spec }
}

fn missing_import(spec: PathSpec) -> Missing {
    if spec.alias.is_none() { Missing::OwnFile } else { Missing::Dependency }
}

impl Loader<'_> {
    /// Starts a module from the arguments of its `module` directive, or from none if that directive
    /// has a syntax error.
    pub fn begin_module(&mut self, args: Option<&[Ast]>, span: Span) {
        let path = self.module.id.path();
        let name = args.and_then(|args| self.module_name(&args[0])).unwrap_or(stem(path));
        self.module.id = ModuleId::new(name, path);
        self.module.kind = FileKind::Module;
        self.import_prelude(span);
        if let Some([_, exports, ..]) = args
            && as_var(exports).is_none()
        {
            self.module.exports = Some(Vec::new());
            self.export(exports);
        }
        match args {
            Some([_, _, packages]) if as_var(packages).is_none() => self.use_packages(packages),
            _ => self.use_standard_package("classic", span),
        }
    }

    fn module_name(&mut self, written: &Ast) -> Option<Name> {
        let (name, expected) = (as_atom(written), stem(self.module.id.path()));
        match name {
            Some(name) if name != expected => {
                let message =
                    format!("the module is called `{name}`, but its file is `{expected}`");
                let diagnostic = MODULE_NAME_MISMATCH.at(written.span, message);
                let edit = Edit::replace(written.span, quote_atom(expected.as_str()));
                let diagnostic = diagnostic
                    .with_help("`_` stands for the file's name")
                    .with_suggestion(format!("Call the module `{expected}`"), [edit]);
                self.module.diagnostics.push(diagnostic);
            }
            None if as_var(written).is_none() => {
                self.invalid(written, "the name of a module must be an atom or `_`");
            }
            _ => {}
        }
        name
    }

    pub fn begin_plain_file(&mut self, package: &str, span: Span) {
        self.import_prelude(span);
        self.use_standard_package(package, span);
    }

    pub fn use_standard_package(&mut self, package: &str, span: Span) {
        self.use_package(aliased("library", package), span);
    }

    /// Starts a package that is read on its own. It may rely on whatever its user has loaded before
    /// it, so unknown names in it are not reported.
    pub fn begin_package(&mut self) {
        let path = self.module.id.path();
        self.module.id = ModuleId::new(stem(path), path);
        self.module.kind = FileKind::Package;
        self.module.exports = Some(Vec::new());
        self.module.gaps.is_opaque = true;
    }

    fn import_prelude(&mut self, span: Span) {
        let spec = aliased("engine", "prelude");
        if let Some(path) = standard_path(spec).filter(|&path| path != self.module.id.path()) {
            let (kind, path) = (ImportKind::Use, Some(path));
            let import = ImportText { kind, spec, path, only: None, is_implicit: true, span };
            self.module.imports.push(import);
        }
    }

    /// Makes one import for each file that `files` names.
    pub fn imports(
        &mut self,
        kind: ImportKind,
        files: &Ast,
        list: Option<&Ast>,
    ) -> Vec<ImportText> {
        let only = list.map(|list| self.indicators(list));
        let is_implicit = self.is_in_standard_package();
        let mut imports = Vec::new();
        for file in items(files) {
            let Some(spec) = self.path_spec(file) else { continue };
            let kind = if is_atom(file, "user") { ImportKind::User } else { kind };
            let path = if kind == ImportKind::User {
                None
            } else {
                self.find_module(spec, only.as_deref())
            };
            let is_repeated = |earlier: &ImportText| {
                earlier.path == path && earlier.only.is_none() && earlier.is_implicit
            };
            if is_implicit && self.module.imports.iter().any(is_repeated) {
                continue;
            }
            if path.is_none() && kind != ImportKind::User {
                let consequence = "its predicates are taken to be unknown";
                self.report_not_found(spec, file.span, missing_import(spec), consequence);
            }
            let only = only.clone();
            imports.push(ImportText { kind, spec, path, only, is_implicit, span: file.span });
        }
        imports
    }

    /// Finds a module to import. An everyday module stands in for a library that is not found. It also
    /// takes the place of the standard module that it adds to, unless `only` asks for nothing of it.
    fn find_module(&self, spec: PathSpec, only: Option<&[Indicator]>) -> Option<Name> {
        let from = self.file().path;
        let (found, everyday) = (self.find(from, spec), everyday_path(spec));
        let is_asked_for = |&path: &Name| {
            !is_standard(from)
                && only.is_none_or(|only| only.iter().any(|item| is_exported_by(path, item.key)))
        };
        match found {
            Some(path) if is_standard(path) => everyday.filter(is_asked_for).or(found),
            _ => found.or(everyday),
        }
    }

    /// Reads `import(Module, List)`, by which Ciao gets round export lists. Here it gives access to
    /// nothing, but the names are not reported again wherever they are called.
    pub fn import_unchecked(&mut self, module: &Ast, list: &Ast) {
        let Some(spec) = self.path_spec(module) else { return };
        let (only, span) = (Some(self.indicators(list)), module.span);
        let kind = if is_atom(module, "user") { ImportKind::User } else { ImportKind::Use };
        if kind == ImportKind::Use {
            let message = format!("`import` names no file, so `{spec}` is not loaded");
            let diagnostic = UNRESOLVED_IMPORT.at(span, message).with_help("use `use_module`");
            self.module.diagnostics.push(diagnostic.with_missing(missing_import(spec)));
        }
        self.module.imports.push(ImportText {
            kind,
            spec,
            path: None,
            only,
            is_implicit: false,
            span,
        });
    }

    pub fn include(&mut self, file: &Ast) {
        let Some(spec) = self.path_spec(file) else { return };
        let path = self.find_include(self.file().path, spec);
        self.read_named(path, spec, file.span, path.is_some_and(is_standard));
    }

    /// Finds a file to include, and notes it if it is not found.
    pub fn find_include(&mut self, from: Name, spec: PathSpec) -> Option<Name> {
        let path = self.find(from, spec).or_else(|| standard_package(spec));
        self.module.gaps.lost_includes.extend(path.is_none().then_some(spec));
        path
    }

    pub fn use_packages(&mut self, packages: &Ast) {
        for package in items(packages) {
            let Some(spec) = self.path_spec(package) else { continue };
            self.use_package(package_spec(package, spec), package.span);
        }
    }

    pub fn find_package(&self, from: Name, spec: PathSpec) -> Option<Name> {
        let beside = PathSpec { alias: None, ..spec };
        standard_package(spec)
            .or_else(|| self.find(from, spec).filter(|&path| !is_standard(path)))
            .or_else(|| self.find(from, beside).filter(|&path| path != self.module.id.path()))
    }

    fn use_package(&mut self, spec: PathSpec, span: Span) {
        let path = self.find_package(self.file().path, spec);
        if path.is_none_or(|path| self.packages.insert(path)) {
            self.read_named(path, spec, span, true);
        }
    }

    fn read_named(&mut self, path: Option<Name>, spec: PathSpec, span: Span, is_package: bool) {
        let text =
            |path| if is_standard(path) { standard_text(path) } else { self.files.text(path) };
        let Some((path, text)) = path.and_then(|path| Some((path, text(path)?))) else {
            self.module.gaps.is_opaque = true;
            let missing = if is_package { Missing::Dependency } else { Missing::OwnFile };
            return self.report_not_found(
                spec,
                span,
                missing,
                "what depends on it is not reported",
            );
        };
        if self.open.iter().any(|open| open.path == path) {
            let message = format!("`{spec}` includes itself");
            return self.module.diagnostics.push(INCLUDE_CYCLE.at(span, message));
        }
        if self.module.sources.len() >= MAX_SOURCES {
            let message = format!("a module can include at most {MAX_SOURCES} files");
            self.report_unless_opaque(INCLUDE_CYCLE.at(span, message));
            self.module.gaps.is_opaque = true;
            return;
        }
        self.read_file(
            OpenFile { path, named_at: Some(span), is_package, is_reported: false },
            &text,
        );
    }

    /// Warns that the file being read registers a translation of clauses, which is never run here.
    pub fn note_translation(&mut self, span: Span) {
        self.module.gaps.is_opaque = true;
        // One warning, where the module's own text first leads to it.
        let outermost = self.open.len().min(2) - 1;
        let file = &mut self.open[outermost];
        if std::mem::replace(&mut file.is_reported, true) || self.module.kind == FileKind::Package {
            return;
        }
        let subject = match file.named_at {
            Some(_) => format!("`{}`", stem(file.path)),
            None => "this module".into(),
        };
        let message =
            format!("{subject} translates clauses with code of its own, which is not run");
        let diagnostic = UNSUPPORTED_PACKAGE
            .at(file.named_at.unwrap_or(span), message)
            .with_help("clauses are taken as they are written, and unknown names are not reported");
        self.module.diagnostics.push(diagnostic.with_missing(Missing::Dependency));
    }

    /// Finds a file that the file `from` names. A path in an included file is relative to that file,
    /// or else to the module.
    fn find(&self, from: Name, spec: PathSpec) -> Option<Name> {
        let root = self.module.id.path();
        if is_standard(from) {
            return standard_path(spec);
        }
        self.files
            .find(from, spec)
            .or_else(|| (from != root).then(|| self.files.find(root, spec))?)
    }

    fn path_spec(&mut self, ast: &Ast) -> Option<PathSpec> {
        let spec = PathSpec::from_ast(ast);
        if spec.is_none() {
            self.module.gaps.has_lost_declaration = true;
            let help = "write `util`, `'sub/util'`, `.(sub/util)` or `library(lists)`";
            let diagnostic = INVALID_DIRECTIVE.at(ast.span, "this does not name a file");
            self.module.diagnostics.push(diagnostic.with_help(help));
        }
        spec
    }

    fn report_not_found(
        &mut self,
        spec: PathSpec,
        span: Span,
        missing: Missing,
        consequence: &str,
    ) {
        // Where a package cannot do its work anyway, what it imports adds nothing to that warning.
        if self.open.iter().any(|file| file.is_package && file.is_reported) {
            return;
        }
        let message = format!("`{spec}` was not found; {consequence}");
        let diagnostic = UNRESOLVED_IMPORT.at(span, message).with_missing(missing);
        self.module.diagnostics.push(match spec.alias {
            Some(alias) if alias == "library" => {
                diagnostic.with_help("name the folder that holds it with `--lib-path`")
            }
            Some(alias) if alias != "engine" => {
                diagnostic.with_help(format!("is the alias `{alias}` set in ciaobuild.toml?"))
            }
            _ => diagnostic,
        });
    }
}
