//! The path aliases that Ciao bundles declare in `Manifest/Manifest.pl`.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::build::BuiltModule;
use super::db::{Db, file, settings};
use super::files::{File, is_embedded};
use crate::base::syntax::{Ast, AstKind, Dialect, Reader};
use crate::base::{Name, SourceIndex};
use crate::driver::project::folder_of;

const MANIFEST: &str = "Manifest/Manifest.pl";

/// The folders that `alias` stands for in the bundles that the file `from` can use.
pub fn folders(db: &dyn Db, from: Name, alias: Name) -> Vec<Name> {
    let bundles = reachable(db, [folder_of(from)]);
    let aliases = bundles.into_iter().flat_map(|bundle| aliases_of(db, bundle));
    aliases.filter(|&(name, _)| name == alias).map(|(_, folder)| folder).collect()
}

/// Those of a build's modules that bundles supply from outside the project: they lie outside the
/// root, in another bundle or in an alias's folder. A bundle that holds the root is the project's
/// own.
pub fn foreign_modules(db: &dyn Db, modules: &[BuiltModule]) -> FxHashSet<Name> {
    let root = &db.shared().root;
    let paths = || modules.iter().map(|it| it.id.path()).filter(|&path| !is_embedded(path));
    let outside: Vec<Name> = paths().filter(|path| path.as_str().starts_with("../")).collect();
    if outside.is_empty() {
        return FxHashSet::default();
    }
    let holds_root = |folder: &Name| root.contains(*folder, Name::new(""));
    let bundles = reachable(db, paths().map(folder_of).collect::<IndexSet<_>>());
    let aliases = bundles.iter().flat_map(|&bundle| aliases_of(db, bundle));
    let aliased: Vec<Name> = aliases.map(|(_, folder)| folder).collect();
    let is_foreign = |path: &Name| match enclosing(db, folder_of(*path)) {
        Some(bundle) => !holds_root(&bundle),
        None => aliased.iter().any(|&folder| root.contains(folder, *path)),
    };
    outside.into_iter().filter(is_foreign).collect()
}

/// The bundles of these folders, those of the library paths, and those that they depend on, which
/// a workspace keeps side by side.
fn reachable(db: &dyn Db, folders: impl IntoIterator<Item = &'static str>) -> IndexSet<Name> {
    let root = &db.shared().root;
    let libraries = settings(db).search(db).libraries.iter().map(|folder| folder.as_str());
    let starts = folders.into_iter().chain(libraries);
    let mut bundles: IndexSet<Name> = starts.filter_map(|folder| enclosing(db, folder)).collect();
    let mut next = 0;
    while let Some(&bundle) = bundles.get_index(next) {
        next += 1;
        let depends = manifest_of(db, bundle).depends.iter();
        bundles.extend(depends.map(|name| root.join(bundle.as_str(), &format!("../{name}"))));
    }
    bundles
}

/// The aliases that a bundle declares, each with its folder.
fn aliases_of(db: &dyn Db, bundle: Name) -> impl Iterator<Item = (Name, Name)> {
    let inside = move |folder: Name| db.shared().root.join(bundle.as_str(), folder.as_str());
    manifest_of(db, bundle).aliases.iter().map(move |&(alias, folder)| (alias, inside(folder)))
}

fn manifest_of(db: &dyn Db, bundle: Name) -> &Manifest {
    manifest(db, file(db, db.shared().root.join(bundle.as_str(), MANIFEST)))
}

fn enclosing(db: &dyn Db, folder: &str) -> Option<Name> {
    let root = &db.shared().root;
    let has_manifest =
        |bundle: &Name| file(db, root.join(bundle.as_str(), MANIFEST)).identity(db).is_some();
    root.absolute(folder).ancestors().map(|above| root.relative(above)).find(has_manifest)
}

#[derive(Default, PartialEq)]
struct Manifest {
    aliases: Vec<(Name, Name)>,
    depends: Vec<Name>,
}

/// Reads a bundle's manifest. What cannot be read is passed over: the import that needed it is then reported as not found.
#[salsa::tracked]
fn manifest(db: &dyn Db, input: File) -> Manifest {
    let mut manifest = Manifest::default();
    let Some(path) = input.identity(db) else { return manifest };
    let mut reader = Reader::new(file(db, path).contents(db).text.as_str(), SourceIndex::default());
    let dialect = Dialect::default();
    for sentence in std::iter::from_fn(|| reader.next_sentence(&dialect)).flatten() {
        if let Some(items) = listed(&sentence.term, "alias_paths") {
            let pairs = items.iter().filter_map(|item| pair(item, "="));
            manifest.aliases.extend(pairs.filter_map(|(name, path)| atom(name).zip(atom(path))));
        } else if let Some(items) = listed(&sentence.term, "depends") {
            // Each is `Name` or `Name-Requirements`, and a name may start with its origin.
            let names =
                items.iter().filter_map(|item| atom(pair(item, "-").map_or(item, |it| it.0)));
            let last_parts = names.filter_map(|name| name.as_str().rsplit('/').next());
            manifest.depends.extend(last_parts.map(Name::new));
        }
    }
    manifest
}

fn listed<'a>(fact: &'a Ast, name: &str) -> Option<&'a [Ast]> {
    match &fact.kind {
        AstKind::Compound(functor, args) if *functor == name => match &args[0].kind {
            AstKind::List(items, _) => Some(items),
            _ => None,
        },
        _ => None,
    }
}

fn pair<'a>(term: &'a Ast, operator: &str) -> Option<(&'a Ast, &'a Ast)> {
    match &term.kind {
        AstKind::Compound(functor, args) if *functor == operator => Some((&args[0], args.get(1)?)),
        _ => None,
    }
}

fn atom(term: &Ast) -> Option<Name> {
    match term.kind {
        AstKind::Atom(name) => Some(name),
        _ => None,
    }
}
