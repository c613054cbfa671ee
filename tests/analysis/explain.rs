//! `ciaobuild explain`: what it says, and that what it suggests does help.

use crate::common::Project;

/// `make/2` lets a key of any type into a tree, and `leaves/1` hands it to a closure.
const LEAKY: &str = "\
:- module(store, [make/2, graft/3, leaves/1, size/2], [assertions, regtypes, hiord]).
:- hide empty/0, tree/3.

:- regtype int_tree/1.
int_tree(empty).
int_tree(tree(L, K, R)) :- int_tree(L), int(K), int_tree(R).

make(Key, T) :- leaf(Key, T).

:- pred leaf(K, T) : int(K) => int_tree(T).
leaf(K, tree(empty, K, empty)).

graft(Left, Right, tree(Left, 0, Right)).

:- meta_predicate leaves(pred(1)).
leaves(Visit) :- call(Visit, empty).

:- pred size(T, N) : int_tree(T) => nnegint(N).
size(empty, 0).
size(tree(L, _, R), N) :- size(L, A), size(R, B), N is A + B + 1.
";

fn explain(project: &Project, file: &str) -> String {
    project.ciaobuild(&["explain", file]).success()
}

/// The Prolog of one section.
fn section(text: &str, title: &str) -> String {
    let (_, rest) = text.split_once(&format!("% {title}\n")).expect(title);
    let lines = rest.lines().take_while(|line| !line.is_empty());
    lines.filter(|line| !line.starts_with('%')).map(|line| format!("{line}\n")).collect()
}

fn conditions(project: &Project, file: &str) -> Vec<String> {
    let report = project.check_json(&[file]);
    assert_eq!(report["diagnostics"], serde_json::json!([]));
    let summary = |condition: &serde_json::Value| {
        ["predicate", "kind", "status", "runtime"]
            .map(|key| condition[key].as_str().unwrap())
            .join(" ")
    };
    report["conditions"].as_array().unwrap().iter().map(summary).collect()
}

#[test]
fn the_shallow_type_of_the_binary_tree_is_its_two_outermost_functors() {
    let text = explain(&Project::copy_of("sample-projects/binary-tree"), "binary_tree.pl");
    assert_eq!(
        section(&text, "Shallow properties"),
        ":- regtype 'int_tree#'/1.\n'int_tree#'(empty).\n'int_tree#'(tree(_, _, _)).\n"
    );
}

#[test]
fn it_names_the_lines_where_a_proof_is_lost_and_a_term_gets_out() {
    insta::assert_snapshot!(explain(&Project::new(&[("store.pl", LEAKY)]), "store.pl"));
}

#[test]
fn the_suggested_assertions_leave_nothing_deep() {
    let project = Project::new(&[("store.pl", LEAKY)]);
    assert!(conditions(&project, "store.pl").contains(&"size/2 calls check deep".to_owned()));
    let mends = section(&explain(&project, "store.pl"), "What to change");
    project.write("store.pl", format!("{LEAKY}{mends}"));
    let after = conditions(&project, "store.pl");
    assert!(after.contains(&"size/2 calls check shallow".to_owned()), "{after:?}");
    assert!(after.contains(&"leaf/2 calls checked none".to_owned()), "{after:?}");
}

#[test]
fn pasted_inferred_assertions_are_proved() {
    let source = "\
:- module(m, [pairs/2], [assertions, regtypes]).
:- pred pairs(Xs, _) : list(int, Xs).
pairs(Xs, Ps) :- number(Xs, 0, Ps).
number([], _, []).
number([X|Xs], I, ['An item'(I, X)|Ps]) :- J is I + 1, number(Xs, J, Ps).
";
    let project = Project::new(&[("m.pl", source)]);
    let inferred = section(&explain(&project, "m.pl"), "Inferred types");
    project.write("m.pl", format!("{source}{inferred}"));
    let after = conditions(&project, "m.pl");
    for proved in ["number/3 calls checked none", "number/3 success checked none"] {
        assert!(after.contains(&proved.to_owned()), "{after:?}\n{inferred}");
    }
}
