//! What a program may take, and what it gives back.

use crate::common::run_program;

/// Runs a goal under a limit that it would pass if it kept a word for each of its steps.
fn runs_in_constant_space(clauses: &str) {
    let program = format!("main :- loop(300000).\nloop(0) :- !.\n{clauses}");
    let output = run_program(&program, &["--stack-limit", "1M", "--stats"]).expect_code(0);
    assert!(output.stat("peak_heap_bytes") < 2 << 20, "{output}");
}

#[test]
fn garbage_is_collected() {
    runs_in_constant_space(
        "loop(N) :- make(N, f(M, _)), loop(M).\nmake(N, f(M, [N, 1.5])) :- M is N - 1.",
    );
}

#[test]
fn catch_findall_and_call_leave_nothing_behind() {
    runs_in_constant_space(
        "loop(N) :- catch(findall(N, throw(t), _), t, true), G = (M is N - 1, true), G, loop(M).",
    );
}

#[test]
fn bindings_under_a_cut_choice_point_do_not_stay_on_the_trail() {
    runs_in_constant_space("loop(N) :- member(X, [f(_), g]), X = f(M), !, M is N - 1, loop(M).");
}

#[test]
fn atoms_that_nothing_refers_to_are_freed() {
    let program = "
        main :- findall(0'a, between(1, 1000, _), Codes), atom_codes(Long, Codes), loop(50000, Long),
            statistics(symbols, [Count, _]), write(Count).
        loop(0, _) :- !.
        loop(N, Long) :- number_codes(N, Digits), atom_codes(Name, Digits), atom_concat(Long, Name, _),
            M is N - 1, loop(M, Long).";
    let count: usize = run_program(program, &[]).success().parse().unwrap();
    assert!(count < 20_000, "{count} of 100,000 atoms are left");
}

#[test]
fn running_out_of_memory_can_be_caught_again_and_again() {
    let program = "
        main :- forall(member(G, [heap([]), stack, choices, bag, native, unwinding(60000, _)]), tried(G)).
        tried(G) :- catch((G, write(done)), error(resource_error(_), _), write(full)), nl.
        heap(L) :- heap([x|L]).
        stack :- stack, nl.
        choices :- choices.
        choices.
        bag :- findall(x, repeat, _).
        native :- length(L, 100000000), L = [_|_].
        unwinding(0, []) :- !.
        unwinding(N, L) :- M is N - 1, unwinding(M, T), L = [f(T,T,T,T,T,T,T,T,T,T,T,T)|T].";
    assert_eq!(run_program(program, &["--stack-limit", "4M"]).success(), "full\n".repeat(6));
}

#[test]
fn a_large_table_of_facts_is_indexed_and_stays_static() {
    let facts: String = (0..3000).map(|n| format!("fact({n}, k{n}, f({n})).\n")).collect();
    let main =
        "main :- call_det(fact(A, k77, _), D), call_det(fact(B, _, f(9)), E), write(A-D-B-E),
        catch(assertz(fact(1, 2, 3)), error(permission_error(_, P, _), _), (nl, write(P))).";
    assert_eq!(run_program(&(facts + main), &[]).success(), "77-true-9-true\nstatic_procedure");
}

#[test]
fn a_clause_may_have_thousands_of_variables() {
    let list = |name: &str| (0..3000).map(|n| format!("{name}{n}")).collect::<Vec<_>>().join(",");
    let (variables, numbers) = (list("V"), list(""));
    let program = format!(
        "main :- same([{variables}], L), same(L, [{numbers}]), T = f({variables}), arg(2999, T, X), write(X).
        same(X, X)."
    );
    assert_eq!(run_program(&program, &[]).success(), "2998");
}

#[test]
fn code_grows_linearly_in_clauses_that_mix_keys_with_variables() {
    let code_bytes = |count: usize| -> usize {
        let pair = |n| format!("p(k{n}, _, {n}) :- key(k{n}), !.\np(_, X, {n}) :- X =:= {n}, !.\n");
        let clauses: String = (0..count).map(pair).collect();
        let keys: String = (0..count).map(|n| format!("key(k{n}).\n")).collect();
        let main = "main :- forall(key(K), (p(K, -1, N), p(none, N, M), M == N)),
            statistics(program, [Bytes, _]), write(Bytes).";
        run_program(&(clauses + &keys + main), &[]).success().parse().unwrap()
    };
    let (small, large) = (code_bytes(300), code_bytes(900));
    assert!(large < 4 * small, "{small} bytes, then {large}");
}
