//! The tracer of the top level, on a pipe.

use crate::common::{Output, Project};
use crate::repl::{BOXES, session};

const PROGRAM: &str = "\
top(X) :- mid(X), low(X).
mid(X) :- low(X), true.
low(1).
low(2).
stop(X) :- low(1), trace, low(X).
:- dynamic seen/1.
";

fn run(input: &str) -> Output {
    session(&Project::new(&[("p.pl", PROGRAM)]), &["p.pl"], input)
}

/// The ports without their places, and with `/` between them.
fn ports(output: &Output) -> String {
    let lines = output.stderr.lines().filter(|line| line.contains(": ("));
    let port = |line: &str| {
        line.split(" at ").next().unwrap().split(" ? ").next().unwrap().trim().to_owned()
    };
    Vec::from_iter(lines.map(port)).join(" / ")
}

#[test]
fn each_action_leads_to_its_port() {
    for (actions, expected, answer) in [
        ("s l", "Exit: (1) top(1)", "true"),
        ("c s l", "Call: (2) mid(1) / Exit: (2) mid(1)", "true"),
        ("creep c up leap", "Call: (2) mid(1) / Call: (3) low(1) / Exit: (2) mid(1)", "true"),
        ("c s r l", "Call: (2) mid(1) / Exit: (2) mid(1) / Call: (2) mid(1)", "true"),
        ("c f c c", "Call: (2) mid(1) / Fail: (2) mid(1) / Fail: (1) top(1)", "false"),
        ("f r l", "Fail: (1) top(1) / Call: (1) top(1)", "true"),
        ("s f l", "Exit: (1) top(1) / Fail: (1) top(1)", "false"),
        (
            "c c + l l - l",
            "Call: (2) mid(1) / Call: (3) low(1) / * Call: (3) low(1) / * Exit: (3) low(1) / * Call: (2) low(1) / Call: (2) low(1)",
            "true",
        ),
    ] {
        let output = run(&format!("trace.\ntop(1).\n{}\n", actions.replace(' ', "\n")));
        assert_eq!(ports(&output), format!("Call: (1) top(1) / {expected}"), "{actions}");
        assert_eq!(output.stdout, format!("true.\n{answer}.\n"), "{actions}");
    }
}

#[test]
fn retry_undoes_bindings_and_keeps_side_effects() {
    let output =
        run("trace, assertz(seen(X)), X = 1.\nc\nr\nc\nc\nc\nr\nn\nfindall(x, seen(_), L).\n");
    assert!(
        ports(&output).ends_with("Call: (1) _1=1 / Exit: (1) 1=1 / Call: (1) _1=1"),
        "{output}"
    );
    assert_eq!(output.stdout, "X = 1.\nL = [x,x].\n");
}

#[test]
fn an_exception_can_be_retried_or_turned_into_a_failure() {
    let output =
        run("trace, findall(X, (catch(throw(up), other, true) ; X = 1), L).\nc\nr\nc\nf\nl\n");
    let thrown = "Call: (1) throw(up) / Exception: (1) throw(up) raised up";
    assert_eq!(ports(&output), format!("{thrown} / {thrown} / Fail: (1) throw(up)"));
    assert_eq!(output.stdout, "L = [1].\n");
}

#[test]
fn abort_ends_the_goal_and_nodebug_the_tracing() {
    let output = run("trace.\ncatch(top(X), _, true).\na\ntop(2).\nn\ntop(1).\n");
    assert_eq!(ports(&output), "Call: (1) top(_1) / Call: (1) top(2)");
    assert_eq!(output.stdout, "true.\ntrue.\ntrue.\n");
}

#[test]
fn ancestors_are_the_running_goals() {
    let output = run("spy(low/1).\ntop(X).\nl\nl\ng\nn\n");
    assert!(output.stderr.contains("? ancestors\n     (1) top(1)\n *"), "{output}");
}

#[test]
fn a_script_need_not_give_as_many_actions_as_there_are_ports() {
    let output = run("trace.\nlow(X).\n;\nlow(1).\nc\nc\nc\ns\nnotrace.\nmid(2).\nhalt.\n");
    let first = "Call: (1) low(_1) / Exit: (1) low(1) / Redo: (1) low(1) / Exit: (1) low(2)";
    assert_eq!(ports(&output), format!("{first} / Call: (1) low(1) / Exit: (1) low(1)"));
    assert_eq!(output.stdout, "true.\nX = 1 ;\nX = 2.\ntrue.\ntrue.\ntrue.\n");
}

#[test]
fn code_that_has_run_gets_ports_and_the_database_stays() {
    let output = run("top(1), assertz(seen(1)).\nleash([exit]).\ntrace.\nmid(1), seen(X).\n");
    assert!(
        output.stderr.contains("Call: (2) low(1) at p.pl:2\n   Exit: (2) low(1) at p.pl:2 ? "),
        "{output}"
    );
    assert!(output.stdout.ends_with("X = 1.\n"), "{output}");
}

#[test]
fn the_program_can_start_the_tracer() {
    assert_eq!(
        ports(&run("stop(2).\n")),
        "Call: (2) low(2) / Exit: (2) low(2) / Exit: (1) stop(2)"
    );
}

#[test]
fn a_spy_point_reaches_a_private_predicate_and_outlasts_a_load() {
    let project = Project::new(&[("boxes.pl", BOXES), ("more.pl", "more.\n")]);
    for spec in ["inside", "inside/2", "boxes:inside/2", "[inside/2, more]"] {
        let goal = "wrap(1, _B), unwrap(_B, _).\n";
        let input = format!(
            "[more].\nspy({spec}).\nuse_module(library(sets)).\n{goal}l\nl\nnospy(inside).\n{goal}"
        );
        let output = session(&project, &["boxes.pl"], &input);
        let expected = "* Call: (2) inside(boxes:box(1),_1) / * Exit: (2) inside(boxes:box(1),1)";
        assert_eq!(ports(&output), expected, "{output}");
    }
}

#[test]
fn a_wrong_spy_point_is_an_error_with_advice() {
    for (goal, part) in [
        ("spy(lwo)", "did you mean `low/1`?"),
        ("spy(low/2)", "did you mean `low/1`?"),
        ("spy(_)", "`spy/1` met an unbound variable"),
        ("spy(f(x))", "`spy/1` expected Name/Arity"),
        ("spy(low/(-1))", "`spy/1` expected Name/Arity"),
        ("leash(sideways)", "`leash/1` expected a port"),
    ] {
        let output = run(&format!("{goal}.\ndebugging.\n"));
        assert!(output.stderr.contains(part) && output.stderr.ends_with("is off\n"), "{output}");
    }
}

#[test]
fn a_loop_keeps_its_last_calls_unless_the_debugger_is_on() {
    let project =
        Project::new(&[("p.pl", "loop(_, 0) :- !.\nloop(A, N) :- M is N - 1, loop(A, M).\n")]);
    let input = "debug.\nloop(x, 100000).\nnodebug.\nloop(trace, 100000).\n";
    let output = session(&project, &["p.pl", "--stack-limit", "2M"], input);
    assert_eq!(output.stdout, "true.\ntrue.\ntrue.\n");
    assert_eq!(output.stderr.matches("ran out of memory").count(), 1, "{output}");
}

#[test]
fn a_program_keeps_its_own_trace_and_spy() {
    let project = Project::new(&[("p.pl", "trace :- write(mine).\nspy(bond).\n")]);
    let output = session(&project, &["p.pl"], "trace, spy(X).\n");
    assert_eq!((&*output.stdout, &*output.stderr), ("mine\nX = bond.\n", ""));
    let output = session(&project, &["p.pl"], "debugger:trace, spy(X).\n");
    assert_eq!(ports(&output), "Call: (1) spy(_1) / Exit: (1) spy(bond)");
}
