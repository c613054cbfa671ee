//! Where imports are looked for.

use crate::common::{Project, run_program};
use crate::support::*;

#[test]
fn a_library_path_serves_library_imports_and_is_not_reported_on() {
    let project = Project::new(&[
        ("app/a.pl", &module("a", &["library(b)", "library(more/c)"])),
        ("libs/b.pl", &(module("b", &[]) + "p(Lonely).\n")),
        ("libs/more/c/c.pl", &module("c", &[])),
    ]);
    assert_eq!(findings(&project.check_json(&["app"])).len(), 2);
    let flags = ["app", "--lib-path", "libs"];
    let report = project.check_json(&flags);
    assert_eq!((total(&report), findings(&report)), (1, vec![]));
    project.run("app/a.pl", &["--lib-path", "libs", "-g", "a"]).success();

    project.edit("libs/b.pl", "true", "undefined, missing");
    assert_eq!(findings(&project.check_json(&flags)), ["../libs/b.pl:2 broken-library"]);
    project.run("app/a.pl", &["--lib-path", "libs", "-g", "a"]).expect_code(2);
}

#[test]
fn the_standard_library_wins_except_for_files_of_the_other_library() {
    let project = Project::new(&[
        ("libs/lists.pl", &module("lists", &[])),
        ("libs/inside.pl", &module("inside", &["library(lists)"])),
        ("outside.pl", &module("outside", &["library(lists)"])),
    ]);
    let report = project.check_json(&["--lib-path", "libs"]);
    assert_eq!(findings(&report), ["outside.pl:3 undefined-predicate"]);
}

#[test]
fn aliases_come_from_the_configuration() {
    let project = Project::new(&[
        ("ciaobuild.toml", "lib-paths = [\"l\"]\n[aliases]\none = \"x\"\nmany = [\"x\", \"y\"]\n"),
        ("a.pl", &module("a", &["one(b)", "many(c)", "library(d)"])),
        ("x/b.pl", &module("b", &[])),
        ("y/c.pl", &module("c", &[])),
        ("l/d.pl", &module("d", &[])),
    ]);
    project.run("a.pl", &["-g", "a"]).success();
}

#[test]
fn aliases_come_from_a_bundle_and_from_those_that_it_depends_on() {
    let manifest = ":- bundle(app).\ndepends([core-[version>='1.20'], 'example.org/x/base']).\n\
                    alias_paths([app = 'src']).\n";
    let project = Project::new(&[
        ("app/Manifest/Manifest.pl", manifest),
        ("app/cmds/a.pl", &module("a", &["app(b)", "library(c)"])),
        ("app/src/b.pl", &module("b", &[])),
        ("base/Manifest/Manifest.pl", ":- bundle(base).\nalias_paths([library = 'lib']).\n"),
        ("base/lib/c.pl", &module("c", &[])),
    ]);
    project.run("app/cmds/a.pl", &["-g", "a"]).success();
    let report = project.check_json(&["app"]);
    assert_eq!((total(&report), findings(&report)), (2, vec![]));

    project.edit("app/Manifest/Manifest.pl", "'src'", "'moved'");
    assert_eq!(findings(&project.check_json(&["app"])), ["cmds/a.pl:2 unresolved-import"]);
}

#[test]
fn a_missing_import_passes_check_and_stops_run_only_if_it_may_be_needed() {
    let project = Project::new(&[
        ("needs_file.pl", ":- module(_, [main/0]).\n:- use_module(gone).\nmain.\n"),
        (
            "needs_library.pl",
            ":- module(_, [main/0]).\n:- use_module(library(gone)).\nmain :- p.\n",
        ),
        ("needs_nothing.pl", ":- module(_, [main/0]).\n:- use_module(library(gone)).\nmain.\n"),
    ]);
    project.ciaobuild(&["check"]).success();
    assert_has(&project.run("needs_file.pl", &[]).expect_code(2).stderr, "unresolved-import");
    project.run("needs_library.pl", &[]).expect_code(2);
    project.run("needs_nothing.pl", &[]).success();
    project.ciaobuild(&["build", "needs_file.pl"]).expect_code(1);
}

#[test]
fn run_refuses_a_module_whose_text_is_incomplete() {
    let run = |text: &str| run_program(&format!(":- module(_, [main/0]).\nmain.\n{text}"), &[]);
    assert_has(&run(":- include(gone).\n").expect_code(2).stderr, "unresolved-import");
    run(":- use_package(gone).\np(a likes b).\n").expect_code(2);
    run(":- use_package(gone).\n").success();
}

#[test]
fn a_cycle_gives_one_report_from_whichever_module_it_is_entered() {
    let text = |name: &str, other: &str| {
        format!(
            ":- module({name}, [{name}/2], [assertions]).\n:- use_module({other}).\n\
             :- pred {name}(N, M) : int(N) => int(M).\n\
             {name}(0, 0).\n{name}(N, M) :- N > 0, K is N - 1, {other}(K, M).\n"
        )
    };
    let project =
        Project::new(&[("ping.pl", &text("ping", "pong")), ("pong.pl", &text("pong", "ping"))]);
    let [first, second] =
        ["ping.pl", "pong.pl"].map(|file| project.check_json(&[file, "--no-cache"]));
    assert_eq!((total(&first), &first), (2, &second));
    assert_eq!(project.run("ping.pl", &["-g", "ping(5, M), write(M)"]).success(), "0");
}

#[test]
fn a_missing_include_stops_a_run_however_the_directive_is_laid_out() {
    for directive in ["include(missing)", "include(\n    missing)", "include( /* gone */ missing)"]
    {
        let text = format!(":- module(main, [main/0]).\n:- {directive}.\nmain :- write(ran).\n");
        assert_eq!(run_program(&text, &[]).expect_code(2).stdout, "", "{directive}");
    }
}
