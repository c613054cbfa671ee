//! From a name to a predicate.

use crate::base::ir::{Callee, PredKey};
use crate::base::{ModuleId, library};

/// The predicates within one module's reach. [`look_up`] decides which of them a name means.
pub trait Namespace {
    /// A predicate, with whatever the asker keeps of it.
    type Predicate;

    fn callee(predicate: &Self::Predicate) -> Callee;

    fn module(&self) -> ModuleId;

    /// The predicate that the module's text defines or declares.
    fn own(&self, key: PredKey) -> Option<Self::Predicate>;

    /// The predicate of this name that each import brings in, with the imported module. The last
    /// import of the text comes first.
    fn imported(&self, key: PredKey) -> impl Iterator<Item = (ModuleId, Self::Predicate)>;

    /// The built-in or the form, if it is in the module's scope.
    fn builtin(&self, key: PredKey) -> Option<Self::Predicate>;

    /// Every predicate that `own`, `imported` or `builtin` can give, but for the forms.
    fn all(&self) -> Vec<Callee>;

    /// The predicate that the module has made by asserting. Only a running program has any.
    fn asserted(&self, _: PredKey) -> Option<Self::Predicate> {
        None
    }

    /// A predicate of a plain file that the module reaches but does not import. Only a linked
    /// program has any.
    fn in_plain_files(&self, _: PredKey) -> Option<Self::Predicate> {
        None
    }

    /// Whether `imported` may yet give more for this name. An imported plain file also offers the
    /// predicates that it asserts, which are not known before the run.
    fn may_import_more(&self, _: PredKey) -> bool {
        false
    }

    /// Whether `asserted` and `in_plain_files` give all that they will when the goal runs.
    fn is_linked(&self) -> bool {
        true
    }

    /// Whether `name:Goal` is a goal of this module. Every plain file is named `user`.
    fn has_name(&self, name: &str) -> bool {
        self.module().name() == name
    }
}

/// What `key`, or `qualifier:key`, means in a module. A qualifier never reaches more than the
/// module could name without one.
///
/// An everyday predicate comes last, so that importing it takes no name from another predicate.
///
/// A module can assert only a name that means nothing there, or an everyday predicate. So any other
/// meaning that a name has when its module is compiled, it has at run time, unless
/// [`Namespace::may_import_more`] says otherwise.
pub fn look_up<N: Namespace>(
    names: &N,
    qualifier: Option<&str>,
    key: PredKey,
) -> Option<N::Predicate> {
    match qualifier {
        Some(qualifier) if !names.has_name(qualifier) => look_up_in(names, qualifier, key),
        _ => (names.own(key))
            .or_else(|| names.asserted(key))
            .or_else(|| last_imported(names, key, |callee| !callee.is_everyday()))
            .or_else(|| names.builtin(key))
            .or_else(|| names.in_plain_files(key))
            .or_else(|| last_imported(names, key, Callee::is_everyday)),
    }
}

fn last_imported<N: Namespace>(
    names: &N,
    key: PredKey,
    is_wanted: impl Fn(Callee) -> bool,
) -> Option<N::Predicate> {
    names.imported(key).map(|(_, found)| found).find(|found| is_wanted(N::callee(found)))
}

fn look_up_in<N: Namespace>(names: &N, qualifier: &str, key: PredKey) -> Option<N::Predicate> {
    let is_named = |(import, found): &(ModuleId, N::Predicate)| {
        import.goes_by(qualifier)
            || matches!(N::callee(found), Callee::Defined(id) if id.module.name() == qualifier)
    };
    // A module of the program may have the name of one of the library.
    let named = names.imported(key).filter(is_named).map(|(_, found)| found);
    if let Some(found) = named.min_by_key(|found| N::callee(found).is_everyday()) {
        return Some(found);
    }
    if qualifier == "multifile" {
        return names.own(key).filter(|own| N::callee(own) == Callee::Multifile(key));
    }
    if qualifier != "user" && !library::has_module(qualifier) {
        return None;
    }
    // The standard library's predicates are not always in the module that has them on Ciao.
    last_imported(names, key, |callee| callee.is_standard() && !callee.is_everyday())
        .or_else(|| names.builtin(key))
        .or_else(|| names.in_plain_files(key).filter(|_| qualifier == "user"))
        .or_else(|| last_imported(names, key, Callee::is_everyday))
}

/// Whether an import with this import list, or with none, brings a name in.
pub fn admits(only: &Option<Vec<PredKey>>, key: PredKey) -> bool {
    only.as_ref().is_none_or(|keys| keys.contains(&key))
}
