//! Parts of a loaded object that can be held while the machine changes.

use std::ops::Deref;
use std::sync::Arc;

use crate::base::ir::{Clause, Entry};
use crate::base::object::{Object, Predicate};
use crate::runtime::engine::locations::Owner;

/// One module's definition of a predicate. It keeps its object alive.
#[derive(Clone)]
pub struct Definition {
    pub(super) object: Arc<Object>,
    /// The index among the object's predicates.
    pub(super) index: usize,
}

impl Deref for Definition {
    type Target = Predicate;

    fn deref(&self) -> &Predicate {
        &self.object.predicates[self.index]
    }
}

impl Definition {
    pub fn shared_clauses(&self) -> impl Iterator<Item = SharedClause> {
        (0..self.clauses.len()).map(|index| self.share(ClauseIndex::Clause(index)))
    }

    /// The clause that holds the checks of an entry, if it has any.
    pub fn wrapper(&self, entry: Entry) -> Option<SharedClause> {
        let index = self.wrappers.iter().position(|(listed, _)| *listed == entry)?;
        Some(self.share(ClauseIndex::Wrapper(index)))
    }

    fn share(&self, position: ClauseIndex) -> SharedClause {
        SharedClause { definition: self.clone(), position }
    }
}

/// A clause or a wrapper of a [`Definition`]. It keeps its object alive.
pub struct SharedClause {
    definition: Definition,
    position: ClauseIndex,
}

impl SharedClause {
    pub fn owner(&self) -> Option<Owner> {
        self.definition.callee(self.definition.object.linkage.module).map(Owner::Predicate)
    }
}

enum ClauseIndex {
    Clause(usize),
    Wrapper(usize),
}

impl Deref for SharedClause {
    type Target = Clause;

    fn deref(&self) -> &Clause {
        match self.position {
            ClauseIndex::Clause(index) => &self.definition.clauses[index],
            ClauseIndex::Wrapper(index) => &self.definition.wrappers[index].1,
        }
    }
}
