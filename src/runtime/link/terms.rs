//! Terms as other layers see them.
//!
//! The engine's cells are raw pointers into a heap that moves when a goal runs. Two types keep them
//! inside the runtime:
//!
//! - A [`HeapTerm`] borrows its session. Whatever runs a goal or empties the heap needs the session
//!   mutably, so the compiler rejects a handle that is kept across it.
//! - A [`SavedTerm`] is an owned copy, which carries a term from one goal to the next.
//!
//! Both belong to one session, and giving one to another session panics. No function here recurses
//! over a term or unfolds its sharing, so terms may be deep, shared or cyclic.

use std::cell::RefCell;
use std::rc::Rc;

use dashu_int::IBig;

use crate::runtime::builtins::standard::show;
use crate::runtime::engine::{Atom, Cell, Compound, HiddenParts, ListEnd, Machine, Stored, View};

/// Builds terms in a session. It makes only public symbols: a hidden term has to come from a goal.
///
/// Its functions panic if the terms do not fit within the session's stack limit.
pub struct Heap {
    machine: RefCell<Box<Machine>>,
    /// Tells sessions apart. Saved terms share it, so that no later session gets its address.
    identity: Rc<()>,
}

/// A handle to a term on a session's heap. Equality is that of `==/2`.
#[derive(Clone, Copy)]
pub struct HeapTerm<'h> {
    heap: &'h Heap,
    /// Dereferenced already. It stays so, since nothing leaves a binding while `heap` is borrowed.
    cell: Cell,
}

/// The outermost part of a [`HeapTerm`].
pub enum HeapNode<'h> {
    Var,
    Int(IBig),
    Float(f64),
    /// An atom or a compound term. A list cell is `'.'/2`.
    App {
        name: Rc<str>,
        args: Vec<HeapTerm<'h>>,
        /// The name of the module that hides the symbol, or `None` for a public symbol.
        owner: Option<Rc<str>>,
    },
    /// A goal together with the name of the module in which it runs.
    Closure {
        module: Rc<str>,
        goal: HeapTerm<'h>,
    },
}

/// A copy of a term outside the heap. [`Heap::load`] makes an instance of it.
#[derive(Clone)]
pub struct SavedTerm {
    stored: Stored,
    identity: Rc<()>,
}

impl Heap {
    pub(super) fn new(machine: Box<Machine>) -> Heap {
        Heap { machine: RefCell::new(machine), identity: Rc::new(()) }
    }

    pub fn variable(&self) -> HeapTerm<'_> {
        self.build(Machine::new_variable)
    }

    pub fn integer(&self, value: &IBig) -> HeapTerm<'_> {
        self.build(|machine| machine.big_integer(value))
    }

    pub fn float(&self, value: f64) -> HeapTerm<'_> {
        self.build(|machine| machine.float(value))
    }

    /// The term `name(args...)`, or the atom `name` if there are no arguments.
    pub fn term(&self, name: &str, args: &[HeapTerm]) -> HeapTerm<'_> {
        self.build(|machine| machine.term(name, &self.cells(args)))
    }

    pub fn list(&self, items: &[HeapTerm]) -> HeapTerm<'_> {
        self.build(|machine| machine.list(&self.cells(items)))
    }

    /// An instance of a saved term, with new variables.
    pub fn load(&self, saved: &SavedTerm) -> HeapTerm<'_> {
        assert!(Rc::ptr_eq(&self.identity, &saved.identity), "the term is another session's");
        self.build(|machine| machine.load(&saved.stored))
    }

    fn build(&self, build: impl FnOnce(&mut Machine) -> Cell) -> HeapTerm<'_> {
        let cell = build(&mut self.machine.borrow_mut());
        self.handle(cell)
    }

    /// `cell` has to be a live term of this heap.
    pub(super) fn handle(&self, cell: Cell) -> HeapTerm<'_> {
        HeapTerm { heap: self, cell: cell.resolved() }
    }

    pub(super) fn cell(&self, term: HeapTerm) -> Cell {
        assert!(std::ptr::eq(self, term.heap), "the term is another session's");
        term.cell
    }

    fn cells(&self, terms: &[HeapTerm]) -> Vec<Cell> {
        terms.iter().map(|&term| self.cell(term)).collect()
    }

    /// Wraps a term that this machine stored. The collector cannot see which atoms the copy holds,
    /// so from now on it frees none.
    pub(super) fn saved(&self, stored: Stored) -> SavedTerm {
        self.machine.borrow_mut().keep_all_atoms();
        SavedTerm { stored, identity: self.identity.clone() }
    }

    pub(super) fn machine(&self) -> std::cell::Ref<'_, Box<Machine>> {
        self.machine.borrow()
    }

    /// The mutable borrow proves that no [`HeapTerm`] is left.
    pub(super) fn machine_mut(&mut self) -> &mut Machine {
        self.machine.get_mut()
    }
}

impl<'h> HeapTerm<'h> {
    pub fn node(self) -> HeapNode<'h> {
        let machine = self.heap.machine();
        let app = |term: Compound, owner: Option<Atom>| HeapNode::App {
            name: machine.shared_text(term.name),
            args: self.handles(term.args()),
            owner: owner.map(|module| machine.shared_text(module)),
        };
        match (self.cell.view(), machine.hidden_parts(self.cell)) {
            (_, Some(HiddenParts::Term { module, term })) => app(term, Some(module)),
            (_, Some(HiddenParts::Closure { module, goal })) => HeapNode::Closure {
                module: machine.shared_text(module),
                goal: self.heap.handle(goal),
            },
            (View::Var, _) => HeapNode::Var,
            (View::Int(value), _) => HeapNode::Int(value.into()),
            (View::Big(large), _) => HeapNode::Int(large.value()),
            (View::Float(value), _) => HeapNode::Float(value),
            (View::Atom(name), _) => {
                HeapNode::App { name: machine.shared_text(name), args: Vec::new(), owner: None }
            }
            (View::Compound(term), _) => app(term, None),
            (View::Hidden, None) => unreachable!("a hidden symbol has an owner"),
        }
    }

    /// The arguments of a compound term, hidden or not. Other terms and closures have none.
    pub fn args(self) -> Vec<HeapTerm<'h>> {
        if let HeapNode::App { args, .. } = self.node() { args } else { Vec::new() }
    }

    /// The arguments, if the term has the public symbol `name/ARITY`.
    pub fn matching<const ARITY: usize>(self, name: &str) -> Option<[HeapTerm<'h>; ARITY]> {
        match self.node() {
            HeapNode::App { name: own, args, owner: None } if *own == *name => args.try_into().ok(),
            _ => None,
        }
    }

    /// The elements, if the term is a proper list.
    pub fn items(self) -> Option<Vec<HeapTerm<'h>>> {
        let mut items = Vec::new();
        let end = self.cell.walk_list(|item| items.push(self.heap.handle(item)));
        (end == ListEnd::Nil).then_some(items)
    }

    /// The value, if the term is an integer of up to 61 bits.
    pub fn as_small(self) -> Option<i64> {
        self.cell.as_small()
    }

    /// The class of the term, hidden or not. Every compound term counts as `COMPOUND`.
    #[cfg(test)]
    pub fn kind(self) -> crate::base::ir::Kinds {
        self.cell.kind()
    }

    pub fn is_var(self) -> bool {
        self.cell.is_var()
    }

    /// The distinct variables, in the order of their first occurrence.
    #[cfg(test)]
    pub fn variables(self) -> Vec<HeapTerm<'h>> {
        self.handles(self.cell.variables())
    }

    /// The term and all its subterms, each at least once.
    #[cfg(test)]
    pub fn subterms(self) -> Vec<HeapTerm<'h>> {
        let mut found = Vec::new();
        self.cell.any_subterm(|part| {
            found.push(self.heap.handle(part));
            false
        });
        found
    }

    /// Whether the two terms unify. No binding is left.
    pub fn can_unify(self, other: HeapTerm) -> bool {
        self.heap.machine.borrow_mut().can_unify(self.cell, self.heap.cell(other))
    }

    pub fn save(self) -> SavedTerm {
        let stored = self.heap.machine.borrow_mut().store(self.cell);
        self.heap.saved(stored)
    }

    /// The term as `writeq/1` prints it, cut short below `max_depth`.
    pub fn show(self, max_depth: usize) -> String {
        show(&self.heap.machine(), self.cell, &[], Some(max_depth))
    }

    /// The term as `writeq/1` prints it, cut short below `max_depth`, with `_` for each variable.
    pub fn show_anonymous(self, max_depth: usize) -> String {
        let names: Vec<_> = self.cell.variables().into_iter().map(|cell| (cell, "_")).collect();
        show(&self.heap.machine(), self.cell, &names, Some(max_depth))
    }

    fn handles(self, cells: impl IntoIterator<Item = Cell>) -> Vec<HeapTerm<'h>> {
        cells.into_iter().map(|cell| self.heap.handle(cell)).collect()
    }
}

impl PartialEq for HeapTerm<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cell.is_identical(self.heap.cell(*other))
    }
}
