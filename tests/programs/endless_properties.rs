//! Properties that generate answers for ever on a partial term.

use crate::common::run_program;

#[test]
fn the_last_answer_tried_does_not_depend_on_the_calls_made() {
    for calls_per_answer in [1, 7, 50] {
        let text = format!(
            ":- module(main, [main/0], [assertions]).\n\
            :- prop noisy/1.\n\
            noisy(X) :- from(0, X), ( spend({calls_per_answer}) -> write(x) ; true ).\n\
            from(N, N).\n\
            from(N, X) :- M is N + 1, from(M, X).\n\
            spend(N) :- ( N > 0 -> M is N - 1, spend(M) ; true ).\n\
            :- pred p(X) : noisy(X).\n\
            p(_).\n\
            main :- catch(p(_), _, write(violated)).\n"
        );
        let output = run_program(&text, &["--mode", "safe-rt"]).success();
        assert_eq!((output.matches('x').count(), output.ends_with("violated")), (10_001, true));
    }
}

#[test]
fn a_rejected_branch_has_all_its_side_effects_in_every_mode() {
    let text = "\
:- module(main, [main/0], [assertions]).
:- prop noisy/1.
noisy(a) :- say(3000).
say(N) :- ( N > 0 -> write(x), M is N - 1, say(M) ; true ).
:- pred p(X) : noisy(X).
p(_).
main :- catch(p(_), _, write(violated)).
";
    for mode in ["safe-rt", "safe-ct-rt"] {
        let output = run_program(text, &["--mode", mode]).success();
        assert_eq!((output.matches('x').count(), output.ends_with("violated")), (3000, true));
    }
}

#[test]
fn a_branch_with_side_effects_and_no_answer_gives_way_to_the_next() {
    let text = "\
:- module(main, [main/0], [assertions]).
:- prop lax/1.
lax(a) :- write(tried), spin.
lax(_).
spin :- spin.
:- pred p(X) : lax(X).
p(_).
main :- p(_), write(' passed').
";
    assert_eq!(run_program(text, &["--mode", "safe-rt"]).success(), "tried passed");
}
