//! What a build computes, and how often: salsa's queries, and the stages that run again outside
//! them because their results were released.

use std::collections::BTreeMap;
use std::fs;
use std::sync::{Arc, Mutex};

use salsa::plumbing::AsId;
use salsa::{Database as _, DatabaseKeyIndex, EventKind};
use tempfile::TempDir;

use super::db::{Database, Db, Observer, file};
use super::files::Origin;
use super::{Interrupt, Interrupted, Want, Workspace, all_rules};
use crate::base::Name;
use crate::driver::project::{CacheChoice, Project, Request};

const COUNTER: &str = "\
:- module(counter, [next/2], [assertions]).
:- pred next(N, M) : int(N) => int(M).
next(N, M) :- M is N + 1.
";

const CLIENT: &str = "\
:- module(client, [two/1], [assertions]).
:- use_module(counter).
:- pred two(N) => int(N).
two(N) :- next(1, N).
";

const BYSTANDER: &str = ":- module(bystander, [p/0], []).\np :- undefined.\n";

const TRANSIENT_STAGES: [&str; 3] = ["parsed", "resolved", "checked"];

struct Session {
    workspace: Workspace,
    log: Arc<Mutex<Log>>,
}

#[derive(Default)]
struct Log {
    queries: Vec<DatabaseKeyIndex>,
    stages: Vec<(&'static str, Name)>,
}

/// How often each query or stage ran on each file, keyed as `query(file)`.
type Executions = BTreeMap<String, usize>;

fn project() -> TempDir {
    let folder = TempDir::with_prefix("ciaobuild-test-").unwrap();
    for (name, text) in [("counter", COUNTER), ("client", CLIENT), ("bystander", BYSTANDER)] {
        fs::write(folder.path().join(format!("{name}.pl")), text).unwrap();
    }
    folder
}

impl Session {
    fn open(folder: &TempDir, cache: CacheChoice) -> Session {
        Session::spying(folder, cache, |_, _| {})
    }

    /// Opens a session that calls `spy` before each transient stage.
    fn spying(folder: &TempDir, cache: CacheChoice, spy: fn(&str, Name)) -> Session {
        let request = Request { paths: vec![folder.path().into()], cache, ..Request::default() };
        let project = Project::load(&request, all_rules()).unwrap();
        let log: Arc<Mutex<Log>> = Arc::default();
        let (queries, stages) = (log.clone(), log.clone());
        let observer = Observer {
            on_event: Box::new(move |event| {
                if let EventKind::WillExecute { database_key } = event.kind {
                    queries.lock().unwrap().queries.push(database_key);
                }
            }),
            on_stage: Box::new(move |stage, module| {
                spy(stage, module);
                stages.lock().unwrap().stages.push((stage, module));
            }),
        };
        let db = Database::new(&project, Origin::Disk, Interrupt::default(), Some(observer));
        Session { workspace: Workspace::new(request, project, db).unwrap(), log }
    }

    /// A project that has been built once, with nothing on disk to fall back on.
    fn built() -> (TempDir, Session) {
        let folder = project();
        let mut session = Session::open(&folder, CacheChoice::Off);
        session.build();
        (folder, session)
    }

    fn build(&mut self) -> Executions {
        self.workspace.refresh().unwrap();
        self.workspace.build(Want::Findings).unwrap();
        self.take_executions()
    }

    /// What ran on the project's files since the last call, and the stages that ran on any file.
    fn take_executions(&mut self) -> Executions {
        let Log { queries, stages } = std::mem::take(&mut *self.log.lock().unwrap());
        let db = self.workspace.db();
        let paths = db.shared().files.paths();
        let queries = queries.into_iter().filter_map(|key| {
            let path = paths.iter().find(|&&path| file(db, path).as_id() == key.key_index())?;
            let query = db.ingredient_debug_name(key.ingredient_index());
            (!TRANSIENT_STAGES.contains(&&*query)).then(|| format!("{query}({path})"))
        });
        let mut executions = Executions::new();
        for name in queries.chain(stages.iter().map(|(stage, path)| format!("{stage}({path})"))) {
            *executions.entry(name).or_default() += 1;
        }
        executions
    }
}

fn assert_nothing_ran_twice(ran: &Executions) {
    assert!(ran.values().all(|&count| count == 1), "{ran:?}");
}

fn write(folder: &TempDir, path: &str, text: String) {
    fs::write(folder.path().join(path), text).unwrap();
}

#[test]
fn a_cold_build_runs_each_stage_once() {
    let folder = project();
    let ran = Session::open(&folder, CacheChoice::Off).build();
    for stage in ["parsed", "module_interface", "resolved", "checked", "compiled"] {
        assert!(ran.contains_key(&format!("{stage}(counter.pl)")), "{stage} is not in {ran:?}");
    }
    assert_nothing_ran_twice(&ran);
}

#[test]
fn a_released_stage_that_runs_again_is_counted() {
    let (_folder, mut session) = Session::built();
    session.workspace.inspect("counter.pl".into());
    let expected = [("parsed(counter.pl)".into(), 1), ("resolved(counter.pl)".into(), 1)];
    assert_eq!(session.take_executions(), Executions::from(expected));
}

#[test]
fn no_change_runs_nothing_even_with_errors() {
    let (folder, mut session) = Session::built();
    assert_eq!(session.build(), Executions::new());
    write(&folder, "counter.pl", COUNTER.to_owned());
    assert_eq!(session.build(), Executions::new());
}

#[test]
fn an_edit_to_a_body_or_a_comment_runs_queries_on_that_module_alone() {
    for edited in [COUNTER.replace("+ 1", "+ 2"), format!("% Counts.\n\n{COUNTER}")] {
        let (folder, mut session) = Session::built();
        write(&folder, "counter.pl", edited);
        let ran = session.build();
        assert!(ran.contains_key("checked(counter.pl)"), "{ran:?}");
        assert_nothing_ran_twice(&ran);
        assert!(ran.keys().all(|query| query.ends_with("(counter.pl)")), "{ran:?}");
    }
}

#[test]
fn a_changed_assertion_has_its_importer_analysed_again() {
    let (folder, mut session) = Session::built();
    write(&folder, "counter.pl", COUNTER.replace("int(N)", "num(N)").replace("int(M)", "num(M)"));
    let ran = session.build();
    assert!(ran.contains_key("checked(client.pl)"), "{ran:?}");
    assert_nothing_ran_twice(&ran);
    assert!(!ran.keys().any(|query| query.contains("bystander")), "{ran:?}");
}

#[test]
fn a_warm_disk_cache_spares_every_stage() {
    let folder = project();
    Session::open(&folder, CacheChoice::InProject).build();
    let ran = Session::open(&folder, CacheChoice::InProject).build();
    assert!(ran.contains_key("compiled(counter.pl)"), "{ran:?}");
    // The standard library's stages count here too.
    let is_stage = |name: &String| TRANSIENT_STAGES.iter().any(|stage| name.starts_with(stage));
    assert!(!ran.keys().any(is_stage), "{ran:?}");
}

#[test]
fn an_interrupted_build_keeps_what_it_finished_and_still_reports_it() {
    let folder = project();
    let mut session = Session::open(&folder, CacheChoice::Off);
    let interrupt = session.workspace.interrupt().clone();
    let after_one = move |done, _| {
        if done == 1 {
            interrupt.raise()
        }
    };
    session.workspace.set_progress(Arc::new(after_one));
    assert_eq!(session.workspace.build(Want::Findings).err(), Some(Interrupted));

    session.workspace.set_progress(Arc::new(|_, _| {}));
    session.workspace.interrupt().clear();
    session.take_executions();
    let build = session.workspace.build(Want::Findings).unwrap();
    assert_eq!(build.modules.iter().filter(|module| module.was_rebuilt).count(), 3);
    let compiled = session.build().into_keys().filter(|query| query.starts_with("compiled("));
    assert!((1..3).contains(&compiled.count()));
}

#[test]
fn a_panic_is_one_finding_on_its_file_and_other_modules_are_still_built() {
    let folder = project();
    let mut session = Session::spying(&folder, CacheChoice::Off, |stage, module| {
        assert!(stage != "checked" || module != "counter.pl", "on purpose");
    });
    let build = session.workspace.build(Want::Findings).unwrap();
    let [(file, diagnostic)] = &build.failures[..] else { panic!("{:?}", build.failures) };
    assert_eq!((file.as_str(), diagnostic.code.as_str()), ("counter.pl", "internal-error"));
    assert!(build.has_panicked && diagnostic.message.ends_with("on purpose"));
    assert_eq!(Vec::from_iter(build.modules.iter().map(|it| it.id.name())), ["bystander"]);
}
