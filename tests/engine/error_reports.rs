//! What an uncaught exception says: its sentence, its line and its callers.

use crate::common::{Output, Project, run_program};
use crate::run_stressed;

/// The entries of the backtraces in a report, without their labels.
pub fn callers(output: &Output) -> Vec<&str> {
    let lines = output.stderr.lines().map(str::trim);
    let entries = lines.filter_map(|line| line.strip_prefix("in:").or(line.strip_prefix("from:")));
    entries.map(str::trim).collect()
}

#[track_caller]
fn assert_callers(text: &str, flags: &[&str], expected: &[&str]) {
    let project = Project::new(&[("main.pl", text)]);
    for output in [project.run("main.pl", flags), run_stressed(&project, flags)] {
        assert_eq!(callers(&output), expected, "{output}");
    }
}

#[test]
fn each_class_of_error_has_a_sentence_and_keeps_its_term() {
    let project = Project::new(&[("main.pl", "p.\n")]);
    for (goal, sentence) in [
        ("_ is _ + 1", "`is/2` met an unbound variable where it needs a number"),
        ("atom_length(_, _)", "`atom_length/2` met an unbound variable where it needs a value"),
        ("_ is true", "`is/2` expected a number, but found `true`"),
        ("1 < f(2)", "`</2` met `f/1`, which is no arithmetic function"),
        ("atom_length(f(x), _)", "`atom_length/2` expected an atom, but found `f(x)`"),
        ("open(f, sideways, _)", "`open/3` expected read, write or append, but found `sideways`"),
        ("open(f, read, s)", "`open/3` expected an unbound variable, but found `s`"),
        ("open(absent, read, _)", "`open/3` cannot find the file `absent`"),
        ("absent(1)", "`absent/1` is not defined"),
        ("assertz(p)", "`assertz/1` may not change `p/0`, which is not declared dynamic"),
        ("write(user_input, x)", "`write/2` may not write to the stream `user_input`"),
        ("char_code(_, -1)", "`char_code/2` met a value that is no valid character code"),
        ("_ is 1 // 0", "`is/2` divided by zero"),
        ("number_codes(_, \"x\")", "`number_codes/2` met text that is no number"),
        ("send_signal(s)", "no `intercept/3` takes the signal `s`"),
        ("throw(error(resource_error(time), _))", "the program ran out of time"),
        ("throw(error(system_error, _))", "a goal got an error from the operating system"),
        (
            "throw(error(type_error(tree, 1), context(m:f/2, _)))",
            "`f/2` expected a tree, but found `1`",
        ),
        (
            "throw(error(domain_error(odd_number, 2), m:f/2-1))",
            "`f/2` expected an odd number, but found `2`",
        ),
    ] {
        let output = project.run("main.pl", &["-g", goal]).expect_code(1);
        let first = output.stderr.lines().next().unwrap();
        assert_eq!(first, format!("error: uncaught exception: {sentence}"));
        assert!(output.stderr.contains("term:      error("), "{output}");
    }
}

#[test]
fn any_other_ball_is_shown_as_it_is_and_within_bounds() {
    let project = Project::new(&[("main.pl", "p.\n")]);
    for ball in ["oops", "'A b'(\"c\")", "error(mine,here)", "error(type_error(1,2,3),x)", "42"] {
        let output = project.run("main.pl", &["-g", &format!("throw({ball})")]).expect_code(1);
        let shown = ball.replace("\"c\"", "[99]");
        assert_eq!(output.stderr, format!("error: uncaught exception: {shown}\n"));
    }
    for goal in
        ["length(L, 99999), atom_length(L, _)", "X = f(X, X), throw(error(type_error(X, X), X))"]
    {
        assert!(project.run("main.pl", &["-g", goal]).expect_code(1).stderr.len() < 1500);
    }
}

#[test]
fn the_goal_is_marked_in_its_line() {
    let output = run_program("main :-\n    X = a,\n    nl, Y is X + 1,\n    write(Y).\n", &[]);
    let excerpt = "main.pl:3:9\n  |\n3 |     nl, Y is X + 1,\n  |         ^^^^^^^^^^\n";
    assert!(output.stderr.contains(excerpt), "{output}");
}

#[test]
fn the_line_is_the_users_own_however_the_error_arises() {
    for goal in [
        "_ is A + 1",
        "A < 1",
        "arg(A, f(1), _)",
        "atom_length(f(A), _)",
        "between(A, 2, _)",
        "nth(A, [1], _)",
        "G = atom_length(_), call(G, A)",
        "G = (true, _ is A), G",
        "G =.. [A, 1], call(G)",
        "missing(A)",
        "findall(X, X is A, _)",
        "findall(X, X = 1, A)",
        "setof(X, (true, X is A), _)",
        "\\+ _ is A",
        "( A > 0 -> true ; true )",
        "catch(catch(_ is A, other, true), another, true)",
        "retract(p(_, A))",
        "assertz((made(X) :- X is A, nl)), made(_)",
        "G = (nl, X is A, X > 0), forall(between(1, 99, _), catch(G, _, true)), G",
    ] {
        // The first clause makes a last call too, so that only a note can tell the two apart.
        for rest in ["", ", nl"] {
            let text = format!(
                "main :- p(0, 1), p(1, a), nl.\np(0, A) :- nth(A, [1], _), G = true, G.\np(1, A) :-\n {goal}{rest}.\n"
            );
            let output = run_program(&text, &[]).expect_code(1);
            assert!(output.stderr.contains("--> main.pl:4:"), "{goal}{rest}\n{output}");
            let own = Vec::from_iter(callers(&output).into_iter().filter(|it| it.contains(" at ")));
            assert!(own[0].starts_with("p/2 at main.pl:4"), "{goal}{rest}\n{output}");
            let outer = Vec::from_iter(own.iter().filter(|it| !it.starts_with("p/2 at main.pl:4")));
            assert_eq!(outer, [&"main/0 at main.pl:1"], "{goal}{rest}\n{output}");
        }
    }
}

#[test]
fn a_last_call_that_has_returned_is_not_blamed() {
    let text = "main :- member(G, [fine, missing]),\n call(G),\n fail.\nfine :- nth(1, [a], _).\n";
    assert_callers(text, &[], &["main/0 at main.pl:2"]);
}

#[test]
fn callers_are_named_through_modules_closures_and_includes() {
    let main = ":- module(main, [main/0]).\n:- use_module('lib/walk').\nmain :- walk(step), nl.\n:- include(part).\n";
    let walk = ":- module(walk, [walk/1]).\n:- use_module(library(hiordlib)).\n:- meta_predicate walk(pred(1)).\nwalk(P) :- maplist(P, [a, b]), nl.\n";
    let files = [("main.pl", main), ("lib/walk.pl", walk), ("part.pl", "\nstep(X) :- X > 0.\n")];
    let output = Project::new(&files).run("main.pl", &[]).expect_code(1);
    let expected = [
        "main:step/1 at part.pl:2",
        "hiordlib:maplist/2, of the standard library",
        "walk:walk/1 at lib/walk.pl:4",
        "main:main/0 at main.pl:3",
    ];
    assert_eq!(callers(&output), expected, "{output}");
}

#[test]
fn initialization_goals_and_dynamic_clauses_have_lines() {
    let text = ":- dynamic d/1.\nd(X) :- X > 0.\n:- initialization(d(a)).\n";
    assert_callers(text, &[], &["d/1 at main.pl:2", "the initialization at main.pl:3"]);
    let text = ":- dynamic d/1.\nmain :- assertz((d(X) :- X > 0)), d(a).\n";
    assert_callers(text, &[], &["d/1, a dynamic predicate", "main/0 at main.pl:2"]);
}

#[test]
fn last_calls_are_named_where_only_one_way_leads_through_them() {
    let text = "main :- a.\na :- b.\nb :- c(x).\nc(X) :- X > 0.\n";
    let all = ["c/1 at main.pl:4", "b/0 at main.pl:3", "a/0 at main.pl:2", "main/0 at main.pl:1"];
    assert_callers(text, &[], &all);
    let text =
        "main :- a(1), a(2), nl.\na(1) :- b(1).\na(2) :- b(x).\nb(X) :- c(X).\nc(X) :- X > 0.\n";
    let gap = "... (last calls, which leave no frame)";
    assert_callers(
        text,
        &[],
        &["c/1 at main.pl:5", "b/1 at main.pl:4", gap, "main/0 at main.pl:1"],
    );
}

#[test]
fn recursion_is_folded_and_a_long_chain_is_cut() {
    let text = "main :- even(3001).\neven(N) :- M is N - 1, odd(M), nl.\nodd(0) :- throw(end).\nodd(N) :- M is N - 1, even(M), nl.\n";
    let output = run_program(text, &[]);
    let folded = ["even/1 at main.pl:2 (1,501 times)", "odd/1 at main.pl:4 (1,500 times)"];
    assert_eq!(
        callers(&output),
        ["odd/1 at main.pl:3", folded[0], folded[1], "main/0 at main.pl:1"]
    );

    let chain: String = (0..200).map(|n| format!("p{n} :- p{}, nl.\n", n + 1)).collect();
    let output = run_program(&format!("{chain}p200 :- throw(end).\nmain :- p0.\n"), &[]);
    let callers = callers(&output);
    assert_eq!(
        (callers.len(), callers[14], callers[19]),
        (20, "... (183 more)", "main/0 at main.pl:202")
    );
}

#[test]
fn a_catch_with_another_catcher_loses_no_caller() {
    let text = "main :- catch(a, x, true), nl.\na :- catch(b, y(_), true), nl.\nb :- c, nl.\nc :- throw(z).\n";
    let all = ["c/0 at main.pl:4", "b/0 at main.pl:3", "a/0 at main.pl:2", "main/0 at main.pl:1"];
    assert_callers(text, &[], &all);
}

#[test]
fn a_ball_that_is_thrown_again_keeps_its_first_line_and_its_callers() {
    let text = "main :- catch(a, E,\n (nl, throw(E))).\na :- catch(b, E, throw(E)).\nb :- c, nl.\nc :- nth(x, [], _), nl.\n";
    let all = ["c/0 at main.pl:5", "b/0 at main.pl:4", "a/0 at main.pl:3", "main/0 at main.pl:1"];
    let output = run_program(text, &[]);
    assert_eq!(callers(&output)[1..5], all, "{output}");
    for part in ["main.pl:5:6", "first thrown here", "main.pl:2:7", "thrown again"] {
        assert!(output.stderr.contains(part), "no {part} in {output}");
    }
    let output = run_program("main :- catch(throw(z), _, true),\n throw(z).\n", &[]);
    assert_eq!(callers(&output), ["main/0 at main.pl:2"]);
}

#[test]
fn a_violation_has_its_callers() {
    let text = ":- module(main, [go/2], [assertions]).\n:- pred p(X) : int(X).\np(_).\ngo(A, B) :- q(1, A), q(2, B), nl.\nq(1, X) :- p(X).\nq(2, X) :- p(X).\n";
    let output = run_program(text, &["-g", "go(1, a)"]).expect_code(3);
    assert!(output.stderr.contains("6 | q(2, X) :- p(X)."), "{output}");
    assert_eq!(callers(&output)[0], "main:q/2 at main.pl:6");
    assert_eq!(callers(&output).last(), Some(&"main:go/2 at main.pl:4"));
}

#[test]
fn a_full_memory_is_blamed_on_what_fills_it() {
    let text = "deep(N) :- M is N + 1, deep(M), nl.
        open(N) :- M is N + 1, open(M).\nopen(_).
        pick :- member(_, [a, b]), pick.
        grow(L) :- grow([x|L]).
        huge :- length(L, 9999999999), write(L).
        all :- findall(x, repeat, _).
        again :- catch(deep(0), E, (nl, throw(E))).\n";
    let project = Project::new(&[("main.pl", text)]);
    for (goal, parts) in [
        ("deep(0)", ["the stack holds", " frames of deep/1\n", "deep/1 at main.pl:1"]),
        ("catch(deep(0), other, true)", ["the stack holds", " frames of deep/1\n", " times)"]),
        ("again", ["the stack holds", " frames of deep/1\n", "thrown again"]),
        ("open(0)", ["the stack holds", " choice points of open/1\n", "open/1 at main.pl:2"]),
        ("pick", ["the stack holds", "member/2, called at main.pl:4", "pick/0 at main.pl:4"]),
        ("grow([])", ["the heap holds", "--stack-limit", "grow/1 at main.pl:5"]),
        ("huge", ["asked for more", "^^^", "huge/0 at main.pl:6"]),
        ("all", ["findall/3 holds", "ran out of memory", "all/0 at main.pl:7"]),
    ] {
        let output = project.run("main.pl", &["--stack-limit", "2M", "-g", goal]).expect_code(1);
        for part in parts {
            assert!(output.stderr.contains(part), "no {part:?} for {goal}\n{output}");
        }
    }
}

#[test]
fn control_characters_stay_text() {
    let output =
        run_program("main :- '\x1b[2J'. % \x1b[31m\n'\x1b[2J' :- _ is '\x07'. % \u{9b}1m\n", &[]);
    assert_eq!(callers(&output).len(), 2, "{output}");
    assert!(!output.stderr.contains(['\x1b', '\x07', '\u{9b}']), "{output}");
}

#[test]
fn a_cleanup_hides_no_caller() {
    let goals = ["setup_call_cleanup(true, a, nl)", "call_cleanup(member(_, [1, 2]), nl), a"];
    for goal in goals {
        let text = format!(
            "main :- {goal}, nl.\na :- b, nl.\nb :- _ is x.\n:- use_module(library(cleanup)).\n"
        );
        let output = run_program(&text, &[]).expect_code(1);
        let own = Vec::from_iter(callers(&output).into_iter().filter(|it| !it.contains("library")));
        assert_eq!(
            own,
            ["b/0 at main.pl:3", "a/0 at main.pl:2", "main/0 at main.pl:1"],
            "{output}"
        );
        assert_eq!(output.stderr.contains("library"), goal.starts_with("setup"), "{output}");
        assert_eq!(run_program(&text, &["--trace"]).stdout, output.stdout);
    }
}
