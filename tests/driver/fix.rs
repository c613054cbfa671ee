//! Mends in the reports, and `check --fix`.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use serde_json::{Value, json};

use crate::common::Project;
use crate::support::*;

const BEFORE: &str = "% é\n% About p.\np(1).\nq('é', Lonely).\np(2).\n";
const AFTER: &str = ":- discontiguous p/1.\n% é\n% About p.\np(1).\nq('é', _Lonely).\np(2).\n";

/// Runs `check --fix`, and returns what it says that it did.
fn fix(project: &Project) -> String {
    project.ciaobuild(&["check", "--fix"]).stderr
}

fn fixed(source: &str) -> String {
    let project = Project::new(&[("a.pl", source)]);
    fix(&project);
    project.read("a.pl")
}

/// The text after the first mend of the first diagnostic, as the JSON report gives it.
fn mended(source: &str) -> (String, Value) {
    let report = Project::new(&[("a.pl", source)]).check_json(&[]);
    let mend = &report["diagnostics"][0]["mends"][0];
    assert!(mend.is_object(), "{report:#}");
    let offset = |line: &Value, column: &Value| {
        let lines = source.split_inclusive('\n').take(line.as_u64().unwrap() as usize - 1);
        lines.map(str::len).sum::<usize>() + column.as_u64().unwrap() as usize - 1
    };
    let mut edited = source.to_owned();
    for edit in Vec::from_iter(items(&mend["edits"])).into_iter().rev() {
        let range =
            offset(&edit["line"], &edit["column"])..offset(&edit["end_line"], &edit["end_column"]);
        edited.replace_range(range, text(&edit["text"]));
    }
    (edited, mend["applicability"].clone())
}

#[test]
fn it_makes_the_safe_mends_says_so_and_then_has_nothing_to_do() {
    let project = Project::new(&[("a.pl", BEFORE)]);
    let output = project.ciaobuild(&["check", "--fix", "--format", "json"]);
    let said = "fixed a.pl:4: Replace `Lonely` with `_Lonely`\nfixed a.pl:1: Add `:- discontiguous p/1.`\nMade 2 mends in 1 file.\n";
    assert_eq!(output.stderr, said);
    assert_eq!(findings(&output.json()), [""; 0]);
    assert_eq!(project.read("a.pl"), AFTER);
    let inode = || fs::metadata(project.path("a.pl")).unwrap().ino();
    let before = inode();
    assert_eq!(fix(&project), "No file was changed.\n");
    assert_eq!(inode(), before);
}

#[test]
fn every_encoding_and_line_end_is_kept() {
    let encodings: [fn(&str) -> Vec<u8>; 8] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}\u{1A}").into(),
        |text| text.chars().map(|c| c as u8).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{FEFF}{text}").chars().flat_map(|c| (c as u32).to_le_bytes()).collect(),
        |text| text.chars().flat_map(|c| (c as u32).to_be_bytes()).collect(),
    ];
    let project = Project::new(&[]);
    let forms = encodings.iter().flat_map(|encode| ["\n", "\r\n", "\r"].map(|end| (encode, end)));
    let forms = Vec::from_iter(forms.enumerate());
    for (index, (encode, end)) in &forms {
        project.write(format!("a{index}.pl"), encode(&BEFORE.replace('\n', end)));
    }
    assert_has(&fix(&project), "Made 48 mends in 24 files.");
    for (index, (encode, end)) in &forms {
        let found = fs::read(project.path(format!("a{index}.pl"))).unwrap();
        assert_eq!(found, encode(&AFTER.replace('\n', end)), "form {index}");
    }
}

#[test]
fn mends_fit_the_text_around_them() {
    for (before, after) in [
        ("p(X, _X).", "p(_, _X)."),
        ("p(A,B).", "p(_A,_B)."),
        ("p([Item|Items]) :- p(Items).", "p([_Item|Items]) :- p(Items)."),
        ("#!/bin/x\np(1).\nq.\np(2).", "#!/bin/x\n:- discontiguous p/1.\np(1).\nq.\np(2)."),
        ("q. 'P q'(1). r. 'P q'(2).", "q. :- discontiguous 'P q'/1. 'P q'(1). r. 'P q'(2)."),
        ("a ^ b.\nq.\nc ^ d.\r\n", ":- discontiguous (^)/2.\na ^ b.\nq.\nc ^ d.\r\n"),
        ("g --> [].\nq.\ng --> [a].", ":- discontiguous g/2.\ng --> [].\nq.\ng --> [a]."),
        ("/* a\n% b */\np.\nq.\np.", "/* a\n% b */\n:- discontiguous p/0.\np.\nq.\np."),
    ] {
        assert_eq!(fixed(before), after);
    }
}

#[test]
fn a_likely_misspelling_is_not_silenced() {
    let source = "first([X|_], X).\np(List, X) :- first(Lsit, X), first(List, _).\n";
    assert_eq!(fixed(source), source);
    assert_eq!(mended(source), (source.replace("Lsit", "List"), json!("suggested")));
}

#[test]
fn silenced_findings_are_not_mended() {
    let allowed = "p(X). % ciaobuild: allow(singleton-variable)\n";
    assert_eq!(fixed(allowed), allowed);
    let off = "[diagnostics]\nsingleton-variable = \"off\"\n";
    let project = Project::new(&[("a.pl", "p(X)."), ("ciaobuild.toml", off)]);
    assert_eq!(fix(&project), "No file was changed.\n");
}

#[test]
fn links_and_permissions_stay() {
    let project =
        Project::new(&[("real.txt", "p(X)."), ("hard.pl", "q(Y)."), ("script.pl", "r(Z).")]);
    link(&project, "soft.pl", "real.txt");
    fs::hard_link(project.path("hard.pl"), project.path("twin.txt")).unwrap();
    fs::set_permissions(project.path("script.pl"), Permissions::from_mode(0o750)).unwrap();
    assert_has(&fix(&project), "Made 3 mends in 3 files.");
    assert!(project.path("soft.pl").is_symlink());
    assert_eq!(["real.txt", "twin.txt"].map(|it| project.read(it)), ["p(_X).", "q(_Y)."]);
    assert_eq!(fs::metadata(project.path("script.pl")).unwrap().mode() & 0o777, 0o750);
    assert_eq!(fs::read_dir(project.root()).unwrap().count(), 6);
}

#[test]
fn files_that_are_read_only_or_not_the_projects_are_left_alone() {
    let main = ":- module(a, [], []).\n:- include('../part').\n:- include('vendor/part').\n";
    let config = "exclude = [\"vendor\"]\n";
    let project = Project::new(&[("own/a.pl", main), ("own/ciaobuild.toml", config)]);
    let others = ["part.pl", "linked.pl", "own/locked.pl", "own/vendor/part.pl"];
    others.iter().for_each(|path| project.write(path, "p(X)."));
    link(&project, "own/link.pl", "../linked.pl");
    fs::set_permissions(project.path("own/locked.pl"), Permissions::from_mode(0o444)).unwrap();
    let said = project.ciaobuild(&["check", "--fix", "own"]).stderr;
    assert_eq!(others.map(|path| project.read(path)), ["p(X)."; 4], "{said}");
    assert_has(&said, "part.pl is not fixed: it lies outside the project");
    assert_has(&said, "own/locked.pl is not fixed: it is read-only");
}

#[test]
fn a_file_that_two_modules_include_is_mended_once() {
    let module = ":- module(_, [], []).\n:- include(part).\n";
    let project = Project::new(&[("a.pl", module), ("b.pl", module), ("part.pl", BEFORE)]);
    fix(&project);
    assert_eq!(project.read("part.pl"), AFTER);
}

#[test]
fn suggested_mends_remove_their_findings() {
    let header = ":- module(a, [], [assertions]).\n";
    for (before, after) in [
        ("p :-\n  q\n  q.\nq.\n", "p :-\n  q,\n  q.\nq.\n"),
        ("p :- q % so\nq.\n", "p :- q. % so\nq.\n"),
        ("p (1).\n", "p(1).\n"),
        (":- dynamc(p/1).\n", ":- dynamic(p/1).\n"),
        (":- nl, nl.\n", ":- initialization((nl, nl)).\n"),
        (":- regtype t/1.\nt(a).\n", ":- use_package(regtypes).\n:- regtype t/1.\nt(a).\n"),
        (":- hide a/0, (!)/0.\np(a).\n", ":- hide a/0.\np(a).\n"),
        (":- meta_predicate gone(goal).\n", ""),
        (":- hide node/2.\np(node(1)).\n", ":- hide node/1.\np(node(1)).\n"),
        (":- hide p/1.\np(1).\n", "p(1).\n"),
        (":- export(lenght/1).\nlength(_).\n", ":- export(length/1).\nlength(_).\n"),
        (":- use_module(library(lists), [zzz/9]).\n", ":- use_module(library(lists), []).\n"),
        ("q.\np :- q.\n  q, q.\n", "q.\np :- q,\n  q, q.\n"),
        (
            ":- pred p(X) : int(X).\n:- pred p/1 # \"So.\".\np(_).\n",
            ":- pred p(X) : int(X).\n:- doc(p/1, \"So.\").\np(_).\n",
        ),
        (
            ":- use_module(library(lists), [last/2]).\nlast(_, _).\np :- last([1], _).\n",
            ":- use_module(library(lists), [last/2]).\nlast(_, _).\np :- lists:last([1], _).\n",
        ),
    ] {
        let (before, after) = (format!("{header}{before}"), format!("{header}{after}"));
        assert_eq!(mended(&before), (after.clone(), json!("suggested")));
        assert_eq!(findings(&Project::new(&[("a.pl", &after)]).check_json(&[])), [""; 0]);
    }
    assert_eq!(mended(":- module(b, []).").0, ":- module(a, []).");
}

#[test]
fn sarif_has_the_mends_as_fixes() {
    let log =
        Project::new(&[("a.pl", "p('é', X).")]).ciaobuild(&["check", "--format", "sarif"]).json();
    let region = json!({ "startLine": 1, "startColumn": 8, "endLine": 1, "endColumn": 9 });
    let change = json!({
        "artifactLocation": { "uri": "a.pl" },
        "replacements": [{ "deletedRegion": region, "insertedContent": { "text": "_X" } }],
    });
    let fix = &log["runs"][0]["results"][0]["fixes"][0];
    assert_eq!(fix["artifactChanges"], json!([change]));
    assert_eq!(fix["description"]["text"], "Replace `X` with `_X`");
}

#[test]
fn the_text_report_shows_each_mend() {
    let source = ":- module(a, [], []).\n:- nl.\np(Name) :- p(Nmae), p(Name).\nq(X).\n";
    insta::assert_snapshot!(Project::new(&[("a.pl", source)]).ciaobuild(&["check", "-q"]).stdout);
}

#[test]
fn it_puts_nothing_inside_a_quoted_text_of_several_lines() {
    for quote in ['"', '\''] {
        let text = format!("shown({quote}100\\\n% done{quote}).\n");
        let mended = fixed(&format!("{text}p(1).\nq(Lonely).\np(2).\n"));
        assert!(mended.starts_with(&text) && mended.contains("q(_Lonely)"), "{mended}");
    }
}

#[test]
fn it_trades_no_error_for_a_syntax_error() {
    let source = ":- module(a, []).\n(\np(1) :- missing, absent).\nq(Lonely).\np(2).\np(3).\n";
    let project = Project::new(&[("a.pl", source)]);
    fix(&project);
    let codes = findings(&project.check_json(&[])).join(" ");
    assert!(codes.contains("undefined-predicate") && !codes.contains("syntax-error"), "{codes}");
}
