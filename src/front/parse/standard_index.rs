//! What the modules of the standard library export, as far as their first directives tell.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::files::{PathSpec, standard_path};
use super::terms::{as_indicator, items, view};
use crate::base::ir::PredKey;
use crate::base::syntax::{Ast, Dialect, Reader};
use crate::base::{ModuleId, Name, SourceIndex, library};

/// A name that a module of the standard library exports.
#[derive(Clone, Copy)]
pub struct StandardExport {
    pub key: PredKey,
    /// The module's path below `lib/`, without its extension: `library/lists`.
    pub module: &'static str,
    /// The path of the module from which it is reexported, if it is.
    pub origin: Option<Name>,
    /// Whether it has a definition. Some exports are there only so that programs can be checked.
    pub is_supported: bool,
}

impl StandardExport {
    pub fn is_everyday(self) -> bool {
        self.module.starts_with("everyday/")
    }

    /// The path of the exporting module, as in [`ModuleId::path`].
    pub fn path(self) -> Name {
        Name::new(&format!("{}{}.pl", ModuleId::EMBEDDED, self.module))
    }

    /// How an import names the module.
    pub fn spec(self) -> PathSpec {
        let (folder, path) = self.module.split_once('/').expect("each module lies in a folder");
        let alias = if self.is_everyday() { "library" } else { folder };
        PathSpec { alias: Some(Name::new(alias)), path: Name::new(path) }
    }
}

/// Every export, in the order of the modules' paths. A reexport without a list is left out.
pub fn standard_exports() -> &'static [StandardExport] {
    static ALL: LazyLock<Vec<StandardExport>> = LazyLock::new(|| {
        library::modules().flat_map(|(path, text)| exports_of(path, text)).collect()
    });
    &ALL
}

/// Whether one of the modules that Ciao has too exports the name.
pub fn is_in_ciao_library(key: PredKey) -> bool {
    static KEYS: LazyLock<FxHashSet<PredKey>> = LazyLock::new(|| {
        standard_exports().iter().filter(|it| !it.is_everyday()).map(|it| it.key).collect()
    });
    KEYS.contains(&key)
}

/// Whether the standard module at `path` lists the name. Only that module's text is read.
pub(super) fn is_exported_by(path: Name, key: PredKey) -> bool {
    let module = path.as_str().trim_start_matches(ModuleId::EMBEDDED);
    let exports = library::source(module).map(|text| exports_of(module, text));
    exports.is_some_and(|exports| exports.iter().any(|export| export.key == key))
}

fn exports_of(module: &'static str, text: &str) -> Vec<StandardExport> {
    let keys = |list: &Ast| Vec::from_iter(items(list).into_iter().filter_map(as_indicator));
    let (mut reader, dialect) = (Reader::new(text, SourceIndex::default()), Dialect::default());
    let mut exports: Vec<StandardExport> = Vec::new();
    while let Some(Ok(sentence)) = reader.next_sentence(&dialect)
        && let Some((":-", [directive])) = view(&sentence.term)
    {
        let (list, origin) = match view(directive) {
            Some(("module", [_, list, ..])) => (list, None),
            Some(("reexport", [from, list])) => {
                (list, PathSpec::from_ast(from).and_then(standard_path))
            }
            Some(("impl_defined", [list])) => {
                let missing = keys(list);
                exports.iter_mut().for_each(|it| it.is_supported &= !missing.contains(&it.key));
                continue;
            }
            _ => continue,
        };
        let export = |key| StandardExport { key, module, origin, is_supported: true };
        exports.extend(keys(list).into_iter().map(export));
    }
    exports
}
