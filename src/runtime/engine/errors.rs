//! ISO error terms, and checks of arguments that raise them.

use super::{Atom, Cell, ListEnd, Machine, View};

/// How a built-in ends, other than by succeeding or failing.
#[derive(Clone, Copy, Debug)]
pub enum Raise {
    /// The formal term of an ISO error. It is thrown as `error(Formal, Name/Arity)`, with the name
    /// of the built-in, and with each hidden term replaced by its public image.
    Error(Cell),
    /// A ball that is thrown unchanged.
    Throw(Cell),
    /// A ball that is thrown unchanged, and may be the one that was last caught.
    Rethrow(Cell),
    /// The ball that a `catch/3` was offered and has not taken.
    PassOn,
    Halt(i32),
}

pub type Result<T> = std::result::Result<T, Raise>;

impl Machine {
    /// The error whose formal term is `name(words..., culprits...)`.
    #[cold]
    pub fn error(&mut self, name: &str, words: &[&str], culprits: &[Cell]) -> Raise {
        let mut args: Vec<Cell> = words.iter().map(|word| self.atom(word).cell()).collect();
        args.extend(culprits);
        Raise::Error(self.term(name, &args))
    }

    pub fn instantiation_error(&mut self) -> Raise {
        self.error("instantiation_error", &[], &[])
    }

    pub fn type_error(&mut self, expected: &str, culprit: Cell) -> Raise {
        self.error("type_error", &[expected], &[culprit])
    }

    pub fn domain_error(&mut self, domain: &str, culprit: Cell) -> Raise {
        self.error("domain_error", &[domain], &[culprit])
    }

    pub fn existence_error(&mut self, kind: &str, culprit: Cell) -> Raise {
        self.error("existence_error", &[kind], &[culprit])
    }

    pub fn permission_error(&mut self, action: &str, kind: &str, culprit: Cell) -> Raise {
        self.error("permission_error", &[action, kind], &[culprit])
    }

    pub fn representation_error(&mut self, limit: &str) -> Raise {
        self.error("representation_error", &[limit], &[])
    }

    pub fn hidden_term_error(&mut self, culprit: Cell) -> Raise {
        self.permission_error("access", "hidden_term", culprit)
    }

    /// The error for an argument that is not of the expected type: an instantiation error for a
    /// variable, a permission error for a hidden term, and else a type error.
    #[cold]
    pub fn mismatch(&mut self, expected: &str, culprit: Cell) -> Raise {
        match culprit.view() {
            View::Var => self.instantiation_error(),
            View::Hidden => self.hidden_term_error(culprit),
            _ => self.type_error(expected, culprit),
        }
    }

    /// Returns the atom if the term is a public atom, and otherwise the error of
    /// [`Machine::mismatch`].
    #[inline]
    pub fn expect_atom(&mut self, term: Cell) -> Result<Atom> {
        match term.view() {
            View::Atom(atom) => Ok(atom),
            _ => Err(self.mismatch("atom", term)),
        }
    }

    /// Returns the value if the term is an integer. One beyond 64 bits becomes `i64::MIN` or
    /// `i64::MAX`.
    #[inline]
    pub fn expect_integer(&mut self, term: Cell) -> Result<i64> {
        match term.view() {
            View::Int(value) => Ok(value),
            View::Big(value) => Ok(if value.is_negative() { i64::MIN } else { i64::MAX }),
            View::Var => Err(self.instantiation_error()),
            _ => Err(self.type_error("integer", term)),
        }
    }

    /// The resolved elements of a proper list.
    pub fn expect_list(&mut self, term: Cell) -> Result<Vec<Cell>> {
        let mut items = Vec::new();
        match term.walk_list(|item| items.push(item)) {
            ListEnd::Nil => Ok(items),
            ListEnd::Var(_) => Err(self.instantiation_error()),
            ListEnd::Improper => Err(self.type_error("list", term)),
        }
    }

    /// Accepts an output argument that is a list or may become one.
    pub fn expect_partial_list(&mut self, term: Cell) -> Result<()> {
        match term.walk_list(|_| {}) {
            ListEnd::Improper => Err(self.type_error("list", term)),
            _ => Ok(()),
        }
    }

    /// Builds the predicate indicator `Name/Arity`.
    pub fn indicator(&mut self, name: Atom, arity: usize) -> Cell {
        self.compound(Atom::SLASH, &[name.cell(), Cell::small(arity as i64)])
    }
}
