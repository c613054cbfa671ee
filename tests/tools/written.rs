//! `ciaobuild test` on `:- test` assertions.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::Value;

use crate::common::Project;

pub fn tests_of(report: &Value) -> &[Value] {
    report["tests"].as_array().unwrap()
}

/// Splits `status: piece`.
pub fn expectation(comment: &str) -> (&str, &str) {
    comment.split_once(": ").unwrap_or((comment, ""))
}

const SUMS: &str = "\
:- module(sums, [sum/3], [assertions]).
sum(A, B, C) :- write('<adding> & \\e[31m'), C is A + B.
:- test sum(1, 2, C) => (C = 3) # \"<small> & \\\"plain\\\"\".
:- test sum(2, 2, C) => (C = 5).
";

#[test]
fn each_property_and_control_gives_its_verdict() {
    let project = Project::copy_of("tests/tools/fixtures/verdicts.pl");
    let report = project.ciaobuild(&["test", "--format", "json"]).expect_code(1).json();
    assert_eq!(tests_of(&report).len(), project.read("verdicts.pl").matches("\n:- te").count());
    let is_wrong = |test: &&Value| {
        let (status, piece) = expectation(test["comment"].as_str().unwrap());
        test["status"] != status || !test["message"].as_str().unwrap_or_default().contains(piece)
    };
    let wrong: Vec<_> = tests_of(&report).iter().filter(is_wrong).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn no_proof_and_no_shallow_check_lets_a_forged_term_through() {
    let stack = "\
:- module(stack, [new/1, push/3, top/2], [assertions, regtypes]).
:- use_module(client).
:- hide empty/0, on/2.
:- regtype stack/1.
stack(empty).
stack(on(X, S)) :- int(X), stack(S).
:- pred new(S) => stack(S).
new(empty).
:- pred push(X, S0, S) : (int(X), stack(S0)) => stack(S).
push(X, S, on(X, S)).
:- pred top(S, X) : stack(S) => int(X).
top(S, X) :- first(S, X).
:- pred first(S, X) : stack(S) => int(X).
first(on(X, _), X).
:- pred unused(X) : int(X).
unused(_).
:- test first(on(1, oops), _).
:- test top(S, _) : (S = on(1, oops)).
:- test new(_) : peek(on(1, oops)).
:- test unused(a).
";
    let client = ":- module(client, [peek/1]).\n:- use_module(stack).\npeek(S) :- top(S, _).\n";
    let config = "mode = \"unsafe\"\n";
    let project =
        Project::new(&[("stack.pl", stack), ("client.pl", client), ("ciaobuild.toml", config)]);
    for flags in [&[][..], &["--mode", "safe-ct-rt"]] {
        let report = project.ciaobuild(&[&["test", "--format", "json"], flags].concat()).json();
        assert_eq!(tests_of(&report).len(), 4);
        for test in tests_of(&report) {
            assert!(test["message"].as_str().unwrap().contains("violation (calls)"), "{test}");
        }
    }
}

#[test]
fn the_sample_projects_pass() {
    let output = Project::copy_of("sample-projects").ciaobuild(&["test"]).success();
    assert!(output.ends_with("\n15 tests: 15 passed.\n"), "{output}");
}

#[test]
fn text_shows_a_failure_with_its_output() {
    let output = Project::new(&[("sums.pl", SUMS)]).ciaobuild(&["test"]).expect_code(1);
    let expected = r#"sums.pl
     3  sum/3  passed   <small> & "plain"
     4  sum/3  failed

failed: sum/3 at sums.pl:4
  the postcondition does not hold
    property:  4=5
    answer:    sum(2,2,4)
    goal:      sum(2,2,_)
    output:    <adding> & \u{1b}[31m

2 tests: 1 passed, 1 failed.
"#;
    assert_eq!(output.stdout, expected);
}

#[test]
fn junit_is_well_formed_and_keeps_text_as_text() {
    let project = Project::new(&[("sums.pl", SUMS), ("broken.pl", ":- module(broken, []).\np(.")]);
    let output = project.ciaobuild(&["test", "--format", "junit"]).expect_code(1);
    let document = roxmltree::Document::parse(&output.stdout).unwrap();
    let root = document.root_element();
    assert_eq!((root.attribute("tests"), root.attribute("failures")), (Some("3"), Some("2")));
    let mut names = document.descendants().filter_map(|node| node.attribute("name"));
    assert!(names.any(|name| name == "sum/3 (line 3): <small> & \"plain\""));
    let mut texts = document.descendants().filter_map(|node| node.text());
    assert!(texts.any(|text| text.contains("<adding> &")));
}

#[test]
fn a_module_that_does_not_compile_stops_only_its_importers() {
    let test = "p.\n:- test p.\n";
    let project = Project::new(&[
        ("broken.pl", ":- module(broken, []).\np(."),
        ("a/main.pl", &format!(":- module(main, [], [assertions]).\n{test}")),
        ("b/main.pl", &format!(":- module(main, [], [assertions]).\n{test}")),
        ("c.pl", &format!(":- module(c, [], [assertions]).\n:- use_module(broken).\n{test}")),
    ]);
    let report = project.ciaobuild(&["test", "--format", "json"]).expect_code(1).json();
    let files: Vec<_> = tests_of(&report).iter().map(|test| &test["file"]).collect();
    assert_eq!(files, ["a/main.pl", "b/main.pl"]);
    assert_eq!(report["diagnostics"][0]["code"], "syntax-error");
}

#[test]
fn only_tests_see_the_modules_that_they_load() {
    let lib = "\
:- module(lib, [id/2], [assertions]).
:- load_test_module(samples).
id(X, X).
:- test id(X, Y) : sample(X) => (Y = 7) + not_fails.
";
    let samples =
        ":- module(samples, [sample/1], [assertions]).\nsample(7).\n:- test sample(8) + det.";
    let project = Project::new(&[("lib.pl", lib), ("samples.pl", samples)]);
    assert!(project.ciaobuild(&["test", "lib.pl"]).success().ends_with("1 test: 1 passed.\n"));
    project.edit("lib.pl", "(samples)", "(simples)");
    let output = project.ciaobuild(&["test", "lib.pl"]).expect_code(1);
    assert!(output.stdout.contains("cannot find `simples`"), "{output}");
}

#[test]
fn cleanup_runs_after_the_time_limit() {
    let text = "\
:- module(slow, [], [assertions]).
spin :- spin.
:- test spin + cleanup((open(done, write, S), close(S))).
";
    let project = Project::new(&[("slow.pl", text)]);
    let output = project.ciaobuild(&["test", "--timeout", "1"]).expect_code(1);
    assert!(output.stdout.contains("the goal did not end within the time limit"), "{output}");
    assert!(project.path("done").exists());
}

#[test]
fn watch_gives_up_a_running_test_for_the_next_edit() {
    let project = Project::new(&[("sums.pl", SUMS)]);
    let mut command = project.command(&["test", "--watch", "--format", "json", "--timeout", "100"]);
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut summary = || {
        serde_json::from_str::<Value>(&lines.next().unwrap().unwrap()).unwrap()["summary"].take()
    };
    let first = summary();
    let spins = "spin :- open(started, write, S), close(S), repeat, fail.\n:- test spin.\n";
    project.write("sums.pl", format!("{SUMS}{spins}"));
    crate::terminal::wait_until("the test starts", || project.path("started").exists());
    project.write("sums.pl", SUMS.replace("C = 5", "C = 4"));
    let second = summary();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!((&first["passed"], &first["total"]), (&1.into(), &2.into()));
    assert_eq!((&second["passed"], &second["total"]), (&2.into(), &2.into()));
}

#[test]
fn a_result_says_where_its_goal_threw_or_failed() {
    let text = ":- module(m, [p/1], [assertions]).
        :- test p(a).
        :- test p(0).
        p(X) :- q(X), nl.
        q(X) :- X > 1.\n";
    let output = Project::new(&[("m.pl", text)]).ciaobuild(&["test"]);
    assert_eq!(output.stdout.matches("m:q/1 at m.pl:5").count(), 2, "{output}");
    assert_eq!(output.stdout.matches("m:p/1 at m.pl:4").count(), 2, "{output}");
    assert!(output.stdout.contains("`>/2` expected a number, but found `a`"), "{output}");
}
