//! Terms at run time, and the safe operations on them. None recurses on the Rust stack, and none
//! hangs on a cyclic term.

mod atoms;
mod build;
mod cell;
mod compare;
mod revisits;
mod stored;
mod texts;
mod unify;
mod view;
mod walk;

pub use atoms::Atom;
pub(super) use atoms::{Atoms, Seal};
pub(super) use cell::Tag;
pub use cell::{Cell, MAX_ARITY};
pub(super) use revisits::Revisits;
pub use stored::Stored;
pub(super) use stored::{Copier, offset};
pub use view::{Compound, HiddenParts, ListEnd, View};
