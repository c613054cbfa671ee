//! Cold, warm and watched checks agree after each of many random changes.

use std::fs::{self, File};

use fastrand::Rng;

use crate::common::Project;
use crate::support::*;

const MODULES: usize = 7;
const STEPS: usize = 30;

/// The two paths at which `use_module(mN)` finds a module.
fn paths(index: usize) -> [String; 2] {
    [format!("m{index}.pl"), format!("m{index}/m{index}.pl")]
}

/// The text of a module whose proofs rest on its imports, which may be missing or form a cycle.
fn random_module(index: usize, random: &mut Rng) -> String {
    let mut text = "% A comment.\n".repeat(random.usize(..3));
    text += &format!(":- module(m{index}, [value{index}/1], [assertions]).\n");
    let other = (index + random.usize(1..MODULES)) % MODULES;
    let import = ["use_module", "reexport"][random.usize(..2)];
    text += &format!(":- {import}('{}m{other}').\n", ["", "", "../"][random.usize(..3)]);
    if random.bool() {
        let property = ["int", "atm", "num"][random.usize(..3)];
        text += &format!(":- pred value{index}(X) => {property}(X).\n");
    }
    text += &match random.usize(..7) {
        0 => format!("value{index}(1).\n"),
        1 => format!("value{index}(one).\n"),
        2 => format!("value{index}(X) :- shared(X).\n:- include(shared).\n"),
        3 => format!("value{index}(X) :- value{other}(Y), X is Y + 1.\n"),
        4 => format!("value{index}(X) :- value{other}(X.\n"),
        _ => format!("value{index}(X) :- value{other}(X).\n"),
    };
    text
}

/// Makes one random change to the project, and returns a description of it.
fn change(project: &Project, random: &mut Rng) -> String {
    let index = random.usize(..MODULES);
    let [flat, nested] = paths(index);
    let (here, there) = if project.path(&flat).exists() { (flat, nested) } else { (nested, flat) };
    let (path, exists) = (project.path(&here), project.path(&here).exists());
    match random.usize(..9) {
        0 if exists => {
            fs::remove_file(&path).unwrap();
            let _ = fs::remove_dir(project.path(format!("m{index}")));
            format!("delete {here}")
        }
        1 if exists => {
            fs::create_dir_all(project.path(&there).parent().unwrap()).unwrap();
            fs::rename(&path, project.path(&there)).unwrap();
            format!("rename {here}")
        }
        2 | 3 if exists => {
            let (text, time) = (project.read(&here), path.metadata().unwrap().modified().unwrap());
            let swaps = [("int(", "atm("), ("atm(", "int("), ("(X)", "(Z)"), ("(1)", "(Z)")];
            let swap = swaps.into_iter().find(|(old, _)| text.contains(old));
            let (old, new) = swap.unwrap_or(("value", "eulav"));
            project.write(&here, text.replacen(old, new, 1));
            File::open(&path).unwrap().set_modified(time).unwrap();
            format!("edit {here}, keeping its size and time")
        }
        4 => {
            project.write("shared.pl", ["shared(1).\n", "\nshared(a).\n"][random.usize(..2)]);
            "edit the include".into()
        }
        5 => {
            project.write("saving.tmp", random_module(index, random));
            fs::rename(project.path("saving.tmp"), project.path(format!("m{index}.pl"))).unwrap();
            format!("save m{index}.pl by rename")
        }
        _ => {
            let path = if exists { here } else { there };
            project.write(&path, random_module(index, random));
            format!("write {path}")
        }
    }
}

fn agree_at_each_step(seed: u64, jobs: &str) {
    let mut random = Rng::with_seed(seed);
    let project = Project::new(&[]);
    for index in 0..MODULES {
        project.write(&paths(index)[0], random_module(index, &mut random));
    }
    // One watcher has only its database, the other shares the cache with the warm runs.
    let flags = [["-j", jobs, "--no-cache"], ["-j", jobs, "--quiet"]];
    let mut watchers = flags.map(|flags| Watcher::checking(&project, &flags)).map(|watcher| {
        let first = stable(watcher.round());
        (watcher, first)
    });
    let mut changes_seen = 0;
    for step in 0..STEPS {
        println!("seed {seed}, step {step}: {}", change(&project, &mut random));
        let cold = stable(project.check_json(&["--no-cache", "-j", "1"]));
        assert_eq!(stable(project.check_json(&["-j", jobs])), cold);
        for (watcher, last) in watchers.iter_mut().filter(|(_, last)| *last != cold) {
            *last = stable(watcher.round_where(|round| stable(round.clone()) == cold));
            changes_seen += 1;
        }
    }
    assert!(changes_seen > STEPS, "most changes should show in the report");
}

#[test]
fn with_one_job() {
    agree_at_each_step(1, "1");
}

#[test]
fn with_two_jobs() {
    agree_at_each_step(2, "2");
}
