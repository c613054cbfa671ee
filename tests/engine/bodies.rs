//! The code of bodies that are built at run time takes bounded memory.

use crate::common::run_program;

/// Runs `step` on each of 4,096 bodies of different shapes. Returns the most bytes that code took.
fn peak_code_bytes(step: &str) -> usize {
    let program = format!(
        ":- dynamic(rule/1).
        up(X, Y) :- Y is X + 1.
        twice(X, Y) :- Y is 2 * X.
        plan(0, X, X, true).
        plan(N, X, Z, (G, Gs)) :- N > 0, M is N - 1, ( G = up(X, Y) ; G = twice(X, Y) ), plan(M, Y, Z, Gs).
        often(Goal) :- forall(between(1, 40, _), Goal).
        main :- findall(Bytes, ( plan(12, 1, Z, Body), {step}, integer(Z), statistics(program, [Bytes, _]) ), All),
            length(All, 4096), sort(All, Sorted), last(Sorted, Peak), write(Peak)."
    );
    run_program(&program, &[]).success().parse().unwrap()
}

#[test]
fn a_body_that_is_used_once_gets_no_code() {
    for step in ["Body", "assertz((rule(Z) :- Body)), rule(Z), retractall(rule(_))"] {
        let bytes = peak_code_bytes(step);
        assert!(bytes < 200_000, "{step}: {bytes} bytes");
    }
}

#[test]
fn the_code_of_a_hot_body_is_freed_when_it_is_no_longer_used() {
    let asserted = "assertz((rule(Z) :- Long)), often(rule(_)), rule(Z), retractall(rule(_))";
    for step in ["often(Long), Long", asserted] {
        // To keep the code of all these bodies would take more than 16 MiB.
        let bytes = peak_code_bytes(&format!("Long = (Body, Body, Body, Body), {step}"));
        assert!((1 << 20..10 << 20).contains(&bytes), "{step}: {bytes} bytes");
    }
}

#[test]
fn an_error_of_call_names_the_same_goal_before_and_after_its_body_is_compiled() {
    let program =
        "main :- findall(C, ( between(1, 80, _), Body = (true, call(G, 1, 2)), G = nothing,
        catch(Body, error(_, C), true) ), Cs), sort(Cs, Distinct), write(Distinct).";
    assert_eq!(run_program(program, &[]).success(), "[call/3]");
}
