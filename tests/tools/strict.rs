//! `ciaobuild test` with `--strict` and `--filter`, and on hidden terms that hold variables.

use serde_json::Value;

use crate::common::Project;
use crate::written::tests_of;

/// Each test's comment is its status under `--strict`.
const HALVES: &str = r#":- module(halves, [half/2, twice/2], [assertions, nativeprops]).
:- pred half(N, _) : int(N).
half(N, H) :- N mod 2 =:= 0, H is N // 2.
:- pred twice(N, _) : int(N).
twice(N, T) :- T is 2 * N + 0 // N.
twice(3, _) :- throw(again).
:- test half(4, H) => (H = 2) # "passed: even".
:- test half(3, H) => (H = 1) # "failed: odd".
:- texec half(3, _) # "failed: no claim".
:- test half(3, _) + fails # "passed: said so".
:- test half(3, _) + semidet # "passed: may fail".
:- test twice(0, _) # "failed: throws".
:- test twice(3, _) # "failed: throws on backtracking".
:- test twice(0, _) + fails # "failed: throws, and does not fail".
:- test twice(0, _) + no_exception(other) # "failed: throws another".
:- test twice(0, _) + exception(error(_, _)) # "passed: said so".
"#;

fn run(project: &Project, flags: &[&str], code: i32) -> Value {
    project.ciaobuild(&[&["test", "--format", "json"], flags].concat()).expect_code(code).json()
}

fn field<'a>(report: &'a Value, name: &str) -> Vec<&'a str> {
    tests_of(report).iter().map(|test| test[name].as_str().unwrap()).collect()
}

#[test]
fn strict_fails_a_goal_that_fails_or_throws_unless_the_test_says_so() {
    let project = Project::new(&[("halves.pl", HALVES)]);
    let lenient = run(&project, &[], 0);
    assert_eq!((&lenient["summary"]["warning"], &lenient["strict"]), (&6.into(), &false.into()));
    let strict = run(&project, &["--strict"], 1);
    let expected = field(&strict, "comment").into_iter().map(|it| it.split_once(':').unwrap().0);
    assert_eq!(field(&strict, "status"), Vec::from_iter(expected));
    assert_eq!(strict["strict"], true);

    let text = project.ciaobuild(&["test", "--strict"]).expect_code(1).stdout;
    assert!(text.contains("the test does not say `fails`") && text.contains("4 passed, 6 failed"));
    let junit = project.ciaobuild(&["test", "--strict", "--format", "junit"]).expect_code(1).stdout;
    assert_eq!(junit.matches("<failure").count(), 6);
}

#[test]
fn strict_fails_a_generated_call_that_throws_but_not_one_that_fails() {
    let source = HALVES.split(":- test").next().unwrap().replace(": int(N)", ": (int(N), var(R))");
    let project = Project::new(&[("halves.pl", &source.replace("(N, _)", "(N, R)"))]);
    let flags = ["--generate", "100", "--seed", "1", "--strict"];
    assert_eq!(field(&run(&project, &flags[..4], 0), "status"), ["passed", "warning"]);
    assert_eq!(field(&run(&project, &flags, 1), "status"), ["passed", "failed"]);
}

#[test]
fn the_configuration_of_a_new_project_is_strict_and_a_flag_overrides_it() {
    let project = Project::new(&[]);
    project.ciaobuild(&["init"]).expect_code(0);
    run(&project, &[], 0);
    project.write("halves.pl", HALVES);
    run(&project, &[], 1);
    run(&project, &["--no-strict"], 0);
    run(&project, &["--no-strict", "--strict"], 1);
    project.edit("ciaobuild.toml", "strict = true", "strikt = true");
    assert!(project.ciaobuild(&["test"]).expect_code(2).stderr.contains("unknown key `strikt`"));
}

#[test]
fn a_filter_picks_tests_by_name_module_or_comment() {
    let project = Project::new(&[("halves.pl", HALVES)]);
    let count = |flags: &[&str]| tests_of(&run(&project, flags, 0)).len();
    assert_eq!(count(&["--filter", "half/2"]), 5);
    assert_eq!(count(&["--filter", "halves:tw"]), 5);
    assert_eq!(count(&["--strict", "--filter", "said so", "--filter", "even"]), 3);

    let generated = ["--generate", "20", "--seed", "1"];
    let all = run(&project, &generated, 0);
    let some = run(&project, &[&generated[..], &["--filter", "twice"]].concat(), 0);
    assert_eq!(field(&some, "predicate"), ["twice/2"; 6]);
    assert_eq!(tests_of(&some).last(), tests_of(&all).last());
}

#[test]
fn a_filter_that_matches_nothing_is_an_error() {
    let project = Project::new(&[("halves.pl", HALVES)]);
    let output = project.ciaobuild(&["test", "--filter", "half", "--filter", "thrice"]);
    assert!(output.expect_code(1).stderr.contains("matches the filter \"thrice\""));
    project.ciaobuild(&["test", "--filter", ""]).expect_code(2);
}

#[test]
fn generated_calls_use_hidden_terms_that_hold_variables() {
    let queue = ":- module(queue, [new/1, add/3, take/3, spare/2], [assertions, regtypes]).
        :- hide queue/3.
        :- regtype queue/1.
        queue(queue(Size, _, _)) :- nnegint(Size).
        :- pred new(Q) => queue(Q).
        new(queue(0, Hole, Hole)).
        :- pred add(X, Q0, Q) : (int(X), queue(Q0)) => queue(Q).
        add(X, queue(N, Front, [X|Hole]), queue(M, Front, Hole)) :- M is N + 1.
        :- pred take(Q0, X, Q) : queue(Q0) => (int(X), queue(Q)).
        take(queue(N, [X|Front], Hole), X, queue(M, Front, Hole)) :- N > 0, M is N - 1.
        :- pred spare(Q, N) : queue(Q) => nnegint(N).
        spare(queue(N, _, _), Spare) :- Spare is 2 - N.
    ";
    let project = Project::new(&[("queue.pl", queue)]);
    let report = run(&project, &["--generate", "50", "--seed", "1"], 1);
    assert_eq!(field(&report, "status"), ["passed", "passed", "passed", "failed"], "{report:#}");
    let goal = tests_of(&report)[3]["goal"].as_str().unwrap();
    assert_eq!(goal.matches("add(").count(), 3, "{goal}");
    project.run("queue.pl", &["-g", goal]).expect_code(3);
}
