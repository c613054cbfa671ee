//! Links objects into a program, and runs goals in it.

mod findings;
mod order;
mod outcome;
mod query;
mod terms;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use order::LinkError;
pub use outcome::Outcome;
pub use query::Query;
pub use terms::{Heap, HeapNode, HeapTerm, SavedTerm};

use crate::base::ModuleId;
use crate::base::ir::{Import, PredKey};
use crate::base::object::Object;
use crate::runtime::builtins::TABLE;
use crate::runtime::builtins::standard::{ProgramState, parse_goal};
pub use crate::runtime::engine::Stats;
use crate::runtime::engine::profile::Profiler;
use crate::runtime::engine::{Cell, Machine, MachineOptions, StopReason};

/// The limits and the surroundings of a [`Session`].
pub struct SessionSettings {
    /// The bytes that the heap, the stack, the trail and unfinished `findall/3` calls may use.
    pub stack_limit: usize,
    /// Whether every check counts its steps.
    pub stats: bool,
    /// The standard streams and the program's arguments.
    pub state: ProgramState,
    /// A flag that another thread may set to stop the running goal. Stopping clears it.
    pub interrupt: Arc<AtomicBool>,
    /// Goals are interrupted once the program has made about this many calls.
    pub call_limit: Option<u64>,
}

impl Default for SessionSettings {
    fn default() -> SessionSettings {
        SessionSettings {
            stack_limit: 1 << 30,
            stats: false,
            state: ProgramState::default(),
            interrupt: Arc::default(),
            call_limit: None,
        }
    }
}

/// A loaded program. Its database and streams last from one goal to the next.
pub struct Session {
    /// Owns the machine.
    heap: Heap,
    /// The loaded objects, in the order of their initialization.
    objects: Vec<Arc<Object>>,
    /// The module in which `main` and goals read from text are called.
    client: ModuleId,
    main: ModuleId,
}

impl Session {
    /// Links a program. `objects` are `main` and all that it imports, in any order.
    pub fn new(
        objects: &[Arc<Object>],
        main: ModuleId,
        settings: SessionSettings,
    ) -> Result<Session, LinkError> {
        let objects = order::imports_first(objects, main)?;
        let SessionSettings { stack_limit, stats, mut state, interrupt, call_limit } = settings;
        for linkage in objects.iter().map(|object| &object.linkage) {
            for (priority, kind, name) in &linkage.runtime_operators {
                state.define_operator(*priority, kind.as_str(), name.as_str());
            }
            for (flag, value) in &linkage.runtime_flags {
                state.set_flag(flag.as_str(), value.as_str());
            }
        }
        let client = Arc::new(client_of(main, &objects));
        let loaded = [&objects[..], std::slice::from_ref(&client)].concat();
        let options = MachineOptions { stack_limit, stats, interrupt, call_limit };
        let machine = Machine::new(&loaded, options, &TABLE, Box::new(state))
            .map_err(|cause| LinkError::Memory { limit: stack_limit, cause })?;
        Ok(Session { heap: Heap::new(machine), objects, client: client.linkage.module, main })
    }

    /// Runs the `initialization` goals. A goal that fails is passed over.
    pub fn initialize(&mut self) -> Outcome {
        let machine = self.heap.machine_mut();
        for object in &self.objects {
            for goal in &object.initialization {
                match machine.solve_clause(object.linkage.module, goal) {
                    StopReason::Success | StopReason::Failure => {}
                    reason => return Outcome::of(machine, &reason),
                }
            }
        }
        Outcome::of(machine, &StopReason::Success)
    }

    /// Runs `main/0`, or else `main/1` on the arguments. Returns `None` if neither is exported.
    pub fn run_main(&mut self, arguments: &[String]) -> Option<Outcome> {
        let machine = self.heap.machine_mut();
        let arity = (0..2).find(|&arity| machine.offers(self.main, PredKey::new("main", arity)))?;
        machine.reset();
        let atoms: Vec<Cell> = arguments.iter().map(|text| machine.atom(text).cell()).collect();
        let list = machine.list(&atoms);
        let goal = machine.term("main", &[list][..arity]);
        let reason = machine.solve(self.client, goal, Cell::NIL);
        Some(Outcome::of(machine, &reason))
    }

    /// Reads a goal, which runs as a client of the main module. Its template is the list of its
    /// named variables, in the order of their first occurrence. The error is a syntax error.
    pub fn query(&mut self, text: &str) -> Result<Query<'_>, String> {
        let machine = self.heap.machine_mut();
        machine.reset();
        let (goal, variables) = parse_goal(machine, text)?;
        let (names, cells): (Vec<String>, Vec<Cell>) = variables.into_iter().unzip();
        let template = machine.list(&cells);
        Ok(Query::new(&mut self.heap, self.client, [goal, template], names))
    }

    /// Prepares a goal that runs inside `module`, where it may call private predicates. The goal is
    /// also its own template. Returns `None` if `build` does.
    ///
    /// The analysis has not seen this call, so the objects should rest on no proof about callers.
    pub fn query_in(
        &mut self,
        module: ModuleId,
        build: impl for<'h> FnOnce(&'h Heap) -> Option<HeapTerm<'h>>,
    ) -> Option<Query<'_>> {
        let heap = self.empty_heap();
        let goal = heap.cell(build(heap)?);
        Some(Query::new(&mut self.heap, module, [goal, goal], Vec::new()))
    }

    /// Empties the heap and lends it, to load and examine saved terms between goals.
    pub fn empty_heap(&mut self) -> &Heap {
        self.heap.machine_mut().reset();
        &self.heap
    }

    pub fn stats(&self) -> Stats {
        self.heap.machine().stats()
    }

    /// Starts a profile. It must come before any goal. Fails if no thread can be started.
    pub fn start_profile(&mut self) -> std::io::Result<()> {
        self.heap.machine_mut().profiler = Some(Profiler::start()?);
        Ok(())
    }

    /// Ends the profile, if there is one, and returns its text.
    pub fn finish_profile(&mut self) -> Option<String> {
        let charges = self.heap.machine_mut().profiler.take()?.finish();
        Some(findings::profile(charges, &Vec::from_iter(self.objects.iter().map(|it| &**it))))
    }

    /// A paragraph for each condition whose violations were counted and passed over.
    pub fn take_broken_conditions(&mut self) -> Vec<String> {
        findings::broken_conditions(self.heap.machine_mut())
    }

    pub fn state(&mut self) -> &mut ProgramState {
        self.heap.machine_mut().host.state_mut()
    }
}

/// A module that sees the exports of `main`, what `main` imports, and the loaded standard library.
fn client_of(main: ModuleId, objects: &[Arc<Object>]) -> Object {
    let whole = |module| Import { module, only: None };
    let linkages = || objects.iter().map(|object| &object.linkage);
    let own = linkages().find(|linkage| linkage.module == main).expect("the main module is loaded");
    let standard = linkages().map(|linkage| linkage.module).filter(|module| module.is_standard());
    let imports = standard.map(whole).chain(own.imports.iter().cloned()).chain([whole(main)]);
    Object::bare(
        ModuleId::new("user".into(), "$client".into()),
        imports.collect(),
        own.is_plain_file,
    )
}
