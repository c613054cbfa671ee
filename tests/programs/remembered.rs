//! Which checks are remembered, in `check_steps`, and what `check` and `explain` say of them.

use crate::common::Project;

/// A module whose `use/1` checks `property` of its argument `L`. `ints/2` makes a list without a
/// check, and `tree/2` a search tree.
fn project(property: &str, clauses: &str) -> Project {
    let text = format!(
        ":- module(main, [use/1, ints/2, tree/2, suffixes/1, retries/2, pushes/2, again/2],
            [assertions, regtypes, hiord, dynamic]).
        :- use_module(library(lists)).
        :- use_module(library(hiordlib)).
        :- use_module(library(aggregates)).
        :- use_module(library(between)).
        :- use_module(library(sort)).
        :- use_module(engine(runtime_control)).
        :- pred use(L) : {property}.
        use(_).
        :- prop p/1.
        {clauses}
        ints(N, L) :- findall(I, between(1, N, I), L).
        tree(N, T) :- tree(1, N, T).
        tree(Low, High, e) :- Low > High, !.
        tree(Low, High, t(L, K, R)) :-
            K is (Low + High) // 2, Below is K - 1, Above is K + 1,
            tree(Low, Below, L), tree(Above, High, R).
        suffixes([]).
        suffixes([X|L]) :- use([X|L]), suffixes(L).
        pushes(0, _) :- !.
        pushes(N, [X|L]) :- Y is X - 1, New = [Y, X|L], use(New), M is N - 1, pushes(M, New).
        again(0, _) :- !.
        again(N, L) :- use(L), ( N mod 100 =:= 0 -> garbage_collect ; true ), M is N - 1, again(M, L).
        retries(N, L) :- ( between(1, N, _), use(L), fail ; true ).\n"
    );
    Project::new(&[("main.pl", &text)])
}

fn steps(project: &Project, goal: &str, flags: &[&str]) -> u64 {
    let output = project.run("main.pl", &[flags, &["--stats", "-g", goal]].concat());
    output.expect_code(0).stat("check_steps")
}

fn is_remembered(project: &Project, flags: &[&str]) -> bool {
    let report = project.check_json(flags);
    let mut conditions = report["conditions"].as_array().unwrap().iter();
    let condition = conditions.find(|it| it["predicate"] == "use/1").unwrap();
    assert_eq!(condition["runtime"], "deep");
    condition["remembered"].as_bool().unwrap()
}

const SORTED: &str = "p([]). p([_]). p([X,Y|L]) :- X =< Y, p([Y|L]).";

/// Properties of ascending lists of integers.
const OF_LISTS: [(&str, &str); 20] = [
    ("list(int, L)", "p(_)."),
    ("gnd(L)", "p(_)."),
    ("p(L)", SORTED),
    ("p(L)", "p([]). p([X|L]) :- from(L, X). from([], _). from([Y|L], X) :- X @< Y, from(L, Y)."),
    ("p(L)", "p(L) :- ( L = [X|T], T = [Y|_] -> \\+ X > Y, p(T) ; true )."),
    ("p(L)", "p([_]) :- !. p([X|L]) :- L = [Y|_], compare(<, X, Y), p(L)."),
    ("p(L)", "p([]). p([X|L]) :- ( X > 5 ; X < 9 ), p(L)."),
    (
        "p(L)",
        "p(L) :- top(L, M), M > 0. top([X], X). top([X,Y|L], M) :- top([Y|L], N), M is max(X, N).",
    ),
    ("p(L)", "p(L) :- length(L, N), N > 0, ground(L)."),
    ("p(L)", "p(L) :- maplist(below(1000000), L). below(High, X) :- X < High."),
    ("p(L)", "p(L) :- sum(L, S), float(S). sum([], 0.0). sum([X|L], S) :- sum(L, R), S is R + X."),
    ("p(L)", "p([]). p([X|L]) :- ( integer(X) -> true ; write(bad), fail ), p(L)."),
    ("p(L)", "p(L) :- \\+ member(a, L)."),
    ("p(L)", "p(L) :- \\+ bad(L). bad([X,Y|_]) :- X > Y. bad([_|L]) :- bad(L)."),
    ("p(L)", "p(L) :- \\+ bad(L). bad([X|L]) :- ( X = a -> true ; X = b ; bad(L), ! )."),
    ("p(L)", "p(L) :- size(L, _). size([], 0). size([_|L], s(N)) :- size(L, N)."),
    ("p(L)", "p(T) :- T =.. [_|Args], all(Args). all([]). all([A|As]) :- p(A), all(As)."),
    (
        "p(L)",
        "p(L) :- r(L, _, _). r([], X, X) :- !. r([X], X, X) :- !. r([X|L], X, M) :- r(L, Y, M), X < Y.",
    ),
    ("list(p, L)", "p(X) :- X < 1000000."),
    (
        "p(L)",
        "p(L) :- size(L, _).
        :- pred size(L, N) : (list(int, L), var(N)) => p_int(N).
        size([], 0). size([_|L], N) :- size(L, M), N is M + 1.
        :- prop p_int/1. p_int(N) :- N >= 0.",
    ),
];

#[test]
fn checks_of_a_list_are_linear_in_all_however_it_is_used() {
    const SIZE: u64 = 2000;
    for (property, clauses) in OF_LISTS {
        let project = project(property, clauses);
        assert!(is_remembered(&project, &[]), "{clauses}");
        for usage in ["suffixes(L)", "pushes(2000, L)", "again(2000, L)", "retries(2000, L)"] {
            let steps = steps(&project, &format!("ints({SIZE}, L), {usage}"), &[]);
            assert!((SIZE..60 * SIZE).contains(&steps), "{property} {clauses} {usage}: {steps}");
        }
        project
            .run("main.pl", &["--audit", "-g", "ints(200, L), suffixes(L), retries(3, L)"])
            .success();
    }
}

#[test]
fn the_count_of_steps_is_the_same_in_each_run() {
    for (property, clauses) in &OF_LISTS[..3] {
        let project = project(property, clauses);
        let counts = [(); 3].map(|()| steps(&project, "ints(5000, L), suffixes(L)", &[]));
        assert_eq!(counts, [counts[0]; 3], "{property}");
    }
}

#[test]
fn no_property_takes_many_more_steps_than_its_plain_check() {
    for clauses in [
        "p([]). p([_|L]) :- \\+ p(L).",
        "p(L) :- \\+ ( append(_, [A, B|_], L), A > B ).",
        "p(L) :- append(_, [X|_], L), X >= 1000.",
        "p(L) :- \\+ bad(L). bad([X|L]) :- ( bad(L) -> X > 0 ; X < 0 ).",
        "p(L) :- \\+ bad(L). bad([X|L]) :- ( bad(L) -> true ; X < 0 ).",
    ] {
        let project = project("p(L)", clauses);
        let [remembered, plain] =
            [&[][..], &["--no-memo"]].map(|flags| steps(&project, "ints(1000, L), use(L)", flags));
        assert!(remembered < 6 * plain, "{clauses}: {remembered} against {plain}");
    }
}

#[test]
fn length_takes_no_stack_and_ends_on_a_cycle() {
    let project = project("p(L)", "p(L) :- length(L, N), N > 0.");
    project.run("main.pl", &["--stack-limit", "24M", "-g", "ints(500000, L), use(L)"]).success();
    project.run("main.pl", &["-g", "L = [1, 2|L], use(L)"]).expect_code(3);
}

#[test]
fn no_memo_walks_each_time_and_check_says_so() {
    for (property, clauses) in &OF_LISTS[..3] {
        let project = project(property, clauses);
        assert!(!is_remembered(&project, &["--no-memo"]));
        assert!(steps(&project, "ints(300, L), again(300, L)", &["--no-memo"]) >= 300 * 300);
    }
}

#[test]
fn a_constant_of_the_text_is_remembered() {
    let items = Vec::from_iter((1..=3000).map(|item| item.to_string())).join(",");
    for property in ["list(int, L)", "p(L)"] {
        let project = project(property, &format!("{SORTED} :- export(data/1). data([{items}])."));
        let steps = steps(&project, "data(L), suffixes(L), retries(3000, L)", &[]);
        assert!(steps < 300 * 3000, "{property}: {steps}");
    }
}

#[test]
fn retries_that_change_the_bounds_of_subtrees_do_not_wear_the_records_away() {
    let project = project(
        "p(L)",
        "p(T) :- within(T, 0, 1000000).
        within(e, _, _).
        within(t(L, K, R), Low, High) :- Low < K, K < High, within(L, Low, K), within(R, K, High).
        :- export(nudges/2).
        nudges(N, T) :- ( between(1, N, K), nudged(T, K, U), use(U), fail ; true ).
        nudged(t(L, X, R), K, T) :-
            (   K < X -> nudged(L, K, M), T = t(M, X, R)
            ;   K > X -> nudged(R, K, M), T = t(L, X, M)
            ;   Y is X + 0.5, T = t(L, Y, R)
            ).",
    );
    let steps = steps(&project, "tree(4000, T), use(T), nudges(4000, T), nudges(4000, T)", &[]);
    assert!(steps < 8000 * 100, "{steps}");
}

#[test]
fn a_record_keeps_no_old_version_alive() {
    let project = project(
        "p(L)",
        "p(_).
        :- prop covers/2.
        covers([], _). covers([_|L], Old) :- nonvar(Old), covers(L, Old).
        :- success renewed(Old, New) => covers(New, Old).
        renewed(_, New) :- ints(500, New).
        :- export(rounds/2).
        rounds(0, _) :- !.
        rounds(N, Old) :- renewed(Old, New), M is N - 1, rounds(M, New).",
    );
    // The versions take 40 MB in all.
    project.run("main.pl", &["--stack-limit", "8M", "-g", "rounds(5000, [])"]).success();
}

#[test]
fn explain_says_why_a_property_is_walked() {
    for (clauses, reason) in [
        ("p([]). p([X|L]) :- write(X), p(L).", "p/1 calls write/1, which reads or changes"),
        (":- dynamic ok/1. p([]). p([X|L]) :- ok(X), p(L).", "ok/1 is dynamic"),
        ("p(L) :- findall(X, member(X, L), _).", "p/1 asks for all the answers"),
        ("p(L) :- \\+ ( member(X, L), X < 0 ).", "inside a negation"),
        ("p(L) :- append(L, [0], M), M = [_|_].", "builds a term that grows"),
        ("p(L) :- reverse(L, [_|_]).", "builds a term that grows"),
        (
            "p(L) :- d(L, A, B), B = [], A = [_|_]. d([], A, A). d([X|L], [X|A], B) :- d(L, A, B).",
            "difference list",
        ),
        (
            "p(L) :- n(L, 0, _). n([], N, N). n([_|L], A, N) :- B is A + 1, n(L, B, N).",
            "running count",
        ),
        ("p([]). p([e|S]) :- p(S). p([t(L,_,R)|S]) :- p([L,R|S]).", "builds a term"),
        ("p(L) :- sort(L, L).", "p/1 calls sort/2, which reads a whole term"),
        ("p([G|_]) :- call(G).", "known only at run time"),
        ("p(0) :- !. p(N) :- M is N - 1, p(M).", "does not descend"),
    ] {
        let project = project("p(L)", clauses);
        assert!(!is_remembered(&project, &[]), "{clauses}");
        let text = project.ciaobuild(&["explain", "main.pl", "use/1"]).success();
        assert!(text.contains("check, deep, walked") && text.contains(reason), "{clauses}\n{text}");
    }
}

#[test]
fn a_pure_property_that_is_walked_still_passes_an_unchanged_ground_term_at_once() {
    for clauses in ["p(L) :- findall(X, member(X, L), _).", "p(L) :- \\+ ( member(X, L), X < 0 )."]
    {
        let steps = steps(&project("p(L)", clauses), "ints(1000, L), again(1000, L)", &[]);
        assert!(steps < 20 * 1000, "{clauses}: {steps}");
    }
}

#[test]
fn an_importer_learns_whether_a_property_is_remembered() {
    let client = ":- module(main, [use/1], [assertions]). :- use_module(props).
        :- pred use(L) : p(L). use(_).\n";
    let header = ":- module(props, [p/1], [assertions]). :- prop p/1.\n";
    let project =
        Project::new(&[("main.pl", client), ("props.pl", &format!("{header}{SORTED}\n"))]);
    assert!(is_remembered(&project, &[]));
    project.edit("props.pl", "X =< Y,", "write(X), X =< Y,");
    assert!(!is_remembered(&project, &[]));
}
