//! The language server, over its standard streams.

mod actions;
mod advice;
mod client;
mod freshness;
mod hover;
mod neovim;
mod rename;

use serde_json::{Value, json};

use self::client::Editor;
use crate::common::Project;
use crate::support::*;

/// The position of `push` in the client's only clause.
const PUSH_CALL: (u32, u32) = (2, 18);

fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|diagnostic| text(&diagnostic["code"])).collect()
}

/// A location as `file line:start-end`, counted from 0.
fn place(location: &Value) -> String {
    let file = text(&location["uri"]).rsplit('/').next().unwrap();
    let (start, end) = (&location["range"]["start"], &location["range"]["end"]);
    format!("{file} {}:{}-{}", start["line"], start["character"], end["character"])
}

#[test]
fn unsaved_text_is_checked_and_the_disk_is_left_alone() {
    let project = stack_project();
    let mut editor = Editor::start(&project);
    assert_eq!(codes(&editor.open("main.pl", MAIN)), [""; 0]);
    let diagnostics = editor.change("main.pl", &MAIN.replace("push(1", "push(one"));
    assert_eq!((codes(&diagnostics)[0], &diagnostics[0]["severity"]), ("false-call", &json!(1)));
    assert_eq!(findings(&project.check_json(&[])), [""; 0]);
    assert_eq!(codes(&editor.change("main.pl", MAIN)), [""; 0]);
}

#[test]
fn the_last_of_many_quick_edits_gets_its_diagnostics() {
    let project = stack_project();
    let mut editor = Editor::start(&project);
    editor.open("stack.pl", STACK);
    for length in (0..STACK.len()).step_by(7) {
        editor.type_in("stack.pl", &STACK[..length]);
    }
    assert_eq!(
        codes(&editor.change("stack.pl", &format!("{STACK}p(Lonely).\n"))),
        ["singleton-variable"]
    );
}

#[test]
fn importers_follow_an_unsaved_module_until_it_is_closed() {
    let project = stack_project();
    let mut editor = Editor::start(&project);
    editor.open("stack.pl", &STACK.replace(", top/2]", "]"));
    assert_eq!(codes(&editor.diagnostics_where("main.pl", |_| true)).len(), 1);
    editor.close("stack.pl");
    assert_eq!(codes(&editor.diagnostics_where("main.pl", |_| true)), [""; 0]);
}

#[test]
fn changes_on_disk_are_noticed_and_a_new_file_need_not_be_there() {
    let project = Project::new(&[]);
    let mut editor = Editor::start(&project);
    assert_eq!(codes(&editor.open("new/a.pl", &module("a", &["b"]))), ["unresolved-import"]);
    project.write("new/b.pl", module("b", &[]));
    editor.diagnostics_where("new/a.pl", |params| params["diagnostics"] == json!([]));
}

#[test]
fn an_include_is_checked_as_part_of_its_module() {
    let project = Project::new(&[
        ("a.pl", ":- module(a, [p/0], []).\n:- include(part).\nq.\n"),
        ("part.pl", "p :- q.\n"),
    ]);
    let mut editor = Editor::start(&project);
    assert_eq!(codes(&editor.open("part.pl", "p :- q.\n")), [""; 0]);
    assert_eq!(place(&editor.ask("definition", "part.pl", (0, 5))), "a.pl 2:0-1");
    assert_eq!(codes(&editor.change("part.pl", "p :- r.\n")), ["undefined-predicate"]);
}

#[test]
fn positions_count_utf16_units() {
    let project = Project::new(&[]);
    let mut editor = Editor::start(&project);
    let source = ":- module(_, [], []).\r\nq('😀é'). p('😀', Lonely) :- q(_).\r\n";
    let diagnostics = editor.open("é dir/a b.pl", source);
    let range = json!({ "uri": "", "range": diagnostics[0]["range"] });
    assert_eq!(place(&range), " 1:18-24");
    assert_eq!(place(&editor.ask("definition", "é dir/a b.pl", (1, 29))), "a%20b.pl 1:0-1");
    assert_eq!(editor.ask("definition", "é dir/a b.pl", (1, 27)), Value::Null);
}

#[test]
fn hover_shows_assertions_their_status_and_inferred_types() {
    let project = stack_project();
    let mut editor = Editor::start(&project);
    let hover = editor.ask("hover", "main.pl", PUSH_CALL);
    let shown = text(&hover["contents"]["value"]);
    assert_has(shown, ":- pred push(X, S0, S) : (int(X), stack(S0)) => stack(S).");
    assert_has(shown, "calls, line 9: **check**, a shallow check");
    assert_has(shown, "success, line 9: **checked**");
    assert_has(shown, "Inferred:");
    assert_eq!(editor.ask("hover", "main.pl", (2, 6)), Value::Null);
}

#[test]
fn inlay_hints_say_proved_shallow_or_deep() {
    let project = stack_project();
    let mut editor = Editor::start(&project);
    let labels = |editor: &mut Editor<'_>| -> Vec<String> {
        let hints = editor.ask("inlayHint", "stack.pl", (10, 0));
        assert_eq!(hints[0]["position"], json!({ "line": 10, "character": 39 }));
        items(&hints).map(|hint| text(&hint["label"]).to_owned()).collect()
    };
    assert_eq!(labels(&mut editor), ["calls: shallow", "success: proved"]);
    editor.open("stack.pl", &STACK.replace(":- hide on/2.", ""));
    assert_eq!(labels(&mut editor), ["calls: deep, remembered", "success: proved"]);
}

#[test]
fn definitions_and_references_cross_modules() {
    let project = stack_project();
    project.write("other.pl", ":- module(other, [], []).\npush(_, _, _).\n");
    let mut editor = Editor::start(&project);
    assert_eq!(place(&editor.ask("definition", "main.pl", PUSH_CALL)), "stack.pl 9:0-4");
    assert_eq!(place(&editor.ask("definition", "main.pl", (1, 15))), "stack.pl 0:0-0");
    assert_eq!(place(&editor.ask("definition", "stack.pl", (6, 19))), "stack.pl 4:0-5");
    let references = editor.ask("references", "stack.pl", (9, 0));
    let expected = ["main.pl 2:17-21", "stack.pl 0:34-38", "stack.pl 8:8-12", "stack.pl 9:0-4"];
    assert_eq!(items(&references).map(place).collect::<Vec<_>>(), expected);
}

#[test]
fn a_closure_is_a_reference() {
    let source = ":- module(a, [p/1], []).\n:- use_module(library(hiordlib)).\n\
                  p(Xs) :- maplist(q, Xs).\nq(_).\n";
    let project = Project::new(&[("a.pl", source)]);
    let mut editor = Editor::start(&project);
    assert_eq!(place(&editor.ask("definition", "a.pl", (2, 17))), "a.pl 3:0-1");
}

#[test]
fn symbols_and_completion_list_predicates() {
    let project = stack_project();
    project.write("stack.pl", format!("{STACK}private.\n"));
    let mut editor = Editor::start(&project);
    let names =
        |list: Value, field| Vec::from_iter(items(&list).map(|it| text(&it[field]).to_owned()));
    let symbols = names(editor.ask("documentSymbol", "stack.pl", (0, 0)), "name");
    assert_eq!(symbols, ["stack/1", "new/1", "push/3", "top/2", "private/0"]);
    assert_eq!(
        names(editor.request("workspace/symbol", json!({ "query": "PUS" })), "name"),
        ["push/3"]
    );

    editor.open("main.pl", &format!("{MAIN}half_written :- pu"));
    let labels = names(editor.ask("completion", "main.pl", (3, 18)), "label");
    let has = |label: &str| labels.iter().any(|it| it == label);
    assert!(has("main/0") && has("push/3") && has("atom_length/2") && !has("private/0"));
}

#[test]
fn a_quick_fix_inserts_an_assertion_that_mends_the_proof() {
    let source = format!("{STACK}wrap(X, S, on(X, S)).\n").replace("top/2]", "top/2, wrap/3]");
    let project = Project::new(&[("stack.pl", &source)]);
    assert_eq!(condition(&project.check_json(&[]), "top/2", "calls")["runtime"], "deep");
    let fixes = Editor::start(&project).ask("codeAction", "stack.pl", (10, 3));
    let changes = fixes[0]["edit"]["changes"].as_object().unwrap_or_else(|| panic!("{fixes}"));
    let edit = &changes.values().next().unwrap()[0];
    assert_eq!(edit["range"]["start"], json!({ "line": 12, "character": 0 }));
    project.edit("stack.pl", "wrap(X,", &format!("{}wrap(X,", text(&edit["newText"])));
    assert_eq!(condition(&project.check_json(&[]), "top/2", "calls")["runtime"], "shallow");
}

#[test]
fn a_wrong_configuration_is_shown_and_checking_goes_on() {
    let project = Project::new(&[("ciaobuild.toml", "mdoe = 1\n")]);
    let mut editor = Editor::start(&project);
    assert_eq!(codes(&editor.open("a.pl", "p(Lonely).\n")), ["singleton-variable"]);
    assert_has(text(&editor.notification("window/showMessage", |_| true)["message"]), "mdoe");
    project.write("ciaobuild.toml", "[diagnostics]\nsingleton-variable = \"off\"\n");
    editor.diagnostics_where("a.pl", |params| params["diagnostics"] == json!([]));
}

#[test]
fn bad_requests_are_refused_and_the_exit_code_tells_of_a_shutdown() {
    let project = Project::new(&[]);
    let mut editor = Editor::start(&project);
    assert_eq!(editor.try_request("no/such", json!({})).unwrap_err().code, -32601);
    assert_eq!(editor.try_request("textDocument/hover", json!({})).unwrap_err().code, -32602);
    assert_eq!(editor.ask("hover", "gone.pl", (90, 90)), Value::Null);
    editor.request("shutdown", Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));

    let mut editor = Editor::start(&project);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}
