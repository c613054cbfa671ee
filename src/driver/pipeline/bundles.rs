//! The path aliases that Ciao bundles declare in `Manifest/Manifest.pl`.

use indexmap::IndexSet;

use super::db::{Db, file, settings};
use super::files::File;
use crate::base::syntax::{Ast, AstKind, Dialect, Reader};
use crate::base::{Name, SourceIndex};
use crate::driver::project::folder_of;

const MANIFEST: &str = "Manifest/Manifest.pl";

/// The folders that `alias` stands for in the bundle of the file `from`, in the bundles of the
/// library paths, and in those that they depend on, which a workspace keeps side by side.
pub fn folders(db: &dyn Db, from: Name, alias: Name) -> Vec<Name> {
    let root = &db.shared().root;
    let libraries = settings(db).search(db).libraries.iter().map(|folder| folder.as_str());
    let starts = [folder_of(from)].into_iter().chain(libraries);
    let mut bundles: IndexSet<Name> = starts.filter_map(|folder| enclosing(db, folder)).collect();
    let mut folders = Vec::new();
    let mut next = 0;
    while let Some(&bundle) = bundles.get_index(next) {
        next += 1;
        let inside = |path: &str| root.join(bundle.as_str(), path);
        let Manifest { aliases, depends } = manifest(db, file(db, inside(MANIFEST)));
        let matching = aliases.iter().filter(|(name, _)| *name == alias);
        folders.extend(matching.map(|(_, folder)| inside(folder.as_str())));
        bundles.extend(depends.iter().map(|name| inside(&format!("../{name}"))));
    }
    folders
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
