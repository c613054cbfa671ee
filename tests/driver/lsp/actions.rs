//! The mends of diagnostics, as code actions.

use serde_json::json;

use super::client::Editor;
use crate::common::Project;
use crate::support::*;

const SOURCE: &str = "p(Name) :- p(Nmae), p(Name).\nq(A, B).\n";

#[test]
fn every_mend_on_the_cursors_line_is_offered() {
    let project = Project::new(&[("a.pl", SOURCE)]);
    let mut editor = Editor::start(&project);
    let actions = editor.ask("codeAction", "a.pl", (0, 0));
    let titles = Vec::from_iter(items(&actions).map(|it| text(&it["title"])));
    assert_eq!(titles, ["Replace `Nmae` with `Name`", "Replace `Nmae` with `_Nmae`"]);
    assert_eq!(actions[0]["diagnostics"][0]["code"], "singleton-variable");
    editor.apply(&actions[0]["edit"]);
    assert_eq!(project.read("a.pl"), SOURCE.replace("Nmae", "Name"));
}

#[test]
fn fix_all_makes_what_the_command_line_would() {
    let project = Project::new(&[("a.pl", SOURCE)]);
    let mut editor = Editor::start(&project);
    let start = json!({ "line": 0, "character": 0 });
    let params = json!({
        "textDocument": { "uri": editor.uri("a.pl") },
        "range": { "start": start, "end": start },
        "context": { "diagnostics": [], "only": ["source"] },
    });
    let actions = editor.request("textDocument/codeAction", params);
    assert_eq!(Vec::from_iter(items(&actions).map(|it| text(&it["kind"]))), ["source.fixAll"]);
    editor.apply(&actions[0]["edit"]);
    assert_eq!(project.read("a.pl"), SOURCE.replace("A, B", "_A, _B"));
}
