//! Sealing goals with the module in whose text they stand, and opening them.

use crate::base::ir::{Callee, MetaArg};
use crate::runtime::engine::memory::exhausted;
use crate::runtime::engine::program::ModuleIndex;
use crate::runtime::engine::terms::Seal;
use crate::runtime::engine::{Atom, Cell, Machine, Result};

/// No term but a cyclic one has more seals and qualifiers than this around it.
pub(super) const MOST_LAYERS: usize = 1 << 20;

/// A goal, a clause or an indicator, without its seals and qualifiers.
#[derive(Clone, Copy, Debug)]
pub(in crate::runtime::engine) struct Opened {
    /// The innermost seal, which says where its names are looked up.
    pub seal: Atom,
    pub qualifier: Option<Atom>,
    /// The term itself, resolved.
    pub term: Cell,
}

impl Machine {
    /// The name of the functor that wraps the closures of a module.
    pub(in crate::runtime::engine) fn seal_of(
        &mut self,
        module: ModuleIndex,
        callee: Option<Callee>,
    ) -> Atom {
        self.atoms.sealed(Seal::Closure { module: self.program.linkage(module).module, callee })
    }

    /// A hidden atom of the engine's own.
    pub(in crate::runtime::engine) fn system_atom(&mut self, name: &str) -> Atom {
        let owner = self.program.linkage(ModuleIndex::SYSTEM).module;
        self.atoms.sealed(Seal::Hidden { owner, name: name.into() })
    }

    pub(in crate::runtime::engine) fn module_of(&self, seal: Atom) -> ModuleIndex {
        self.program.index(self.atoms.seal(seal).expect("it is a seal").module())
    }

    /// Makes a closure of a term, unless it is one already.
    #[inline]
    pub(in crate::runtime::engine) fn sealed_with(&mut self, seal: Atom, term: Cell) -> Cell {
        let term = term.resolved();
        if term.is_closure() {
            return self.passed_on(seal, term);
        }
        let seal = if term == Atom::TRUE.cell() { self.public_seal() } else { seal };
        self.compound(seal, &[term])
    }

    /// The seal of a goal that can name nothing but built-ins: one from nobody in particular, or
    /// `true`, which has to be the same closure in every module.
    pub(in crate::runtime::engine) fn public_seal(&mut self) -> Atom {
        self.seal_of(ModuleIndex::SYSTEM, None)
    }

    /// Seals the meta-arguments that are bound. A predicate that stores goals may give one back in
    /// the others.
    pub(in crate::runtime::engine) fn seal_bound(
        &mut self,
        seal: Atom,
        meta: &[MetaArg],
        args: &mut [Cell],
    ) -> Result<()> {
        for (arg, meta) in args.iter_mut().zip(meta).filter(|(arg, _)| !arg.resolved().is_var()) {
            *arg = self.seal_argument(seal, meta, *arg)?;
        }
        Ok(())
    }

    /// Seals a meta-argument that stands where `seal` applies.
    pub(super) fn seal_argument(&mut self, seal: Atom, meta: &MetaArg, term: Cell) -> Result<Cell> {
        match meta {
            MetaArg::Plain => Ok(term),
            MetaArg::List(element) => {
                let mut items = self.expect_list(term)?;
                for item in &mut items {
                    *item = self.seal_argument(seal, element, *item)?;
                }
                Ok(self.list(&items))
            }
            _ => Ok(self.sealed_with(seal, term)),
        }
    }

    /// A closure over `goal`, for the module that sealed `closure`. It is `goal` itself if
    /// `closure` is not one.
    pub fn close_like(&mut self, closure: Cell, goal: Cell) -> Cell {
        let Some((seal, _)) = unsealed(closure) else { return goal };
        let seal = self.seal_of(self.module_of(seal), None);
        self.sealed_with(seal, goal)
    }

    /// Strips the seals and qualifiers from a term. `seal` applies unless the term has one of its
    /// own.
    #[inline(always)]
    pub(in crate::runtime::engine) fn open(&mut self, seal: Atom, term: Cell) -> Result<Opened> {
        self.open_further(Opened { seal, qualifier: None, term })
    }

    #[inline(always)]
    pub(in crate::runtime::engine) fn open_further(
        &mut self,
        mut opened: Opened,
    ) -> Result<Opened> {
        for _ in 0..MOST_LAYERS {
            let term = opened.term.resolved();
            if term.is_closure() {
                opened = Opened { seal: term.header().name(), qualifier: None, term: term.word(1) };
            } else if let Some([qualifier, term]) = term.as_compound(Atom::COLON) {
                opened = Opened { qualifier: Some(self.expect_atom(qualifier)?), term, ..opened };
            } else {
                return Ok(Opened { term, ..opened });
            }
        }
        exhausted()
    }

    /// Opens the meta-argument of a built-in.
    #[inline(always)]
    pub(in crate::runtime::engine) fn open_argument(&mut self, closure: Cell) -> Result<Opened> {
        let seal = match closure.resolved() {
            closure if closure.is_closure() => closure.header().name(),
            _ => self.public_seal(),
        };
        self.open(seal, closure)
    }
}

/// The innermost seal of a closure, and what is inside it.
fn unsealed(closure: Cell) -> Option<(Atom, Cell)> {
    let layer =
        |term: Cell| term.is_closure().then(|| (term.header().name(), term.word(1).resolved()));
    std::iter::successors(layer(closure.resolved()), |&(_, inner)| layer(inner))
        .take(MOST_LAYERS)
        .last()
}

/// Makes a closure. The arguments are a seal, a term and the closure.
pub(in crate::runtime::engine) fn seal(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let closure = machine.sealed_with(args[0].name(), args[1]);
    Ok(machine.unify(args[2], closure))
}

/// `'$close_each'(ClosureOfList, ListOfClosures)`.
pub fn close_each(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some((seal, list)) = unsealed(args[0]) else {
        return Err(machine.mismatch("closure", args[0]));
    };
    let meta = MetaArg::List(Box::new(MetaArg::Goal(0)));
    let seal = machine.seal_of(machine.module_of(seal), None);
    let closures = machine.seal_argument(seal, &meta, list)?;
    Ok(machine.unify(args[1], closures))
}

/// `'$unbound_goal'(Closure)`: it is the closure of a variable.
pub fn is_unbound(_: &mut Machine, args: &[Cell]) -> Result<bool> {
    Ok(unsealed(args[0]).is_some_and(|(_, goal)| goal.is_var()))
}

/// `'$bind_goal'(Closure, Value)`: unifies what is inside the first with the second, a closure.
pub fn bind(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    Ok(match (unsealed(args[0]), unsealed(args[1])) {
        (Some((_, goal)), Some((_, value))) if goal.is_var() => {
            goal == value || machine.unify(goal, args[1])
        }
        (Some((_, goal)), Some((_, value))) => machine.unify(goal, value),
        _ => false,
    })
}
