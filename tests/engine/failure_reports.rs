//! What a failed goal says: how far it got, and the likely cause.

use crate::common::{Output, Project, run_program};
use crate::error_reports::callers;
use crate::run_stressed;

/// The rest of the line that starts with `start`.
fn said<'a>(output: &'a Output, start: &str) -> Option<&'a str> {
    output.stderr.lines().find_map(|line| line.trim().strip_prefix(start))
}

fn furthest(output: &Output) -> Option<&str> {
    said(output, "the furthest goal that it got to is at ")
}

#[test]
fn each_kind_of_goal_can_be_the_furthest() {
    for goal in [
        "ok(2)",
        "stored(2)",
        "X > 1",
        "X = 2",
        "1 = 2",
        "2 is X + 0",
        "atom_length(abc, X)",
        "member(X, [2, 3])",
        "between(2, 3, X)",
        "G = ok(2), G",
        "\\+ ok(X)",
        "( X > 1 -> true )",
        "once(ok(2))",
        "( ok(2) -> true ; ok(3) )",
        "( ok(2) ; ok(3) )",
        "forall(member(Y, [1, 2]), ok(Y))",
        "findall(Y, ok(Y), [])",
        "catch(ok(2), _, true)",
        "ok(X), fail",
    ] {
        for rest in ["", ",\n ok(1)"] {
            let text = format!(
                "main :- member(X, [1, 1]),\n ok(X), \\+ ok(2),\n {goal}{rest}.\nok(1).\n:- dynamic stored/1.\n"
            );
            let output = run_program(&text, &[]).expect_code(1);
            assert_eq!(furthest(&output), Some("main.pl:3"), "{goal}{rest}\n{output}");
        }
    }
}

#[test]
fn the_program_runs_once() {
    let text = "main :- write(a), open(log, append, S), write(S, b), close(S), step.\nstep :- write(c), 1 > 2.\n";
    let project = Project::new(&[("main.pl", text)]);
    let output = project.run("main.pl", &[]).expect_code(1);
    assert_eq!((&*output.stdout, &*project.read("log")), ("ac", "b"));
}

#[test]
fn it_leads_into_predicates_that_have_one_caller() {
    let text =
        "main :- a, b, a.\na.\nb :- a,\n c(1),\n a.\nc(X) :- X > 5, !.\nc(X) :- a,\n X > 1, a.\n";
    let output = run_program(text, &[]);
    assert_eq!(callers(&output), ["c/1 at main.pl:8", "b/0 at main.pl:4", "main/0 at main.pl:1"]);
}

const INTERPRETER: &str = "\
eval(num(N), _, N).
eval(var(X), Env, V) :- member(X-V, Env).
eval(add(A, B), Env, V) :- eval(A, Env, X), eval(B, Env, Y), V is X + Y.
eval(root(A), Env, V) :- eval(A, Env, X),
    X >= 0, V is sqrt(X).
run([], _).
run([E|Es], Env) :- ( member(y-_, Env) -> true ; true ), eval(E, Env, _), run(Es, Env).
go(Last) :-
    findall(add(var(x), root(num(N))), between(1, 300, N), Es), append(Es, [Last], All),
    run(All, [x-1, z-2]),
    nl.
";

#[test]
fn the_cause_is_found_in_a_predicate_that_has_often_succeeded() {
    let project = Project::new(&[("main.pl", INTERPRETER)]);
    for (last, cause) in [
        ("add(num(1), mul(a, b))", "no clause of eval/3 fits `eval(mul(_,_),[_|_],_)`"),
        ("add(num(1), var(w))", "the failure at main.pl:2"),
        ("root(num(-1))", "the failure at main.pl:5"),
    ] {
        let flags = ["-g", &format!("go({last})")];
        for output in [project.run("main.pl", &flags), run_stressed(&project, &flags)] {
            assert_eq!(furthest(&output), Some("main.pl:10"), "{output}");
            assert_eq!(said(&output, "the likely cause: "), Some(cause), "{output}");
        }
    }
}

#[test]
fn the_part_of_a_conjunction_is_named() {
    let output = run_program("p(1).\np(2).\n", &["-g", "p(X), X > 1, p(Y), X + Y > 4, write(X)"]);
    assert_eq!(said(&output, "it got as far as its part "), Some("`X+Y>4`"), "{output}");
}

#[test]
fn an_initialization_that_fails_is_a_warning_and_hides_nothing_from_main() {
    let text = ":- initialization(p(1)).\nmain :- p(2),\n p(1).\np(X) :- nl, X > 1.\n";
    let output = run_program(text, &[]).expect_code(1);
    assert!(output.stderr.starts_with("warning: an initialization goal failed"), "{output}");
    assert!(callers(&output).contains(&"the initialization at main.pl:1"), "{output}");
    assert!(callers(&output).contains(&"main/0 at main.pl:3"), "{output}");
    run_program(":- initialization(fail).\nmain.\n", &[]).expect_code(0);
}
