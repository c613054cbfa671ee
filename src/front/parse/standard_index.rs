//! Which module of the standard library exports a name, as far as its first directives tell.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::terms::{as_indicator, items, view};
use crate::base::SourceIndex;
use crate::base::ir::PredKey;
use crate::base::library;
use crate::base::syntax::{Dialect, Reader};

/// The modules that are meant to be reached through a package.
const PACKAGES: [(&str, &str); 6] = [
    ("engine/basic_props", "assertions"),
    ("library/assertions/native_props", "nativeprops"),
    ("library/datafacts/datafacts_rt", "datafacts"),
    ("library/dynamic/dynamic_rt", "dynamic"),
    ("library/dcg/dcg_phrase_rt", "dcg"),
    ("library/fsyntax/functional_basics", "functional"),
];

/// Where several modules export a name, these are the ones to suggest.
const PREFERRED: [&str; 3] = ["library/lists", "library/hiordlib", "engine/basic_props"];

static EXPORTERS: LazyLock<FxHashMap<PredKey, &'static str>> = LazyLock::new(|| {
    let dialect = Dialect::default();
    let mut exporters = FxHashMap::default();
    let mut modules: Vec<_> = library::modules().collect();
    modules.sort_by_key(|(path, _)| PREFERRED.iter().position(|p| p == path).unwrap_or(usize::MAX));
    for (path, text) in modules {
        let mut reader = Reader::new(text, SourceIndex::default());
        while let Some(Ok(sentence)) = reader.next_sentence(&dialect)
            && let Some((":-", [directive])) = view(&sentence.term)
            && let Some((word @ ("module" | "reexport" | "use_module"), args)) = view(directive)
        {
            let exports = args.get(1).filter(|_| word != "use_module");
            for key in exports.into_iter().flat_map(items).filter_map(as_indicator) {
                exporters.entry(key).or_insert(path);
            }
        }
    }
    exporters
});

/// Advice for a module that calls `key` without importing it.
pub fn how_to_import(key: PredKey) -> Option<String> {
    let path = *EXPORTERS.get(&key)?;
    if let Some((_, package)) = PACKAGES.iter().find(|(module, _)| *module == path) {
        return Some(format!("it comes with the package `{package}`"));
    }
    let (alias, rest) = path.split_once('/')?;
    Some(format!("import it with `:- use_module({alias}({rest})).`"))
}
