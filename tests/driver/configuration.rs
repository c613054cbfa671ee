//! `ciaobuild.toml`, and the comments that silence a diagnostic.

use crate::common::Project;
use crate::support::*;

#[test]
fn a_mistake_is_named_with_its_line() {
    let project = Project::new(&[("a.pl", "a.\n")]);
    let cases = [
        ("\nsourcse = []\n", "ciaobuild.toml:2: unknown key `sourcse`"),
        ("mode = \"fast\"\n", "ciaobuild.toml:1: unknown variant `fast`"),
        ("sources = [\".\",\n \"gone\"]\n", "ciaobuild.toml:2: cannot read `gone`"),
        ("exclude = [\"a{\"]\n", "ciaobuild.toml:1: error parsing glob 'a{'"),
        ("[aliases]\nx = [\".\", \"gone\"]\n", "ciaobuild.toml:2: cannot read `gone`"),
        ("[aliases]\nx = 1\n", "ciaobuild.toml:2: expected a folder or a list of folders"),
        ("[diagnostics]\nsingleton-varaible = \"off\"\n", "did you mean `singleton-variable`?"),
        (
            "[diagnostics]\nsingleton-variable = \"loud\"\n",
            "ciaobuild.toml:2: unknown variant `loud`",
        ),
        ("mode = \n", "ciaobuild.toml:1: "),
    ];
    for (text, message) in cases {
        project.write("ciaobuild.toml", text);
        assert_has(&project.ciaobuild(&["check"]).expect_code(2).stderr, message);
    }
}

#[test]
fn sources_and_excludes_choose_the_files() {
    let project = Project::new(&[
        ("ciaobuild.toml", "sources = [\"src\"]\nexclude = [\"./src/vendor\", \"*_old.pl\"]\n"),
        ("src/a.pl", &module("a", &["'vendor/b'"])),
        ("src/a_old.pl", "p(Lonely).\n"),
        ("src/vendor/b.pl", &(module("b", &[]) + "p(Lonely).\n")),
        ("scratch.pl", "p(Lonely).\n"),
    ]);
    let report = project.check_json(&[]);
    assert_eq!((total(&report), findings(&report)), (1, vec![]));
    let named = project.check_json(&["src/vendor/b.pl"]);
    assert_eq!(findings(&named), ["src/vendor/b.pl:3 singleton-variable"]);
}

#[test]
fn the_mode_flag_overrides_the_file() {
    let project = stack_project();
    project.write("ciaobuild.toml", "mode = \"unsafe\"\n");
    let goal = ["-g", "new(S), push(a, S, _)"];
    project.run("stack.pl", &goal).success();
    project.run("stack.pl", &[&goal[..], &["--mode", "client-safe"]].concat()).expect_code(3);
}

#[test]
fn levels_change_the_verdict_without_a_rebuild() {
    let project = Project::new(&[("a.pl", "p(Lonely).\n")]);
    project.ciaobuild(&["check"]).success();
    project.write("ciaobuild.toml", "[diagnostics]\nsingleton-variable = \"error\"\n");
    let report = project.ciaobuild(&["check", "--format", "json"]).expect_code(1).json();
    assert_eq!((text(&report["diagnostics"][0]["severity"]), rebuilt(&report)), ("error", vec![]));
    project.run("a.pl", &["-g", "p(1)"]).success();
}

#[test]
fn a_lowered_compile_error_still_stops_run() {
    let project = Project::new(&[
        ("ciaobuild.toml", "[diagnostics]\nundefined-predicate = \"off\"\n"),
        ("main.pl", ":- module(main, [main/0]).\nmain :- undefined.\n"),
    ]);
    project.ciaobuild(&["check"]).success();
    assert_has(&project.run("main.pl", &[]).expect_code(2).stderr, "undefined-predicate");
}

#[test]
fn a_comment_silences_one_code_on_one_clause() {
    let text = "\
% ciaobuild: allow(singleton-variable) since it documents the argument
above(Lonely).
loud(Lonely).
after(Lonely). % ciaobuild: allow(singleton-variable)
louder(Lonely).
inside(Lonely) :-
    %% ciaobuild: allow(unused-hide, singleton-variable)
    true.
% ciaobuild: allow(unused-hide)
other(Lonely).
quoted(Lonely, '% ciaobuild: allow(singleton-variable)').
% ciaobuild: allow(singleton)
% ciaobuild: ignore
";
    let report = Project::new(&[("a.pl", text)]).check_json(&[]);
    let singletons = [3, 5, 10, 11].map(|line| format!("a.pl:{line} singleton-variable"));
    let comments = [12, 13].map(|line| format!("a.pl:{line} bad-allow-comment"));
    assert_eq!(findings(&report), [&singletons[..], &comments].concat());
}

#[test]
fn a_configuration_below_the_root_is_reported() {
    let project = Project::new(&[
        ("a.pl", "a.\n"),
        ("sub/ciaobuild.toml", "[diagnostics]\nsingleton-variable = \"off\"\n"),
        ("sub/deep/b.pl", "b(Lonely).\n"),
    ]);
    let unread =
        ["sub/ciaobuild.toml:1 nested-configuration", "sub/deep/b.pl:1 singleton-variable"];
    for paths in [&[][..], &["a.pl", "sub"], &["a.pl", "sub/deep/b.pl"]] {
        assert_eq!(findings(&project.check_json(paths)), unread, "{paths:?}");
    }
    assert_has(&project.ciaobuild(&["check"]).success(), "sub/ciaobuild.toml");
    assert!(findings(&project.check_json(&["sub"])).is_empty());
    project.write("ciaobuild.toml", "exclude = [\"sub\"]\n");
    assert!(findings(&project.check_json(&[])).is_empty());
}
