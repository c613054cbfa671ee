//! The compiler: from resolved clauses to instructions, a piece at a time, as control reaches it.
//!
//! Clauses are lowered to flat steps. A selection switches on arguments for as long as that rules
//! clauses out, and then generates the clauses that are left, specialized to what it has learnt.

mod calls;
mod choice;
mod forms;
mod generate;
mod knowledge;
mod liveness;
mod locate;
mod lower;
mod lower_builtins;
mod lower_checks;
mod lower_cleanup;
mod lower_ports;
mod lower_terms;
mod places;
mod select;
mod step;
mod structures;
mod wrappers;

use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use lower_builtins::CONTINUE;

use super::checks::attempts::{Body, LoadedPlan};
use super::code::bodies::CompiledBody;
use super::code::control::Goto;
use super::code::native::{Routine, Run};
use super::code::{Arena, Assembler, Link, Pc};
use super::locations::{GoalRole, Owner};
use super::memory::Reg;
use super::profile::{Account, Event};
use super::program::{ModuleIndex, ProcedureId, SharedClause};
use super::{Cell, Machine, Result};
use crate::base::ir::{Callee, Clause};
use select::Selection;

/// All compiled code, and the jobs for code that is not compiled yet.
#[derive(Default)]
pub struct CodeSpace {
    pub arena: Arena,
    constants: FxHashMap<Cell, Reg>,
    jobs: Vec<Option<Rc<Job>>>,
    /// The predicate whose clauses are being compiled, for a profile.
    owner: Option<Callee>,
}

/// Code that is compiled when control first reaches it.
pub enum Job {
    Procedure(ProcedureId),
    Gate(ProcedureId),
    Wrapper(ModuleIndex, SharedClause),
    /// One body of the version that has this index in a plan.
    Version(Rc<LoadedPlan>, usize, Body),
    /// One of the clauses that a dynamic predicate starts with.
    Rule(ModuleIndex, SharedClause),
    /// A node of a decision tree, and its predicate.
    Selection(Selection, Option<Callee>),
}

#[derive(Clone, Copy)]
struct Compile {
    job: usize,
    link: Link,
}

impl Routine for Compile {
    fn run(&self, machine: &mut Machine) -> Result<Option<Pc>> {
        if let Some(job) = machine.code.jobs[self.job].clone() {
            let code = match &*job {
                Job::Procedure(procedure) => {
                    machine.code.owner = Some(machine.program[*procedure].callee);
                    let code = machine.compile_procedure(*procedure);
                    machine.with_profile(code)
                }
                Job::Gate(procedure) => machine.compile_gate(*procedure),
                Job::Rule(module, clause) => {
                    machine.compile_transparent(clause.owner(), *module, clause)
                }
                Job::Wrapper(module, clause) => machine.compile_wrapper(*module, clause),
                Job::Version(plan, index, body) => machine.compile_version(plan, *index, *body),
                Job::Selection(selection, owner) => {
                    machine.code.owner = *owner;
                    selection.compile(machine)
                }
            };
            machine.code.owner = None;
            self.link.set(code);
            machine.trace.note_compiled(self.link, &job);
            machine.code.jobs[self.job] = None;
        }
        Ok(Some(self.link.get()))
    }
}

impl Machine {
    /// A link to code that is compiled when it is first followed.
    pub(super) fn lazily(&mut self, job: Job) -> Link {
        let link = self.code.arena.link();
        self.defer(link, job);
        link
    }

    /// Points `link` at code that does the job, and then points it at the result.
    pub(super) fn defer(&mut self, link: Link, job: impl Into<Rc<Job>>) {
        let stub = Run(Compile { job: self.code.jobs.len(), link });
        self.code.jobs.push(Some(job.into()));
        link.set(Assembler::single(&mut self.code.arena, stub));
    }

    /// The entry of the predicate that is being compiled, which tells a profile of the call.
    fn with_profile(&mut self, code: Pc) -> Pc {
        let Some((profiler, owner)) = self.profiler.as_mut().zip(self.code.owner) else {
            return code;
        };
        let mut assembler = Assembler::new();
        assembler.emit(profiler.report(Event::Call, Account::Predicate(owner)));
        assembler.emit(Goto(code));
        assembler.finish(&mut self.code.arena)
    }

    /// Compiles the clauses of one predicate. There must be at least one.
    pub(super) fn compile_clauses(
        &mut self,
        owner: Option<Owner>,
        clauses: &[(ModuleIndex, &Clause)],
    ) -> Pc {
        let ((module, first), ports) = (clauses[0], self.trace.stubs);
        let head = owner.map(|it| self.locate((it, module), first.span, GoalRole::NoClause, 0));
        let mut lowered = |ports| -> Rc<[_]> {
            let lower = |&(module, clause)| lower::clause(self, (owner, ports), module, clause);
            clauses.iter().map(lower).collect()
        };
        let mut selection = Selection::new(first.args.len(), lowered(None), head);
        selection.traced = ports.map(|_| lowered(ports));
        selection.compile(self)
    }

    /// Compiles a clause whose cuts go back to a level that it gets as its last argument.
    pub(super) fn compile_transparent(
        &mut self,
        owner: Option<Owner>,
        module: ModuleIndex,
        clause: &Clause,
    ) -> Pc {
        let steps = lower::clause(self, (owner, self.trace.stubs), module, clause);
        generate::block(self, clause.args.len() + 1, None, vec![steps])
    }

    /// Compiles a body that was built at run time, as [`Machine::compile_transparent`] does, but into
    /// an arena of its own. The clause must hold no type check, whose tables other code would share.
    pub(super) fn compile_detached(
        &mut self,
        module: ModuleIndex,
        clause: &Clause,
    ) -> CompiledBody {
        // Lowering makes links and constants that outlive this code, so it uses the shared arena.
        let steps = lower::clause(self, (None, None), module, clause);
        let shared = std::mem::replace(&mut self.code.arena, Arena::small());
        let generate = || generate::block(self, clause.args.len() + 1, None, vec![steps]);
        // Running out of registers unwinds, and the program may go on after that.
        let entry = panic::catch_unwind(AssertUnwindSafe(generate));
        let own = std::mem::replace(&mut self.code.arena, shared);
        CompiledBody::new(entry.unwrap_or_else(|payload| panic::resume_unwind(payload)), own)
    }

    fn constant(&mut self, value: Cell) -> Reg {
        let next = Reg::constant(self.code.constants.len());
        let reg = *self.code.constants.entry(value).or_insert(next);
        self.memory.set(reg, value);
        reg
    }
}
