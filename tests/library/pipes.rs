//! Writing to a pipe whose reader has gone.

use crate::common::{Output, run_program};

/// Runs a goal in which `Out` is a pipe without a reader. `tried/1` prints what a goal did.
fn with_closed_pipe(goal: &str) -> Output {
    let program = format!(
        ":- use_module(library(process)).
        main :- pipe(In, Out), close(In), {goal}.
        tried(Goal) :- catch((Goal, write(ok)), error(system_error(_), _), write(error)), nl."
    );
    run_program(&program, &[])
}

#[test]
fn the_error_can_be_caught_at_a_write_a_flush_and_a_close() {
    for (goal, printed) in [
        ("tried((repeat, write(Out, row), fail))", "error\n"),
        ("tried(write(Out, row)), tried(flush_output(Out))", "ok\nerror\n"),
        ("write(Out, row), tried(close(Out))", "error\n"),
        ("write(Out, row), tried(close(Out, [force(true)]))", "ok\n"),
        (
            "nl(Out), tried(flush_output(Out)), tried(nl(Out)), tried(close(Out))",
            "error\nerror\nok\n",
        ),
    ] {
        assert_eq!(with_closed_pipe(goal).success(), printed, "{goal}");
    }
}

#[test]
fn output_that_is_lost_at_the_end_is_reported() {
    let output = with_closed_pipe("write(Out, row), write(done)").expect_code(1);
    assert!(
        output.stdout == "done" && output.stderr.contains("cannot write to a pipe"),
        "{output}"
    );
}

#[test]
fn the_error_belongs_to_the_pipe_and_not_to_an_unrelated_child() {
    let goal = "write(Out, row), tried(process_call(path(true), [], [])), tried(close(Out))";
    assert_eq!(with_closed_pipe(goal).success(), "ok\nerror\n");
}

#[test]
fn a_child_may_stop_reading() {
    let goal = "close(Out),
        process_call(path(head), ['-c', '1'], [stdin(pipe(S)), stdout(null), background(Child)]),
        tried((repeat, write(S, row), fail)), close(S), process_join(Child)";
    assert_eq!(with_closed_pipe(goal).success(), "error\n");
}

#[test]
fn a_child_is_ended_by_a_closed_pipe() {
    let goal = "nl(Out), tried(flush_output(Out)),
        process_call(path(yes), [], [stdout(stream(Out)), status(Code)]), write(Code)";
    assert_eq!(with_closed_pipe(goal).success(), "error\n-13");
}
