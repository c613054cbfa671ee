//! What is computed again after an edit, by salsa's own account.

use std::collections::BTreeSet;
use std::fs;
use std::sync::{Arc, Mutex};

use salsa::plumbing::{AsId, FromId};
use salsa::{Database as _, DatabaseKeyIndex, EventKind};
use tempfile::TempDir;

use super::db::{Database, Db, file};
use super::files::{File, Origin};
use super::{Interrupt, Interrupted, Want, Workspace, all_rules};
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

struct Session {
    workspace: Workspace,
    executed: Arc<Mutex<Vec<DatabaseKeyIndex>>>,
}

fn project() -> TempDir {
    let folder = TempDir::with_prefix("ciaobuild-test-").unwrap();
    for (name, text) in [("counter", COUNTER), ("client", CLIENT), ("bystander", BYSTANDER)] {
        fs::write(folder.path().join(format!("{name}.pl")), text).unwrap();
    }
    folder
}

impl Session {
    fn open(folder: &TempDir, cache: CacheChoice) -> Session {
        Session::spying(folder, cache, |_| {})
    }

    /// `spy` is told of each query that is about to run.
    fn spying(folder: &TempDir, cache: CacheChoice, spy: fn(DatabaseKeyIndex)) -> Session {
        let request = Request { paths: vec![folder.path().into()], cache, ..Request::default() };
        let project = Project::load(&request, all_rules()).unwrap();
        let executed: Arc<Mutex<Vec<_>>> = Arc::default();
        let log = executed.clone();
        let log = Box::new(move |event: salsa::Event| {
            if let EventKind::WillExecute { database_key } = event.kind {
                spy(database_key);
                log.lock().unwrap().push(database_key);
            }
        });
        let db = Database::new(&project, Origin::Disk, Interrupt::default(), Some(log));
        Session { workspace: Workspace::new(request, project, db).unwrap(), executed }
    }

    /// A project that has been built once, with nothing on disk to fall back on.
    fn built() -> (TempDir, Session) {
        let folder = project();
        let mut session = Session::open(&folder, CacheChoice::Off);
        session.build();
        (folder, session)
    }

    /// Each query that the build ran on a file of the project, as `query(file)`.
    fn build(&mut self) -> BTreeSet<String> {
        self.workspace.refresh().unwrap();
        self.workspace.build(Want::Findings).unwrap();
        let db = self.workspace.db();
        let paths = db.shared().files.paths();
        let described =
            std::mem::take(&mut *self.executed.lock().unwrap()).into_iter().map(|key| {
                let path = paths.iter().find(|&&path| file(db, path).as_id() == key.key_index())?;
                Some(format!("{}({path})", db.ingredient_debug_name(key.ingredient_index())))
            });
        described.flatten().collect()
    }
}

fn write(folder: &TempDir, path: &str, text: String) {
    fs::write(folder.path().join(path), text).unwrap();
}

#[test]
fn a_cold_build_runs_each_stage_as_a_query() {
    let folder = project();
    let ran = Session::open(&folder, CacheChoice::Off).build();
    let stages =
        "parsed module_interface resolved analysis escaping_terms specialized instrumented";
    for stage in stages.split(' ') {
        assert!(ran.contains(&format!("{stage}(counter.pl)")), "{stage} is not in {ran:?}");
    }
}

#[test]
fn no_change_runs_nothing_even_with_errors() {
    let (folder, mut session) = Session::built();
    assert_eq!(session.build(), BTreeSet::new());
    write(&folder, "counter.pl", COUNTER.to_owned());
    assert_eq!(session.build(), BTreeSet::new());
}

#[test]
fn an_edit_to_a_body_or_a_comment_runs_queries_on_that_module_alone() {
    for edited in [COUNTER.replace("+ 1", "+ 2"), format!("% Counts.\n\n{COUNTER}")] {
        let (folder, mut session) = Session::built();
        write(&folder, "counter.pl", edited);
        let ran = session.build();
        assert!(ran.contains("instrumented(counter.pl)"), "{ran:?}");
        assert!(ran.iter().all(|query| query.ends_with("(counter.pl)")), "{ran:?}");
    }
}

#[test]
fn a_changed_assertion_has_its_importer_analysed_again() {
    let (folder, mut session) = Session::built();
    write(&folder, "counter.pl", COUNTER.replace("int(N)", "num(N)").replace("int(M)", "num(M)"));
    let ran = session.build();
    assert!(ran.contains("analysis(client.pl)"), "{ran:?}");
    assert!(!ran.iter().any(|query| query.contains("bystander")), "{ran:?}");
}

#[test]
fn a_warm_disk_cache_spares_every_stage() {
    let folder = project();
    Session::open(&folder, CacheChoice::InProject).build();
    let mut session = Session::open(&folder, CacheChoice::InProject);
    session.workspace.build(Want::Findings).unwrap();
    let db = session.workspace.db();
    let executed = session.executed.lock().unwrap();
    // The standard library's queries count here too.
    let ran: BTreeSet<_> =
        executed.iter().map(|key| db.ingredient_debug_name(key.ingredient_index())).collect();
    assert!(ran.contains("compiled"), "{ran:?}");
    assert!(["parsed", "resolved", "analysis"].iter().all(|it| !ran.contains(*it)), "{ran:?}");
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
    session.executed.lock().unwrap().clear();
    let build = session.workspace.build(Want::Findings).unwrap();
    assert_eq!(build.modules.iter().filter(|module| module.was_rebuilt).count(), 3);
    let compiled = session.build().into_iter().filter(|query| query.starts_with("compiled("));
    assert!((1..3).contains(&compiled.count()));
}

#[test]
fn a_panic_is_one_finding_on_its_file_and_other_modules_are_still_built() {
    let folder = project();
    let mut session = Session::spying(&folder, CacheChoice::Off, |key| {
        let is_doomed = salsa::with_attached_database(|db| {
            db.ingredient_debug_name(key.ingredient_index()) == "analysis"
                && File::from_id(key.key_index()).path(db) == "counter.pl"
        });
        assert!(is_doomed != Some(true), "on purpose");
    });
    let build = session.workspace.build(Want::Findings).unwrap();
    let [(file, diagnostic)] = &build.failures[..] else { panic!("{:?}", build.failures) };
    assert_eq!((file.as_str(), diagnostic.code.as_str()), ("counter.pl", "internal-error"));
    assert!(build.has_panicked && diagnostic.message.ends_with("on purpose"));
    assert_eq!(Vec::from_iter(build.modules.iter().map(|it| it.id.name())), ["bystander"]);
}
