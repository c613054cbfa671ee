//! No look-up scans the database, whatever its key is like.

use crate::common::run_program;

/// Each kind of key, as clauses for `keys(I, Stored, Wanted)`. `Wanted` unifies with no `Stored` but
/// that of the same `I`.
const KINDS: &[(&str, &str)] = &[
    ("the end of a long list", "keys(I, K, K) :- zeros(100, K, [I])."),
    ("the last of many fields", "keys(I, K, K) :- zeros(50, L, [I]), K =.. [state|L]."),
    ("a long list with an open tail", "keys(I, K, W) :- zeros(60, K, [I|_]), zeros(60, W, [I])."),
    ("a later argument of a structure", "keys(I, p(I, I), p(_, I))."),
    ("a variable in the clauses", "keys(I, p(_, f(I)), p(a, f(I)))."),
    ("two parts together", "keys(I, p(I, X, Y), p(_, X, Y)) :- X is I // 50, Y is I mod 50."),
    ("many bits", "keys(I, p(I, K), p(_, W)) :- bits(12, I, K), bits(12, I, W)."),
    ("the middle of an integer", "keys(I, K, K) :- K is 1 << 200 + I << 64."),
    ("an integer in a structure", "keys(I, p(a, K), p(_, K)) :- K is I << 64 + 5."),
    ("a float in a structure", "keys(I, p(a, K), p(_, K)) :- K is I / 4.0."),
    (
        "variables at different places",
        "keys(I, K, p(I, I)) :- ( I mod 2 =:= 0 -> K = p(_, I) ; K = p(I, _) ).",
    ),
    (
        "calls that bind different places",
        "keys(I, p(a, I, I, I), W) :- N is I mod 3 + 2, functor(W, p, 4), arg(N, W, I).",
    ),
];

const COUNT: usize = 2000;

/// Runs `look_up` for each key, and checks that it took few visits of clauses.
fn assert_no_scan(kind: &str, clauses: &str, look_up: &str) {
    let program = format!(
        "{clauses}
        zeros(0, Tail, Tail) :- !.
        zeros(N, [0|Rest], Tail) :- M is N - 1, zeros(M, Rest, Tail).
        bits(0, _, []) :- !.
        bits(N, I, [_, B|Bs]) :- B is I mod 2, J is I // 2, M is N - 1, bits(M, J, Bs).
        main :- fill,
            forall(between(1, {COUNT}, J), ( I is J * 7 mod {COUNT} + 1, keys(I, _, Key), {look_up} )),
            statistics(clause_visits, Visits), write(Visits)."
    );
    let visits: usize = run_program(&program, &[]).success().parse().unwrap();
    assert!((COUNT..64 * COUNT).contains(&visits), "{kind}, {look_up}: {visits} visits");
}

fn assert_no_scan_of_any_kind(look_up: &str) {
    for (kind, keys) in KINDS {
        let fill = format!("forall(between(1, {COUNT}, I), (keys(I, K, _), assertz(fact(K, I))))");
        assert_no_scan(kind, &format!(":- dynamic(fact/2).\n{keys}\nfill :- {fill}."), look_up);
    }
}

#[test]
fn a_call_finds_its_clause() {
    assert_no_scan_of_any_kind("findall(N, fact(Key, N), [I])");
}

#[test]
fn clause_and_retract_find_their_clause() {
    assert_no_scan_of_any_kind("findall(N, retract(fact(Key, N)), [I])");
    assert_no_scan_of_any_kind("findall(N, clause(fact(Key, N), true), [I])");
}

#[test]
fn erased_clauses_that_an_older_call_keeps_are_not_scanned() {
    let clauses = format!(
        ":- dynamic(fact/1).
        keys(I, _, p(_, I)).
        fill :- forall(between(-1, {COUNT}, I), assertz(fact(p(a, I)))), fact(_)."
    );
    assert_no_scan("a partial key", &clauses, "retractall(fact(Key)), \\+ fact(Key)");
}

#[test]
fn lists_of_variables_are_told_apart_by_their_length() {
    let program = ":- dynamic(fact/1).
        main :- forall(between(1, 300, I), (length(L, I), assertz(fact(L)))),
            forall(between(1, 300, I), (length(L, I), findall(x, fact(L), [x]))),
            statistics(clause_visits, Visits), write(Visits).";
    let visits: usize = run_program(program, &[]).success().parse().unwrap();
    assert!(visits < 30 * 300, "{visits} visits");
}

#[test]
fn a_static_table_is_not_scanned() {
    let facts: String = (1..=COUNT).map(|n| format!("fact(p(a{n}, [x, {n}]), {n}).\n")).collect();
    let clauses = facts + "keys(I, _, p(_, [_, I])).\nfill.";
    assert_no_scan("a partial key", &clauses, "findall(N, fact(Key, N), [I])");
}
