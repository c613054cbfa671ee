//! `ciaobuild repl` on a pipe.

use crate::common::{Output, Project};

pub const BOXES: &str = "\
:- module(boxes, [wrap/2, unwrap/2], [assertions, regtypes]).
:- hide box/1.
:- regtype boxed/1.
boxed(box(X)) :- int(X).
:- pred wrap(X, B) : int(X) => boxed(B).
wrap(X, box(X)).
:- pred unwrap(B, X) : boxed(B) => int(X).
unwrap(B, X) :- inside(B, X).
inside(box(X), X).
";

pub fn session(project: &Project, args: &[&str], input: &str) -> Output {
    Output::of(&mut project.command(&[&["repl"], args].concat()), input)
}

fn answers(input: &str) -> String {
    let output = session(&Project::new(&[]), &[], input);
    assert_eq!(output.stderr, "", "{output}");
    output.success()
}

#[test]
fn a_semicolon_asks_for_the_next_answer() {
    let input = "member(X, [1, 2, 3]).\n;\n;\n;\nmember(Y, [a, b]).\nZ = f(W, _H), _H = 1.\n";
    assert_eq!(answers(input), "X = 1 ;\nX = 2 ;\nX = 3.\nY = a .\nZ = f(W,1).\n");
    assert_eq!(answers("(true ; fail). ;\nfail.\n"), "true ;\nfalse.\nfalse.\n");
}

#[test]
fn goals_may_span_lines_or_share_one() {
    assert_eq!(
        answers("X = 'a. b', % why.\n  Y = 2. write(hi).\n% end"),
        "X = 'a. b',\nY = 2.\nhi\ntrue.\n"
    );
    assert_eq!(answers("X = 1"), "X = 1.\n");
}

#[test]
fn a_goal_reads_the_lines_after_it_and_the_database_lasts() {
    assert_eq!(
        answers("read(X), assertz(kept(X)).\nfoo(1).\nkept(Y).\n"),
        "X = foo(1).\nY = foo(1).\n"
    );
}

#[test]
fn errors_do_not_end_the_session_and_halt_does() {
    let project = Project::new(&[]);
    let output =
        session(&project, &[], "foo(.\nthrow(up).\nX = 1.\nhalt(7).\nX = 2.\n").expect_code(7);
    assert_eq!(output.stdout, "X = 1.\n");
    assert!(output.stderr.contains("syntax error") && output.stderr.contains("exception: up"));
    assert!(!project.path(".ciaobuild").exists());
}

#[test]
fn the_top_level_is_a_client_like_any_other() {
    let project = Project::new(&[("boxes.pl", BOXES)]);
    let output = session(&project, &["boxes.pl"], "wrap(1, B), unwrap(B, X).\n");
    assert_eq!(output.success(), "B = boxes:box(1),\nX = 1.\n");
    for (goal, error) in [
        ("unwrap(box(1), X).", "assertion violation (calls)"),
        ("unwrap(boxes:box(1), X).", "assertion violation (calls)"),
        ("wrap(1, B), B =.. L.", "permission_error(access,hidden_term"),
        ("inside(B, 1).", "existence_error"),
        ("boxes:inside(B, 1).", "existence_error"),
    ] {
        let output = session(&project, &["boxes.pl"], goal);
        assert!(output.stdout.is_empty() && output.stderr.contains(error), "{output}");
    }
}

#[test]
fn further_modules_can_be_loaded() {
    let project = Project::new(&[("lib/boxes.pl", BOXES), ("plain.pl", "fact(1).\n")]);
    let input = "\
use_module('lib/boxes', [wrap/2]). wrap(1, B). unwrap(_, _).
[plain]. fact(X).
use_module(library(sets)). ord_union([a], [b], S).
use_module(nowhere). use_module(library(nowhere)). make. fact(X).
";
    let output = session(&project, &[], input);
    let expected = "true.\nB = boxes:box(1).\ntrue.\nX = 1.\ntrue.\nS = [a,b].\ntrue.\nX = 1.\n";
    assert_eq!(output.stdout, expected, "{output}");
    assert!(
        output.stderr.contains("unwrap/2") && output.stderr.contains("library(nowhere)"),
        "{output}"
    );
}

#[test]
fn make_loads_what_changed_and_keeps_the_old_program_on_an_error() {
    let project = Project::new(&[("v.pl", ":- module(v, [v/1]).\nv(1).\n")]);
    let save = |clause: &str| {
        format!("open('v.pl', write, _S), write(_S, ':- module(v, [v/1]). {clause}'), close(_S).\n")
    };
    let input = format!(
        "assertz(k(0)). make. k(K).\n{}v(X). make. v(X).\n{}make. v(X).\n",
        save("v(2)."),
        save("v(.")
    );
    let output = session(&project, &["v.pl"], &input);
    let expected = "true.\ntrue.\nK = 0.\ntrue.\nX = 1.\ntrue.\nX = 2.\ntrue.\nfalse.\nX = 2.\n";
    assert_eq!(output.stdout, expected, "{output}");
    assert!(output.stderr.contains("syntax-error"), "{output}");
}

#[test]
fn a_script_does_not_run_without_its_file() {
    let project = Project::new(&[("bad.pl", ":- module(bad, []).\np(.\n")]);
    for file in ["bad.pl", "absent.pl", "."] {
        assert_eq!(session(&project, &[file], "X = 1.\n").expect_code(2).stdout, "");
    }
}

#[test]
fn goals_see_what_those_of_run_see() {
    let user = ":- module(user_of, [double/2]).
        :- use_module(boxes). :- use_module(library(sets)). :- use_module(mine).
        double(B, X) :- unwrap(B, N), X is 2 * N.\n";
    let mine = ":- module(mine, [last/2]).\nlast(_, mine).\n";
    let plain = ":- use_module(boxes).\nknown(X) :- told(X).\n";
    let files = [("boxes.pl", BOXES), ("u.pl", user), ("mine.pl", mine), ("plain.pl", plain)];
    let project = Project::new(&files);
    for (file, goal, printed) in [
        ("u.pl", "wrap(4, _B), double(_B, _X), ord_union([a], [b], _S), write(_X-_S)", "8-[a,b]"),
        ("u.pl", "last([1], _X), write(_X)", "mine"),
        ("plain.pl", "wrap(1, _B), assertz(told(_B)), known(_X), write(_X)", "boxes:box(1)"),
    ] {
        assert_eq!(project.run(file, &["-g", goal]).success(), printed);
        let output = session(&project, &[file], &format!("{goal}.\n"));
        assert_eq!(output.stdout, format!("{printed}\ntrue.\n"), "{output}");
    }
}

#[test]
fn a_typo_gets_the_advice_of_check() {
    let project = Project::new(&[("boxes.pl", BOXES)]);
    for goal in ["unwarp(_, _)", "wrap(_)", "ord_union(_, _, _)"] {
        project
            .write("c.pl", format!(":- module(c, [p/0]).\n:- use_module(boxes).\np :- {goal}.\n"));
        let report = project.check_json(&["c.pl"]);
        let help = report["diagnostics"][0]["help"].as_str().unwrap();
        let output = session(&project, &["boxes.pl"], &format!("{goal}.\n"));
        assert!(output.stderr.contains(help), "no {help} in {output}");
    }
    let output = session(&project, &["boxes.pl"], "inside(_, _).\n");
    assert!(output.stderr.contains("`boxes` defines it, but does not export it"), "{output}");
    let pasted = ":- use_module(library(sets)).\nord_union([a], [b], S).\n";
    assert_eq!(answers(pasted), "true.\nS = [a,b].\n");
}

#[test]
fn a_long_answer_is_shortened_until_it_is_asked_for_whole() {
    let goals = [
        "findall(N, between(1, 5000, N), L)",
        "findall(0'a, between(1, 5000, _), _C), atom_codes(A, _C)",
        "length(_L, 2000), T =.. [f|_L]",
        "X is 7 ^ 5000",
    ];
    for goal in goals {
        let printed = answers(&format!("{goal}.\nwhole.\n"));
        let [short, note, whole] = printed.lines().collect::<Vec<_>>()[..] else {
            panic!("{printed}")
        };
        assert!(short.len() < 420 && short.contains("...") && note.contains("whole."), "{printed}");
        assert!(whole.len() > 4000 && !whole.contains("..."), "{printed}");
    }
    assert!(!answers("findall(N, between(1, 100, N), L).\n").contains("..."));
    let shared =
        "_A = f(a, a), _B = f(_A, _A, _A, _A), _C = f(_B, _B, _B, _B), X = f(_C, _C, X).\n";
    assert!(answers(shared).len() < 500);
    assert!(session(&Project::new(&[]), &[], "fail.\nwhole.\n").stderr.contains("did not end at"));
}

#[test]
fn errors_have_their_lines_and_why_explains_a_failure() {
    let text = "p(X) :-\n    q(X),\n    X > 1,\n    q(X).\nq(_).\n:- initialization(p(0)).\n";
    let project = Project::new(&[("p.pl", text)]);
    let output = session(&project, &["p.pl"], "p(a).\np(1).\nwhy.\np(1).\nwhy.\np(2).\nwhy.\n");
    for part in ["an initialization goal failed", "p/1 at p.pl:3", "the last goal did not fail"] {
        assert!(output.stderr.contains(part), "no {part} in {output}");
    }
    assert_eq!(output.stdout.matches("got to is at p.pl:3").count(), 2, "{output}");
}
