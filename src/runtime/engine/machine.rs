//! The machine: all the state of one running program.

use std::any::Any;
use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::checks::Checks;
use super::code::bodies::BodyCache;
use super::collector::Collector;
use super::compile::CodeSpace;
use super::control::{ControlState, cleanup};
use super::database::Database;
use super::guard::Guards;
use super::locations::Locations;
use super::locations::progress::Progress;
use super::locations::thrown::Thrown;
use super::memory::Memory;
use super::profile::Profiler;
use super::program::Program;
use super::run::{RunState, Stubs};
use super::table::BuiltinTable;
use super::terms::{Atoms, Cell, Copier};
use super::trace::TraceState;
use crate::base::arithmetic::Evaluable;
use crate::base::object::Object;

pub struct Machine {
    pub(super) memory: Memory,
    pub(super) atoms: Atoms,
    pub(super) copier: Copier,
    pub(super) program: Program,
    pub(super) code: CodeSpace,
    pub(super) locations: Locations,
    pub(super) progress: Progress,
    pub(super) thrown: Thrown,
    pub(super) trace: TraceState,
    pub(super) bodies: BodyCache,
    pub(super) stubs: Stubs,
    pub(super) control: ControlState,
    pub(super) database: Database,
    pub(super) checks: Checks,
    pub(super) guards: Guards,
    pub(super) collector: Collector,
    pub(super) run_state: RunState,
    /// The arithmetic operations that were used so far, by their atom or functor cell.
    pub(super) evaluables: FxHashMap<Cell, &'static Evaluable>,
    pub(super) options: MachineOptions,
    /// It must be set before any goal runs, since only code that is compiled later reports to it.
    pub profiler: Option<Profiler>,
    pub host: Box<dyn Host>,
    /// What `statistics/2` last reported for each of its clocks.
    pub clock_readings: [std::time::Duration; 4],
}

/// The state that the built-ins keep in a machine, such as streams and flags. The engine knows only
/// this much of it.
pub trait Host: Any {
    /// Whether a call of an unknown predicate fails, rather than raising an error.
    fn unknown_fails(&self) -> bool;
}

pub struct MachineOptions {
    /// The bytes that the heap, the stack, the trail and unfinished `findall/3` calls may use.
    pub stack_limit: usize,
    /// Whether every check counts its steps.
    pub stats: bool,
    /// A flag that another thread may set to stop the running goal. It is cleared when the goal
    /// stops.
    pub interrupt: Arc<AtomicBool>,
    /// A goal is interrupted once the machine has made about so many calls.
    pub call_limit: Option<u64>,
}

/// Counts that are the same from run to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Stats {
    /// Term nodes that type checks visited, and calls that other properties made.
    pub check_steps: u64,
    /// The largest heap that a poll or the end of a goal saw.
    pub peak_heap_bytes: u64,
    pub calls: u64,
    pub collections: u64,
}

/// What `statistics/2` reports. Sizes are in bytes.
pub struct Usage {
    pub started: Instant,
    pub limit: usize,
    pub heap: usize,
    pub stack: usize,
    pub trail: usize,
    pub program: usize,
    pub atoms: usize,
    pub collected: u64,
    pub collection_time: std::time::Duration,
}

impl Machine {
    /// Makes a machine for these objects, without compiling anything yet. Fails if the system will
    /// not reserve the address space.
    pub fn new(
        objects: &[Arc<Object>],
        options: MachineOptions,
        builtins: &'static BuiltinTable,
        host: Box<dyn Host>,
    ) -> io::Result<Box<Machine>> {
        let memory = Memory::reserve(options.stack_limit)?;
        let mut code = CodeSpace::default();
        let stubs = Stubs::new(&mut code.arena);
        let collector = Collector::new(memory.heap_start);
        let mut machine = Box::new(Machine {
            bodies: BodyCache::new(collector.is_stressed),
            collector,
            memory,
            atoms: Atoms::new(),
            copier: Copier::default(),
            program: Program::new(objects, builtins),
            database: Database::new(&mut code.arena),
            code,
            locations: Locations::default(),
            progress: Progress::default(),
            thrown: Thrown::default(),
            trace: TraceState::default(),
            stubs,
            control: ControlState::default(),
            checks: Checks::default(),
            guards: Guards::default(),
            run_state: RunState::new(),
            evaluables: FxHashMap::default(),
            options,
            profiler: None,
            host,
            clock_readings: Default::default(),
        });
        machine.control.cleanups.are_possible = objects.iter().any(|it| cleanup::is_module(it));
        machine.reset();
        machine.prepare_memory_error();
        Ok(machine)
    }

    /// Interrupts goals after about `count` further calls.
    pub fn allow_calls(&mut self, count: u64) {
        self.options.call_limit = Some(self.calls() + count);
    }

    pub fn stats(&self) -> Stats {
        Stats {
            check_steps: self.checks.steps,
            peak_heap_bytes: self.run_state.peak_heap_bytes as u64,
            calls: self.calls(),
            collections: self.collector.collections,
        }
    }

    /// How many clauses of dynamic predicates and of large tables were looked at, to find those that
    /// match calls.
    pub fn clause_visits(&self) -> u64 {
        self.database.clause_visits()
    }

    pub fn usage(&self) -> Usage {
        Usage {
            started: self.run_state.started,
            limit: self.memory.limit,
            heap: self.memory.heap_bytes(),
            stack: self.memory.stack_bytes(),
            trail: self.memory.trail_bytes(),
            program: self.code.arena.words() * size_of::<Cell>() + self.bodies.bytes(),
            atoms: self.atoms.texts.count(),
            collected: self.collector.freed_bytes,
            collection_time: self.collector.time,
        }
    }
}
