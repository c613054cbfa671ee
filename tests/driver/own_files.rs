//! What is not the project's own source: emitted files, excluded ones, and other bundles.

use std::fs;
use std::os::unix::fs::symlink;

use crate::common::Project;
use crate::support::*;

const LONELY: &str = "p(Lonely).\n";

#[test]
fn emitted_files_are_no_sources_wherever_they_lie() {
    for target in ["swi", "ciao"] {
        let project = stack_project();
        project.write("dist/own.pl", "% Written by ciaobuild's users\np(Lonely).\n");
        project.ciaobuild(&["build", "--emit", target, "--out", "dist"]).expect_code(2);
        for _ in 0..2 {
            project.ciaobuild(&["build", "main.pl", "--emit", target, "--out", "dist"]).success();
        }
        fs::copy(project.path("dist/stack.pl"), project.path("copied.pl")).unwrap();
        let report = project.check_json(&[]);
        assert_eq!(total(&report), 3);
        assert_eq!(findings(&report), ["dist/own.pl:2 singleton-variable"]);
        assert!(!project.path("dist/.gitignore").exists());
    }
}

#[test]
fn emit_writes_through_no_link_to_a_file_that_is_not_its_own() {
    for target in ["../absent.pl", "../main.pl", ".."] {
        let project = stack_project();
        project.write("dist/.gitkeep", "");
        symlink(target, project.path("dist/stack.pl")).unwrap();
        let output = project.ciaobuild(&["build", "--emit", "swi", "--out", "dist"]);
        assert_has(&output.expect_code(2).stderr, "was not written by ciaobuild");
        assert!(project.read("main.pl") == MAIN && !project.path("absent.pl").exists());
    }
}

#[test]
fn no_link_leads_round_exclude() {
    let project = Project::new(&[
        ("app/ciaobuild.toml", "exclude = [\"/vendor/\", \"/far\", \"src/made.pl\"]\n"),
        ("app/vendor/deep/a.pl", LONELY),
        ("app/src/made.pl", LONELY),
        ("app/src/own.pl", LONELY),
        ("outside/b.pl", LONELY),
    ]);
    let links = [
        ("a_folder", "vendor"),
        ("a_subfolder", "vendor/deep"),
        ("a_file.pl", "vendor/deep/a.pl"),
        ("a_link", "a_folder"),
        ("a_src", "src"),
        ("far", "../outside"),
        ("a_far", "far"),
        ("a_far.pl", "../app/far/b.pl"),
    ];
    for (link, target) in links {
        symlink(target, project.path("app").join(link)).unwrap();
    }
    project.write("app/user.pl", ":- ensure_loaded('a_far/b').\n:- ensure_loaded(a_file).\n");
    assert_eq!(findings(&project.check_json(&["app"])), ["src/own.pl:1 singleton-variable"]);
    let named = project.check_json(&["app/a_file.pl"]);
    assert_eq!(findings(&named), ["vendor/deep/a.pl:1 singleton-variable"]);
}

#[test]
fn another_bundle_outside_the_root_is_read_but_not_reported_on() {
    let marked = |name, imports| module(name, imports) + LONELY;
    let app = "depends([dep]).\nalias_paths([app = src, shared = '../shared']).\n";
    let project = Project::new(&[
        ("app/Manifest/Manifest.pl", app),
        ("app/cmds/main.pl", &module("main", &["app(own)", "dep(util)", "shared(common)"])),
        ("app/src/own.pl", &marked("own", &["'../../near'"])),
        ("near.pl", &marked("near", &[])),
        ("shared/common.pl", &marked("common", &[])),
        ("dep/Manifest/Manifest.pl", "depends([base]).\nalias_paths([dep = src]).\n"),
        ("dep/src/util.pl", &marked("util", &["'../inner'", "library(low)"])),
        ("dep/inner.pl", &marked("inner", &[])),
        ("base/Manifest/Manifest.pl", "alias_paths([library = lib]).\n"),
        ("base/lib/low.pl", &marked("low", &[])),
    ]);
    let reported = |path| findings(&project.check_json(&[path])).join(", ");
    let own =
        |up| format!("{up}../near.pl:3 singleton-variable, {up}src/own.pl:4 singleton-variable");
    assert_eq!(reported("app"), own(""));
    assert_eq!(reported("app/cmds/main.pl"), own("../"));
    assert_eq!(findings(&project.check_json(&[])).len(), 6);

    project.write("dep/inner.pl", module("inner", &[]) + "broken(.\n");
    assert_has(&reported("app"), "../dep/inner.pl:3 broken-library");
}
