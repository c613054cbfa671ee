//! Builds the terms of a module's text on the heap.

use smallvec::SmallVec;

use super::ModuleIndex;
use crate::base::ir::{Closure, Term};
use crate::runtime::engine::{Atom, Cell, Machine};

impl Machine {
    /// Builds a term of a module's text on the heap. `variables` holds a cell for each variable of
    /// the clause.
    pub(in crate::runtime::engine) fn instantiate(
        &mut self,
        term: &Term,
        module: ModuleIndex,
        variables: &[Cell],
    ) -> Cell {
        let mut parts: SmallVec<[Cell; 8]> =
            term.children().map(|child| self.instantiate(child, module, variables)).collect();
        match term {
            Term::Var(var) => variables[var.index()],
            Term::Int(value) => self.big_integer(value),
            Term::Float(value) => self.float(value.get()),
            Term::App(symbol, _) => {
                let name = self.atoms.symbol_name(*symbol);
                self.compound(name, &parts)
            }
            Term::List(..) => {
                let tail = parts.pop().expect("a list has a tail");
                self.list_with_tail(parts, tail)
            }
            Term::Closure(closure) => {
                let seal: Atom = self.closure_functor(module, closure).name();
                let goal = match &**closure {
                    Closure::Known { callee, .. } => self.term(callee.key().name.as_str(), &parts),
                    Closure::Computed(_) => parts[0],
                };
                self.sealed_with(seal, goal)
            }
        }
    }
}
