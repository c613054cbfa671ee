//! `--watch`, as links are pointed elsewhere, their targets appear, and the baseline changes.

use std::fs;

use crate::common::Project;
use crate::support::*;

const SINGLETON: &str = "p(Lonely).\n";

/// Gives the watcher time to deal with all that has happened, so that the next change stands alone.
fn let_it_settle() {
    std::thread::sleep(std::time::Duration::from_millis(200));
}

#[test]
fn each_link_on_the_way_to_the_given_path_may_be_repointed() {
    for path in ["given", "given/src", "given/src/a.pl"] {
        let project = Project::new(&[("v1/src/a.pl", "a.\n"), ("v2/src/a.pl", SINGLETON)]);
        link(&project, "links/current", "../v1");
        link(&project, "given", "links/current");
        let watcher = Watcher::checking(&project, &[path]);
        assert_eq!(findings(&watcher.round()).len(), 0);
        link(&project, "links/current", "../v2");
        watcher.round_where(|round| findings(round).len() == 1);
        link(&project, "given", "v1");
        watcher.round_where(|round| findings(round).is_empty());
        link(&project, "given", "v3");
        watcher.error_with("cannot read");
        project.write("v3/src/a.pl", SINGLETON);
        watcher.round_where(|round| findings(round).len() == 1);
    }
}

#[test]
fn an_import_or_a_library_is_followed_through_a_chain_of_links() {
    for (import, config, flags) in [
        ("'../lib/b'", "", &[][..]),
        ("library(b)", "lib-paths = [\"../lib\"]", &[]),
        ("library(b)", "", &["--lib-path", "lib"]),
    ] {
        let project = Project::new(&[
            ("app/a.pl", &module("a", &[import])),
            ("app/ciaobuild.toml", config),
            ("v1/b.pl", &module("b", &[])),
            ("v2/b.pl", ":- module(b, [], []).\n"),
        ]);
        link(&project, "links/current", "../v1");
        link(&project, "lib", "links/current");
        let watcher = Watcher::checking(&project, &[&["app"], flags].concat());
        assert_eq!(findings(&watcher.round()).len(), 0);
        link(&project, "links/current", "../v2");
        watcher.round_where(|round| findings(round) == ["a.pl:3 undefined-predicate"]);
        link(&project, "v2/b.pl", "../store/b.pl");
        watcher.round_where(|round| findings(round) == ["a.pl:2 unresolved-import"]);
        project.write("store/b.pl", module("b", &[]));
        watcher.round_where(|round| findings(round).is_empty());
    }
}

#[test]
fn a_link_in_the_tree_counts_once_its_target_appears() {
    let project = Project::new(&[("app/a.pl", "a.\n")]);
    link(&project, "app/b.pl", "../files/text");
    link(&project, "app/loop", "loop");
    let watcher = Watcher::checking(&project, &["app"]);
    assert_eq!(total(&watcher.round()), 1);
    let_it_settle();
    project.write("files/text", "b.\n");
    watcher.round_where(|round| total(round) == 2);
    link(&project, "app/more", "../folders/more");
    let_it_settle();
    project.write("folders/more/c.pl", "c.\n");
    watcher.round_where(|round| total(round) == 3);
}

#[test]
fn a_library_folder_that_the_configuration_names_may_appear_later() {
    let project = Project::new(&[("app/a.pl", &module("a", &["library(b)"]))]);
    let watcher = Watcher::checking(&project, &["app"]);
    watcher.round();
    project.write("app/ciaobuild.toml", "lib-paths = [\"../shared/lib\"]\n");
    watcher.error_with("../shared/lib");
    project.write("shared/lib/b.pl", module("b", &[]));
    watcher.round_where(|round| findings(round).is_empty());
}

const PROVED: &str = ":- module(a, [p/1], [assertions]).\n:- pred p(X) => int(X).\np(1).\n";

#[test]
fn the_baseline_is_read_again_when_it_appears_changes_or_is_repointed() {
    let project = Project::new(&[("app/a.pl", PROVED)]);
    let update =
        |path| project.ciaobuild(&["check", "app", "--baseline", path, "--update-baseline"]);
    let has_regression = |round: &_| findings(round) == ["a.pl:2 baseline-regression"];
    update("strict").success();
    project.edit("app/a.pl", "p(1)", "p(X) :- read(X)");
    let watcher = Watcher::checking(&project, &["app", "--baseline", "ci/base"]);
    watcher.error_with("does not exist");
    fs::create_dir(project.path("ci")).unwrap();
    update("ci/base").success();
    watcher.round_where(|round| findings(round).is_empty());
    link(&project, "ci/base", "../strict");
    watcher.round_where(has_regression);
    update("strict").success();
    watcher.round_where(|round| findings(round).is_empty());
}

#[test]
fn writing_the_baseline_starts_no_round() {
    let project = Project::new(&[("a.pl", PROVED)]);
    let watcher = Watcher::checking(&project, &["--baseline", "base", "--update-baseline"]);
    watcher.round();
    let_it_settle();
    project.write("new", "b.\n");
    fs::rename(project.path("new"), project.path("b.pl")).unwrap();
    assert_eq!(total(&watcher.round()), 2);
}
