//! Which files a check of a tree takes in, and where the project's root is.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;

use crate::common::Project;
use crate::support::*;

/// A project in which each file has one finding, so that the report shows which were checked.
fn marked(paths: &[&str]) -> Project {
    Project::new(&paths.iter().map(|&path| (path, "p(Lonely).\n")).collect::<Vec<_>>())
}

fn checked(project: &Project, args: &[&str]) -> Vec<String> {
    let report = project.check_json(args);
    items(&report["diagnostics"]).map(|finding| text(&finding["file"]).to_owned()).collect()
}

#[test]
fn ignored_and_hidden_files_are_left_out_unless_named() {
    let project = marked(&["a.pl", "out/b.pl", "x/c.gen.pl", "x/keep.gen.pl", "y/keep.gen.pl"]);
    project.write(".hidden/d.pl", "p(Lonely).\n");
    project.write("notes.txt", "p(Lonely).\n");
    project.write(".gitignore", "/out/\n*.gen.pl\n");
    project.write("x/.gitignore", "!keep.gen.pl\n");
    assert_eq!(checked(&project, &[]), ["a.pl", "x/keep.gen.pl"]);
    assert_eq!(checked(&project, &["out", "x/c.gen.pl"]), ["out/b.pl", "x/c.gen.pl"]);
}

#[test]
fn the_ignore_files_above_a_tree_count_up_to_the_top_of_the_repository() {
    let project = marked(&["repo/src/a.pl", "repo/src/b.pl", "repo/src/c.pl"]);
    project.write(".gitignore", "a.pl\n");
    project.write("repo/.git/HEAD", "");
    project.write("repo/.gitignore", "src/b.pl\n");
    assert_eq!(checked(&project, &["repo/src"]), ["a.pl", "c.pl"]);
}

#[test]
fn links_are_followed_but_lead_to_no_file_twice() {
    let project = marked(&["app/real/a.pl", "outside/b.pl"]);
    symlink("..", project.path("app/real/loop")).unwrap();
    symlink("real", project.path("app/alias")).unwrap();
    symlink("../outside", project.path("app/vendor")).unwrap();
    symlink("nowhere", project.path("app/dangling.pl")).unwrap();
    symlink("itself.pl", project.path("app/itself.pl")).unwrap();
    project.write("app/user.pl", ":- ensure_loaded('alias/loop/alias/a').\n");
    assert_eq!(checked(&project, &["app"]), ["real/a.pl", "vendor/b.pl"]);
}

#[test]
fn includes_and_packages_are_not_modules_of_their_own() {
    let project = Project::new(&[
        ("a.pl", ":- module(a, [p/0], [.(ops)]).\n:- include(part).\nq(_).\n"),
        ("part.pl", "p :- q(x likes y).\n"),
        ("ops.pl", ":- package(ops).\n:- op(700, xfx, likes).\n"),
    ]);
    for args in [&[][..], &["a.pl", "ops.pl", "part.pl"]] {
        let report = project.check_json(args);
        assert_eq!((total(&report), findings(&report)), (1, vec![]));
    }
}

#[test]
fn files_that_only_include_one_another_are_still_checked() {
    let project = Project::new(&[("a.pl", ":- include(b).\n"), ("b.pl", ":- include(a).\n")]);
    assert_eq!(findings(&project.check_json(&[])), ["b.pl:1 include-cycle"]);
}

#[test]
fn the_root_is_the_nearest_folder_with_a_configuration() {
    let project = marked(&["src/deep/a.pl"]);
    assert_eq!(checked(&project, &["src/deep/a.pl"]), ["a.pl"]);
    assert_eq!(checked(&project, &["src"]), ["deep/a.pl"]);
    assert!(project.path("src/deep/.ciaobuild").is_dir() && !project.path(".ciaobuild").exists());
    project.write("ciaobuild.toml", "");
    assert_eq!(checked(&project, &["src/deep/a.pl"]), ["src/deep/a.pl"]);
    assert!(project.path(".ciaobuild").is_dir());
}

#[test]
fn a_tree_may_hold_many_modules_of_one_name_and_paths_with_spaces() {
    let project = Project::new(&[]);
    for folder in ["one", "twö more"] {
        project.write(format!("{folder}/stack.pl"), STACK);
        project.write(format!("{folder}/main.pl"), MAIN);
    }
    let report = project.check_json(&[]);
    assert_eq!((total(&report), findings(&report)), (4, vec![]));
    assert_eq!(project.run("twö more/main.pl", &[]).success(), "1\n");
}

#[test]
fn a_name_that_is_not_utf8_is_one_finding() {
    let project = Project::new(&[("a.pl", "a.\n")]);
    project.write(OsStr::from_bytes(b"caf\xe9.pl"), "b.\n");
    assert_has(&project.ciaobuild(&["check"]).expect_code(2).stdout, "its name is not UTF-8");
}

#[test]
fn an_empty_tree_is_clean_and_a_missing_one_is_bad_usage() {
    let project = Project::new(&[]);
    assert_has(&project.ciaobuild(&["check"]).success(), "0 modules");
    assert_has(&project.ciaobuild(&["check", "gone"]).expect_code(2).stderr, "cannot read gone");
}

#[test]
fn a_part_of_a_module_is_not_read_alone_for_want_of_an_alias() {
    let whole = ":- module(whole, [], []).\n:- op(700, xfx, to).\n:- include(library(sub/part)).\n";
    let project = Project::new(&[
        ("whole.pl", whole),
        ("libs/sub/part.pl", "route(a to b).\n"),
        ("libs/other/part.pl", "route(a to b).\n"),
    ]);
    let alone = "libs/other/part.pl:1 syntax-error";
    assert_eq!(findings(&project.check_json(&[])), [alone, "whole.pl:3 unresolved-import"]);
    assert_eq!(findings(&project.check_json(&["--lib-path", "libs"])), [alone]);
}
