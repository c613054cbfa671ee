//! Links objects into a program, and runs goals in it.

mod abridged;
mod answer;
mod client;
mod debugger;
mod findings;
mod order;
mod outcome;
mod query;
mod report;
mod terms;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use answer::{AnswerLength, Bindings};
pub use debugger::{Debugger, TraceAction, TraceConsole};
pub use order::LinkError;
pub use outcome::Outcome;
pub use query::Query;
pub use report::ProgramText;
pub use terms::{Heap, HeapNode, HeapTerm, SavedTerm};

use self::query::Pending;
use self::report::{NoText, Reporter};
use crate::base::ModuleId;
use crate::base::ir::{Import, PredKey};
use crate::base::object::Object;
use crate::runtime::builtins::TABLE;
use crate::runtime::builtins::standard::{ProgramState, parse_goal};
pub use crate::runtime::engine::Stats;
use crate::runtime::engine::profile::Profiler;
use crate::runtime::engine::{Cell, Machine, MachineOptions, StopReason};

/// The most characters of a part of a goal, in the report of its failure.
const CONJUNCT_WIDTH: usize = 80;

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
    /// The sources, for reports to quote.
    pub text: Arc<dyn ProgramText>,
    /// Further modules that goals see as they do the main one, with what those import.
    pub also_seen: Vec<Import>,
    pub debugger: Option<Debugger>,
}

impl Default for SessionSettings {
    fn default() -> SessionSettings {
        SessionSettings {
            stack_limit: 1 << 30,
            stats: false,
            state: ProgramState::default(),
            interrupt: Arc::default(),
            call_limit: None,
            text: Arc::new(NoText),
            also_seen: Vec::new(),
            debugger: None,
        }
    }
}

/// A loaded program. Its database and streams last from one goal to the next.
pub struct Session {
    /// Owns the machine.
    heap: Heap,
    /// The loaded objects, in the order of their initialization.
    objects: Vec<Arc<Object>>,
    main: ModuleId,
    reporter: Reporter,
    /// The texts of the parts of the last goal, if that was read from text.
    conjuncts: Vec<String>,
    /// The names of its variables.
    names: Vec<String>,
    /// A report for each initialization goal that has failed.
    warnings: Vec<String>,
    debugger: Option<Debugger>,
    /// Whether the program has a goal such as `trace` in its text.
    starts_tracing: bool,
}

impl Session {
    /// Links a program. `objects` are `main` and all that it imports, in any order.
    pub fn new(
        objects: &[Arc<Object>],
        main: ModuleId,
        settings: SessionSettings,
    ) -> Result<Session, LinkError> {
        let objects = order::imports_first(objects, main)?;
        let SessionSettings {
            stack_limit,
            stats,
            mut state,
            interrupt,
            call_limit,
            text,
            also_seen,
            debugger,
        } = settings;
        for linkage in objects.iter().map(|object| &object.linkage) {
            for (priority, kind, name) in &linkage.runtime_operators {
                state.define_operator(*priority, kind.as_str(), name.as_str());
            }
            for (flag, value) in &linkage.runtime_flags {
                state.set_flag(flag.as_str(), value.as_str());
            }
        }
        let client = Arc::new(client::client_of(main, &also_seen, &objects));
        let loaded = [&objects[..], std::slice::from_ref(&client)].concat();
        let options = MachineOptions { stack_limit, stats, interrupt, call_limit };
        let mut machine = Machine::new(&loaded, options, &TABLE, Box::new(state))
            .map_err(|cause| LinkError::Memory { limit: stack_limit, cause })?;
        debugger.iter().for_each(|debugger| machine.set_tracer(debugger.tracer(text.clone())));
        let starts_tracing =
            debugger.is_some() && objects.iter().any(|it| debugger::module_starts_tracing(it));
        let reporter = Reporter { text, client: client.linkage.module };
        let (conjuncts, names, warnings) = Default::default();
        Ok(Session {
            heap: Heap::new(machine),
            objects,
            main,
            reporter,
            conjuncts,
            names,
            warnings,
            debugger,
            starts_tracing,
        })
    }

    /// Runs the `initialization` goals. A goal that fails is passed over, with a warning.
    pub fn initialize(&mut self) -> Outcome {
        self.prepare_debugger(false);
        let machine = self.heap.machine_mut();
        for object in &self.objects {
            for goal in &object.initialization {
                let reason = machine.solve_clause(object.linkage.module, goal);
                match machine.commit(object.linkage.module, reason) {
                    StopReason::Success => {}
                    StopReason::Failure => {
                        let details = self.reporter.failure(machine, &[]);
                        self.warnings.push(format!("an initialization goal failed{details}"));
                    }
                    reason => return Outcome::of(machine, &reason, &self.reporter),
                }
            }
        }
        Outcome::of(machine, &StopReason::Success, &self.reporter)
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// Says how far the last goal got, if it has failed. Each line starts with a newline, to follow
    /// the sentence that it failed.
    pub fn describe_failure(&mut self) -> String {
        self.reporter.failure(self.heap.machine_mut(), &self.conjuncts)
    }

    /// Runs `main/0`, or else `main/1` on the arguments. Returns `None` if neither is exported.
    pub fn run_main(&mut self, arguments: &[String]) -> Option<Outcome> {
        self.prepare_debugger(false);
        let machine = self.heap.machine_mut();
        let arity = (0..2).find(|&arity| machine.offers(self.main, PredKey::new("main", arity)))?;
        machine.reset();
        let atoms: Vec<Cell> = arguments.iter().map(|text| machine.atom(text).cell()).collect();
        let list = machine.list(&atoms);
        let goal = machine.term("main", &[list][..arity]);
        let reason = machine.solve_in_parts(self.reporter.client, goal, Cell::NIL);
        let reason = machine.commit(self.reporter.client, reason);
        Some(Outcome::of(machine, &reason, &self.reporter))
    }

    /// Reads a goal, which runs as a client of the main module. Its template is the list of its
    /// named variables, in the order of their first occurrence. The error is a syntax error.
    pub fn query(&mut self, text: &str) -> Result<Query<'_>, String> {
        let machine = self.heap.machine_mut();
        machine.reset();
        let (goal, variables) = parse_goal(machine, text)?;
        let named = variables.iter().map(|(name, cell)| (*cell, name.as_str()));
        let named = Vec::from_iter(named.chain(goal.variables().into_iter().map(|it| (it, "_"))));
        let text = |part| abridged::abridged(machine, part, &named, CONJUNCT_WIDTH).text;
        self.conjuncts = machine.conjuncts(goal).into_iter().map(text).collect();
        let (names, cells): (Vec<String>, Vec<Cell>) = variables.into_iter().unzip();
        let template = machine.list(&cells);
        let may_trace = self.debugger.is_some()
            && debugger::goal_starts_tracing(machine, goal, self.reporter.client);
        self.names = names;
        self.prepare_debugger(may_trace);
        Ok(Query::new(self, Pending::Text { goal, template }))
    }

    /// Gives the code of the next goal ports, if the debugger is on or may come on while it runs.
    fn prepare_debugger(&mut self, may_trace: bool) {
        if let Some(debugger) = &self.debugger {
            debugger.restart();
            self.heap.machine_mut().set_ports(debugger.is_on() || may_trace || self.starts_tracing);
        }
    }

    /// The bindings of the last goal, if it was read from text and has stopped at an answer.
    pub fn last_answer(&self, length: AnswerLength) -> Option<Bindings> {
        let machine = self.heap.machine();
        Some(answer::bindings(&machine, machine.kept()?, &self.names, length))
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
        (self.conjuncts, self.names) = Default::default();
        Some(Query::new(self, Pending::Built { module, goal }))
    }

    /// Empties the heap and lends it, to load and examine saved terms between goals.
    pub fn empty_heap(&mut self) -> &Heap {
        self.heap.machine_mut().reset();
        &self.heap
    }

    /// The predicates that a goal which is read from text can name.
    pub fn visible(&self) -> Vec<PredKey> {
        self.heap.machine().visible_in(self.reporter.client)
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
        findings::broken_conditions(self.heap.machine_mut(), &self.reporter)
    }

    pub fn state(&mut self) -> &mut ProgramState {
        self.heap.machine_mut().host.state_mut()
    }
}
