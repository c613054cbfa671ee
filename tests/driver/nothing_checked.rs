//! A command that checked, compared or tested nothing says so.

use crate::common::Project;
use crate::support::*;

#[test]
fn finding_no_module_is_a_warning() {
    let broken = ("src/a.pl", "bad(");
    let trees: [&[(&str, &str)]; 5] = [
        &[],
        &[broken, (".gitignore", "*\n")],
        &[broken, ("ciaobuild.toml", "exclude = [\"src\"]\n")],
        &[broken, ("ciaobuild.toml", "sources = []\n")],
        &[("ops.pl", ":- package(ops).\n")],
    ];
    for files in trees {
        let project = Project::new(files);
        for args in [&["check"][..], &["check", "--format", "json"], &["build"], &["test"]] {
            let stderr = project.ciaobuild(args).expect_code(0).stderr;
            assert!(stderr.starts_with("warning: no module was found"), "{files:?}: {stderr}");
        }
    }
    assert_eq!(stack_project().ciaobuild(&["check"]).stderr, "");
}

#[test]
fn finding_no_test_is_a_warning() {
    let project = stack_project();
    assert_has(&project.ciaobuild(&["test"]).expect_code(0).stderr, "nothing was tested");
    assert_eq!(project.ciaobuild(&["test", "--generate", "2"]).stderr, "");
}

#[test]
fn a_baseline_that_guards_nothing_is_a_warning() {
    let project = stack_project();
    let compare = || project.ciaobuild(&["check", "--baseline", "proofs"]).expect_code(0).stderr;
    let unrelated = "ciaobuild baseline 1\nother.pl p/1 success checked none int(A)\n";
    for text in ["ciaobuild baseline 1\n", unrelated, ""] {
        project.write("proofs", text);
        assert_has(&compare(), "nothing was compared");
    }
    let update = ["check", "--baseline", "proofs", "--update-baseline"];
    assert_eq!(project.ciaobuild(&update).expect_code(0).stderr, "");
    assert_eq!(compare(), "");
}

#[test]
fn a_program_that_cannot_start_fails_its_generated_tests() {
    let cases = [
        ("throw(ball)", "failed"),
        ("halt(1)", "failed"),
        ("(atom_codes(A, \"a\"), p(A))", "failed"),
        ("halt", "skipped"),
        ("count(2100000)", "skipped"),
    ];
    for (goal, status) in cases {
        let text = format!(
            ":- module(a, [p/1], [assertions]).\n:- initialization({goal}).\n\
             :- pred p(X) : int(X).\np(_).\n\
             count(0) :- !.\ncount(N) :- M is N - 1, count(M).\n"
        );
        let project = Project::new(&[("a.pl", &text)]);
        let output = project.ciaobuild(&["test", "--generate", "5", "--format", "json"]);
        let report = output.expect_code(i32::from(status == "failed")).json();
        assert_eq!(report["tests"][0]["status"], status, "{goal}: {report}");
    }
}
