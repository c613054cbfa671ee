//! What a predicate's name stands for, and how its callers pass their arguments.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::ModuleId;
use crate::base::ir::{Callee, MetaArg, PredId, PredKey};
use crate::base::resolution::Form;
use crate::front::parse::terms::is_control_construct;
use crate::front::parse::{AddedArgument, ParsedModule};
use crate::runtime;

/// The predicate that a name stands for, with all that a caller needs to compile a call to it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Binding {
    pub callee: Callee,
    /// The kinds of the arguments, if some are meta-arguments. Callers always pass those as
    /// closures.
    pub meta: Option<Arc<[MetaArg]>>,
    /// The kinds of the arguments of a dynamic or a multifile predicate, which has no `meta`.
    /// Callers pass a meta-argument as a closure only if it is bound, so that the predicate can
    /// return a stored goal through an unbound one.
    pub stored_meta: Option<Arc<[MetaArg]>>,
    /// The arguments that callers add, each with the position of the argument that it follows.
    pub added: Vec<(u32, AddedArgument)>,
    /// The predicate that has the clauses, if callers add arguments: for `p(addmodule)` it is
    /// `p/2`.
    pub extended: Option<PredKey>,
    pub dynamic: bool,
}

impl Binding {
    fn plain(callee: Callee) -> Binding {
        Binding {
            callee,
            meta: None,
            stored_meta: None,
            added: Vec::new(),
            extended: None,
            dynamic: false,
        }
    }

    pub fn defined(module: ModuleId, key: PredKey) -> Binding {
        Binding::plain(Callee::Defined(PredId { module, key }))
    }

    pub fn late(key: PredKey) -> Binding {
        Binding::plain(Callee::Late(key))
    }

    pub fn key(&self) -> PredKey {
        self.callee.key()
    }

    /// The `meta_predicate` declaration, whether the predicate is static, dynamic or multifile.
    pub fn declared_meta(&self) -> Option<&[MetaArg]> {
        self.meta.as_deref().or(self.stored_meta.as_deref())
    }

    /// Whether it is a built-in or a predicate of the standard library.
    pub fn is_standard(&self) -> bool {
        self.callee.is_standard()
    }
}

pub fn own_binding(parsed: &ParsedModule, key: PredKey) -> Option<Binding> {
    let predicate = parsed.predicates.get(&key)?;
    let mut binding = match predicate.multifile {
        true => Binding::plain(Callee::Multifile(key)),
        false => Binding::defined(parsed.id, key),
    };
    binding.dynamic = predicate.dynamic;
    if let Some(spec) = &predicate.meta {
        let is_stored = predicate.dynamic || predicate.multifile;
        let slot = if is_stored { &mut binding.stored_meta } else { &mut binding.meta };
        *slot = spec.args.iter().any(|arg| *arg != MetaArg::Plain).then(|| spec.args.clone());
        (binding.added, binding.extended) = (spec.added.clone(), spec.extended);
    }
    Some(binding)
}

/// The binding of a built-in or a form, if the module sees one of this name.
pub fn builtin_binding(key: PredKey, module: ModuleId) -> Option<Binding> {
    runtime::is_builtin_in(key, module).then(|| {
        // The goals of a form are compiled in line, and not sealed.
        let kinds = runtime::builtin_arguments(key).filter(|_| Form::of(key).is_none());
        let meta = kinds.filter(|kinds| kinds.iter().any(|kind| *kind != MetaArg::Plain));
        Binding { meta: meta.map(Arc::from), ..Binding::plain(Callee::Builtin(key)) }
    })
}

/// Whether a goal with this name is compiled in line, to a variant of `ir::Goal` other than a call.
pub fn is_inline_form(key: PredKey) -> bool {
    is_control_construct(key)
        || Form::of(key).is_some()
        || matches!(key.parts(), ("call", 1..) | ("false" | "otherwise", 0))
}
