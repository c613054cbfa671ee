//! Whose goals are the arguments that `call/N` adds to a closure.
//!
//! In `maplist(assertz, Facts)` the library adds each fact to its caller's closure, and the fact is
//! the caller's. But a client that is handed a library's closure must not add `secret(1)` to it, and
//! so run a private predicate of that library. The direction of the imports tells the two apart.

use super::{Form, Namespace};
use crate::base::ir::{Callee, MetaArg, PredKey};
use crate::base::{ModuleId, Name};

/// How the modules of a linked program stand to one another.
pub trait ImportGraph {
    /// Whether `provider` is among the [`providers`] of `client`.
    fn is_client(&self, client: ModuleId, provider: ModuleId) -> bool;

    /// Whether `module` imports `library`, directly or not. Plain files all rely on one another.
    fn relies_on(&self, module: ModuleId, library: ModuleId) -> bool;

    /// Whether `module` imports a meta-predicate of `library`, or of a module that does so in turn.
    fn passes_closures(&self, module: ModuleId, library: ModuleId) -> bool;

    fn is_plain_file(&self, module: ModuleId) -> bool;
}

/// The module in which an argument is a goal, once `adder` has added it to a closure of `owner`.
/// With `None` it is nobody's, and can name only built-ins.
pub fn author_of_added(
    graph: &impl ImportGraph,
    adder: ModuleId,
    owner: ModuleId,
) -> Option<ModuleId> {
    if acts_for_owner(adder, owner) || is_library_of(graph, adder, owner) {
        Some(owner)
    } else {
        graph.is_client(adder, owner).then_some(adder)
    }
}

/// Whether `owner` may have handed a closure to `adder`, to be called on its behalf.
///
/// In an import cycle the imports go both ways. There the library is the module whose meta-predicates
/// the other imports, unless the owner is a plain file, which has no private predicate to protect.
fn is_library_of(graph: &impl ImportGraph, adder: ModuleId, owner: ModuleId) -> bool {
    !owner.is_standard()
        && graph.relies_on(owner, adder)
        && (graph.passes_closures(owner, adder)
            || graph.is_plain_file(owner)
            || !graph.relies_on(adder, owner))
}

/// Whether added arguments are the closure's owner's, whatever the imports are.
pub fn acts_for_owner(adder: ModuleId, owner: ModuleId) -> bool {
    adder == owner || adder.is_standard()
}

/// The modules that this one is a client of: those, outside the standard library, whose predicates
/// it imports.
pub fn providers(names: &impl Namespace) -> Vec<ModuleId> {
    let definers = names.all().into_iter().filter_map(|callee| match callee {
        Callee::Defined(id) if id.module != names.module() && !id.module.is_standard() => {
            Some(id.module)
        }
        _ => None,
    });
    std::collections::BTreeSet::from_iter(definers).into_iter().collect()
}

/// Whether an argument that is added to a closure of `name` with `given` arguments can be a
/// meta-argument. `predicates` are the argument kinds of the predicates of that name.
pub fn takes_added_goals(
    name: Name,
    given: usize,
    predicates: impl IntoIterator<Item = Vec<MetaArg>>,
) -> bool {
    let forms = Form::named(name).map(|(form, arity)| form.arguments(arity));
    let mut all = predicates.into_iter().chain(forms);
    name == "call" || all.any(|kinds| kinds.iter().skip(given).any(|kind| *kind != MetaArg::Plain))
}

/// Whether a built-in may look inside a closure with this functor, instead of calling the predicate
/// of that name: as a grammar body, a clause, a list of goals or a quantified goal. `phrase/2` runs
/// the `G` of `{G}`, also in a module that defines `{}/1`.
pub fn is_taken_apart(key: PredKey) -> bool {
    Form::of(key).is_some_and(Form::is_connective)
        || matches!(key.parts(), ("[]" | "!", 0) | ("{}", 1) | ("|" | "." | ":" | ":-" | "^", 2))
}
