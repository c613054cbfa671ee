//! The tracer: which ports are shown, and what the user does at them.

mod commands;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use self::commands::SpyPoint;
use super::abridged::abridged;
use super::report::ProgramText;
use crate::base::ir::PredKey;
use crate::runtime::builtins::standard::{aside, show};
use crate::runtime::engine::trace::{Invocation, Port, Reply, Tracer};
use crate::runtime::engine::{Cell, Machine, Result};

pub(super) use commands::{goal_starts_tracing, is_command, module_starts_tracing};

/// The most characters of a goal at a port.
const GOAL_WIDTH: usize = 120;
const MOST_ANCESTORS: usize = 20;
const PORTS: [&str; 5] = ["Call", "Exit", "Redo", "Fail", "Exception"];

/// What the user can do at a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TraceAction {
    Creep,
    Skip,
    Up,
    Leap,
    Retry,
    Fail,
    Abort,
    NoDebug,
    Ancestors,
    Write,
    Spy,
    NoSpy,
    Help,
}

impl TraceAction {
    /// Each action with its key, its name and its meaning.
    pub const ALL: [(TraceAction, char, &str, &str); 13] = [
        (Self::Creep, 'c', "creep", "go to the next port; also Enter and Space"),
        (Self::Skip, 's', "skip", "run this goal without showing what it calls"),
        (Self::Up, 'u', "up", "run until the goal around this one ends"),
        (Self::Leap, 'l', "leap", "run until a spy point"),
        (Self::Retry, 'r', "retry", "call this goal again; its side effects stay"),
        (Self::Fail, 'f', "fail", "make this goal fail"),
        (Self::Abort, 'a', "abort", "go back to the prompt"),
        (Self::NoDebug, 'n', "nodebug", "turn the debugger off, and run on"),
        (Self::Ancestors, 'g', "ancestors", "show the goals around this one"),
        (Self::Write, 'w', "write", "show this goal whole"),
        (Self::Spy, '+', "spy", "set a spy point on this predicate"),
        (Self::NoSpy, '-', "nospy", "remove it"),
        (Self::Help, 'h', "help", "show this list; also ?"),
    ];
}

/// Where ports are shown.
pub trait TraceConsole {
    fn show(&mut self, line: &str);

    /// Shows a port, and asks what to do.
    fn ask(&mut self, line: &str) -> TraceAction;
}

/// The settings of the tracer. They outlast a session, so that a program can be loaded again.
#[derive(Clone)]
pub struct Debugger(Rc<RefCell<Settings>>);

struct Settings {
    console: Box<dyn TraceConsole>,
    /// Whether the program may give commands, and the user is asked at ports.
    is_interactive: bool,
    mode: Mode,
    /// Ports are shown only down to this depth, until one is. With 0, only spy points are.
    horizon: usize,
    spy_points: Vec<SpyPoint>,
    /// For each port, whether the user is asked there.
    leash: [bool; PORTS.len()],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Off,
    /// Goals run until a spy point.
    Debug,
    /// Goals stop at their first port.
    Trace,
}

impl Debugger {
    /// A debugger that is off until a goal such as `trace` turns it on.
    pub fn interactive(console: Box<dyn TraceConsole>) -> Debugger {
        Debugger::new(console, true, Mode::Off)
    }

    /// A debugger that shows every port, and asks nothing.
    pub fn logging(console: Box<dyn TraceConsole>) -> Debugger {
        Debugger::new(console, false, Mode::Trace)
    }

    fn new(console: Box<dyn TraceConsole>, is_interactive: bool, mode: Mode) -> Debugger {
        let (spy_points, leash) = (Vec::new(), [is_interactive; PORTS.len()]);
        let settings = Settings { console, is_interactive, mode, horizon: 0, spy_points, leash };
        Debugger(Rc::new(RefCell::new(settings)))
    }

    pub fn is_on(&self) -> bool {
        self.0.borrow().mode != Mode::Off
    }

    /// Prepares for a new goal.
    pub(super) fn restart(&self) {
        let mut settings = self.0.borrow_mut();
        let mode = settings.mode;
        settings.set_mode(mode);
    }

    pub(super) fn tracer(&self, text: Arc<dyn ProgramText>) -> Box<dyn Tracer> {
        Box::new(Attached { debugger: self.clone(), text })
    }
}

impl Settings {
    fn set_mode(&mut self, mode: Mode) {
        (self.mode, self.horizon) = (mode, if mode == Mode::Trace { usize::MAX } else { 0 });
    }

    /// Carries out an action. Returns `None` if the port is to be shown again.
    fn act(&mut self, action: TraceAction, port: Port, invocation: &Invocation) -> Option<Reply> {
        let point = invocation.callee.map(SpyPoint::on);
        match action {
            TraceAction::Retry => return Some(Reply::Retry),
            TraceAction::Fail => return Some(Reply::Fail),
            TraceAction::Abort => return Some(Reply::Abort),
            TraceAction::Skip if matches!(port, Port::Call | Port::Redo) => {
                self.horizon = invocation.depth;
            }
            TraceAction::Creep | TraceAction::Skip => {}
            TraceAction::Up => self.horizon = (invocation.depth - 1).max(1),
            TraceAction::Leap => self.horizon = 0,
            TraceAction::NoDebug => self.set_mode(Mode::Off),
            TraceAction::Spy => self.spy_points.extend(point),
            TraceAction::NoSpy => {
                self.spy_points
                    .retain(|it| invocation.callee.is_none_or(|callee| !it.covers(callee)));
            }
            TraceAction::Help => {
                for (_, key, name, meaning) in TraceAction::ALL {
                    self.console.show(&format!("     {key}  {name:10} {meaning}"));
                }
            }
            TraceAction::Ancestors | TraceAction::Write => {}
        }
        let goes_on = matches!(
            action,
            TraceAction::Creep
                | TraceAction::Skip
                | TraceAction::Up
                | TraceAction::Leap
                | TraceAction::NoDebug
        );
        goes_on.then_some(Reply::Proceed)
    }

    fn is_spied(&self, invocation: &Invocation) -> bool {
        invocation.callee.is_some_and(|callee| self.spy_points.iter().any(|it| it.covers(callee)))
    }
}

/// A debugger in one session.
struct Attached {
    debugger: Debugger,
    text: Arc<dyn ProgramText>,
}

impl Attached {
    /// The depth, the goal and its place.
    fn describe(&self, machine: &Machine, invocation: &Invocation) -> String {
        let goal = abridged(machine, invocation.goal, &[], GOAL_WIDTH).text;
        let place = invocation.location.and_then(|goal| self.text.place(&goal));
        let place = place.map(|place| format!(" at {place}")).unwrap_or_default();
        format!("({}) {goal}{place}", invocation.depth)
    }

    /// The lines that an action shows of the goals.
    fn details(
        &self,
        machine: &Machine,
        action: TraceAction,
        invocation: &Invocation,
    ) -> Vec<String> {
        match action {
            TraceAction::Write => vec![show(machine, invocation.goal, &[], None)],
            TraceAction::Ancestors => {
                let ancestors = machine.ancestors(invocation.depth).take(MOST_ANCESTORS);
                let mut lines = Vec::from_iter(ancestors.map(|it| self.describe(machine, &it)));
                let rest = invocation.depth - 1 - lines.len();
                lines.extend((rest > 0).then(|| format!("... ({rest} more)")));
                lines
            }
            _ => Vec::new(),
        }
    }
}

impl Tracer for Attached {
    fn port(&mut self, machine: &mut Machine, port: Port, invocation: &Invocation) -> Reply {
        let settings = &mut *self.debugger.0.borrow_mut();
        let is_met = settings.horizon == 0 && settings.is_spied(invocation);
        let is_farewell = invocation.depth == 1
            && settings.is_interactive
            && invocation.callee.is_some_and(|it| it.is_standard() && it.key().name == "halt");
        if settings.mode == Mode::Off
            || is_farewell
            || (invocation.depth > settings.horizon && !is_met)
        {
            return Reply::Proceed;
        }
        settings.horizon = usize::MAX;
        // What the program has written comes before the port. The end of the goal reports an error.
        _ = machine.host.state_mut().flush();
        let (index, ball) = match port {
            Port::Call => (0, None),
            Port::Exit => (1, None),
            Port::Redo => (2, None),
            Port::Fail => (3, None),
            Port::Exception(ball) => (4, Some(ball)),
        };
        aside(machine, |machine| {
            let goal = self.describe(machine, invocation);
            let ball = ball.map(|ball| abridged(machine, ball, &[], GOAL_WIDTH).text);
            let ball = ball.map(|ball| format!(" raised {ball}")).unwrap_or_default();
            loop {
                let is_spied = settings.is_spied(invocation);
                let line =
                    format!(" {} {}: {goal}{ball}", if is_spied { '*' } else { ' ' }, PORTS[index]);
                if !settings.leash[index] && !is_spied {
                    settings.console.show(&line);
                    return Reply::Proceed;
                }
                let action = settings.console.ask(&line);
                for line in self.details(machine, action, invocation) {
                    settings.console.show(&format!("     {line}"));
                }
                if let Some(reply) = settings.act(action, port, invocation) {
                    return reply;
                }
            }
        })
    }

    fn is_command(&self, key: PredKey) -> bool {
        is_command(key) && self.debugger.0.borrow().is_interactive
    }

    fn run_command(&mut self, machine: &mut Machine, goal: Cell) -> Result<()> {
        self.debugger.0.borrow_mut().run(machine, goal)
    }
}
