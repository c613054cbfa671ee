//! The goals that control the debugger. They are no predicates: such a goal gets here only if nothing
//! of its name is in scope, so a program keeps its own `trace/0` or `spy/1`.

use std::fmt;

use super::{Mode, PORTS, Settings};
use crate::base::ir::{Call, Callee, Goal, PredKey};
use crate::base::object::Object;
use crate::base::resolution::Form;
use crate::base::{ModuleId, Name};
use crate::runtime::engine::{Atom, Cell, Machine, Result, View};

pub fn is_command(key: PredKey) -> bool {
    matches!(
        key.parts(),
        ("trace" | "notrace" | "debug" | "nodebug" | "debugging" | "nospyall", 0)
            | ("spy" | "nospy" | "leash", 1)
    )
}

fn turns_on(key: PredKey) -> bool {
    matches!(key.parts(), ("trace" | "debug", 0) | ("spy", 1))
}

/// Whether a module calls an undefined predicate that turns the debugger on.
pub fn module_starts_tracing(object: &Object) -> bool {
    let clauses = object.predicates.iter().flat_map(|it| &it.clauses).chain(&object.initialization);
    let mut is_found = false;
    for clause in clauses {
        clause.body.walk(&mut |goal| {
            is_found |= matches!(goal, Goal::Call(Call { callee: Callee::Late(key), .. }) if turns_on(*key));
        });
    }
    is_found
}

/// Whether a goal that was just read in `module`, or one inside its control constructs, turns the
/// debugger on.
pub(in crate::runtime::link) fn goal_starts_tracing(
    machine: &Machine,
    goal: Cell,
    module: ModuleId,
) -> bool {
    let mut waiting = vec![(goal, false)];
    while let Some((goal, is_qualified)) = waiting.pop() {
        let (name, args) = match goal.resolved().view() {
            View::Atom(name) => (name, Vec::new()),
            View::Compound(term) => (term.name, term.args().collect()),
            _ => continue,
        };
        let key = PredKey::new(machine.text(name), args.len());
        if turns_on(key) && (is_qualified || !machine.visible_in(module).contains(&key)) {
            return true;
        }
        if name == Atom::COLON || Form::of(key).is_some() {
            waiting.extend(args.into_iter().map(|arg| (arg, name == Atom::COLON)));
        }
    }
    false
}

/// Predicates by their name, and maybe their module and arity.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct SpyPoint {
    module: Option<Name>,
    name: Name,
    arity: Option<u32>,
}

impl SpyPoint {
    pub fn on(callee: Callee) -> SpyPoint {
        let PredKey { name, arity } = callee.key();
        SpyPoint { module: module_of(callee), name, arity: Some(arity) }
    }

    pub fn covers(&self, callee: Callee) -> bool {
        self.includes(&SpyPoint::on(callee))
    }

    fn includes(&self, other: &SpyPoint) -> bool {
        self.name == other.name
            && (self.arity.is_none() || self.arity == other.arity)
            && (self.module.is_none() || self.module == other.module)
    }

    /// Reads `Name`, `Name/Arity` or `Name//Arity`, each with or without a module.
    fn read(machine: &mut Machine, term: Cell) -> Result<SpyPoint> {
        let name_of = |machine: &mut Machine, term| {
            machine.expect_atom(term).map(|atom| Name::new(machine.text(atom)))
        };
        let split = |term: Cell| {
            term.as_compound(Atom::COLON).map_or((None, term), |[m, it]| (Some(m), it))
        };
        let (outer, indicator) = split(term);
        let (name, arity) =
            match (indicator.as_compound(Atom::SLASH), indicator.as_compound(machine.atom("//"))) {
                (Some([name, arity]), _) => (name, Some(machine.expect_integer(arity)?)),
                (_, Some([name, arity])) => {
                    (name, Some(machine.expect_integer(arity)?.saturating_add(2)))
                }
                _ => (indicator, None),
            };
        let (inner, name) = split(name);
        let arity = arity.map(u32::try_from).transpose();
        let (Ok(arity), false) = (arity, name.is_compound()) else {
            return Err(machine.type_error("predicate_indicator", term));
        };
        let module = outer.or(inner).map(|module| name_of(machine, module)).transpose()?;
        Ok(SpyPoint {
            module: module.filter(|it| *it != "user"),
            name: name_of(machine, name)?,
            arity,
        })
    }
}

fn module_of(callee: Callee) -> Option<Name> {
    if let Callee::Defined(id) = callee { Some(id.module.name()) } else { None }
}

impl fmt::Display for SpyPoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.module.iter().try_for_each(|module| write!(f, "{module}:"))?;
        write!(f, "{}", self.name)?;
        self.arity.iter().try_for_each(|arity| write!(f, "/{arity}"))
    }
}

impl Settings {
    pub(super) fn run(&mut self, machine: &mut Machine, goal: Cell) -> Result<()> {
        let (name, argument) = match goal.view() {
            View::Compound(term) => (term.name, term.arg(0)),
            _ => (machine.expect_atom(goal)?, Cell::NIL),
        };
        let is_list = argument == Cell::NIL || argument.as_cons().is_some();
        let items = if is_list { machine.expect_list(argument)? } else { vec![argument] };
        match &*machine.shared_text(name) {
            "trace" => self.set_mode(Mode::Trace),
            "notrace" if !self.spy_points.is_empty() => self.set_mode(Mode::Debug),
            "notrace" | "nodebug" => self.set_mode(Mode::Off),
            "debug" => self.set_mode(Mode::Debug),
            "nospyall" => self.spy_points.clear(),
            "spy" => items.into_iter().try_for_each(|item| self.spy(machine, item))?,
            "nospy" => {
                for item in items {
                    let point = SpyPoint::read(machine, item)?;
                    self.spy_points.retain(|it| !point.includes(it));
                }
            }
            "leash" => self.leash = leash(machine, &items)?,
            _ => self.show_settings(),
        }
        Ok(())
    }

    fn spy(&mut self, machine: &mut Machine, term: Cell) -> Result<()> {
        let point = SpyPoint::read(machine, term)?;
        let mut found = machine.all_predicates();
        found.retain(|&callee| point.covers(callee));
        if found.is_empty() {
            return Err(machine.existence_error("procedure", term));
        }
        // A bare name means the program's own predicates, if it has any.
        let has_own = found.iter().any(|callee| !callee.is_standard());
        for callee in found.into_iter().filter(|callee| !(has_own && callee.is_standard())) {
            let point = SpyPoint::on(callee);
            if !self.spy_points.contains(&point) {
                self.spy_points.push(point);
                self.console.show(&format!("% Spy point on {point}"));
            }
        }
        if self.mode == Mode::Off {
            self.set_mode(Mode::Debug);
        }
        Ok(())
    }

    fn show_settings(&mut self) {
        self.console.show(match self.mode {
            Mode::Off => "% The debugger is off",
            Mode::Debug => "% Goals run until a spy point",
            Mode::Trace => "% Goals are traced",
        });
        for point in &self.spy_points {
            self.console.show(&format!("% Spy point on {point}"));
        }
    }
}

/// The ports that the names stand for.
fn leash(machine: &mut Machine, names: &[Cell]) -> Result<[bool; PORTS.len()]> {
    let mut ports = [false; PORTS.len()];
    for &term in names {
        let name = machine.expect_atom(term)?;
        match (
            machine.text(name),
            PORTS.iter().position(|it| it.to_lowercase() == machine.text(name)),
        ) {
            (_, Some(index)) => ports[index] = true,
            ("all" | "full", _) => ports.fill(true),
            ("none" | "off", _) => {}
            _ => return Err(machine.domain_error("port", term)),
        }
    }
    Ok(ports)
}
