//! `call/N`: finding the predicate that a term names, and passing it its arguments.

use std::hash::{Hash, Hasher};

use super::added::Seals;
use super::closures::{MOST_LAYERS, Opened};
use crate::base::Name;
use crate::base::ir::{Callee, Entry, PredKey, Symbol};
use crate::base::resolution::{Form, GoalName, Resolution, can_name_predicate, resolve_goal};
use crate::runtime::engine::code::closure::{CallGoal, spread};
use crate::runtime::engine::code::native::{Routine, Run};
use crate::runtime::engine::code::{ArenaRef, Assembler, Instruction, Link, Pc};
use crate::runtime::engine::memory::{Reg, exhausted};
use crate::runtime::engine::program::{ModuleIndex, ProcedureId};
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

/// What a name means where it is looked up. Once a name means something, it always does, unless
/// that is an everyday predicate.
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
    /// Some arguments may have to be sealed, or the predicate has to be told the goal's module.
    Meta,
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
        Ok(Some(machine.interpret(self.0, goal, level)))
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

    /// The code that interprets a body, or a part of one.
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
        let goal = self.memory.get(Reg::nth(0));
        match self.spread_goal(seal, extra)? {
            Some((target, _)) if target.kind == TargetKind::Plain => Ok(Some(target.code.get())),
            Some((target, given)) => {
                self.call_sealing(goal, target, given, Seals::from_elem(seal, extra))
            }
            None => Ok(None),
        }
    }

    /// Replaces the goal in the first register with its arguments, before the `extra` that follow.
    /// Returns its predicate, and how many arguments it had. `None` to fail.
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
        let given = goal.term.arguments().1;
        let registers = self.memory.arguments_mut(given + extra + 1);
        // SAFETY: the slice has room for all the arguments, and one more cell.
        unsafe { spread(registers.as_mut_ptr(), goal.term, extra) };
        Ok(Some((target, given)))
    }

    #[cold]
    fn call_unknown(
        &mut self,
        goal: Opened,
        extra: usize,
    ) -> Result<Option<(ArenaRef<Target>, usize)>> {
        match (self.resolve(goal, extra)?, goal.qualifier) {
            (Resolution::QualifiedParts(_), Some(qualifier)) => {
                let qualified = self.with_qualified_parts(qualifier, goal.term);
                self.memory.set(Reg::nth(0), qualified);
                self.spread_goal(goal.seal, 0)
            }
            _ => {
                let key = self.key_of(goal, extra)?;
                if extra == 0 && self.is_tracer_command(key) {
                    self.run_tracer_command(goal.term)
                        .map_err(|raise| self.raised_by(raise, key))?;
                    self.memory.set(Reg::nth(0), Atom::TRUE.cell());
                    let seal = self.public_seal();
                    return self.spread_goal(seal, 0);
                }
                self.unknown_procedure(goal.qualifier.map(Atom::cell), key)
            }
        }
    }

    /// A connective with the qualifier on each of its goals. An arrow stays next to its semicolon.
    fn with_qualified_parts(&mut self, qualifier: Atom, connective: Cell) -> Cell {
        let qualify = |this: &mut Self, part| this.compound(Atom::COLON, &[qualifier.cell(), part]);
        let parts: Vec<Cell> = (1..=connective.header().arity())
            .map(|word| match connective.word(word).resolved().as_compound::<2>(Atom::ARROW) {
                Some(halves) => {
                    let halves = halves.map(|half| qualify(self, half));
                    self.compound(Atom::ARROW, &halves)
                }
                None => qualify(self, connective.word(word)),
            })
            .collect();
        self.compound(connective.header().name(), &parts)
    }

    /// Goes on with a call whose arguments are in the registers. The first `given` of them are
    /// `goal`'s own, and `seals` tells where each of the others came from.
    fn call_sealing(
        &mut self,
        mut goal: Cell,
        mut target: ArenaRef<Target>,
        mut given: usize,
        mut seals: Seals,
    ) -> Result<Option<Pc>> {
        for _ in 0..MOST_LAYERS {
            if target.kind == TargetKind::Plain {
                return Ok(Some(target.code.get()));
            }
            self.add_through(goal, &mut seals);
            seals.iter_mut().for_each(|seal| *seal = self.seal_of_added(*seal, target.seal));
            seals.insert_many(0, std::iter::repeat_n(target.seal, given));
            match target.kind {
                TargetKind::Transparent(name) => {
                    return self.call_connective(name, &seals).map(Some);
                }
                TargetKind::Call => {
                    goal = self.memory.get(Reg::nth(0));
                    match self.spread_goal(seals.remove(0), seals.len())? {
                        Some(inner) => (target, given) = inner,
                        None => return Ok(None),
                    }
                }
                TargetKind::Plain | TargetKind::Meta => {
                    self.seal_registers(*target, &seals)?;
                    return Ok(Some(target.code.get()));
                }
            }
        }
        exhausted()
    }

    fn seal_registers(&mut self, target: Target, seals: &[Atom]) -> Result<()> {
        let procedure = &self.program[target.procedure];
        let stores_goals = procedure.stores_goals();
        let kinds = match stores_goals {
            true => self.program.declaration_in(self.module_of(target.seal), procedure),
            false => procedure.meta.clone(),
        };
        if procedure.asks_caller() {
            self.control.caller = Some(self.module_of(target.seal));
        }
        for (index, (kind, &seal)) in kinds.iter().flat_map(|it| &**it).zip(seals).enumerate() {
            let argument = self.memory.get(Reg::nth(index));
            if !stores_goals || !argument.resolved().is_var() {
                let sealed = self.seal_argument(seal, kind, argument)?;
                self.memory.set(Reg::nth(index), sealed);
            }
        }
        Ok(())
    }

    /// Runs a control construct over the goals in the registers, as a body of the first one's module.
    fn call_connective(&mut self, name: Atom, seals: &[Atom]) -> Result<Pc> {
        // A control construct has at most three arguments.
        let mut parts = [0, 1, 2].map(|index| self.memory.get(Reg::nth(index)));
        for (part, &seal) in parts.iter_mut().zip(seals).filter(|(_, seal)| **seal != seals[0]) {
            *part = self.sealed_with(seal, *part);
        }
        let body = self.compound(name, &parts[..seals.len()]);
        self.call_body(seals[0], body, self.memory.choice.level())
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
        let key = self.key_of(goal, extra)?;
        let (callee, form) = match self.resolve(goal, extra)? {
            Resolution::Predicate(callee) => (callee, None),
            Resolution::Form(form) => (Callee::Builtin(key), Some(form)),
            Resolution::QualifiedParts(_) | Resolution::Hidden | Resolution::Unknown => {
                return Ok(None);
            }
        };
        self.control.everyday_targets.extend(callee.is_everyday().then_some(key));
        let procedure = self.procedure(callee);
        let kind = match form {
            Some(Form::Call) => TargetKind::Call,
            Some(form) if form.is_transparent() => {
                TargetKind::Transparent(self.atom(key.name.as_str()))
            }
            _ if self.program[procedure].is_plain() => TargetKind::Plain,
            _ => TargetKind::Meta,
        };
        let module = self.module_of(goal.seal);
        let entry = callee.entry_from(self.program.linkage(module).module);
        let (seal, code) = (self.seal_of(module, None), self.entry(procedure, entry).0);
        let target = self.code.arena.one(Target { procedure, entry, code, seal, kind });
        self.control.targets.insert(TargetKey::of(goal, extra), target);
        Ok(Some(target))
    }

    /// Forgets that a name meant an everyday predicate, now that the program has made one of its own.
    pub(in crate::runtime::engine) fn forget_everyday_target(&mut self, key: PredKey) {
        if self.control.everyday_targets.remove(&key) {
            self.control.targets.clear();
            self.stubs.goals.clear();
        }
    }

    fn resolve(&mut self, goal: Opened, added: usize) -> Result<Resolution> {
        let symbol = self.symbol_of(goal)?;
        let known = match self.atoms.seal(goal.seal) {
            Some(Seal::Closure { callee, .. }) => callee,
            _ => None,
        };
        let qualifier = goal.qualifier.map(|qualifier| self.text(qualifier));
        let scope = self.program.scope(self.module_of(goal.seal));
        Ok(resolve_goal(&scope, GoalName { known, qualifier, symbol, added }))
    }

    /// The name and arity of a goal, once `extra` arguments are added.
    pub(in crate::runtime::engine) fn key_of(
        &mut self,
        goal: Opened,
        extra: usize,
    ) -> Result<PredKey> {
        let symbol = self.symbol_of(goal)?;
        Ok(PredKey::new(symbol.name, symbol.arity as usize + extra))
    }

    /// The symbol of a goal. It is an error if the term can name no predicate where it stands.
    fn symbol_of(&mut self, goal: Opened) -> Result<Symbol> {
        if !matches!(goal.term.tag(), Tag::Atom | Tag::Struct | Tag::List) {
            return Err(self.mismatch("callable", goal.term));
        }
        let key = goal.term.key();
        let symbol = Symbol {
            name: Name::new(self.text(key.name())),
            arity: key.arity() as u32,
            owner: self.atoms.seal(key.name()).map(Seal::module),
        };
        match can_name_predicate(symbol, self.program.linkage(self.module_of(goal.seal)).module) {
            true => Ok(symbol),
            false => Err(self.hidden_term_error(goal.term)),
        }
    }
}
