//! Renaming. In the sources, `§` stands for the name where it is to change.

use serde_json::{Value, json};

use super::client::Editor;
use crate::common::Project;
use crate::support::*;

fn try_rename(editor: &mut Editor<'_>, path: &str, at: &str, new: &str) -> Result<Value, String> {
    let (line, character) = editor.find(path, at);
    let position = json!({ "line": line, "character": character });
    let params = json!({ "textDocument": { "uri": editor.uri(path) }, "position": position, "newName": new });
    editor.try_request("textDocument/rename", params).map_err(|error| error.message)
}

/// Renames `old` to `new` from the first `§` of each file in turn, and compares every file.
fn assert_renames(files: &[(&str, &str)], old: &str, new: &str) {
    let project = Project::new(&[]);
    let mut editor = Editor::start(&project);
    for (path, source) in files.iter().filter(|(_, source)| source.contains('§')) {
        files.iter().for_each(|(path, source)| project.write(path, source.replace('§', old)));
        let from_name = source[source.find('§').unwrap()..].replace('§', old);
        let edit = try_rename(&mut editor, path, &from_name, new).unwrap();
        editor.apply(&edit);
        for (other, source) in files {
            assert_eq!(project.read(other), source.replace('§', new), "{other}, from {path}");
        }
    }
}

fn refusal(files: &[(&str, &str)], at: &str, new: &str) -> String {
    let project = Project::new(files);
    try_rename(&mut Editor::start(&project), files[0].0, at, new).unwrap_err()
}

#[test]
fn a_predicate_is_renamed_wherever_it_is_named_and_nowhere_else() {
    let owner = "\
:- module(old, [§/2, old/1], [assertions, hiord, dynamic]).
:- use_module(library(hiordlib)).
:- hide old/2.
:- dynamic([§/2]).
:- discontiguous §/2, old/1.
:- meta_predicate §(?, ?), old(pred(1)).
:- doc(§/2, \"old/2\").
:- pred §(X, Y) : int(X) => int(Y).
:- pred §/2 : atm * term.
:- test §(X, Y) : (X = 1) => §(Y, _).
% old(1, 2)
§(1, old(1, 2)).
§(X, Y) :- \\+ § /* old */ = X, §(Y, old), old:§(X, Y).
old(_) :- maplist(§, [old], _), maplist(§(old), _), call(§, old, _), findall(X, §(X, _), _).
more :- assertz((§(2, X) :- §(1, X))), retract(§(_, _)), abolish(§/2), setof(X, Y^§(X, Y), _).
:- include(part).
"
    .replace("\\+ § /*", "\\+ old /*");
    let files = [
        ("old.pl", owner.as_str()),
        ("part.pl", "part :- §(_, _).\n:- initialization(§(_, _)).\n"),
        ("sub/again.pl", ":- module(again, [], []).\n:- reexport('../old', [§/2]).\n"),
        (
            "client.pl",
            ":- module(client, [], []).\n:- use_module(sub/again).\np :- §(1, _), catch(old:§(_, _), old, true).\n",
        ),
        (
            "shadow.pl",
            ":- module(shadow, [], []).\n:- use_module(old, [§/2]).\nold(_, _) :- old(_, _), old:§(_, _).\n",
        ),
        ("stranger.pl", ":- module(stranger, [old/2], []).\nold(_, _).\n"),
    ];
    assert_renames(&files, "old", "renamed");
}

#[test]
fn grammar_rules_types_and_functions_are_renamed() {
    let grammar = ":- module(g, [§//1], [dcg, assertions]).\n:- pred §//1.\n§(X) --> [old(X)], §(X), { §(X, [], _) }.\n\
                   §(X), [a] --> call(§, X), old.\nold --> [].\np :- phrase(§(_), []), phrase((old, §(_)), []).\n";
    assert_renames(&[("g.pl", grammar)], "old", "'New name'");
    let types = ":- module(t, [§/1], [assertions, regtypes]).\n:- regtype §/1.\n§(old).\n§(n(L)) :- list(§, L).\n\
                 :- pred p/2 : § * list(§).\n:- pred p(A, _) => §(A).\np(A, _) :- check(§(A)).\n";
    assert_renames(&[("t.pl", types)], "old", "tree");
    let functions = ":- module(f, [§/2], [fsyntax]).\n:- fun_eval §/1.\n§(X) := X.\np(Y) :- Y = ~§(1), Y = §(2).\n";
    assert_renames(&[("f.pl", functions)], "'it''s'", "plain");
}

#[test]
fn plain_files_multifile_clauses_and_tables_of_facts_follow() {
    let main = ":- ensure_loaded(util).\n§(1).\ntwice(G) :- G, G.\nmain :- twice(§(_)).\n";
    assert_renames(&[("main.pl", main)], "old", "new");
    let project =
        Project::new(&[("main.pl", &main.replace('§', "old")), ("util.pl", "u :- old(_).\n")]);
    let mut editor = Editor::start(&project);
    let edit = try_rename(&mut editor, "main.pl", "old", "new").unwrap();
    editor.apply(&edit);
    assert_eq!(project.read("util.pl"), "u :- new(_).\n");

    let part = ":- module(_, [], []).\n:- multifile §/1.\n§(1).\n";
    assert_renames(&[("a.pl", part), ("b.pl", part)], "old", "new");
    assert_renames(&[("facts.pl", &"§(1, old).\n".repeat(3000))], "old", "new");
}

#[test]
fn a_variable_is_renamed_in_its_clause() {
    let source =
        "p(Old) :- q(Old).\nq(§) :- Olds = 'Old', % Old\n  r(§, Olds, \"Old\").\nr(Old, Old, _).\n";
    assert_renames(&[("a.pl", source)], "Old", "New");
    let assertion =
        ":- module(a, [], [assertions]).\n:- pred p(§) : int(§) # \"@var{§}\".\np(_).\n";
    assert_renames(&[("a.pl", assertion)], "Old", "N");
}

#[test]
fn unsaved_text_is_what_is_renamed() {
    let project = stack_project();
    let mut editor = Editor::start(&project);
    editor.open("main.pl", &format!("\n\n{MAIN}"));
    let edit = try_rename(&mut editor, "stack.pl", "push", "add").unwrap();
    assert_eq!(edit["changes"][editor.uri("main.pl")][0]["range"]["start"]["line"], 4);
    let prepared = editor.ask("prepareRename", "main.pl", (4, 19));
    assert_eq!(
        (&prepared["start"]["character"], &prepared["end"]["character"]),
        (&json!(17), &json!(21))
    );
}

#[test]
fn a_rename_that_would_change_the_program_is_refused_with_the_reason() {
    let owner = ":- module(a, [p/1], []).\n:- use_module(library(lists), [last/2]).\n\
                 p(X) :- q(X), last(X, Y), atom(Y), gone(datum, _).\nq(_).\n";
    let client = ":- module(b, [], []).\n:- use_module(a).\nmine(_).\n";
    let files = [("a.pl", owner), ("b.pl", client)];
    for (at, new, reason) in [
        ("p(X)", "q", "a.pl already has a predicate `q/1`"),
        ("p(X)", "mine", "b.pl already has a predicate `mine/1`"),
        ("p(X)", "atom", "`atom/1` is a built-in"),
        ("p(X)", "call", "`call/1` is a control construct"),
        ("p(X)", "Big", "no predicate's name"),
        ("p(X)", "two words", "no predicate's name"),
        ("p(X)", "", "no predicate's name"),
        ("last(X", "final", "`last/2` is a standard predicate"),
        ("atom(Y", "word", "`atom/1` is a standard predicate"),
        ("gone", "here", "not defined"),
        ("datum", "fact", "only a predicate or a variable"),
        ("X) :-", "Y", "already has a variable `Y`"),
        ("X) :-", "x", "no variable's name"),
        ("X) :-", "_", "more than once"),
        ("_)", "Z", "each `_`"),
    ] {
        assert_has(&refusal(&files, at, new), reason);
    }
    for (source, reason) in [
        ("p(a, b).\n:- op(700, xfx, p).\nq :- a p b.\n", "written as an operator at a.pl:3"),
        ("p(1).\nq :- p(1) p(2).\n", "a.pl:2, in text that has a syntax error"),
        ("p(1).\n:- if(fail).\nq :- p(1).\n:- endif.\n", "a.pl:3, in text"),
    ] {
        assert_has(&refusal(&[("a.pl", source)], "p(", "r"), reason);
    }
}
