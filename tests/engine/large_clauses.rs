//! Clauses so deep or long that the compiler splits them into blocks, and the analysis drops their
//! dead variables. Cuts, bindings and exceptions have to cross the seams.

use crate::common::Project;
use crate::run_stressed;

/// Sizes on both sides of the limits on a block's depth and width.
const SIZES: [usize; 8] = [1, 31, 32, 33, 70, 128, 129, 300];

/// Ways to wrap a goal that are transparent to cuts, and keep its answers.
const TRANSPARENT: [(&str, &str); 6] = [
    ("( q(W) -> ", " ; fail )"),
    ("( fail -> true ; ", " )"),
    ("( q(W), ", " ; fail )"),
    ("fail ; ", ""),
    ("q(_), ", ""),
    ("", ", q(W)"),
];

/// Ways to wrap a goal that keep its cuts inside, and its first answer.
const OPAQUE: [(&str, &str); 3] =
    [("catch(( ", " ), other, fail)"), ("( ( ", " ) -> true )"), ("if(( ", " ), true, fail)")];

/// Asserts the answers of `p(X) :- Goal.` and `p(last).`, with the goal wrapped at each size.
fn assert_answers(wrappers: &[(&str, &str)], goal: &str, expected: &str) {
    let mut text = "q(_).\nm(1).\nm(2).\nm(3).\n".to_owned();
    let mut main = "main :- true".to_owned();
    let cases = wrappers.iter().flat_map(|wrapper| SIZES.map(|size| (wrapper, size)));
    for (index, ((open, close), size)) in cases.enumerate() {
        let (open, close) = (open.repeat(size), close.repeat(size));
        text += &format!("p{index}(X) :- q(W), ( {open}{goal}{close} ), q(W), X = Y.\n");
        text += &format!("p{index}(last).\n");
        main += &format!(", \\+ \\+ (catch(findall(X, p{index}(X), L), L, true), write(L), nl)");
    }
    let project = Project::new(&[("main.pl", &format!("{text}{main}.\n"))]);
    let output = run_stressed(&project, &[]);
    let expected = format!("{expected}\n").repeat(wrappers.len() * SIZES.len());
    assert_eq!(output.stdout, expected, "{}", output.stderr);
}

#[test]
fn answers_and_new_variables_come_out_of_a_large_body() {
    assert_answers(&TRANSPARENT, "m(Z), Y is Z + 1", "[2,3,4,last]");
}

#[test]
fn a_cut_reaches_the_clause_from_anywhere_in_a_large_body() {
    assert_answers(&TRANSPARENT, "m(Z), Z > 1, !, Y = f(Z)", "[f(2)]");
    assert_answers(&TRANSPARENT, "!, fail", "[]");
}

#[test]
fn a_cut_stays_inside_a_deep_opaque_construct() {
    assert_answers(&OPAQUE, "m(Y), Y > 1, !", "[2,last]");
    assert_answers(&OPAQUE, "!, fail", "[last]");
}

#[test]
fn an_exception_leaves_a_large_body() {
    assert_answers(&[&TRANSPARENT[..], &OPAQUE].concat(), "m(Y), Y > 2, throw(ball(Y))", "ball(3)");
}

#[test]
fn the_last_call_of_a_large_body_keeps_no_frame() {
    let (chain, goals) = ("N < 0 -> fail ; ".repeat(100), "q(N), ".repeat(300));
    let text = format!(
        "q(_).\nloop(N) :- ( N =:= 0 -> true ; {chain}{goals}M is N - 1, loop(M) ).\n\
         main :- loop(100000), write(done)."
    );
    let output = Project::new(&[("main.pl", &text)]).run("main.pl", &["--stack-limit", "2M"]);
    assert_eq!(output.stdout, "done", "{output}");
}

#[test]
fn a_variable_keeps_its_value_until_its_last_use_in_a_long_body() {
    let padding = "q(f(_, _)), ".repeat(200);
    let uses = [
        format!("{padding}Y = V"),
        format!("findall(V, ( {padding}true ), [Y])"),
        format!("catch(( {padding}throw(a) ), V, Y = V)"),
        format!("( {padding}fail -> true ; Y = V )"),
        format!("{padding}check(var(V)), Y = 1"),
    ];
    for last_use in uses {
        // If the analysis took `V` for a new variable, it would prove that `Y` is an integer.
        let text = format!(
            ":- module(main, [main/0], [assertions, nativeprops]).\nq(_).\n\
             :- pred p(Y) => int(Y).\np(Y) :- V = a, {last_use}, ( var(Y) -> Y = 1 ; true ).\n\
             main :- p(_)."
        );
        let output = Project::new(&[("main.pl", &text)]).run("main.pl", &[]);
        assert_eq!(output.code, Some(3), "{}", last_use.replace(&padding, "..., "));
    }
}
