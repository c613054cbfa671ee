//! Checks that objects make one program, and puts them in the order of their initialization.

use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::ModuleId;
use crate::base::object::Object;

/// Why objects could not be made into a running program.
#[derive(Debug)]
pub enum LinkError {
    /// Two modules have the same name, so that a qualified goal could not tell them apart.
    Clash(ModuleId, ModuleId),
    /// The main module has no object.
    Missing(ModuleId),
    /// The system would not reserve the address space for this stack limit, nor for a lower one.
    Memory { limit: usize, cause: std::io::Error },
}

impl fmt::Display for LinkError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            LinkError::Clash(first, second) => write!(
                f,
                "two modules of this program are called `{}`: {} and {}",
                first.name(),
                first.path(),
                second.path()
            ),
            LinkError::Missing(module) => write!(f, "{} was not compiled", module.path()),
            LinkError::Memory { limit, cause } => write!(
                f,
                "cannot reserve address space to run the program, with a stack limit of {} MiB \
                 or any lower one: {cause}; see `ulimit -v` and `ulimit -d`",
                limit >> 20
            ),
        }
    }
}

impl std::error::Error for LinkError {}

/// Orders the objects so that each module follows those that it imports, as far as cycles allow. An
/// import without an object is left out: calls to it are existence errors.
pub fn imports_first(
    objects: &[Arc<Object>],
    main: ModuleId,
) -> Result<Vec<Arc<Object>>, LinkError> {
    let by_id: FxHashMap<_, _> =
        objects.iter().map(|object| (object.linkage.module, object)).collect();
    let root = *by_id.get(&main).ok_or(LinkError::Missing(main))?;
    let (mut ordered, mut entered) = (Vec::new(), FxHashSet::default());
    for start in std::iter::once(root).chain(objects) {
        let mut path = Vec::from_iter(entered.insert(start.linkage.module).then_some((start, 0)));
        while let Some((object, next)) = path.pop() {
            let Some(import) = object.linkage.imports.get(next) else {
                ordered.push(object.clone());
                continue;
            };
            path.push((object, next + 1));
            let imported = by_id.get(&import.module).filter(|_| entered.insert(import.module));
            path.extend(imported.map(|&imported| (imported, 0)));
        }
    }
    let mut by_name = FxHashMap::default();
    for linkage in ordered.iter().map(|object| &object.linkage) {
        if !linkage.is_plain_file
            && !linkage.module.is_standard()
            && let Some(other) = by_name.insert(linkage.module.name(), linkage.module)
        {
            return Err(LinkError::Clash(other, linkage.module));
        }
    }
    Ok(ordered)
}
