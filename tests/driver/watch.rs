//! `--watch`, as files come, change and go.

use std::fs;
use std::os::unix::fs::symlink;

use crate::common::Project;
use crate::support::*;

const SINGLETON: &str = "p(Lonely).\n";

#[test]
fn each_round_is_one_line_that_names_what_was_rebuilt() {
    let project = stack_project();
    let watcher = Watcher::checking(&project, &[]);
    assert_eq!(rebuilt(&watcher.round()), ["main", "stack"]);
    project.write("stack.pl~", format!("\n{STACK}"));
    fs::rename(project.path("stack.pl~"), project.path("stack.pl")).unwrap();
    let round = watcher.round();
    assert_eq!(rebuilt(&round), ["stack"]);
    assert_eq!(condition(&round, "push/3", "calls")["line"], 10);
}

#[test]
fn what_changes_nothing_starts_no_round() {
    let project = Project::new(&[("a.pl", "a.\n"), (".gitignore", "build/\n")]);
    let watcher = Watcher::checking(&project, &[]);
    watcher.round();
    project.write("notes.txt", "not Prolog");
    project.write("build/b.pl", SINGLETON);
    project.write("same", "a.\n");
    fs::rename(project.path("same"), project.path("a.pl")).unwrap();
    // Long enough for those to have had a round of their own.
    std::thread::sleep(std::time::Duration::from_millis(200));
    project.write("new", SINGLETON);
    fs::rename(project.path("new"), project.path("c.pl")).unwrap();
    assert_eq!(findings(&watcher.round()), ["c.pl:1 singleton-variable"]);
}

#[test]
fn folders_come_and_go_and_come_again() {
    let project = Project::new(&[("a.pl", "a.\n")]);
    let watcher = Watcher::checking(&project, &[]);
    watcher.round();
    for _ in 0..2 {
        project.write("deep/er/b.pl", "b.\n");
        watcher.round_where(|round| total(round) == 2);
        project.write("deep/er/b.pl", SINGLETON);
        watcher.round_where(|round| findings(round) == ["deep/er/b.pl:1 singleton-variable"]);
        fs::remove_dir_all(project.path("deep")).unwrap();
        watcher.round_where(|round| total(round) == 1);
    }
}

#[test]
fn a_folder_swapped_for_another_is_still_watched() {
    let project = Project::new(&[("src/a.pl", "a.\n"), (".next/a.pl", "\np(Lonely).\n")]);
    let watcher = Watcher::checking(&project, &[]);
    watcher.round();
    fs::rename(project.path("src"), project.path(".previous")).unwrap();
    fs::rename(project.path(".next"), project.path("src")).unwrap();
    watcher.round_where(|round| findings(round) == ["src/a.pl:2 singleton-variable"]);
    project.write("src/a.pl", SINGLETON);
    watcher.round_where(|round| findings(round) == ["src/a.pl:1 singleton-variable"]);
}

#[test]
fn the_configuration_is_read_again_and_a_mistake_in_it_is_survived() {
    let project = Project::new(&[("a.pl", SINGLETON), ("b.pl", "b.\n")]);
    let watcher = Watcher::checking(&project, &[]);
    assert_eq!(findings(&watcher.round()).len(), 1);
    project.write("ciaobuild.toml", "[diagnostics]\nsingleton-variable = \"off\"\n");
    watcher.round_where(|round| findings(round).is_empty());
    project.write("ciaobuild.toml", "exlude = []\n");
    watcher.error_with("exlude");
    project.write("ciaobuild.toml", "exclude = [\"b.pl\"]\n");
    watcher.round_where(|round| total(round) == 1);
    project.write(".gitignore", "a.pl\n");
    watcher.round_where(|round| total(round) == 0);
}

#[test]
fn imports_from_outside_the_project_are_watched_even_before_they_exist() {
    let project = Project::new(&[("app/a.pl", &module("a", &["'../shared/lib/b'"]))]);
    let watcher = Watcher::checking(&project, &["app"]);
    assert_eq!(findings(&watcher.round()), ["a.pl:2 unresolved-import"]);
    project.write("shared/lib/b.pl", module("b", &[]));
    watcher.round_where(|round| total(round) == 2 && findings(round).is_empty());
    project.write("shared/lib/b.pl", ":- module(b, [], []).\n");
    watcher.round_where(|round| findings(round) == ["a.pl:3 undefined-predicate"]);
}

#[test]
fn the_target_of_a_link_is_watched() {
    let project = Project::new(&[("app/b.pl", "b.\n"), ("store/text", "a.\n")]);
    symlink("../store/text", project.path("app/a.pl")).unwrap();
    let watcher = Watcher::checking(&project, &["app"]);
    watcher.round();
    project.write("store/text", SINGLETON);
    watcher.round_where(|round| findings(round) == ["a.pl:1 singleton-variable"]);
}

#[test]
fn a_named_file_may_vanish_for_a_while() {
    let project = Project::new(&[("a.pl", "a.\n")]);
    let watcher = Watcher::checking(&project, &["a.pl"]);
    watcher.round();
    fs::remove_file(project.path("a.pl")).unwrap();
    watcher.error_with("cannot read a.pl");
    project.write("a.pl", SINGLETON);
    watcher.round_where(|round| findings(round) == ["a.pl:1 singleton-variable"]);
}

#[test]
fn run_ends_a_program_that_waits_and_survives_one_that_halts_or_does_not_compile() {
    let program =
        |word: &str, then: &str| format!("main :- write({word}), nl, flush_output, {then}.\n");
    let project = Project::new(&[("main.pl", &program("first", "read(_)"))]);
    let save = |text: String| {
        project.write("saving", text);
        fs::rename(project.path("saving"), project.path("main.pl")).unwrap();
    };
    let watcher = Watcher::start(&project, &["run", "main.pl"]);
    assert_eq!(watcher.line(), "first");
    save(program("second", "halt(4)"));
    assert_eq!(watcher.line(), "second");
    watcher.error_with("exit status: 4");
    save(program("third", "("));
    watcher.error_with("does not compile");
    save(program("fourth", "true"));
    assert_eq!(watcher.line(), "fourth");
}

#[test]
fn build_keeps_the_cache_warm() {
    let project = stack_project();
    let watcher = Watcher::start(&project, &["build", "--format", "json"]);
    watcher.round();
    project.edit("main.pl", "push(1", "push(2");
    watcher.round_where(|round| rebuilt(round) == ["main"] && findings(round).is_empty());
    assert_eq!(rebuilt(&project.check_json(&[])), [""; 0]);
}

/// Counts how often the system has woken any of its threads.
#[cfg(target_os = "linux")]
#[test]
fn an_idle_watcher_does_nothing() {
    let project = stack_project();
    let watcher = Watcher::checking(&project, &[]);
    watcher.round();
    let wake_ups = || -> Vec<String> {
        let threads = fs::read_dir(format!("/proc/{}/task", watcher.child.id())).unwrap().flatten();
        let statuses = threads.filter_map(|it| fs::read_to_string(it.path().join("status")).ok());
        // The watcher's own thread also hears of others' files in the folders above the project.
        let ours = statuses.filter(|status| !status.starts_with("Name:\tnotify"));
        ours.map(|status| status.lines().filter(|line| line.contains("ctxt")).collect()).collect()
    };
    let is_still = |_| {
        let before = wake_ups();
        std::thread::sleep(std::time::Duration::from_millis(600));
        before == wake_ups()
    };
    assert!((0..20).any(is_still));
}
