//! Runs the plans of properties. An *attempt* runs a plan's versions above a choice point of its
//! own. If it fails, gives up or meets an error, control goes back there and on to the plain check.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::ir::{Call, Callee, Entry, Goal, Term};
use crate::runtime::engine::code::native::{MOST_ARGUMENTS, Routine, Run};
use crate::runtime::engine::code::recall::{MANY, Recall, Record, Start};
use crate::runtime::engine::code::{Assembler, Link, Pc};
use crate::runtime::engine::compile::Job;
use crate::runtime::engine::memo::{FEWEST_LIFTED, Memo, Table, TableSlot};
use crate::runtime::engine::memory::{Reg, Registers};
use crate::runtime::engine::plan::{
    self, Layout, MOST_PARAMETERS, Obstacle, Plan, Source, Sources, VersionKey,
};
use crate::runtime::engine::program::ModuleIndex;
use crate::runtime::engine::stack::{ChoicePoint, ScopeKind};
use crate::runtime::engine::{Cell, Machine, Raise, Result};

/// Ends the running attempt, as any exception does.
pub const GIVE_UP: Raise = Raise::Throw(Cell::NIL);

/// The credit that a table earns when an overflow entry is used. It pays 1 for each search in vain.
/// `member(X, List)` with ever new `X` soon has none, and then searches only at a sample of calls.
const CREDIT_PER_HIT: i32 = 64;

#[derive(Default)]
pub struct Attempts {
    /// The plan for each root. `None` if an attempt would gain nothing.
    plans: FxHashMap<VersionKey, Option<Rc<LoadedPlan>>>,
    /// An entry states a fact about its version alone, so all plans share its table.
    tables: FxHashMap<(VersionKey, Layout), Option<Table>>,
    sources: FxHashMap<(Callee, Entry), Rc<Source>>,
    /// The calls that had been made when the running attempt began, if steps are counted.
    calls_before: u64,
}

pub struct LoadedPlan {
    pub plan: Plan,
    /// The code of each version.
    pub code: Vec<VersionCode>,
    /// The code that an attempt calls.
    pub start: Link,
}

#[derive(Clone, Copy)]
pub struct VersionCode {
    pub entry: Link,
    pub recording: Option<Recording>,
}

/// What a version with a table has besides its entry.
#[derive(Clone, Copy)]
pub struct Recording {
    pub table: Table,
    pub bodies: Bodies,
    /// The code that records an answer, and returns.
    pub record: Link,
}

/// The ways to go on with a call that is not on record.
#[derive(Clone, Copy)]
pub struct Bodies {
    pub recorded: Link,
    pub unrecorded: Link,
    /// Runs `unrecorded`, and then records the answer where the work that it took justifies.
    pub measured: Link,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Body {
    Recorded,
    Unrecorded,
    Measured,
    /// Calls the version as the root of a check, and then lifts the entries that it has made.
    Lifting,
}

/// The code of a choice point that stands for the alternatives that a record dropped.
#[derive(Clone, Copy)]
pub struct GiveUp;

impl Routine for GiveUp {
    fn run(&self, _: &mut Machine) -> Result<Option<Pc>> {
        Err(GIVE_UP)
    }
}

/// Ends a measured body. The register after the cut level holds the count of calls at its start.
#[derive(Clone, Copy)]
pub struct RecordMeasured(pub Table);

impl Routine for RecordMeasured {
    fn run(&self, machine: &mut Machine) -> Result<Option<Pc>> {
        let before = machine.memory.get(Reg::nth(2 + self.0.width())).resolved().small_value();
        Ok(Some(machine.record(self.0, Some(machine.calls() - before as u64))))
    }
}

impl Sources for Machine {
    fn source(
        &mut self,
        callee: Callee,
        entry: Entry,
    ) -> std::result::Result<Rc<Source>, Obstacle> {
        if let Some(source) = self.checks.attempts.sources.get(&(callee, entry)) {
            return Ok(source.clone());
        }
        let open = Obstacle::Open(callee.key());
        let Callee::Defined(id) = callee else { return Err(open) };
        let procedure = self.procedure(callee);
        let [(_, definition)] = &self.program[procedure].definitions[..] else { return Err(open) };
        let wrapper = definition.wrapper(entry);
        let source = Source::of(
            id,
            &definition.traits,
            &definition.clauses,
            wrapper.as_deref().map(|it| (entry, it)),
        )?;
        Ok(self.checks.attempts.sources.entry((callee, entry)).or_insert(source.into()).clone())
    }
}

impl Machine {
    /// The plan for a check in a module's text, and the arguments of its root.
    pub(in crate::runtime::engine) fn plan<'a>(
        &mut self,
        module: ModuleIndex,
        call: &'a Call,
    ) -> Option<(Rc<LoadedPlan>, Vec<&'a Term>)> {
        let module = self.program.linkage(module).module;
        let (key, inputs) = VersionKey::of_check(call, module, self).ok()?;
        if !self.checks.attempts.plans.contains_key(&key) {
            let builtins = self.program.builtins;
            let plan = Plan::of(key.clone(), self, builtins).ok();
            // A plan without a walk runs faster than the plain check, also if it has no table.
            let has_table = |plan: &Plan| plan.versions.iter().any(|it| it.layout.is_some());
            let plan = plan.filter(|plan| plan.walk.is_none() || has_table(plan));
            let loaded = plan.map(|plan| self.load_plan(plan));
            self.checks.attempts.plans.insert(key.clone(), loaded);
        }
        let loaded = self.checks.attempts.plans[&key].clone()?;
        let args = loaded.plan.root_args.iter().map(|&index| inputs[index]).collect();
        Some((loaded, args))
    }

    /// Whether a goal in a module's text reads no state and has no effect.
    pub(in crate::runtime::engine) fn is_pure(&mut self, module: ModuleIndex, goal: &Goal) -> bool {
        let (module, builtins) = (self.program.linkage(module).module, self.program.builtins);
        plan::is_pure(goal, module, self, builtins)
    }

    fn load_plan(&mut self, plan: Plan) -> Rc<LoadedPlan> {
        let code = plan.versions.iter().map(|version| {
            let table = version.layout.and_then(|layout| self.table_of(&version.key, layout));
            let entry = self.code.arena.link();
            VersionCode { entry, recording: table.map(|table| self.recording(table, entry)) }
        });
        let (code, root): (Vec<VersionCode>, _) = (code.collect(), plan.root);
        let entry = code[root].entry;
        let may_lift =
            code[root].recording.is_some() && plan.versions[root].arity <= MOST_ARGUMENTS;
        let start = if may_lift { self.code.arena.link() } else { entry };
        let loaded = Rc::new(LoadedPlan { code, plan, start });
        for (index, code) in loaded.code.iter().enumerate() {
            let mut defer =
                |link, body| self.defer(link, Job::Version(loaded.clone(), index, body));
            match code.recording {
                None => defer(code.entry, Body::Unrecorded),
                Some(Recording { bodies, .. }) => {
                    defer(bodies.recorded, Body::Recorded);
                    defer(bodies.unrecorded, Body::Unrecorded);
                    defer(bodies.measured, Body::Measured);
                }
            }
        }
        if may_lift {
            let lifting = self.lazily(Job::Version(loaded.clone(), root, Body::Lifting));
            start.set(Assembler::single(&mut self.code.arena, Start { entry, lifting }));
        }
        loaded
    }

    fn table_of(&mut self, key: &VersionKey, layout: Layout) -> Option<Table> {
        let checks = &mut self.checks;
        let values = (layout.inputs, layout.output_count());
        let new = || checks.memo.new_table(&mut self.memory, layout.node_cells, values);
        *checks.attempts.tables.entry((key.clone(), layout)).or_insert_with(new)
    }

    /// Makes the instructions of a table, and points `entry` at the one that recalls.
    fn recording(&mut self, table: Table, entry: Link) -> Recording {
        let (arena, give_up) = (&mut self.code.arena, self.stubs.give_up);
        let [recorded, unrecorded, measured, record] = [(); 4].map(|()| arena.link());
        let bodies = Bodies { recorded, unrecorded, measured };
        macro_rules! for_one_of {
            ($(($inputs:literal, $outputs:literal))*) => {
                match (table.inputs(), table.width() - table.inputs()) {
                    $(($inputs, $outputs) => {
                        entry.set(Assembler::single(arena, Recall::<$inputs, $outputs> { table, bodies, give_up }));
                        Assembler::single(arena, Record::<$inputs, $outputs, { $inputs + $outputs }> { table, give_up })
                    })*
                    _ => {
                        entry.set(Assembler::single(arena, Recall::<MANY, 0> { table, bodies, give_up }));
                        Assembler::single(arena, Record::<MANY, 0, 0> { table, give_up })
                    }
                }
            };
        }
        record.set(for_one_of!(
            (0, 0)(0, 1)(0, 2)(0, 3)(0, 4)(1, 0)(1, 1)(1, 2)(1, 3)(2, 0)(2, 1)(2, 2)(3, 0)(3, 1)
        ));
        Recording { table, bodies, record }
    }

    /// The code that ends a measured body.
    pub(in crate::runtime::engine) fn measured_record(&mut self, table: Table) -> Link {
        let link = self.code.arena.link();
        link.set(Assembler::single(&mut self.code.arena, Run(RecordMeasured(table))));
        link
    }

    /// The node and the values in the first registers, resolved.
    #[inline(always)]
    fn node_and_values(&self, table: Table) -> (Cell, [Cell; MOST_PARAMETERS]) {
        let (mut values, registers) =
            ([Cell::NIL; MOST_PARAMETERS], self.memory.arguments(1 + table.width()));
        values.iter_mut().zip(&registers[1..]).for_each(|(value, it)| *value = it.resolved());
        (registers[0].resolved(), values)
    }

    /// All of [`Recall`]. Returns where control goes.
    pub(in crate::runtime::engine) fn recall(&mut self, table: Table, bodies: Bodies) -> Pc {
        let (node, values) = self.node_and_values(table);
        if !node.is_compound() {
            return bodies.unrecorded.get();
        }
        let (inputs, outputs) = values[..table.width()].split_at(table.inputs());
        let slot = table.find(node, table.width());
        let is_same =
            |slot: &TableSlot| (0..inputs.len()).all(|it| inputs[it].is_evidently(slot.value(it)));
        if let Some(slot) = slot.filter(is_same) {
            for (index, &output) in (inputs.len()..).zip(outputs) {
                self.memory.bind(output, slot.value(index));
            }
            return self.leave_version(self.memory.choice, slot.has_alternatives());
        }
        let is_on_heap = self.memory.is_on_heap(node);
        let may_overflow =
            (slot.is_some() || !is_on_heap) && (table.has_credit() || self.memory.is_sampled());
        if may_overflow {
            let found = self.checks.memo.find_overflow(&self.memory, table, node, inputs);
            table.add_credit(if found.is_some() { CREDIT_PER_HIT } else { -1 });
            if let Some(entry) = found {
                let recorded = &entry.values[inputs.len()..];
                outputs
                    .iter()
                    .zip(recorded)
                    .for_each(|(&output, &value)| self.memory.bind(output, value));
                return self.leave_version(self.memory.choice, entry.has_alternatives);
            }
        }
        let body = match self.memory.skips_record(self.memory.frame) {
            false if may_overflow => bodies.measured,
            false if is_on_heap && slot.is_none() => bodies.recorded,
            _ => bodies.unrecorded,
        };
        body.get()
    }

    /// All of [`Record`]. `work` is the count of calls that the answer took, if it was measured.
    pub(in crate::runtime::engine) fn record(&mut self, table: Table, work: Option<u64>) -> Pc {
        let (node, values) = self.node_and_values(table);
        let values = &values[..table.width()];
        // SAFETY: the clause noted this level, and its own cuts go no further back.
        let level = unsafe { ChoicePoint::at_level(self.memory.get(Reg::nth(1 + values.len()))) };
        let (memo, has_alternatives) = (&mut self.checks.memo, self.memory.choice != level);
        if values.iter().all(|value| !value.is_var()) {
            if work.is_some_and(|work| memo.is_worth_overflow(work)) {
                memo.record_overflow(&mut self.memory, table, (node, values), has_alternatives);
            } else if self.memory.is_on_heap(node)
                && (work.is_none() || !may_outlive_attempt(node, level))
            {
                memo.record(&mut self.memory, table, (node, values), has_alternatives);
            }
        }
        self.leave_version(level, has_alternatives)
    }

    fn leave_version(&mut self, level: ChoicePoint, has_alternatives: bool) -> Pc {
        if has_alternatives {
            let (frame, top, stub) = (self.memory.frame, self.memory.top, self.stubs.give_up);
            // SAFETY: these are the current frame and top, and the callers' levels exist.
            unsafe { self.memory.give_up_on_redo(level, frame, top, stub) };
        }
        self.memory.continuation
    }

    /// Runs a remembered walk of a whole term, and lifts the entries that it has made.
    fn walk_whole<T>(
        &mut self,
        term: Cell,
        walk: impl FnOnce(&mut Memo, &mut Registers, &mut u64) -> T,
    ) -> T {
        let (checks, start, mut steps) = (&mut self.checks, self.memory.trail, 0);
        let result = walk(&mut checks.memo, &mut self.memory, &mut steps);
        checks.steps += if self.options.stats { steps } else { 0 };
        if self.memory.trail >= start.wrapping_add(FEWEST_LIFTED) {
            checks.memo.lift(&mut self.memory, start, &[term]);
        }
        result
    }

    fn is_remembered_ground(&mut self, term: Cell) -> bool {
        let walk = |memo: &mut Memo, registers: &mut Registers, steps: &mut u64| {
            memo.is_ground(registers, term, steps)
        };
        !term.is_var() && (!term.is_compound() || self.walk_whole(term, walk))
    }
}

/// The length of a list, for [`AttemptStep::Length`](crate::base::ir::AttemptStep::Length).
pub fn length(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let length = machine
        .walk_whole(args[0], |memo, registers, steps| memo.length(registers, args[0], steps));
    Ok(machine.unify(args[1], Cell::small(length.ok_or(GIVE_UP)?)))
}

/// Whether backtracking past the running attempt may keep a node. Its slot is then not overwritten,
/// since undoing that would lose the old entry too, and a loop of retries would lose them all.
fn may_outlive_attempt(node: Cell, level: ChoicePoint) -> bool {
    let attempt = level.chain().take(8).find(|it| it.open_scope() == Some(ScopeKind::Attempt));
    attempt.is_none_or(|attempt| attempt.record().previous.protects(node))
}

/// Ends the attempt of a check on an old term. The arguments are those of its root.
pub fn lift(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let start = machine.memory.choice.record().trail;
    machine.checks.memo.lift(&mut machine.memory, start, args);
    Ok(true)
}

pub fn give_up(_: &mut Machine, _: &[Cell]) -> Result<bool> {
    Err(GIVE_UP)
}

pub fn require_ground(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    if machine.is_remembered_ground(args[0]) { Ok(true) } else { Err(GIVE_UP) }
}

/// Unifies its argument with the count of calls so far.
pub fn count_calls(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    Ok(machine.unify(args[0], Cell::small(machine.calls() as i64)))
}

pub fn start_counting(machine: &mut Machine, _: &[Cell]) -> Result<bool> {
    machine.checks.attempts.calls_before = machine.calls();
    Ok(true)
}

pub fn stop_counting(machine: &mut Machine, _: &[Cell]) -> Result<bool> {
    // A plain check around this one counts these calls itself.
    if machine.checks.running_properties.is_empty() {
        machine.checks.steps += machine.calls() - machine.checks.attempts.calls_before;
    }
    Ok(true)
}

/// Records that the plain check of a pure property has passed. On ground terms it always will. The
/// arguments are the id of the root's table, and the root's arguments.
pub fn remember(machine: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (table, node) = (machine.checks.memo.table(args[0].small_value() as usize), args[1]);
    if node.is_compound() && args[1..].iter().all(|&arg| machine.is_remembered_ground(arg)) {
        let (memo, memory) = (&mut machine.checks.memo, &mut machine.memory);
        match memory.is_on_heap(node) {
            true => memo.record(memory, table, (node, &args[2..]), true),
            false => memo.record_overflow(memory, table, (node, &args[2..]), true),
        }
    }
    Ok(true)
}
