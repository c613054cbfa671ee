//! What to say of a name that means nothing: where to import it from, or what it misspells.
//!
//! Following the advice must not break the program. So a predicate that merely has the right name is
//! only mentioned, and no import is proposed that would change what another name means.

mod directives;
mod edits;
mod library;
mod spelling;

pub(super) use self::directives::{functors_in_terms, with_clash_mends, with_item_mends};
use self::library::Offer;
use super::resolver::Resolver;
use crate::base::diagnostics::{Diagnostic, Mend};
use crate::base::ir::{Callee, PredKey};
use crate::base::syntax::{Operators, indicator_text, quote_atom, replace_atom};
use crate::base::{Name, Span};
use crate::front::parse::{
    ImportText, ParsedModule, PathSpec, StandardExport, is_standard, standard_exports,
    standard_path,
};

/// The ways in which an unknown name may be put right, the likeliest first.
pub(super) struct Advice(Vec<Suggestion>);

struct Suggestion {
    help: String,
    /// The name to write in its place.
    rename: Option<Name>,
    /// The directive to add to the module.
    directive: Option<String>,
}

/// Advice for a goal outside any module's text, such as one typed at the top level. `visible` are the
/// names that the goal could have used.
pub fn advice_for_unknown(key: PredKey, visible: &[PredKey]) -> Option<String> {
    Advice::of(key, visible, &[], |key| from_library(key, false, |_| false)).help()
}

/// Suggests the same name with the nearest arity, or else a name that is spelled alike.
pub(super) fn did_you_mean(
    key: PredKey,
    candidates: impl Iterator<Item = PredKey>,
) -> Option<String> {
    spelling::closest(key, candidates).map(|meant| Suggestion::guess(key, meant).help)
}

/// Names the standard module that exports a name, for an import list that asks another for it.
pub(super) fn where_instead(key: PredKey) -> Option<String> {
    match library::offer(key, false)? {
        Offer::Export(export) => Some(format!("`{}` does", export.spec())),
        _ => from_library(key, false, |_| false).map(|suggestion| suggestion.help),
    }
}

/// `needs_list` tells whether an import has to name the predicate, and leave the module's others out.
fn from_library(
    key: PredKey,
    is_in_assertion: bool,
    needs_list: impl Fn(StandardExport) -> bool,
) -> Option<Suggestion> {
    let (help, directive) = match library::offer(key, is_in_assertion)? {
        Offer::Absent(text) => (text.into(), None),
        Offer::Namesake(export, does) => {
            (format!("`{}` has a predicate of this name, but it {does}", export.spec()), None)
        }
        Offer::Export(export) if let Some(package) = library::package_of(export) => (
            format!("it comes with the package `{package}`"),
            Some(format!(":- use_package({package}).")),
        ),
        Offer::Export(export) => {
            let directive = import(export.spec(), needs_list(export).then_some(key));
            (format!("import it with `{directive}`"), Some(directive))
        }
    };
    Some(Suggestion { help, rename: None, directive })
}

fn import(spec: PathSpec, only: Option<PredKey>) -> String {
    let parts: Vec<_> = spec.path.as_str().split('/').map(quote_atom).collect();
    let file = match spec.alias {
        Some(alias) => format!("{alias}({})", parts.join("/")),
        None => quote_atom(spec.path.as_str()).to_string(),
    };
    let list = only.map(|key| format!(", [{}]", indicator_text(key, &Operators::default())));
    format!(":- use_module({file}{}).", list.unwrap_or_default())
}

impl Suggestion {
    fn guess(key: PredKey, meant: PredKey) -> Suggestion {
        let rename = (meant.name != key.name).then_some(meant.name);
        Suggestion { help: format!("did you mean `{meant}`?"), rename, directive: None }
    }
}

impl Advice {
    /// `own` are those of the `visible` names that the program itself defines. `importing` tells how to
    /// get a name from elsewhere.
    fn of(
        key: PredKey,
        visible: &[PredKey],
        own: &[PredKey],
        importing: impl Fn(PredKey) -> Option<Suggestion>,
    ) -> Advice {
        let guess_among = |keys: &[PredKey]| {
            spelling::closest(key, keys.iter().copied()).map(|meant| Suggestion::guess(key, meant))
        };
        let guess_in_library = || {
            let names = library::guessable_names().filter(|other| other.name != key.name);
            let meant = spelling::closest(key, names)?;
            let Suggestion { help, directive, .. } = importing(meant)?;
            let help = format!("did you mean `{meant}`? If so, {help}");
            directive.is_some().then_some(Suggestion { help, rename: Some(meant.name), directive })
        };
        Advice(match importing(key) {
            Some(import) => guess_among(own).into_iter().chain([import]).collect(),
            None => guess_among(visible).or_else(guess_in_library).into_iter().collect(),
        })
    }

    fn help(&self) -> Option<String> {
        let texts: Vec<&str> = self.0.iter().map(|suggestion| &*suggestion.help).collect();
        (!texts.is_empty()).then(|| texts.join(" If not, "))
    }

    /// Adds the help and the mends to the finding that `key`, which is used at `uses`, is unknown.
    pub(super) fn attach_to(
        &self,
        mut diagnostic: Diagnostic,
        parsed: &ParsedModule,
        key: PredKey,
        uses: &[Span],
    ) -> Diagnostic {
        diagnostic.help = self.help();
        for Suggestion { rename, directive, .. } in &self.0 {
            let added = directive.iter().map(|it| edits::insert_directive(parsed, it));
            let renamed = rename.iter().flat_map(|&new| {
                uses.iter().map(move |&goal| {
                    replace_atom(parsed.text_around(goal), goal, key.name.as_str(), new.as_str())
                })
            });
            let title = match (rename, directive) {
                (Some(new), None) => format!("Replace `{}` with `{new}`", key.name),
                (Some(new), Some(_)) => {
                    format!("Replace `{}` with `{new}`, and import that", key.name)
                }
                (None, Some(directive)) => format!("Add `{directive}`"),
                (None, None) => continue,
            };
            if let Some(mut edits) = added.chain(renamed).collect::<Option<Vec<_>>>() {
                edits.sort_by_key(|edit| edit.span);
                edits.dedup();
                diagnostic.mends.push(Mend::suggested(title, edits));
            }
        }
        diagnostic
    }
}

impl Resolver<'_> {
    pub(super) fn advise(&self, key: PredKey, visible: &[PredKey]) -> Advice {
        let is_own = |key: &PredKey| self.scope.lookup(*key).is_some_and(|it| !it.is_standard());
        let own: Vec<PredKey> = visible.iter().copied().filter(is_own).collect();
        Advice::of(key, visible, &own, |key| {
            self.left_out(key, |import| !import.path.is_some_and(is_standard))
                .or_else(|| from_library(key, self.sentence.is_assertion, |it| self.needs_list(it)))
        })
    }

    /// Adds the mend for a goal `module:Goal` whose predicate is not imported from that module.
    pub(super) fn with_import_from(
        &self,
        diagnostic: Diagnostic,
        module: Name,
        key: PredKey,
    ) -> Diagnostic {
        let from_standard = || {
            let is_meant = |it: &&StandardExport| it.key == key && it.spec().stem() == module;
            let export = standard_exports().iter().find(is_meant).filter(|it| it.is_supported)?;
            let directive = import(export.spec(), Some(key));
            let help = format!("import it with `{directive}`");
            Some(Suggestion { help, rename: None, directive: Some(directive) })
        };
        // The import would also give the name its meaning in goals without a qualifier.
        let is_taken = self.scope.lookup(key).is_some() && !self.scope.own.contains_key(&key);
        match self.left_out(key, |import| import.spec.stem() == module).or_else(from_standard) {
            Some(suggestion) if !is_taken => {
                Advice(vec![suggestion]).attach_to(diagnostic, self.parsed, key, &[])
            }
            _ => diagnostic,
        }
    }

    /// The advice if one of the chosen imports has the name, but leaves it out of its list.
    fn left_out(
        &self,
        key: PredKey,
        is_chosen: impl Fn(&ImportText) -> bool,
    ) -> Option<Suggestion> {
        let mut written =
            self.parsed.imports.iter().rev().filter(|it| !it.is_implicit && is_chosen(it));
        written.find_map(|text| {
            let mut modules = self.scope.imports.iter().map(|import| &import.exports);
            let exports = modules.find(|it| Some(it.module.path()) == text.path)?;
            let module = exports.bindings.get(&key).map(|_| exports.module.name())?;
            // A path in an included file is relative to that file.
            let directive = (text.span.source.0 == 0).then(|| import(text.spec, Some(key)));
            let help = format!("`{module}` exports it, but it is not in the import list");
            Some(Suggestion { help, rename: None, directive })
        })
    }

    /// Whether importing the whole of an export's module could change what some other name means.
    fn needs_list(&self, export: StandardExport) -> bool {
        let Some(path) = standard_path(export.spec()) else { return false };
        let is_displaced = |other: &StandardExport| {
            let is_same = |callee| match callee {
                Callee::Defined(id) => id.module.path() == other.origin.unwrap_or(path),
                _ => matches!(callee, Callee::Builtin(_)),
            };
            let meaning = self.scope.lookup(other.key).map(|binding| binding.callee);
            !self.scope.own.contains_key(&other.key)
                && meaning.is_some_and(|callee| !is_same(callee) && !callee.is_everyday())
        };
        // A plain file has names that its text does not show: what it asserts, and its siblings'.
        self.scope.is_plain_file
            || standard_exports().iter().filter(|it| it.path() == path).any(is_displaced)
    }
}
