//! Lowers terms to steps of one functor each. Ground ones become constants.

use super::lower::Lowerer;
use super::step::{Action, Matching, Operand, Var};
use crate::base::ir::{self, Callee, Closure, Term};
use crate::runtime::engine::control::closures;
use crate::runtime::engine::program::ModuleIndex;
use crate::runtime::engine::terms::Tag;
use crate::runtime::engine::{Cell, Machine};

/// A term whose ground parts have been folded.
enum Folded {
    Var(ir::Var),
    Constant(Cell),
    Structure(Cell, Vec<Folded>),
    /// At least one element, and the tail.
    List(Vec<Folded>, Box<Folded>),
    /// A variable as a meta-argument: it is sealed with this functor unless it holds a closure.
    Sealed(Cell, ir::Var),
}

impl Folded {
    fn as_constant(&self) -> Option<Cell> {
        match self {
            Folded::Constant(cell) => Some(*cell),
            _ => None,
        }
    }
}

impl Lowerer<'_> {
    pub fn head(&mut self, args: &[Term]) {
        // Variables first, so that none is taken for a part of an earlier argument.
        let mut patterns = Vec::new();
        for (index, arg) in args.iter().enumerate() {
            match arg.as_var().map(|var| &mut self.renamed[var.index()]) {
                Some(renamed @ None) => *renamed = Some(Var(index as u32)),
                _ => patterns.push((Var(index as u32), arg)),
            }
        }
        for (var, pattern) in patterns {
            let folded = match self.fold(pattern) {
                // Opened by one level, so that a switch can tell its arguments apart.
                Folded::Constant(term) if term.is_compound() && term.arguments().1 <= 4 => {
                    let first = usize::from(term.tag() == Tag::Struct);
                    let args =
                        (0..term.arguments().1).map(|i| Folded::Constant(term.word(first + i)));
                    Folded::Structure(term.key(), args.collect())
                }
                folded => folded,
            };
            self.read(var, &folded);
        }
    }

    /// Builds a term, from its leaves up.
    pub fn term(&mut self, term: &Term) -> Operand {
        let folded = self.fold(term);
        self.build(&folded, None)
    }

    pub fn unify(&mut self, left: &Term, right: &Term) {
        let (left, right) = if left.as_var().is_some() { (left, right) } else { (right, left) };
        let folded = self.fold(right);
        match left.as_var() {
            Some(var) if self.renamed[var.index()].is_none() => {
                let built = self.build(&folded, Some(var));
                let var = self.var(var).into();
                if built != var {
                    self.push(Action::Unify, [var, built]);
                }
            }
            Some(var) => {
                let var = self.var(var);
                self.read(var, &folded);
            }
            None => {
                let (built, var) = (self.term(left), self.fresh());
                self.push(Action::Unify, [var.into(), built]);
                self.read(var, &folded);
            }
        }
    }

    /// Unifies a term with a result, which `compute` puts in the new variable that it is given.
    pub fn unify_result(&mut self, term: &Term, compute: impl FnOnce(&mut Self, Var)) {
        if let Some(var) = term.as_var().filter(|var| self.renamed[var.index()].is_none()) {
            let result = self.var(var);
            return compute(self, result);
        }
        let result = self.fresh();
        compute(self, result);
        let folded = self.fold(term);
        self.read(result, &folded);
    }

    /// Unifies from the root down, so that a mismatch is found before anything is built.
    fn read(&mut self, var: Var, folded: &Folded) {
        match folded {
            Folded::Structure(functor, args) => {
                let inner = self.read_flat(var, *functor, args.iter());
                inner.into_iter().for_each(|(var, arg)| self.read(var, arg));
            }
            Folded::List(items, tail) => {
                let (last, others) = items.split_last().expect("a list has an element");
                let mut list = var;
                for item in others {
                    let (mut inner, rest) = (Vec::new(), self.fresh());
                    let head = self.leaf(item, &mut inner);
                    let action = Action::Structure(Cell::CONS, Matching::Unknown);
                    self.push(action, [list.into(), head, rest.into()]);
                    inner.into_iter().for_each(|(var, arg)| self.read(var, arg));
                    list = rest;
                }
                let inner = self.read_flat(list, Cell::CONS, [last, tail].into_iter());
                inner.into_iter().for_each(|(var, arg)| self.read(var, arg));
            }
            _ => {
                let other = self.build(folded, None);
                self.push(Action::Unify, [var.into(), other]);
            }
        }
    }

    fn read_flat<'t>(
        &mut self,
        var: Var,
        functor: Cell,
        args: impl Iterator<Item = &'t Folded>,
    ) -> Vec<(Var, &'t Folded)> {
        let mut inner = Vec::new();
        let mut operands = vec![var.into()];
        operands.extend(args.map(|arg| self.leaf(arg, &mut inner)));
        self.push(Action::Structure(functor, Matching::Unknown), operands);
        inner
    }

    /// The operand for an argument. A compound one gets a new variable, and is added to `inner` to
    /// unify later.
    fn leaf<'t>(&mut self, arg: &'t Folded, inner: &mut Vec<(Var, &'t Folded)>) -> Operand {
        if matches!(arg, Folded::Var(_) | Folded::Constant(_)) {
            return self.build(arg, None);
        }
        let var = self.fresh();
        inner.push((var, arg));
        var.into()
    }

    /// Builds a term from its leaves up. It goes into `wanted`, if that is given and is still new
    /// once the parts are built.
    fn build(&mut self, folded: &Folded, wanted: Option<ir::Var>) -> Operand {
        match folded {
            Folded::Var(var) => self.var(*var).into(),
            Folded::Constant(cell) => Operand::Constant(*cell),
            Folded::Structure(functor, args) => {
                let args: Vec<_> = args.iter().map(|arg| self.build(arg, None)).collect();
                self.build_flat(*functor, &args, wanted)
            }
            Folded::List(items, tail) => {
                let mut list = self.build(tail, None);
                for (index, item) in items.iter().enumerate().rev() {
                    let head = self.build(item, None);
                    list =
                        self.build_flat(Cell::CONS, &[head, list], wanted.filter(|_| index == 0));
                }
                list
            }
            Folded::Sealed(functor, var) => {
                let seal = Operand::Constant(functor.name().cell());
                let operands = [seal, self.var(*var).into(), self.fresh().into()];
                self.primitive(closures::seal, ("call", 1), &operands);
                operands[2]
            }
        }
    }

    fn build_flat(&mut self, functor: Cell, args: &[Operand], wanted: Option<ir::Var>) -> Operand {
        let var = match wanted.filter(|var| self.renamed[var.index()].is_none()) {
            Some(var) => self.var(var),
            None => self.fresh(),
        };
        let operands = std::iter::once(var.into()).chain(args.iter().copied());
        self.push(Action::Structure(functor, Matching::New), operands);
        var.into()
    }

    fn fold(&mut self, term: &Term) -> Folded {
        match term {
            Term::Var(var) => Folded::Var(*var),
            Term::Int(_) | Term::Float(_) => Folded::Constant(self.machine.static_number(term)),
            Term::App(symbol, args) => {
                let functor = self.machine.atoms.key(*symbol);
                self.fold_structure(functor, args)
            }
            Term::List(items, tail) => {
                let mut items: Vec<Folded> = items.iter().map(|item| self.fold(item)).collect();
                let mut tail = self.fold(tail);
                while let (Some(Folded::Constant(last)), Some(rest)) =
                    (items.last(), tail.as_constant())
                {
                    tail = Folded::Constant(self.machine.static_term(Cell::CONS, &[*last, rest]));
                    items.pop();
                }
                if items.is_empty() { tail } else { Folded::List(items, Box::new(tail)) }
            }
            Term::Closure(closure) => {
                let seal = self.machine.closure_functor(self.module, closure);
                let goal = match &**closure {
                    Closure::Computed(Term::Var(var)) => return Folded::Sealed(seal, *var),
                    Closure::Computed(inner @ Term::Closure(_)) => return self.fold(inner),
                    Closure::Computed(goal) => self.fold(goal),
                    Closure::Known { callee, args } => {
                        let symbol = ir::Symbol::public(callee.key().name, args.len());
                        let functor = self.machine.atoms.key(symbol);
                        self.fold_structure(functor, args)
                    }
                };
                self.fold_flat(seal, vec![goal])
            }
        }
    }

    fn fold_structure(&mut self, functor: Cell, args: &[Term]) -> Folded {
        let args = args.iter().map(|arg| self.fold(arg)).collect();
        self.fold_flat(functor, args)
    }

    fn fold_flat(&mut self, functor: Cell, args: Vec<Folded>) -> Folded {
        match args.iter().map(Folded::as_constant).collect::<Option<Vec<Cell>>>() {
            Some(cells) => Folded::Constant(self.machine.static_term(functor, &cells)),
            None => Folded::Structure(functor, args),
        }
    }
}

impl Machine {
    /// A ground term outside the heap, from its atom or functor cell and its arguments.
    pub(in crate::runtime::engine) fn static_term(&mut self, functor: Cell, args: &[Cell]) -> Cell {
        if args.is_empty() {
            return functor;
        }
        let (tag, start) = match functor {
            Cell::CONS => (Tag::List, self.code.arena.allocate(args)),
            _ => (Tag::Struct, self.code.arena.allocate(&[&[functor], args].concat())),
        };
        // SAFETY: the term was just laid out there as its tag says, with the functor's arguments.
        unsafe { Cell::pointer(tag, start.as_ptr()) }
    }

    pub(in crate::runtime::engine) fn static_number(&mut self, number: &Term) -> Cell {
        let top = self.memory.top;
        let mut cell = self.instantiate(number, ModuleIndex::SYSTEM, &[]);
        if cell.is_pointer() {
            let copy = self.code.arena.allocate(cell.blob());
            // SAFETY: the whole boxed number was just copied there.
            cell = unsafe { Cell::pointer(Tag::Boxed, copy.as_ptr().cast()) };
        }
        self.memory.top = top;
        cell
    }

    /// The functor that wraps a closure in a module's text.
    pub(in crate::runtime::engine) fn closure_functor(
        &mut self,
        module: ModuleIndex,
        closure: &Closure,
    ) -> Cell {
        // A goal has one seal, written out or computed, unless its name means something else here,
        // or may come to.
        let callee = match closure {
            Closure::Computed(Term::App(symbol, _)) if symbol.is_public("true", 0) => {
                return Cell::functor(self.public_seal(), 1);
            }
            Closure::Known { callee: Callee::Builtin(key), .. } if key.parts() == ("true", 0) => {
                return Cell::functor(self.public_seal(), 1);
            }
            Closure::Known { callee, .. } => Some(*callee).filter(|&it| {
                it.is_everyday() || self.program.look_up(module, it.key()) != Some(it)
            }),
            Closure::Computed(_) => None,
        };
        Cell::functor(self.seal_of(module, callee), 1)
    }
}
