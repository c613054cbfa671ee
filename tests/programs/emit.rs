//! `build --emit`: the output prints on the target what the source prints on our engine.
//!
//! The tests for a system are skipped where it is not installed, except that `.ci/run` insists on
//! SWI-Prolog by setting `REQUIRE_SWIPL`.

use std::path::PathBuf;
use std::process::Command;

use crate::common::{CHECKING_MODES, Output, Project, entries_of};
use crate::growth::with_opaque_client;
use crate::samples::{LIBRARIES, expected_output};

/// The cases that only our engine passes, since they rest on refusing forgery or on public images.
const NEED_OUR_ENGINE: [&str; 2] = ["forged", "violation_culprit"];

#[derive(Clone, Copy, Debug)]
pub enum System {
    Swi,
    Ciao,
}

impl System {
    pub fn installed() -> impl Iterator<Item = System> {
        [System::Swi, System::Ciao].into_iter().filter(|system| system.is_installed())
    }

    pub fn is_installed(self) -> bool {
        let (program, is_required) = match self {
            System::Swi => ("swipl", std::env::var_os("REQUIRE_SWIPL").is_some()),
            System::Ciao => ("ciaoc", false),
        };
        let is_installed = Command::new(program).arg("--help").output().is_ok();
        assert!(is_installed || !is_required, "{program} is not installed");
        if !is_installed {
            eprintln!("skipping {self:?}: {program} is not installed");
        }
        is_installed
    }

    /// Emits the program of a file called `main.pl`, and runs it.
    fn run(self, project: &Project, main: &str, flags: &[&str]) -> Output {
        let out = Project::new(&[]);
        let target = match self {
            System::Swi => "swi",
            System::Ciao => "ciao",
        };
        let emit = ["build", main, "--emit", target, "--out", out.root().to_str().unwrap()];
        // The exit code may be 1, since many of the programs make false calls on purpose.
        let build = project.ciaobuild(&[&emit, flags].concat());
        assert!(build.stderr.starts_with("Wrote"), "{build}");
        match self {
            System::Swi => swipl(&out, "main.pl", "main"),
            System::Ciao => {
                let mut compile = Command::new("ciaoc");
                Output::of(compile.args(["-o", "exe", "main.pl"]).current_dir(out.root()), "")
                    .success();
                Output::of(&mut Command::new(out.path("exe")), "")
            }
        }
    }

    #[track_caller]
    pub fn assert_prints(self, project: &Project, main: &str, flags: &[&str], expected: &str) {
        let output = self.run(project, main, flags);
        let is_right =
            output.code == Some(0) && output.stdout == expected && output.stderr.is_empty();
        assert!(
            is_right,
            "{self:?} {flags:?}\n{}\n{output}--- expected\n{expected}",
            project.read(main)
        );
    }
}

pub fn swipl(folder: &Project, file: &str, goal: &str) -> Output {
    let mut command = Command::new("swipl");
    command.args(["-q", "-g", goal, "-t", "halt", file]).env("LC_ALL", "C.UTF-8");
    Output::of(command.current_dir(folder.root()), "")
}

fn cases_except(kind: &str, excluded: &[&str]) -> Vec<PathBuf> {
    let mut cases = entries_of(&format!("tests/cases/{kind}"));
    cases.retain(|case| !excluded.iter().any(|name| case.ends_with(name)));
    cases
}

#[test]
fn the_samples_print_the_same() {
    let project = Project::copy_of("sample-projects");
    for system in System::installed() {
        for sample in LIBRARIES.into_iter().chain(["multi-library"]) {
            for mode in ["safe-ct-rt", "safe-rt"] {
                let (main, expected) = (format!("{sample}/main.pl"), expected_output(sample));
                system.assert_prints(&project, &main, &["--mode", mode], &expected);
            }
        }
    }
}

#[test]
fn ill_formed_terms_are_rejected_there_too() {
    for system in System::installed() {
        for case in cases_except("hiding", &NEED_OUR_ENGINE) {
            let project = Project::copy_of(case);
            for mode in CHECKING_MODES {
                system.assert_prints(
                    &project,
                    "main.pl",
                    &["--mode", mode],
                    &project.read("expected.txt"),
                );
            }
        }
    }
}

#[test]
fn libraries_in_other_styles_and_awkward_programs_print_the_same() {
    for system in System::installed() {
        for case in [cases_except("libraries", &[]), cases_except("emit", &[])].concat() {
            let project = Project::copy_of(case);
            let expected = project.run("main.pl", &["--mode", "safe-rt"]).success();
            system.assert_prints(&project, "main.pl", &["--mode", "safe-rt"], &expected);
        }
    }
}

#[test]
fn the_assertion_cases_meet_the_same_violations() {
    const SHOW: &str = "
        :- module(main, [main/0]).
        :- use_module(CASE).
        main :- catch(CASE:main, error(assertion_violation(Kind, Predicate, _), _), show(Kind, Predicate)).
        show(Kind, _:Name/Arity) :- write([Kind, Name, Arity]).
    ";
    for system in System::installed() {
        for case in entries_of("tests/cases/assertions") {
            let project = Project::copy_of(&case);
            project.write(
                "main.pl",
                SHOW.replace("CASE", case.file_stem().unwrap().to_str().unwrap()),
            );
            let expected = project.run("main.pl", &["--mode", "safe-rt"]).success();
            system.assert_prints(&project, "main.pl", &["--mode", "safe-rt"], &expected);
        }
    }
}

#[test]
fn a_checked_peek_takes_as_many_inferences_at_any_size() {
    if !System::Swi.is_installed() {
        return;
    }
    let project = with_opaque_client("binary-tree");
    let inferences = |size: u32, flags: &[&str]| -> u64 {
        let emit = ["build", "client.pl", "--emit", "swi", "--out", "out"];
        project.ciaobuild(&[&emit, flags].concat()).success();
        let goal = format!(
            "filled({size}, T), statistics(inferences, A), peek(T), statistics(inferences, B), \
             N is B - A, write(N)"
        );
        swipl(&project, "out/client.pl", &goal).success().parse().unwrap()
    };
    let checked = inferences(100, &[]);
    assert_eq!(inferences(100_000, &[]), checked);
    assert!(inferences(100, &["--mode", "unsafe"]) < checked);
    assert!(inferences(100, &["--no-shallow"]) > checked + 100);
}

#[test]
fn code_written_by_hand_is_checked_and_may_pass_closures() {
    if !System::Swi.is_installed() {
        return;
    }
    let project = Project::copy_of("tests/cases/libraries/comparison_closure");
    project.ciaobuild(&["build", "ordmap.pl", "--emit", "swi", "--out", "out"]).success();
    project.write(
        "own.pl",
        ":- module(own, [go/0]). :- use_module(out/ordmap).
        backwards(Order, A, B) :- compare(Order, B, A).
        go :- map_new(M0), map_put(backwards, 1, a, M0, M1), map_put(backwards, 2, b, M1, M),
              write(M), nl, map_get(backwards, 1, void, _).",
    );
    let output = swipl(&project, "own.pl", "go");
    assert_eq!(
        output.stdout,
        "ordmap:entry(1,a,ordmap:entry(2,b,ordmap:void,ordmap:void),ordmap:void)\n"
    );
    assert!(output.stderr.contains("map(void) does not hold"), "{output}");
}

#[test]
fn a_built_in_that_the_target_lacks_is_reported_at_its_call() {
    let text = ":- module(main, [main/0]).\n\nmain :-\n    get_numcores(N), write(N).\n";
    let project = Project::new(&[("main.pl", text)]);
    let output = project.ciaobuild(&["build", "--emit", "swi", "--out", "out"]).expect_code(1);
    let message = "main.pl:4: get_numcores/1 has no counterpart on SWI-Prolog";
    assert!(output.stderr.contains(message), "{output}");
}

#[test]
fn sources_are_never_overwritten_and_the_output_is_never_a_source() {
    let project = Project::copy_of("sample-projects/heap");
    let source = project.read("heap.pl");
    let refused = project.ciaobuild(&["build", "--emit", "swi", "--out", "."]).expect_code(2);
    assert!(refused.stderr.contains("was not written by ciaobuild"), "{refused}");
    assert_eq!(project.read("heap.pl"), source);

    for _ in 0..2 {
        project.ciaobuild(&["build", "--emit", "swi", "--out", "out"]).success();
        assert_eq!(project.check_json(&[])["modules"]["total"], 2);
    }
}

#[test]
fn modules_of_one_name_are_named_after_their_paths() {
    let project = Project::new(&[
        ("one/main.pl", ":- module(main, [main/0]). main :- write(one).\n"),
        ("two/main.pl", ":- module(main, [main/0]). main :- write(two).\n"),
    ]);
    project.ciaobuild(&["build", "--emit", "swi", "--out", "out"]).success();
    assert!(project.read("out/one_main.pl").contains("write(one)"));
    assert!(project.read("out/two_main.pl").contains("write(two)"));
}
