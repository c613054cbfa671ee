//! The arguments that `call/N` adds to a closure, and the modules whose goals they are. The rules
//! are in `base::resolution`.

use smallvec::SmallVec;

use crate::base::Name;
use crate::base::ir::{Callee, PredKey};
use crate::base::resolution::{self, Namespace, author_of_added};
use crate::runtime::engine::program::ModuleIndex;
use crate::runtime::engine::terms::Tag;
use crate::runtime::engine::{Atom, Cell, Machine};

/// For each argument of a call, the seal that it gets if it is a meta-argument.
pub(super) type Seals = SmallVec<[Atom; 8]>;

impl Machine {
    /// The seal of an argument that had the seal `adder` before it was added to a closure with the
    /// seal `owner`.
    pub(super) fn seal_of_added(&mut self, adder: Atom, owner: Atom) -> Atom {
        if adder == owner {
            return owner;
        }
        let [adder, owner] =
            [adder, owner].map(|seal| self.program.linkage(self.module_of(seal)).module);
        let author = author_of_added(&self.program, adder, owner);
        match author.map(|id| self.program.index(id)) {
            None | Some(ModuleIndex::SYSTEM) => self.nobodys_seal(),
            Some(module) => self.seal_of(module, None),
        }
    }

    /// The seal of an added argument that is no module's. Like the public seal it names only
    /// built-ins, but a closure that is passed on with it is passed on by a stranger.
    fn nobodys_seal(&mut self) -> Atom {
        self.seal_of(ModuleIndex::SYSTEM, Some(Callee::Late(PredKey::new("$nobody", 0))))
    }

    /// Takes the seals of added arguments through each closure around a goal, from the outside in.
    pub(super) fn add_through(&mut self, goal: Cell, seals: &mut Seals) {
        let mut layer = goal.resolved();
        while layer.is_closure() || layer.as_compound::<2>(Atom::COLON).is_some() {
            if layer.is_closure() {
                seals
                    .iter_mut()
                    .for_each(|it| *it = self.seal_of_added(*it, layer.header().name()));
            }
            layer = layer.word(layer.header().arity()).resolved();
        }
    }

    /// A closure as the module with this seal passes it on.
    ///
    /// A library adds arguments on behalf of a closure's owner. So a client could get round
    /// `seal_of_added` by writing `maplist(C, [secret(1)])` for `call(C, secret(1))`. It therefore
    /// puts its own seal around a closure that takes goals.
    #[inline]
    pub(super) fn passed_on(&mut self, seal: Atom, closure: Cell) -> Cell {
        let pair = (seal, closure.header().name());
        if pair.0 == pair.1 || self.control.acts_for_owner.get(&pair) == Some(&true) {
            return closure;
        }
        self.passed_on_by_stranger(seal, closure)
    }

    #[cold]
    fn passed_on_by_stranger(&mut self, seal: Atom, closure: Cell) -> Cell {
        let outermost = closure.header().name();
        let (author, owner) = (self.seal_of_added(seal, outermost), self.module_of(outermost));
        // The engine passes closures on for whoever gave them, and its own name only built-ins.
        let acts_for_owner = self.module_of(author) == owner
            || seal == self.public_seal()
            || owner == ModuleIndex::SYSTEM;
        self.control.acts_for_owner.insert((seal, outermost), acts_for_owner);
        let opened = (!acts_for_owner).then(|| self.open(seal, closure).ok()).flatten();
        let Some(goal) = opened.filter(|it| matches!(it.term.tag(), Tag::Atom | Tag::Struct))
        else {
            return closure;
        };
        let (name, given) = (Name::new(self.text(goal.term.key().name())), goal.term.key().arity());
        match self.takes_added_goals(self.module_of(goal.seal), name, given) {
            true => self.compound(seal, &[closure]),
            false => closure,
        }
    }

    fn takes_added_goals(&mut self, module: ModuleIndex, name: Name, given: usize) -> bool {
        if let Some(&known) = self.control.takes_added_goals.get(&(module, name, given)) {
            return known;
        }
        let callees = self.program.scope(module).all().into_iter();
        let kinds = callees.filter(|callee| callee.key().name == name).filter_map(|callee| {
            let id = self.procedure(callee);
            self.program.declaration_in(module, &self.program[id]).map(|kinds| kinds.to_vec())
        });
        let answer = resolution::takes_added_goals(name, given, kinds);
        self.control.takes_added_goals.insert((module, name, given), answer);
        answer
    }
}
