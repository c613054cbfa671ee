//! What goes on while a module's analysis is held, and cannot even be interrupted.

use std::fs;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};

use serde_json::json;

use super::{BAD, Connection, DOCUMENT_REQUESTS, GOOD, TIMEOUT};

const SLOW: &str = ":- module(slow, [p/0], [assertions]).\n:- pred p.\np :- missing.\n";

/// Holds every analysis of `slow.pl` until it is dropped.
struct Hold {
    reached: Receiver<()>,
    _release: Sender<()>,
}

fn held(files: &[(&str, &str)]) -> (Connection, Hold) {
    let ((reach, reached), (_release, released)) = (mpsc::channel(), mpsc::channel::<()>());
    let released = Mutex::new(released);
    let hook = move |stage: &'static str, module: crate::base::Name| {
        if stage == "checked" && module == "slow.pl" {
            let _ = reach.send(());
            let _ = released.lock().unwrap().recv();
        }
    };
    let files = [files, &[("slow.pl", SLOW), ("a.pl", GOOD)]].concat();
    (Connection::initialized(&files, Some(Arc::new(hook))), Hold { reached, _release })
}

fn assert_served(editor: &mut Connection) {
    for method in DOCUMENT_REQUESTS {
        let response = editor.request(method, editor.place("a.pl"));
        assert!(!response["result"].is_null(), "{method}: {response}");
    }
    let symbols = editor.request("workspace/symbol", json!({ "query": "p/0" }));
    assert_eq!(symbols["result"].as_array().unwrap().len(), 2);
    assert_eq!(editor.check("a.pl", BAD), ["undefined-predicate"]);
    assert_eq!(editor.check("a.pl", GOOD), [""; 0]);
}

#[test]
fn other_files_are_served_while_the_project_is_checked() {
    let (mut editor, hold) = held(&[]);
    editor.check("a.pl", GOOD);
    hold.reached.recv_timeout(TIMEOUT).unwrap();
    assert_served(&mut editor);
    drop(hold);
    let uri = editor.uri("slow.pl");
    editor.message(|it| it["params"]["uri"] == uri);
}

#[test]
fn other_files_are_served_while_an_open_module_is_checked_and_asked_about() {
    let (mut editor, hold) = held(&[]);
    editor.edit("slow.pl", json!([{ "text": SLOW }]));
    hold.reached.recv_timeout(TIMEOUT).unwrap();
    let hints = editor.start_request("textDocument/inlayHint", editor.place("slow.pl"));
    let version = editor.edit("slow.pl", json!([{ "text": SLOW.replace("missing", "true") }]));
    assert_served(&mut editor);
    let symbols = editor.request("textDocument/documentSymbol", editor.place("slow.pl"));
    assert_eq!(symbols["result"][0]["name"], "p/0");
    drop(hold);
    assert!(editor.response(&hints)["result"].is_array());
    assert_eq!(editor.codes(version), [""; 0]);
    // The check of the first text ended too late to be shown.
    assert!(!editor.skipped.iter().any(|it| it["params"]["uri"] == editor.uri("slow.pl")));
}

#[test]
fn an_open_document_follows_the_disk_while_the_project_is_checked() {
    let (mut editor, hold) = held(&[("b.pl", GOOD)]);
    let version =
        editor.edit("a.pl", json!([{ "text": ":- module(a, []).\n:- use_module(b).\nq :- p.\n" }]));
    assert_eq!(editor.codes(version), [""; 0]);
    hold.reached.recv_timeout(TIMEOUT).unwrap();
    fs::remove_file(editor.folder.path().join("b.pl")).unwrap();
    assert_eq!(editor.codes(version), ["unresolved-import"]);
}

#[test]
fn a_request_that_waits_is_cancelled_at_once_and_answered_only_once() {
    let (mut editor, hold) = held(&[]);
    let ids =
        [(); 2].map(|()| editor.start_request("textDocument/inlayHint", editor.place("slow.pl")));
    hold.reached.recv_timeout(TIMEOUT).unwrap();
    for id in &ids {
        editor.notify("$/cancelRequest", json!({ "id": id }));
        assert_eq!(editor.response(id)["error"]["code"], -32800);
    }
    drop(hold);
    assert!(editor.request("textDocument/inlayHint", editor.place("slow.pl"))["result"].is_array());
    assert_eq!(editor.take_responses(), []);
}

#[test]
fn requests_before_a_shutdown_are_answered_before_it() {
    let mut editor = Connection::initialized(&[("a.pl", GOOD)], None);
    let hover = editor.start_request("textDocument/hover", editor.place("a.pl"));
    editor.request("shutdown", json!(null));
    assert!(editor.skipped.iter().any(|it| it["id"] == hover));
}
