//! The module in which `main` and the goals that a user types are called.

use std::sync::Arc;

use crate::base::ModuleId;
use crate::base::ir::Import;
use crate::base::object::Object;

/// A module that sees the loaded standard library, `main` and what it imports, and in the same way
/// each module of `also`. Of two predicates with one name it sees the later one.
pub(super) fn client_of(main: ModuleId, also: &[Import], objects: &[Arc<Object>]) -> Object {
    let whole = |module| Import { module, only: None };
    let linkages = || objects.iter().map(|object| &object.linkage);
    let standard = linkages().map(|linkage| linkage.module).filter(|module| module.is_standard());
    let seen = [&[whole(main)], also].concat();
    let own = seen.iter().filter(|import| !import.module.is_standard());
    let own: Vec<_> =
        own.filter_map(|import| linkages().find(|it| it.module == import.module)).collect();
    let theirs = own.iter().flat_map(|linkage| linkage.imports.iter().cloned());
    Object::bare(
        ModuleId::new("user".into(), "$client".into()),
        standard.map(whole).chain(theirs).chain(seen).collect(),
        own.iter().any(|linkage| linkage.is_plain_file),
    )
}
