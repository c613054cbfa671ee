//! `--deny-unproved` and `--baseline`.

use std::fs;

use crate::common::Project;
use crate::support::*;

const COMPARE: [&str; 2] = ["--baseline", "proofs"];
const UPDATE: [&str; 4] = ["check", "--baseline", "proofs", "--update-baseline"];

/// An edit that loses a proof: nothing is known of what is read, so an ill-formed stack may get
/// out.
const UNPROVABLE: (&str, &str) = ("new(empty).", "new(S) :- read(S).");

fn with_baseline() -> Project {
    let project = stack_project();
    project.ciaobuild(&UPDATE).success();
    project
}

#[test]
fn deny_unproved_spares_only_the_calls_conditions_of_exports() {
    let project = stack_project();
    project.ciaobuild(&["check", "--deny-unproved"]).success();
    project.edit("stack.pl", UNPROVABLE.0, UNPROVABLE.1);
    project.ciaobuild(&["check"]).success();
    let output = project.ciaobuild(&["check", "--deny-unproved", "--format", "json"]);
    assert_eq!(findings(&output.expect_code(1).json()), ["stack.pl:7 unproved-condition"]);
}

#[test]
fn the_baseline_is_sorted_text_that_moving_lines_leaves_alone() {
    let project = with_baseline();
    let baseline = project.read("proofs");
    insta::assert_snapshot!(baseline);
    let (head, top) = STACK.split_at(STACK.find(":- pred top").unwrap());
    project.write("stack.pl", head.replace(":- pred new", &format!("\n{top}\n:- pred new")));
    project.ciaobuild(&UPDATE).success();
    assert_eq!(project.read("proofs"), baseline);
    assert_eq!(findings(&project.check_json(&COMPARE)), [""; 0]);
}

#[test]
fn a_lost_proof_fails_until_it_is_accepted() {
    let project = with_baseline();
    project.edit("stack.pl", UNPROVABLE.0, UNPROVABLE.1);
    let output = project.ciaobuild(&["check", "--baseline", "proofs"]).expect_code(1);
    assert_has(&output.stdout, "of stack:new/1 was `checked` in the baseline, and is now `check`");
    project.ciaobuild(&UPDATE).success();
    project.ciaobuild(&["check", "--baseline", "proofs"]).success();
    project.write("stack.pl", STACK);
    project.ciaobuild(&["check", "--baseline", "proofs"]).success();
}

#[test]
fn a_check_that_turns_deep_fails() {
    let project = with_baseline();
    project.edit("stack.pl", "top/2]", "top/2, leak/3]");
    project.write("stack.pl", project.read("stack.pl") + "leak(X, S, on(X, S)).\n");
    let output = project.ciaobuild(&["check", "--baseline", "proofs"]).expect_code(1);
    assert_has(&output.stdout, "of stack:top/2 was `shallow` in the baseline, and is now `deep`");
}

#[test]
fn a_condition_is_still_compared_when_it_is_reworded_or_its_file_moves() {
    let project = with_baseline();
    project.edit("stack.pl", "new(S) => stack(S)", "new(S) => (nonvar(S), stack(S))");
    project.edit("stack.pl", UNPROVABLE.0, UNPROVABLE.1);
    assert_eq!(findings(&project.check_json(&COMPARE)), ["stack.pl:7 baseline-regression"]);

    fs::remove_file(project.path("stack.pl")).unwrap();
    project.write("stack/stack.pl", STACK.replace(UNPROVABLE.0, UNPROVABLE.1));
    assert_eq!(findings(&project.check_json(&COMPARE)), ["stack/stack.pl:7 baseline-regression"]);
}

#[test]
fn an_update_loses_nothing() {
    let project = with_baseline();
    let baseline = project.read("proofs");
    project.write("other.pl", module("other", &[]));
    project.ciaobuild(&[&UPDATE[..], &["other.pl"]].concat()).success();
    assert_eq!(project.read("proofs"), baseline, "after a check of other files");

    project.edit("stack.pl", "=> int(X).", "=> int(X.");
    project.ciaobuild(&UPDATE).expect_code(1);
    assert_eq!(project.read("proofs"), baseline, "after a syntax error");

    project
        .ciaobuild(&["check", "other.pl", "--baseline", "main.pl", "--update-baseline"])
        .expect_code(2);
    assert_eq!(project.read("main.pl"), MAIN);
}

#[test]
fn a_missing_or_malformed_baseline_is_bad_usage() {
    let project = stack_project();
    let compare = || project.ciaobuild(&["check", "--baseline", "proofs"]).expect_code(2).stderr;
    assert_has(&compare(), "--update-baseline");
    project.write("proofs", "ciaobuild baseline 9\n");
    assert_has(&compare(), "proofs:1: this release reads version 1");
    project.write("proofs", "ciaobuild baseline 1\r\n\r\n<<<<<<< HEAD\r\n");
    assert_has(&compare(), "proofs:3: expected");
    project.ciaobuild(&["check", "--update-baseline"]).expect_code(2);
}
