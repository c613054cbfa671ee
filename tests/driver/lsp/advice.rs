//! The advice of `explain`: that following it helps, and that none is given which would do harm.

use super::client::Editor;
use crate::common::Project;
use crate::support::*;

const HIDE: &str = ":- hide empty/0, tree/3.\n";

/// A module with these further exports and clauses.
fn tree(exports: &str, clauses: &str) -> String {
    format!(
        ":- module(m, [new/1, put/3, top/2{exports}], [assertions, regtypes, hiord]).
{HIDE}:- regtype int_tree/1.
int_tree(empty).
int_tree(tree(L, K, R)) :- int_tree(L), int(K), int_tree(R).
:- pred new(T) => int_tree(T).
new(empty).
:- pred put(K, T0, T) : (int(K), int_tree(T0)) => int_tree(T).
put(K, T, tree(T, K, empty)).
:- pred top(T, _) : int_tree(T).
top(tree(_, K, _), K).
{clauses}
"
    )
}

fn client(body: &str) -> String {
    format!(
        ":- module(main, [main/0]).\n:- use_module(m).\nmain :- new(E), put(1, E, T), {body}.\n"
    )
}

fn advice(project: &Project) -> String {
    let text = project.ciaobuild(&["explain", "m.pl"]).success();
    assert!(text.lines().all(|line| line.len() <= 120), "{text}");
    let section = text.split_once("% What to change\n").map_or("", |(_, rest)| rest);
    section.split("\n\n").next().unwrap().replace("\n% ", " ")
}

/// Takes the first action that the editor offers on a line, and returns the module's new text.
fn follow(project: &Project, line: &str) -> String {
    let mut editor = Editor::start(project);
    let actions = editor.ask("codeAction", "m.pl", editor.find("m.pl", line));
    assert!(
        actions[0].is_object(),
        "nothing is offered: {}",
        project.ciaobuild(&["explain", "m.pl"]).stdout
    );
    editor.apply(&actions[0]["edit"]);
    assert_eq!(findings(&project.check_json(&[])), [""; 0]);
    project.read("m.pl")
}

fn runtime_of_top(project: &Project) -> String {
    text(&condition(&project.check_json(&[]), "top/2", "calls")["runtime"]).to_owned()
}

#[test]
fn each_usual_cause_has_its_mend_at_all_sites() {
    for (exports, clauses, mended) in [
        (
            ", wrap/2, join/3",
            "wrap(T, tree(T, 1, empty)).\njoin(L, R, tree(L, 0, R)).",
            &[
                ":- pred wrap(T, _) : int_tree(T).",
                ":- pred join(L, R, _) : (int_tree(L), int_tree(R)).",
            ][..],
        ),
        (
            ", left/2, key/2, size/2",
            "left(tree(L, _, _), L).\nkey(K, T) :- T = tree(_, K, _), K > 0.\n\
             size(empty, 0).\nsize(tree(L, _, _), N) :- size(L, M), N is M + 1.",
            &[
                ":- pred left(A, _) : int_tree(A).",
                ":- entry size(A, _) : int_tree(A).",
                ":- success key(_, T) => int_tree(T).",
            ],
        ),
        (", node/1", ":- regtype node/1.\nnode(tree(_, _, _)).", &["top/2], [assertions"]),
        (
            ", make/2",
            ":- meta_predicate make(pred(1), ?).\nmake(G, T) :- T = tree(L, 1, R), call(G, T), L = empty, % so\n R = empty.",
            &["L = empty, R = empty, call(G, T)"],
        ),
        (
            ", run/1, each/2",
            "run(G) :- call(G).\neach(_, []).\neach(G, [X|Xs]) :- one(G, X), each(G, Xs).\none(G, X) :- call(G, X).\nbad(tree(a, b, c)).",
            &[":- meta_predicate run(goal).", ":- meta_predicate each(pred(1), ?)."],
        ),
    ] {
        let project = Project::new(&[("m.pl", &tree(exports, clauses))]);
        assert_eq!(runtime_of_top(&project), "deep", "{clauses}");
        let source = follow(&project, ":- pred top");
        mended.iter().for_each(|part| assert_has(&source, part));
        assert_eq!(runtime_of_top(&project), "shallow", "{source}");
    }
}

#[test]
fn a_recursive_export_gets_a_helper() {
    let source = ":- module(m, [walk/2], [assertions]).\n:- prop sorted/1.\nsorted([]).\nsorted([_]).\n\
                  sorted([X, Y|L]) :- X =< Y, sorted([Y|L]).\n:- pred walk(L, _) : sorted(L).\n\
                  walk([], walk).\nwalk([_|L], E) :- walk(L, E).\nwalk_(_, _).\n";
    let project = Project::new(&[("m.pl", source)]);
    assert_has(&advice(&project), "line 8: walk__([_|L], E) :- walk__(L, E).");
    assert_has(
        &follow(&project, ":- pred walk"),
        "walk(L, A) :- walk__(L, A).\n\nwalk__([], walk).",
    );
    assert_eq!(project.run("m.pl", &["-g", "walk([1, 2], E), write(E)"]).success(), "walk");
}

#[test]
fn hiding_comes_with_the_assertions_that_it_needs() {
    let source = tree(", left/2", "left(tree(L, _, _), L).").replace(HIDE, "");
    let project = Project::new(&[
        ("m.pl", &source),
        ("main.pl", &client("left(T, L), put(2, L, U), top(U, K), write(K)")),
    ]);
    assert_has(&follow(&project, ":- pred top"), ":- hide tree/3.\n:- regtype int_tree/1.");
    assert_eq!(runtime_of_top(&project), "shallow");
    assert_eq!(project.run("main.pl", &[]).success(), "2");
}

#[test]
fn a_functor_that_others_need_is_not_to_be_hidden() {
    let builds = "builds or matches it too";
    for (own, other, reason) in [
        ("", client("top(tree(T, 1, E), _)"), builds),
        ("", client("T = tree(_, _, _)"), builds),
        ("", client("U =.. [tree, T, 1, E], top(U, _)"), builds),
        ("", ":- module(main, [p/1]).\np(tree(a, b, c)).\n".into(), builds),
        ("", client("arg(2, T, _)"), "`arg/3` may open"),
        (
            "",
            client("show([T]).\nshow(Ts) :- member(T, Ts), format(\"~w\", [T])"),
            "`format/2` may open",
        ),
        (
            "",
            client("assertz(kept(T)), kept(U), write(U).\n:- dynamic kept/1"),
            "`write/1` may open",
        ),
        ("", client("findall(k-T, true, All), print(All)"), "`print/1` may open"),
        ("", client("read(U), put(2, U, _), top(T, _)"), "`read/1` may open"),
        (
            "arity(N) :- new(E), put(1, E, T), functor(T, _, N).",
            client("top(T, _)"),
            "`functor/3` may open",
        ),
    ] {
        let project = Project::new(&[
            ("lib/m.pl", &tree("", own).replace(HIDE, "")),
            ("main.pl", &other.replace("(m)", "(lib/m)")),
        ]);
        let text = project.ciaobuild(&["explain", "lib/m.pl"]).success().replace("\n% ", " ");
        assert!(!text.contains(":- hide") && text.contains(reason), "{other}\n{text}");
    }
}

#[test]
fn no_advice_breaks_a_client() {
    let leaf = "pair(A, B, tree(A, 1, B)).";
    let project = Project::new(&[
        ("m.pl", &tree(", pair/3", leaf)),
        ("main.pl", &client("pair(L, _, T), write(L)")),
    ]);
    let before = project.run("main.pl", &[]).success();
    assert_has(&follow(&project, ":- pred top"), ":- success pair(");
    assert_eq!(project.run("main.pl", &[]).success(), before);

    for (exports, clauses, body, reason) in [
        (", node/1", ":- regtype node/1.\nnode(tree(_, _, _)).", "node(T)", "main.pl uses it"),
        (
            ", run/1",
            "run(G) :- functor(G, _, 0), call(G).\nbad(tree(a, b, c)).",
            "top(T, _)",
            "also uses it as data",
        ),
        (", run/1", "run(G) :- call(G).\nown.\nbad(tree(a, b, c)).", "top(T, _), run(own)", ""),
    ] {
        let text =
            advice(&Project::new(&[("m.pl", &tree(exports, clauses)), ("main.pl", &client(body))]));
        assert!(
            text.contains(reason) && !text.contains(":- ") && !text.contains("Do not"),
            "{text}"
        );
    }
}

#[test]
fn an_argument_that_a_client_leaves_unbound_in_a_computed_goal_gets_no_precondition() {
    let source = tree(", left/2", "left(tree(L, _, _), L).");
    let main = client("G = left(Made, T), call(G), write(Made)");
    let text = advice(&Project::new(&[("m.pl", &source), ("main.pl", &main)]));
    assert!(!text.contains(":- pred") && !text.contains(":- entry"), "{text}");
}

#[test]
fn a_type_test_gets_no_precondition() {
    let project = Project::new(&[("m.pl", &tree(", is_node/1", "is_node(tree(_, _, _))."))]);
    follow(&project, ":- pred top");
    project.run("m.pl", &["-g", "\\+ is_node(other)"]).success();
}
