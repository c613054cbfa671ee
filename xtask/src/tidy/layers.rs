//! The order of the layers, and of the parts within each.

use anyhow::Result;

use super::paths::{self, ModulePath};
use super::{Complaint, Source};

/// The folders of `src/`, lowest first, each with its parts in their order. Code may use only what
/// stands before it. The files that lie directly in a layer's folder have no order.
const LAYERS: &[(&str, &[&str])] = &[
    ("base", &["ir", "diagnostics", "object", "syntax", "arithmetic", "library", "resolution"]),
    ("runtime", &["engine", "builtins", "link"]),
    ("front", &["parse", "interface", "resolve"]),
    ("checker", &["types", "analysis", "escaping", "specialize", "instrument", "slips", "explain"]),
    ("driver", &["cache", "project", "pipeline", "watch"]),
    ("tools", &["report", "emit", "testing", "repl", "lsp"]),
    ("api", &[]),
    ("cli", &[]),
    ("dev", &[]),
];

pub fn check(source: &Source) -> Result<Vec<Complaint>> {
    if matches!(source.path.as_str(), "lib.rs" | "main.rs") {
        return Ok(Vec::new());
    }
    let module = paths::module_of(&source.path);
    let is_in_subfolder = source.path.matches('/').count() > 1;
    let is_placed = |place: &Place| {
        place.part.is_some() || !is_in_subfolder || LAYERS[place.layer].1.is_empty()
    };
    let Some(user) = Place::of(&module).filter(is_placed) else {
        let message = "this folder has no place among the layers in xtask/src/tidy".into();
        return Ok(vec![Complaint { line: 1, message }]);
    };
    let complaints = paths::named_in(&source.text, &module)?.into_iter().filter_map(|named| {
        let message = match Place::of(&named.path) {
            None => "name the layer that this comes from, not the crate's root".into(),
            Some(used) if used.layer > user.layer => {
                format!("`{}` may not use `{}`", module[0], named.path[0])
            }
            Some(used) if used.layer == user.layer && used.part? > user.part? => {
                format!("`{}` may not use `{}`", module[1], named.path[1])
            }
            Some(_) => return None,
        };
        Some(Complaint { line: named.line, message })
    });
    Ok(complaints.collect())
}

/// Where a module stands, as indices into [`LAYERS`].
struct Place {
    layer: usize,
    part: Option<usize>,
}

impl Place {
    fn of(path: &ModulePath) -> Option<Place> {
        let position = |names: &[&str], depth: usize| {
            names.iter().position(|name| path.get(depth).is_some_and(|segment| segment == name))
        };
        let layer = position(&Vec::from_iter(LAYERS.iter().map(|(name, _)| *name)), 0)?;
        Some(Place { layer, part: position(LAYERS[layer].1, 1) })
    }
}
