//! Code that the analysis finds dead. A wrong `trust` assertion is the one way to make it run.

use crate::common::{Project, run_program};

/// A program in which `kind/1` is wrongly trusted to give an integer, with `rest` from line 4 on.
fn misled(rest: &str) -> String {
    format!(
        ":- module(main, [main/0], [assertions]).\n\
        :- trust success kind(X) => int(X).\n\
        kind(X) :- name(X, \"odd\").\n{rest}\n"
    )
}

#[test]
fn dead_code_that_runs_stops_the_program_and_names_its_clause() {
    for (rest, predicate, line) in [
        ("main :- kind(X), ( atom(X) -> write(ran) ; true ).", "main/0", 4),
        ("main :- kind(X), ( integer(X) -> true ; write(ran) ).", "main/0", 4),
        ("main :- kind(X), atom(X), write(ran).\nmain.", "main/0", 4),
        ("main :- kind(X), p(X), write(ran).\np(1).\np(odd).", "p/1", 6),
        ("main :- kind(X), p(X), write(ran).\np(X) :- integer(X), !.\np(_).", "p/1", 6),
        ("main :- kind(X), p(X), write(ran).\np(1).\np(odd) :- !, fail.", "p/1", 6),
        ("main :- kind(X), p(X), write(ran).\np(1).\np(X) :- X == odd.", "p/1", 6),
        (":- initialization((kind(X), atom(X), write(ran))).\nmain.", "(initialization)/0", 4),
        (":- multifile p/0.\np :- kind(X), atom(X), write(ran).\nmain :- p.", "p/0", 5),
        (":- dynamic(p/0).\np :- kind(X), atom(X), write(ran).\nmain :- p.", "p/0", 5),
        ("main :- catch(p, _, write(caught)).\np :- kind(X), atom(X), write(ran).", "p/0", 5),
    ] {
        let output = run_program(&misled(rest), &[]).expect_code(70);
        let named = format!("the clause of main:{predicate} at main.pl:{line} ");
        assert!(output.stdout.is_empty() && output.stderr.contains(&named), "{rest}\n{output}");
    }
}

#[test]
fn a_mode_that_checks_trust_meets_the_violation_instead() {
    let text = misled("main :- kind(X), ( atom(X) -> write(ran) ; true ).");
    run_program(&text, &["--mode", "safe-rt"]).expect_code(3);
    assert_eq!(run_program(&text, &["--mode", "unsafe"]).success(), "ran");
}

#[test]
fn dead_code_keeps_its_checks_and_is_reported_as_free() {
    let text = "\
:- module(main, [main/0], [assertions]).
main.
:- pred unused(N, M) : int(N) => int(M).
unused(N, N) :- check(num(N)).
";
    let project = Project::new(&[("main.pl", text)]);
    for condition in project.check_json(&[])["conditions"].as_array().unwrap() {
        assert_eq!([&condition["status"], &condition["runtime"]], ["checked", "none"]);
    }
    project.ciaobuild(&["build", "main.pl", "--emit", "swi", "--out", "out"]).success();
    let emitted = project.read("out/main.pl");
    for kind in ["calls", "success", "check"] {
        assert!(emitted.contains(&format!("violation({kind},")), "{kind}\n{emitted}");
    }
}

#[test]
fn a_loop_that_never_succeeds_keeps_its_last_call() {
    let text = "\
:- module(main, [main/0], [assertions]).
main :- catch(serve(0, _), done, true).
:- pred serve(N, R) : int(N) => int(R).
serve(N, R) :- ( N > 500000 -> throw(done) ; true ), M is N + 1, serve(M, R).
";
    run_program(text, &["--stack-limit", "4M"]).success();
}
