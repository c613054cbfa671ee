//! Every module of the library loads, and defines what it exports.

use walkdir::WalkDir;

use crate::common::{Project, in_checkout};

#[test]
fn every_module_loads_without_a_finding() {
    let mut program = String::from(":- module(main, [main/0], []).\n");
    for (alias, folder) in [("engine", "engine"), ("library", "library"), ("library", "everyday")] {
        let folder = in_checkout(format!("lib/{folder}"));
        for entry in WalkDir::new(&folder).into_iter().map(Result::unwrap) {
            if entry.file_type().is_file() {
                let path = entry.path().strip_prefix(&folder).unwrap();
                program += &format!(":- use_module({alias}('{}')).\n", path.display());
            }
        }
    }
    assert!(program.lines().count() > 40);
    let project = Project::new(&[("main.pl", &(program + "main :- write(loaded).\n"))]);
    assert_eq!(project.check_json(&[])["diagnostics"], serde_json::json!([]));
    assert_eq!(project.run("main.pl", &[]).success(), "loaded");
}

#[test]
fn a_call_that_must_break_a_library_precondition_is_an_error() {
    let program = "
        :- module(main, [main/0]).
        :- use_module(library(pathnames)).
        main :- path_basename(f(x), Name), write(Name).
    ";
    let report = Project::new(&[("main.pl", program)]).check_json(&[]);
    assert_eq!(report["diagnostics"][0]["code"], "false-call", "{report}");
}

#[test]
fn messages_name_the_module_that_sends_them() {
    let program = r#"
        :- module(main, [main/0], []).
        :- use_module(library(messages)).
        :- use_module(engine(messages_basic)).
        :- use_module(engine(hiord_rt)).
        main :-
            this_module(Module), write(Module),
            note_message("plain"), warning_message("~w", [1]), error_message(loc(f, 1, 2), "at", []),
            debug_message("unseen"), message(warning, [a, 1]).
    "#;
    let output = Project::new(&[("main.pl", program)]).run("main.pl", &[]).expect_code(0);
    assert_eq!(output.stdout, "main");
    assert_eq!(
        output.stderr,
        "{NOTE (main): plain}\n{WARNING (main): 1}\n{In f\nERROR (main): (lns 1-2) at\n}\nWARNING: a1\n"
    );
}
