//! `run --trace`, and that code with ports means what code without them does.

use crate::common::{Output, run_program};
use crate::suites;

#[track_caller]
fn assert_ports(text: &str, goal: &str, expected: &str) {
    let output = run_program(text, &["--trace", "-g", goal]);
    let ports = output.stderr.lines().take_while(|line| !line.starts_with("error"));
    assert!(ports.map(str::trim).eq(expected.lines().map(str::trim)), "{output}");
}

#[test]
fn each_port_has_its_depth_and_its_line() {
    let text = "p(X) :- q(X),\n X > 1.\nq(1).\nq(2).\nq(a).\n";
    let expected = "Call: (1) p(_1)
        Call: (2) q(_1) at main.pl:1
        Exit: (2) q(1) at main.pl:1
        Call: (2) 1>1 at main.pl:2
        Fail: (2) 1>1 at main.pl:2
        Redo: (2) q(1) at main.pl:1
        Exit: (2) q(2) at main.pl:1
        Call: (2) 2>1 at main.pl:2
        Exit: (2) 2>1 at main.pl:2
        Exit: (1) p(2)
        Call: (1) fail
        Fail: (1) fail
        Redo: (1) p(2)
        Redo: (2) q(2) at main.pl:1
        Exit: (2) q(a) at main.pl:1
        Call: (2) a>1 at main.pl:2
        Exception: (2) a>1 at main.pl:2 raised error(type_error(evaluable,a/0),> /2)
        Exception: (1) p(a) raised error(type_error(evaluable,a/0),> /2)";
    assert_ports(text, "p(X), fail", expected);
}

#[test]
fn closures_and_asserted_rules_are_shown_but_not_the_library_or_the_checks() {
    let text = ":- module(main, [p/0], [assertions, dynamic]).
        :- use_module(library(hiordlib)).
        :- prop small/1. small(X) :- integer(X), X < 9, nl.
        :- pred q(X) : small(X). q(_).
        :- dynamic r/0.
        p :- maplist(q, [1]), assertz((r :- q(2))), \\+ \\+ r.\n";
    let output = run_program(text, &["--trace", "--mode", "safe-rt", "-g", "p"]);
    let calls = output.stderr.lines().filter_map(|line| line.trim().strip_prefix("Call: "));
    let heads = Vec::from_iter(calls.map(|call| call.split(" at ").next().unwrap()));
    let asserted = "(2) assertz(main:(r:-q(2)))";
    assert_eq!(
        heads,
        ["(1) p", "(2) maplist(main:q,[1])", "(3) q(1)", asserted, "(2) r", "(3) q(2)"]
    );
}

#[test]
fn the_output_and_the_choice_points_stay_the_same() {
    let text = ":- module(main, [main/0], [assertions, nativeprops]).
        :- comp sign(_, _) + no_choicepoints.
        sign(X, plus) :- X > 0.
        sign(X, other) :- X =< 0.
        main :- sign(1, A), sign(0, B), L = [_, _], write(A-B-L), G = trace, catch(G, error(E, _), write(E)).\n";
    let plain = run_program(text, &["--mode", "safe-rt"]).success();
    assert_eq!(plain, "plus-other-[_1,_2]existence_error(procedure,trace/0)");
    assert_eq!(run_program(text, &["--mode", "safe-rt", "--trace"]).success(), plain);
}

#[test]
fn the_suites_pass_with_ports() {
    for suite in ["control", "database", "bodies", "discipline", "late_goals", "watched"] {
        let project = suites::project(suite);
        let output = Output::of(&mut project.command(&["repl", "main.pl"]), "debug.\nmain.\n");
        assert!(output.stdout.starts_with("true.\npassed\ntrue"), "{suite}\n{output}");
    }
}

#[test]
fn a_collection_at_every_port_changes_nothing() {
    let text = "main :- catch((member(X, [f(1), g(_)]), \\+ X = f(_), throw(X)), g(Y), var(Y)), findall(A-B, append(A, B, [x]), L), write(L).\n";
    let project = crate::common::Project::new(&[("main.pl", text)]);
    let [plain, stressed] =
        [project.run("main.pl", &["--trace"]), crate::run_stressed(&project, &["--trace"])];
    assert_eq!(plain.stderr.lines().count(), stressed.stderr.lines().count());
    assert_eq!(stressed.success(), "[[]-[x],[x]-[]]");
}
