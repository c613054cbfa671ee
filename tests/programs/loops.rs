//! Loops whose predicates have postconditions that are left to run time.

use crate::common::Project;

fn project(clauses: &str) -> Project {
    let header = ":- module(main, [go/3], [assertions, nativeprops, hiord]).\n";
    Project::new(&[("main.pl", &format!("{header}{clauses}\n"))])
}

fn notes(project: &Project) -> Vec<String> {
    let report = project.check_json(&[]);
    let found = report["diagnostics"].as_array().unwrap().iter();
    let notes = found.filter(|it| it["code"] == "lost-last-call" && it["severity"] == "note");
    notes.map(|it| it["message"].as_str().unwrap().to_owned()).collect()
}

/// Loops of `go(Rounds, X, Result)`, each with the line of its innermost checked call.
const CONSTANT: [(&str, u32); 5] = [
    (
        ":- pred go(N, X, R) : int(N) => int(R).
        go(0, X, X) :- !.
        go(N, X, R) :- M is N - 1, go(M, X, R).",
        4,
    ),
    (
        ":- success go(_, _, R) => int(R).
        go(N, X, R) :- ( N =< 0 -> R = X ; M is N - 1, other(M, X, R) ).
        :- success other(_, _, R) => num(R).
        other(N, X, R) :- M is N - 1, go(M, X, R).",
        5,
    ),
    (
        ":- success go(_, X, R) => same(X, R).
        go(N, X, R) :- ( N =:= 0 -> R = X ; M is N - 1, go(M, X, R) ).
        :- prop same/2.
        same(X, Y) :- integer(X), X == Y.",
        3,
    ),
    (
        ":- pred go(N, _, R) : even(N) => int(R).
        :- pred go(N, _, R) : int(N) => num(R).
        go(N, X, R) :- ( N =:= 0 -> R = X ; M is N - 1, go(M, X, R) ).
        :- prop even/1.
        even(N) :- N mod 2 =:= 0.",
        4,
    ),
    (
        ":- success go(_, _, R) => int(R).
        go(N, X, R) :- ( N =:= 0 -> R = X ; M is N - 1, then(go(M, X), R) ).
        :- meta_predicate then(pred(1), ?).
        then(G, R) :- call(G, R).",
        5,
    ),
];

#[test]
fn checks_that_wait_for_the_same_terms_take_constant_space() {
    for (clauses, _) in CONSTANT {
        let project = project(clauses);
        assert_eq!(notes(&project), [""; 0], "{clauses}");
        for flags in [&[][..], &["--mode", "safe-rt"], &["--audit"], &["--violations", "report"]] {
            let limit = ["--stack-limit", "8M", "-g", "go(400000, 1, R), write(R)"];
            assert_eq!(
                project.run("main.pl", &[flags, &limit].concat()).success(),
                "1",
                "{clauses}"
            );
        }
    }
}

#[test]
fn the_violation_is_that_of_the_innermost_call() {
    for (clauses, line) in CONSTANT {
        for rounds in [2, 50_000] {
            let goal = format!("go({rounds}, a, _)");
            let output = project(clauses).run("main.pl", &["-g", &goal]).expect_code(3);
            assert!(output.stderr.contains("a postcondition of main:go/3"), "{}", output.stderr);
            assert!(
                output.stderr.contains(&format!("call:      main.pl:{line}\n")),
                "{}",
                output.stderr
            );
        }
    }
}

#[test]
fn a_check_that_only_an_outer_call_breaks_is_kept() {
    let project = project(
        ":- success go(_, X, R) => at_least(X, R).
        go(N, X, R) :- ( N =:= 0 -> R = 5 ; M is N - 1, ( M =:= 30000 -> Y = 9 ; Y = 1 ), go(M, Y, R) ).
        :- prop at_least/2.
        at_least(X, R) :- R >= X.",
    );
    let output = project.run("main.pl", &["-g", "go(60000, 1, _)"]).expect_code(3);
    assert!(output.stderr.contains("at_least(9,5)"), "{}", output.stderr);
}

#[test]
fn every_answer_of_a_loop_with_choice_points_is_checked() {
    let project = project(
        ":- success go(_, _, R) => int(R).
        go(N, X, R) :- N > 0, M is N - 1, go(M, X, R).
        go(N, X, R) :- ( N =:= 3 -> R = X ; R = N ).",
    );
    let output = project.run("main.pl", &["-g", "go(5, a, R), write(R), fail"]).expect_code(3);
    assert_eq!(output.stdout, "012");
}

#[test]
fn reported_violations_are_counted_for_each_round() {
    let flags = ["--violations", "report", "--stack-limit", "8M", "-g", "go(400000, a, _)"];
    let output = project(CONSTANT[0].0).run("main.pl", &flags).expect_code(3);
    assert!(output.stderr.contains("400001 times"), "{}", output.stderr);
}

#[test]
fn a_loop_that_cannot_keep_its_last_call_gets_a_note() {
    const LOOP: &str = "go(N, X, R) :- ( N =:= 0 -> R = X ; M is N - 1, go(M, X, R) ).";
    for (assertion, cause, printed) in [
        (
            ":- success go(N, _, R) => le(N, R). :- prop le/2. le(N, R) :- N =< R.",
            "another argument 1",
            "",
        ),
        (
            ":- success go(_, _, R) => shown(R). :- prop shown/1. shown(R) :- write(R).",
            "a side effect",
            "777",
        ),
        (":- comp go/3 + not_fails.", "a computation property", ""),
    ] {
        let project = project(&format!("{assertion}\n{LOOP}"));
        let notes = notes(&project);
        assert!(notes.len() == 1 && notes[0].contains(cause), "{assertion}: {notes:?}");
        assert_eq!(project.run("main.pl", &["-g", "go(2, 7, _)"]).success(), printed);
        project.ciaobuild(&["check"]).expect_code(0);
    }
}
