//! What the editor shows after its files, links, folders and configuration have changed.

use std::fs;

use serde_json::json;

use super::client::Editor;
use crate::common::Project;
use crate::support::*;

const GOOD: &str = ":- module(_, [p/0], []).\np.\n";
const BAD: &str = ":- module(_, [p/0], []).\np :- missing.\n";
const SINGLETON: &str = "p(Lonely).\n";
const SILENT: &str = "[diagnostics]\nsingleton-variable = \"off\"\n";

#[test]
fn files_under_a_linked_root_keep_the_editors_spelling() {
    let project = Project::new(&[("v1/a.pl", GOOD), ("v1/b.pl", BAD), ("v2/c.pl", BAD)]);
    link(&project, "current", "v1");
    let mut editor = Editor::start_in(&project, "current");
    editor.open("current/a.pl", GOOD);
    editor.comes_to_show(&["current/b.pl undefined-predicate"]);
    editor.open("current/b.pl", GOOD);
    editor.comes_to_show(&[]);
    editor.close("current/b.pl");
    editor.close("current/a.pl");
    editor.comes_to_show(&["current/b.pl undefined-predicate"]);
    link(&project, "current", "v2");
    editor.comes_to_show(&["current/c.pl undefined-predicate"]);
}

#[test]
fn a_file_opened_under_another_uri_is_shown_only_there() {
    let project = Project::new(&[("a.pl", GOOD), ("b.pl", BAD)]);
    link(&project, "alias.pl", "b.pl");
    let mut editor = Editor::start(&project);
    editor.open("a.pl", GOOD);
    editor.comes_to_show(&["b.pl undefined-predicate"]);
    editor.open("alias.pl", BAD);
    editor.comes_to_show(&["alias.pl undefined-predicate"]);
    editor.open("b.pl", BAD);
    editor.comes_to_show(&["alias.pl undefined-predicate", "b.pl undefined-predicate"]);
    editor.change("b.pl", GOOD);
    editor.comes_to_show(&[]);
}

#[test]
fn importers_see_unsaved_text_through_links_and_from_other_projects() {
    for (import, opened) in [
        ("'linked/b'", "app/linked/b.pl"),
        ("'linked/b'", "store/b.pl"),
        ("b", "app/b.pl"),
        ("b", "store/b.pl"),
        ("'../store/b'", "store/b.pl"),
    ] {
        let (a, b) = (module("a", &[import]), module("b", &[]));
        let project = Project::new(&[("app/a.pl", &a), ("store/b.pl", &b)]);
        match import {
            "b" => link(&project, "app/b.pl", "../store/b.pl"),
            _ => link(&project, "app/linked", "../store"),
        }
        let mut editor = Editor::start_in(&project, "app");
        assert!(editor.open("app/a.pl", &a).is_empty());
        editor.open(opened, ":- module(b, [], []).\n");
        editor.comes_to_show(&["app/a.pl undefined-predicate"]);
        editor.close(opened);
        editor.comes_to_show(&[]);
    }
}

#[test]
fn the_nearest_configuration_applies_as_it_comes_changes_and_goes() {
    let project = Project::new(&[("top/work/sub/b.pl", SINGLETON)]);
    let both = ["top/work/sub/a.pl singleton-variable", "top/work/sub/b.pl singleton-variable"];
    let mut editor = Editor::start_in(&project, "top/work");
    editor.open("top/work/sub/a.pl", SINGLETON);
    for folder in ["top/work/sub", "top/work", "top"] {
        let config = format!("{folder}/ciaobuild.toml");
        editor.comes_to_show(&both);
        project.write(&config, SILENT);
        editor.comes_to_show(&[]);
        project.write(&config, SILENT.replace("off", "error"));
        editor.comes_to_show(&both);
        project.write(&config, SILENT);
        editor.comes_to_show(&[]);
        fs::remove_file(project.path(&config)).unwrap();
    }
    editor.comes_to_show(&both);
}

#[test]
fn a_nested_project_leaves_the_outer_one_its_other_files() {
    let project = Project::new(&[("b.pl", SINGLETON), ("sub/c.pl", SINGLETON)]);
    let mut editor = Editor::start(&project);
    editor.open("sub/a.pl", GOOD);
    editor.comes_to_show(&["b.pl singleton-variable", "sub/c.pl singleton-variable"]);
    project.write("sub/ciaobuild.toml", SILENT);
    editor.comes_to_show(&["b.pl singleton-variable"]);
}

#[test]
fn a_library_folder_may_appear_late_and_files_are_followed_meanwhile() {
    let a = module("a", &["library(u)"]);
    let config = "lib-paths = [\"../shared/lib\"]\n";
    let project = Project::new(&[("app/ciaobuild.toml", config), ("app/a.pl", &a)]);
    let mut editor = Editor::start_in(&project, "app");
    editor.open("app/a.pl", &a);
    project.write("app/b.pl", SINGLETON);
    editor.comes_to_show(&["app/a.pl unresolved-import", "app/b.pl singleton-variable"]);
    project.write("shared/lib/u.pl", module("u", &[]));
    editor.comes_to_show(&["app/b.pl singleton-variable"]);
}

#[test]
fn a_folder_that_is_renamed_or_removed_takes_its_diagnostics_along() {
    let project = Project::new(&[("work/a.pl", GOOD), ("work/old/b.pl", BAD)]);
    let mut editor = Editor::start_in(&project, "work");
    editor.open("work/a.pl", GOOD);
    editor.comes_to_show(&["work/old/b.pl undefined-predicate"]);
    fs::rename(project.path("work/old"), project.path("work/new")).unwrap();
    editor.comes_to_show(&["work/new/b.pl undefined-predicate"]);
    fs::rename(project.path("work"), project.path("away")).unwrap();
    editor.comes_to_show(&[]);
    assert_eq!(editor.change("work/a.pl", BAD).len(), 1);
    editor.close("work/a.pl");
    project.write("work/c.pl", BAD);
    editor.comes_to_show(&["work/c.pl undefined-predicate"]);
}

#[test]
fn a_removed_workspace_folder_keeps_only_its_open_documents() {
    let project = Project::new(&[("a.pl", BAD), ("b.pl", BAD)]);
    let mut editor = Editor::start(&project);
    let folders = json!([{ "uri": editor.uri(""), "name": "" }]);
    let both = ["a.pl undefined-predicate", "b.pl undefined-predicate"];
    let change = |editor: &mut Editor<'_>, how: &str| {
        editor.notify("workspace/didChangeWorkspaceFolders", json!({ "event": { how: folders } }));
    };
    editor.open("a.pl", BAD);
    editor.comes_to_show(&both);
    change(&mut editor, "removed");
    editor.comes_to_show(&both[..1]);
    change(&mut editor, "added");
    editor.comes_to_show(&both);
    editor.close("a.pl");
    change(&mut editor, "removed");
    editor.comes_to_show(&[]);
    assert_eq!(editor.request("workspace/symbol", json!({ "query": "" })), json!([]));
}

#[test]
fn a_closed_file_shows_what_is_on_disk_and_only_in_the_workspace() {
    let project = Project::new(&[("work/a.pl", SINGLETON), ("other/b.pl", BAD)]);
    let mut editor = Editor::start_in(&project, "work");
    let paths = ["work/a.pl", "work/unsaved.pl", "other/b.pl"];
    paths.iter().for_each(|path| assert_eq!(editor.open(path, BAD).len(), 1));
    paths.iter().for_each(|path| editor.close(path));
    editor.comes_to_show(&["work/a.pl singleton-variable"]);
}
