//! The loaded program: a module of imports that exists only in memory, and its session.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::keyboard::ProgramInput;
use super::tracer::StandardConsole;
use crate::base::Name;
use crate::base::ir::PredKey;
use crate::base::object::Object;
use crate::driver::pipeline::{Build, Workspace, link};
use crate::runtime::{Console, Debugger, Outcome, ProgramState, Query, Session, SessionSettings};
use crate::tools::report::program_text;

/// The path of the module of imports, which diagnostics show.
const TOP_LEVEL: &str = "<top level>";

/// Builds a file and all that it imports. If they do not compile, it prints why and gives `None`.
pub type Builder<'a> = &'a dyn Fn(&mut Workspace, Name) -> Option<Build>;

/// The modules that the user has loaded, and the session that runs goals against them.
pub struct TopLevelProgram<'a> {
    workspace: Workspace,
    build: Builder<'a>,
    stack_limit: usize,
    interrupt: Arc<AtomicBool>,
    debugger: Debugger,
    /// The text of each import directive.
    imports: Vec<String>,
    /// The linked program. It is `None` until something has compiled.
    loaded: Option<Loaded>,
}

struct Loaded {
    session: Session,
    objects: Vec<Arc<Object>>,
}

impl<'a> TopLevelProgram<'a> {
    pub fn new(
        workspace: Workspace,
        build: Builder<'a>,
        stack_limit: usize,
        imports: Vec<String>,
    ) -> TopLevelProgram<'a> {
        TopLevelProgram {
            workspace,
            build,
            stack_limit,
            interrupt: Arc::default(),
            debugger: Debugger::interactive(Box::new(StandardConsole)),
            imports,
            loaded: None,
        }
    }

    /// The flag that stops the running goal when it is set.
    pub(super) fn interrupt(&self) -> Arc<AtomicBool> {
        self.interrupt.clone()
    }

    pub(super) fn start(&mut self) -> Outcome {
        self.link(self.imports.clone())
    }

    pub(super) fn is_loaded(&self) -> bool {
        self.loaded.is_some()
    }

    /// Lets goals run without the imports, which the next `make` tries again.
    pub(super) fn start_empty(&mut self) {
        let imports = self.imports.clone();
        self.link(Vec::new());
        self.imports = imports;
    }

    /// Loads again what has changed on disk. If that does not compile, the old program stays as it
    /// was.
    pub(super) fn make(&mut self) -> Outcome {
        self.load(Vec::new())
    }

    /// Adds imports and loads what has changed. If that does not compile, the old program stays as
    /// it was.
    pub(super) fn load(&mut self, more: Vec<String>) -> Outcome {
        if let Err(error) = self.workspace.refresh() {
            return Outcome::Error(error.0);
        }
        let mut imports = self.imports.clone();
        imports.retain(|import| !more.contains(import));
        imports.extend(more);
        self.link(imports)
    }

    fn link(&mut self, imports: Vec<String>) -> Outcome {
        let path = Name::new(TOP_LEVEL);
        let directives: String = imports.iter().map(|import| format!(":- {import}.\n")).collect();
        self.workspace.set_overlay(path, Some(&format!(":- module(_, []).\n{directives}")));
        let found = self.workspace.inspect(path).parsed().imports.clone();
        if let Some(import) = found.iter().find(|it| it.path.is_none() && !it.is_implicit) {
            return Outcome::Error(format!("cannot find `{}`", import.spec));
        }
        let Some(build) = (self.build)(&mut self.workspace, path) else { return Outcome::Failure };
        let own = build.module_at(path).expect("it was built");

        let objects = build.objects();
        if self.loaded.as_ref().is_some_and(|loaded| loaded.objects == objects) {
            return Outcome::Success;
        }
        let input = Box::new(ProgramInput::new(self.interrupt.clone()));
        let console = Console { input, ..Console::default() };
        let top_level = own.object.as_ref().expect("it was asked for");
        let mut also_seen = top_level.linkage.imports.clone();
        also_seen.retain(|import| {
            found.iter().any(|it| !it.is_implicit && it.path == Some(import.module.path()))
        });
        let settings = SessionSettings {
            also_seen,
            debugger: Some(self.debugger.clone()),
            stack_limit: self.stack_limit,
            state: ProgramState::new(console, vec!["ciaobuild".into()]),
            interrupt: self.interrupt.clone(),
            text: program_text(&self.workspace, &build),
            ..SessionSettings::default()
        };
        let session = match link(&build, path, settings) {
            Ok(session) => session,
            Err(message) => return Outcome::Error(message),
        };
        self.imports = imports;
        let session = &mut self.loaded.insert(Loaded { session, objects }).session;
        self.interrupt.store(false, Ordering::Relaxed);
        let outcome = session.initialize();
        session.state().start_line();
        outcome
    }

    /// Starts a query from the text of a goal. The error is a message for the user.
    pub(super) fn query(&mut self, text: &str) -> Result<Query<'_>, String> {
        self.interrupt.store(false, Ordering::Relaxed);
        let loaded = self.loaded.as_mut().ok_or("no program is loaded")?;
        loaded.session.query(text).map_err(|message| format!("syntax error: {message}"))
    }

    pub(super) fn session(&mut self) -> Option<&mut Session> {
        self.loaded.as_mut().map(|loaded| &mut loaded.session)
    }

    /// Whether goals may stop at ports, so that the input may hold the tracer's actions.
    pub(super) fn is_debugging(&self) -> bool {
        self.debugger.is_on()
    }

    /// The names of the predicates that a goal can call.
    pub(super) fn names(&self) -> Rc<BTreeSet<Name>> {
        Rc::new(
            self.visible()
                .map(|key| key.name)
                .filter(|name| !name.as_str().starts_with('$'))
                .collect(),
        )
    }

    /// Whether a goal of this name without arguments calls a predicate.
    pub(super) fn defines(&self, name: &str) -> bool {
        self.visible().any(|key| key.parts() == (name, 0))
    }

    fn visible(&self) -> impl Iterator<Item = PredKey> {
        self.loaded.iter().flat_map(|loaded| loaded.session.visible())
    }
}
