//! A predicate's own comment, in its hover.

use super::client::Editor;
use crate::common::Project;
use crate::support::*;

#[test]
fn the_comment_comes_first_in_any_of_its_forms() {
    let project = Project::new(&[("main.pl", ":- use_module(m).\nmain :- go(_).\n")]);
    let mut editor = Editor::start(&project);
    for (source, expected) in [
        ("% Goes.\n%   Far.\ngo(1).", Some("Goes.\n  Far.")),
        ("/* Goes. */\ngo(1).", Some("Goes.")),
        ("/**\n * Goes.\n * Far.\n */\n\ngo(1).", Some("Goes.\nFar.")),
        ("%!  go(-X) is det.\n%\n%   Goes.\n\ngo(1).", Some("go(-X) is det.\n\nGoes.")),
        (
            "% Heading\n\n%%%%\n% Goes.\n% ciaobuild: allow(singleton-variable)\ngo(X).",
            Some("Goes."),
        ),
        ("% Goes.\n:- pred go(X) => int(X).\ngo(1).", Some("Goes.")),
        ("% Goes.\n:- dynamic go/1.", Some("Goes.")),
        (":- pred go(X) # \"Gives @var{X}.\".\ngo(1).", Some("Gives X.")),
        ("go(1).\n:- doc(go/1, \"Goes\n     far.\").", Some("Goes\nfar.")),
        ("% Goes <b>```</b>.\ngo(1).", Some("Goes <b>```</b>.")),
        ("% Heading\n\ngo(1).", None),
        ("other. % Of the other.\ngo(1).", None),
        ("% Of both.\n:- dynamic go/1, other/0.", None),
        ("% Of another arity.\ngo.\ngo(1).\n% Of one clause.\ngo(2).", None),
    ] {
        project.write(
            "m.pl",
            format!("% The module.\n:- module(m, [go/1], [assertions]).\n{source}\n"),
        );
        let hover = editor.ask("hover", "main.pl", (1, 8));
        let shown = text(&hover["contents"]["value"]);
        let (fence, rest) = shown.split_once('\n').unwrap();
        let comment = fence
            .strip_suffix("text")
            .map(|fence| rest.split_once(&format!("\n{fence}\n")).unwrap().0);
        assert_eq!(comment, expected, "{source}");
    }
}
