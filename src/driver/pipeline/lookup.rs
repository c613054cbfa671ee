//! From what an import or an include says to the file that it means.

use super::bundles;
use super::db::{Db, file, settings};
use crate::base::Name;
use crate::driver::project::folder_of;
use crate::front::parse::{self, PathSpec};

pub fn find(db: &dyn Db, from: Name, spec: PathSpec) -> Option<Name> {
    let path = spec.path.as_str();
    let Some(alias) = spec.alias else { return find_in(db, folder_of(from), path) };
    let in_any = |folders: &[Name]| folders.iter().find_map(|at| find_in(db, at.as_str(), path));

    let folders = configured_folders(db, alias);
    let standard = parse::standard_path(spec);
    // A copy of another system's library is read as it is, not mixed with ours.
    let root = &db.shared().root;
    let is_within = || alias == "library" && folders.iter().any(|&at| root.contains(at, from));
    if standard.is_some() && !is_within() {
        return standard;
    }
    in_any(&folders).or(standard).or_else(|| in_any(&bundles::folders(db, from, alias)))
}

fn configured_folders(db: &dyn Db, alias: Name) -> Vec<Name> {
    let search = settings(db).search(db);
    let serves_alias = |folder: &&Name| {
        alias == "library" || (alias == "engine" && folder.as_str().ends_with("/engine"))
    };
    let libraries = search.libraries.iter().filter(serves_alias);
    libraries.chain(search.aliases.get(&alias).into_iter().flatten()).copied().collect()
}

/// Tries `X.pl`, `X/X.pl` and `X` itself.
fn find_in(db: &dyn Db, folder: &str, path: &str) -> Option<Name> {
    let probe = |path: &str| file(db, db.shared().root.join(folder, path)).identity(db);
    if path.ends_with(".pl") {
        return probe(path).or_else(|| probe(&format!("{path}.pl")));
    }
    let name = path.rsplit('/').next().unwrap_or(path);
    probe(&format!("{path}.pl"))
        .or_else(|| probe(&format!("{path}/{name}.pl")))
        .or_else(|| probe(path))
}
