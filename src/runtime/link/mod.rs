//! Links objects into a program, and runs goals in it.

mod order;
mod outcome;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use order::LinkError;
pub use outcome::Outcome;

use crate::base::ModuleId;
use crate::base::ir::{Import, PredKey};
use crate::base::object::Object;
use crate::runtime::builtins::standard::{State, parse_goal, show};
pub use crate::runtime::engine::Stats;
use crate::runtime::engine::{Cell, Ending, Machine, Options};

/// Answers are cut short below this depth.
const ANSWER_DEPTH: usize = 1000;

pub struct Settings {
    /// The bytes that the heap, the stack, the trail and unfinished `findall/3` calls may use.
    pub stack_limit: usize,
    /// Whether every check counts its steps.
    pub stats: bool,
    /// The standard streams and the program's arguments.
    pub state: State,
    /// Another thread may set it, to stop the running goal. It is cleared when that happens.
    pub interrupt: Arc<AtomicBool>,
    /// Goals are interrupted once the program has made about so many calls.
    pub call_limit: Option<u64>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            stack_limit: 1 << 30,
            stats: false,
            state: State::default(),
            interrupt: Arc::default(),
            call_limit: None,
        }
    }
}

/// A loaded program. Its database and streams last from one goal to the next.
pub struct Session {
    machine: Box<Machine>,
    /// In the order of their initialization.
    objects: Vec<Arc<Object>>,
    /// The module in which goals from outside stand.
    client: ModuleId,
    main: ModuleId,
}

impl Session {
    /// `objects` are `main` and all that it imports, in any order.
    pub fn new(
        objects: &[Arc<Object>],
        main: ModuleId,
        settings: Settings,
    ) -> Result<Session, LinkError> {
        let objects = order::imports_first(objects, main)?;
        let Settings { stack_limit, stats, mut state, interrupt, call_limit } = settings;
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
        let options = Options { stack_limit, stats, interrupt, call_limit };
        let machine = Machine::new(&loaded, options, state)
            .map_err(|cause| LinkError::Memory { limit: stack_limit, cause })?;
        Ok(Session { machine, objects, client: client.linkage.module, main })
    }

    /// Runs the `initialization` goals. One that fails is passed over.
    pub fn initialize(&mut self) -> Outcome {
        for object in &self.objects {
            for goal in &object.initialization {
                match self.machine.solve_clause(object.linkage.module, goal) {
                    Ending::Success | Ending::Failure => {}
                    ending => return Outcome::of(&mut self.machine, ending),
                }
            }
        }
        Outcome::of(&mut self.machine, Ending::Success)
    }

    /// Runs `main/0`, or else `main/1` on the arguments. `None` if neither is exported.
    pub fn run_main(&mut self, arguments: &[String]) -> Option<Outcome> {
        let machine = &mut *self.machine;
        let arity = (0..2).find(|&arity| machine.offers(self.main, PredKey::new("main", arity)))?;
        machine.reset();
        let atoms: Vec<Cell> = arguments.iter().map(|text| machine.atom(text).cell()).collect();
        let list = machine.list(&atoms);
        let goal = machine.term("main", &[list][..arity]);
        let ending = machine.solve(self.client, goal, Cell::NIL);
        Some(Outcome::of(machine, ending))
    }

    /// Reads a goal, which runs as a client of the main module. The error is a syntax error.
    pub fn query(&mut self, text: &str) -> Result<Query<'_>, String> {
        self.machine.reset();
        let (goal, variables) = parse_goal(&mut self.machine, text)?;
        let (names, cells): (Vec<String>, Vec<Cell>) = variables.into_iter().unzip();
        let progress = Progress::Ready { goal, variables: self.machine.list(&cells) };
        Ok(Query { session: self, names, progress })
    }

    /// For a caller that builds its own goals, and answers for what they may reach.
    pub fn machine(&mut self) -> &mut Machine {
        self.machine.keep_all_atoms();
        &mut self.machine
    }

    pub fn stats(&self) -> Stats {
        self.machine.stats()
    }

    pub fn state(&mut self) -> &mut State {
        &mut self.machine.state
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

/// A goal whose answers are asked for one at a time.
pub struct Query<'a> {
    session: &'a mut Session,
    names: Vec<String>,
    progress: Progress,
}

enum Progress {
    Ready { goal: Cell, variables: Cell },
    Answered,
    Over,
}

impl Query<'_> {
    /// After anything but a success there are no more answers.
    pub fn next_answer(&mut self) -> Outcome {
        let machine = &mut *self.session.machine;
        let ending = match self.progress {
            Progress::Ready { goal, variables } => {
                machine.solve(self.session.client, goal, variables)
            }
            Progress::Answered => machine.solve_again(),
            Progress::Over => Ending::Failure,
        };
        self.progress =
            if matches!(ending, Ending::Success) { Progress::Answered } else { Progress::Over };
        Outcome::of(machine, ending)
    }

    /// Each named variable with its value in the last answer. One that is still unbound is left
    /// out, unless it has become the same as an earlier one.
    pub fn bindings(&self) -> Vec<(String, String)> {
        let machine = &*self.session.machine;
        let mut values = Vec::new();
        if matches!(self.progress, Progress::Answered) {
            machine.kept().walk_list(|value| values.push(value));
        }
        let pairs = || values.iter().copied().zip(self.names.iter().map(String::as_str));
        let mut unbound: Vec<(Cell, &str)> = Vec::new();
        for (value, name) in pairs().filter(|(value, _)| value.is_var()) {
            if unbound.iter().all(|&(earlier, _)| earlier != value) {
                unbound.push((value, name));
            }
        }
        let shown = pairs().filter(|pair| !unbound.contains(pair));
        shown
            .map(|(value, name)| (name.into(), show(machine, value, &unbound, Some(ANSWER_DEPTH))))
            .collect()
    }

    /// False if there is certainly no further answer.
    pub fn may_have_more(&self) -> bool {
        match self.progress {
            Progress::Ready { .. } => true,
            Progress::Answered => self.session.machine.has_alternatives(),
            Progress::Over => false,
        }
    }

    pub fn state(&mut self) -> &mut State {
        self.session.state()
    }
}
