//! `call/N`: finding the predicate that a term names, and passing it its arguments.

use std::hash::{Hash, Hasher};

use super::closures::{MOST_LAYERS, Opened};
use crate::base::Name;
use crate::base::ir::{Callee, Entry, PredKey};

use crate::runtime::engine::code::closure::{CallGoal, spread};
use crate::runtime::engine::code::native::{Routine, Run};
use crate::runtime::engine::code::{ArenaRef, Assembler, Instruction, Link, Pc};
use crate::runtime::engine::memory::{Reg, exhausted};
use crate::runtime::engine::program::{Definition, ModuleIndex, ProcedureId, entry_from};
use crate::runtime::engine::terms::{Seal, Tag};
use crate::runtime::engine::{Atom, Cell, Machine, Result};

/// All that decides which predicate a goal names.
#[derive(PartialEq, Eq)]
pub struct TargetKey {
    pub seal: Atom,
    pub qualifier: Option<Atom>,
    /// The atom or the functor cell of the goal.
    pub symbol: Cell,
    /// How many arguments are added to it.
    pub extra: usize,
}

impl TargetKey {
    #[inline(always)]
    fn of(goal: Opened, extra: usize) -> TargetKey {
        TargetKey { seal: goal.seal, qualifier: goal.qualifier, symbol: goal.term.key(), extra }
    }
}

impl Hash for TargetKey {
    /// Hashes one word, since every use of the database looks a key up. Few keys differ only in
    /// their qualifier.
    #[inline(always)]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let context = self.seal.cell().bits() << 24 | self.extra as u64;
        hasher.write_u64(self.symbol.bits() ^ context);
    }
}

/// What a name means where it is looked up. Once a name means something, it always does.
#[derive(Clone, Copy)]
pub struct Target {
    pub procedure: ProcedureId,
    pub entry: Entry,
    code: Link,
    /// The seal for the predicate's meta-arguments: that of the module where the name was looked
    /// up.
    pub seal: Atom,
    kind: TargetKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum TargetKind {
    Plain,
    /// Some arguments have to be sealed.
    Meta,
    /// Some arguments have to be sealed, if they are bound.
    Stored,
    /// The predicate has to be told the module of the goal, and any meta-arguments have to be
    /// sealed.
    AsksCaller,
    /// `call/N` itself.
    Call,
    /// A control construct that is transparent to cuts, such as `,/2`.
    Transparent(Atom),
}

/// Calls the goal in the first register, with cuts that go back to the level in the second.
#[derive(Clone, Copy)]
struct Continue(Atom);

impl Routine for Continue {
    fn run(&self, machine: &mut Machine) -> Result<Option<Pc>> {
        let [goal, level] = [0, 1].map(|index| machine.memory.get(Reg::nth(index)));
        machine.call_body(self.0, goal, level).map(Some)
    }
}

/// `'$caller_module'(Default, Module)`, the first goal of a predicate that asks for its caller.
pub fn caller_module(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let caller = machine.control.caller.take();
    machine.expect_atom(args[0])?;
    let name = caller.map(|module| machine.program.linkage(module).module.name());
    let name = name.map_or(args[0], |name| machine.atom(name.as_str()).cell());
    Ok(machine.unify(args[1], name))
}

impl Machine {
    /// The code of `call/N` in a module, for `extra` added arguments.
    pub(in crate::runtime::engine) fn meta_entry(
        &mut self,
        module: ModuleIndex,
        extra: usize,
    ) -> Link {
        let seal = self.seal_of(module, None);
        self.shared_entry((module, Some(extra)), CallGoal { seal, extra, cache: self.stubs.goals })
    }

    /// The code that runs the rest of a body that is too large for one shape.
    pub(in crate::runtime::engine) fn continue_entry(&mut self, module: ModuleIndex) -> Link {
        let seal = self.seal_of(module, None);
        self.shared_entry((module, None), Run(Continue(seal)))
    }

    fn shared_entry(&mut self, key: (ModuleIndex, Option<usize>), code: impl Instruction) -> Link {
        *self.control.meta_entries.entry(key).or_insert_with(|| {
            let link = self.code.arena.link();
            link.set(Assembler::single(&mut self.code.arena, code));
            link
        })
    }

    /// Calls the goal in the first register, with the `extra` arguments that follow it.
    pub(in crate::runtime::engine) fn call_goal(
        &mut self,
        seal: Atom,
        extra: usize,
    ) -> Result<Option<Pc>> {
        match self.spread_goal(seal, extra)? {
            Some((target, arity)) => self.call_target(target, arity),
            None => Ok(None),
        }
    }

    /// Replaces the goal in the first register with its arguments, before the `extra` that follow.
    /// Returns its predicate, and its arity. `None` to fail.
    #[inline(always)]
    fn spread_goal(
        &mut self,
        seal: Atom,
        extra: usize,
    ) -> Result<Option<(ArenaRef<Target>, usize)>> {
        let goal = self.open(seal, self.memory.arguments(1)[0])?;
        let Some(target) = self.target(goal, extra)? else { return self.call_unknown(goal, extra) };
        if target.kind == TargetKind::Plain && goal.qualifier.is_none() {
            self.stubs.goals.insert(goal.seal, extra, goal.term.key(), target.code);
        }
        let arity = goal.term.arguments().1 + extra;
        let registers = self.memory.arguments_mut(arity + 1);
        // SAFETY: the slice has room for all the arguments, and one more cell.
        unsafe { spread(registers.as_mut_ptr(), goal.term, extra) };
        Ok(Some((target, arity)))
    }

    #[cold]
    fn call_unknown(
        &mut self,
        goal: Opened,
        extra: usize,
    ) -> Result<Option<(ArenaRef<Target>, usize)>> {
        let key = self.key_of(goal, extra)?;
        match goal.qualifier.filter(|_| matches!(key.parts(), ("," | ";" | "->", 2)) && extra == 0)
        {
            // `M:(A, B)` is `(M:A, M:B)`.
            Some(qualifier) => {
                let mut parts = [1, 2].map(|word| goal.term.word(word).resolved());
                let qualify =
                    |this: &mut Self, part| this.compound(Atom::COLON, &[qualifier.cell(), part]);
                for part in &mut parts {
                    *part = match part.as_compound::<2>(Atom::ARROW) {
                        Some(halves) => {
                            let halves = halves.map(|half| qualify(self, half));
                            self.compound(Atom::ARROW, &halves)
                        }
                        None => qualify(self, *part),
                    };
                }
                let qualified = self.compound(goal.term.header().name(), &parts);
                self.memory.set(Reg::nth(0), qualified);
                self.spread_goal(goal.seal, 0)
            }
            None => self.unknown_procedure(goal.qualifier.map(Atom::cell), key),
        }
    }

    /// Goes on with a call whose arguments are in the registers. Meta-arguments that `call/N` added
    /// to a closure are sealed for the closure's module. Otherwise a client could have a library's
    /// terms run as the library's goals.
    fn call_target(
        &mut self,
        mut target: ArenaRef<Target>,
        mut arity: usize,
    ) -> Result<Option<Pc>> {
        for _ in 0..MOST_LAYERS {
            match target.kind {
                TargetKind::Plain => return Ok(Some(target.code.get())),
                TargetKind::Meta | TargetKind::AsksCaller => {
                    if target.kind == TargetKind::AsksCaller {
                        self.control.caller = Some(self.module_of(target.seal));
                    }
                    let meta = self.program[target.procedure].meta.clone().unwrap_or_default();
                    for (reg, meta) in (0..arity).map(Reg::nth).zip(&*meta) {
                        let sealed = self.seal_argument(target.seal, meta, self.memory.get(reg))?;
                        self.memory.set(reg, sealed);
                    }
                    return Ok(Some(target.code.get()));
                }
                TargetKind::Stored => {
                    let meta = self.program[target.procedure].meta.clone().expect("it has some");
                    let mut args = self.memory.arguments(arity).to_vec();
                    self.seal_bound(target.seal, &meta, &mut args)?;
                    self.memory.arguments_mut(arity).copy_from_slice(&args);
                    return Ok(Some(target.code.get()));
                }
                TargetKind::Transparent(name) => {
                    // A control construct has at most three arguments.
                    let args = [0, 1, 2].map(|index| self.memory.get(Reg::nth(index)));
                    let body = self.compound(name, &args[..arity]);
                    return self.call_body(target.seal, body, self.memory.choice.level()).map(Some);
                }
                TargetKind::Call => match self.spread_goal(target.seal, arity - 1)? {
                    Some(inner) => (target, arity) = inner,
                    None => return Ok(None),
                },
            }
        }
        exhausted()
    }

    /// The predicate that a goal names once `extra` arguments are added, if there is one.
    #[inline(always)]
    pub(in crate::runtime::engine) fn target(
        &mut self,
        goal: Opened,
        extra: usize,
    ) -> Result<Option<ArenaRef<Target>>> {
        match self.control.targets.get(&TargetKey::of(goal, extra)) {
            Some(&target) => Ok(Some(target)),
            None => self.find_target(goal, extra),
        }
    }

    #[cold]
    fn find_target(&mut self, goal: Opened, extra: usize) -> Result<Option<ArenaRef<Target>>> {
        let (key, module) = (self.key_of(goal, extra)?, self.module_of(goal.seal));
        let found = match (self.atoms.seal(goal.seal), goal.qualifier) {
            (_, Some(qualifier)) => {
                self.program.look_up_qualified(module, self.text(qualifier), key)
            }
            (Some(Seal::Closure { module, callee: Some(callee) }), _)
                if callee.key() == key && !matches!(callee, Callee::Late(_)) =>
            {
                Some((callee, entry_from(module, callee)))
            }
            _ => self.program.look_up(module, key),
        };
        let Some((callee, entry)) = found else { return Ok(None) };
        let procedure = self.procedure(callee);
        let is_builtin = matches!(callee, Callee::Builtin(_));
        let kind = match key.parts() {
            ("call", _) if is_builtin => TargetKind::Call,
            ("," | ";" | "->", 2) | ("if", 3) if is_builtin => {
                TargetKind::Transparent(self.atom(key.name.as_str()))
            }
            _ if self.program[procedure].asks_caller() => TargetKind::AsksCaller,
            _ if self.program[procedure].stores_goals() => TargetKind::Stored,
            _ if self.program[procedure].meta.is_some() => TargetKind::Meta,
            _ => TargetKind::Plain,
        };
        // A module that adds clauses to a predicate without its declaration does not mean to pass
        // goals.
        let is_unaware = |(definer, definition): &(ModuleIndex, Definition)| {
            *definer == module && definition.traits.multifile && definition.traits.meta.is_none()
        };
        let seal = match self.program[procedure].definitions.iter().any(is_unaware) {
            true => self.public_seal(),
            false => self.seal_of(module, None),
        };
        let code = self.entry(procedure, entry).0;
        let target = self.code.arena.one(Target { procedure, entry, code, seal, kind });
        self.control.targets.insert(TargetKey::of(goal, extra), target);
        Ok(Some(target))
    }

    /// The name and arity of a goal. A hidden term is a goal only in the module that hides it.
    pub(in crate::runtime::engine) fn key_of(
        &mut self,
        goal: Opened,
        extra: usize,
    ) -> Result<PredKey> {
        if !matches!(goal.term.tag(), Tag::Atom | Tag::Struct | Tag::List) {
            return Err(self.mismatch("callable", goal.term));
        }
        let symbol = goal.term.key();
        let module = |atom| self.atoms.seal(atom).map(Seal::module);
        if symbol.is_hidden_symbol() && module(symbol.name()) != module(goal.seal) {
            return Err(self.hidden_term_error(goal.term));
        }
        Ok(PredKey::new(Name::new(self.text(symbol.name())), symbol.arity() + extra))
    }
}
