//! What a predicate's name stands for, and how its callers pass their arguments.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::ModuleId;
use crate::base::ir::{Callee, MetaArg, PredId, PredKey};
use crate::front::parse::terms::is_control_construct;
use crate::front::parse::{AddedArgument, ParsedModule};
use crate::runtime::{self, Role, Scope};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Binding {
    pub callee: Callee,
    /// The arguments that always arrive as closures.
    pub meta: Option<Arc<[MetaArg]>>,
    /// In place of `meta`, for a dynamic or a multifile predicate: the arguments that become
    /// closures unless they are unbound, so that it can hand a stored goal back.
    pub stored_meta: Option<Arc<[MetaArg]>>,
    /// What a caller adds after the arguments at these positions.
    pub added: Vec<(u32, AddedArgument)>,
    /// The predicate that takes the added arguments too, and has the clauses.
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

    /// Its declaration, whatever kind of predicate it is.
    pub fn declared_meta(&self) -> Option<&[MetaArg]> {
        self.meta.as_deref().or(self.stored_meta.as_deref())
    }

    /// Whether it is a built-in or a predicate of the standard library.
    pub fn is_standard(&self) -> bool {
        match self.callee {
            Callee::Builtin(_) => true,
            Callee::Defined(id) => id.module.is_standard(),
            Callee::Multifile(_) | Callee::Late(_) => false,
        }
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

/// A built-in. Some are in scope in the standard library alone.
pub fn builtin_binding(key: PredKey, in_library: bool) -> Option<Binding> {
    let mut binding = Binding::plain(Callee::Builtin(key));
    let signature = runtime::signature(key);
    let Some(signature) = signature.filter(|row| in_library || row.scope == Scope::Everywhere)
    else {
        return is_inline_form(key).then_some(binding);
    };
    let kinds = signature.args.iter().map(|arg| match &arg.role {
        Role::Meta(kind) => kind.clone(),
        _ => MetaArg::Plain,
    });
    binding.meta = kinds.clone().any(|kind| kind != MetaArg::Plain).then(|| kinds.collect());
    Some(binding)
}

/// The goals that become forms of `ir::Goal` and not calls.
pub fn is_inline_form(key: PredKey) -> bool {
    is_control_construct(key)
        || matches!(
            key.parts(),
            ("call", 1..)
                | ("catch", 3)
                | ("findall", 3 | 4)
                | ("once", 1)
                | ("forall", 2)
                | ("false" | "otherwise", 0)
        )
}
